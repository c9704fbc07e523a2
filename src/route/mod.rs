//! From a file to a road: read a [`Track`], clean it, and resample it into a [`Road`].

mod clean;
mod course;
mod curvature;
mod options;
mod read;
mod resample;
mod road;
mod rules;
mod series;
mod size;
pub(crate) mod timing;
mod track;

pub use self::clean::tunnels::Repair;
pub use self::options::RoadOptions;
pub use self::road::Road;
pub use self::rules::{SpeedLimit, Stop};
pub(crate) use self::series::{Interpolator, median};
pub use self::track::{Track, TrackChoice, TrackPoint};
