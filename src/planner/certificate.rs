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

use multiversion::multiversion;

use super::envelope::Envelope;
use super::lanes::{clamp, fill, max, min, sum_of};
use super::problem::Problem;

/// Relative distance within which a step counts as coasting and a node as on its bound.
const CONTACT: f64 = 1e-11;
/// Taken off the bound, relative to its terms, to cover rounding error.
const ROUNDING_ALLOWANCE: f64 = 1e-12;
/// Steps per block. A block grows to the end of a coast, along which prices are tied together.
const BLOCK: usize = 128;

/// No feasible profile has a J below this. `w` must be inside the envelope and moving.
#[multiversion(targets("x86_64+avx2"))]
pub fn lower_bound_s(problem: &Problem, envelope: &Envelope, w: &[f64], lambda: f64) -> f64 {
    let steps = problem.nodes() - 1;
    let prices = problem.prices(lambda);
    let (keep, inverse_keep) = (problem.dynamics.keep, problem.dynamics.inverse_keep);
    let work = |here: f64, next: f64, drop: f64| next - (keep * here - drop);
    let mut bound = 0.0;
    let mut buffer = Vec::new();
    let mut price_before = prices.drive;
    let mut first = 0;
    while first < steps {
        let mut end = steps.min(first + BLOCK);
        while end < steps && problem.work(w, end - 1).abs() <= CONTACT * (w[end - 1] + w[end]) {
            end += 1;
        }
        let count = end - first;
        buffer.resize(buffer.len().max(3 * count + 1), 0.0);
        let (slowness, rest) = buffer.split_at_mut(count);
        let (least, price) = rest.split_at_mut(count);
        let (here, next) = (&w[first..end], &w[first + 1..=end]);
        let (lower, upper) = (&envelope.lower[first..end], &envelope.upper[first..end]);
        let drop = &problem.drop[first..end];
        fill(slowness, [here, upper], |[w, upper]| if upper > 0.0 { 1.0 / (2.0 * w).sqrt() } else { 0.0 });
        if first == 0 {
            slowness[0] = 0.0;
        }

        price[0] = price_before;
        let most = &mut price[1..=count];
        fill(least, [here, next, drop], |[here, next, drop]| {
            if work(here, next, drop) > CONTACT * (here + next) { prices.drive } else { prices.regen }
        });
        fill(most, [here, next, drop], |[here, next, drop]| {
            if work(here, next, drop) < -CONTACT * (here + next) { prices.regen } else { prices.drive }
        });
        // Off its bounds a node is stationary when c = 1/v³. Carry the range of prices that
        // this allows forward along each coast, then pick one on the way back.
        let (mut low, mut high) = (price_before, price_before);
        for i in 0..count {
            if least[i] < most[i] {
                let pull = slowness[i].powi(3) * inverse_keep;
                (low, high) = (low * inverse_keep - pull, high * inverse_keep - pull);
                let (on_lower, on_upper) =
                    (here[i] <= lower[i] * (1.0 + CONTACT), here[i] >= upper[i] * (1.0 - CONTACT));
                if on_lower || on_upper || low < prices.regen || high > prices.drive {
                    low = if on_lower { prices.regen } else { clamp(low, prices.regen, prices.drive) };
                    high = if on_upper { prices.drive } else { clamp(high, prices.regen, prices.drive) };
                }
                (least[i], most[i]) = (low, high);
            } else {
                (low, high) = (most[i], most[i]);
            }
        }
        for i in (0..count - 1).rev() {
            if least[i] < most[i] {
                most[i] = clamp(keep * most[i + 1] + slowness[i + 1].powi(3), least[i], most[i]);
            }
        }
        price_before = price[count];

        let inputs = [here, next, drop, lower, upper, slowness, price, &price[1..]];
        bound += sum_of(inputs, |[here, next, drop, lower, upper, slowness, price_in, price_out]| {
            let room = room_below(price_in - keep * price_out, here, slowness, lower, upper);
            let energy = price_out * work(here, next, drop);
            slowness - room + energy - ROUNDING_ALLOWANCE * (slowness + energy.abs())
        });
        first = end;
    }
    problem.step_m * bound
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
