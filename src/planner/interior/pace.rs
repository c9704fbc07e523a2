//! The rule for the barrier and for the length of the next step, and the test of convergence.

use super::barrier::{Damping, Progress};
use super::constants::{
    BARRIER_SLACK, BOLDNESS, CAREFUL_SHARES, CIRCLE_WEIGHT, CLIP_WEIGHTS, ERROR_WEIGHT, FALL_WEIGHT, FREE_ITERATIONS,
    LEAST_BARRIER_SHARE, LEAST_LENGTH, MOST_BARRIER_SHARES, MOST_ERROR_RISE, MOVE_WEIGHT, RESTRAINT, STILL_WEIGHT,
    TOTALS_LAG, TOTALS_SHARE, TRUSTED_MOVE,
};
use crate::planner::parallel::lanes::{clamp, max, min};

/// The curvature that is added in the iteration with this `count`, as a share of the scale.
pub fn restraint(count: usize) -> f64 {
    let [first, growth, most] = RESTRAINT;
    count.checked_sub(FREE_ITERATIONS).map_or(0.0, |beyond| min(first * growth.powi(beyond as i32), most))
}

impl Damping {
    /// The barrier falls faster the better the step went. `scale` is a typical cost of a step.
    pub fn bold(self, progress: Progress, scale: f64, has_jerk: bool) -> Self {
        // The totals' multipliers may lag behind the barrier, and then hold it back.
        let present = self.barrier + TOTALS_SHARE * max(progress.complementarity - self.barrier, 0.0);
        let by_fall = if has_jerk { FALL_WEIGHT * max(progress.fall, 1.0).ln() } else { 0.0 };
        let share =
            MOVE_WEIGHT * progress.moved.sqrt() + CLIP_WEIGHTS[usize::from(has_jerk)] * progress.clipped + by_fall;
        let share = clamp(share, LEAST_BARRIER_SHARE, MOST_BARRIER_SHARES[usize::from(has_jerk)]);
        let error = ERROR_WEIGHT * min(progress.moved, 1.0).powi(2) * scale;
        Self {
            barrier: max(share * present, min(error, MOST_ERROR_RISE * self.barrier)),
            length: clamp(BOLDNESS * TRUSTED_MOVE / progress.moved, BOLDNESS * LEAST_LENGTH, 1.0),
        }
    }

    /// A step that ran into a bound shortens the next too, and the barrier waits for a whole step.
    pub fn careful(self, progress: Progress) -> Self {
        let by_move = clamp(TRUSTED_MOVE / progress.moved, LEAST_LENGTH.powi(3), 1.0);
        let by_fall = max(1.0 / progress.fall.sqrt(), LEAST_LENGTH);
        Self { barrier: self.barrier * CAREFUL_SHARES[usize::from(self.length < 1.0)], length: min(by_move, by_fall) }
    }

    /// Whether this was a whole step at the barrier `least`.
    pub fn is_last(self, progress: Progress, least: f64) -> bool {
        self.length == 1.0 && max(self.barrier, progress.complementarity / TOTALS_LAG) < BARRIER_SLACK * least
    }
}

impl Progress {
    /// Whether a whole step has left less than `tolerance` of the equations that are not linear.
    pub fn is_still(&self, tolerance: f64) -> bool {
        max(STILL_WEIGHT * self.moved * self.moved, CIRCLE_WEIGHT * self.circle_error) < tolerance
    }

    /// It also ran into no bound, so it meets every linear equation.
    pub fn is_settled(&self, tolerance: f64) -> bool {
        self.is_still(tolerance) && self.fall < 1.0
    }
}
