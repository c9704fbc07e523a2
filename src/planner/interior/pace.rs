//! How far the next step goes and how far the barrier falls, given how the last step went.

use super::barrier::{Damping, Progress};
use crate::planner::parallel::lanes::{clamp, max, min};

/// What the running totals count for in the mean complementarity.
const TOTALS_SHARE: f64 = 0.09;
/// A step is never shortened to less than this, since most of the road has no need of it. A careful one may be to its cube.
const LEAST_LENGTH: f64 = 0.3;
/// The expansion holds while no w changes by more than about this share. After a longer step, the next is shortened.
const TRUSTED_MOVE: f64 = 0.35;
/// A bold step trusts the expansion this many times as far.
const BOLDNESS: f64 = 2.0;

impl Damping {
    /// The barrier falls faster the better the step went, by factors that are fitted to the reference problems and to
    /// real roads. `scale` is a typical cost of a step.
    pub fn bold(self, progress: Progress, scale: f64, has_jerk: bool) -> Self {
        // The totals' multipliers may lag behind the barrier, and then hold it back.
        let present = self.barrier + TOTALS_SHARE * max(progress.complementarity - self.barrier, 0.0);
        let by_move = 0.24 * progress.moved.sqrt();
        // With jerk, a plan that is wrongly on a limit comes off it only node by node. So the barrier falls more slowly, and
        // rises after a step that ran far past a bound.
        let share = match has_jerk {
            true => clamp(by_move + 0.4 * progress.clipped + 0.04 * max(progress.fall, 1.0).ln(), 0.04, 2.0),
            false => clamp(by_move + 0.11 * progress.clipped, 0.04, 0.8),
        };
        // It stays above the error of the linearisation, or else slacks jam at their bounds.
        let error = 0.018 * min(progress.moved, 1.0).powi(2) * scale;
        Self {
            barrier: max(share * present, min(error, 10.0 * self.barrier)),
            length: clamp(BOLDNESS * TRUSTED_MOVE / progress.moved, BOLDNESS * LEAST_LENGTH, 1.0),
        }
    }

    /// A step that ran into a bound shortens the next too, and the barrier waits for a whole step.
    pub fn careful(self, progress: Progress) -> Self {
        let by_move = clamp(TRUSTED_MOVE / progress.moved, LEAST_LENGTH.powi(3), 1.0);
        let by_fall = max(1.0 / progress.fall.sqrt(), LEAST_LENGTH);
        Self { barrier: self.barrier * if self.length == 1.0 { 0.3 } else { 0.9 }, length: min(by_move, by_fall) }
    }
}
