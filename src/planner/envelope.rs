//! The highest and the lowest feasible w at each node: the paper's z (`upper`) and y (`lower`).
//!
//! A faster start to a step never forces a slower end to it, so one sweep back and one sweep
//! forward settle each bound. The upper bound is itself a feasible profile, the fastest one.

use multiversion::multiversion;

use super::dynamics::Step;
use super::lanes::{clamp, max, min};
use super::problem::Problem;
use crate::error::{Cause, Infeasible};

/// A moving vehicle slower than this (0.05 mm/s) has stalled.
const STALL_W: f64 = 1e-9;
/// What a repaired profile aims for where it would have stalled.
const CREEP_W: f64 = 1e-3;
/// Relative rounding error by which a start or end speed may miss its bound.
const END_TOLERANCE: f64 = 1e-13;
/// How far above a forced run-up a repaired profile stays, so that it crests the hill moving.
const RUN_UP_MARGIN_W: f64 = 1.0;

#[derive(Debug, Clone)]
pub struct Envelope {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
}

impl Envelope {
    pub fn new(problem: &Problem) -> Result<Self, Infeasible> {
        let upper = fastest_under(problem, problem.w_max.clone())?;
        let lower = slowest(problem, &upper);
        Ok(Self { lower, upper })
    }

    /// `target`, moved inside the envelope and clear of a run-up that only just suffices.
    pub fn admit(&self, node: usize, target: f64) -> f64 {
        let lower = self.lower[node];
        let floor = if lower > 0.0 { lower + RUN_UP_MARGIN_W } else { 0.0 };
        clamp(target, floor, self.upper[node])
    }

    /// The feasible w at `node + 1` that is nearest to `target`, coming from `w` at `node`.
    #[inline(always)]
    pub fn follow(&self, problem: &Problem, node: usize, w: f64, target: f64) -> f64 {
        let next = problem.dynamics.towards(w, target, problem.step(node));
        clamp(next, self.lower[node + 1], self.upper[node + 1])
    }

    /// Makes `w`, which begins at node `first`, feasible by following it as closely as possible.
    pub fn repair(&self, problem: &Problem, first: usize, w: &mut [f64]) {
        let mut stalled = false;
        for (index, node) in (1..w.len()).zip(first..) {
            w[index] = self.follow(problem, node, w[index - 1], w[index]);
            stalled |= w[index] < STALL_W && problem.is_timed(node + 1);
        }
        if stalled {
            w[0] = self.admit(first, w[0]);
            for (index, node) in (1..w.len()).zip(first..) {
                let target = self.admit(node + 1, max(w[index], CREEP_W));
                w[index] = self.follow(problem, node, w[index - 1], target);
            }
        }
    }
}

/// The fastest feasible profile that stays under `limits`.
#[multiversion(targets("x86_64+avx2"))]
pub fn fastest_under(problem: &Problem, mut limits: Vec<f64>) -> Result<Vec<f64>, Infeasible> {
    let dynamics = problem.dynamics;
    let last = limits.len() - 1;
    let (drop, grip) = (&problem.drop[..last], &problem.grip[..last]);
    limits[last] = min(limits[last], problem.w_end);

    let mut next = limits[last];
    for node in (0..last).rev() {
        let step = Step { drop: drop[node], grip: grip[node] };
        let highest = dynamics.before_braking(next, step);
        next = limits[node];
        if highest < next {
            // A real branch, so that nodes at their limit need not wait for one another.
            std::hint::cold_path();
            if highest < STALL_W {
                return Err(braking_failure(problem, &limits, node + 1, Cause::RunsAway));
            }
            limits[node] = highest;
            next = highest;
        }
    }
    if problem.w_start > limits[0] * (1.0 + END_TOLERANCE) {
        let highest_start_w = limits[0];
        return Err(if highest_start_w == problem.w_max[0] {
            failure(problem, 0, Cause::StartAboveLimit { limit_w: highest_start_w })
        } else {
            braking_failure(problem, &limits, 1, Cause::CannotBrake { highest_start_w })
        });
    }

    limits[0] = problem.w_start;
    let mut w = problem.w_start;
    for node in 0..last {
        let step = Step { drop: drop[node], grip: grip[node] };
        let limit = limits[node + 1];
        let next = dynamics.rise_to(w, limit, step);
        if next < limit {
            if next < STALL_W {
                let capped_by_step = dynamics.traction_cap < step.grip && step.drop < step.grip;
                return Err(failure(problem, node + 1, Cause::Stalls { capped_by_step }));
            }
            limits[node + 1] = next;
            w = next;
        } else if limit + w < STALL_W {
            return Err(failure(problem, node + 1, Cause::NeighbouringStops));
        } else {
            w = limit;
        }
    }
    if w < problem.w_end * (1.0 - END_TOLERANCE) {
        let highest_end_w = w;
        return Err(failure(problem, last, Cause::CannotReach { highest_end_w }));
    }
    limits[last] = problem.w_end;
    Ok(limits)
}

/// The lower bound is 0 on most roads, so only the rest is written and its pages stay untouched.
#[multiversion(targets("x86_64+avx2"))]
fn slowest(problem: &Problem, upper: &[f64]) -> Vec<f64> {
    let dynamics = problem.dynamics;
    let last = upper.len() - 1;
    let (drop, grip) = (&problem.drop[..last], &problem.grip[..last]);
    let mut lower = vec![0.0; upper.len()];

    // Unless some slope defeats the tyres, the bound stays at 0 once it gets there.
    let is_gentle = drop
        .iter()
        .zip(grip)
        .fold(true, |gentle, (drop, &grip)| gentle & (drop.abs() <= min(grip, dynamics.traction_cap)));
    let mut w = problem.w_end;
    lower[last] = w;
    for node in (0..last).rev() {
        let step = Step { drop: drop[node], grip: grip[node] };
        if w > 0.0 || step.drop > min(step.grip, dynamics.traction_cap) {
            w = min(dynamics.before_accelerating(w, step), upper[node]);
            lower[node] = w;
        } else if is_gentle {
            break;
        }
    }
    // Braking from the run-up itself is never the tighter bound, so this sweep starts afresh.
    w = problem.w_start;
    lower[0] = w;
    for node in 0..last {
        let step = Step { drop: drop[node], grip: grip[node] };
        if w > 0.0 || -step.drop > step.grip {
            w = clamp(max(dynamics.brake(w, step), lower[node + 1]), 0.0, upper[node + 1]);
            lower[node + 1] = w;
        } else if is_gentle {
            break;
        }
    }
    lower
}

fn failure(problem: &Problem, node: usize, cause: Cause) -> Infeasible {
    let obstacle = match problem.w_max[node] {
        limit if node + 1 == problem.nodes() && problem.w_end <= limit => "the end",
        0.0 => "the stop",
        _ => "the speed limit",
    };
    Infeasible { node, distance_m: node as f64 * problem.step_m, cause, obstacle }
}

/// Blames the first limit from `node` on that braking has not lowered.
fn braking_failure(problem: &Problem, swept: &[f64], node: usize, cause: Cause) -> Infeasible {
    let last = swept.len() - 1;
    let culprit = (node..last).find(|&node| swept[node] == problem.w_max[node]).unwrap_or(last);
    failure(problem, culprit, cause)
}
