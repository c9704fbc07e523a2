//! What every bounded variable has in common: the barrier that it is under, and how a step went.

use super::constants::KEPT;
use crate::planner::parallel::lanes::max;
use crate::planner::parallel::lanewise::lanewise;

lanewise! {
    /// How an iteration went.
    pub struct Progress in ProgressLanes {
        /// The sum of the products of a slack and its multiplier, over the running totals.
        pub complementarity: f64,
        /// The largest Newton step of a w or a weight, relative to itself.
        pub moved: f64,
        /// The most by which Newton's step lowers a slack or a multiplier, relative to itself. Below 1, the linear equations now hold.
        pub fall: f64,
        /// The most that was cut off the step of a θ to keep it inside its bounds.
        pub clipped: f64,
        /// What the greatest breach of a friction circle is worth, as a share of the scale.
        pub circle_error: f64,
    }
}

impl Progress {
    #[inline(always)]
    pub fn and(self, other: Self) -> Self {
        Self {
            complementarity: self.complementarity + other.complementarity,
            moved: self.moved.max(other.moved),
            fall: self.fall.max(other.fall),
            clipped: self.clipped.max(other.clipped),
            circle_error: self.circle_error.max(other.circle_error),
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

/// How far from a bound to start, where the cost falls towards it by `slope` for each unit.
///
/// On the central path that is μ/slope. Where the slope is small or unsure, `least_slope` stands in for it.
#[inline(always)]
pub fn clearance(barrier: f64, slope: f64, least_slope: f64) -> f64 {
    barrier / (max(slope, 0.0) + least_slope)
}

/// Raises `most` to `value`, to within rounding. A plain maximum would become a masked store, which is slow on AMD's
/// processors.
#[inline(always)]
pub fn raise(most: &mut f64, value: f64) {
    *most += max(value - *most, 0.0);
}
