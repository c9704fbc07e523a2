//! A lower bound on J by weak duality.
//!
//! Give each step any price p between the regen and the drive price. Then for every profile
//!
//! ```text
//! J/h ≥ Σ 1/v_j + Σ p_j·work_j = constant + Σ (1/v_j + c_j·w_j),    c_j = p_{j−1} − keep·p_j
//! ```
//!
//! and each node's term can be bounded on its own over the envelope. The profile handed in only
//! suggests the prices, and where to expand each term: a poor one loosens the bound but cannot
//! make it wrong. At the relaxation's optimum the bound meets J.

use std::ops::Range;

use multiversion::multiversion;

use crate::planner::envelope::Envelope;
use crate::planner::exact::Chain;
use crate::planner::model::problem::{Prices, Problem};
use crate::planner::parallel::lanes::{BATCH, clamp, fill, max, min, sum_of};

/// Relative distance within which a step counts as coasting and a node as on its bound.
const CONTACT: f64 = 1e-11;
/// Taken off the bound, relative to its terms, to cover rounding error.
const ROUNDING_ALLOWANCE: f64 = 1e-12;

/// The prices that each step of a stretch may still have.
#[derive(Default)]
struct Ranges {
    /// 1/v at the step's first node, or 0 where J counts no time.
    slowness: Vec<f64>,
    least: Vec<f64>,
    most: Vec<f64>,
}

/// No feasible profile has a J below this. `w` must be inside the envelope and moving.
#[multiversion(targets("x86_64+avx2"))]
pub fn lower_bound_s(problem: &Problem, envelope: &Envelope, w: &[f64], lambda: f64) -> f64 {
    let chain = Chain::new(problem, envelope, lambda);
    let steps = problem.nodes() - 1;
    let mut ranges = Ranges::default();
    let (mut bound, mut first, mut price_before) = (0.0, 0, chain.prices.drive);
    let mut range = [price_before; 2];
    for start in (0..steps).step_by(BATCH) {
        let end = steps.min(start + BATCH);
        range = ranges.narrow(&chain, w, start..end, start - first, range);
        // Once a price is certain, nothing after it bears on the prices before it.
        if range[0] == range[1] || end == steps {
            bound += ranges.bound(&chain, w, first..end, price_before);
            (first, price_before) = (end, range[1]);
        }
    }
    problem.step_m * bound
}

impl Ranges {
    /// Off its bounds a node is stationary when c = 1/v³. This carries the range of prices that
    /// allows forward through `steps`, and stores it from index `at`.
    #[inline(always)]
    fn narrow(
        &mut self,
        chain: &Chain,
        w: &[f64],
        steps: Range<usize>,
        at: usize,
        [mut low, mut high]: [f64; 2],
    ) -> [f64; 2] {
        let Prices { drive, regen } = chain.prices;
        let inverse_keep = 1.0 / chain.keep;
        let count = steps.len();
        let [slowness, least, most] = [&mut self.slowness, &mut self.least, &mut self.most].map(|values| {
            values.resize(values.len().max(at + count), 0.0);
            &mut values[at..at + count]
        });
        let [here, next, drop, lower, upper] =
            [w, &w[1..], chain.drop, chain.lower, chain.upper].map(|values| &values[steps.clone()]);
        fill(slowness, [here, upper], |[w, upper]| if upper > 0.0 { 1.0 / (2.0 * w).sqrt() } else { 0.0 });
        if steps.start == 0 {
            slowness[0] = 0.0;
        }
        fill(least, [here, next, drop], |[here, next, drop]| {
            if next - chain.coast(here, drop) > CONTACT * (here + next) { drive } else { regen }
        });
        fill(most, [here, next, drop], |[here, next, drop]| {
            if next - chain.coast(here, drop) < -CONTACT * (here + next) { regen } else { drive }
        });
        if is_certain(least, most) {
            return [most[count - 1]; 2];
        }
        // A bound that the node is on can take up any difference of the right sign.
        let [mut fall_low, mut fall_high] = [[0.0; BATCH]; 2];
        let (fall_low, fall_high) = (&mut fall_low[..count], &mut fall_high[..count]);
        fill(fall_low, [here, lower, slowness], |[w, lower, slowness]| {
            if w > lower * (1.0 + CONTACT) { slowness.powi(3) * inverse_keep } else { f64::INFINITY }
        });
        fill(fall_high, [here, upper, slowness], |[w, upper, slowness]| {
            if w < upper * (1.0 - CONTACT) { slowness.powi(3) * inverse_keep } else { f64::NEG_INFINITY }
        });
        for ((least, most), (fall_low, fall_high)) in least.iter_mut().zip(most).zip(fall_low.iter().zip(&*fall_high)) {
            low = clamp(low * inverse_keep - fall_low, *least, *most);
            high = clamp(high * inverse_keep - fall_high, *least, *most);
            (*least, *most) = (low, high);
        }
        [low, high]
    }

