//! From a file to a road: read a [`Track`], clean it, and resample it into a [`Road`].

mod clean;
mod control;
mod course;
mod curvature;
mod general_limits;
mod grid;
mod law;
mod limits;
mod map;
mod options;
mod place;
mod read;
mod resample;
mod rest;
mod road;
mod rules;
mod series;
mod signal;
mod size;
mod speed_limits;
pub(crate) mod station;
mod surroundings;
mod terrain;
pub(crate) mod timing;
mod track;

pub use self::clean::tunnels::Repair;
pub use self::control::{Control, ControlKind};
pub(crate) use self::law::zone_at;
pub(crate) use self::limits::Limits;
pub use self::options::RoadOptions;
pub(crate) use self::read::ENDINGS;
pub use self::road::Road;
pub use self::rules::{Charger, LimitSource, SpeedLimit, Stop};
pub(crate) use self::series::{Interpolator, median};
pub use self::signal::Signal;
pub(crate) use self::speed_limits::Schedule;
pub use self::surroundings::Surroundings;
#[cfg(feature = "cli")]
pub(crate) use self::terrain::tile_files;
pub use self::track::{Structure, Track, TrackChoice, TrackPoint};
