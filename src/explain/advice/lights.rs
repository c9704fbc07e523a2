//! Advice on the way to timed lights: the pace that meets each green.

use super::entry::Advice;
use super::habits::usual_lift_off_s;
use super::words::{guessed_kmh, proviso};
use crate::explain::reason::Reason;
use crate::message::{Message, kmh, place, say};
use crate::trip::{Crossing, Drive, Profile, Trip};
use crate::units::{KMH_PER_MPS, speed_kmh};

/// The pace is given from this far before a light, or from the one before it.
const APPROACH_M: f64 = 1000.0;
/// It is given sooner where the line before it would hold for less than this.
const LEAST_APART_S: f64 = 60.0;
/// A light is worth a word on its timing if the plan passes it this near to an end of its green.
const NEAR_S: f64 = 10.0;

/// `lines`, with the pace to each timed light in the place of those on the way to it.
pub fn with_lights(trip: &Trip, lines: Vec<Advice>, drive: &Drive, profile: &Profile) -> Vec<Advice> {
    let speaker = Speaker { trip, drive, profile, lift_off_s: usual_lift_off_s(&lines) };
    let (mut all, mut first) = (Vec::from_iter(lines.iter().filter(|line| line.is_a_stop()).cloned()), 0);
    for crossing in drive.crossings.iter().map(Some).chain([None]) {
        let mut approach = crossing
            .map_or(drive.w.len() - 1, |crossing| trip.road.node_at(crossing.distance_m - APPROACH_M).max(first));
        let is_before = |line: &&Advice| (first..approach).contains(&line.node) && !line.is_a_stop();
        let mut before = Vec::from_iter(lines.iter().filter(is_before).cloned());
        let is_unsaid = before.first().is_none_or(|next| next.time_s > profile.time_s[first] + LEAST_APART_S);
        if is_unsaid && approach > first {
            before.insert(0, speaker.resumed(first, before.first().map_or(approach, |next| next.node)));
        }
        let is_brief = |line: &mut Advice| profile.time_s[approach] < line.time_s + LEAST_APART_S;
        if let Some(brief) = crossing.and_then(|_| before.pop_if(is_brief)) {
            approach = brief.node;
        }
        all.extend(before);
        all.extend(crossing.map(|crossing| speaker.pace(approach, crossing)));
        first = crossing.map_or(approach, |crossing| crossing.node);
    }
    all.sort_by_key(|line| line.node);
    all.dedup_by(|line, before| {
        line.names_a_speed() && line.message == before.message && line.lift_off_s == before.lift_off_s
    });
    all
}

struct Speaker<'a> {
    trip: &'a Trip,
    drive: &'a Drive,
    profile: &'a Profile,
    lift_off_s: f64,
}

impl Speaker<'_> {
    /// What holds from a light at `node` to the next line, at `end`.
    fn resumed(&self, node: usize, end: usize) -> Advice {
        let trip = self.trip;
        let top_kmh = speed_kmh(self.drive.w[node..=end].iter().copied().fold(0.0, f64::max)).round();
        let (top_kmh, proviso) = (top_kmh.min(guessed_kmh(trip, node..end)), proviso(trip, node..end, top_kmh));
        let text = match (node..end).any(|node| trip.is_limit_guessed(node)) {
            true => say!("keep to the signs, and to {} at most", kmh(top_kmh)),
            false => say!("drive up to {}{proviso}", kmh(top_kmh)),
        };
        self.line(node, Reason::OpenRoad, top_kmh, text)
    }

    fn pace(&self, first: usize, crossing: &Crossing) -> Advice {
        let Self { trip, profile, .. } = self;
        let standing_s: f64 = (first..crossing.node).map(|node| profile.wait_s(node)).sum();
        let driving_s = profile.time_s[crossing.node] - profile.time_s[first] - standing_s;
        let mean_kmh = (KMH_PER_MPS * trip.road.between_m(first, crossing.node) / driving_s.max(1e-9)).round();
        let (light, green_from) = (place(crossing.distance_m), trip.moment(crossing.green_from_s.max(0.0)));
        let timing = if crossing.wait_s >= 1.0 {
            format!(", and wait there until {green_from}")
        } else if crossing.green_from_s > 0.0 && crossing.time_s < crossing.green_from_s + NEAR_S {
            format!(", which turns green at {green_from}")
        } else if crossing.time_s > crossing.green_until_s - NEAR_S {
            format!(", which is green until {}", trip.moment(crossing.green_until_s))
        } else {
            String::new()
        };
        let text = match crossing.node {
            0 => say!("wait for the light to turn green at {green_from}"),
            node => {
                let caution = if trip.is_limit_guessed(node) { "if allowed, " } else { "" };
                say!("{caution}average {} to the light at {}{timing}", kmh(mean_kmh), light)
            }
        };
        let roll_kmh = speed_kmh(self.drive.w[first..=crossing.node].iter().copied().fold(0.0, f64::max)).ceil();
        Advice { roll_kmh, ..self.line(first, Reason::Light, mean_kmh.max(1.0), text) }
    }

    fn line(&self, node: usize, reason: Reason, speed_kmh: f64, message: Message) -> Advice {
        Advice {
            node,
            distance_m: self.trip.road.distance_at_m(node),
            time_s: self.profile.time_s[node],
            text: String::new(),
            message,
            reason,
            road: self.trip.road.name_at(node).map(str::to_owned),
            speed_kmh,
            roll_kmh: speed_kmh,
            lift_off_s: if reason == Reason::Light { 0.0 } else { self.lift_off_s },
            glide: None,
            charge_to_percent: None,
        }
    }
}
