//! The limit on jerk at a step's first node: w₋ − (1 + r)·w + r·w' is within ±limit/v. That widens Newton's system by one band.

use super::band::Band;
use super::element::{StepContext, StepElement};
use crate::planner::full::jerk::Turn;
use crate::planner::full::link::Speed;
use crate::planner::interior::barrier::{Damping, Progress};
use crate::planner::parallel::lanewise::lanewise;

lanewise! {
    pub struct Jerk in JerkLanes {
        /// In units of w·v. 0 where the node has none.
        pub limit: f64,
        pub ratio: f64,
        /// Its x changes by dw₋ + `by_here`·dw + `ratio`·dw'.
        pub band: Band,
        pub by_here: f64,
    }
}

impl Jerk {
    pub fn new(turn: Option<Turn>, price: f64) -> Self {
        turn.map_or(Self::default(), |Turn { limit, ratio }| Self {
            limit,
            ratio,
            band: Band::priced(price),
            by_here: 0.0,
        })
    }

    #[inline(always)]
    fn turn(self, context: &StepContext, before_w: f64, w: f64) -> f64 {
        before_w - w + self.ratio * (context.next_w - w)
    }

    #[inline(always)]
    pub fn centred(self, context: &StepContext, before_w: f64, w: f64) -> Self {
        let most = self.limit * Speed::of(w).slowness;
        Self {
            band: self.band.centred(&context.of_whole_step(), self.turn(context, before_w, w) + most, 2.0 * most),
            ..self
        }
    }

    /// Expands it at the present speeds. Gives what the limit's curvature adds to that of the cost.
    #[inline(always)]
    pub fn expand(&mut self, context: &StepContext, [before_w, w]: [f64; 2], slowness: f64) -> f64 {
        let (most, square) = (self.limit * slowness, slowness * slowness);
        let (x, size) = (self.turn(context, before_w, w) + most, 2.0 * (1.0 + self.ratio) * w);
        self.band.expand(&context.of_whole_step(), x, 2.0 * most, size);
        // As with work, a jerk that is unwanted does not follow its limit.
        let used = (2.0 * self.band.share - 1.0) * most;
        let following = if self.band.price * used > 0.0 { used * square } else { 0.0 };
        self.by_here = following - (1.0 + self.ratio);
        -3.0 * self.band.price * following * square * context.link.per_length
    }

    /// Adds its terms in w and w' to the step's `element`. Those in w₋ are the front's to add.
    #[inline(always)]
    pub fn add_to(self, element: &mut StepElement) {
        let (slope, curvature) = (self.band.slope(), self.band.curvature);
        element.gradient.here += slope * self.by_here;
        element.gradient.next += slope * self.ratio;
        element.by_here.here += curvature * self.by_here * self.by_here;
        element.by_here.next += curvature * self.by_here * self.ratio;
        element.by_next.next += curvature * self.ratio * self.ratio;
    }

    /// After Newton's step, given the changes of w₋, w and w'.
    #[inline(always)]
    pub fn advanced(self, [before, here, next]: [f64; 3], damping: Damping) -> (Self, Progress) {
        let (band, progress) = self.band.advanced(before + self.by_here * here + self.ratio * next, damping);
        (Self { band, ..self }, progress)
    }
}
