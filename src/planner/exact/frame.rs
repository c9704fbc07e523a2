//! The lazy coordinates in which the pieces of a marginal cost are stored.
//!
//! At the present node w = scale·x + shift. A piece stores its own line in x less the running
//! `totals`, so adding a node's cost to every piece, or carrying them all through a step, touches
//! only the frame. Storing differences between neighbouring pieces instead would pass rounding
//! error from piece to piece, and it would grow exponentially with distance.

use crate::planner::model::dynamics::Affine;

/// The totals may grow to this multiple of one node's share before they swamp it.
const TOTALS_LIMIT: f64 = 1e5;
const SCALE_LIMIT: f64 = 4.0;

#[derive(Debug, Clone, Copy)]
pub struct Frame {
    pub scale: f64,
    pub inverse_scale: f64,
    pub shift: f64,
    pub totals: Affine,
}

impl Frame {
    pub const IDENTITY: Self =
        Self { scale: 1.0, inverse_scale: 1.0, shift: 0.0, totals: Affine { slope: 0.0, offset: 0.0 } };

    #[inline(always)]
    pub fn x(&self, w: f64) -> f64 {
        (w - self.shift) * self.inverse_scale
    }

    #[inline(always)]
    pub fn w(&self, x: f64) -> f64 {
        self.scale * x + self.shift
    }

    /// Whether the pieces should be rewritten in a fresh frame before `marginal` is added.
    #[inline(always)]
    pub fn is_stale(&self, marginal: Affine) -> bool {
        self.totals.slope > TOTALS_LIMIT * marginal.slope || self.scale > SCALE_LIMIT
    }

    /// Adds a line in w to every piece.
    #[inline(always)]
    pub fn add(&mut self, marginal: Affine) {
        self.totals.slope += self.scale * self.scale * marginal.slope;
        self.totals.offset += self.scale * marginal.at(self.shift);
    }

    /// Moves to the node before, from which `step` leads here.
    #[inline(always)]
    pub fn step_back(&mut self, step: Affine, inverse_slope: f64) {
        self.scale *= inverse_slope;
        self.inverse_scale *= step.slope;
        self.shift = (self.shift - step.offset) * inverse_slope;
    }

    /// A stored line as a line in x.
    #[inline(always)]
    pub fn in_x(&self, stored: Affine) -> Affine {
        Affine { slope: stored.slope + self.totals.slope, offset: stored.offset + self.totals.offset }
    }

    /// A stored line as a line in w.
    #[inline(always)]
    pub fn load(&self, stored: Affine) -> Affine {
        let line = self.in_x(stored);
        let slope = line.slope * self.inverse_scale * self.inverse_scale;
        Affine { slope, offset: line.offset * self.inverse_scale - slope * self.shift }
    }

    /// The inverse of [`Self::load`].
    #[inline(always)]
    pub fn store(&self, line: Affine) -> Affine {
        Affine {
            slope: line.slope * self.scale * self.scale - self.totals.slope,
            offset: line.at(self.shift) * self.scale - self.totals.offset,
        }
    }

    /// [`Self::store`] for a constant.
    #[inline(always)]
    pub fn store_constant(&self, value: f64) -> Affine {
        Affine { slope: -self.totals.slope, offset: value * self.scale - self.totals.offset }
    }
}
