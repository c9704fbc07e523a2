//! Limits that are linear in a step's speeds: the least speed, and the change of speed where coasting is too steep.

use super::band::Band;
use super::element::{Coupled, StepContext, StepElement};
use super::slack::Slack;
use crate::planner::interior::barrier::{Damping, Progress};
use crate::planner::interior::constants::FIRST_CLEARANCE;
use crate::planner::parallel::lanewise::lanewise;

lanewise! {
    /// `least_w` − w ≤ 0.
    pub struct Floor in FloorLanes {
        pub least_w: f64,
        slack: Slack,
    }
}

impl Floor {
    /// A node that cannot move gets one that is out of the way.
    pub fn new(least_w: f64, is_free: bool) -> Self {
        Self { least_w: if is_free { least_w } else { -1.0 }, ..Self::default() }
    }

    #[inline(always)]
    pub fn centred(self, context: &StepContext, w: f64) -> Self {
        let clearance = FIRST_CLEARANCE * (context.barrier * context.inverse_scale).sqrt() * self.least_w;
        Self { slack: Slack::centred(w - self.least_w, clearance, context.barrier), ..self }
    }

    #[inline(always)]
    pub fn eliminate(self, barrier: f64, w: f64, element: &mut StepElement) {
        let [slope, curvature] = self.slack.slope_and_curvature(self.least_w - w + self.slack.value, barrier);
        element.gradient.here -= slope;
        element.by_here.here += curvature;
    }

    #[inline(always)]
    pub fn advanced(self, w: f64, change: f64, damping: Damping) -> (Self, Progress) {
        let (slack, progress) = self.slack.advanced(self.least_w - w + self.slack.value, -change, damping);
        (Self { slack, ..self }, progress)
    }
}

lanewise! {
    /// Its x is how far w' − w is from the `limit`.
    pub struct Change in ChangeLanes {
        /// The most that w may rise, or less than 0 for the most that it may fall, or 0 for none.
        limit: f64,
        band: Band,
    }
}

impl Change {
    pub fn new(limit: f64) -> Self {
        Self { limit, ..Self::default() }
    }

    /// The slope of x by w' − w.
    #[inline(always)]
    fn sign(self) -> f64 {
        -self.limit.signum()
    }

    /// x and its range, whose far end is beyond what the tyres can do.
    #[inline(always)]
    fn at(self, context: &StepContext, w: f64) -> [f64; 2] {
        let range =
            if self.limit == 0.0 { 0.0 } else { self.limit.abs() + 2.0 * context.link.length * context.link.grip };
        [self.sign() * (context.next_w - w - self.limit), range]
    }

    #[inline(always)]
    pub fn centred(self, context: &StepContext, w: f64) -> Self {
        let [x, range] = self.at(context, w);
        Self { band: self.band.centred(&context.of_whole_step(), x, range), ..self }
    }

    #[inline(always)]
    pub fn eliminate(&mut self, context: &StepContext, w: f64, element: &mut StepElement) {
        let [x, range] = self.at(context, w);
        self.band.expand(&context.of_whole_step(), x, range, w + context.next_w);
        let (slope, curvature) = (self.sign() * self.band.slope(), self.band.curvature);
        element.gradient.here -= slope;
        element.gradient.next += slope;
        element.by_here.here += curvature;
        element.by_here.next -= curvature;
        element.by_next.next += curvature;
    }

    #[inline(always)]
    pub fn advanced(self, change: Coupled, damping: Damping) -> (Self, Progress) {
        let (band, progress) = self.band.advanced(self.sign() * (change.next - change.here), damping);
        (Self { band, ..self }, progress)
    }

    /// The multiplier of w' − w, as far as it is the limit's.
    pub fn price(self) -> f64 {
        self.sign() * self.band.price.min(0.0)
    }
}
