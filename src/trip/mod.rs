//! A vehicle on a road: plans for a goal, all that can be said about one, and the front of good plans.

mod account;
mod advice;
mod aim;
mod baseline;
mod battery;
mod chargers;
mod clock;
mod cues;
mod demands;
mod drive;
mod front;
mod hours;
mod journey;
mod lambda_search;
mod lights;
mod offer;
mod phases;
mod plan;
mod profile;
mod reason;
mod replan;
mod route;
mod scenario;
mod search;
mod setup;

pub use self::advice::{Advice, Glide};
pub use self::baseline::Baseline;
pub use self::cues::Cue;
pub use self::drive::{ChargingStop, Crossing, Drive, FrontPoint};
#[cfg(feature = "cli")]
pub(crate) use self::front::PRACTICAL_TIME_FACTOR;
#[cfg(feature = "export")]
pub(crate) use self::front::practical;
pub use self::front::{knee, lambda_grid};
#[cfg(feature = "cli")]
pub(crate) use self::journey::{Journey, Leeway, check_options};
pub use self::lights::Expected;
pub use self::phases::Action;
pub use self::profile::{Mode, Moment, Profile};
pub use self::reason::Reason;
pub use self::replan::{Rest, State};
pub use self::route::Route;
#[cfg(feature = "cli")]
pub(crate) use self::route::read_track;
pub use self::scenario::Scenario;
pub use self::setup::Trip;
pub use crate::options::{Arrival, ComfortOptions, Departure, Goal, Wind};
pub use crate::vehicle::Breakdown;
