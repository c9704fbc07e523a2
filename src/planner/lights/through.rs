//! Has the core solve one choice of greens.
//!
//! The time of crossing is a running total at the line. The time of committing is not, since its place moves with the
//! speed. Near a given profile it is the time at one node less multiples of w there and at the next. So that tangent
//! is bounded in its place, and the solve is repeated from where it ended until the true time holds. A tangent can rule
//! out every plan where the true bound does not. So once a pass finds no plan, tangents and caps may be broken at a price.

use std::collections::BTreeMap;

use super::light::{Light, leaves_s};
use super::search::Choice;
use super::timed::{Timed, after_s};
use super::timing::Green;
use crate::planner::full::measure::drains_j;
use crate::planner::interior::demanded;
use crate::planner::interior::demands::{Cap, Demands, TimeMark, Total, Unknowns};
use crate::planner::interior::iterate::{Barrier, Ending};
use crate::planner::meet::Met;
use crate::planner::model::spacing::Spacing;
use crate::planner::parallel::lanes::max;
use crate::planner::solve::Planner;
use crate::units::speed_mps;

const MOST_PASSES: usize = 16;
/// The first pass finds the places of committing, and the others need less accuracy than a proof.
const FIRST_BARRIERS: [Barrier; 2] = [Barrier::COLD, Barrier::ROUGH];
const LATER_BARRIERS: [Barrier; 2] = [Barrier::ROUGH, Barrier(1e-6)];
/// Kept clear of each end of a green, for what a pass leaves unmet. It grows with each pass that runs a red.
const CLEARANCE_S: f64 = 2e-3;
/// After so many such passes in a row, the tangents are kept, or their places can swing to and fro.
const FREE_MISSES: i32 = 2;
/// A cap may be passed at this many times the guess at its multiplier.
const PENALTY: f64 = 1e3;
/// A second of committing too early costs as much as this many on the way.
const EARLY_PENALTY: f64 = 30.0;
/// A pass that still commits this share as early as the last has shown that the greens cannot be had.
const STUCK_SHARE: f64 = 0.9;
/// A plan that a tangent holds is solved again while that gains this share, on a street of up to so many lights.
const WORTHWHILE_SHARE: f64 = 1e-4;
pub const FEW_LIGHTS: usize = 8;
/// A time this near to its bound is held by it.
const TOUCHING_S: f64 = 0.05;
/// The time of committing is taken to depend on the speed no more than it does at this one.
const SLOWEST_MPS: f64 = 1.5;
/// No bound on a time is further than this from the guess at it.
const FARTHEST_S: f64 = 600.0;

/// The passes for one choice.
struct Passes<'a> {
    planner: &'a Planner<'a>,
    lights: &'a [Light],
    greens: &'a [Green],
    demands: Demands<'a>,
    /// Where the last pass that found a plan ended, and when that leaves each node.
    reached: Unknowns,
    leaves_s: Vec<f64>,
    /// That of the tangents.
    penalty: Option<f64>,
}

