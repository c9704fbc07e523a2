//! Solves a road for given weights of time and energy.

use super::constants::{MOST_WARM_FACTOR, WARM_BARRIER};
use super::iterate::{Barrier, Ending};
use super::lanes::block::Spare;
use super::{start, windows};
use crate::planner::envelope::Envelope;
use crate::planner::full::task::{BoundedStretch, Solution, Weights};
use crate::planner::parallel::lanes::max;

/// Leaves the optimum in `solution`. With `is_warm`, that holds the optimum for other weights.
pub fn solve(
    stretch: &BoundedStretch,
    envelope: &Envelope,
    weights: Weights,
    last: Barrier,
    is_warm: bool,
    solution: &mut Solution,
    spare: &Spare,
) -> Ending {
    let before = is_warm.then(|| solution.weights_at(0));
    let factor = before.map_or(f64::NAN, |before| weights.energy * before.time() / (before.energy * weights.time()));
    let first = match before.filter(|_| factor.ln().abs() < MOST_WARM_FACTOR.ln()) {
        Some(before) => {
            solution.prices.iter_mut().for_each(|price| *price *= weights.energy / before.energy);
            solution.weights = vec![(0, weights)];
            Barrier(max(WARM_BARRIER * factor.ln().abs(), last.0))
        }
        None => {
            *solution = start::cold(stretch.problem, envelope, weights);
            Barrier::COLD
        }
    };
    windows::solve(stretch, solution, [first, last], spare)
}
