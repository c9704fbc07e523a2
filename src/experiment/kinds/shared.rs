//! What several kinds of experiment need for their tables and figures.

use crate::output::chart::{Axis, BLUE, Colour, GREEN, Mark, ORANGE, Panel, palette};
use crate::planner::Solver;
use crate::study::distinct;
use crate::vehicle::Vehicle;

/// With more routes than this, only the best and the worst are drawn.
pub const MOST_ROUTES_DRAWN: usize = 12;
const QUANTILES: usize = 100;

pub fn solver_colour(solver: Solver) -> Colour {
    match solver {
        Solver::Exact => BLUE,
        Solver::Dp => ORANGE,
        Solver::Conic => GREEN,
    }
}

pub fn solver_label(solver: Solver) -> &'static str {
    if solver == Solver::Conic { "conic (Clarabel)" } else { <&str>::from(solver) }
}

/// The names of the `count` least and the `count` greatest, in rising order.
pub fn extremes(mut scored: Vec<(f64, String)>, count: usize) -> Vec<String> {
    scored.sort_by(|a, b| a.0.total_cmp(&b.0));
    let greatest = scored.len().saturating_sub(count);
    scored
        .into_iter()
        .enumerate()
        .filter(|(rank, _)| *rank < count || *rank >= greatest)
        .map(|(_, (_, name))| name)
        .collect()
}

/// For each vehicle, the share of its values at or below each.
pub fn distribution<'a>(axis: Axis, values: impl Iterator<Item = (&'a str, f64)>) -> Panel {
    let values: Vec<(&str, f64)> = values.collect();
    let mut panel = Panel::new(axis, Axis::linear("Routes at or below (%)").including_zero());
    for (index, label) in distinct(values.iter().map(|&(label, _)| label)).into_iter().enumerate() {
        let mut sorted =
            Vec::from_iter(values.iter().filter(|(vehicle, _)| *vehicle == label).map(|&(_, value)| value));
        sorted.sort_by(f64::total_cmp);
        let point = |rank: usize| [sorted[rank * sorted.len() / QUANTILES], 100.0 * rank as f64 / QUANTILES as f64];
        panel = panel.with(Vehicle::title_of(label), palette(index), Mark::Line, (1..QUANTILES).map(point));
    }
    panel
}
