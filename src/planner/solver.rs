//! The choice of solver.

use serde::{Deserialize, Serialize};

/// A way to solve a problem.
///
/// ```
/// use ecopace::Vehicle;
/// use ecopace::planner::{Planner, Problem, Solver};
///
/// let problem = Problem::new(&Vehicle::default(), 1.0, &[0.0; 500], vec![200.0; 501])?;
/// let planner = Planner::new(&problem)?;
///
/// // No plan beats the exact solver's bound.
/// assert!(planner.solve(5e-4, Solver::Exact)?.lower_bound_s <= planner.solve(5e-4, Solver::Dp)?.objective_s);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(
    Debug,
    Clone,
    Copy,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::Display,
    strum::IntoStaticStr,
    strum::VariantNames,
)]
#[strum(serialize_all = "snake_case")]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Solver {
    /// Optimal, in linear time.
    #[default]
    Exact,
    /// The paper's dynamic programme: approximate, and quadratic at worst.
    Dp,
    /// Clarabel, a general conic solver: optimal, but slow.
    #[cfg(feature = "conic")]
    Conic,
}
