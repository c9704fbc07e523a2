//! Chooses the λ of a front, so that most of its plans are among those that people choose between.
//!
//! A quarter are spread over all λ. The rest go, in two rounds, where the extra time changes most between two neighbours.

use super::drive::FrontPoint;
use super::front::{FrontWish, lambda_grid};
use super::front_row::FrontRow;
use super::setup::Trip;
use crate::message::{Result, in_range};
use crate::planner::Solver;
use crate::units::to_digits;

/// Shares of the fastest plan's time. Between these, each doubling of the extra time gets as many plans.
/// From there to twice that time, it gets half as many.
const EXTRA_TIME: [f64; 2] = [0.01, 0.3];
/// A doubling of λ counts this much beside one of the extra time, which spreads the plans of a front that is flat.
const LAMBDA_WEIGHT: f64 = 0.01;
/// Below the least λ, the search reaches down by this factor.
const BELOW_LEAST: f64 = 100.0;

impl Trip {
    /// The outcomes for `count` values of λ from 0 to 1 s/J, in order, of which most take 1 to 30 % of extra time.
    /// The exact solver chooses them, so that every solver gets the same.
    pub fn sampled_front(&self, count: usize, solver: Solver) -> Result<Vec<FrontPoint>> {
        Ok(self.sampled_rows(count, FrontWish::points(solver))?.into_iter().map(|row| row.point).collect())
    }

    pub(crate) fn sampled_rows(&self, count: usize, wish: FrontWish) -> Result<Vec<FrontRow>> {
        in_range("the number of values of λ", count as f64, 4.0..=10_000.0)?;
        if wish.solver != Solver::Exact {
            let lambdas = Vec::from_iter(self.sampled_front(count, Solver::Exact)?.iter().map(|point| point.lambda));
            return self.front_rows(&lambdas, wish);
        }
        let mut rows = self.front_rows(&lambda_grid(count.div_ceil(4)), wish)?;
        for rounds_left in [2, 1] {
            rows.extend(self.front_rows(&between(&rows, (count - rows.len()).div_ceil(rounds_left)), wish)?);
            rows.sort_by(|a, b| a.point.lambda.total_cmp(&b.point.lambda));
        }
        Ok(rows)
    }
}

/// `count` further values of λ, in order.
fn between(rows: &[FrontRow], count: usize) -> Vec<f64> {
    let place = |row: &FrontRow| {
        let (extra, [least, most]) = (row.point.time_s / rows[0].point.time_s - 1.0, EXTRA_TIME);
        extra.clamp(least, most).ln() + 0.5 * extra.clamp(most, 1.0).ln()
    };
    let ends = |[low, high]: &[FrontRow; 2]| [low.point.lambda.max(high.point.lambda / BELOW_LEAST), high.point.lambda];
    let width = |pair: &[FrontRow; 2]| {
        let [low, high] = ends(pair);
        (place(&pair[1]) - place(&pair[0])).abs() + LAMBDA_WEIGHT * (high / low).ln()
    };
    // Each further value goes to the gap whose parts are widest.
    let mut gaps = Vec::from_iter(rows.array_windows().map(|pair| (width(pair), 1_u32, ends(pair))));
    for _ in 0..count {
        let widest = gaps.iter_mut().max_by(|a, b| (a.0 / f64::from(a.1)).total_cmp(&(b.0 / f64::from(b.1))));
        widest.into_iter().for_each(|(_, parts, _)| *parts += 1);
    }
    let cuts = |(_, parts, [low, high]): (f64, u32, [f64; 2])| {
        let factor = (high / low).powf(1.0 / f64::from(parts));
        // Three digits, where those tell it from its neighbours, so that the λ that is printed is the very one.
        let rounded = move |lambda: f64| if factor > 1.02 { to_digits(lambda, 3) } else { lambda };
        (1..parts).map(move |part| rounded(low * factor.powf(f64::from(part))))
    };
    gaps.into_iter().flat_map(cuts).collect()
}
