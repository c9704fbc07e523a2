//! The highest and the lowest feasible w at each node: the paper's z (`upper`) and y (`lower`).
//!
//! A faster start to a step never forces a slower end to it, so one sweep back and one sweep
//! forward settle each bound. The upper bound is itself a feasible profile, the fastest one.
//! Shared grip, a steep curve of force and jerk are the exceptions: there [`Envelope::ceiling`] is the bound.

use multiversion::multiversion;

use super::full::sweeps::Full;
use super::full::task::BoundedStretch;
use super::full::{jerk, measure};
use super::model::extras::Model;
use super::model::motion::{Motion, Paper};
use super::model::problem::Problem;
use super::parallel::lanes::{clamp, max, min};
use crate::message::{Cause, Infeasible, Obstacle};

/// A moving vehicle slower than this (0.05 mm/s) has stalled.
pub const STALL_W: f64 = 1e-9;
/// What a repaired profile aims for where it would have stalled.
const CREEP_W: f64 = 1e-3;
/// Relative rounding error by which a start or end speed may miss its bound.
const END_TOLERANCE: f64 = 1e-13;
/// How far above a forced run-up a repaired profile stays, so that it crests the hill moving.
const RUN_UP_MARGIN_W: f64 = 1.0;

/// The least speed leaves a choice: its w is at most this share of a feasible one.
const ROOM: f64 = 0.999;
/// The share by which w may be below the least.
const LEAST_W_TOLERANCE: f64 = 1e-7;

#[derive(Debug, Clone)]
pub struct Envelope {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// Empty if it is `upper`.
    ceiling: Vec<f64>,
}

impl Envelope {
    pub fn new(problem: &Problem) -> Result<Self, Infeasible> {
        match problem.model() {
            Model::Basic => Self::of_paper_model(problem),
            Model::Full => Self::of_full_model(problem),
        }
    }

    fn of_full_model(problem: &Problem) -> Result<Self, Infeasible> {
        let outer = Full::new(problem).relaxed();
        let mut upper = Self::flat_out(problem)?;
        let ceiling = match problem.may_gain_by_slowing() {
            true => sweep_under(outer, problem, problem.w_max.clone())?,
            false if problem.has_jerk() => upper.clone(),
            false => Vec::new(),
        };
        ease(problem, &mut upper)?;
        let highest = if ceiling.is_empty() { &upper } else { &ceiling };
        let mut lower = slowest(outer, problem, highest);
        if problem.has_least_speed() {
            let least = |(highest, upper): (&f64, &f64)| min(problem.extras.least_w_share * highest, ROOM * upper);
            let mut least = Vec::from_iter(highest.iter().zip(&upper).map(least));
            problem.extras.unhurried.iter().for_each(|nodes| least[nodes.clone()].fill(0.0));
            raise(outer, &mut lower, least.into_iter(), &upper);
        }
        Ok(Self { lower, upper, ceiling })
    }

    /// The fastest profile of the full model, but for jerk.
    pub fn flat_out(problem: &Problem) -> Result<Vec<f64>, Infeasible> {
        sweep_under(Full::new(problem), problem, problem.w_max.clone())
    }

    /// Leaves out the terms of the full model.
    pub fn of_paper_model(problem: &Problem) -> Result<Self, Infeasible> {
        let upper = sweep_under(Paper::new(problem), problem, problem.w_max.clone())?;
        Ok(Self { lower: slowest(Paper::new(problem), problem, &upper), upper, ceiling: Vec::new() })
    }

    /// No feasible profile is above it at any node.
    pub fn ceiling(&self) -> &[f64] {
        if self.ceiling.is_empty() { &self.upper } else { &self.ceiling }
    }

    /// The whole road.
    pub fn stretch<'a>(&'a self, problem: &'a Problem) -> BoundedStretch<'a> {
        BoundedStretch { problem, first: 0, lower: &self.lower, ceiling: self.ceiling(), seams: &[] }
    }

    pub fn bytes(&self) -> usize {
        (self.lower.capacity() + self.upper.capacity() + self.ceiling.capacity()) * size_of::<f64>()
    }

    /// Whether `w` is nowhere below the least speed, which the audit knows nothing of.
    pub fn keeps_least_speed(&self, problem: &Problem, w: &[f64]) -> bool {
        !problem.has_least_speed()
            || w.iter().zip(&self.lower).all(|(w, lower)| *w >= lower * (1.0 - LEAST_W_TOLERANCE))
    }

    /// `target`, moved inside the envelope and clear of a run-up that only just suffices.
    pub fn admit(&self, node: usize, target: f64) -> f64 {
        let lower = self.lower[node];
        let floor = if lower > 0.0 { lower + RUN_UP_MARGIN_W } else { 0.0 };
        clamp(target, floor, self.upper[node])
    }

    /// The feasible w at `node + 1` that is nearest to `target`, coming from `w` at `node`.
    #[inline(always)]
    pub fn follow(&self, motion: impl Motion, node: usize, w: f64, target: f64) -> f64 {
        clamp(motion.towards(node, w, target), self.lower[node + 1], self.ceiling()[node + 1])
    }

    /// Makes `w`, which begins at node `first`, feasible by following it as closely as possible.
    pub fn repair(&self, problem: &Problem, first: usize, w: &mut [f64]) {
        match problem.model() {
            Model::Full => self.repair_by(Full::new(problem), problem, first, w),
            Model::Basic => self.repair_by(Paper::new(problem), problem, first, w),
        }
    }

