//! Gives each stretch the rule that a modelled driver does best with.
//!
//! Each rule is tried on each stretch. The best sequence is then a shortest path, in which a change of rule has a cost,
//! so that a line is given only where it matters. The price of time is the one that arrives together with the plan.

use rayon::prelude::*;

use super::stretches::Stretch;
use crate::planner::{Cost, Planner, Rule, Trial};
use crate::trip::drive::Drive;
use crate::trip::profile::{Mode, Profile};
use crate::trip::setup::Trip;
use crate::units::{KMH_PER_MPS, speed_kmh, w_from_kmh};

/// Set speeds are multiples of this, but for those within 1 km/h of the plan's own cruising speed.
const ROUND_KMH: f64 = 5.0;
/// How far ahead a driver may be told to lift off. Driving schools teach looking up to 15 s ahead.
const LOOK_AHEADS_S: [f64; 5] = [0.0, 3.0, 6.0, 10.0, 15.0];
/// A change of rule has to be worth this many seconds.
const CHANGE_S: f64 = 0.4;
/// A trial knows nothing of jerk, and is a little off in time. Over more stretches than this, that evens out.
const FEW_STRETCHES: usize = 60;
/// The range of λ, in s/J, and the bisections of its logarithm.
const LAMBDAS: [f64; 2] = [1e-10, 1.0];
const BISECTIONS: usize = 16;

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
        let mut cruised = vec![0; top_kmh as usize + 2];
        for step in steps.filter(|&step| profile.mode[step] == Mode::Cruise) {
            cruised[(KMH_PER_MPS * profile.speed_mps[step] + 0.5) as usize] += 1;
        }
        let cruise_kmh = (2..cruised.len()).filter(|&kmh| cruised[kmh] > 0).max_by_key(|&kmh| cruised[kmh]);
        speeds_kmh.extend(cruise_kmh.into_iter().flat_map(|kmh| [kmh - 1, kmh, kmh + 1]).map(|kmh| kmh as f64));
        speeds_kmh.sort_by(f64::total_cmp);
        speeds_kmh.dedup();
        Self { speeds_kmh, top_kmh }
    }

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

/// The manner of each stretch with the least time, changes and `lambda` times energy.
fn best_sequence(costs: &[Vec<Option<Cost>>], lambda: f64) -> Vec<usize> {
    let least = |sums: &[f64]| (0..sums.len()).min_by(|&a, &b| sums[a].total_cmp(&sums[b])).unwrap_or(0);
    // After each stretch, the least sum of a sequence that ends in each manner.
    let mut sums_s: Vec<Vec<f64>> = vec![vec![0.0; costs[0].len()]];
    for (costs, index) in costs.iter().zip(0..) {
        let changed_s = sums_s[index][least(&sums_s[index])] + CHANGE_S;
        let sum_s = |(before_s, cost): (&f64, &Option<Cost>)| {
            cost.map_or(f64::INFINITY, |[time_s, energy_j]| before_s.min(changed_s) + time_s + lambda * energy_j)
        };
        sums_s.push(sums_s[index].iter().zip(costs).map(sum_s).collect());
    }
    let mut sequence: Vec<usize> = Vec::new();
    for sums_s in sums_s[1..].iter().rev() {
        let best = least(sums_s);
        sequence.push(sequence.last().copied().filter(|&next| sums_s[next] <= sums_s[best] + CHANGE_S).unwrap_or(best));
    }
    sequence.reverse();
    sequence
}

/// The best sequence that takes about `planned_s`.
fn timely_sequence(costs: &[Vec<Option<Cost>>], planned_s: f64) -> Vec<usize> {
    let stretch_s = |index: usize, manner: usize| costs[index][manner].map_or(0.0, |[time_s, _]| time_s);
    let time_s = |sequence: &[usize]| (0..).zip(sequence).map(|(index, &manner)| stretch_s(index, manner)).sum::<f64>();
    let [mut low, mut high] = LAMBDAS;
    for _ in 0..BISECTIONS {
        let middle = (low * high).sqrt();
        *(if time_s(&best_sequence(costs, middle)) < planned_s { &mut low } else { &mut high }) = middle;
    }
    // On an even road all stretches change at one λ, so the early sequence gives way to the late one part of the way along.
    let [mut sequence, late] = [low, high].map(|lambda| best_sequence(costs, lambda));
    let mut early_s = planned_s - time_s(&sequence);
    for (index, manner) in sequence.iter_mut().enumerate().rev() {
        let lost_s = stretch_s(index, late[index]) - stretch_s(index, *manner);
        if early_s < 0.5 * lost_s {
            break;
        }
        (*manner, early_s) = (late[index], early_s - lost_s);
    }
    sequence
}

impl Trip<'_> {
    /// One for each of `stretches`. `planner` halts where `drive` charges.
    pub(super) fn manners(
        &self,
        planner: &Planner,
        stretches: &[Stretch],
        drive: &Drive,
        profile: &Profile,
    ) -> Vec<Manner> {
        let is_same_stage =
            |_: &Stretch, next: &Stretch| drive.charging_stops.iter().all(|stop| stop.node != next.steps.start);
        let tried = |stage: &[Stretch]| {
            let menu = Menu::new(stage, drive, profile);
            let (costs, planned_s): (Vec<_>, Vec<f64>) =
                stage.par_iter().map(|own| menu.costs(planner, own, &drive.w)).unzip();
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
            let rule = |(own, manner): (&Stretch, &Manner)| (own.steps.start, manner.rule(own.glide_to(&drive.w)));
            let w = planner.following(&Vec::from_iter(stretches.iter().zip(manners).map(rule)))?;
            Some(planner.time_s(&w)? / planner.time_s(&drive.w)?)
        };
        let first = taking(1.0);
        let Some(off) = (stretches.len() <= FEW_STRETCHES).then(|| slowness(&first)).flatten() else { return first };
        let second = taking(1.0 / off);
        if slowness(&second).is_some_and(|own| (own - 1.0).abs() < (off - 1.0).abs()) { second } else { first }
    }
}
