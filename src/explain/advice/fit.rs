//! Tries each manner of driving on each stretch, and gives it the one that a modelled driver does best with.

use rayon::prelude::*;

use super::sequence::timely_sequence;
use super::stretches::Stretch;
use crate::planner::{Cost, Planner, Rule, Trial};
use crate::trip::{Drive, Mode, Profile};
use crate::units::{KMH_PER_MPS, speed_kmh, w_from_kmh};

/// Set speeds are multiples of this, but for those within 1 km/h of the plan's own cruising speed.
const ROUND_KMH: f64 = 5.0;
/// How far ahead a driver may be told to lift off. Driving schools teach looking up to 15 s ahead.
const LOOK_AHEADS_S: [f64; 5] = [0.0, 3.0, 6.0, 10.0, 15.0];
/// A trial knows nothing of jerk, and is a little off in time. Over more stretches than this, that evens out.
const FEW_STRETCHES: usize = 60;

/// What a line asks for, until the next one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Manner {
    pub set_kmh: f64,
    pub look_ahead_s: f64,
    /// What it may roll up to. That is the set speed if the driver is to hold it downhill.
    pub most_kmh: f64,
}

impl Manner {
    /// `glide` is the node where one ends, and the w that it goes down to.
    pub fn rule(self, glide: Option<(usize, f64)>) -> Rule {
        let (glide_end, glide_w) = glide.unwrap_or_default();
        let (set_w, most_w) = (w_from_kmh(self.set_kmh), w_from_kmh(self.most_kmh));
        Rule { set_w, most_w, look_ahead_s: self.look_ahead_s, glide_end, glide_w }
    }
}

/// The manners on offer between two charging stops, in the order of [`Self::manner`].
struct Menu {
    speeds_kmh: Vec<f64>,
    /// What the plan rolls up to.
    top_kmh: f64,
}

impl Menu {
    fn new(stretches: &[Stretch], drive: &Drive, profile: &Profile) -> Self {
        let steps = stretches[0].steps.start..stretches[stretches.len() - 1].steps.end;
        let top_kmh = speed_kmh(drive.w[steps.start..=steps.end].iter().copied().fold(0.0, f64::max));
        let count = (top_kmh / ROUND_KMH - 0.1).ceil().max(1.0) as usize;
        let mut speeds_kmh = Vec::from_iter((1..=count + 1).map(|multiple| ROUND_KMH * multiple as f64));
        let top_kmh = speeds_kmh[count - 1];
        // The speed at which the plan cruises farthest, to the km/h.
        let mut cruised = vec![0.0; top_kmh as usize + 2];
        for step in steps.filter(|&step| profile.mode[step] == Mode::Cruise) {
            cruised[(KMH_PER_MPS * profile.speed_mps[step] + 0.5) as usize] +=
                profile.speed_mps[step] * (profile.time_s[step + 1] - profile.time_s[step]);
        }
        let cruise_kmh =
            (2..cruised.len()).filter(|&kmh| cruised[kmh] > 0.0).max_by(|&a, &b| cruised[a].total_cmp(&cruised[b]));
        speeds_kmh.extend(cruise_kmh.into_iter().flat_map(|kmh| [kmh - 1, kmh, kmh + 1]).map(|kmh| kmh as f64));
        speeds_kmh.sort_by(f64::total_cmp);
        speeds_kmh.dedup();
        Self { speeds_kmh, top_kmh }
    }

    /// The set speed changes fastest, then whether to roll, and then the look-ahead. Those two make a habit.
    fn manner(&self, index: usize) -> Manner {
        let (habit, set_kmh) = (index / self.speeds_kmh.len(), self.speeds_kmh[index % self.speeds_kmh.len()]);
        let most_kmh = if habit % 2 == 1 && self.top_kmh >= set_kmh + ROUND_KMH { self.top_kmh } else { set_kmh };
        Manner { set_kmh, look_ahead_s: LOOK_AHEADS_S[habit / 2], most_kmh }
    }

    /// What `stretch` costs in each manner that is worth a try, and the time that the plan takes by the same count.
    fn costs(&self, planner: &Planner, stretch: &Stretch, plan_w: &[f64]) -> (Vec<Option<Cost>>, f64) {
        let first_above = |w: &[f64]| {
            let top_kmh = speed_kmh(w[stretch.steps.start..=stretch.steps.end].iter().copied().fold(0.0, f64::max));
            self.speeds_kmh.partition_point(|&kmh| kmh < top_kmh - 0.01)
        };
        // From the first speed that the road does not allow on, all drive alike.
        let (count, unreached) = (self.speeds_kmh.len(), first_above(planner.upper()));
        let highest = (first_above(plan_w) + 1).min(unreached).min(count - 1);
        let glide = stretch.glide_to(plan_w);
        let (trial, mut all) = (Trial::new(planner, plan_w, stretch.steps.clone()), Vec::new());
        for (index, look_ahead_s) in LOOK_AHEADS_S.into_iter().enumerate() {
            let sights = trial.sights(planner, look_ahead_s);
            let of_habit = |habit: usize| {
                let rule = |lane: usize| self.manner(habit * count + highest.saturating_sub(lane)).rule(glide);
                trial.costs(&std::array::from_fn(rule), &sights)
            };
            let holding = of_habit(2 * index);
            for costs in [holding, if trial.has_descent { of_habit(2 * index + 1) } else { holding }] {
                all.extend((0..count).map(|speed| costs.get(highest.checked_sub(speed.min(unreached))?).copied()));
            }
        }
        (all, trial.planned_s())
    }
}

/// One for each of `stretches`. `planner` halts where `drive` charges.
pub fn manners(planner: &Planner, stretches: &[Stretch], drive: &Drive, profile: &Profile) -> Vec<Manner> {
    let is_same_stage =
        |_: &Stretch, next: &Stretch| drive.charging_stops.iter().all(|stop| stop.node != next.steps.start);
    let tried = |stage: &[Stretch]| {
        let menu = Menu::new(stage, drive, profile);
        let (costs, planned_s): (Vec<_>, Vec<f64>) =
            stage.par_iter().map(|stretch| menu.costs(planner, stretch, &drive.w)).unzip();
        (menu, costs, planned_s.iter().sum::<f64>())
    };
    let stages = Vec::from_iter(stretches.chunk_by(is_same_stage).map(tried));
    let taking = |share: f64| {
        let of_stage = stages.iter().flat_map(|(menu, costs, planned_s)| {
            timely_sequence(costs, share * planned_s).into_iter().map(|index| menu.manner(index))
        });
        Vec::from_iter(of_stage)
    };
    // The follower's time over the plan's.
    let slowness = |manners: &[Manner]| {
        let rule =
            |(stretch, manner): (&Stretch, &Manner)| (stretch.steps.start, manner.rule(stretch.glide_to(&drive.w)));
        let w = planner.following(&Vec::from_iter(stretches.iter().zip(manners).map(rule)))?;
        Some(planner.time_s(&w)? / planner.time_s(&drive.w)?)
    };
    let first = taking(1.0);
    let Some(off) = (stretches.len() <= FEW_STRETCHES).then(|| slowness(&first)).flatten() else { return first };
    let second = taking(1.0 / off);
    if slowness(&second).is_some_and(|off_again| (off_again - 1.0).abs() < (off - 1.0).abs()) { second } else { first }
}
