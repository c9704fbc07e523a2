//! The line that the road follows on the map, rid of what a receiver adds to it.

use super::gaps;
use super::glitches::{collapse_scribbles, drop_strays};
use super::jitter::{average_dense_noise, noise_m};
use super::vertex::{Vertex, lengths_m, merge_repeats, turns_rad, unroll};
use crate::message::{Error, Notice, Result, Setting, place, say};
use crate::route::span::Span;
use crate::route::track::{SHORTEST_ROAD_M, Structure, Track, TrackPoint};

const LONGEST_ROAD_M: f64 = 25e6;
/// What a step on a ferry counts for, so that distances still rise.
const FERRY_STEP_M: f64 = 1e-5;

#[derive(Debug)]
pub struct Centreline {
    pub vertices: Vec<Vertex>,
    pub distance_m: Vec<f64>,
    /// The change of heading at each vertex.
    pub turn_rad: Vec<f64>,
    /// The standard deviation of the sideways error near each vertex.
    pub noise_m: Vec<f64>,
    /// In order. A ferry has next to no length.
    pub structures: Vec<Span<Structure>>,
    /// The file's own heights and times, if a map has replaced its points.
    displaced: Option<Vec<Reading>>,
}

/// What the file says at a place along the line.
#[derive(Debug, Clone, Copy)]
pub struct Reading {
    pub at_m: f64,
    pub elevation_m: Option<f64>,
    /// When the receiver arrived and when it left.
    pub times_s: Option<[f64; 2]>,
}

impl Centreline {
    pub fn new(track: &Track, clean: bool, notices: &mut Vec<Notice>) -> Result<Self> {
        let mut vertices = merge_repeats(&unroll(track));
        let has_moves = vertices.len() > 1;
        let clean = clean && track.distances_m.is_none();
        let mut drawn_m = 0.0;
        if clean {
            drop_strays(&mut vertices, notices);
            vertices = merge_repeats(&collapse_scribbles(vertices, notices));
            drawn_m = lengths_m(&vertices).iter().sum();
            while let Some(thinned) = average_dense_noise(&vertices) {
                vertices = merge_repeats(&thinned);
            }
        }
        let (lengths_m, mut turn_rad) = (lengths_m(&vertices), turns_rad(&vertices));
        let noise_m = if clean { noise_m(&lengths_m, &turn_rad) } else { vec![0.0; vertices.len()] };
        let (mut distance_m, mut ferried_m) = (vec![0.0], 0.0);
        for (index, length_m) in lengths_m.iter().enumerate() {
            if track.points[vertices[index].points[1] as usize].structure == Some(Structure::Ferry) {
                distance_m.push(distance_m[index] + FERRY_STEP_M);
                (turn_rad[index], turn_rad[index + 1], ferried_m) = (0.0, 0.0, ferried_m + length_m);
                continue;
            }
            // A plan's points cut the corners between them, which would read as braking.
            let step_m = track.planned_step_m.filter(|_| !clean && track.matched.is_none());
            let length_m = step_m.map_or(*length_m, |step_m| step_m * (length_m / step_m - 0.3).ceil().max(1.0));
            // Sideways noise of σ at both ends adds 2σ² to a step's square.
            let zigzag = (2.0 * noise_m[index] * noise_m[index + 1] / length_m.powi(2)).min(0.1);
            distance_m.push(distance_m[index] + length_m * (1.0 - zigzag).sqrt());
        }
        let mut line = Self { vertices, distance_m, turn_rad, noise_m, structures: Vec::new(), displaced: None };
        if clean && has_moves && line.vertices.len() < 2 {
            return Err(Error::input(say!(
                "it only scribbles around one spot: give a drive, or keep it with {}",
                Setting("clean").at(false)
            )));
        }
        if line.length_m() < SHORTEST_ROAD_M {
            return Err(Error::input("it has fewer than two distinct points: give a track with a start and an end"));
        }
        if line.length_m() > LONGEST_ROAD_M {
            return Err(Error::input(say!(
                "it is {} long, past the limit of {}: look for stray points, or split it",
                place(line.length_m()),
                place(LONGEST_ROAD_M)
            )));
        }
        drawn_m -= ferried_m;
        if line.length_m() < 0.995 * drawn_m {
            notices.push(Notice::Zigzag { drawn_m, smoothed_m: line.length_m() });
        }
        line.follow(track);
        if let Some(ferry) = line.structures.iter().find(|span| span.what == Structure::Ferry) {
            notices.push(Notice::Ferry { distance_m: ferry.from_m, length_m: ferried_m });
        }
        if track.distances_m.is_none() && track.matched.is_none() {
            notices.extend(gaps::describe(&line.vertices, &line.distance_m));
        }
        Ok(line)
    }

    pub fn length_m(&self) -> f64 {
        self.distance_m[self.distance_m.len() - 1]
    }

    /// The distance to the track's point of this index, which may have a fraction.
    pub fn at_point_m(&self, index: f64) -> f64 {
        let after = self.vertices.partition_point(|vertex| vertex.points[1] < index).min(self.vertices.len() - 1);
        let before = after.saturating_sub(1);
        let (from, to) = (self.vertices[before].points[1], self.vertices[after].points[0]);
        let share = ((index - from) / (to - from).max(1e-9)).clamp(0.0, 1.0);
        self.distance_m[before] + share * (self.distance_m[after] - self.distance_m[before])
    }

    pub fn readings(&self) -> impl Iterator<Item = Reading> {
        let vertices = self.vertices.iter().zip(&self.distance_m).filter(|_| self.displaced.is_none());
        let of_vertices =
            vertices.map(|(vertex, &at_m)| Reading { at_m, elevation_m: vertex.elevation_m, times_s: vertex.times_s });
        of_vertices.chain(self.displaced.iter().flatten().copied())
    }

    /// Takes over what the track gives by its points.
    fn follow(&mut self, track: &Track) {
        let mut first = 0;
        for run in track.points.chunk_by(|a, b| a.structure == b.structure) {
            if let Some(what) = run[0].structure {
                let [from_m, to_m] = [first, first + run.len()].map(|index| self.at_point_m(index as f64));
                self.structures.push(Span { from_m, to_m, what });
            }
            first += run.len();
        }
        let reading = |&(index, TrackPoint { elevation_m, time_s, .. }): &(f64, TrackPoint)| Reading {
            at_m: self.at_point_m(index),
            elevation_m,
            times_s: time_s.map(|time_s| [time_s; 2]),
        };
        self.displaced = track.matched.as_ref().map(|matched| matched.readings.iter().map(reading).collect());
    }
}
