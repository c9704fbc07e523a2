//! What the full model's solver is given and what it gives back, which is also what its bound needs.

use crate::planner::problem::Problem;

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
    /// Those of J.
    pub fn of_lambda(lambda: f64) -> Self {
        Self { node_time: 1.0, step_time: 0.0, energy: lambda }
    }

    pub fn time(self) -> f64 {
        self.node_time + self.step_time
    }
}

/// A stretch of road, with bounds that hold for every feasible w on it.
///
/// An end that is not an end of the road is open: the price y of its step is given in place of its speed.
#[derive(Debug, Clone, Copy)]
pub struct Stretch<'a> {
    pub problem: &'a Problem,
    /// The node of the road at which it starts. Its own nodes are counted from there.
    pub first: usize,
    pub lower: &'a [f64],
    pub ceiling: &'a [f64],
}

impl Stretch<'_> {
    pub fn steps(&self) -> usize {
        self.lower.len() - 1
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
    /// The weights, each with the first step that it holds for. They change where a running total touches a bound.
    pub weights: Vec<(usize, Weights)>,
}

impl Solution {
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
