//! The lines of advice for a drive, and the driver who follows nothing else.

use rayon::prelude::*;

use super::entry::{Advice, Glide};
use super::fit::{Manner, manners};
use super::lights::with_lights;
use super::stretches::{Stretch, stretches};
use super::words::{AdviceLine, guessed_kmh, worded};
use crate::explain::baseline::Baseline;
use crate::message::{Error, Result, Wording};
use crate::trip::{Drive, Profile, Trip};
use crate::units::{JOULES_PER_KWH, speed_kmh, w_from_kmh};

/// `drive` as at most one line a minute, in order.
pub fn advice_of(trip: &Trip, drive: &Drive, profile: &Profile) -> Result<Vec<Advice>> {
    let driven = trip.as_driven(drive);
    let halting = driven.halting_at(drive.charging_stops.iter().map(|stop| stop.node));
    let stretches = stretches(trip, drive, profile);
    let manners = manners(&halting.known_planner()?, &stretches, drive, profile);
    let stop_at = |node: usize| drive.charging_stops.iter().find(|stop| stop.node == node);
    let within_guess = |(stretch, manner): (Stretch, Manner)| {
        let limit_kmh = guessed_kmh(trip, stretch.steps.clone());
        let (set_kmh, most_kmh) = (manner.set_kmh.min(limit_kmh), manner.most_kmh.min(limit_kmh));
        (stretch, Manner { set_kmh, most_kmh, ..manner })
    };
    let (mut lines, stretches) = (Vec::new(), Vec::from_iter(stretches.into_iter().zip(manners).map(within_guess)));
    for run in stretches.chunk_by(|(_, manner), (next, same)| manner == same && stop_at(next.steps.start).is_none()) {
        let steps = run[0].0.steps.start..run[run.len() - 1].0.steps.end;
        let (Stretch { glide, .. }, manner) = run[0];
        let node = steps.start;
        lines.push(AdviceLine { node, manner, manner_steps: Some(steps), glide, stop: stop_at(node) });
        let gliding = run[1..].iter().map(|(stretch, _)| stretch).filter(|stretch| stretch.glide.is_some());
        lines.extend(gliding.map(|stretch| AdviceLine {
            node: stretch.steps.start,
            manner,
            manner_steps: None,
            glide: stretch.glide,
            stop: None,
        }));
    }
    let last = drive.w.len() - 1;
    if let Some((stop, before)) = stop_at(last).zip(lines.last()) {
        lines.push(AdviceLine { node: last, manner: before.manner, manner_steps: None, glide: None, stop: Some(stop) });
    }
    let lines = lines.par_iter().map(|line| line_of_advice(trip, line, drive, profile)).collect();
    Ok(if drive.crossings.is_empty() { lines } else { with_lights(trip, lines, drive, profile) })
}

fn line_of_advice(trip: &Trip, line: &AdviceLine, drive: &Drive, profile: &Profile) -> Advice {
    let (node, (reason, message)) = (line.node, worded(trip, line, drive));
    let glide = |[end, slowest]: [usize; 2]| Glide {
        length_m: trip.road.between_m(node, end),
        least_kmh: speed_kmh(drive.w[slowest]),
    };
    Advice {
        node,
        distance_m: trip.road.distance_at_m(node),
        time_s: profile.time_s[node],
        text: Wording::default().say(&message),
        message,
        reason,
        road: trip.road.name_at(node).map(str::to_owned),
        speed_kmh: line.manner.set_kmh,
        roll_kmh: line.manner.most_kmh,
        lift_off_s: line.manner.look_ahead_s,
        glide: line.glide.map(glide),
    }
}

/// A driver who follows only the numbers of `advice`, keeps the plan's limits but for the least speed, and charges as it does.
pub fn advised_driver(trip: &Trip, drive: &Drive, advice: &[Advice]) -> Result<Baseline> {
    trip.checked_w(drive)?;
    if !trip.lights.is_empty() {
        return Err(Error::input("the modelled driver cannot follow advice through timed lights: leave them out"));
    }
    let halting = trip.halting_at(drive.charging_stops.iter().map(|stop| stop.node));
    let rule = |line: &Advice| {
        let manner = Manner { set_kmh: line.speed_kmh, look_ahead_s: line.lift_off_s, most_kmh: line.roll_kmh };
        let end = |glide: Glide| trip.road.node_at(line.distance_m + glide.length_m);
        (line.node, manner.rule(line.glide.map(|glide| (end(glide), w_from_kmh(glide.least_kmh)))))
    };
    let is_of_drive = advice.first().is_some_and(|first| first.node == 0)
        && advice.is_sorted_by_key(|line| line.node)
        && advice.iter().all(|line| line.node < drive.w.len());
    let planner = halting.known_planner()?;
    let w = is_of_drive.then(|| planner.following(&Vec::from_iter(advice.iter().map(rule)))).flatten();
    let (moving_s, w) = (w.and_then(|w| Some((planner.time_s(&w)?, w))))
        .ok_or_else(|| Error::input("the advice cannot be followed on this road: give that of this drive"))?;
    let [energy_j, _] = trip.energy_and_margin_j(&w, &drive.charging_stops);
    let standing_s: f64 = trip.waits(&drive.charging_stops).iter().map(|(_, wait_s)| wait_s).sum();
    let speed_kmh = speed_kmh(w.into_iter().fold(0.0, f64::max));
    Ok(Baseline::new(speed_kmh, moving_s + standing_s, energy_j / JOULES_PER_KWH))
}
