//! Finds the manner of each stretch that a modelled driver does best with.

use std::ops::Range;

use rayon::prelude::*;

use super::menu::{LOOK_AHEADS_S, Manner, Menu};
use super::reserve::{shortfalls, sufficient_stops};
use super::sequence::{Offers, Sequence, timely_sequence};
use super::stretches::{Slowdown, Stretch};
use super::words::guessed_kmh;
use crate::planner::{Planner, Slowing, Trial};
use crate::trip::{ChargingStop, Drive, Profile, Trip};
use crate::units::KMH_PER_MPS;

/// A trial knows nothing of jerk, and is a little off in time. Over more stretches than this, that evens out.
const FEW_STRETCHES: usize = 60;
/// Up to this many, one wrong trial can spoil the whole. So each habit of lifting off is driven in full.
const VERY_FEW_STRETCHES: usize = 12;
/// What a second early or late counts beside its cost, when those drives are compared.
const OFF_TIME_WEIGHT: f64 = 0.5;
/// How often the advice is slowed for a battery, and how much bolder each try is than the last.
const SLOWER_TRIES: i32 = 7;
const BOLDER: f64 = 1.4;
/// The trials keep near the plan's least speed. If that is not slow enough, set speeds are capped at these shares of its mean speed.
const CAP_SHARES: [f64; 8] = [1.3, 1.2, 1.1, 1.0, 0.9, 0.8, 0.7, 0.6];

/// What a driver is to do on one stretch.
#[derive(Debug, Clone)]
pub struct Fitted {
    /// It has its slowdown only if that is asked for.
    pub stretch: Stretch,
    pub manner: Manner,
}

/// A part of the road with one price of time. It ends at a charging stop, or where the plan is down to its reserve.
struct Stage<'a> {
    steps: Range<usize>,
    stretches: &'a [Stretch],
    trials: Vec<Trial<'a>>,
    menu: Menu,
    offers: Vec<Offers>,
    /// The plan's time, as the trials count it.
    planned_s: f64,
}

/// A sequence for each stage, with the habit of lifting off and the times that they were made for.
#[derive(Clone)]
struct Choice {
    usual_look_ahead_s: f64,
    times_s: Vec<f64>,
    sequences: Vec<Sequence>,
    /// No set speed of a stage is above its own.
    caps_kmh: Vec<f64>,
}

impl Choice {
    fn new(stages: &[Stage], usual_look_ahead_s: f64, times_s: Vec<f64>) -> Self {
        let timely = |(stage, &time_s): (&Stage, &f64)| {
            timely_sequence(&stage.offers, &stage.menu.looking(usual_look_ahead_s), time_s)
        };
        let sequences = stages.par_iter().zip(&times_s).map(timely).collect();
        Self { usual_look_ahead_s, sequences, times_s, caps_kmh: vec![f64::INFINITY; stages.len()] }
    }

    /// With more time for each stage that lacks energy: `boldness` times what that energy is worth there.
    fn slower(&self, stages: &[Stage], lacks_j: &[Option<f64>], boldness: f64) -> Self {
        let slower_s = |((time_s, sequence), lack_j): ((&f64, &Sequence), &Option<f64>)| {
            // Speeds come in steps, so a small change of time may change nothing.
            let more_s = lack_j.map(|lack_j| (sequence.lambda * lack_j).clamp(1e-3 * time_s, 0.03 * time_s));
            time_s + boldness * more_s.unwrap_or(0.0)
        };
        let times_s = self.times_s.iter().zip(&self.sequences).zip(lacks_j).map(slower_s).collect();
        Self::new(stages, self.usual_look_ahead_s, times_s)
    }
}

/// A plan, and a planner that halts where it charges.
pub struct Fitting<'a> {
    pub trip: &'a Trip,
    pub planner: &'a Planner<'a>,
    pub drive: &'a Drive,
    pub profile: &'a Profile,
}

