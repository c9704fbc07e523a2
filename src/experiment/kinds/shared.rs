//! What several kinds of experiment need for their figures.

use crate::output::chart::{BLUE, Colour, GREEN, ORANGE};
use crate::planner::Solver;

pub fn solver_colour(solver: Solver) -> Colour {
    match solver {
        Solver::Exact => BLUE,
        Solver::Dp => ORANGE,
        Solver::Conic => GREEN,
    }
}

pub fn solver_label(solver: Solver) -> &'static str {
    if solver == Solver::Conic { "conic (Clarabel)" } else { solver.name() }
}

/// The distinct values, in order of first appearance.
pub fn distinct<T: PartialEq>(values: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for value in values {
        if !seen.contains(&value) {
            seen.push(value);
        }
    }
    seen
}