    fn repair_by(&self, motion: impl Motion, problem: &Problem, first: usize, w: &mut [f64]) {
        let mut stalled = false;
        for (index, node) in (1..w.len()).zip(first..) {
            w[index] = self.follow(motion, node, w[index - 1], w[index]);
            stalled |= w[index] < STALL_W && problem.is_timed(node + 1);
        }
        if stalled {
            w[0] = self.admit(first, w[0]);
            for (index, node) in (1..w.len()).zip(first..) {
                let target = self.admit(node + 1, max(w[index], CREEP_W));
                w[index] = self.follow(motion, node, w[index - 1], target);
            }
        }
    }
}

/// The fastest feasible profile that stays under `limits`.
pub fn fastest_under(problem: &Problem, limits: Vec<f64>) -> Result<Vec<f64>, Infeasible> {
    let mut w = match problem.model() {
        Model::Full => sweep_under(Full::new(problem), problem, limits)?,
        Model::Basic => sweep_under(Paper::new(problem), problem, limits)?,
    };
    ease(problem, &mut w)?;
    Ok(w)
}

/// Lowers `w`, which keeps every other limit, until it keeps that on jerk too.
pub fn ease(problem: &Problem, w: &mut [f64]) -> Result<(), Infeasible> {
    if !problem.has_jerk() {
        return Ok(());
    }
    let motion = Full::new(problem);
    jerk::ease(motion, 0, w).map_err(|node| failure(problem, node, Cause::Jerks))?;
    let (highest_start_w, highest_end_w) = (w[0], w[w.len() - 1]);
    if highest_start_w < problem.w_start {
        let too_fast = braking_failure(problem, w, 1, Cause::CannotBrake { highest_start_w });
        jerk::brake_into(motion, problem.w_start, w);
        if jerk::ease(motion, 0, w).is_err() || w[0] < problem.w_start || measure::audit(problem, w, 0.0).is_none() {
            return Err(too_fast);
        }
    }
    if highest_end_w < problem.w_end {
        return Err(failure(problem, w.len() - 1, Cause::CannotReach { highest_end_w }));
    }
    Ok(())
}

/// Raises `lower` to `least`, and then to what it takes to stay there.
fn raise(motion: Full, lower: &mut [f64], least: impl Iterator<Item = f64>, upper: &[f64]) {
    lower.iter_mut().zip(least).for_each(|(lower, least)| *lower = max(*lower, least));
    for node in (1..lower.len() - 1).rev() {
        if motion.rise_to(node, lower[node], lower[node + 1]) < lower[node + 1] {
            lower[node] = min(motion.before_accelerating(node, lower[node + 1], upper[node]), upper[node]);
        }
    }
    for node in 0..lower.len() - 2 {
        let lowest = motion.brake(node, lower[node]);
        if lowest > lower[node + 1] {
            lower[node + 1] = min(lowest, upper[node + 1]);
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn sweep_under<M: Motion>(motion: M, problem: &Problem, mut limits: Vec<f64>) -> Result<Vec<f64>, Infeasible> {
    let last = limits.len() - 1;
    limits[last] = min(limits[last], problem.w_end);

    let mut next = limits[last];
    for node in (0..last).rev() {
        let highest = motion.before_braking(node, next, limits[node]);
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
        let limit = limits[node + 1];
        let next = motion.rise_to(node, w, limit);
        if next < limit {
            if next < STALL_W {
                let step = problem.link(node);
                let most = problem.force_curve().map_or(step.grip, |curve| min(step.grip, curve.line(0.0).at_rest));
                let capped_by_step = step.traction_cap < most && step.drop < most;
                let cause = if most < step.grip && !capped_by_step {
                    Cause::LacksForce
                } else {
                    Cause::Stalls { capped_by_step }
                };
                return Err(failure(problem, node + 1, cause));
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
fn slowest<M: Motion>(motion: M, problem: &Problem, upper: &[f64]) -> Vec<f64> {
    let last = upper.len() - 1;
    let mut lower = vec![0.0; upper.len()];

    // Unless some slope defeats the tyres, the bound stays at 0 once it gets there.
    let is_gentle = motion.is_gentle();
    let mut w = problem.w_end;
    lower[last] = w;
    for node in (0..last).rev() {
        if w > 0.0 || !motion.can_start(node) {
            w = min(motion.before_accelerating(node, w, upper[node]), upper[node]);
            lower[node] = w;
        } else if is_gentle {
            break;
        }
    }
    // Braking from the run-up itself is never the tighter bound, so this sweep starts afresh.
    w = problem.w_start;
    lower[0] = w;
    for node in 0..last {
        if w > 0.0 || !motion.can_stop(node) {
            w = clamp(max(motion.brake(node, w), lower[node + 1]), 0.0, upper[node + 1]);
            lower[node + 1] = w;
        } else if is_gentle {
            break;
        }
    }
    lower
}

fn failure(problem: &Problem, node: usize, cause: Cause) -> Infeasible {
    let obstacle = match problem.w_max[node] {
        limit if node + 1 == problem.nodes() && problem.w_end <= limit => Obstacle::End,
        0.0 => Obstacle::Stop,
        _ => Obstacle::SpeedLimit,
    };
    Infeasible { node, distance_m: problem.spacing.at_m(node), cause, obstacle }
}

/// Blames the first limit from `node` on that braking has not lowered.
fn braking_failure(problem: &Problem, swept: &[f64], node: usize, cause: Cause) -> Infeasible {
    let last = swept.len() - 1;
    let culprit = (node..last).find(|&node| swept[node] == problem.w_max[node]).unwrap_or(last);
    failure(problem, culprit, cause)
}
