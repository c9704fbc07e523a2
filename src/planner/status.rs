//! How a solve ended.

/// A plan whose proof is within this share of it is optimal.
const OPTIMAL_GAP: f64 = 1e-6;

/// What is known about a plan. Every plan keeps every limit: a solve that finds none is an error.
///
/// ```
/// use ecopace::Vehicle;
/// use ecopace::planner::{Planner, Problem, Solver, Status};
///
/// let problem = Problem::new(&Vehicle::default(), 1.0, &[0.0; 500], vec![200.0; 501])?.with_ends(2.0, 2.0)?;
/// let planner = Planner::new(&problem)?;
/// assert_eq!(planner.solve(5e-4, Solver::Exact)?.status(), Status::Optimal);
///
/// // A steady 2 m/s keeps every limit, but is far too slow.
/// assert_eq!(planner.certify(vec![2.0; 501], 5e-4)?.status(), Status::Feasible);
/// # Ok::<(), ecopace::Error>(())
/// ```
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
