//! Says a line of advice, in terms of the vehicle's own pedals.

use std::ops::Range;

use super::fit::Manner;
use crate::explain::reason::{Reason, allowed_kmh, mean_grade, reason_at, reason_of_slope, reason_to_slow};
use crate::message::{Message, about, clock, kmh, say};
use crate::options::ControlKind;
use crate::trip::{ChargingStop, Drive, Trip};
use crate::units::{speed_kmh, w_from_kmh};
use crate::vehicle::Vehicle;

/// A bend counts if the plan is this much slower in it than between it and the last one.
const NOTABLE_KMH: f64 = 5.0;
/// A stretch is about its bends if it has one at least this often.
const BENDS_APART_M: f64 = 1000.0;

/// What a line has to say.
pub struct AdviceLine<'a> {
    pub node: usize,
    pub manner: Manner,
    /// Those that the manner holds for. `None` if it is still that of the line before.
    pub manner_steps: Option<Range<usize>>,
    /// As in a [`Stretch`](super::stretches::Stretch).
    pub glide: Option<[usize; 2]>,
    pub stop: Option<&'a ChargingStop>,
}

/// How a driver glides, and how they get a little more braking.
struct Pedals {
    glide: &'static str,
    hold_back: &'static str,
}

impl Pedals {
    fn of(vehicle: &Vehicle) -> Self {
        match (vehicle.regen > 0.0 && vehicle.fuel.is_none(), vehicle.is_heavy()) {
            // Lifting off all the way would brake.
            (true, _) => Self { glide: "ease the pedal to zero power", hold_back: "by lifting the pedal" },
            (false, false) => Self { glide: "lift off in gear", hold_back: "in a lower gear" },
            (false, true) => Self { glide: "lift off in gear", hold_back: "on the retarder" },
        }
    }
}

/// What `line` is for, and its text.
pub fn worded(trip: &Trip, line: &AdviceLine, drive: &Drive) -> (Reason, Message) {
    let pedals = Pedals::of(&trip.vehicle);
    let charging = line.stop.map(|stop| (Reason::Charger, charging_words(trip, stop)));
    let gliding = line.glide.map(|glide| gliding_words(trip, drive, line.node, glide, &pedals));
    let driving = line.manner_steps.clone().map(|steps| driving_words(trip, drive, steps, line.manner, &pedals));
    let (reasons, parts): (Vec<Reason>, Vec<Message>) = [charging, gliding, driving].into_iter().flatten().unzip();
    (reasons.first().copied().unwrap_or(Reason::OpenRoad), Message::joined(parts, ". Then "))
}

fn gliding_words(
    trip: &Trip,
    drive: &Drive,
    first: usize,
    [end, slowest]: [usize; 2],
    pedals: &Pedals,
) -> (Reason, Message) {
    let (reason, node) = reason_to_slow(trip, drive, slowest);
    let (glide, ahead) = (pedals.glide, about(trip.road.distance_at_m(node.max(first) - first)));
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
            return (reason, say!("{glide} before {top}, and glide for {}, down to {}", length, kmh(least_kmh)));
        }
    };
    (reason, say!("{glide} for {}, {} ahead", target, ahead))
}

fn driving_words(
    trip: &Trip,
    drive: &Drive,
    steps: Range<usize>,
    manner: Manner,
    pedals: &Pedals,
) -> (Reason, Message) {
    let [bends, slowings] = count_slowings(trip, drive, steps.clone());
    let allowed_kmh = steps.clone().map(|node| allowed_kmh(trip, node)).fold(0.0, f64::max);
    let is_winding = bends > 1 && trip.road.between_m(steps.start, steps.end) < BENDS_APART_M * bends as f64;
    let (reason, place) = match reason_of_slope(mean_grade(trip, steps.start, steps.end)) {
        _ if is_winding => (Reason::Bend, format!("between the next {bends} bends, ")),
        _ if manner.set_kmh >= allowed_kmh => (Reason::Limit, String::new()),
        Reason::Climb => (Reason::Climb, "on the climb, ".to_owned()),
        Reason::Descent => (Reason::Descent, "on the descent, ".to_owned()),
        reason => (reason, "on the open road, ".to_owned()),
    };
    let mut text = say!("{place}{}", speed_words(trip, drive, steps, manner, allowed_kmh, pedals));
    if manner.look_ahead_s > 0.0 {
        let cause = if bends == slowings && bends > 0 { "each bend" } else { "you have to slow" };
        text = say!("{}; {} about {} s before {cause}", text, pedals.glide, manner.look_ahead_s);
    }
    (reason, text)
}

