//! The audit of a profile under the full model.

use multiversion::multiversion;

use super::link::Terms;
use super::links::Links;
use crate::planner::lanes::{BATCH, max, peak, sum};
use crate::planner::plan::{FORCE_TOLERANCE_MPS2, ROUNDING, Totals};
use crate::planner::problem::Problem;

/// The profile's totals, or `None` if it breaks a limit.
#[multiversion(targets("x86_64+avx2"))]
pub fn audit(problem: &Problem, w: &[f64], lambda: f64) -> Option<Totals> {
    let (steps, terms) = (problem.nodes() - 1, problem.terms());
    let (mut totals, mut worst) = ([0.0; 3], 0.0);
    let mut batch = [[0.0; BATCH]; 4];
    let mut links = Links::<BATCH>::default();
    for first in (0..steps).step_by(BATCH) {
        let count = BATCH.min(steps - first);
        links.load(problem, first);
        let speeds = [&w[first..][..count], &w[first + 1..][..count], &problem.w_max[first..][..count]];
        if problem.shares_grip() {
            measure::<true>(&terms, &links, speeds, &mut batch);
        } else {
            measure::<false>(&terms, &links, speeds, &mut batch);
        }
        if first == 0 {
            batch[0][0] = 0.0;
        }
        totals.iter_mut().zip(&batch).for_each(|(total, values)| *total += sum(&values[..count]));
        worst = max(worst, peak(&batch[3][..count]));
    }
    let is_within = worst <= FORCE_TOLERANCE_MPS2 * problem.step_m;
    problem.totals(w, lambda, totals).filter(|_| is_within)
}

/// What each step of `w` takes from the battery, in joules, with the auxiliaries.
#[multiversion(targets("x86_64+avx2"))]
pub fn drains_j(problem: &Problem, w: &[f64], auxiliary_w: f64) -> Vec<f64> {
    let (steps, terms) = (problem.nodes() - 1, problem.terms());
    let mut drains_j = Vec::with_capacity(steps);
    let mut batch = [[0.0; BATCH]; 4];
    let mut links = Links::<BATCH>::default();
    for first in (0..steps).step_by(BATCH) {
        let count = BATCH.min(steps - first);
        links.load(problem, first);
        let speeds = [&w[first..][..count], &w[first + 1..][..count], &problem.w_max[first..][..count]];
        measure::<false>(&terms, &links, speeds, &mut batch);
        let [_, time, energy, _] = &batch;
        let drain_j = |(time, energy): (&f64, &f64)| problem.drawn_kg * energy + auxiliary_w * problem.step_m * time;
        drains_j.extend(time[..count].iter().zip(energy).map(drain_j));
    }
    drains_j
}

#[inline(always)]
fn measure<const BENDS: bool>(
    terms: &Terms,
    links: &Links<BATCH>,
    [here, next, limit]: [&[f64]; 3],
    [slowness, time, energy, breach]: &mut [[f64; BATCH]; 4],
) {
    let count = here.len().min(BATCH);
    let (here, next, limit) = (&here[..count], &next[..count], &limit[..count]);
    for i in 0..count {
        let state = terms.at::<BENDS>(links.get(i), here[i]);
        let work = next[i] - here[i] + state.resistance;
        slowness[i] = if limit[i] > 0.0 { 1.0 / state.speed } else { 0.0 };
        time[i] = 2.0 / (state.speed + (2.0 * next[i]).sqrt());
        energy[i] = terms.energy(&state, here[i], work);
        let excess = max(work - state.traction.value, -work - state.braking.value) - ROUNDING * (here[i] + next[i]);
        breach[i] = if here[i] > limit[i] * (1.0 + 1e-12) { f64::INFINITY } else { excess };
    }
}
