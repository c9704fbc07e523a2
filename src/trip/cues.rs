//! Everything that a plan does, as one instruction for each phase.

use serde::Serialize;

use super::drive::Drive;
use super::phases::{Action, HELD_KMH, Phase, phases};
use super::profile::Profile;
use super::reason::Reason;
use super::setup::Trip;
use crate::message::{Message, Result, Wording, clock, kmh, place, say};
use crate::options::Control;

/// One instruction. It holds until the next, and the speed stays within a few km/h of what it says.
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

impl Trip {
    /// `drive` as instructions, in order.
    pub fn cues(&self, drive: &Drive) -> Result<Vec<Cue>> {
        Ok(self.cues_of(drive, &self.profile(drive)?))
    }

    pub(crate) fn cues_of(&self, drive: &Drive, profile: &Profile) -> Vec<Cue> {
        let cue = |node: usize, action: Action, reason: Reason, words: Message| {
            let distance_m = self.road.distance_at_m(node);
            let message = say!("at {} {}", place(distance_m), words);
            let (text, road) = (Wording::default().say(&message), self.road.name_at(node).map(str::to_owned));
            Cue { node, distance_m, time_s: profile.time_s[node], speed_kmh: 0.0, text, message, action, reason, road }
        };
        let (mut cues, mut first) = (Vec::new(), 0);
        for (end, wait_s) in profile.waits.iter().copied().chain([(drive.w.len() - 1, 0.0)]) {
            for phase in phases(profile, first, end) {
                let needs_leave = phase.to_kmh > phase.from_kmh - HELD_KMH && self.is_limit_guessed(phase.last);
                let caution = if needs_leave { " if the signs allow" } else { "" };
                let words = say!("{}{caution}{}", instruction(&phase), self.controls_words(&phase));
                let planned = cue(phase.first, phase.action, self.reason_for(drive, &phase), words);
                cues.push(Cue {
                    time_s: planned.time_s + profile.wait_s(phase.first),
                    speed_kmh: phase.to_kmh,
                    ..planned
                });
            }
            if let Some(stop) = drive.charging_stops.iter().find(|stop| stop.node == end && wait_s > 0.0) {
                let (from, to, time) = (stop.arrival_percent, stop.departure_percent, clock(wait_s));
                let words =
                    say!("stop at {} for {time} and charge from {from:.0} to {to:.0} %", self.station_words(stop));
                cues.push(cue(end, Action::Charge, Reason::Charger, words));
            } else if wait_s > 0.0
                && drive.crossings.iter().any(|crossing| crossing.node == end && crossing.wait_s > 0.0)
            {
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
    fn controls_words(&self, phase: &Phase) -> Message {
        let words = |&(node, control): &(usize, Control)| {
            let is_target = node == phase.last && phase.to_kmh < phase.from_kmh;
            match control.kind.words() {
                name if is_target => say!(", for the {name}"),
                name => say!(", past the {name} at {}", place(self.road.distance_at_m(node))),
            }
        };
        Message::joined(
            self.road.controls_in(phase.first + usize::from(phase.first > 0)..=phase.last).iter().map(words),
            "",
        )
    }

    /// What it leaves behind if it speeds up, what lies ahead if it slows, and else what it is in.
    fn reason_for(&self, drive: &Drive, phase: &Phase) -> Reason {
        let middle = (phase.first + phase.last).div_ceil(2);
        match phase.action {
            Action::SpeedUp => self.reason_at(drive, phase.first).0,
            Action::Coast if phase.to_kmh > phase.from_kmh => Reason::Descent,
            Action::Hold => self.reason_at(drive, middle).0,
            _ => self.reason_to_slow(drive, phase.last).0,
        }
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