/// `allowed_kmh` is the highest limit in `steps`.
fn speed_words(
    trip: &Trip,
    drive: &Drive,
    steps: Range<usize>,
    manner: Manner,
    limit_kmh: f64,
    pedals: &Pedals,
) -> Message {
    let Manner { set_kmh, most_kmh, .. } = manner;
    // Where the limit is only a guess, a speed is a ceiling under the signs, and no leave to drive that fast.
    let is_guessed = steps.clone().any(|node| trip.is_limit_guessed(node));
    let said = |speed_kmh: f64| match is_guessed {
        false if speed_kmh >= limit_kmh => say!("the limit"),
        _ => say!("{}", kmh(speed_kmh.min(limit_kmh))),
    };
    let (set, most, set_w) = (said(set_kmh), said(most_kmh), w_from_kmh(set_kmh));
    let would_roll = |step: usize| set_kmh < allowed_kmh(trip, step) && trip.problem.rolls_faster(step, set_w);
    let faster = steps.clone().filter(|&step| speed_kmh(drive.w[step]) > set_kmh + NOTABLE_KMH);
    let faster_m: f64 = faster.map(|step| trip.road.spacing.step_m(step)).sum();
    let rolls = steps.clone().any(would_roll);
    let [set_proviso, most_proviso] = [set_kmh, most_kmh]
        .map(|speed_kmh| if speed_kmh < limit_kmh { proviso(trip, steps.clone(), speed_kmh) } else { "" });
    if is_guessed && (!rolls || set == most) {
        say!("keep to the signs, and to {} at most", set)
    } else if is_guessed {
        say!("keep to the signs, and to {} at most, or {} rolling downhill", set, most)
    } else if !rolls {
        say!("drive up to {}{set_proviso}", set)
    } else if most_kmh == set_kmh {
        say!("drive up to {}{set_proviso}, and hold that downhill {}", set, pedals.hold_back)
    } else if 2.0 * faster_m > trip.road.between_m(steps.start, steps.end) {
        say!("let it roll up to {}{most_proviso}, and use power only below {}", most, set)
    } else {
        let most_proviso = if set_proviso.is_empty() { most_proviso } else { "" };
        say!("drive up to {}{set_proviso}, and let it roll up to {} downhill{most_proviso}", set, most)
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

/// How many bends slow the plan notably in `steps`, and how many things of any kind do.
fn count_slowings(trip: &Trip, drive: &Drive, steps: Range<usize>) -> [usize; 2] {
    let (w, mut peak_w, mut counts) = (&drive.w, drive.w[steps.start], [0, 0]);
    for node in steps.start + 1..=steps.end {
        peak_w = peak_w.max(w[node]);
        let is_dip = w[node] < w[node - 1] && w.get(node + 1).is_none_or(|&next| next >= w[node]);
        if is_dip && speed_kmh(peak_w) - speed_kmh(w[node]) >= NOTABLE_KMH {
            let (reason, _) = reason_at(trip, drive, node);
            counts[0] += usize::from(reason == Reason::Bend);
            counts[1] +=
                usize::from(!matches!(reason, Reason::Climb | Reason::Summit | Reason::Descent | Reason::OpenRoad));
            peak_w = w[node];
        }
    }
    counts
}

fn charging_words(trip: &Trip, stop: &ChargingStop) -> Message {
    let (from, to, station) = (stop.arrival_percent, stop.departure_percent, trip.station_words(stop));
    say!("stop at {station} for {}, and charge from {from:.0} to {to:.0} %", clock(stop.duration_s()))
}
