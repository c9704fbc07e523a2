//! One file for each format, each of which gives a track.

mod csv_table;
mod detect;
mod document;
#[cfg(feature = "fit")]
mod fit;
mod geojson;
mod gpx;
mod kml;
mod nmea;
mod pieces;
mod tcx;
mod way_tags;

#[cfg(feature = "cli")]
pub use self::detect::ENDINGS;
