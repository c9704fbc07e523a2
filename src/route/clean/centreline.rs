//! The line that the road follows on the map, rid of what a receiver adds to it.

use super::glitches::{collapse_scribbles, drop_strays};
use super::jitter::{average_dense_noise, noise_m};
use super::vertex::{Vertex, lengths_m, merge_repeats, turns_rad, unroll};
use crate::error::{Error, Result, Setting};
use crate::route::track::{SHORTEST_ROAD_M, Track};
use crate::units::place;

const LONGEST_ROAD_M: f64 = 25e6;

#[derive(Debug)]
pub struct Centreline {
    pub vertices: Vec<Vertex>,
    pub distance_m: Vec<f64>,
    /// The change of heading at each vertex.
    pub turn_rad: Vec<f64>,
    /// The standard deviation of the sideways error near each vertex.
    pub noise_m: Vec<f64>,
}

impl Centreline {
    pub fn new(track: &Track, clean: bool, notices: &mut Vec<String>) -> Result<Self> {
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
        let (lengths_m, turn_rad) = (lengths_m(&vertices), turns_rad(&vertices));
        let noise_m = if clean { noise_m(&lengths_m, &turn_rad) } else { vec![0.0; vertices.len()] };
        let mut distance_m = vec![0.0];
        for (index, length_m) in lengths_m.iter().enumerate() {
            // Sideways noise of σ at both ends adds 2σ² to a step's square.
            let zigzag = (2.0 * noise_m[index] * noise_m[index + 1] / length_m.powi(2)).min(0.1);
            distance_m.push(distance_m[index] + length_m * (1.0 - zigzag).sqrt());
        }
        let line = Self { vertices, distance_m, turn_rad, noise_m };
        if clean && has_moves && line.vertices.len() < 2 {
            return Err(Error::input(format!(
                "it only scribbles around one spot: give a drive, or keep it with {}",
                Setting::CLEAN.at(false)
            )));
        }
        if line.length_m() < SHORTEST_ROAD_M {
            return Err(Error::input("it has fewer than two distinct points: give a track with a start and an end"));
        }
        if line.length_m() > LONGEST_ROAD_M {
            let (length, limit) = (place(line.length_m()), place(LONGEST_ROAD_M));
            return Err(Error::input(format!(
                "it is {length} long, past the limit of {limit}: look for stray points, or split it"
            )));
        }
        if line.length_m() < 0.995 * drawn_m {
            let (drawn, smoothed) = (place(drawn_m), place(line.length_m()));
            notices.push(format!(
                "the positions zigzag, and smoothing them shortens {drawn} to {smoothed}; {} keeps them",
                Setting::CLEAN.at(false)
            ));
        }
        if track.distances_m.is_none() {
            line.report_jumps(notices);
        }
        Ok(line)
    }

    pub fn length_m(&self) -> f64 {
        self.distance_m[self.distance_m.len() - 1]
    }

    fn report_jumps(&self, notices: &mut Vec<String>) {
        let longest = self.distance_m.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
        if let Some(&[from_m, to_m]) = longest.filter(|pair| pair[1] - pair[0] > 2000.0) {
            let (length, at) = (place(to_m - from_m), place(from_m));
            notices
                .push(format!("the file has no points for {length} from {at}, so that stretch is planned as straight"));
        }
    }
}
