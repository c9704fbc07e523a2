//! The line that the road follows on the map, rid of what a receiver adds to it.
//!
//! The track is measured on the ellipsoid and unrolled onto a plane, so that lengths and turns
//! are true at any latitude and across 180°.

use std::f64::consts::{PI, TAU};

use geo::{Bearing, Distance, Geodesic};
use rayon::prelude::*;

use super::series::{local_quantile, median, quantile};
use super::track::Track;
use crate::error::{Error, Result};
use crate::units::place;

pub const SHORTEST_ROAD_M: f64 = 0.1;
const LONGEST_ROAD_M: f64 = 25e6;
/// Points closer than this are one point.
const REPEAT_M: f64 = 0.01;
/// A standing receiver draws sharp turns between steps shorter than this, within this radius.
const SCRIBBLE_M: f64 = 30.0;
const SHARP_TURN_RAD: f64 = 1.3;
const REVERSAL_RAD: f64 = 2.4;
/// Sharp turns this many points apart can belong to one scribble.
const SCRIBBLE_SPAN: usize = 8;
/// No receiver jitters more than this. A rougher line is a winding road drawn with few points.
const GREATEST_NOISE_M: f64 = 7.0;
/// Points are averaged in pairs while their noise is more than this share of their spacing.
const DENSE_NOISE_SHARE: f64 = 0.15;

#[derive(Debug, Clone, Copy)]
pub struct Vertex {
    x_m: f64,
    y_m: f64,
    pub lat_deg: f64,
    /// Runs on past ±180, so that it can be interpolated.
    pub lon_deg: f64,
    pub elevation_m: Option<f64>,
    /// When the receiver arrived and when it left.
    pub times_s: Option<[f64; 2]>,
    pub limit_kmh: Option<f64>,
}

#[derive(Debug)]
pub struct Centreline {
    pub vertices: Vec<Vertex>,
    pub distance_m: Vec<f64>,
    /// The change of heading at each vertex.
    pub turn_rad: Vec<f64>,
    /// The standard deviation of the sideways error near each vertex.
    pub noise_m: Vec<f64>,
}

impl Vertex {
    fn distance_m(&self, other: &Self) -> f64 {
        ((other.x_m - self.x_m).powi(2) + (other.y_m - self.y_m).powi(2)).sqrt()
    }

    fn mean(group: &[Self]) -> Self {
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
        }
    }
}

