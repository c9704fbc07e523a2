//! The motor's loss, with its derivatives. The account of energy, the solver and its bound all take it from here.
//!
//! ```text
//! loss = coefficient·work²/√(v² + 1),    v² = 2w
//! ```
//!
//! The loss is in the unit of the work, so the coefficient is in its inverse, times m/s.

/// The motor at one speed.
#[derive(Debug, Clone, Copy)]
pub struct Motor {
    pub coefficient: f64,
    /// √(v² + 1). The 1 keeps the loss finite at rest.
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

impl Motor {
    #[inline(always)]
    pub fn at(coefficient: f64, w: f64) -> Self {
        let root = (2.0 * w + 1.0).sqrt();
        Self { coefficient, root, inverse_root: 1.0 / root }
    }

    /// The share by which the loss of a given work falls for each unit of w.
    #[inline(always)]
    pub fn decay(self) -> f64 {
        self.inverse_root * self.inverse_root
    }

    #[inline(always)]
    pub fn loss(self, work: f64) -> Loss {
        let by_work_work = 2.0 * self.coefficient * self.inverse_root;
        let by_work = by_work_work * work;
        let value = 0.5 * by_work * work;
        let by_w = -value * self.decay();
        Loss {
            value,
            by_work,
            by_w,
            by_work_work,
            by_work_w: -by_work * self.decay(),
            by_w_w: -3.0 * by_w * self.decay(),
        }
    }

    /// The work beyond which one more unit loses more than the `gain` that it brings.
    /// It is infinite for a motor with no loss, and rises with w by its [`Self::decay`].
    #[inline(always)]
    pub fn worthwhile_work(self, gain: f64) -> f64 {
        if gain > 0.0 { 0.5 * gain / self.coefficient * self.root } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_derivative_matches_a_finite_difference() {
        const NUDGE: f64 = 1e-5;
        for (work, w) in [(0.7, 300.0), (-2.0, 12.0), (3.0, 0.01)] {
            let at = |work: f64, w: f64| Motor::at(0.4, w).loss(work);
            let by_work =
                |part: fn(Loss) -> f64| (part(at(work + NUDGE, w)) - part(at(work - NUDGE, w))) / (2.0 * NUDGE);
            let by_w = |part: fn(Loss) -> f64| (part(at(work, w + NUDGE)) - part(at(work, w - NUDGE))) / (2.0 * NUDGE);
            let loss = at(work, w);
            for (exact, estimate) in [
                (loss.value, 0.4 * work * work / (2.0 * w + 1.0_f64).sqrt()),
                (loss.by_work, by_work(|loss| loss.value)),
                (loss.by_w, by_w(|loss| loss.value)),
                (loss.by_work_work, by_work(|loss| loss.by_work)),
                (loss.by_work_w, by_w(|loss| loss.by_work)),
                (loss.by_w_w, by_w(|loss| loss.by_w)),
            ] {
                assert!((estimate / exact - 1.0).abs() < 1e-6, "{exact} against {estimate}");
            }
        }
    }

    #[test]
    fn at_the_worthwhile_work_the_marginal_loss_is_the_gain() {
        let motor = Motor::at(0.4, 50.0);
        assert!((motor.loss(motor.worthwhile_work(0.8)).by_work - 0.8).abs() < 1e-15);
    }
}