impl Planner<'_> {
    /// The problem must halt where `choice` waits. Nothing is proven, and the caps are the caller's to check.
    /// `value` ranks plans by their time and energy. One whose value is above `cutoff` is not solved further.
    pub(crate) fn meet_greens(
        &self,
        timed: Timed,
        choice: &Choice,
        value: impl Fn(f64, f64) -> f64,
        cutoff: f64,
    ) -> Result<Met, Ending> {
        let Timed { lights, demands, cap_duals, charging, weights } = timed;
        let penalties = Vec::from_iter(cap_duals.iter().map(|dual| PENALTY * dual));
        let (solution, waits) = (self.first_guess(lights, &choice.w, weights), choice.waits.clone());
        let reached = Unknowns { solution, cap_duals, waits, charging, ..Unknowns::default() };
        let mut passes = Passes {
            planner: self,
            lights,
            greens: &choice.greens,
            demands,
            reached,
            leaves_s: Vec::new(),
            penalty: None,
        };
        passes.time();
        let (mut best, mut failure) = (None::<(f64, Met)>, Ending::IterationLimit);
        let (mut is_first, mut misses, mut shortfall_s) = (true, 0, f64::INFINITY);
        for _ in 0..MOST_PASSES {
            let ending = passes.solve(if is_first { FIRST_BARRIERS } else { LATER_BARRIERS }, misses);
            if !ending.is_settled() {
                (failure, misses) = (ending, 0);
                if passes.penalty.replace(EARLY_PENALTY * weights.time()).is_some() {
                    break;
                }
                passes.demands.caps.iter_mut().zip(&penalties).for_each(|(cap, &penalty)| cap.penalty = Some(penalty));
                continue;
            }
            let totals = if is_first { None } else { self.checked(&mut passes.reached.solution.w, 0.0) };
            passes.time();
            let (value, excess_share) = passes.value(&value);
            let before_s = std::mem::replace(&mut shortfall_s, -passes.least_lead_s());
            if shortfall_s > TOUCHING_S && before_s > TOUCHING_S && shortfall_s > STUCK_SHARE * before_s {
                break;
            }
            let is_beaten = excess_share == 0.0 && value > cutoff;
            if std::mem::take(&mut is_first) {
                if is_beaten {
                    return Err(Ending::Beaten);
                }
            } else if totals.is_none() || passes.runs_red() {
                misses += 1;
            } else {
                let value = value + PENALTY * excess_share * value.abs();
                let gain = best.as_ref().map_or(f64::INFINITY, |(least, _)| least - value);
                if gain > 0.0 {
                    let (unknowns, bound_s) = (passes.reached.clone(), f64::NEG_INFINITY);
                    best = Some((value, Met { ending, unknowns, totals, bound_s, stages: Vec::new() }));
                }
                if is_beaten
                    || gain < WORTHWHILE_SHARE * value.abs()
                    || lights.len() > FEW_LIGHTS
                    || -shortfall_s > TOUCHING_S
                {
                    break;
                }
                misses = 0;
            }
        }
        best.map(|(_, met)| met).ok_or(failure)
    }
}

