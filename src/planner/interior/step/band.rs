//! A sum x of speeds that has to stay in a range, written as work is: an equation with a price, and a share θ.
//!
//! ```text
//! x = θ·range,    0 ≤ θ ≤ 1
//! ```
//!
//! With θ and the price eliminated, it adds a parabola in x to the cost.

use super::element::StepContext;
use super::share::{self, ShareStep};
use crate::planner::interior::barrier::{Damping, Progress};
use crate::planner::interior::constants::REGULARISATION;
use crate::planner::parallel::lanes::max;
use crate::planner::parallel::lanewise::lanewise;

lanewise! {
    pub struct Band in BandLanes {
        pub share: f64,
        pub price: f64,
        /// The price's step is curvature·(dx + residual).
        pub curvature: f64,
        residual: f64,
        /// That of θ is −θ(1 − θ)·(offset − sensitivity·(the price's step)).
        offset: f32,
        sensitivity: f32,
    }
}

impl Band {
    pub fn priced(price: f64) -> Self {
        Self { price, ..Self::default() }
    }

    /// Near the central path.
    #[inline(always)]
    pub fn centred(self, context: &StepContext, x: f64, range: f64) -> Self {
        let wanted = x / max(range, f64::MIN_POSITIVE);
        Self { share: share::centred(wanted, -self.price * range, context.barrier, context.least_slope()), ..self }
    }

    /// Expands it at `x`, whose terms add up to `size` without their signs. With a `range` of 0 it has no effect.
    #[inline(always)]
    pub fn expand(&mut self, context: &StepContext, x: f64, range: f64, size: f64) {
        let step = ShareStep::new(self.share, range, [-self.price, 0.0], context.barrier, context.least_product);
        let [offset, sensitivity] = step.of_work(self.share, range);
        let sensitivity = sensitivity + REGULARISATION * context.inverse_scale * size * size;
        self.curvature = if range > 0.0 { 1.0 / sensitivity } else { 0.0 };
        self.residual = x - self.share * range + offset;
        (self.offset, self.sensitivity) = (step.offset as f32, step.sensitivity as f32);
    }

    /// The slope that it adds by x.
    #[inline(always)]
    pub fn slope(self) -> f64 {
        self.price + self.curvature * self.residual
    }

    /// After Newton's step, which changes x by `change`.
    #[inline(always)]
    pub fn advanced(self, change: f64, damping: Damping) -> (Self, Progress) {
        let price_change = self.curvature * (change + self.residual);
        let rate = f64::from(self.offset - self.sensitivity * price_change as f32);
        let (share, progress) = share::advanced(self.share, rate, damping.length);
        (Self { share, price: self.price + damping.length * price_change, ..self }, progress)
    }
}
