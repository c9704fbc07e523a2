//! Why no result could be given.

use std::fmt;

use super::infeasible::{Cause, Infeasible};
use super::sentence::{Message, Say, say};
use super::wording::Wording;

/// Why no result could be given. Every message is one line and names a cure.
///
/// ```
/// use ecopace::planner::{Planner, Problem};
/// use ecopace::{Error, Vehicle};
///
/// // No tyre holds on a slope of one radian.
/// let wall = Problem::new(&Vehicle::default(), 1.0, &[1.0; 50], vec![100.0; 51])?;
/// let error = Planner::new(&wall).unwrap_err();
/// assert!(matches!(error, Error::Infeasible(_)) && error.kind() == "stalls" && error.distance_m().is_some());
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Error {
    /// A value or a file cannot be used.
    Input(Message),
    /// No way of driving the road keeps to every limit.
    Infeasible(Infeasible),
    /// The road can be driven, but not in the time or with the energy given.
    OutOfReach(Message),
    /// A solver gave no plan that passes the check against the limits.
    Solver(Message),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Wording::default().say(&self.message()))
    }
}

impl std::error::Error for Error {}

impl From<Infeasible> for Error {
    fn from(failure: Infeasible) -> Self {
        Self::Infeasible(failure)
    }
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
                Cause::Stalls { .. } | Cause::LacksForce => "stalls",
                Cause::CannotReach { .. } => "cannot_reach",
                Cause::NeighbouringStops => "neighbouring_stops",
                Cause::Jerks => "jerks",
            },
            Self::OutOfReach(_) => "out_of_reach",
            Self::Solver(_) => "solver",
        }
    }

    /// What it has to say, for a [`Wording`].
    pub fn message(&self) -> Message {
        match self {
            Self::Input(message) | Self::OutOfReach(message) | Self::Solver(message) => message.clone(),
            Self::Infeasible(failure) => failure.message(),
        }
    }

    /// Where on the road no plan could go on, if there is such a place.
    pub fn distance_m(&self) -> Option<f64> {
        self.means_no_plan().then(|| self.message().distance_m()).flatten()
    }

    /// Whether no plan exists, where other errors are about the input or the solver.
    pub fn means_no_plan(&self) -> bool {
        matches!(self, Self::Infeasible(_) | Self::OutOfReach(_))
    }

    pub(crate) fn input(message: impl Into<Message>) -> Self {
        Self::Input(message.into())
    }

    /// A word for it in a table.
    pub(crate) fn status(&self) -> &'static str {
        if self.means_no_plan() { "infeasible" } else { "failed" }
    }

    /// Puts the file, the line or the option that holds a bad input in front of the message.
    pub(crate) fn within(self, place: impl Say) -> Self {
        match self {
            Self::Input(message) => Self::Input(say!("{}: {}", place, message)),
            other => other,
        }
    }
}
