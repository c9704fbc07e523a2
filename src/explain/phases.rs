//! Cuts a drive into phases, in each of which the vehicle does one thing.
//!
//! Short phases are merged into their neighbours, but never so that what a phase is called would hide what the speed does.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use serde::Serialize;

use crate::trip::{Mode, Profile};
use crate::units::KMH_PER_MPS;

/// A shorter phase is flicker, and joins a neighbour.
const SHORTEST_PHASE_S: f64 = 8.0;
/// A phase that changes the speed by this much is kept, however short.
const NOTABLE_KMH: f64 = 12.0;
/// Within this, the speed counts as held.
pub const HELD_KMH: f64 = 3.0;
/// A phase that changes the speed takes in no more than this long of anything else.
const MOST_ABSORBED_S: f64 = 12.0;

/// What a cue asks for.
///
/// ```
/// # use ecopace::trip::Trip;
/// # let mut options = ecopace::Options::default();
/// # options.step_m = Some(10.0);
/// # let trip = Trip::read("routes/monaco.gpx", options)?;
/// # let drive = trip.plan(trip.goal()?, Default::default())?;
/// let cues = ecopace::explain::cues(&trip, &drive)?;
/// assert!(cues.iter().any(|cue| cue.action == ecopace::explain::Action::Coast));
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, strum::Display, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Action {
    /// Under power.
    SpeedUp,
    /// With power or with the brakes.
    Hold,
    /// With neither.
    Coast,
    /// As on a climb.
    SlowUnderPower,
    /// With the motor or the friction brakes.
    Brake,
    /// So lightly that a descent still adds speed.
    BrakeLightly,
    /// At a stop.
    Wait,
    /// At a charger.
    Charge,
}

#[derive(Debug, Clone, Copy)]
pub struct Phase {
    pub first: usize,
    pub last: usize,
    pub action: Action,
    pub from_kmh: f64,
    pub to_kmh: f64,
    lowest_kmh: f64,
    highest_kmh: f64,
    duration_s: f64,
    /// How long of that it does something else.
    absorbed_s: f64,
}

impl Phase {
    fn of_step(profile: &Profile, step: usize) -> Self {
        let [from_kmh, to_kmh] = [step, step + 1].map(|node| KMH_PER_MPS * profile.speed_mps[node]);
        let action = match (profile.mode[step], to_kmh > from_kmh) {
            (Mode::Coast, _) => Action::Coast,
            (Mode::Cruise, _) if from_kmh.min(to_kmh) > 0.0 => Action::Hold,
            _ if (to_kmh - from_kmh).abs() < 1e-4 => Action::Hold,
            (Mode::Brake, true) => Action::BrakeLightly,
            (_, true) => Action::SpeedUp,
            (Mode::Drive, false) if to_kmh > 0.0 => Action::SlowUnderPower,
            (_, false) => Action::Brake,
        };
        let duration_s =
            profile.time_s[step + 1] - profile.time_s[step] - if from_kmh == 0.0 { profile.wait_s(step) } else { 0.0 };
        let (lowest_kmh, highest_kmh) = (from_kmh.min(to_kmh), from_kmh.max(to_kmh));
        Self {
            first: step,
            last: step + 1,
            action,
            from_kmh,
            to_kmh,
            lowest_kmh,
            highest_kmh,
            duration_s,
            absorbed_s: 0.0,
        }
    }

    pub fn held_kmh(&self) -> f64 {
        0.5 * (self.lowest_kmh + self.highest_kmh)
    }

    fn change_kmh(&self) -> f64 {
        self.to_kmh - self.from_kmh
    }

    fn is_level(&self) -> bool {
        self.highest_kmh - self.lowest_kmh <= 2.0 * HELD_KMH && self.lowest_kmh > 0.0
    }

    /// Together with a neighbour, under its own name.
    fn with(&self, other: &Self) -> Self {
        let (first, second) = if self.first < other.first { (self, other) } else { (other, self) };
        Self {
            first: first.first,
            last: second.last,
            action: self.action,
            from_kmh: first.from_kmh,
            to_kmh: second.to_kmh,
            lowest_kmh: self.lowest_kmh.min(other.lowest_kmh),
            highest_kmh: self.highest_kmh.max(other.highest_kmh),
            duration_s: self.duration_s + other.duration_s,
            absorbed_s: self.absorbed_s + if self.action == other.action { other.absorbed_s } else { other.duration_s },
        }
    }

