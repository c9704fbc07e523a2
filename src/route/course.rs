//! The part of a track that is driven, and which way.

use super::track::SHORTEST_ROAD_M;
use crate::message::{Error, Result, Setting, say};
use crate::options::Options;

#[derive(Clone, Copy)]
pub struct Course {
    /// Where along the track it starts.
    start_m: f64,
    /// 1 along the track, −1 against it.
    direction: f64,
    pub length_m: f64,
}

impl Course {
    pub fn new(track_m: f64, options: &Options) -> Result<Self> {
        let from_m = options.from_km.map_or(0.0, |km| 1000.0 * km);
        let to_m = options.to_km.map_or(track_m, |km| track_m.min(1000.0 * km));
        if to_m - from_m < SHORTEST_ROAD_M {
            return Err(Error::input(say!(
                "nothing is left of its {:.2} km: give {} a value below {} and the length",
                track_m / 1000.0,
                Setting("from_km"),
                Setting("to_km")
            )));
        }
        let (start_m, direction) = if options.reverse() { (track_m - from_m, -1.0) } else { (from_m, 1.0) };
        Ok(Self { start_m, direction, length_m: to_m - from_m })
    }

    pub fn on_track(self, driven_m: f64) -> f64 {
        self.start_m + self.direction * driven_m
    }

    pub fn driven(self, track_m: f64) -> f64 {
        self.direction * (track_m - self.start_m)
    }

    /// Where a place on the track is driven, if it is.
    pub fn place(self, track_m: f64) -> Option<f64> {
        Some(self.driven(track_m)).filter(|at_m| (0.0..=self.length_m).contains(at_m))
    }

    /// What is driven of a stretch of the track, if any.
    pub fn stretch(self, from_m: f64, to_m: f64) -> Option<(f64, f64)> {
        let (a, b) = (self.driven(from_m), self.driven(to_m));
        (a.max(b) > 0.0 && a.min(b) < self.length_m).then(|| (a.min(b).max(0.0), a.max(b).min(self.length_m)))
    }
}
