//! What can go wrong, and the range check that every input passes.

use std::fmt::Display;
use std::ops::RangeInclusive;

use crate::planner::Infeasible;

/// Why no result could be given. Every message is one line and names a cure.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value or a file cannot be used.
    #[error("{0}")]
    Input(String),
    /// No way of driving the road keeps to every limit.
    #[error(transparent)]
    Infeasible(#[from] Infeasible),
    /// The road can be driven, but not in the time or with the energy given.
    #[error("{0}")]
    OutOfReach(String),
    /// A solver gave no plan that passes the check against the limits.
    #[error("{0}")]
    Solver(String),
}

/// A result whose error is [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::Input(message.into())
    }

    /// A word for it in a table.
    pub(crate) fn status(&self) -> &'static str {
        if self.means_no_plan() { "infeasible" } else { "failed" }
    }

    pub(crate) fn means_no_plan(&self) -> bool {
        matches!(self, Self::Infeasible(_) | Self::OutOfReach(_))
    }

    /// Puts the file or key that holds a bad input in front of the message.
    pub(crate) fn within(self, place: impl Display) -> Self {
        match self {
            Self::Input(message) => Self::Input(format!("{place}: {message}")),
            other => other,
        }
    }
}

/// Passes `value` through if it lies in `range`, which NaN never does.
pub(crate) fn in_range(name: impl Display, value: f64, range: RangeInclusive<f64>) -> Result<f64> {
    if range.contains(&value) {
        return Ok(value);
    }
    let [value, low, high] = [value, *range.start(), *range.end()].map(compact);
    Err(Error::input(format!("{name} is {value}: give a number from {low} to {high}")))
}

/// Writes very large and very small numbers with an exponent.
pub(crate) fn compact(value: f64) -> String {
    if value == 0.0 || (1e-3..1e7).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
}
