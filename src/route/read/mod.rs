//! One file for each format, each of which gives a track.

mod csv_table;
mod detect;
mod document;
#[cfg(feature = "fit")]
mod fit;
mod geojson;
mod gpx;
mod gtfs;
mod kml;
mod mission;
mod nmea;
mod pieces;
mod road_table;
mod router;
mod tcx;
mod way_tags;

pub use self::detect::ENDINGS;
