//! A variable θ between 0 and 1, under a logarithmic barrier at each end.

use crate::planner::lanes::{clamp, max, min};

/// No slack or multiplier falls below this share of itself in one iteration. Values from 0.03 to 0.1 do about equally well.
pub const KEPT: f64 = 0.05;
/// The greatest θ that leaves 1 − θ above 0.
const BELOW_ONE: f64 = 1.0 - f64::EPSILON;

#[derive(Debug, Clone, Copy, Default)]
pub struct Share {
    pub value: f64,
    /// The multipliers of θ ≥ 0 and of θ ≤ 1.
    pub lower_dual: f64,
    pub upper_dual: f64,
}

/// How an iteration went.
#[derive(Debug, Clone, Copy, Default)]
pub struct Progress {
    /// The sum of the products of a slack and its multiplier.
    pub complementarity: f64,
    /// The largest Newton step of a w or a weight, relative to itself.
    pub moved: f64,
    /// The most by which Newton's step lowers a slack, relative to itself. Below 1, the linear equations now hold.
    pub fall: f64,
    /// The most that was cut off the step of a θ to keep it inside its bounds.
    pub clipped: f64,
    /// The most by which the step leaves the friction circle off its tangent, relative to the grip.
    pub circle_error: f64,
}

impl Progress {
    #[inline(always)]
    pub fn and(self, other: Self) -> Self {
        Self {
            complementarity: self.complementarity + other.complementarity,
            moved: max(self.moved, other.moved),
            fall: max(self.fall, other.fall),
            clipped: max(self.clipped, other.clipped),
            circle_error: max(self.circle_error, other.circle_error),
        }
    }
}

/// The barrier's weight μ, and the share of Newton's step to take.
#[derive(Debug, Clone, Copy)]
pub struct Damping {
    pub barrier: f64,
    pub length: f64,
}

impl Damping {
    /// The next multiplier of a slack whose Newton step is `relative_step` of itself.
    #[inline(always)]
    pub fn next_dual(self, dual: f64, inverse_slack: f64, relative_step: f64) -> f64 {
        let step = self.barrier * inverse_slack - dual * (1.0 + relative_step);
        max(dual + self.length * step, KEPT * dual)
    }
}

/// How far from a bound to start, where the cost falls towards it by `force` for each unit.
///
/// On the central path that is μ/force. Where the force is small or unsure, `softness` stands in for it.
#[inline(always)]
pub fn clearance(barrier: f64, force: f64, softness: f64) -> f64 {
    barrier / (max(force, 0.0) + softness)
}

impl Share {
    /// Near `wanted` and on the central path, where the cost has this `slope` by θ.
    #[inline(always)]
    pub fn centred(wanted: f64, slope: f64, barrier: f64, softness: f64) -> Self {
        let highest = min(1.0 - clearance(barrier, -slope, softness), BELOW_ONE);
        let value = clamp(wanted, clearance(barrier, slope, softness), highest);
        Self { value, lower_dual: barrier / value, upper_dual: barrier / (1.0 - value) }
    }

    /// Newton's step is −`offset` − `compliance`·(any change in the slope). This gives the two, for a cost with
    /// this slope and curvature by θ.
    #[inline(always)]
    pub fn newton(self, slope: f64, curvature: f64, barrier: f64) -> NewtonStep {
        let (below, above) = (self.value, 1.0 - self.value);
        // Multiplied through by θ(1 − θ), it takes one division.
        let product = below * above;
        let inverse = 1.0 / (self.lower_dual * above + self.upper_dual * below + curvature * product);
        NewtonStep { offset: (slope * product - barrier * (above - below)) * inverse, compliance: product * inverse }
    }

    /// Takes Newton's `step`, but stops short of the bounds.
    #[inline(always)]
    pub fn advanced(self, step: f64, damping: Damping) -> (Self, Progress) {
        let (below, above) = (self.value, 1.0 - self.value);
        let inverse = 1.0 / (below * above);
        let (inverse_below, inverse_above) = (above * inverse, below * inverse);
        let taken = clamp(damping.length * step, (KEPT - 1.0) * below, (1.0 - KEPT) * above);
        let next = Self {
            value: min(below + taken, BELOW_ONE),
            lower_dual: damping.next_dual(self.lower_dual, inverse_below, step * inverse_below),
            upper_dual: damping.next_dual(self.upper_dual, inverse_above, -step * inverse_above),
        };
        let progress = Progress {
            complementarity: next.value * next.lower_dual + (1.0 - next.value) * next.upper_dual,
            fall: max(-step * inverse_below, step * inverse_above),
            clipped: (damping.length * step - taken).abs(),
            ..Progress::default()
        };
        (next, progress)
    }
}

/// See [`Share::newton`].
#[derive(Debug, Clone, Copy, Default)]
pub struct NewtonStep {
    pub offset: f64,
    pub compliance: f64,
}
