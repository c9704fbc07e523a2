//! One file for each format, each of which gives a track.

mod csv_table;
mod detect;
mod gpx;
mod pieces;