    /// Picks each price on the way back, and sums the terms of `steps`.
    #[inline(always)]
    fn bound(&mut self, chain: &Chain, w: &[f64], steps: Range<usize>, price_before: f64) -> f64 {
        let count = steps.len();
        let (slowness, least, price_out) = (&self.slowness[..count], &mut self.least[..count], &mut self.most[..count]);
        if !is_certain(least, price_out) {
            for i in (0..count - 1).rev() {
                if least[i] < price_out[i] {
                    price_out[i] =
                        clamp(chain.keep * price_out[i + 1] + slowness[i + 1].powi(3), least[i], price_out[i]);
                }
            }
        }
        let price_in = least;
        price_in[0] = price_before;
        price_in[1..].copy_from_slice(&price_out[..count - 1]);
        let [here, next, drop, lower, upper] =
            [w, &w[1..], chain.drop, chain.lower, chain.upper].map(|values| &values[steps.clone()]);
        let inputs = [here, next, drop, lower, upper, slowness, price_in, price_out];
        sum_of(inputs, |[here, next, drop, lower, upper, slowness, price_in, price_out]| {
            let room = room_below(price_in - chain.keep * price_out, here, slowness, lower, upper);
            let energy = price_out * (next - chain.coast(here, drop));
            slowness - room + energy - ROUNDING_ALLOWANCE * (slowness + energy.abs())
        })
    }
}

#[inline(always)]
fn is_certain(least: &[f64], most: &[f64]) -> bool {
    least.iter().zip(most).fold(true, |certain, (least, most)| certain & (least >= most))
}

/// At most how far 1/v + c·w can fall below its value at `w`, between `lower` and `upper`.
#[inline(always)]
fn room_below(c: f64, w: f64, slowness: f64, lower: f64, upper: f64) -> f64 {
    // The term is convex, so it lies above its tangent.
    let pull = slowness * slowness * slowness;
    let gradient = c - pull;
    let by_tangent = max(gradient * (w - lower), gradient * (w - upper));
    // Its least value anywhere is 1.5·∛c, and the harmonic mean of c, 1/v³ and 1/v³ is at most
    // their geometric mean. That spares a cube root and is tight to second order.
    let by_means = slowness * gradient * gradient / (pull * (pull + 2.0 * c));
    if c > 0.0 { min(by_means, by_tangent) } else { by_tangent }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn room_is_never_less_than_the_closed_form() {
        let term = |c: f64, w: f64| c * w + 1.0 / (2.0 * w).sqrt();
        for c in [-1e-3, 0.0, 1e-6, 1e-4, 1e-3, 0.5_f64] {
            for w in [2.0, 50.0, 232.0, 400.0] {
                let best = if c > 0.0 { (0.5 * c.powf(-2.0 / 3.0)).clamp(2.0, 400.0) } else { 400.0 };
                let room = room_below(c, w, 1.0 / (2.0 * w).sqrt(), 2.0, 400.0);
                assert!(room >= term(c, w) - term(c, best) - 1e-15, "c = {c}, w = {w}");
            }
        }
    }
}
