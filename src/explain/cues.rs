//! Everything that a plan does, as one instruction for each phase.

use serde::Serialize;

use super::phases::{Action, HELD_KMH, Phase, phases};
use super::reason::{Reason, reason_at, reason_to_slow};
use crate::message::{Message, Result, Wording, clock, kmh, place, say};
use crate::options::Control;
use crate::trip::{Drive, Profile, Trip};

/// One instruction. It holds until the next, and the speed stays within a few km/h of what it says.
///
/// ```
/// # use ecopace::trip::Trip;
/// # let mut options = ecopace::Options::default();
/// # options.step_m = Some(10.0);
/// # let trip = Trip::read("routes/monaco.gpx", options)?;
/// # let drive = trip.plan(trip.goal()?, Default::default())?;
/// let cues = ecopace::explain::cues(&trip, &drive)?;
/// assert!(cues.is_sorted_by_key(|cue| cue.distance_m) && cues[0].distance_m == 0.0);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cue {
    /// The node where it begins.
    #[serde(skip)]
    pub node: usize,
    /// That node's distance from the start.
    pub distance_m: f64,
    /// When it begins.
    pub time_s: f64,
    /// The speed at the end of the phase.
    pub speed_kmh: f64,
    /// Such as "at 1.2 km lift off and coast to 40 km/h".
    pub text: String,
    /// The same for a reader of any units.
    #[serde(skip)]
    pub message: Message,
    /// What is done.
    pub action: Action,
    /// What it is done for.
    pub reason: Reason,
    /// The road's name or number, by the map.
    pub road: Option<String>,
}

/// `drive` as instructions, in order.
pub fn cues(trip: &Trip, drive: &Drive) -> Result<Vec<Cue>> {
    Ok(cues_of(trip, drive, &trip.profile(drive)?))
}

pub fn cues_of(trip: &Trip, drive: &Drive, profile: &Profile) -> Vec<Cue> {
    let cue = |node: usize, action: Action, reason: Reason, words: Message| {
        let distance_m = trip.road.distance_at_m(node);
        let message = say!("at {} {}", place(distance_m), words);
        let (text, road) = (Wording::default().say(&message), trip.road.name_at(node).map(str::to_owned));
        Cue { node, distance_m, time_s: profile.time_s[node], speed_kmh: 0.0, text, message, action, reason, road }
    };
    let (mut cues, mut first) = (Vec::new(), 0);
    for (end, wait_s) in profile.waits.iter().copied().chain([(drive.w.len() - 1, 0.0)]) {
        for phase in phases(profile, first, end) {
            let needs_leave = phase.to_kmh > phase.from_kmh - HELD_KMH && trip.is_limit_guessed(phase.last);
            let caution = if needs_leave { " if the signs allow" } else { "" };
            let words = say!("{}{caution}{}", instruction(&phase), controls_words(trip, &phase));
            let planned = cue(phase.first, phase.action, reason_for(trip, drive, &phase), words);
            cues.push(Cue { time_s: planned.time_s + profile.wait_s(phase.first), speed_kmh: phase.to_kmh, ..planned });
        }
        if let Some(stop) = drive.charging_stops.iter().find(|stop| stop.node == end && wait_s > 0.0) {
            let (from, to, time) = (stop.arrival_percent, stop.departure_percent, clock(wait_s));
            let words = say!("stop at {} for {time} and charge from {from:.0} to {to:.0} %", trip.station_words(stop));
            cues.push(cue(end, Action::Charge, Reason::Charger, words));
        } else if wait_s > 0.0 && drive.crossings.iter().any(|crossing| crossing.node == end && crossing.wait_s > 0.0) {
            cues.extend(
                (wait_s >= 0.5)
                    .then(|| cue(end, Action::Wait, Reason::Light, say!("wait for the green for {wait_s:.0} s"))),
            );
        } else if wait_s > 0.0 {
            cues.push(cue(end, Action::Wait, Reason::Stop, say!("wait for {wait_s:.0} s")));
        }
        first = end;
    }
    cues
}

/// Names each control that `phase` passes or ends at.
fn controls_words(trip: &Trip, phase: &Phase) -> Message {
    let words = |&(node, control): &(usize, Control)| {
        let is_target = node == phase.last && phase.to_kmh < phase.from_kmh;
        match control.kind.words() {
            name if is_target => say!(", for the {name}"),
            name => say!(", past the {name} at {}", place(trip.road.distance_at_m(node))),
        }
    };
    Message::joined(
        trip.road.controls_in(phase.first + usize::from(phase.first > 0)..=phase.last).iter().map(words),
        "",
    )
}

/// What it leaves behind if it speeds up, what lies ahead if it slows, and else what it is in.
fn reason_for(trip: &Trip, drive: &Drive, phase: &Phase) -> Reason {
    let middle = (phase.first + phase.last).div_ceil(2);
    match phase.action {
        Action::SpeedUp => reason_at(trip, drive, phase.first).0,
        Action::Coast if phase.to_kmh > phase.from_kmh => Reason::Descent,
        Action::Hold => reason_at(trip, drive, middle).0,
        _ => reason_to_slow(trip, drive, phase.last).0,
    }
}

fn instruction(phase: &Phase) -> Message {
    let &Phase { from_kmh, to_kmh, .. } = phase;
    let target = if to_kmh == 0.0 { say!("a stop") } else { say!("{}", kmh(to_kmh)) };
    let verb = match phase.action {
        Action::Coast if to_kmh > from_kmh + HELD_KMH => "lift off and let it roll up to",
        Action::Coast if to_kmh > (from_kmh - HELD_KMH).max(0.0) => "lift off and let it roll at",
        Action::Coast => "lift off and coast to",
        Action::SpeedUp => "speed up to",
        Action::SlowUnderPower => "keep the power on and slow to",
        Action::Brake => "brake to",
        Action::BrakeLightly => "brake lightly and let it roll up to",
        Action::Hold | Action::Wait | Action::Charge => return say!("hold {}", kmh(phase.held_kmh())),
    };
    say!("{verb} {}", target)
}
