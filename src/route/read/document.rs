//! What a file of several tracks holds, whatever its format.

use crate::input::{number, quoted};
use crate::message::{Error, Notice, Result};
use crate::route::track::{MAX_POINTS, TrackPoint, too_many_points};

const MAX_PARTS: usize = 100_000;
const MAX_NAME_CHARS: usize = 200;

#[derive(Debug, Default)]
pub struct Document {
    pub name: String,
    pub keywords: String,
    pub tracks: Vec<RawTrack>,
    /// Lines that are drawn, and that a track beside them outranks.
    pub routes: Vec<RawTrack>,
    pub waypoints: usize,
    pub notices: Vec<Notice>,
    points: usize,
    parts: usize,
}

#[derive(Debug, Default)]
pub struct RawTrack {
    pub name: String,
    pub segments: Vec<Vec<TrackPoint>>,
}

impl Document {
    pub fn count_point(&mut self) -> Result<()> {
        self.points += 1;
        if self.points > MAX_POINTS { Err(too_many_points()) } else { Ok(()) }
    }

    pub fn count_part(&mut self) -> Result<()> {
        self.parts += 1;
        if self.parts > MAX_PARTS {
            return Err(Error::input(format!(
                "it has more than the limit of {MAX_PARTS} tracks and segments: split it"
            )));
        }
        Ok(())
    }

    /// Adds a track of one segment.
    pub fn with_track(mut self, points: Vec<TrackPoint>) -> Self {
        self.tracks.push(RawTrack { name: String::new(), segments: vec![points] });
        self
    }
}

pub fn tidy_name(text: &str) -> String {
    text.trim().chars().take(MAX_NAME_CHARS).map(|c| if c.is_control() { ' ' } else { c }).collect()
}

pub fn height_m(text: &str) -> Result<Option<f64>> {
    match number::decimal(text) {
        None if !number::is_blank(text) => {
            Err(Error::input(format!("the height {} is not a number: give metres, or leave it empty", quoted(text))))
        }
        height_m => Ok(height_m),
    }
}

pub fn degrees(text: &str) -> Result<f64> {
    number::decimal(text)
        .ok_or_else(|| Error::input(format!("the angle {} is not a number: give decimal degrees", quoted(text))))
}
