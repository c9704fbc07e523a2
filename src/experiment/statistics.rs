//! Timing, and the few statistics that the summaries use.

use crate::message::Result;
use crate::planner::{Plan, Planner, Problem, Solver};
use crate::route;

/// Repeats stop once they have taken this long, since noise no longer matters.
const ENOUGH_SECONDS: f64 = 1.0;

/// The quickest of up to `repeats` solves from scratch, envelope included.
pub fn fastest_solve(problem: &Problem, lambda: f64, solver: Solver, repeats: usize) -> Result<Plan> {
    let solve = || Planner::new(problem)?.solve(lambda, solver);
    let mut best = solve()?;
    let mut spent_seconds = best.solve_seconds;
    for _ in 1..repeats {
        if spent_seconds > ENOUGH_SECONDS {
            break;
        }
        let seconds = solve()?.solve_seconds;
        best.solve_seconds = best.solve_seconds.min(seconds);
        spent_seconds += seconds;
    }
    Ok(best)
}

pub struct Spread {
    pub least: f64,
    pub median: f64,
    pub greatest: f64,
}

/// Each part is NaN if there are no `values`.
pub fn spread(values: impl IntoIterator<Item = f64>) -> Spread {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    match values[..] {
        [] => Spread { least: f64::NAN, median: f64::NAN, greatest: f64::NAN },
        [least, ..] => Spread { least, greatest: values[values.len() - 1], median: route::median(&mut values) },
    }
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    spread(values).median
}

/// The least-squares k of y = c·x^k, or `None` with fewer than two values of x.
pub fn exponent(points: &[[f64; 2]]) -> Option<f64> {
    let mean = |axis: usize| points.iter().map(|point| point[axis].ln()).sum::<f64>() / points.len() as f64;
    let means = [mean(0), mean(1)];
    let moment = |axis: usize| {
        points.iter().map(|point| (point[0].ln() - means[0]) * (point[axis].ln() - means[axis])).sum::<f64>()
    };
    (moment(0) > 1e-12).then(|| moment(1) / moment(0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_power_law_gives_back_its_exponent() {
        let points = [10.0, 300.0, 5e4_f64].map(|x| [x, 7.0 * x.powf(1.5)]);
        assert!((exponent(&points).unwrap() - 1.5).abs() < 1e-12);
        assert_eq!(exponent(&points[..1]), None);
    }
}
