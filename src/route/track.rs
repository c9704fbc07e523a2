//! The points of a route as its file gives them.

use std::path::Path;

use super::rules::{SpeedLimit, Stop};
use super::{csv_reader, gpx_reader, pieces};
use crate::error::{Error, Result};
use crate::input::text;

/// The most points that a file may hold: twice a 2,000 km road with one at every metre.
pub(super) const MAX_POINTS: usize = 4_000_000;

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
    /// Reads a GPX or CSV file, gzipped or not. The path `-` is standard input.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_part(path, TrackChoice::default())
    }

    /// Reads one track or segment of a GPX file.
    pub fn read_part(path: impl AsRef<Path>, choice: TrackChoice) -> Result<Self> {
        let source = text::label(path.as_ref());
        let bytes = text::read_bytes(path.as_ref(), text::MAX_DATA_BYTES).map_err(|error| error.within(&source))?;
        Self::parse(bytes, &source, choice)
    }

    /// Reads the contents of a file. `source` names it in messages.
    pub fn parse(bytes: Vec<u8>, source: &str, choice: TrackChoice) -> Result<Self> {
        let text::Decoded { text, guessed_at_line } =
            text::decode(bytes, text::MAX_DATA_BYTES).map_err(|error| error.within(source))?;
        let track = match text.trim_start().chars().next() {
            None => Err(Error::input("it is empty: give a GPX or CSV file with at least two points")),
            Some('<') => gpx_reader::read(&text).and_then(|document| pieces::choose(document, choice)),
            Some('{' | '[') => Err(Error::input("this is JSON, not a route: convert it to GPX or CSV")),
            Some(_) if choice != TrackChoice::default() => {
                Err(Error::input("a CSV file has no tracks or segments: leave out --track and --segment"))
            }
            Some(_) => csv_reader::read(&text),
        };
        let mut track = track.map_err(|error| error.within(source))?;
        // Numbers read the same in every code page, so a wrong guess can only mar the name.
        if let Some(line) = guessed_at_line.filter(|_| !track.name.is_ascii()) {
            track
                .notices
                .push(format!("line {line} is not UTF-8, so the name is read as windows-1252 and may look wrong"));
        }
        if track.name.is_empty() {
            track.name = Path::new(source).file_stem().unwrap_or_default().to_string_lossy().into_owned();
        }
        track.source = source.to_owned();
        Ok(track)
    }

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
