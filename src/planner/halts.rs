//! What it takes to halt at a node that the road does not stop at.

use std::ops::RangeInclusive;

use super::envelope::STALL_W;
use super::full::bound::{self, node_bounds_s};
use super::full::jerk;
use super::full::sweeps::Full;
use super::full::task::{BoundedStretch, Weights};
use super::interior::iterate::Barrier;
use super::interior::windows;
use super::model::motion::Motion;
use super::parallel::lanes::min;
use super::solve::Planner;
use super::workspace::Workspace;

/// Where a solve ends, and how closely its bound is searched for.
#[derive(Debug, Clone, Copy)]
pub struct ProofAccuracy {
    barrier: Barrier,
    tolerance: f64,
}

impl ProofAccuracy {
    /// The bounds here only rank choices of stops, so they need about a hundredth of the accuracy of a proof.
    const RANKING: Self = Self { barrier: Barrier(1e-5), tolerance: 1e-4 };
    const ROUGH: Self = Self { barrier: Barrier::ROUGH, tolerance: bound::LOOSE };
}

/// On a road of this many nodes, a price is solved only roughly unless the logarithm of its ratio to the last is below
/// `NEAR`. Far prices only span the table, while near ones are those that the best plans drive at.
const LEAST_ROUGH_NODES: usize = 20_000;
const NEAR: f64 = 0.4;

/// A change of speed at one node is first sought over this many nodes on each side.
const FIRST_REACH: usize = 64;

/// The road around a halt.
#[derive(Debug, Clone)]
pub struct Halt {
    /// The node at which `w` starts.
    pub first: usize,
    /// The fastest profile, or a bound on every profile.
    pub w: Vec<f64>,
}

