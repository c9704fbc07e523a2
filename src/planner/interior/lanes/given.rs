//! What is given for the steps of a block in one iteration.

use crate::planner::full::link::{Link, Terms};
use crate::planner::full::links::FIELDS;
use crate::planner::interior::barrier::Damping;
use crate::planner::interior::constants::LEAST_PRODUCT_SHARE;
use crate::planner::interior::step::element::StepContext;
use crate::planner::interior::system::reduced::UNKNOWNS;
use crate::planner::model::force_curve::ForceCurve;
use crate::planner::parallel::lanewise::Lanes;

/// What is the same for all steps of a block in one iteration.
#[derive(Debug, Clone, Copy)]
pub struct Iteration {
    pub terms: Terms,
    pub has_totals: bool,
    pub is_graded: bool,
    pub node_time: f64,
    pub inverse_scale: f64,
    /// 0 for sharp corners.
    pub rounding: f64,
    /// As in [`StepContext`].
    pub restraint: f64,
    /// No product of a share's slack and its multiplier counts as less.
    pub least_product: f64,
    pub damping: Damping,
}

impl Iteration {
    pub fn followed_by(self, damping: Damping) -> Self {
        Self { least_product: LEAST_PRODUCT_SHARE * self.damping.barrier, damping, ..self }
    }
}

/// What is the same along each segment.
#[derive(Debug, Clone, Copy, Default)]
pub struct Borders {
    /// p and τ.
    pub energy: Lanes,
    pub step_time: Lanes,
    /// As in [`StepContext`].
    pub tie: Lanes,
    /// A copy of the node after the last step, which the next segment owns.
    pub end_w: Lanes,
    pub end_ceiling: Lanes,
    /// The same for the node before the first step. Only jerk needs it.
    pub before_w: Lanes,
    pub before_ceiling: Lanes,
    /// Newton's step for each of the segment's unknowns.
    pub change: [Lanes; UNKNOWNS],
}

/// All that is given for a row.
#[derive(Clone, Copy)]
pub struct Given<'a> {
    pub iteration: &'a Iteration,
    pub borders: &'a Borders,
    pub curve: Option<&'a ForceCurve>,
    pub links: [&'a Lanes; FIELDS],
    pub before_w: &'a Lanes,
    pub next_w: &'a Lanes,
}

impl Given<'_> {
    #[inline(always)]
    pub fn context(&self, i: usize) -> StepContext<'_> {
        let Self { iteration, borders, links, next_w, .. } = *self;
        StepContext {
            terms: &iteration.terms,
            link: Link::of(|field| links[field][i]),
            next_w: next_w[i],
            node_time: iteration.node_time,
            step_time: borders.step_time[i],
            energy_weight: borders.energy[i],
            tie: borders.tie[i],
            barrier: iteration.damping.barrier,
            inverse_scale: iteration.inverse_scale,
            rounding: iteration.rounding,
            restraint: iteration.restraint,
            least_product: iteration.least_product,
        }
    }
}
