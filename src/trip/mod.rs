//! A vehicle on a road: plans for a goal, the battery, lights, replanning, and the front of good plans.

mod account;
mod aim;
mod battery;
mod chargers;
mod clock;
mod demands;
mod drive;
mod front;
mod front_row;
mod hours;
mod journey;
mod lambda_search;
mod lights;
mod no_plan;
mod offer;
mod plan;
mod profile;
mod replan;
mod route;
mod sampling;
mod scenario;
mod score;
mod search;
mod setup;

pub(crate) use self::battery::Visit;
pub use self::drive::{ChargingStop, Crossing, Drive, FrontPoint};
#[cfg(feature = "study")]
pub(crate) use self::front::PRACTICAL_TIME_FACTOR;
#[cfg(feature = "export")]
pub(crate) use self::front::practical;
pub use self::front::{knee, lambda_grid};
#[cfg(feature = "study")]
pub(crate) use self::journey::{Journey, Leeway, check_options};
pub use self::lights::Expected;
pub use self::profile::{Mode, Moment, Profile};
pub use self::replan::{Rest, State};
pub use self::route::Route;
#[cfg(feature = "cli")]
pub(crate) use self::route::read_track;
pub use self::scenario::Scenario;
pub use self::score::{Breach, Limit};
pub(crate) use self::score::{GivenSpeeds, Sample, Score};
pub(crate) use self::search::search;
pub use self::setup::Trip;
pub(crate) use self::{front::FrontWish, front_row::FrontRow};
pub use crate::options::{Arrival, ComfortOptions, Departure, Goal, Wind};
pub use crate::vehicle::Breakdown;
