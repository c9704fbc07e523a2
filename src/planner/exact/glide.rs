//! Runs of coasting nodes that a pass can move as one.
//!
//! An optimal plan starts or stops coasting only at a bound or at a cruise level. So nodes that
//! coast well clear of all of those stay on one coast unless the pass moves them far, and then
//! they are unsettled and get another pass anyway. Their models are summed by vector arithmetic,
//! which spares them the sweep's far dearer bookkeeping.

use super::chain::Chain;
use crate::planner::model::dynamics::Affine;
use crate::planner::parallel::lanes::sum;

pub const RUN: usize = 16;
/// As a share of w. It has to exceed the move that counts as settled.
pub const CLEARANCE: f64 = 2e-3;
/// Less work than this share of w is rounding error.
const COASTING: f64 = 4e-14;

pub struct GlideRun {
    /// How far each node moves for a unit move of the run's last. The first node is left out,
    /// because it takes part in the sweep.
    leverage: [f64; RUN],
    /// `keep` and its inverse, over the whole run.
    keep: f64,
    pub inverse_keep: f64,
}

impl GlideRun {
    pub fn new(keep: f64) -> Self {
        let mut leverage = [1.0; RUN];
        for index in (0..RUN - 1).rev() {
            leverage[index] = leverage[index + 1] / keep;
        }
        let inverse_keep = std::mem::take(&mut leverage[0]);
        Self { leverage, keep: 1.0 / inverse_keep, inverse_keep }
    }

    /// Whether the run from node `first` coasts, clear of its bounds and of the cruise levels.
    #[inline(always)]
    pub fn applies(chain: &Chain, w: &[f64], first: usize) -> bool {
        let run = |values: &[f64], from: usize| -> [f64; RUN] { *values[from..].first_chunk().expect("a whole run") };
        let (before, here, drop) = (run(w, first - 1), run(w, first), run(chain.drop, first - 1));
        let (lower, upper) = (run(chain.lower, first), run(chain.upper, first));
        // The nearest cruise level on each side counts as a bound too.
        let [slow, fast] = chain.cruise_w;
        let (floor, ceiling) = match here[0] {
            w if w < slow => (0.0, slow),
            w if w < fast => (slow, fast),
            _ => (fast, f64::INFINITY),
        };
        let mut is_clear = true;
        for i in 0..RUN {
            let (low, high) = ((1.0 - CLEARANCE) * here[i], (1.0 + CLEARANCE) * here[i]);
            is_clear &= (here[i] - chain.coast(before[i], drop[i])).abs() <= COASTING * here[i];
            is_clear &= (low > lower[i]) & (low > floor) & (high < upper[i]) & (high < ceiling);
        }
        is_clear
    }

    /// The run's marginal time as a line in its last w, and the coast from its first w to its last.
    #[inline(always)]
    pub fn pooled(&self, w: &[f64; RUN], slope: &[f64; RUN], offset: &[f64; RUN]) -> (Affine, Affine) {
        let curvature = sum(&std::array::from_fn::<_, RUN, _>(|i| self.leverage[i].powi(2) * slope[i]));
        let marginal = sum(&std::array::from_fn::<_, RUN, _>(|i| self.leverage[i] * (slope[i] * w[i] + offset[i])));
        let last = w[RUN - 1];
        (
            Affine { slope: curvature, offset: marginal - curvature * last },
            Affine { slope: self.keep, offset: last - self.keep * w[0] },
        )
    }
}
