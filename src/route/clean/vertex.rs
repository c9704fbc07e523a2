//! The points of a track, on a plane.
//!
//! The track is measured on the ellipsoid and unrolled onto a plane, so that lengths and turns
//! are true at any latitude and across 180°.

use std::f64::consts::{PI, TAU};

use geographiclib_rs::{Geodesic, InverseGeodesic};
use rayon::prelude::*;

use crate::route::series::median;
use crate::route::track::Track;

/// Points closer than this are one point.
const REPEAT_M: f64 = 0.01;

#[derive(Debug, Clone, Copy)]
pub struct Vertex {
    pub x_m: f64,
    pub y_m: f64,
    pub lat_deg: f64,
    /// Runs on past ±180, so that it can be interpolated.
    pub lon_deg: f64,
    pub elevation_m: Option<f64>,
    /// When the receiver arrived and when it left.
    pub times_s: Option<[f64; 2]>,
    pub limit_kmh: Option<f64>,
    /// The first and the last of the track's points that it stands for.
    pub points: [f64; 2],
}

impl Vertex {
    pub fn distance_m(&self, other: &Self) -> f64 {
        ((other.x_m - self.x_m).powi(2) + (other.y_m - self.y_m).powi(2)).sqrt()
    }

    pub fn mean(group: &[Self]) -> Self {
        let mean = |value: fn(&Self) -> f64| group.iter().map(value).sum::<f64>() / group.len() as f64;
        let mut heights: Vec<f64> = group.iter().filter_map(|vertex| vertex.elevation_m).collect();
        let times = group.iter().filter_map(|vertex| vertex.times_s);
        Self {
            x_m: mean(|vertex| vertex.x_m),
            y_m: mean(|vertex| vertex.y_m),
            lat_deg: mean(|vertex| vertex.lat_deg),
            lon_deg: mean(|vertex| vertex.lon_deg),
            elevation_m: (!heights.is_empty()).then(|| median(&mut heights)),
            times_s: times.reduce(|[arrived, _], [_, left]| [arrived, left]),
            limit_kmh: group.iter().filter_map(|vertex| vertex.limit_kmh).reduce(f64::min),
            points: [group[0].points[0], group[group.len() - 1].points[1]],
        }
    }
}

pub fn unroll(track: &Track) -> Vec<Vertex> {
    let earth = Geodesic::wgs84();
    let moves: Vec<(f64, f64)> = match &track.distances_m {
        Some(distances_m) => distances_m.windows(2).map(|pair| (pair[1] - pair[0], 0.0)).collect(),
        None => (track.points.par_windows(2).with_min_len(2048))
            .map(|pair| {
                // One solution gives both, where `geo` would solve once for each.
                let (length_m, bearing_deg, _, _): (f64, f64, f64, f64) =
                    earth.inverse(pair[0].lat_deg, pair[0].lon_deg, pair[1].lat_deg, pair[1].lon_deg);
                let (east, north) = bearing_deg.to_radians().sin_cos();
                (length_m * east, length_m * north)
            })
            .collect(),
    };
    let (mut x_m, mut y_m) = (0.0, 0.0);
    let mut lon_deg = track.points.first().map_or(0.0, |point| point.lon_deg);
    let moves = std::iter::once((0.0, 0.0)).chain(moves);
    let vertices = track.points.iter().zip(moves).enumerate().map(|(index, (point, (east_m, north_m)))| {
        (x_m, y_m) = (x_m + east_m, y_m + north_m);
        lon_deg = point.lon_deg + 360.0 * ((lon_deg - point.lon_deg) / 360.0).round();
        let times_s = point.time_s.map(|time_s| [time_s; 2]);
        Vertex {
            x_m,
            y_m,
            lat_deg: point.lat_deg,
            lon_deg,
            elevation_m: point.elevation_m,
            times_s,
            limit_kmh: point.limit_kmh,
            points: [index as f64; 2],
        }
    });
    vertices.collect()
}

pub fn merge_repeats(mut vertices: &[Vertex]) -> Vec<Vertex> {
    let mut merged = Vec::with_capacity(vertices.len());
    while let Some(first) = vertices.first() {
        let count = vertices.iter().take_while(|vertex| first.distance_m(vertex) < REPEAT_M).count().max(1);
        let (group, rest) = vertices.split_at(count);
        let Vertex { elevation_m, times_s, .. } = if count > 1 { Vertex::mean(group) } else { *first };
        // Only the last of them has a stretch after it for a limit to hold on.
        merged.push(Vertex {
            elevation_m,
            times_s,
            limit_kmh: group[count - 1].limit_kmh,
            points: [first.points[0], group[count - 1].points[1]],
            ..*first
        });
        vertices = rest;
    }
    merged
}

pub fn lengths_m(vertices: &[Vertex]) -> Vec<f64> {
    vertices.windows(2).map(|pair| pair[0].distance_m(&pair[1])).collect()
}

pub fn turns_rad(vertices: &[Vertex]) -> Vec<f64> {
    let heading = |pair: &[Vertex]| (pair[1].y_m - pair[0].y_m).atan2(pair[1].x_m - pair[0].x_m);
    let headings: Vec<f64> = vertices.windows(2).map(heading).collect();
    let mut turns = vec![0.0; vertices.len()];
    for (index, pair) in headings.windows(2).enumerate() {
        turns[index + 1] = (pair[1] - pair[0] + PI).rem_euclid(TAU) - PI;
    }
    turns
}
