//! What several kinds of experiment need for their tables and figures.

use crate::experiment::study::BETWEEN_NOTICES;
use crate::message::{Finding, Wording, clock};
use crate::options::Goal;
use crate::output::chart::{Axis, BLUE, Colour, GREEN, Mark, ORANGE, Panel, palette};
use crate::output::terms::short_lambda;
use crate::planner::Solver;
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
    for (index, label) in distinct(values.iter().map(|&(label, _)| label)).into_iter().take(8).enumerate() {
        let mut sorted =
            Vec::from_iter(values.iter().filter(|(vehicle, _)| *vehicle == label).map(|&(_, value)| value));
        sorted.sort_by(f64::total_cmp);
        let point = |rank: usize| [sorted[rank * sorted.len() / QUANTILES], 100.0 * rank as f64 / QUANTILES as f64];
        panel = panel.with(Vehicle::title_of(label), palette(index), Mark::Line, (1..QUANTILES).map(point));
    }
    panel
}

/// The kind of each finding, with spaces between, for a cell of a table.
pub fn kinds(findings: &[Finding]) -> String {
    Vec::from_iter(findings.iter().map(|finding| finding.kind.as_str())).join(" ")
}

/// The words of each, for the cell beside it.
pub fn notices(findings: &[Finding], wording: &Wording) -> String {
    Vec::from_iter(findings.iter().map(|finding| wording.say(&finding.message))).join(BETWEEN_NOTICES)
}

pub fn extra_time_words(percent: f64) -> String {
    format!("{percent} % more time than the fastest plan")
}

pub fn goal_words(goal: Goal) -> String {
    match goal {
        Goal::ExtraTimePercent(percent) => extra_time_words(percent),
        Goal::Lambda(lambda) => format!("λ = {} s/J", short_lambda(lambda)),
        Goal::ArriveInSeconds(seconds) => format!("{} to arrive", clock(seconds)),
        Goal::EnergyBudgetKwh(budget_kwh) => format!("a budget of {budget_kwh} kWh"),
    }
}
