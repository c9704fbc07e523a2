//! The audit of a profile under the full model.

use std::ops::Range;

use multiversion::multiversion;

use super::jerk;
use super::link::Terms;
use super::links::Links;
use crate::planner::model::problem::Problem;
use crate::planner::parallel::lanes::{BATCH, max, peak, sum};
use crate::planner::parallel::threads;
use crate::planner::plan::{FORCE_TOLERANCE_MPS2, ROUNDING, Totals};

/// What is measured of some steps, one value for each.
struct StepMeasures {
    slowness: [f64; BATCH],
    time: [f64; BATCH],
    energy: [f64; BATCH],
    /// Traction as the wheels do it, and braking as it reaches the battery, in joules.
    wheels_j: [f64; BATCH],
    breach: [f64; BATCH],
}

/// The profile's totals, or `None` if it breaks a limit.
pub fn audit(problem: &Problem, w: &[f64], lambda: f64) -> Option<Totals> {
    let parts = threads::map_parts(problem.nodes() - 1, |steps| {
        let (mut sums, mut worst) = ([0.0; 4], 0.0);
        in_batches(problem, w, steps, &mut |batch_steps, batch| {
            let values = [&batch.slowness, &batch.time, &batch.energy, &batch.wheels_j];
            sums.iter_mut().zip(values).for_each(|(total, values)| *total += sum(&values[..batch_steps.len()]));
            worst = max(worst, peak(&batch.breach[..batch_steps.len()]));
        });
        (sums, worst)
    });
    let [slowness, time, energy, wheels_j] =
        std::array::from_fn(|index| parts.iter().map(|(sums, _)| sums[index]).sum());
    let is_within = parts.iter().all(|(_, worst)| *worst <= FORCE_TOLERANCE_MPS2 * problem.step_m);
    let is_within = is_within && jerk::holds(problem, 0, w) && keeps_change_limits(problem, w);
    let totals = problem.totals(w, lambda, [slowness, time, energy]).filter(|_| is_within)?;
    Some(Totals { wheels_j_per_kg: Some(wheels_j / problem.mass_kg), ..totals })
}

fn keeps_change_limits(problem: &Problem, w: &[f64]) -> bool {
    problem.extras.change_limit.iter().zip(w.array_windows()).all(|(&limit, &[here, next])| {
        let allowed = FORCE_TOLERANCE_MPS2 * problem.step_m + ROUNDING * (here + next);
        limit == 0.0 || limit.signum() * (next - here - limit) <= allowed
    })
}

/// What each step of `w` takes from the battery, in joules, with the auxiliaries.
/// Each of `waits` is a node and its seconds, and counts in the step that starts there, or else in the last.
pub fn drains_j(problem: &Problem, w: &[f64], auxiliary_w: f64, waits: &[(usize, f64)]) -> Vec<f64> {
    let mut drains_j = vec![0.0; problem.nodes() - 1];
    threads::fill(&mut drains_j, |first, drains_j| {
        in_batches(problem, w, first..first + drains_j.len(), &mut |steps, StepMeasures { time, energy, .. }| {
            for ((drain_j, time), energy) in
                drains_j[steps.start - first..steps.end - first].iter_mut().zip(time).zip(energy)
            {
                *drain_j = problem.drawn_kg * energy + auxiliary_w * problem.step_m * time;
            }
        });
    });
    for &(node, wait_s) in waits {
        drains_j[node.min(problem.nodes() - 2)] += auxiliary_w * wait_s;
    }
    drains_j
}

/// Measures `steps`, and gives them to `take` some at a time.
#[multiversion(targets("x86_64+avx2"))]
fn in_batches(problem: &Problem, w: &[f64], steps: Range<usize>, take: &mut dyn FnMut(Range<usize>, &StepMeasures)) {
    let (terms, mut links, none) = (problem.terms(), Links::<BATCH>::default(), [0.0; BATCH]);
    let mut batch = StepMeasures { slowness: none, time: none, energy: none, wheels_j: none, breach: none };
    let masses_kg = [problem.inertia_kg, problem.drawn_kg];
    for first in steps.clone().step_by(BATCH) {
        let count = BATCH.min(steps.end - first);
        links.load(problem, first);
        let speeds = [&w[first..][..count], &w[first + 1..][..count], &problem.w_max[first..][..count]];
        if problem.shares_grip() {
            measure::<true>(&terms, masses_kg, &links, speeds, &mut batch);
        } else {
            measure::<false>(&terms, masses_kg, &links, speeds, &mut batch);
        }
        if let Some(curve) = problem.force_curve() {
            for (i, &[here, next]) in w[first..=first + count].array_windows().enumerate() {
                let (link, state) = (links.get(i), terms.at::<false>(links.get(i), here));
                let excess = link.work(here, next, state.resistance) - curve.line(state.speed).at(state.speed);
                batch.breach[i] = max(batch.breach[i], excess - ROUNDING * link.per_length * (here + next));
            }
        }
        if first == 0 {
            batch.slowness[0] = 0.0;
        }
        take(first..first + count, &batch);
    }
}

#[inline(always)]
fn measure<const BENDS: bool>(
    terms: &Terms,
    [inertia_kg, drawn_kg]: [f64; 2],
    links: &Links<BATCH>,
    [here, next, limit]: [&[f64]; 3],
    StepMeasures { slowness, time, energy, wheels_j, breach }: &mut StepMeasures,
) {
    let count = here.len().min(BATCH);
    let (here, next, limit) = (&here[..count], &next[..count], &limit[..count]);
    for i in 0..count {
        let link = links.get(i);
        let state = terms.at::<BENDS>(link, here[i]);
        let work = link.work(here[i], next[i], state.resistance);
        slowness[i] = if limit[i] > 0.0 { link.length / state.speed } else { 0.0 };
        time[i] = 2.0 * link.length / (state.speed + (2.0 * next[i]).sqrt());
        let drawn = terms.energy(&state, here[i], work);
        energy[i] = link.length * drawn;
        let braking_j = if terms.is_overrun { 0.0 } else { drawn_kg * (drawn - terms.unloaded(here[i])) };
        wheels_j[i] = link.length * if work > 0.0 { inertia_kg * work } else { braking_j };
        let rounding = ROUNDING * link.per_length * (here[i] + next[i]);
        let excess = max(work - state.traction.value, -work - state.braking.value) - rounding;
        breach[i] = if here[i] > limit[i] * (1.0 + 1e-12) { f64::INFINITY } else { excess };
    }
}
