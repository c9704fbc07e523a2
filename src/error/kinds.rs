//! Why no result could be given.

use super::infeasible::{Cause, Infeasible};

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
    /// A word for it that programs can count by, such as `stalls`. `docs/notices.md` lists them.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Input(_) => "input",
            Self::Infeasible(failure) => match failure.cause {
                Cause::StartAboveLimit { .. } => "start_above_limit",
                Cause::CannotBrake { .. } => "cannot_brake",
                Cause::RunsAway => "runs_away",
                Cause::Stalls { .. } => "stalls",
                Cause::CannotReach { .. } => "cannot_reach",
                Cause::NeighbouringStops => "neighbouring_stops",
                Cause::Jerks => "jerks",
            },
            Self::OutOfReach(_) => "out_of_reach",
            Self::Solver(_) => "solver",
        }
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::Input(message.into())
    }

    /// A word for it in a table.
    #[cfg(feature = "cli")]
    pub(crate) fn status(&self) -> &'static str {
        if self.means_no_plan() { "infeasible" } else { "failed" }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn means_no_plan(&self) -> bool {
        matches!(self, Self::Infeasible(_) | Self::OutOfReach(_))
    }

    /// Puts the file or key that holds a bad input in front of the message.
    #[cfg(feature = "route")]
    pub(crate) fn within(self, place: impl std::fmt::Display) -> Self {
        match self {
            Self::Input(message) => Self::Input(format!("{place}: {message}")),
            other => other,
        }
    }
}
