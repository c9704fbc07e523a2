//! From a file to a road: read a [`Track`], clean it, and resample it into a [`Road`].

mod bends;
mod clean;
mod course;
mod curvature;
mod furniture;
mod general_limits;
mod grading;
mod grid;
mod law;
mod limits;
mod map;
mod place;
mod read;
mod refine;
mod resample;
mod rest;
mod road;
mod rules;
mod series;
mod size;
mod span;
mod speed_limits;
pub(crate) mod station;
mod surroundings;
mod terrain;
pub(crate) mod timing;
mod track;

pub(crate) use self::law::{Traveller, zone_at};
pub(crate) use self::limits::Limits;
pub(crate) use self::read::ENDINGS;
pub(crate) use self::resample::check_country;
pub use self::road::Road;
pub(crate) use self::rules::LimitSource;
pub(crate) use self::series::{Interpolator, median};
pub(crate) use self::speed_limits::Schedule;
pub(crate) use self::surroundings::Surroundings;
#[cfg(feature = "study")]
pub(crate) use self::terrain::tile_files;
pub use self::track::{Structure, Track, TrackPoint};
pub use crate::options::{Charger, Control, ControlKind, Signal, SpeedLimit, Stop, TrackChoice};
