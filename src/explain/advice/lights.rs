//! Advice on the way to timed lights: the pace that meets each green.

use super::entry::Advice;
use super::words::{guessed_kmh, proviso};
use crate::explain::reason::Reason;
use crate::message::{Message, Wording, clock, kmh, place, say};
use crate::trip::{Crossing, Drive, Profile, Trip};
use crate::units::{KMH_PER_MPS, speed_kmh};

/// The pace is given from this far before a light, or from the one before it.
const APPROACH_M: f64 = 1000.0;
const LEAST_APART_S: f64 = 60.0;
/// A light is worth a word on its timing if the plan passes it this near to an end of its green.
const NEAR_S: f64 = 10.0;

/// `lines`, with the pace to each timed light in the place of those on the way to it.
pub fn with_lights(trip: &Trip, lines: Vec<Advice>, drive: &Drive, profile: &Profile) -> Vec<Advice> {
    let (mut all, mut first) = (Vec::new(), 0);
    for crossing in drive.crossings.iter().map(Some).chain([None]) {
        let approach =
            crossing.map_or(drive.w.len(), |crossing| trip.road.node_at(crossing.distance_m - APPROACH_M).max(first));
        let holding = lines[..lines.partition_point(|line| line.node <= first)].last().filter(|_| approach > first);
        all.extend(holding.map(|line| resumed(trip, line, first, approach, drive, profile)));
        let end = crossing.map_or(approach, |crossing| crossing.node);
        let is_kept = |line: &&Advice| {
            line.node > first && line.node < if line.reason == Reason::Charger { end } else { approach }
        };
        all.extend(lines.iter().filter(is_kept).cloned());
        all.extend(crossing.map(|crossing| pace_line(trip, approach, crossing, drive, profile)));
        first = end;
    }
    all.sort_by_key(|line| line.node);
    all.dedup_by(|later, earlier| {
        let joins = later.time_s < earlier.time_s + LEAST_APART_S && later.reason != Reason::Charger;
        if joins {
            let from = if later.reason == Reason::Light {
                Message::default()
            } else {
                say!(" from {},", place(later.distance_m))
            };
            earlier.message = say!("{}. Then{} {}", earlier.message, from, later.message);
            earlier.text = Wording::default().say(&earlier.message);
        }
        joins
    });
    all
}

/// What holds from `node` to `end`, where `line` began before.
fn resumed(trip: &Trip, line: &Advice, node: usize, end: usize, drive: &Drive, profile: &Profile) -> Advice {
    if line.node == node {
        return line.clone();
    }
    let top_kmh = speed_kmh(drive.w[node..end].iter().copied().fold(0.0, f64::max)).round();
    let (top_kmh, proviso) = (top_kmh.min(guessed_kmh(trip, node..end)), proviso(trip, node..end, top_kmh));
    let text = match (node..end).any(|node| trip.is_limit_guessed(node)) {
        true => say!("keep to the signs, and to {} at most", kmh(top_kmh)),
        false => say!("drive up to {}{proviso}", kmh(top_kmh)),
    };
    plain_line(trip, node, Reason::OpenRoad, top_kmh, text, profile)
}

fn pace_line(trip: &Trip, first: usize, crossing: &Crossing, drive: &Drive, profile: &Profile) -> Advice {
    let standing_s: f64 = (first..crossing.node).map(|node| profile.wait_s(node)).sum();
    let driving_s = profile.time_s[crossing.node] - profile.time_s[first] - standing_s;
    let mean_kmh = (KMH_PER_MPS * trip.road.between_m(first, crossing.node) / driving_s.max(1e-9)).round();
    let (light, green_from) = (place(crossing.distance_m), clock(crossing.green_from_s.max(0.0)));
    let timing = if crossing.wait_s >= 1.0 {
        format!(", and wait there until {green_from}")
    } else if crossing.green_from_s > 0.0 && crossing.time_s < crossing.green_from_s + NEAR_S {
        format!(", which turns green at {green_from}")
    } else if crossing.time_s > crossing.green_until_s - NEAR_S {
        format!(", which is green until {}", clock(crossing.green_until_s))
    } else {
        String::new()
    };
    let text = match crossing.node {
        0 => say!("wait for the light to turn green at {green_from}"),
        node => {
            let caution = if trip.is_limit_guessed(node) { "if the signs allow, " } else { "" };
            say!("{caution}average {} to the light at {}{timing}", kmh(mean_kmh), light)
        }
    };
    let roll_kmh = speed_kmh(drive.w[first..=crossing.node].iter().copied().fold(0.0, f64::max)).ceil();
    Advice { roll_kmh, ..plain_line(trip, first, Reason::Light, mean_kmh.max(1.0), text, profile) }
}

fn plain_line(trip: &Trip, node: usize, reason: Reason, speed_kmh: f64, message: Message, profile: &Profile) -> Advice {
    let (distance_m, road) = (trip.road.distance_at_m(node), trip.road.name_at(node).map(str::to_owned));
    let time_s = profile.time_s[node];
    Advice {
        node,
        distance_m,
        time_s,
        text: Wording::default().say(&message),
        message,
        reason,
        road,
        speed_kmh,
        roll_kmh: speed_kmh,
        lift_off_s: 0.0,
        glide: None,
    }
}