impl Fitting<'_> {
    /// One for each of `stretches`, and the plan's stops as that driver needs them.
    pub fn fit(&self, stretches: &[Stretch]) -> (Vec<Fitted>, Vec<ChargingStop>) {
        let stages = stretches.chunk_by(|stretch, _| !self.ends_a_stage(stretch));
        let mut stages = Vec::from_iter(stages.map(|stretches| self.stage(stretches)));
        let timely = if stretches.len() <= VERY_FEW_STRETCHES {
            self.best_of_all_habits(&mut stages)
        } else {
            let usual_s = self.usual_look_ahead_s(&stages);
            stages.iter_mut().for_each(|stage| self.offer_slowdowns(stage, &[usual_s]));
            self.on_time(&stages, usual_s)
        };
        let (choice, stops) = self.within_battery(&stages, timely);
        (self.fitted(&stages, &choice), stops)
    }

    /// Drives the road once with each habit of lifting off.
    fn best_of_all_habits(&self, stages: &mut [Stage]) -> Choice {
        stages.iter_mut().for_each(|stage| self.offer_slowdowns(stage, &LOOK_AHEADS_S));
        let choices = LOOK_AHEADS_S.into_par_iter().map(|habit_s| self.on_time(stages, habit_s));
        let scored = choices.map(|choice| (self.worth_s(stages, &choice), choice));
        scored.min_by(|(a, _), (b, _)| a.total_cmp(b)).expect("there are habits to choose from").1
    }

    fn ends_a_stage(&self, Stretch { steps, .. }: &Stretch) -> bool {
        let reserve_percent = self.trip.options.reserve_percent();
        let charges = self.profile.charge_percent.get(steps.start + 1..=steps.end).unwrap_or_default();
        // Rising from there, or else a long drive on the flat would have many such ends.
        let is_drained = |[charge, next]: &[f64; 2]| (charge - reserve_percent).abs() < 1e-3 && next > charge;
        self.drive.charging_stops.iter().any(|stop| stop.node == steps.end) || charges.array_windows().any(is_drained)
    }

    /// The driver's lateness, and their energy at the plan's price. The less, the better.
    fn worth_s(&self, stages: &[Stage], choice: &Choice) -> f64 {
        let worth_s = |w: Vec<f64>| {
            let late_s = self.planner.time_s(&w)? - self.planner.time_s(&self.drive.w)?;
            let [energy_j, _] = self.trip.energy_and_margin_j(&w, &self.drive.charging_stops);
            Some(late_s + OFF_TIME_WEIGHT * late_s.abs() + self.drive.lambda.min(1.0) * energy_j)
        };
        self.followed(stages, choice).and_then(worth_s).unwrap_or(f64::INFINITY)
    }

    /// It has no slowdowns on offer yet.
    fn stage<'a>(&'a self, stretches: &'a [Stretch]) -> Stage<'a> {
        let steps = stretches[0].steps.start..stretches[stretches.len() - 1].steps.end;
        let menu = Menu::new(steps.clone(), self.drive, self.profile);
        let tried = |stretch: &Stretch| {
            let trial = Trial::new(self.planner, &self.drive.w, stretch.steps.clone());
            let plain = menu.costs(self.planner, &trial, Slowing::default(), &LOOK_AHEADS_S);
            (trial, Offers { plain, slowing: Vec::new() })
        };
        let (trials, offers): (Vec<Trial>, Vec<Offers>) = stretches.par_iter().map(tried).unzip();
        Stage { steps, stretches, planned_s: trials.iter().map(Trial::planned_s).sum(), trials, menu, offers }
    }

    fn offer_slowdowns(&self, Stage { stretches, trials, menu, offers, .. }: &mut Stage, look_aheads_s: &[f64]) {
        (&mut offers[..], &stretches[..], &trials[..]).into_par_iter().for_each(|(offers, stretch, trial)| {
            let costs = |slowdown| menu.costs(self.planner, trial, self.slowing(slowdown), look_aheads_s);
            offers.slowing = stretch.slowdown.map_or(Vec::new(), costs);
        });
    }

    fn slowing(&self, slowdown: Slowdown) -> Slowing {
        slowdown.glide(&self.trip.road, &self.drive.w).slowing(&self.trip.road, slowdown.first)
    }

    /// The one that would be best if it held all along, at the plan's own price of time.
    fn usual_look_ahead_s(&self, stages: &[Stage]) -> f64 {
        // The trials count no auxiliaries, which makes time that much dearer.
        let lambda = 1.0 / (1.0 / self.drive.lambda + self.trip.vehicle.auxiliary_power_w);
        let worth_s = |look_ahead_s: f64| -> f64 {
            let of_stage = |stage: &Stage| -> f64 {
                stage.offers.iter().map(|offers| offers.least_s(stage.menu.looking(look_ahead_s), lambda)).sum()
            };
            stages.iter().map(of_stage).sum()
        };
        LOOK_AHEADS_S.into_iter().min_by(|&a, &b| worth_s(a).total_cmp(&worth_s(b))).unwrap_or_default()
    }

    /// The choice with which the driver arrives when the plan does.
    fn on_time(&self, stages: &[Stage], usual_look_ahead_s: f64) -> Choice {
        let taking = |share: f64| {
            Choice::new(stages, usual_look_ahead_s, stages.iter().map(|stage| share * stage.planned_s).collect())
        };
        let slowness = |choice: &Choice| {
            Some(self.planner.time_s(&self.followed(stages, choice)?)? / self.planner.time_s(&self.drive.w)?)
        };
        let (first, count) = (taking(1.0), stages.iter().map(|stage| stage.stretches.len()).sum::<usize>());
        let Some(off) = (count <= FEW_STRETCHES).then(|| slowness(&first)).flatten() else { return first };
        let second = taking(1.0 / off);
        if slowness(&second).is_some_and(|off_again| (off_again - 1.0).abs() < (off - 1.0).abs()) {
            second
        } else {
            first
        }
    }

    /// Slows the way to each place where no charging would keep the reserve. If nothing helps, the nearest miss stands.
    fn within_battery(&self, stages: &[Stage], mut choice: Choice) -> (Choice, Vec<ChargingStop>) {
        let planned = &self.drive.charging_stops;
        let mut best = (f64::INFINITY, choice.clone(), self.drive.w.clone());
        // No driver is modelled through timed lights.
        let is_bound = self.trip.pack().is_some() && self.drive.crossings.is_empty();
        for attempt in (0..=SLOWER_TRIES as usize + CAP_SHARES.len()).take_while(|_| is_bound) {
            let Some(w) = self.followed(stages, &choice) else { break };
            let shortfalls = shortfalls(self.trip, &w, planned);
            let lack_j = shortfalls.iter().map(|shortfall| shortfall.energy_j).sum();
            if lack_j < best.0 {
                best = (lack_j, choice.clone(), w);
            }
            if shortfalls.is_empty() {
                break;
            }
            let ahead =
                |stage: &Stage| shortfalls.iter().find(|own| (own.first..own.node).contains(&stage.steps.start));
            let lacks_j = Vec::from_iter(stages.iter().map(|stage| ahead(stage).map(|own| own.energy_j)));
            match attempt.checked_sub(SLOWER_TRIES as usize) {
                None => choice = choice.slower(stages, &lacks_j, BOLDER.powi(attempt as i32 + 1)),
                Some(index) => self.cap(&mut choice, stages, &lacks_j, CAP_SHARES[index.min(CAP_SHARES.len() - 1)]),
            }
        }
        let (_, choice, w) = best;
        (choice, sufficient_stops(self.trip, &w, planned))
    }

    /// Holds each stage that lacks energy to `share` of the plan's mean speed in it.
    fn cap(&self, choice: &mut Choice, stages: &[Stage], lacks_j: &[Option<f64>], share: f64) {
        for ((cap_kmh, stage), lack_j) in choice.caps_kmh.iter_mut().zip(stages).zip(lacks_j) {
            if lack_j.is_some() {
                let length_m = self.trip.road.between_m(stage.steps.start, stage.steps.end);
                *cap_kmh = (share * KMH_PER_MPS * length_m / stage.planned_s).ceil();
            }
        }
    }

    fn fitted(&self, stages: &[Stage], choice: &Choice) -> Vec<Fitted> {
        let mut all: Vec<Fitted> = Vec::new();
        for ((stage, sequence), &cap_kmh) in stages.iter().zip(&choice.sequences).zip(&choice.caps_kmh) {
            for (Stretch { steps, slowdown }, pick) in stage.stretches.iter().zip(&sequence.picks) {
                let manner = stage.menu.manner(pick.manner).at_most(guessed_kmh(self.trip, steps.clone()));
                let manner = Manner { set_kmh: manner.set_kmh.min(cap_kmh), ..manner };
                // A line says one thing, and a new manner comes first.
                let slows = pick.slows && all.last().is_some_and(|before| before.manner == manner);
                all.push(Fitted {
                    stretch: Stretch { steps: steps.clone(), slowdown: slowdown.filter(|_| slows) },
                    manner,
                });
            }
        }
        all
    }

    fn followed(&self, stages: &[Stage], choice: &Choice) -> Option<Vec<f64>> {
        let rule = |Fitted { stretch, manner }: Fitted| {
            (stretch.steps.start, manner.rule(stretch.slowdown.map_or(Slowing::default(), |own| self.slowing(own))))
        };
        self.planner.following(&Vec::from_iter(self.fitted(stages, choice).into_iter().map(rule)))
    }
}
