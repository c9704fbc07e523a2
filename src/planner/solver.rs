//! The choice of solver.

use serde::{Deserialize, Serialize};

/// A way to solve a problem.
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
