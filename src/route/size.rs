//! The number of steps in a road, and the refusal of a step that makes too many.

use geo::{Distance, Haversine, Point};
use rayon::prelude::*;

use super::course::Course;
use super::series::median;
use super::track::{Track, TrackPoint};
use crate::message::{Error, Result, Setting, say};
use crate::options::Options;
use crate::planner::MAX_NODES;

/// A track with fewer points is cleaned in no time, and then its length is known exactly.
const MANY_POINTS: usize = 20_000;
/// The median place of so many points is on the road, whatever strays and noise they hold.
const GROUP: usize = 33;
/// A shorter move between two such places may be a receiver that wanders while it stands.
const SURE_MOVE_M: f64 = 50.0;
/// A distance on the sphere is within this share of that on the ellipsoid.
const SPHERE_ERROR: f64 = 0.006;

pub fn steps(length_m: f64, step_m: f64) -> Result<f64> {
    // Two steps are the fewest that can go from rest to rest.
    let steps = (length_m / step_m - 1e-6).ceil().max(2.0);
    if steps < MAX_NODES as f64 { Ok(steps) } else { Err(too_many_nodes(length_m)) }
}

/// Refuses, ahead of the cleaning, a step that is too small for the shortest road that it could give.
pub fn check_early(track: &Track, options: &Options) -> Result<()> {
    let Some(step_m) = options.even_step_m().filter(|_| track.points.len() >= MANY_POINTS) else { return Ok(()) };
    let (least_m, most_m) = match track.distances_m.as_deref() {
        Some([first_m, .., last_m]) => (last_m - first_m, last_m - first_m),
        _ => (least_length_m(&track.points), drawn_length_m(&track.points)),
    };
    match Course::new(least_m, options) {
        Ok(course) if steps(course.length_m, step_m).is_err() => {
            Err(too_many_nodes(Course::new(most_m, options)?.length_m))
        }
        _ => Ok(()),
    }
}

fn least_length_m(points: &[TrackPoint]) -> f64 {
    let middle = |group: &[TrackPoint]| {
        let of = |angle: fn(&TrackPoint) -> f64| median(&mut group.iter().map(angle).collect::<Vec<_>>());
        Point::new(of(|point| point.lon_deg), of(|point| point.lat_deg))
    };
    let places: Vec<Point> = points.par_chunks_exact(GROUP).map(middle).collect();
    let (mut from, mut length_m) = (places[0], 0.0);
    for to in places {
        let move_m = Haversine.distance(from, to);
        if move_m > SURE_MOVE_M {
            (from, length_m) = (to, length_m + move_m);
        }
    }
    (1.0 - SPHERE_ERROR) * length_m
}

fn drawn_length_m(points: &[TrackPoint]) -> f64 {
    let length_m = |pair: &[TrackPoint]| pair[0].distance_m(&pair[1]);
    (1.0 + SPHERE_ERROR) * points.windows(2).map(length_m).sum::<f64>()
}

fn too_many_nodes(length_m: f64) -> Error {
    let least_m = (1000.0 * length_m / (MAX_NODES - 1) as f64).ceil() / 1000.0;
    let cure = Setting("step_m").at(least_m);
    Error::input(say!("this step makes more than the limit of {MAX_NODES} nodes: use {} or more", cure))
}