    /// Whether its name and its two end speeds tell what happens.
    fn is_truthful(&self) -> bool {
        let is_between_its_ends = self.lowest_kmh >= self.from_kmh.min(self.to_kmh) - HELD_KMH
            && self.highest_kmh <= self.from_kmh.max(self.to_kmh) + HELD_KMH;
        let is_plain = is_between_its_ends && self.absorbed_s <= MOST_ABSORBED_S;
        match self.action {
            Action::Hold => self.is_level(),
            Action::Coast => is_plain,
            Action::SpeedUp | Action::BrakeLightly => is_plain && self.change_kmh() > 0.0,
            _ => is_plain && self.change_kmh() < 0.0,
        }
    }

    /// With a neighbour, if that can be said truthfully.
    fn joined(&self, other: &Self) -> Option<Self> {
        let both = self.with(other);
        let held = (self.action != Action::Coast).then_some(Self { action: Action::Hold, ..both });
        [Some(both), held].into_iter().flatten().find(Self::is_truthful)
    }
}

/// Those of the steps from `first` until `end`, in order.
pub fn phases(profile: &Profile, first: usize, end: usize) -> Vec<Phase> {
    let is_alike = |a: &Phase, b: &Phase| {
        a.action == b.action && (a.action != Action::Coast || (a.change_kmh() > 0.0) == (b.change_kmh() > 0.0))
    };
    let plain = merge_neighbours((first..end).map(|step| Phase::of_step(profile, step)), is_alike);
    // A small change under power or the brakes is only the ebb and flow of a held speed.
    let levelled = |phase: Phase| {
        let is_held = phase.action != Action::Coast && phase.is_level() && phase.change_kmh().abs() < HELD_KMH;
        if is_held { Phase { action: Action::Hold, ..phase } } else { phase }
    };
    merge_neighbours(merge_flicker(plain).into_iter().map(levelled), |a, b| a.action == b.action)
}

fn merge_neighbours(phases: impl Iterator<Item = Phase>, is_alike: impl Fn(&Phase, &Phase) -> bool) -> Vec<Phase> {
    let mut merged: Vec<Phase> = Vec::new();
    for phase in phases {
        match merged.last_mut() {
            Some(before) if is_alike(before, &phase) && before.with(&phase).is_truthful() => {
                *before = before.with(&phase)
            }
            _ => merged.push(phase),
        }
    }
    merged
}

/// Joins the shortest flicker to a neighbour, again and again, until none is left that can be.
fn merge_flicker(phases: Vec<Phase>) -> Vec<Phase> {
    // A list linked by index, in which a merged phase takes the place of the one that absorbs it.
    let count = phases.len();
    let mut links: Vec<[Option<usize>; 2]> =
        (0..count).map(|index| [index.checked_sub(1), Some(index + 1).filter(|&next| next < count)]).collect();
    let key = |phase: &Phase, index: usize| Reverse((phase.duration_s.to_bits(), index));
    let mut queue: BinaryHeap<_> = phases.iter().enumerate().map(|(index, phase)| key(phase, index)).collect();
    let mut phases = Vec::from_iter(phases.into_iter().map(Some));
    while let Some(entry @ Reverse((_, index))) = queue.pop() {
        let is_flicker = |phase: &Phase| phase.duration_s < SHORTEST_PHASE_S && phase.change_kmh().abs() < NOTABLE_KMH;
        let Some(phase) = phases[index].filter(|phase| entry == key(phase, index) && is_flicker(phase)) else {
            continue;
        };
        // The neighbour that moves the speed the same way, or else the longer one.
        let hosts = links[index].into_iter().flatten().filter_map(|host| {
            let neighbour = phases[host]?;
            Some((
                (neighbour.change_kmh() * phase.change_kmh() > 0.0, neighbour.duration_s.to_bits()),
                host,
                neighbour.joined(&phase)?,
            ))
        });
        let Some((_, host, joined)) = hosts.max_by_key(|&(fit, ..)| fit) else { continue };
        (phases[host], phases[index]) = (Some(joined), None);
        let [before, after] = links[index];
        before.into_iter().for_each(|before| links[before][1] = after);
        after.into_iter().for_each(|after| links[after][0] = before);
        queue.push(key(&joined, host));
    }
    phases.into_iter().flatten().collect()
}
