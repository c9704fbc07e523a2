//! Has the core solve one choice of greens, or bound many at once.
//!
//! The time of crossing is a running total at the line. The time of committing is not, since its place moves with the
//! speed. Near a given profile it is the time at one node less a multiple of w there, so that is bounded in its place,
//! and the solve is repeated from where it ended until the true time holds.

use std::collections::BTreeMap;

use super::light::{Light, leaves_s};
use super::search::Choice;
use super::stages::CREEP_W;
use super::timing::Green;
use crate::planner::full::bound;
use crate::planner::full::measure::drains_j;
use crate::planner::full::task::{Solution, Weights};
use crate::planner::interior::demanded;
use crate::planner::interior::demands::{Demands, TimeMark, Unknowns};
use crate::planner::interior::iterate::{Barrier, Ending};
use crate::planner::meet::Met;
use crate::planner::parallel::lanes::{clamp, max, sum};
use crate::planner::solve::Planner;
use crate::units::speed_mps;

const MOST_PASSES: usize = 12;
/// From this pass on, the bounds on committing are kept. Else the place of committing can swing between two nodes.
const FIRST_KEPT_PASS: usize = 2;
/// The first pass finds the places of committing, and the others need less accuracy than a proof.
const FIRST_BARRIERS: [Barrier; 2] = [Barrier::COLD, Barrier::ROUGH];
const RELAXED_BARRIERS: [Barrier; 2] = [Barrier::COLD, Barrier::ROUGH];
const LATER_BARRIERS: [Barrier; 2] = [Barrier::ROUGH, Barrier(1e-6)];
/// Kept clear of each end of a green, for what a pass leaves unmet. It grows with each pass that fails.
const CLEARANCE_S: f64 = 2e-3;
/// The time of committing is taken to depend on the speed no more than it does at this one.
const SLOWEST_MPS: f64 = 1.5;
/// No bound on a time is further than this from the guess at it.
const FARTHEST_S: f64 = 600.0;

/// A relaxed plan that waits for less than this needs no halt.
const NO_WAIT_S: f64 = 0.5;

/// A solve through lights, but for their greens.
#[derive(Debug, Clone)]
pub struct Timed<'a> {
    pub lights: &'a [Light],
    pub demands: Demands<'a>,
    /// Guesses: at the multipliers of the caps, at how long each stop of the demands takes, and at the last weights.
    pub cap_duals: Vec<f64>,
    pub charging: Vec<(usize, f64)>,
    pub weights: Weights,
}

/// The rough optimum where a light only has to be passed within a window, and can be waited for without halting.
#[derive(Debug)]
pub struct Relaxed {
    /// It has a bound, and no plan.
    pub met: Met,
    /// For each light, the latest that it can have committed, and when it crosses.
    pub passages_s: Vec<[f64; 2]>,
    /// As in [`Choice`].
    pub waits: Vec<(usize, f64)>,
}

