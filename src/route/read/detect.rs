//! Tells a file's format by its contents, and hands it to that format's reader.

use std::path::Path;

use super::{csv_table, gpx, pieces};
use crate::error::{Error, Result, Setting};
use crate::route::track::{Track, TrackChoice};
use crate::text;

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
            Some('<') => gpx::read(&text).and_then(|document| pieces::choose(document, choice)),
            Some('{' | '[') => Err(Error::input("this is JSON, not a route: convert it to GPX or CSV")),
            Some(_) if choice != TrackChoice::default() => Err(Error::input(format!(
                "a CSV file has no tracks or segments: leave out {} and {}",
                Setting::TRACK,
                Setting::SEGMENT
            ))),
            Some(_) => csv_table::read(&text),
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
}