impl Planner<'_> {
    /// The fastest profile below `passing` that halts at `node`, as far as `reach_m` from it and but for jerk.
    /// `None` if there is none.
    pub(crate) fn fastest_halt(&self, passing: &[f64], node: usize, reach_m: f64) -> Option<Halt> {
        self.halt_under(Full::new(self.problem), passing, node, reach_m)
    }

    /// The same for the envelope's ceiling.
    pub(crate) fn halt_ceiling(&self, node: usize, reach_m: f64) -> Option<Halt> {
        self.halt_under(Full::new(self.problem).relaxed(), self.envelope.ceiling(), node, reach_m)
    }

    /// The same, whether or not the vehicle can halt there and go on.
    pub(crate) fn halt_within(&self, passing: &[f64], node: usize, reach_m: f64) -> Halt {
        let halt = Self::swept(Full::new(self.problem), passing, (node, 0.0), self.felt(node, reach_m));
        Halt { w: halt.w.into_iter().map(|w| w.max(0.0)).collect(), ..halt }
    }

    /// The nodes within `reach_m` of `node`, and two more on each side, which join a halt to the rest of the road.
    pub(crate) fn felt(&self, node: usize, reach_m: f64) -> RangeInclusive<usize> {
        let near = self.problem.spacing.around(node, reach_m);
        near.start().saturating_sub(2)..=(near.end() + 2).min(self.problem.nodes() - 1)
    }

    /// The stretch of `passing` that changes if it is held to `most_w` at `node`, within every limit.
    pub(super) fn held(&self, passing: &[f64], node: usize, most_w: f64) -> Option<Halt> {
        let (motion, mut reach) = (Full::new(self.problem), FIRST_REACH);
        loop {
            let Halt { first, mut w } = Self::swept(
                motion,
                passing,
                (node, most_w),
                node.saturating_sub(reach)..=(node + reach).min(passing.len() - 1),
            );
            let is_moving = |(at, &w): (usize, &f64)| w >= STALL_W || (w == 0.0 && (at == node || passing[at] == 0.0));
            (first..).zip(&w).all(is_moving).then_some(())?;
            jerk::ease(motion, first, &mut w).ok()?;
            // It joins the rest of the road where two nodes are as before, and an end of the road where one is.
            let (last, is_whole) = (w.len() - 1, w.len() == passing.len());
            let inner = [usize::from(first > 0), last - usize::from(first + w.len() < passing.len())];
            if [0, last].into_iter().chain(inner).all(|index| w[index] == passing[first + index]) {
                return Some(Halt { first, w });
            }
            reach = (!is_whole).then_some(2 * reach)?;
        }
    }

    fn swept(motion: Full, passing: &[f64], (node, most_w): (usize, f64), nodes: RangeInclusive<usize>) -> Halt {
        let (first, mut w) = (*nodes.start(), passing[nodes].to_vec());
        w[node - first] = min(passing[node], most_w);
        for index in (0..node - first).rev() {
            w[index] = min(w[index], motion.before_braking(first + index, w[index + 1], w[index]));
        }
        for index in node - first..w.len() - 1 {
            w[index + 1] = motion.rise_to(first + index, w[index], w[index + 1]);
        }
        Halt { first, w }
    }

    fn halt_under(&self, motion: Full, passing: &[f64], node: usize, reach_m: f64) -> Option<Halt> {
        let Halt { first, w } = Self::swept(motion, passing, (node, 0.0), self.felt(node, reach_m));
        let is_sound = |(at, &w): (usize, &f64)| {
            w >= self.halting_lower(at, w) && (w >= STALL_W || at == node || passing[at] == 0.0)
        };
        (first..).zip(&w).all(is_sound).then_some(Halt { first, w })
    }

    /// The least w at `node`, where a halt brings the fastest profile down to `w`. The least speed goes down with it.
    fn halting_lower(&self, node: usize, w: f64) -> f64 {
        let lower = self.envelope.lower[node];
        if self.problem.has_least_speed() { min(lower, self.problem.extras.least_w_share * w) } else { lower }
    }

    /// Solves for `weights`. Gives each node's term of the bound and their accuracy, and leaves the solution in `workspace`.
    pub(crate) fn passing_bounds_s(&self, workspace: &mut Workspace, weights: Weights) -> (Vec<f64>, ProofAccuracy) {
        // Any prices give a bound, so a solve that does not converge only loosens it.
        let is_near = workspace.is_warm && (weights.energy / workspace.solution.weights_at(0).energy).ln().abs() < NEAR;
        let is_rough = !is_near && self.problem.nodes() >= LEAST_ROUGH_NODES;
        let accuracy = if is_rough { ProofAccuracy::ROUGH } else { ProofAccuracy::RANKING };
        self.optimise(workspace, weights, accuracy.barrier);
        (node_bounds_s(&self.envelope.stretch(self.problem), &workspace.solution, accuracy.tolerance), accuracy)
    }

    /// The most that the motion at `node` is worth, at the prices in `passing`.
    pub(crate) fn motion_worth_s(&self, passing: &Workspace, node: usize) -> f64 {
        let price = passing.solution.prices[node - 1] + passing.solution.change_price(node - 1);
        self.problem.step_m * price * self.envelope.ceiling()[node]
    }

    /// The terms that take the place of those around a halt. They join up with the others, since the first and
    /// the last step keep their prices. So the terms of the two outermost nodes are NaN, unless the road ends there.
    pub(crate) fn halting_bounds_s(&self, halt: &Halt, passing: &Workspace, accuracy: ProofAccuracy) -> Vec<f64> {
        let (nodes, seams, passing) = (halt.first..halt.first + halt.w.len(), &passing.seams, &passing.solution);
        let lower = Vec::from_iter(nodes.clone().zip(&halt.w).map(|(node, &w)| self.halting_lower(node, w)));
        let stretch =
            BoundedStretch { problem: self.problem, first: halt.first, lower: &lower, ceiling: &halt.w, seams };
        let mut solution = passing.part(nodes.clone());
        solution.w.iter_mut().zip(&halt.w).for_each(|(w, &ceiling)| *w = min(*w, ceiling));
        if passing.weights_at(0).energy > 0.0 || !self.problem.has_highest_profile() {
            windows::solve(&stretch, &mut solution, [Barrier::COLD, accuracy.barrier], &self.spare);
        }
        for (step, price) in solution.change_prices.iter_mut().enumerate().filter(|(step, _)| stretch.is_open(*step)) {
            *price = passing.change_price(halt.first + step);
        }
        let mut bounds_s = node_bounds_s(&stretch, &solution, accuracy.tolerance);
        let last = stretch.steps();
        if nodes.start > 0 {
            bounds_s[0] = f64::NAN;
        }
        if nodes.end < self.problem.nodes() {
            bounds_s[last] = f64::NAN;
        }
        bounds_s
    }
}
