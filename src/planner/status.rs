//! How a solve ended.

/// A plan whose proof is within this share of it is optimal.
const OPTIMAL_GAP: f64 = 1e-6;

/// What is known about a plan. Every plan keeps every limit: a solve that finds none is an error.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, strum::Display, strum::IntoStaticStr,
)]
#[strum(serialize_all = "snake_case")]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// It is proven within 1e-6 of the best. Where no proof is worked out, as in a front, the solver has converged.
    Optimal,
    /// It may be further than that from the best.
    Feasible,
}

impl Status {
    pub(crate) fn of_gap(gap: f64) -> Self {
        Self::optimal_if(gap <= OPTIMAL_GAP)
    }

    pub(crate) fn optimal_if(is_optimal: bool) -> Self {
        if is_optimal { Self::Optimal } else { Self::Feasible }
    }
}
