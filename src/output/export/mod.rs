//! A plan in the formats of other tools.

pub mod cue_sheet;
pub mod drive_cycle;
pub mod geojson;
mod sampling;
pub mod timed_gpx;

pub use self::sampling::{outline_nodes, rounded};
