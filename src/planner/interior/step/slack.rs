//! A constraint c ≤ 0 that may be broken on the way, so that its slack is a variable of its own.

use crate::planner::interior::barrier::{Damping, Progress};
use crate::planner::interior::constants::KEPT;
use crate::planner::parallel::lanes::max;
use crate::planner::parallel::lanewise::lanewise;

lanewise! {
    pub struct Slack in SlackLanes {
        pub value: f64,
        pub dual: f64,
    }
}

impl Slack {
    /// On the central path, with the room that the constraint leaves, or `least` if that is more.
    #[inline(always)]
    pub fn centred(room: f64, least: f64, barrier: f64) -> Self {
        let value = max(room, least);
        Self { value, dual: barrier / value }
    }

    /// The slope and the curvature that it adds by c. `excess` is c + the slack, which Newton's step takes to 0.
    #[inline(always)]
    pub fn slope_and_curvature(self, excess: f64, barrier: f64) -> [f64; 2] {
        let inverse = 1.0 / self.value;
        [(barrier + self.dual * excess) * inverse, self.dual * inverse]
    }

    /// After Newton's step, which changes c by `change`.
    #[inline(always)]
    pub fn advanced(self, excess: f64, change: f64, damping: Damping) -> (Self, Progress) {
        let (step, inverse) = (-excess - change, 1.0 / self.value);
        let value = self.value + max(damping.length * step, (KEPT - 1.0) * self.value);
        let next = Self { value, dual: damping.next_dual(self.dual, inverse, step * inverse) };
        (next, Progress { fall: step.abs() * inverse, ..Progress::default() })
    }
}
