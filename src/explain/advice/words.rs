//! Says a line of advice, in terms of the vehicle's own pedals.

use std::ops::Range;

use super::menu::Manner;
use super::stretches::Slowdown;
use crate::explain::reason::{Reason, allowed_kmh, mean_grade, reason_at, reason_of_slope, reason_to_slow};
use crate::message::{Message, Wording, about, clock, kmh, say};
use crate::options::ControlKind;
use crate::trip::{ChargingStop, Drive, Trip};
use crate::units::{speed_kmh, w_from_kmh};
use crate::vehicle::Vehicle;

/// A line names its kind of road only if it then has no more characters than this, which leaves room for lifting off.
const LINE_CHARS: usize = 58;
/// A bend counts if the plan is this much slower in it than between it and the last one.
const NOTABLE_KMH: f64 = 5.0;
/// A stretch is about its bends if it has one at least this often.
const BENDS_APART_M: f64 = 1000.0;

/// How a line says that the driver is not to roll faster.
pub const HOLDING: &str = ", downhill too";

/// The one thing that a line has to say.
pub enum Instruction<'a> {
    /// The manner for these steps.
    Drive(Range<usize>),
    Slow(Slowdown),
    Charge(&'a ChargingStop),
    Rest {
        wait_s: f64,
    },
}

/// How a driver glides, and how they get a little more braking.
pub struct Pedals {
    pub glide: &'static str,
    pub hold_back: &'static str,
}

impl Pedals {
    pub fn of(vehicle: &Vehicle) -> Self {
        match (vehicle.regen > 0.0 && vehicle.fuel.is_none(), vehicle.is_heavy()) {
            // Lifting off all the way would brake.
            (true, _) => Self { glide: "ease the pedal to zero power", hold_back: "by lifting the pedal" },
            (false, false) => Self { glide: "lift off in gear", hold_back: "in a lower gear" },
            (false, true) => Self { glide: "lift off in gear", hold_back: "on the retarder" },
        }
    }
}

/// What `instruction` is for, and its text.
pub fn worded(trip: &Trip, instruction: &Instruction, manner: Manner, drive: &Drive) -> (Reason, Message) {
    match instruction {
        Instruction::Drive(steps) => driving_words(trip, drive, steps.clone(), manner),
        Instruction::Slow(slowdown) => slowing_words(trip, drive, *slowdown),
        Instruction::Charge(stop) => (Reason::Charger, charging_words(trip, stop)),
        Instruction::Rest { wait_s } => (Reason::Stop, say!("stop for {}", clock(*wait_s))),
    }
}

fn slowing_words(trip: &Trip, drive: &Drive, slowdown: Slowdown) -> (Reason, Message) {
    let Slowdown { first, end, slowest, is_eased } = slowdown;
    let (reason, node) = reason_to_slow(trip, drive, slowest);
    let verb = if is_eased { "ease off gradually" } else { Pedals::of(&trip.vehicle).glide };
    let ahead = about(trip.road.between_m(first, node.max(first)));
    let target = match reason {
        Reason::Bend => say!("the bend"),
        Reason::Limit if trip.is_limit_guessed(node) => {
            say!("the assumed limit of {}", kmh(allowed_kmh(trip, node)))
        }
        Reason::Limit => say!("the limit of {}", kmh(allowed_kmh(trip, node))),
        Reason::Stop | Reason::Control => {
            say!("the {}", trip.road.control(node).map_or("stop", ControlKind::words))
        }
        Reason::Light => say!("the light"),
        Reason::Charger => say!("the charger"),
        Reason::Arrival => say!("the end"),
        // Nothing stands in the way, so it is the slope that gives the speed back.
        _ => {
            let (length, least_kmh) = (about(trip.road.between_m(first, end)), speed_kmh(drive.w[slowest]));
            let (reason, top) = match mean_grade(trip, first, slowest) > 0.0 {
                true => (Reason::Summit, "the summit"),
                false => (Reason::Descent, "the descent"),
            };
            return (reason, say!("{verb} {} before {top}, down to {}", length, kmh(least_kmh)));
        }
    };
    (reason, say!("{verb} for {}, {} ahead", target, ahead))
}

