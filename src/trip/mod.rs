//! A vehicle on a road: plans for a goal, all that can be said about one, and the front of good plans.

mod account;
mod advice;
mod aim;
mod baseline;
mod battery;
mod chargers;
mod clock;
mod comfort;
mod cues;
mod demands;
mod drive;
mod front;
mod goal;
mod hours;
mod lambda_search;
mod lights;
mod loaded;
mod offer;
mod options;
mod phases;
mod plan;
mod profile;
mod reason;
mod replan;
mod request;
mod scenario;
mod search;
mod setup;
mod wind;

pub use self::advice::{Advice, Glide};
pub use self::baseline::Baseline;
pub use self::clock::Departure;
pub use self::comfort::ComfortOptions;
pub use self::cues::Cue;
pub use self::drive::{ChargingStop, Crossing, Drive, FrontPoint};
#[cfg(feature = "cli")]
pub(crate) use self::front::PRACTICAL_TIME_FACTOR;
#[cfg(feature = "export")]
pub(crate) use self::front::practical;
pub use self::front::{knee, lambda_grid};
pub use self::goal::Goal;
pub use self::lights::Expected;
pub use self::loaded::LoadedRoute;
pub use self::options::TripOptions;
pub use self::phases::Action;
pub use self::profile::{Mode, Moment, Profile};
pub use self::reason::Reason;
pub use self::replan::{Rest, State};
pub use self::request::{Journey, Request};
pub use self::scenario::Scenario;
#[cfg(feature = "cli")]
pub(crate) use self::setup::LAMBDA_RANGE;
pub use self::setup::{DEFAULT_LAMBDA, Trip};
pub use self::wind::Wind;
pub use crate::vehicle::Breakdown;
