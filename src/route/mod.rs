//! From a file to a road: read a [`Track`], clean it, and resample it into a [`Road`].

mod centreline;
mod csv_reader;
mod curvature;
mod glitches;
mod gpx_reader;
mod heights;
mod jitter;
mod pieces;
mod road;
mod rules;
mod series;
mod smoothing;
mod track;
mod tunnels;
mod vertex;

pub use road::{Road, RoadOptions};
pub use rules::{SpeedLimit, Stop};
pub(crate) use series::Interpolator;
pub use track::{Track, TrackChoice, TrackPoint};
