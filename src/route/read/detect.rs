//! Tells a file's format by its contents, and hands it to that format's reader.

use std::path::Path;

use super::{csv_table, geojson, gpx, gtfs, kml, mission, nmea, pieces, router, tcx};
use crate::input::{self, xml};
use crate::message::{Error, Result, Setting, say};
use crate::options::TrackChoice;
use crate::route::track::Track;

/// How a route is picked out of an archive or a folder.
pub const ENDINGS: [&str; 12] =
    ["shapes.txt", ".kml", ".gpx", ".tcx", ".fit", ".geojson", ".nmea", ".nma", ".csv", ".kmz", ".json", ".vdri"];

impl Track {
    /// Reads a GPX, KML, TCX, FIT, GeoJSON, NMEA, CSV, Excel, VECTO or GTFS file or a router's answer, packed or not.
    /// The path `-` is standard input. Messages call the file `label`.
    pub(crate) fn read(path: &Path, label: &str, choice: TrackChoice) -> Result<Self> {
        let bytes = input::read_bytes(path, input::MAX_DATA_BYTES).map_err(|error| error.within(label))?;
        Self::parse(bytes, label, choice)
    }

    /// Reads columns that are named as in a CSV file, such as `lat`, `lon` and `elevation_m`.
    pub fn from_columns(name: &str, columns: &[(String, Vec<f64>)]) -> Result<Self> {
        Self::parse(
            input::sheet::from_columns(columns).map_err(|error| error.within(name))?,
            name,
            TrackChoice::default(),
        )
    }

    /// Reads the contents of a file. `source` names it in messages.
    pub fn parse(bytes: Vec<u8>, source: &str, choice: TrackChoice) -> Result<Self> {
        let unknown = "this is no known format, nor a CSV with a header: \
                       start it with lat,lon,elevation_m or distance_m,elevation_m,limit_kmh";
        Self::parse_known(bytes, source, choice)?.ok_or_else(|| Error::input(unknown).within(source))
    }

    /// `None` for text in no known format.
    pub(crate) fn parse_known(bytes: Vec<u8>, source: &str, choice: TrackChoice) -> Result<Option<Self>> {
        let Some(mut track) = by_contents(bytes, choice).map_err(|error| error.within(source))? else {
            return Ok(None);
        };
        if track.name.is_empty() {
            track.name = Path::new(source).file_stem().unwrap_or_default().to_string_lossy().into_owned();
        }
        // Converters write 0 where they know no height. In a table of distances, it means a level road.
        let is_zero = track.points.iter().all(|point| point.elevation_m.is_none_or(|height_m| height_m == 0.0));
        if is_zero && track.distances_m.is_none() && track.grid.is_none() {
            track.points.iter_mut().for_each(|point| point.elevation_m = None);
        }
        track.source = source.to_owned();
        Ok(Some(track))
    }
}

fn by_contents(bytes: Vec<u8>, choice: TrackChoice) -> Result<Option<Track>> {
    let bytes = input::unpack(bytes, &ENDINGS, input::MAX_DATA_BYTES)?;
    if bytes.get(8..12) == Some(b".FIT") {
        #[cfg(feature = "fit")]
        return pieces::choose(super::fit::read(&bytes)?, "FIT", choice).map(Some);
        #[cfg(not(feature = "fit"))]
        return Err(Error::input("this is a FIT file: build ecopace with its `fit` feature"));
    }
    let text = input::decode(bytes, input::MAX_DATA_BYTES)?;
    let track = match text.trim_start().chars().next() {
        None => Err(Error::input("it is empty: give a route with at least two points")),
        Some('<' | '#') if mission::is_mission(&text) => mission::read(&text),
        Some('<') => match xml::root(&text).unwrap_or("gpx".to_owned()).as_str() {
            "gpx" => pieces::choose(gpx::read(&text)?, "GPX", choice),
            "kml" => pieces::choose(kml::read(&text)?, "KML", choice),
            "TrainingCenterDatabase" => pieces::choose(tcx::read(&text)?, "TCX", choice),
            "html" | "HTML" => Err(Error::input(
                "line 1: this is a web page, not a route: download the file itself, which may need a login",
            )),
            root => Err(Error::input(format!(
                "this is XML that begins with {}: export it as GPX, KML or TCX",
                input::quoted(root)
            ))),
        },
        Some('{' | '[') => match geojson::read(&text) {
            Ok(document) => pieces::choose(document, "GeoJSON", choice),
            Err(error) => pieces::choose(router::read(&text)?.ok_or(error)?, "JSON", choice),
        },
        Some(_) if nmea::is_nmea(&text) => pieces::choose(nmea::read(&text)?, "NMEA", choice),
        Some(_) if gtfs::is_shapes(&text) => pieces::choose(gtfs::read(&text, choice)?, "GTFS", choice),
        Some(_) if choice != TrackChoice::default() => Err(Error::input(say!(
            "a CSV file has no tracks or segments: leave out {} and {}",
            Setting("track"),
            Setting("segment")
        ))),
        Some(_) => match csv_table::read(&text)? {
            Some(track) => Ok(track),
            None => return Ok(None),
        },
    }?;
    Ok(Some(track))
}
