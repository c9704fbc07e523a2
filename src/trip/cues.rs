//! A plan as a few instructions that a person could follow.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use serde::Serialize;

use super::drive::Drive;
use super::profile::{Mode, Profile};
use super::setup::Trip;
use crate::error::Result;
use crate::units::{KMH_PER_MPS, clock, place};

/// A shorter phase is flicker, and joins a neighbour.
const SHORTEST_PHASE_S: f64 = 8.0;
/// A phase that changes the speed by this much is kept, however short.
const NOTABLE_KMH: f64 = 12.0;
/// Within this, the speed counts as held.
const HELD_KMH: f64 = 3.0;

/// One instruction.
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
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Action {
    SpeedUp,
    Hold,
    Coast,
    /// Under power, but losing speed.
    Climb,
    Brake,
}

#[derive(Debug, Clone, Copy)]
struct Phase {
    first: usize,
    last: usize,
    action: Action,
}

impl Trip<'_> {
    /// `drive` as instructions, in order.
    pub fn cues(&self, drive: &Drive) -> Result<Vec<Cue>> {
        Ok(self.cues_of(drive, &self.profile(drive)?))
    }

    pub(crate) fn cues_of(&self, drive: &Drive, profile: &Profile) -> Vec<Cue> {
        let last = profile.speed_mps.len() - 1;
        let mut cues = Vec::new();
        let cue = |node: usize, speed_kmh: f64, text: String| {
            let distance_m = self.road.distance_at_m(node);
            Cue {
                node,
                distance_m,
                time_s: profile.time_s[node],
                speed_kmh,
                text: format!("at {} {text}", place(distance_m)),
            }
        };
        let mut first = 0;
        for (end, wait_s) in profile.waits.iter().copied().chain([(last, 0.0)]) {
            for phase in merge_flicker(profile, phases(profile, first, end)) {
                let (from_kmh, to_kmh) = (kmh(profile, phase.first), kmh(profile, phase.last));
                let mut advice = cue(phase.first, to_kmh, instruction(phase.action, from_kmh, to_kmh));
                advice.time_s += profile.wait_s(phase.first);
                cues.push(advice);
            }
            if let Some(stop) = drive.charging_stops.iter().find(|stop| stop.node == end && wait_s > 0.0) {
                let (from, to, time) = (stop.arrival_percent, stop.departure_percent, clock(wait_s));
                cues.push(cue(end, 0.0, format!("stop for {time} and charge from {from:.0} to {to:.0} %")));
            } else if wait_s > 0.0 {
                cues.push(cue(end, 0.0, format!("wait for {wait_s:.0} s")));
            }
            first = end;
        }
        cues
    }
}

fn kmh(profile: &Profile, node: usize) -> f64 {
    KMH_PER_MPS * profile.speed_mps[node]
}

fn instruction(action: Action, from_kmh: f64, to_kmh: f64) -> String {
    let target = if to_kmh == 0.0 { "a stop".to_owned() } else { format!("{to_kmh:.0} km/h") };
    match action {
        Action::Coast if to_kmh > from_kmh + HELD_KMH => format!("lift off and let it roll up to {target}"),
        Action::Coast => format!("lift off and coast to {target}"),
        Action::Hold => format!("hold {target}"),
        Action::SpeedUp => format!("speed up to {target}"),
        Action::Climb => format!("keep the power on and slow to {target}"),
        Action::Brake => format!("brake to {target}"),
    }
}

fn phases(profile: &Profile, first: usize, end: usize) -> Vec<Phase> {
    let mut phases: Vec<Phase> = Vec::new();
    for step in first..end {
        let change_kmh = kmh(profile, step + 1) - kmh(profile, step);
        let action = match profile.mode[step] {
            Mode::Coast => Action::Coast,
            Mode::Cruise => Action::Hold,
            _ if change_kmh.abs() < 1e-4 => Action::Hold,
            _ if change_kmh > 0.0 => Action::SpeedUp,
            Mode::Drive => Action::Climb,
            Mode::Brake => Action::Brake,
        };
        match phases.last_mut() {
            Some(phase) if phase.action == action => phase.last = step + 1,
            _ => phases.push(Phase { first: step, last: step + 1, action }),
        }
    }
    phases
}

/// Joins the shortest flicker to a neighbour, again and again, until none is left.
fn merge_flicker(profile: &Profile, mut phases: Vec<Phase>) -> Vec<Phase> {
    let duration_s = |phase: &Phase| profile.time_s[phase.last] - profile.time_s[phase.first];
    let change_kmh = |phase: &Phase| kmh(profile, phase.last) - kmh(profile, phase.first);
    let is_flicker = |phase: &Phase| duration_s(phase) < SHORTEST_PHASE_S && change_kmh(phase).abs() < NOTABLE_KMH;
    // What a phase is called must agree with what the speed does over all of it.
    let named = |phase: Phase| {
        let (change_kmh, stops) = (change_kmh(&phase), profile.speed_mps[phase.last] == 0.0);
        let action = match phase.action {
            Action::Coast => Action::Coast,
            _ if stops => Action::Brake,
            _ if change_kmh.abs() < HELD_KMH && profile.speed_mps[phase.first] > 0.0 => Action::Hold,
            _ if change_kmh > 0.0 => Action::SpeedUp,
            Action::Climb => Action::Climb,
            _ if profile.energy_kwh[phase.last] > profile.energy_kwh[phase.first] && phase.action != Action::Brake => {
                Action::Climb
            }
            _ => Action::Brake,
        };
        Phase { action, ..phase }
    };

    // A list linked by index, in which a merged phase takes the place of the one that absorbs it.
    let count = phases.len();
    let mut links: Vec<[Option<usize>; 2]> =
        (0..count).map(|index| [index.checked_sub(1), Some(index + 1).filter(|&next| next < count)]).collect();
    let mut absorbed = vec![false; count];
    let key = |phase: &Phase, index: usize| Reverse((duration_s(phase).to_bits(), index));
    let mut queue: BinaryHeap<_> = phases.iter().enumerate().map(|(index, phase)| key(phase, index)).collect();
    while let Some(entry @ Reverse((_, index))) = queue.pop() {
        let phase = phases[index];
        if absorbed[index] || entry != key(&phase, index) || !is_flicker(&phase) {
            continue;
        }
        // The neighbour that moves the speed the same way, or else the longer one.
        let fit = |&other: &usize| {
            (change_kmh(&phases[other]) * change_kmh(&phase) > 0.0, duration_s(&phases[other]).to_bits())
        };
        let Some(host) = links[index].into_iter().flatten().max_by_key(fit) else { continue };
        phases[host] = Phase {
            first: phase.first.min(phases[host].first),
            last: phase.last.max(phases[host].last),
            ..phases[host]
        };
        absorbed[index] = true;
        let [before, after] = links[index];
        if let Some(before) = before {
            links[before][1] = after;
        }
        if let Some(after) = after {
            links[after][0] = before;
        }
        queue.push(key(&phases[host], host));
    }

    let mut merged: Vec<Phase> = Vec::new();
    for phase in phases.into_iter().zip(absorbed).filter(|(_, absorbed)| !absorbed).map(|(phase, _)| named(phase)) {
        match merged.last_mut() {
            Some(before)
                if before.action == phase.action
                    && named(Phase { last: phase.last, ..*before }).action == phase.action =>
            {
                before.last = phase.last
            }
            _ => merged.push(phase),
        }
    }
    merged
}
