//! Solves a long road one stretch at a time, so that time per node and memory do not grow with it.
//!
//! A stretch ends in the open. Only its part up to a node that does not feel that end is kept, and the
//! next stretch starts there. If the two disagree on the price at the seam, they are solved again as one.

use super::interior::{COLD_BARRIER, Stretch, Task};
use crate::planner::envelope::Envelope;
use crate::planner::lanes::{clamp, max, min};
use crate::planner::problem::Problem;

/// The steps of a stretch, unless its end is felt throughout.
const STEPS: usize = 4096;
/// A stretch is not grown beyond this many steps, or about 350 MB. A poor seam then shows in the gap.
const MOST_STEPS: usize = 1 << 20;
/// A seam feels at most this share of the open end's price.
const UNFELT: f64 = 1e-7;
/// The first barrier of a start from a λ that is e times smaller or larger.
const WARM_BARRIER: f64 = 3e-3;

/// What a solve is for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Aim {
    pub lambda: f64,
    /// A rough solve is good to about 1e-3, in half of the rounds.
    pub is_rough: bool,
}

impl Aim {
    fn last_barrier(self) -> f64 {
        if self.is_rough { 1e-4 } else { 2e-8 }
    }
}

/// A profile with a price for each step.
#[derive(Debug, Default)]
pub struct Solution {
    pub w: Vec<f64>,
    pub prices: Vec<f64>,
}

/// Where a stretch starts.
#[derive(Clone, Copy)]
struct Seam {
    node: usize,
    /// The price after the node, and the multiplier of its bound, as the stretch before it had them.
    price: f64,
    hold: f64,
}

/// Leaves the optimum in `solution`. If that holds the optimum for `from`, it is the first guess.
pub fn solve(
    problem: &Problem,
    envelope: &Envelope,
    aim: Aim,
    from: Option<Aim>,
    solution: &mut Solution,
    stretch: &mut Stretch,
) {
    let (steps, lambda, drive) = (problem.nodes() - 1, aim.lambda, problem.prices(aim.lambda).drive);
    let from = from.filter(|from| (0.2 * lambda..5.0 * lambda).contains(&from.lambda));
    let cruise_w = cruise_w(problem, drive);
    let cruising = |node: usize| {
        let (lower, upper) = (envelope.lower[node], envelope.upper[node]);
        clamp(cruise_w, lower + 0.1 * min(upper - lower, lower), upper)
    };
    let barrier = match from {
        Some(from) => {
            solution.prices.iter_mut().for_each(|price| *price *= lambda / from.lambda);
            max(WARM_BARRIER * (lambda / from.lambda).ln().abs(), 0.1 * from.last_barrier())
        }
        None => {
            solution.w.clear();
            solution.w.extend((0..=steps).map(cruising));
            solution.prices.clear();
            solution.prices.resize(steps + 1, drive);
            COLD_BARRIER
        }
    };
    // The scale does not depend on the first guess, so a warm solve ends where a cold one does.
    let (scale, last_barrier) = (mean_slowness((0..steps).step_by(steps / 512 + 1).map(cruising)), aim.last_barrier());
    let task = Task { problem, lower: &envelope.lower, upper: envelope.ceiling(), drive, scale, last_barrier };
    let mut seams = vec![Seam { node: 0, price: 0.0, hold: f64::INFINITY }];
    let (mut length, mut reached) = (STEPS, 0);
    while let Some(&seam) = seams.last() {
        let end = max_end(seam.node, length, reached, steps);
        let at = |node: usize| [solution.w[node], solution.prices[node]];
        // The open end values speed at between what it costs and what it gives back.
        let open_price = 0.5 * (1.0 + problem.regen) * drive;
        let guess = |node: usize| {
            if end < steps && node + 1 == end && from.is_none() { [solution.w[node], open_price] } else { at(node) }
        };
        let has_converged = stretch.solve(&task, seam.node..end, barrier, guess);
        let can_grow = end - seam.node < MOST_STEPS && has_converged;
        if can_grow && seam.loss(stretch) > last_barrier * scale * (end - seam.node) as f64 {
            seams.pop();
            reached = end;
            continue;
        }
        let [middle, margin] = [2, 16].map(|parts| (end - seam.node) / parts);
        let cut = if end == steps {
            Some(end)
        } else {
            stretch.last_unmoved(seam.node.max(reached.saturating_sub(length / 2)) + length / 4..end - margin, UNFELT)
        };
        if cut.is_none() && can_grow {
            length *= 2;
            continue;
        }
        let cut = cut.unwrap_or(seam.node + middle);
        // Of a stretch that failed, what is finite is kept. The caller makes it feasible.
        for node in (seam.node..=cut).filter(|&node| stretch.at(node).iter().all(|value| value.is_finite())) {
            let [w, price] = stretch.at(node);
            (solution.w[node], solution.prices[node]) = (min(w, task.upper[node]), price);
        }
        if cut == steps {
            return;
        }
        let hold = if has_converged { stretch.hold(cut) } else { f64::INFINITY };
        seams.push(Seam { node: cut, price: solution.prices[cut], hold });
    }
}

/// A stretch goes at least as far as any that failed, and leaves no stub at the road's end.
fn max_end(first: usize, length: usize, reached: usize, steps: usize) -> usize {
    let end = (first + length).max(reached);
    if end + length / 4 >= steps { steps } else { end }
}

impl Seam {
    /// About what the bound loses at the seam, given the stretch that starts there.
    fn loss(&self, stretch: &Stretch) -> f64 {
        let [w, price] = stretch.at(self.node);
        let (slope, curvature) = (self.price - price, 3.0 * (2.0 * w).powf(-2.5));
        // On its upper bound, the node cannot follow a price that pulls it up.
        let is_held = self.hold * w * (2.0 * w).sqrt() > 1e-4;
        let slope = if is_held { max(slope - self.hold, 0.0) } else { slope };
        if self.hold.is_finite() { 0.5 * slope * slope / curvature } else { 0.0 }
    }
}

impl Solution {
    /// The optimum where energy is free.
    pub fn fastest(&mut self, envelope: &Envelope) {
        self.w.clone_from(&envelope.upper);
        self.prices.clear();
        self.prices.resize(self.w.len(), 0.0);
    }
}

/// About the best w on a level road in still air.
fn cruise_w(problem: &Problem, drive: f64) -> f64 {
    let by_air = (drive * problem.extras.standard_air).powf(-1.0 / 3.0);
    0.5 * min(by_air, (drive * max(problem.extras.linear, 0.0)).powf(-0.5)).powi(2)
}

/// The mean of 1/v over the nodes that move.
fn mean_slowness(w: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) =
        w.filter(|&w| w > 0.0).fold((0.0, 0.0), |(sum, count), w| (sum + 1.0 / (2.0 * w).sqrt(), count + 1.0));
    if count > 0.0 { sum / count } else { 1.0 }
}
