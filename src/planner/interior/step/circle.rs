//! The friction circle, as a constraint of its own on a step's two speeds.
//!
//! ```text
//! c = (x² + (bend·w)² − grip²)/(2·grip) ≤ 0,    x = (w' − w)/length + R(w)
//! ```
//!
//! As a limit on work it would be a square root, which has no tangent where cornering takes all of the grip. In this
//! form it is nearly a quadratic.

use super::element::{Coupled, StepContext, StepElement};
use super::limits::Taylor;
use super::slack::Slack;
use crate::planner::interior::barrier::{Damping, Progress};
use crate::planner::interior::constants::{FIRST_CLEARANCE, WIDENING};
use crate::planner::parallel::lanewise::lanewise;

lanewise! {
    pub struct Circle in CircleLanes {
        slack: Slack,
        /// c + slack, which Newton's step takes to 0, and the slopes of c by w and by w'.
        excess: f64,
        by_here: f64,
        by_next: f64,
        /// The slope of c by x, and how that changes with w' − w.
        by_work: f64,
        by_work_change: f64,
    }
}

/// c, its slopes by w and by x, and its curvature by x.
struct CircleTerms {
    value: f64,
    by_here: f64,
    by_work: f64,
    by_work_work: f64,
}

impl Circle {
    /// With no bend, or at an open end, the circle is moved out of the way.
    #[inline(always)]
    fn at(context: &StepContext, w: f64, resistance: Taylor) -> CircleTerms {
        let (grip, bend) = (context.link.grip, context.link.bend);
        let (work, cornering) = (context.link.work(w, context.next_w, resistance.value), bend * w);
        let is_felt = bend * context.tie > 0.0;
        let inverse = if is_felt { 1.0 / grip } else { 0.0 };
        let value = 0.5 * (work * work + (cornering - grip) * (cornering + grip)) * inverse;
        let spare = if is_felt { WIDENING } else { 1.0 };
        let by_here = (work * (resistance.slope - context.link.per_length) + cornering * bend) * inverse;
        CircleTerms { value: value - spare * grip, by_here, by_work: work * inverse, by_work_work: inverse }
    }

    /// On the central path.
    #[inline(always)]
    pub fn centred(context: &StepContext, w: f64) -> Self {
        let resistance = Taylor::of_resistance(&context.terms.at::<false>(context.link, w));
        let clearance = FIRST_CLEARANCE * (context.barrier * context.inverse_scale).sqrt();
        let room = -Self::at(context, w, resistance).value;
        Self { slack: Slack::centred(room, clearance * context.link.grip, context.barrier), ..Self::default() }
    }

    /// Expands c at the present speeds, and adds it to the step's `element`, with the slack and its multiplier eliminated.
    #[inline(always)]
    pub fn eliminate(&mut self, context: &StepContext, w: f64, resistance: Taylor, element: &mut StepElement) {
        let CircleTerms { value, by_here, by_work, by_work_work } = Self::at(context, w, resistance);
        let per_length = context.link.per_length;
        let (by_next, by_work_change) = (per_length * by_work, per_length * by_work_work);
        *self = Self { excess: value + self.slack.value, by_here, by_next, by_work, by_work_change, ..*self };
        let [by_c, by_c_c] = self.slack.slope_and_curvature(self.excess, context.barrier);
        let (keep, bend) = (per_length - resistance.slope, context.link.bend);
        let curvature = self.slack.dual * by_work_work;
        element.gradient.here += by_c * by_here;
        element.gradient.next += by_c * by_next;
        element.by_here.here += by_c_c * by_here * by_here + curvature * (keep * keep + bend * bend);
        element.by_here.next += by_c_c * by_here * by_next - curvature * keep * per_length;
        element.by_next.next += by_c_c * by_next * by_next + curvature * per_length * per_length;
    }

    /// After Newton's step, given the `change` of the speeds.
    #[inline(always)]
    pub fn advanced(self, change: Coupled, damping: Damping) -> (Self, Progress) {
        let excess_change = self.by_here * change.here + self.by_next * change.next;
        let (slack, progress) = self.slack.advanced(self.excess, excess_change, damping);
        let progress = Progress { circle_error: self.excess.abs() * self.slack.dual, ..progress };
        let by_work = self.by_work + self.by_work_change * damping.length * (change.next - change.here);
        (Self { slack, by_work, ..self }, progress)
    }

    /// What it adds to the price of work.
    pub fn price(self) -> f64 {
        self.slack.dual * self.by_work
    }
}
