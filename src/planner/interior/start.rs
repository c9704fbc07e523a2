//! First guesses, from cruising at the speed that is best on a level road.

use super::constants::{SAMPLES, SCALE_ENERGY_SHARE};
use crate::planner::envelope::Envelope;
use crate::planner::full::task::{BoundedStretch, Solution, Weights};
use crate::planner::model::problem::Problem;
use crate::planner::parallel::lanes::{clamp, max, min};
use crate::vehicle::SpeedLoss;

/// About the best w on a level road in still air.
pub fn cruise_w(problem: &Problem, weights: Weights) -> f64 {
    let drive = problem.prices(weights.energy / weights.time()).drive;
    // A running loss costs as time does, and windage as air does.
    let SpeedLoss { running, windage } = problem.extras.speed_loss;
    let drive = drive / (1.0 + drive * running);
    let by_air = (drive * (problem.extras.standard_air + 2.0 * windage)).powf(-1.0 / 3.0);
    0.5 * min(by_air, (drive * max(problem.extras.linear, 0.0)).powf(-0.5)).powi(2)
}

/// `cruise_w`, moved inside the envelope and clear of its lower side.
fn cruising(envelope: &Envelope, cruise_w: f64, node: usize) -> f64 {
    let (lower, upper) = (envelope.lower[node], envelope.upper[node]);
    clamp(cruise_w, lower + 0.1 * min(upper - lower, lower), upper)
}

/// Some of its steps, at even distances.
pub fn samples(stretch: &BoundedStretch) -> Vec<usize> {
    let steps = stretch.problem.spacing.samples(stretch.first..stretch.first + stretch.steps(), SAMPLES);
    steps.into_iter().map(|step| step - stretch.first).collect()
}

/// Cruises along the road, with work at the price of its energy.
pub fn cold(problem: &Problem, envelope: &Envelope, weights: Weights) -> Solution {
    let cruise_w = cruise_w(problem, weights);
    Solution {
        prices: vec![problem.prices(weights.energy).drive; problem.nodes() - 1],
        w: (0..problem.nodes()).map(|node| cruising(envelope, cruise_w, node)).collect(),
        weights: vec![(0, weights)],
        ..Solution::default()
    }
}

/// An earlier plan, at the nodes of this problem.
#[derive(Debug, Clone)]
pub struct Precedent {
    pub w: Vec<f64>,
    /// The price of each step's work, as a share of that of traction.
    pub price_shares: Vec<f32>,
    pub lambda: f64,
}

impl Precedent {
    pub fn shares_of(problem: &Problem, solution: &Solution) -> Vec<f32> {
        let drive = problem.prices(solution.weights_at(0).energy).drive;
        solution.prices.iter().map(|price| (price / drive) as f32).collect()
    }

    pub fn solution(&self, problem: &Problem, envelope: &Envelope, weights: Weights) -> Solution {
        let drive = problem.prices(weights.energy).drive;
        Solution {
            prices: self.price_shares.iter().map(|&share| drive * f64::from(share)).collect(),
            w: (0..problem.nodes())
                .map(|node| clamp(self.w[node], envelope.lower[node], envelope.upper[node]))
                .collect(),
            weights: vec![(0, weights)],
            ..Solution::default()
        }
    }
}

/// A typical cost of a step, in J/h. It does not depend on the first guess, so a warm solve ends where a cold one does.
pub fn scale(stretch: &BoundedStretch, weights: Weights) -> f64 {
    let (problem, cruise_w) = (stretch.problem, cruise_w(stretch.problem, weights));
    let speeds = samples(stretch).into_iter().map(|node| clamp(cruise_w, stretch.lower[node], stretch.ceiling[node]));
    let moving = speeds.filter(|&w| w > 0.0);
    let slowness = moving.clone().map(|w| 1.0 / (2.0 * w).sqrt()).sum::<f64>() / moving.count() as f64;
    let work = problem.grip[stretch.first];
    let of_time = weights.time() * if slowness > 0.0 { slowness } else { 1.0 };
    max(of_time, held_up_scale(stretch, weights)) + SCALE_ENERGY_SHARE * problem.prices(weights.energy).drive * work
}

/// What the air costs at the least speed. Where that holds a plan up, time may cost next to nothing beside it.
pub fn held_up_scale(stretch: &BoundedStretch, weights: Weights) -> f64 {
    let problem = stretch.problem;
    if !problem.has_least_speed() {
        return 0.0;
    }
    let nodes = samples(stretch);
    let least_w = nodes.iter().map(|&node| stretch.lower[node]).sum::<f64>() / nodes.len() as f64;
    problem.prices(weights.energy).drive * problem.extras.standard_air * 2.0 * least_w
}
