//! The lines of advice for a drive, and the driver who follows nothing else.

use rayon::prelude::*;

use super::entry::Advice;
use super::fit::{Fitted, Fitting};
use super::habits::usual_lift_off_s;
use super::lights::with_lights;
use super::menu::Manner;
use super::stretches::stretches;
use super::words::{Instruction, with_lift_off, worded};
use crate::explain::baseline::Baseline;
use crate::message::{Error, Result, Wording};

use crate::trip::{ChargingStop, Drive, Profile, Trip};
use crate::units::{JOULES_PER_KWH, speed_kmh};

/// A wait of this length gets a line. A shorter one, as at a sign, is taken on sight.
const LEAST_BREAK_S: f64 = 60.0;

/// One instruction, where and when it is due, and the manner that holds from there.
struct Due<'a> {
    node: usize,
    time_s: f64,
    manner: Manner,
    instruction: Instruction<'a>,
}

/// `drive` as at most one line a minute, in order. Stops and timed lights have lines of their own.
pub fn advice_of(trip: &Trip, drive: &Drive, profile: &Profile) -> Result<Vec<Advice>> {
    let driven = trip.as_driven(drive);
    let halting = driven.halting_at(drive.charging_stops.iter().map(|stop| stop.node));
    let (fitted, stops) =
        Fitting { trip, planner: &halting.known_planner()?, drive, profile }.fit(&stretches(trip, drive, profile));
    let due = instructions(trip, &fitted, &stops, profile);
    let mut lines: Vec<Advice> = due.par_iter().map(|due| line_of_advice(trip, due, drive)).collect();
    if !drive.crossings.is_empty() {
        lines = with_lights(trip, lines, drive, profile);
    }
    let usual_s = usual_lift_off_s(&lines);
    for line in &mut lines {
        if line.names_a_speed() && line.lift_off_s != usual_s {
            line.message = with_lift_off(&line.message, line.lift_off_s);
        }
        line.text = Wording::default().say(&line.message);
    }
    Ok(lines)
}

fn instructions<'a>(trip: &Trip, fitted: &[Fitted], stops: &'a [ChargingStop], profile: &Profile) -> Vec<Due<'a>> {
    let is_charging_at = |node: usize| stops.iter().any(|stop| stop.node == node);
    let mut all = Vec::new();
    for run in fitted.chunk_by(|own, next| own.manner == next.manner && !is_charging_at(next.stretch.steps.start)) {
        let (node, manner) = (run[0].stretch.steps.start, run[0].manner);
        let instruction = Instruction::Drive(node..run[run.len() - 1].stretch.steps.end);
        let time_s = profile.time_s[node] + if is_charging_at(node) { profile.wait_s(node) } else { 0.0 };
        all.push(Due { node, time_s, manner, instruction });
        all.extend(run[1..].iter().filter_map(|own| own.stretch.slowdown).map(|slowdown| Due {
            node: slowdown.first,
            time_s: profile.time_s[slowdown.first],
            manner,
            instruction: Instruction::Slow(slowdown),
        }));
    }
    let charges = stops.iter().map(|stop| (stop.node, Instruction::Charge(stop)));
    let is_break = |&&(node, wait_s): &&(usize, f64)| {
        wait_s >= LEAST_BREAK_S && (1..trip.road.nodes() - 1).contains(&node) && !is_charging_at(node)
    };
    let breaks = trip.road.stops.iter().filter(is_break).map(|&(node, wait_s)| (node, Instruction::Rest { wait_s }));
    for (node, instruction) in charges.chain(breaks) {
        let index = all.partition_point(|due| due.node < node);
        let manner = all[index.saturating_sub(1)].manner;
        all.insert(index, Due { node, time_s: profile.time_s[node], manner, instruction });
    }
    all
}

fn line_of_advice(trip: &Trip, due: &Due, drive: &Drive) -> Advice {
    let (&Due { node, time_s, manner, .. }, (reason, message)) =
        (due, worded(trip, &due.instruction, due.manner, drive));
    Advice {
        node,
        distance_m: trip.road.distance_at_m(node),
        time_s,
        text: String::new(),
        message,
        reason,
        road: trip.road.name_at(node).map(str::to_owned),
        speed_kmh: manner.set_kmh,
        roll_kmh: manner.most_kmh,
        lift_off_s: manner.look_ahead_s,
        glide: match due.instruction {
            Instruction::Slow(slowdown) => Some(slowdown.glide(&trip.road, &drive.w)),
            _ => None,
        },
        charge_to_percent: match due.instruction {
            Instruction::Charge(stop) => Some((1e6 * stop.departure_percent).round() / 1e6),
            _ => None,
        },
    }
}

/// A driver who follows only the numbers of `advice`, and keeps the plan's limits but for the least speed.
pub fn advised_driver(trip: &Trip, drive: &Drive, advice: &[Advice]) -> Result<Baseline> {
    trip.checked_w(drive)?;
    if !trip.lights.is_empty() {
        return Err(Error::input("the modelled driver cannot follow advice through timed lights: leave them out"));
    }
    let halting = trip.halting_at(drive.charging_stops.iter().map(|stop| stop.node));
    let percents = || advice.iter().filter_map(|line| line.charge_to_percent);
    let is_of_drive = advice.first().is_some_and(|first| first.node == 0)
        && advice.is_sorted_by_key(|line| line.node)
        && advice.iter().all(|line| line.node < drive.w.len())
        && percents().count() == drive.charging_stops.len();
    let planner = halting.known_planner()?;
    let rules = || Vec::from_iter(advice.iter().map(|line| (line.node, line.rule(&trip.road))));
    let w = is_of_drive.then(|| planner.following(&rules())).flatten();
    let (moving_s, w) = (w.and_then(|w| Some((planner.time_s(&w)?, w))))
        .ok_or_else(|| Error::input("the advice cannot be followed on this road: give that of this drive"))?;
    let stops = trip.charged_to(&drive.charging_stops, percents());
    let [energy_j, margin_j] = trip.energy_and_margin_j(&w, &stops);
    let standing_s: f64 = trip.waits(&stops).iter().map(|(_, wait_s)| wait_s).sum();
    let speed_kmh = speed_kmh(w.into_iter().fold(0.0, f64::max));
    let above_reserve_kwh = margin_j.is_finite().then_some(margin_j / JOULES_PER_KWH);
    Ok(Baseline { above_reserve_kwh, ..Baseline::new(speed_kmh, moving_s + standing_s, energy_j / JOULES_PER_KWH) })
}
