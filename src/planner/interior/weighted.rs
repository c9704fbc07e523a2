//! Solves a road for given weights of time and energy.

use super::chain::joints;
use super::iterate::{Barrier, Ending, Method};
use super::start;
use crate::planner::envelope::Envelope;
use crate::planner::full::task::{Solution, Stretch, Weights};
use crate::planner::lanes::max;
use crate::planner::problem::Problem;

/// The first barrier of a start from a λ that is e times smaller or larger.
const WARM_BARRIER: f64 = 3e-3;
/// A solution for a λ that is further off than this factor is no better a start than cruising.
const MOST_WARM_FACTOR: f64 = 5.0;

/// How a solve ended, and the most memory that it held.
#[derive(Debug, Clone, Copy)]
pub struct Outcome {
    pub ending: Ending,
    pub bytes: usize,
}

/// Improves `solution`, which is the first guess on `stretch`, and holds the weights.
pub fn solve_stretch(stretch: &Stretch, solution: &mut Solution, first: Barrier, last: Barrier) -> Outcome {
    let scale = start::scale(stretch, solution.weights_at(0));
    let mut method = Method::new(stretch, joints(stretch, &[]), solution, None, first, scale);
    let ending = method.run(last);
    method.store(solution);
    Outcome { ending, bytes: method.bytes() }
}

/// Leaves the optimum in `solution`. With `is_warm`, that holds the optimum for other weights.
pub fn solve(
    problem: &Problem,
    envelope: &Envelope,
    weights: Weights,
    last: Barrier,
    is_warm: bool,
    solution: &mut Solution,
) -> Outcome {
    let before = is_warm.then(|| solution.weights_at(0));
    let factor = before.map_or(f64::NAN, |before| weights.energy * before.time() / (before.energy * weights.time()));
    let first = match before.filter(|_| factor.ln().abs() < MOST_WARM_FACTOR.ln()) {
        Some(before) => {
            solution.prices.iter_mut().for_each(|price| *price *= weights.energy / before.energy);
            solution.weights = vec![(0, weights)];
            Barrier(max(WARM_BARRIER * factor.ln().abs(), last.0))
        }
        None => {
            *solution = start::cold(problem, envelope, 0..problem.nodes(), weights);
            Barrier::COLD
        }
    };
    solve_stretch(&envelope.stretch(problem), solution, first, last)
}
