//! What the full model's solver is given and what it gives back, which is also what its bound needs.

use std::ops::Range;

use super::jerk::Turn;
use crate::planner::model::problem::Problem;

/// What time and energy cost.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Weights {
    /// Of a second by the paper's clock: h/v at each inner node that moves.
    pub node_time: f64,
    /// Of a second of travel time: 2h/(v + v') on each step.
    pub step_time: f64,
    /// Of a joule that the drivetrain takes from the battery.
    pub energy: f64,
}

impl Weights {
    /// Those of J, by the clock of `problem`.
    pub fn of_objective(problem: &Problem, lambda: f64) -> Self {
        match problem.extras.counts_travel_time {
            true => Self::of_travel(lambda),
            false => Self { node_time: 1.0, step_time: 0.0, energy: lambda },
        }
    }

    /// Those of travel time plus `lambda` times energy.
    pub fn of_travel(lambda: f64) -> Self {
        Self { node_time: 0.0, step_time: 1.0, energy: lambda }
    }

    pub fn time(self) -> f64 {
        self.node_time + self.step_time
    }
}

/// A stretch of road, with bounds that hold for every feasible w on it.
///
/// An end that is not an end of the road is open: the price y of its step is given in place of its speed.
#[derive(Debug, Clone, Copy)]
pub struct BoundedStretch<'a> {
    pub problem: &'a Problem,
    /// The node of the road at which it starts. Its own nodes are counted from there.
    pub first: usize,
    pub lower: &'a [f64],
    pub ceiling: &'a [f64],
    /// Nodes of the road, in order, at which the terms of two bounds may be joined. No limit on jerk reaches across one.
    pub seams: &'a [usize],
}

impl BoundedStretch<'_> {
    pub fn steps(&self) -> usize {
        self.lower.len() - 1
    }

    pub fn length_m(&self) -> f64 {
        self.problem.spacing.between_m(self.first, self.first + self.steps())
    }

    /// The limit on jerk, if `node` has one.
    pub fn turn(&self, node: usize) -> Option<Turn> {
        let is_inner = node > 0 && node < self.steps() && !self.is_open(node - 1) && !self.is_open(node);
        let next_seam = self.seams.get(self.seams.partition_point(|&seam| seam < self.first + node));
        let is_at_seam = next_seam.is_some_and(|&seam| seam <= self.first + node + 1);
        (is_inner && !is_at_seam && self.ceiling[node] > 0.0).then(|| self.problem.turn(self.first + node))
    }

    pub fn is_open(&self, step: usize) -> bool {
        (step == 0 && self.first > 0) || (step + 1 == self.steps() && self.first + step + 2 < self.problem.nodes())
    }
}

/// A profile on a stretch, with the multipliers that prove it.
#[derive(Debug, Clone, Default)]
pub struct Solution {
    pub w: Vec<f64>,
    /// y: the multiplier of each step's balance of work, in J/h for each J/kg.
    pub prices: Vec<f64>,
    /// Those of each step's limit on w' − w, and of the jerk at its first node. Empty where there are none.
    pub change_prices: Vec<f64>,
    pub jerk_prices: Vec<f64>,
    /// What bounds on the time at a light add to the slope of the cost by w, in s/(J/kg), at these nodes in order.
    pub mark_slopes: Vec<(usize, f64)>,
    /// The weights, each with the first step that it holds for. They change where a running total touches a bound.
    pub weights: Vec<(usize, Weights)>,
}

impl Solution {
    pub fn change_price(&self, step: usize) -> f64 {
        self.change_prices.get(step).copied().unwrap_or(0.0)
    }

    pub fn jerk_price(&self, node: usize) -> f64 {
        self.jerk_prices.get(node).copied().unwrap_or(0.0)
    }

    /// That of some `nodes`, where the weights are the same all along.
    pub fn part(&self, nodes: Range<usize>) -> Self {
        let of_steps = |values: &[f64]| values.get(nodes.start..nodes.end - 1).unwrap_or_default().to_vec();
        Self {
            w: self.w[nodes.clone()].to_vec(),
            prices: of_steps(&self.prices),
            change_prices: of_steps(&self.change_prices),
            jerk_prices: of_steps(&self.jerk_prices),
            mark_slopes: Vec::new(),
            weights: self.weights.clone(),
        }
    }

    /// Takes `steps` from a `part` that starts at the node `first`.
    pub fn take_from(&mut self, part: &Self, first: usize, steps: Range<usize>) {
        let (part_steps, count) = (steps.start - first..steps.end - first, self.w.len() - 1);
        self.w[steps.start..=steps.end].copy_from_slice(&part.w[part_steps.start..=part_steps.end]);
        let wholes = [&mut self.prices, &mut self.change_prices, &mut self.jerk_prices];
        for (whole, part) in wholes.into_iter().zip([&part.prices, &part.change_prices, &part.jerk_prices]) {
            if !part.is_empty() {
                whole.resize(count, 0.0);
                whole[steps.clone()].copy_from_slice(&part[part_steps.clone()]);
            }
        }
    }

    pub fn weights_at(&self, step: usize) -> Weights {
        self.weights[self.weights.partition_point(|&(first, _)| first <= step) - 1].1
    }

    /// The weights of each step from `first` on, without end.
    pub fn weights_from(&self, first: usize) -> impl Iterator<Item = Weights> {
        let mut index = self.weights.partition_point(|&(from, _)| from <= first) - 1;
        (first..).map(move |step| {
            index += usize::from(self.weights.get(index + 1).is_some_and(|&(from, _)| from == step));
            self.weights[index].1
        })
    }
}
