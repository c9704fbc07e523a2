//! Work x = θ·L, whose share θ of its limit is under a logarithmic barrier at 0 and at 1.
//!
//! The multipliers of those two bounds are not kept. After a Newton step they differ by the margin, which is the
//! slope of the cost by x. So the margin gives the one that it presses on, and the other hardly counts.

use crate::planner::interior::barrier::{Progress, clearance};
use crate::planner::interior::constants::{BELOW_ONE, KEPT};
use crate::planner::parallel::lanes::{clamp, max, min};

/// A θ near `wanted` and on the central path, where the cost has this `slope` by θ.
#[inline(always)]
pub fn centred(wanted: f64, slope: f64, barrier: f64, least_slope: f64) -> f64 {
    let highest = min(1.0 - clearance(barrier, -slope, least_slope), BELOW_ONE);
    clamp(wanted, clearance(barrier, slope, least_slope), highest)
}

/// Newton's step of θ is −θ(1 − θ)·(`offset` + `sensitivity`·(any change in the margin)).
#[derive(Debug, Clone, Copy)]
pub struct ShareStep {
    pub offset: f64,
    pub sensitivity: f64,
}

impl ShareStep {
    /// For a cost with this `margin` and `curvature` by x. No product of a slack and its multiplier counts as less
    /// than `least_product`.
    #[inline(always)]
    pub fn new(share: f64, limit: f64, [margin, curvature]: [f64; 2], barrier: f64, least_product: f64) -> Self {
        let (below, above, slope) = (share, 1.0 - share, margin * limit);
        let (lower, upper) = (max(slope * below, least_product), max(-slope * above, least_product));
        // Multiplied through by θ²(1 − θ)², it takes one division.
        let reach = below * above * limit;
        let inverse = 1.0 / (lower * (above * above) + upper * (below * below) + curvature * (reach * reach));
        Self { offset: (margin * reach - barrier * (above - below)) * inverse, sensitivity: reach * inverse }
    }

    /// The step of x is −`[0]` − `[1]`·(any change in the margin).
    #[inline(always)]
    pub fn of_work(self, share: f64, limit: f64) -> [f64; 2] {
        let reach = share * (1.0 - share) * limit;
        [reach * self.offset, reach * self.sensitivity]
    }
}

/// θ after `length` of a step of −θ(1 − θ)·`rate`, but short of its bounds.
#[inline(always)]
pub fn advanced(share: f64, rate: f64, length: f64) -> (f64, Progress) {
    let (below, above) = (share, 1.0 - share);
    let step = rate * (-length * below * above);
    let taken = clamp(step, (KEPT - 1.0) * below, (1.0 - KEPT) * above);
    let progress =
        Progress { fall: max(rate * above, -rate * below), clipped: (step - taken).abs(), ..Progress::default() };
    (min(below + taken, BELOW_ONE), progress)
}