impl Centreline {
    pub fn new(track: &Track, clean: bool, notices: &mut Vec<String>) -> Result<Self> {
        let mut vertices = merge_repeats(&unroll(track));
        let clean = clean && track.distances_m.is_none();
        if clean {
            drop_strays(&mut vertices, notices);
            vertices = merge_repeats(&collapse_scribbles(vertices, notices));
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
        if line.length_m() < SHORTEST_ROAD_M {
            return Err(Error::input("it has fewer than two distinct points: give a track with a start and an end"));
        }
        if line.length_m() > LONGEST_ROAD_M {
            let (length, limit) = (place(line.length_m()), place(LONGEST_ROAD_M));
            return Err(Error::input(format!(
                "it is {length} long, past the limit of {limit}: look for stray points, or split it"
            )));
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

fn unroll(track: &Track) -> Vec<Vertex> {
    let moves: Vec<(f64, f64)> = match &track.distances_m {
        Some(distances_m) => distances_m.windows(2).map(|pair| (pair[1] - pair[0], 0.0)).collect(),
        None => (track.points.par_windows(2).with_min_len(2048))
            .map(|pair| {
                let (from, to) = (pair[0].position(), pair[1].position());
                let (east, north) = Geodesic.bearing(from, to).to_radians().sin_cos();
                let length_m = Geodesic.distance(from, to);
                (length_m * east, length_m * north)
            })
            .collect(),
    };
    let (mut x_m, mut y_m) = (0.0, 0.0);
    let mut lon_deg = track.points.first().map_or(0.0, |point| point.lon_deg);
    let moves = std::iter::once((0.0, 0.0)).chain(moves);
    let vertices = track.points.iter().zip(moves).map(|(point, (east_m, north_m))| {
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
        }
    });
    vertices.collect()
}

fn merge_repeats(mut vertices: &[Vertex]) -> Vec<Vertex> {
    let mut merged = Vec::with_capacity(vertices.len());
    while let Some(first) = vertices.first() {
        let count = vertices.iter().take_while(|vertex| first.distance_m(vertex) < REPEAT_M).count().max(1);
        let (group, rest) = vertices.split_at(count);
        let Vertex { elevation_m, times_s, .. } = if count > 1 { Vertex::mean(group) } else { *first };
        // Only the last of them has a stretch after it for a limit to hold on.
        merged.push(Vertex { elevation_m, times_s, limit_kmh: group[count - 1].limit_kmh, ..*first });
        vertices = rest;
    }
    merged
}

fn lengths_m(vertices: &[Vertex]) -> Vec<f64> {
    vertices.windows(2).map(|pair| pair[0].distance_m(&pair[1])).collect()
}

fn turns_rad(vertices: &[Vertex]) -> Vec<f64> {
    let heading = |pair: &[Vertex]| (pair[1].y_m - pair[0].y_m).atan2(pair[1].x_m - pair[0].x_m);
    let headings: Vec<f64> = vertices.windows(2).map(heading).collect();
    let mut turns = vec![0.0; vertices.len()];
    for (index, pair) in headings.windows(2).enumerate() {
        turns[index + 1] = (pair[1] - pair[0] + PI).rem_euclid(TAU) - PI;
    }
    turns
}

/// Drops single points far off the road, such as a fix at 0°, 0°.
fn drop_strays(vertices: &mut Vec<Vertex>, notices: &mut Vec<String>) {
    let lengths_m = lengths_m(vertices);
    let far_m = (20.0 * median(&mut lengths_m.clone())).max(200.0);
    // The plane is not true across so long a jump, so the way round is measured anew.
    let position = |vertex: &Vertex| geo::Point::new(vertex.lon_deg, vertex.lat_deg);
    let mut strays = Vec::new();
    for index in 1..lengths_m.len() {
        let leg_m = lengths_m[index - 1].min(lengths_m[index]);
        if leg_m > far_m
            && Geodesic.distance(position(&vertices[index - 1]), position(&vertices[index + 1])) < 0.2 * leg_m
        {
            strays.push(index);
        }
    }
    let Some(&first) = strays.first() else { return };
    let (at, off) = (place(lengths_m[..first - 1].iter().sum()), place(lengths_m[first]));
    notices.push(format!(
        "dropped stray points far off the road: {} in all, the first at {at} and {off} away",
        strays.len()
    ));
    let mut kept: Vec<Vertex> = Vec::with_capacity(vertices.len());
    let mut shift = (0.0, 0.0);
    for (index, vertex) in vertices.iter().enumerate().filter(|(index, _)| strays.binary_search(index).is_err()) {
        if let Some(before) = kept.last().filter(|_| strays.binary_search(&(index - 1)).is_ok()) {
            let (east, north) = Geodesic.bearing(position(before), position(vertex)).to_radians().sin_cos();
            let length_m = Geodesic.distance(position(before), position(vertex));
            shift = (before.x_m + length_m * east - vertex.x_m, before.y_m + length_m * north - vertex.y_m);
        }
        kept.push(Vertex { x_m: vertex.x_m + shift.0, y_m: vertex.y_m + shift.1, ..*vertex });
    }
    *vertices = kept;
}

/// Replaces each scribble of a standing receiver by its centre.
fn collapse_scribbles(vertices: Vec<Vertex>, notices: &mut Vec<String>) -> Vec<Vertex> {
    let (lengths_m, turns_rad) = (lengths_m(&vertices), turns_rad(&vertices));
    let is_sharp = |&index: &usize| {
        turns_rad[index].abs() > SHARP_TURN_RAD && lengths_m[index - 1].min(lengths_m[index]) < SCRIBBLE_M / 2.0
    };
    let sharp: Vec<usize> = (1..lengths_m.len()).filter(is_sharp).collect();
    let mut kept = Vec::with_capacity(vertices.len());
    let (mut next, mut count, mut removed_m) = (0, 0, 0.0);
    for turns in sharp.chunk_by(|&a, &b| b - a <= SCRIBBLE_SPAN && vertices[a].distance_m(&vertices[b]) < SCRIBBLE_M) {
        // A hairpin or a junction has a few sharp turns too, but they get somewhere.
        let reversals = turns.iter().filter(|&&index| turns_rad[index].abs() > REVERSAL_RAD).count();
        let (mut first, mut last) = (turns[0], turns[turns.len() - 1]);
        let drawn_m: f64 = lengths_m[first..last].iter().sum();
        let wanders = turns.len() >= 4 && drawn_m > 1.5 * vertices[first].distance_m(&vertices[last]);
        if first < next || !(wanders || reversals >= 2) {
            continue;
        }
        let centre = Vertex::mean(&vertices[first..=last]);
        let radius_m = vertices[first..=last].iter().map(|vertex| centre.distance_m(vertex)).fold(0.0, f64::max);
        if radius_m > SCRIBBLE_M {
            continue;
        }
        let is_near = |vertex: &Vertex| centre.distance_m(vertex) < 1.5 * radius_m + 1.0;
        first -= vertices[next..first].iter().rev().take_while(|vertex| is_near(vertex)).count();
        last += vertices[last + 1..].iter().take_while(|vertex| is_near(vertex)).count();
        kept.extend_from_slice(&vertices[next..first]);
        let mut centre = Vertex::mean(&vertices[first..=last]);
        // The centre is itself off the road by the receiver's error, which would read as a kink.
        if let (Some(before), Some(after)) = (kept.last(), vertices.get(last + 1)) {
            let (to_m, from_m) = (centre.distance_m(before), centre.distance_m(after));
            let share = to_m / (to_m + from_m);
            let on_chord = Vertex {
                x_m: before.x_m + share * (after.x_m - before.x_m),
                y_m: before.y_m + share * (after.y_m - before.y_m),
                ..centre
            };
            if on_chord.distance_m(&centre) < radius_m {
                centre = on_chord;
            }
        }
        kept.push(centre);
        (next, count, removed_m) = (last + 1, count + 1, removed_m + drawn_m);
    }
    if count > 0 {
        notices.push(format!(
            "removed {} of scribble that the receiver drew while standing, in {count} place(s)",
            place(removed_m)
        ));
    }
    kept.extend_from_slice(&vertices[next..]);
    kept
}

/// Averages pairs of points where the noise rivals their spacing. `None` if it does so nowhere.
fn average_dense_noise(vertices: &[Vertex]) -> Option<Vec<Vertex>> {
    let lengths_m = lengths_m(vertices);
    let noise_m = noise_m(&lengths_m, &turns_rad(vertices));
    let spacing_m = local_quantile(&lengths_m, 0.5);
    let last = vertices.len().checked_sub(1).filter(|&last| last > 0)?;
    let mut kept = vec![vertices[0]];
    let mut index = 1;
    while index < last {
        let is_dense = noise_m[index] > DENSE_NOISE_SHARE * spacing_m[index].max(lengths_m[index])
            && spacing_m[index] < SCRIBBLE_M;
        // An odd point left beside the end would make one short step with a wild heading.
        if is_dense && index + 1 < last {
            let mean = Vertex::mean(&vertices[index..index + 2]);
            kept.push(Vertex { times_s: mean.times_s.map(|[arrived, left]| [0.5 * (arrived + left); 2]), ..mean });
        } else if !is_dense {
            kept.push(vertices[index]);
        }
        index += 1 + usize::from(is_dense);
    }
    kept.push(vertices[last]);
    // A round that changes next to nothing is not worth another.
    (vertices.len() - kept.len() > vertices.len() / 200).then_some(kept)
}

/// Real curvature changes slowly, so how far each vertex's differs from its neighbours' shows noise.
fn noise_m(lengths_m: &[f64], turns_rad: &[f64]) -> Vec<f64> {
    // With fewer points, the shape of one bend would pass for noise.
    if lengths_m.len() < 24 {
        return vec![0.0; turns_rad.len()];
    }
    let mut residuals_m: Vec<f64> = (2..turns_rad.len() - 2)
        .map(|index| {
            // How much an error at each of five points would add to the residual.
            let (mut residual, mut gains) = (0.0, [0.0; 5]);
            for (slot, weight) in [-0.5, 1.0, -0.5].into_iter().enumerate() {
                let (before, after) = (lengths_m[index + slot - 2], lengths_m[index + slot - 1]);
                let weight = weight / (before + after);
                residual += weight * turns_rad[index + slot - 1];
                gains[slot] += weight / before;
                gains[slot + 1] -= weight / before + weight / after;
                gains[slot + 2] += weight / after;
            }
            residual.abs() / gains.iter().map(|gain| gain * gain).sum::<f64>().sqrt()
        })
        .collect();
    // Two fifths of a normal distribution lie within 0.524 standard deviations.
    let local = local_quantile(&residuals_m, 0.4);
    // The whole track gives a steadier estimate, which keeps a lucky stretch from passing for clean.
    let overall = quantile(&mut residuals_m, 0.4);
    let estimates_m =
        (0..turns_rad.len()).map(|index| local[index.saturating_sub(2).min(local.len() - 1)].max(overall) / 0.524);
    estimates_m.map(|noise_m| if noise_m < GREATEST_NOISE_M { noise_m } else { 0.0 }).collect()
}
