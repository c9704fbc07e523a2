//! The limit on jerk at a step's first node: w₋ − 2w + w' is within ±limit/v. That widens Newton's system by one band.

use super::band::Band;
use super::element::{StepContext, StepElement};
use crate::planner::full::link::Speed;
use crate::planner::interior::barrier::{Damping, Progress};
use crate::planner::parallel::lanewise::lanewise;

lanewise! {
    pub struct Jerk in JerkLanes {
        /// In units of w·v. 0 where the node has none.
        pub limit: f64,
        /// Its x changes by dw₋ + `by_here`·dw + dw'.
        pub band: Band,
        pub by_here: f64,
    }
}

impl Jerk {
    pub fn new(limit: Option<f64>, price: f64) -> Self {
        limit.map_or(Self::default(), |limit| Self { limit, band: Band::priced(price), by_here: 0.0 })
    }

    #[inline(always)]
    pub fn centred(self, context: &StepContext, before_w: f64, w: f64) -> Self {
        let most = self.limit * Speed::of(w).slowness;
        Self { band: self.band.centred(context, before_w - 2.0 * w + context.next_w + most, 2.0 * most), ..self }
    }

    /// Expands it at the present speeds. Gives what the limit's curvature adds to that of the cost.
    #[inline(always)]
    pub fn expand(&mut self, context: &StepContext, [before_w, w]: [f64; 2], slowness: f64) -> f64 {
        let (most, square) = (self.limit * slowness, slowness * slowness);
        self.band.expand(context, before_w - 2.0 * w + context.next_w + most, 2.0 * most, 4.0 * w);
        // As with work, a jerk that is unwanted does not follow its limit.
        let used = (2.0 * self.band.share - 1.0) * most;
        let following = if self.band.price * used > 0.0 { used * square } else { 0.0 };
        self.by_here = following - 2.0;
        -3.0 * self.band.price * following * square
    }

    /// Adds its terms in w and w' to the step's `element`. Those in w₋ are the front's to add.
    #[inline(always)]
    pub fn add_to(self, element: &mut StepElement) {
        let (slope, curvature) = (self.band.slope(), self.band.curvature);
        element.gradient.here += slope * self.by_here;
        element.gradient.next += slope;
        element.by_here.here += curvature * self.by_here * self.by_here;
        element.by_here.next += curvature * self.by_here;
        element.by_next.next += curvature;
    }

    /// After Newton's step, given the changes of w₋, w and w'.
    #[inline(always)]
    pub fn advanced(self, [before, here, next]: [f64; 3], damping: Damping) -> (Self, Progress) {
        let (band, progress) = self.band.advanced(before + self.by_here * here + next, damping);
        (Self { band, ..self }, progress)
    }
}