impl Passes<'_> {
    fn time(&mut self) {
        let Unknowns { solution, waits, charging, .. } = &self.reached;
        let waits = self.demands.waits.iter().chain(waits).chain(charging);
        self.leaves_s = leaves_s(&self.planner.problem.spacing, &solution.w, waits);
    }

    /// One pass, after `misses` in a row that ran a red. If it finds no plan, it changes nothing.
    fn solve(&mut self, barriers: [Barrier; 2], misses: i32) -> Ending {
        if misses < FREE_MISSES {
            self.demands.marks.clear();
        }
        self.demands.marks = self.marks(CLEARANCE_S * 1.5_f64.powi(misses));
        let (planner, mut unknowns) = (self.planner, self.reached.clone());
        let stretch = planner.envelope.stretch(planner.problem);
        let (ending, _) =
            demanded::solve(&stretch, &self.demands, &mut unknowns, &planner.spare, barriers, |_, _| false);
        log::debug!("a pass through the lights: {ending:?}");
        if ending.is_settled() {
            self.reached = unknowns;
        }
        ending
    }

    /// What `of` gives for the time and the energy, and the share by which those pass a cap that has a penalty.
    fn value(&self, of: impl Fn(f64, f64) -> f64) -> (f64, f64) {
        let (w, demands) = (&self.reached.solution.w, &self.demands);
        let driving_j: f64 = drains_j(self.planner.problem, w, 0.0, &[]).iter().sum();
        let unspent_j: f64 = demands.unspent_by_step(w.len() - 1).map(|(_, unspent_j)| unspent_j).sum();
        let time_s = self.leaves_s[w.len() - 1];
        let energy_j = driving_j + demands.auxiliary_w * time_s - unspent_j;
        let excess =
            |cap: &Cap| (if cap.total == Total::TimeS { time_s } else { energy_j } - cap.most) / cap.most.abs();
        (of(time_s, energy_j), demands.caps.iter().filter(|cap| cap.penalty.is_some()).map(excess).fold(0.0, f64::max))
    }

    fn runs_red(&self) -> bool {
        let passage =
            |light: &Light| light.passage(&self.planner.problem.spacing, &self.reached.solution.w, &self.leaves_s);
        self.lights.iter().any(|light| light.green_of(passage(light)).is_none())
    }

    /// The present value of what `mark` bounds.
    fn level_s(&self, mark: &TimeMark) -> f64 {
        let w = &self.reached.solution.w;
        let by_speeds_s: f64 = mark.speeds().map(|(node, per_w)| per_w * w[node]).sum();
        self.leaves_s[mark.node] - after_s(&self.demands, mark.node, w.len() - 1) - by_speeds_s
    }

    /// By how much the plan is later than any tangent asks. Near 0 one holds it, so that a fresh one may let it gain.
    fn least_lead_s(&self) -> f64 {
        let tangents = self.demands.marks.iter().filter(|mark| mark.per_w != [0.0; 2]);
        tangents.map(|mark| self.level_s(mark) - mark.range_s[0]).fold(f64::INFINITY, f64::min)
    }

    /// The bounds on time that hold a profile near the present one to the greens. Tangents among the demands are kept.
    fn marks(&self, clearance_s: f64) -> Vec<TimeMark> {
        let (w, spacing) = (&self.reached.solution.w, &self.planner.problem.spacing);
        let after_s = |node: usize| after_s(&self.demands, node, w.len() - 1);
        let unbounded = |node: usize, per_w: [f64; 2]| {
            let wait_s = self.reached.waits.iter().find(|&&(at, _)| at == node).map(|&(_, wait_s)| wait_s);
            let penalty = self.penalty.filter(|_| per_w != [0.0; 2]);
            let mark = TimeMark { per_w, wait_s, penalty, ..TimeMark::at(node, [0.0; 2], 0.0) };
            let guess_s = self.level_s(&mark);
            TimeMark { range_s: [guess_s - FARTHEST_S, guess_s + FARTHEST_S], guess_s, ..mark }
        };
        let mut marks = BTreeMap::from([(w.len() - 1, unbounded(w.len() - 1, [0.0; 2]))]);
        marks.values_mut().for_each(|end| end.range_s = [0.0, 4.0 * end.guess_s + FARTHEST_S]);
        for kept in self.demands.marks.iter().filter(|mark| mark.per_w != [0.0; 2]) {
            marks.insert(kept.node, TimeMark { range_s: kept.range_s, ..unbounded(kept.node, kept.per_w) });
        }
        // Committing in time implies crossing in time, and two bounds that say the same slow the solve.
        let early_s = if self.penalty.is_some() { 0.0 } else { 10.0 };
        let lit = self.lights.iter().zip(self.greens);
        for (light, green) in lit.clone() {
            let line = marks.entry(light.node).or_insert(unbounded(light.node, [0.0; 2]));
            line.range_s[1] = line.range_s[1].min(green[1] - after_s(light.node) - clearance_s);
            line.range_s[0] = line.range_s[0].max(green[0] - after_s(light.node) - early_s);
        }
        for (light, green) in lit.filter(|(_, green)| green[0] > 0.0) {
            let passage = light.passage(spacing, w, &self.leaves_s);
            let tangent = |(step, share)| (step, tangent_s_per_w(light, spacing, w, step, share));
            let (node, per_w) = passage.committing.map_or((light.node, [0.0; 2]), tangent);
            let mark = marks.entry(node).or_insert_with(|| unbounded(node, per_w));
            let least_s = mark.guess_s + green[0] - passage.commits_s + 4.0 * clearance_s;
            mark.range_s[0] = mark.range_s[0].max(least_s);
            mark.range_s[1] = mark.range_s[1].min(least_s + 100.0 + green[1] - green[0]);
        }
        marks.into_values().collect()
    }
}

/// How much sooner a profile like `w` commits to `light` for each unit more of w at the two ends of `step`. It commits at
/// this `share` of that step.
fn tangent_s_per_w(light: &Light, spacing: &Spacing, w: &[f64], step: usize, share: f64) -> [f64; 2] {
    let there_w = w[step] + share * (w[step + 1] - w[step]);
    let [from_mps, there_mps] = [w[step], there_w].map(|w| max(speed_mps(w), SLOWEST_MPS));
    let step_m = spacing.step_m(step);
    let reach = ((0.3 * there_mps / step_m) as usize).min(step).min(light.node - step - 1);
    let gaining_mps2 = (w[step + 1 + reach] - w[step - reach]) / spacing.between_m(step - reach, step + 1 + reach);
    let braking_mps2 = (light.stopping_w(step) - light.stopping_w(step + 1)) / step_m;
    let closing_mps2 = max(braking_mps2 + gaining_mps2, 0.5 * braking_mps2).max(0.05);
    // The place comes nearer, and the way there is driven faster.
    let by_speed = 2.0 * share * step_m / (from_mps + there_mps).powi(2);
    let by_there_w = (1.0 / closing_mps2 + by_speed) / there_mps;
    // The last node's w is given.
    [(1.0 - share) * by_there_w + by_speed / from_mps, if step + 2 < w.len() { share * by_there_w } else { 0.0 }]
}