impl Planner<'_> {
    /// Bounds every plan of at most `most_s` that takes a green within each of `windows`. `w` is a first guess.
    pub(crate) fn relax_greens(&self, timed: Timed, windows: &[Green], w: &[f64], most_s: f64) -> Relaxed {
        let Timed { lights, mut demands, cap_duals, charging, weights } = timed;
        let (stretch, step_m, last) = (self.envelope.stretch(self.problem), self.problem.step_m, w.len() - 1);
        let solution = self.first_guess(lights, w, weights);
        let guess_s = leaves_s(step_m, &solution.w, demands.waits.iter().chain(&charging));
        let per_w =
            |light: &Light| if light.node < last { light.commit_s_per_w(self.problem, stretch.ceiling) } else { 0.0 };
        let (mut marks, mut waits, mut waited_s) = (Vec::<TimeMark>::new(), Vec::new(), 0.0);
        for (light, &[from_s, until_s]) in lights.iter().zip(windows) {
            let (node, per_w) = (light.node, if from_s > 0.0 { per_w(light) } else { 0.0 });
            let [from_s, until_s] = [from_s.max(-1.0), until_s].map(|time_s| time_s - after_s(&demands, node, last));
            // The mark at the line is on a time less some w, so the end of the window is held at the node before.
            if per_w > 0.0 && node > marks.last().map_or(1, |mark| mark.node + 1) && stretch.ceiling[node - 1] > 0.0 {
                let step_s = 2.0 * step_m / (speed_mps(stretch.ceiling[node - 1]) + speed_mps(stretch.ceiling[node]));
                let (range_s, guess_s) = ([0.0, until_s - step_s], guess_s[node - 1] + waited_s);
                marks.push(TimeMark { node: node - 1, per_w: 0.0, range_s, guess_s, wait_s: None });
            }
            let unwaited_s = guess_s[node] + waited_s - after_s(&demands, node, last) - per_w * solution.w[node];
            let wait_s = (from_s - unwaited_s).max(0.0);
            marks.push(TimeMark {
                node,
                per_w,
                range_s: [from_s, until_s],
                guess_s: unwaited_s + wait_s,
                wait_s: Some(wait_s),
            });
            waits.push((node, wait_s));
            waited_s += wait_s;
        }
        if marks.last().is_none_or(|mark| mark.node < last) {
            let (range_s, guess_s) = ([0.0, most_s + 1.0], guess_s[last] + waited_s);
            marks.push(TimeMark { node: last, per_w: 0.0, range_s, guess_s, wait_s: None });
        }
        demands.marks = marks;
        let mut unknowns = Unknowns { solution, cap_duals, waits, charging, ..Unknowns::default() };
        let (ending, least_s) =
            demanded::solve(&stretch, &demands, &mut unknowns, &self.spare, RELAXED_BARRIERS, |_, _| false);
        // A price of time below 0 has no bound on a single step, but all steps together take at most `most_s`.
        let lowest = unknowns.solution.weights.iter().fold(0.0, |lowest, (_, weights)| weights.step_time.min(lowest));
        unknowns.solution.weights.iter_mut().for_each(|(_, weights)| weights.step_time = weights.step_time.max(0.0));
        let bound_s =
            least_s + lowest * most_s + sum(&bound::node_bounds_s(&stretch, &unknowns.solution, bound::LOOSE));

        let w = &unknowns.solution.w;
        let times_s = leaves_s(step_m, w, demands.waits.iter().chain(&unknowns.waits).chain(&unknowns.charging));
        let passage_s = |light: &Light| [times_s[light.node] - per_w(light) * w[light.node], times_s[light.node]];
        let passages_s = lights.iter().map(passage_s).collect();
        let waits =
            unknowns.waits.iter().copied().filter(|&(node, wait_s)| wait_s > NO_WAIT_S || w[node] == 0.0).collect();
        // A sum that is not a number proves nothing.
        let met = Met { ending, unknowns, totals: None, bound_s: bound_s.max(f64::NEG_INFINITY), stages: Vec::new() };
        Relaxed { met, passages_s, waits }
    }

    /// `choice` without each halt whose wait can be spent on the way there, at no less than a creep. `None` if it has none.
    pub(crate) fn rolling_through(&self, lights: &[Light], choice: &Choice) -> Option<Choice> {
        let (mut rolling, step_m) = (choice.clone(), self.problem.step_m);
        rolling.waits.retain(|&(node, wait_s)| {
            let before = lights[..lights.partition_point(|light| light.node < node)].last();
            let first = before.map_or(0, |light| light.node);
            let time_s = wait_s + leaves_s(step_m, &choice.w[first..=node], []).last().unwrap_or(&0.0);
            let steady_w = 0.5 * (step_m * (node - first) as f64 / time_s).powi(2);
            let rolls = self.upper()[node] > 0.0 && node > 0 && steady_w >= CREEP_W;
            if rolls {
                let after = choice.w[node + 1..].iter().take_while(|&&w| w < steady_w).count();
                rolling.w[first + 1..=node + after].fill(steady_w);
            }
            !rolls
        });
        (rolling.waits.len() < choice.waits.len()).then_some(rolling)
    }

    /// The problem must halt where `choice` waits. Nothing is proven.
    /// `is_beaten` gets the time and the energy of a rough solution, and may end the solve there.
    pub(crate) fn meet_greens(
        &self,
        timed: Timed,
        choice: &Choice,
        is_beaten: impl Fn(f64, f64) -> bool,
    ) -> Result<Met, Ending> {
        let Timed { lights, mut demands, cap_duals, charging, weights } = timed;
        let (stretch, step_m) = (self.envelope.stretch(self.problem), self.problem.step_m);
        let (solution, waits) = (self.first_guess(lights, &choice.w, weights), choice.waits.clone());
        let mut unknowns = Unknowns { solution, cap_duals, waits, charging, ..Unknowns::default() };
        let times_s = |unknowns: &Unknowns, fixed: &[_]| {
            leaves_s(step_m, &unknowns.solution.w, fixed.iter().chain(&unknowns.waits).chain(&unknowns.charging))
        };
        let mut has_restarted = false;
        for pass in 0..MOST_PASSES {
            if pass <= FIRST_KEPT_PASS {
                demands.marks.clear();
            }
            let clearance_s = CLEARANCE_S * 1.5_f64.powi(pass.saturating_sub(FIRST_KEPT_PASS) as i32);
            demands.marks =
                self.marks(lights, choice, &unknowns, &times_s(&unknowns, demands.waits), &demands, clearance_s);
            let solve = |unknowns: &mut Unknowns, barriers: [Barrier; 2]| {
                demanded::solve(&stretch, &demands, unknowns, &self.spare, barriers, |_, _| false).0
            };
            let mut ending = solve(&mut unknowns, if pass == 0 { FIRST_BARRIERS } else { LATER_BARRIERS });
            // A mark that has moved far can leave a warm start too near to its bounds.
            if pass > 0 && ending == Ending::IterationLimit && !std::mem::replace(&mut has_restarted, true) {
                ending = solve(&mut unknowns, [Barrier::COLD, LATER_BARRIERS[1]]);
            }
            log::debug!("pass {pass} through the lights: {ending:?}");
            if matches!(ending, Ending::Diverged | Ending::Unbounded) || (pass > 0 && ending != Ending::Converged) {
                return Err(ending);
            }
            if pass == 0 {
                let time_s = times_s(&unknowns, demands.waits)[stretch.steps()];
                let driving_j: f64 = drains_j(self.problem, &unknowns.solution.w, 0.0, &[]).iter().sum();
                let unspent_j: f64 = demands.unspent_by_step(stretch.steps()).map(|(_, unspent_j)| unspent_j).sum();
                if is_beaten(time_s, driving_j + demands.auxiliary_w * time_s - unspent_j) {
                    return Err(Ending::Beaten);
                }
                continue;
            }
            let totals = Some(self.checked(&mut unknowns.solution.w, 0.0).ok_or(Ending::Diverged)?);
            let (w, leaves_s) = (&unknowns.solution.w, times_s(&unknowns, demands.waits));
            log::trace!(
                "{:.3?}",
                Vec::from_iter(lights.iter().map(|l| {
                    let p = l.passage(step_m, w, &leaves_s);
                    (p, w[p.committed], w[l.node])
                }))
            );
            if lights.iter().all(|light| light.green_of(light.passage(step_m, w, &leaves_s)).is_some()) {
                return Ok(Met { ending, unknowns, totals, bound_s: f64::NEG_INFINITY, stages: Vec::new() });
            }
        }
        Err(Ending::IterationLimit)
    }

    /// `w`, within the envelope. Up to each light, time has the price at which its speed would be the best to cruise at.
    fn first_guess(&self, lights: &[Light], w: &[f64], weights: Weights) -> Solution {
        let (problem, envelope) = (self.problem, &self.envelope);
        let admitted = |(node, &w): (usize, &f64)| clamp(max(w, 0.1), envelope.lower[node], envelope.upper[node]);
        let w = Vec::from_iter(w.iter().enumerate().map(admitted));
        let drive = problem.prices(weights.energy).drive;
        let firsts = Vec::from_iter([0].into_iter().chain(lights.iter().map(|light| light.node)));
        let until_light = |&[first, last]: &[usize; 2]| {
            let slowness =
                w[first..=last].iter().map(|&w| 1.0 / speed_mps(w + 0.5)).sum::<f64>() / (last + 1 - first) as f64;
            let step_time =
                (drive * problem.extras.standard_air / slowness.powi(3)).clamp(0.02 * weights.time(), weights.time());
            (first, Weights { step_time, ..weights })
        };
        let weights = firsts.array_windows().map(until_light).chain([(firsts[lights.len()], weights)]).collect();
        Solution { prices: vec![drive; w.len() - 1], w, weights, ..Solution::default() }
    }

    /// The bounds on time that hold a profile near that of `unknowns` to the chosen greens. Those on committing that
    /// `demands` has are kept.
    fn marks(
        &self,
        lights: &[Light],
        choice: &Choice,
        unknowns: &Unknowns,
        leaves_s: &[f64],
        demands: &Demands,
        clearance_s: f64,
    ) -> Vec<TimeMark> {
        let (w, step_m) = (&unknowns.solution.w, self.problem.step_m);
        let wait_s =
            |waits: &[(usize, f64)], node: usize| waits.iter().find(|&&(at, _)| at == node).map(|&(_, wait_s)| wait_s);
        let after_s = |node: usize| after_s(demands, node, w.len() - 1);
        let unbounded = |node: usize, per_w: f64| {
            let guess_s = leaves_s[node] - after_s(node) - per_w * w[node];
            let range_s = [guess_s - FARTHEST_S, guess_s + FARTHEST_S];
            TimeMark { node, per_w, range_s, guess_s, wait_s: wait_s(&unknowns.waits, node) }
        };
        let mut marks = BTreeMap::from([(w.len() - 1, unbounded(w.len() - 1, 0.0))]);
        marks.values_mut().for_each(|end| end.range_s = [0.0, 4.0 * end.guess_s + FARTHEST_S]);
        for kept in demands.marks.iter().filter(|mark| mark.per_w > 0.0) {
            marks.insert(kept.node, TimeMark { range_s: kept.range_s, ..unbounded(kept.node, kept.per_w) });
        }
        for (light, green) in lights.iter().zip(&choice.greens) {
            let line = marks.entry(light.node).or_insert(unbounded(light.node, 0.0));
            line.range_s[1] = line.range_s[1].min(green[1] - after_s(light.node) - clearance_s);
            line.range_s[0] = line.range_s[0].max(green[0] - after_s(light.node) - 10.0);
        }
        for (light, green) in lights.iter().zip(&choice.greens).filter(|(_, green)| green[0] > 0.0) {
            let passage = light.passage(step_m, w, leaves_s);
            let node = passage.committed.max(1).min(light.node);
            let mark = marks.entry(node).or_insert_with(|| {
                let reach = ((0.3 * speed_mps(w[node]) / step_m) as usize + 1).min(node).min(light.node - node);
                let change = |values: &dyn Fn(usize) -> f64| {
                    (values(node + reach) - values(node - reach)) / (2.0 * reach as f64 * step_m)
                };
                let braking_mps2 = (light.stopping_w(node) - light.stopping_w(node + 1)) / step_m;
                let closing_mps2 = max(braking_mps2 + change(&|node| w[node]), 0.5 * braking_mps2).max(0.05);
                unbounded(node, 1.0 / (max(speed_mps(w[node]), SLOWEST_MPS) * closing_mps2))
            });
            let least_s = mark.guess_s + green[0] - passage.commits_s + 4.0 * clearance_s;
            mark.range_s[0] = mark.range_s[0].max(least_s);
            mark.range_s[1] = mark.range_s[1].min(least_s + 100.0 + green[1] - green[0]);
        }
        marks.into_values().collect()
    }
}

/// A wait that the road itself makes at a node counts in the step after it, and so after a mark there.
fn after_s(demands: &Demands, node: usize, last: usize) -> f64 {
    let wait = demands.waits.binary_search_by_key(&node, |&(at, _)| at).ok().filter(|_| node < last);
    wait.map_or(0.0, |index| demands.waits[index].1)
}
