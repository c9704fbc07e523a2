//! A motor's or an engine's losses, with their derivatives. The account of energy, the solver and its bound all take them from here.
//!
//! ```text
//! under load:   a·x/ρ + k·x²/r + q·r·x²        x = |work|,   v² = 2w
//! at any load:  running/ρ + windage·v²         r = √(v² + 1),   ρ = √(v² + 0.1)
//! ```
//!
//! Each is for a given distance, in the unit of the work. For each second, they are a·F + k·F² + q·P², and running + windage·v³.

/// 1/ρ, which is 1/v but for the last metres before rest, where it stays finite.
#[inline(always)]
pub fn soft_slowness(w: f64) -> f64 {
    1.0 / (2.0 * w + 0.1).sqrt()
}

/// The coefficients of the loss under load.
#[derive(Debug, Clone, Copy, Default)]
pub struct LoadLoss {
    /// k.
    pub torque: f64,
    /// a and q, if there is either. The solver's loops are quicker without them.
    pub force_and_power: Option<[f64; 2]>,
}

/// The coefficients of the loss that goes by the speed alone.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct SpeedLoss {
    pub running: f64,
    pub windage: f64,
}

/// The motor at one speed.
#[derive(Debug, Clone, Copy)]
pub struct Motor {
    pub load: LoadLoss,
    /// r. Its 1 keeps the loss finite at rest.
    pub root: f64,
    pub inverse_root: f64,
}

/// The loss of some work, and its partial derivatives.
#[derive(Debug, Clone, Copy, Default)]
pub struct Loss {
    pub value: f64,
    pub by_work: f64,
    pub by_w: f64,
    pub by_work_work: f64,
    pub by_work_w: f64,
    pub by_w_w: f64,
}

impl LoadLoss {
    /// The same loss with work in another unit, of which a newton does `work_per_n`. It is then taken `share` times.
    pub fn scaled(self, work_per_n: f64, share: f64) -> Self {
        Self {
            torque: self.torque * share / work_per_n,
            force_and_power: self.force_and_power.map(|[force, power]| [force * share, power * share / work_per_n]),
        }
    }

    /// None at all if `is_lossless`, by multiplying, so that a loop over it stays vector code.
    #[inline(always)]
    pub fn unless(self, is_lossless: bool) -> Self {
        self.scaled(1.0, if is_lossless { 0.0 } else { 1.0 })
    }

    /// It tells the compiler that there is only k.
    #[inline(always)]
    pub fn of_torque_alone(self) -> Self {
        Self { force_and_power: None, ..self }
    }
}

impl SpeedLoss {
    #[inline(always)]
    pub fn at(self, w: f64) -> Loss {
        if self == Self::default() {
            return Loss::default();
        }
        // A step from rest is over long before 1/ρ would have it, so it goes free.
        let slowness = if w > 0.0 { soft_slowness(w) } else { 0.0 };
        let (running, decay) = (self.running * slowness, slowness * slowness);
        Loss {
            value: running + 2.0 * self.windage * w,
            by_w: 2.0 * self.windage - running * decay,
            by_w_w: 3.0 * running * decay * decay,
            ..Loss::default()
        }
    }
}

impl Motor {
    #[inline(always)]
    pub fn at(load: LoadLoss, w: f64) -> Self {
        let root = (2.0 * w + 1.0).sqrt();
        Self { load, root, inverse_root: 1.0 / root }
    }

    /// At the same speed.
    #[inline(always)]
    pub fn with(self, load: LoadLoss) -> Self {
        Self { load, ..self }
    }

    /// The share by which 1/r falls for each unit of w.
    #[inline(always)]
    fn decay(self) -> f64 {
        self.inverse_root * self.inverse_root
    }

    /// 1/ρ.
    #[inline(always)]
    fn slowness(self) -> f64 {
        soft_slowness(0.5 * (self.root * self.root - 1.0))
    }

    /// `work` is not negative.
    #[inline(always)]
    pub fn loss(self, work: f64) -> Loss {
        let by_work_work = 2.0 * self.load.torque * self.inverse_root;
        let (by_work, decay) = (by_work_work * work, self.decay());
        let value = 0.5 * by_work * work;
        let Some([force, power]) = self.load.force_and_power else {
            let by_w = -value * decay;
            return Loss {
                value,
                by_work,
                by_w,
                by_work_work,
                by_work_w: -by_work * decay,
                by_w_w: -3.0 * by_w * decay,
            };
        };
        // The term that rises with r, followed by its derivatives by the work.
        let rising = [work * work, 2.0 * work, 2.0].map(|factor| factor * power * self.root);
        let (of_force, force_decay) = (force * self.slowness(), self.slowness().powi(2));
        Loss {
            value: value + rising[0] + of_force * work,
            by_work: by_work + rising[1] + of_force,
            by_w: (rising[0] - value) * decay - of_force * work * force_decay,
            by_work_work: by_work_work + rising[2],
            by_work_w: (rising[1] - by_work) * decay - of_force * force_decay,
            by_w_w: (3.0 * value - rising[0]) * decay * decay + 3.0 * of_force * work * force_decay * force_decay,
        }
    }

