//! Solves a stretch for given weights. A long one is solved in windows, so that the solver's memory stays in the cache.
//!
//! What happens at one place is felt over a few hundred metres, or as far as a vehicle coasts. So windows overlap, and
//! are joined where they agree. Two that agree nowhere are solved again as one. The bound knows nothing of this.

use std::ops::Range;

use super::constants::{OVERLAP_M, OVERLAPS_IN_WINDOW, SEAM_SHARE};
use super::iterate::{Barrier, Ending, Method};
use super::lanes::block::Spare;
use super::start;
use super::system::chain::joints;
use crate::planner::full::task::{BoundedStretch, Solution};
use crate::planner::parallel::threads;

struct SolvedWindow {
    nodes: Range<usize>,
    solution: Solution,
    ending: Ending,
}

/// Improves `solution`, which is the first guess and holds the weights, from the first of `barriers` to the last.
pub fn solve(stretch: &BoundedStretch, solution: &mut Solution, barriers: [Barrier; 2], spare: &Spare) -> Ending {
    let (steps, scale) = (stretch.steps(), start::scale(stretch, solution.weights_at(0)));
    let solve = |stretch: &BoundedStretch, solution: &mut Solution| {
        let mut method = Method::new(stretch, joints(stretch, &[]), solution, None, barriers[0], scale, spare);
        let ending = method.run(barriers[1]);
        method.store(solution);
        ending
    };
    let overlap = (OVERLAP_M / stretch.problem.step_m.min(1.0)) as usize;
    let count = steps / (OVERLAPS_IN_WINDOW * overlap);
    if count < 2 {
        return solve(stretch, solution);
    }
    let solved = |nodes: &Range<usize>| {
        let (lower, ceiling) = (&stretch.lower[nodes.clone()], &stretch.ceiling[nodes.clone()]);
        let mut solution = solution.part(nodes.clone());
        let ending =
            solve(&BoundedStretch { first: stretch.first + nodes.start, lower, ceiling, ..*stretch }, &mut solution);
        SolvedWindow { nodes: nodes.clone(), solution, ending }
    };
    let nodes_of = |index: usize| {
        (index * steps / count).saturating_sub(overlap)..steps.min((index + 1) * steps / count + overlap) + 1
    };
    let mut windows = threads::map(&Vec::from_iter((0..count).map(nodes_of)), steps, solved);
    let most_cost = SEAM_SHARE * barriers[1].0 * scale * (steps / count) as f64;
    let mut seams = Vec::new();
    while let Some([left, right]) = windows[seams.len()..].first_chunk() {
        let (node, cost) = best_seam(left, right);
        if cost <= most_cost {
            seams.push(node);
        } else {
            let both = solved(&(left.nodes.start..right.nodes.end));
            windows.splice(seams.len()..seams.len() + 2, [both]);
            seams.pop();
        }
    }
    let ends = [&[0], &seams[..], &[steps]].concat();
    for (SolvedWindow { nodes, solution: part, .. }, &[first, end]) in windows.iter().zip(ends.array_windows()) {
        solution.take_from(part, nodes.start, first..end);
    }
    windows.iter().map(|window| window.ending).find(|&ending| ending != Ending::Converged).unwrap_or(Ending::Converged)
}

/// The node from which `right` best takes over, and about what that adds to the gap, in J/h.
fn best_seam(left: &SolvedWindow, right: &SolvedWindow) -> (usize, f64) {
    let cost = |node: usize| {
        // Each pair is that of the left window and that of the right one.
        let both = |of: fn(&Solution, usize) -> f64, node: usize| {
            [left, right].map(|SolvedWindow { nodes, solution, .. }| of(solution, node - nodes.start))
        };
        let apart = |of: fn(&Solution, usize) -> f64, node: usize| (both(of, node)[0] - both(of, node)[1]).abs();
        let [w, other_w] = both(|solution, node| solution.w[node], node);
        let [price, _] = both(|solution, step| solution.prices[step], node - 1);
        let apart = apart(|solution, step| solution.prices[step] + solution.change_price(step), node - 1)
            + apart(Solution::jerk_price, node - 1)
            + apart(Solution::jerk_price, node);
        // A step in w is work that is not paid for. One in a price moves the least of a node's term of the bound,
        // whose curvature is that of the time, by no more than w itself.
        let curvature = 3.0 * left.solution.weights_at(0).time() / ((2.0 * w).powi(2) * (2.0 * w).sqrt());
        (w - other_w).abs() * (price.abs() + curvature * w) + apart * (apart / curvature).min(w)
    };
    let costs = (right.nodes.start + 2..left.nodes.end - 2).map(|node| (node, cost(node)));
    costs
        .fold((0, f64::INFINITY), |(seam, least), (node, cost)| if cost < least { (node, cost) } else { (seam, least) })
}
