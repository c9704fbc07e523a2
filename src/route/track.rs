//! The points of a route as its file gives them.

use super::rules::{SpeedLimit, Stop};
use crate::error::{Error, Result};

/// The most points that a file may hold: twice a 2,000 km road with one at every metre.
pub(super) const MAX_POINTS: usize = 4_000_000;
pub(super) const SHORTEST_ROAD_M: f64 = 0.1;

/// One point of a track.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct TrackPoint {
    /// Latitude on WGS 84. It is 0 in a table of distances.
    pub lat_deg: f64,
    /// Longitude on WGS 84. It is 0 in a table of distances.
    pub lon_deg: f64,
    /// Height, if the file gives one.
    pub elevation_m: Option<f64>,
    /// Seconds since 1970, if the file gives a time.
    pub time_s: Option<f64>,
    /// The speed limit from here to the next point, if the file gives one.
    pub limit_kmh: Option<f64>,
}

/// Which part of a GPX file to read. By default all of it is, if its parts join up.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TrackChoice {
    /// The track, counted from 1. Routes are counted after the tracks.
    pub track: Option<usize>,
    /// The segment of that track, counted from 1.
    pub segment: Option<usize>,
}

/// A route as read, before any cleaning.
#[derive(Debug, Clone, Default)]
pub struct Track {
    pub(crate) name: String,
    /// The file, for messages.
    pub(crate) source: String,
    /// Whether the file says that it was generated, not surveyed or recorded.
    pub(crate) modelled: bool,
    /// Whether it says that its times are those of a plan.
    pub(crate) planned: bool,
    pub(crate) points: Vec<TrackPoint>,
    /// For a table that gives distances in place of positions.
    pub(crate) distances_m: Option<Vec<f64>>,
    /// From the scenario, like `stops`.
    pub(crate) limits: Vec<SpeedLimit>,
    pub(crate) stops: Vec<Stop>,
    pub(crate) notices: Vec<String>,
}

impl Track {
    /// The name in the file, or else the file's own.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The points, in order, repeats included.
    pub fn points(&self) -> &[TrackPoint] {
        &self.points
    }
}

impl TrackPoint {
    pub(super) fn at(lat_deg: f64, lon_deg: f64) -> Result<Self> {
        if lat_deg.abs() > 90.0 || lon_deg.abs() > 180.0 {
            return Err(Error::input(format!(
                "latitude {lat_deg:?}, longitude {lon_deg:?} is out of range: give degrees within ±90 and ±180, and check that the two are not swapped"
            )));
        }
        Ok(Self { lat_deg, lon_deg, ..Self::default() })
    }

    pub(super) fn position(&self) -> geo::Point {
        geo::Point::new(self.lon_deg, self.lat_deg)
    }
}

pub(super) fn too_many_points() -> Error {
    Error::input(format!("it has more than the limit of {MAX_POINTS} points: split it or thin it out"))
}