    /// The work beyond which one more unit loses more than the `gain` that it brings. It is infinite for a motor with no loss.
    #[inline(always)]
    pub fn worthwhile_work(self, gain: f64) -> f64 {
        match self.load.force_and_power {
            None if gain > 0.0 => 0.5 * gain / self.load.torque * self.root,
            Some([force, power]) if gain > force * self.slowness() => {
                0.5 * (gain - force * self.slowness()) * self.root / (self.load.torque + power * self.root * self.root)
            }
            _ => 0.0,
        }
    }

    /// The first and the second derivative by w of that `work`.
    #[inline(always)]
    pub fn worthwhile_slopes(self, gain: f64, work: f64) -> [f64; 2] {
        let Some([force, power]) = self.load.force_and_power else {
            let slope = work * self.decay();
            return [slope, -slope * self.decay()];
        };
        let inverse = if work > 0.0 { 0.5 / (self.load.torque + power * self.root * self.root) } else { 0.0 };
        // What is left of the gain, and its derivatives. Those of its product with r follow.
        let slowness = self.slowness();
        let left = [gain - force * slowness, force * slowness.powi(3), -3.0 * force * slowness.powi(5)];
        let first = left[1] * self.root + left[0] * self.inverse_root;
        let second = left[2] * self.root + (2.0 * left[1] - left[0] * self.decay()) * self.inverse_root;
        let slope = (first - 4.0 * power * work) * inverse;
        [slope, (second - 8.0 * power * slope) * inverse]
    }

    /// A C for which the least of loss + C/v − gain·work, over the work, stays above its tangent in w. The least is at `work`.
    ///
    /// With k's own curvature, a·x/ρ falls below its tangent by at most a²·r·(1/ρ − 1/ρ̄)²/4k, and r·v/ρ² is under 2.
    /// q·r·x² lies above a line in x less q·r̄²·x̄²/r.
    #[inline(always)]
    pub fn concavity(self, work: f64) -> f64 {
        self.load.force_and_power.map_or(0.0, |[force, power]| {
            let of_force = if force > 0.0 { 0.5 * force * force / self.load.torque } else { 0.0 };
            of_force + power * (self.root * work).powi(2)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LOADS: [LoadLoss; 2] =
        [LoadLoss { torque: 0.4, force_and_power: None }, LoadLoss { torque: 0.4, force_and_power: Some([0.3, 2e-3]) }];
    const NUDGE: f64 = 1e-5;

    fn slope(function: impl Fn(f64) -> f64, at: f64) -> f64 {
        (function(at + NUDGE) - function(at - NUDGE)) / (2.0 * NUDGE)
    }

    #[test]
    fn each_derivative_matches_a_finite_difference() {
        for (load, (work, w)) in
            LOADS.into_iter().flat_map(|load| [(0.7, 300.0), (2.0, 12.0), (3.0, 0.2)].map(|at| (load, at)))
        {
            let at = |work: f64, w: f64| Motor::at(load, w).loss(work);
            let by_work = |part: fn(Loss) -> f64| slope(|work| part(at(work, w)), work);
            let by_w = |part: fn(Loss) -> f64| slope(|w| part(at(work, w)), w);
            let (loss, root, [a, q]) =
                (at(work, w), (2.0 * w + 1.0_f64).sqrt(), load.force_and_power.unwrap_or_default());
            let best = |w: f64| Motor::at(load, w).worthwhile_work(0.8);
            let best_slopes = |w: f64| Motor::at(load, w).worthwhile_slopes(0.8, best(w));
            for (exact, estimate) in [
                (loss.value, a * work / (2.0 * w + 0.1).sqrt() + 0.4 * work * work / root + q * root * work * work),
                (loss.by_work, by_work(|loss| loss.value)),
                (loss.by_w, by_w(|loss| loss.value)),
                (loss.by_work_work, by_work(|loss| loss.by_work)),
                (loss.by_work_w, by_w(|loss| loss.by_work)),
                (loss.by_w_w, by_w(|loss| loss.by_w)),
                (at(best(w), w).by_work, 0.8),
                (best_slopes(w)[0], slope(best, w)),
                (best_slopes(w)[1], slope(|w| best_slopes(w)[0], w)),
            ] {
                assert!((estimate / exact - 1.0).abs() < 1e-6, "{exact} against {estimate}");
            }
        }
    }
}