fn driving_words(trip: &Trip, drive: &Drive, steps: Range<usize>, manner: Manner) -> (Reason, Message) {
    let bends = count_bends(trip, drive, steps.clone());
    let limit_kmh = steps.clone().map(|node| allowed_kmh(trip, node)).fold(0.0, f64::max);
    let is_winding = bends > 1 && trip.road.between_m(steps.start, steps.end) < BENDS_APART_M * bends as f64;
    let (reason, place) = match reason_of_slope(mean_grade(trip, steps.start, steps.end)) {
        _ if is_winding => (Reason::Bend, format!("between the next {bends} bends, ")),
        _ if manner.set_kmh >= limit_kmh => (Reason::Limit, String::new()),
        Reason::Climb => (Reason::Climb, "on the climb, ".to_owned()),
        Reason::Descent => (Reason::Descent, "on the descent, ".to_owned()),
        reason => (reason, "on the open road, ".to_owned()),
    };
    let speed = speed_words(trip, drive, steps, manner, limit_kmh);
    let has_room = place.len() + Wording::default().say(&speed).len() <= LINE_CHARS;
    (reason, if has_room { say!("{place}{}", speed) } else { speed })
}

/// `limit_kmh` is the highest limit in `steps`.
fn speed_words(trip: &Trip, drive: &Drive, steps: Range<usize>, manner: Manner, limit_kmh: f64) -> Message {
    let Manner { set_kmh, most_kmh, .. } = manner.at_most(limit_kmh);
    let meets_descent = steps.clone().any(|step| would_roll(trip, step, manner.set_kmh));
    // Where the limit is only a guess, a speed is a ceiling under the signs, and no leave to drive that fast.
    if steps.clone().any(|node| trip.is_limit_guessed(node)) {
        let rolls = meets_descent && most_kmh >= set_kmh + NOTABLE_KMH;
        let rolling = rolls.then(|| say!(", or {} downhill", kmh(most_kmh)));
        // From then on, that is among the habits.
        let signs = if steps.start > 0 && trip.is_limit_guessed(steps.start - 1) { "" } else { " the signs, and to" };
        return say!("keep to{signs} {} at most{}", kmh(set_kmh), rolling.unwrap_or_default());
    } else if set_kmh == limit_kmh {
        return say!("drive up to the limit");
    }
    let faster = steps.clone().filter(|&step| speed_kmh(drive.w[step]) > set_kmh + NOTABLE_KMH);
    let faster_m: f64 = faster.map(|step| trip.road.spacing.step_m(step)).sum();
    if meets_descent && most_kmh > set_kmh && 2.0 * faster_m > trip.road.between_m(steps.start, steps.end) {
        return say!("let it roll, and use power only below {}", kmh(set_kmh));
    }
    let holding = if meets_descent && most_kmh == set_kmh { HOLDING } else { "" };
    say!("drive up to {}{}{holding}", kmh(set_kmh), proviso(trip, steps, set_kmh))
}

/// Whether the vehicle would roll past `set_kmh` on `step`, and the limit would let it.
pub fn would_roll(trip: &Trip, step: usize, set_kmh: f64) -> bool {
    set_kmh < allowed_kmh(trip, step) && trip.problem.rolls_faster(step, w_from_kmh(set_kmh))
}

/// For a line whose time of lifting off is not the usual one.
pub fn with_lift_off(line: &Message, lift_off_s: f64) -> Message {
    match lift_off_s {
        0.0 => say!("{}, not lifting off early", line),
        _ => say!("{}, lifting off {lift_off_s} s early", line),
    }
}

/// What has to follow a speed that is said to hold for `steps`, if a limit there is lower.
pub fn proviso(trip: &Trip, mut steps: Range<usize>, speed_kmh: f64) -> &'static str {
    if steps.any(|node| trip.limits.kmh[node].round() < speed_kmh) { " where the limit allows" } else { "" }
}

/// The lowest limit in `steps` that is only a guess. No sign shows it, so the advice itself has to keep to it.
pub fn guessed_kmh(trip: &Trip, steps: Range<usize>) -> f64 {
    let guessed = steps.filter(|&node| trip.is_limit_guessed(node));
    guessed.map(|node| trip.limits.kmh[node]).fold(f64::INFINITY, f64::min)
}

/// How many bends slow the plan notably in `steps`.
fn count_bends(trip: &Trip, drive: &Drive, steps: Range<usize>) -> usize {
    let (w, mut peak_w, mut count) = (&drive.w, drive.w[steps.start], 0);
    for node in steps.start + 1..=steps.end {
        peak_w = peak_w.max(w[node]);
        let is_dip = w[node] < w[node - 1] && w.get(node + 1).is_none_or(|&next| next >= w[node]);
        if is_dip && speed_kmh(peak_w) - speed_kmh(w[node]) >= NOTABLE_KMH {
            count += usize::from(reason_at(trip, drive, node).0 == Reason::Bend);
            peak_w = w[node];
        }
    }
    count
}

fn charging_words(trip: &Trip, stop: &ChargingStop) -> Message {
    let (percent, station) = (stop.departure_percent, trip.station_words(stop));
    say!("charge to {percent:.0} % at {station}, which takes {}", clock(stop.duration_s()))
}
