//! The prices that go with an optimum of the paper's model, where limits of force or power bind.
//!
//! A node that is off its bounds ties the price before it to the one after it. A sweep back finds the range
//! that each price may have, and a sweep forward picks one. Poor prices loosen the bound but cannot make it wrong.

use crate::planner::envelope::Envelope;
use crate::planner::model::problem::Problem;
use crate::planner::parallel::lanes::{clamp, max, min};

/// Relative distance within which a step counts as coasting or at its limit, and a node as on its bound.
const CONTACT: f64 = 1e-9;

/// For one step: the range of its price, 1/v³, and the slope of the next w at full traction and full braking.
#[derive(Clone, Copy, Default)]
struct PriceTie {
    low: f64,
    high: f64,
    cube: f64,
    rising: f64,
    falling: f64,
}

/// Fills `prices` with one for each step.
pub fn recover(problem: &Problem, envelope: &Envelope, w: &[f64], lambda: f64, prices: &mut Vec<f64>) {
    let (steps, terms, keep) = (problem.nodes() - 1, problem.terms(), problem.dynamics.keep);
    let (drive, regen) = (problem.prices(lambda).drive, problem.prices(lambda).regen);
    let mut ties = vec![PriceTie::default(); steps];
    let [mut low, mut high] = [f64::NEG_INFINITY, f64::INFINITY];
    for step in (0..steps).rev() {
        let state = terms.at::<false>(problem.link(step), w[step]);
        let work = w[step + 1] - w[step] + state.resistance;
        let near = CONTACT * (w[step] + w[step + 1]);
        let least = if work < near - state.braking.value {
            f64::NEG_INFINITY
        } else if work > near {
            drive
        } else {
            regen
        };
        let most = if work > state.traction.value - near {
            f64::INFINITY
        } else if work < -near {
            regen
        } else {
            drive
        };
        [low, high] = [low, high].map(|price| clamp(price, least, most));
        let cube = state.slowness.powi(3);
        let rising = max(keep + state.slope(state.traction), 1e-3);
        let falling = keep - state.slope(state.braking);
        ties[step] = PriceTie { low, high, cube, rising, falling };
        let before = |price: f64| {
            cube + keep * clamp(price, regen, drive)
                + rising * max(price - drive, 0.0)
                + falling * min(price - regen, 0.0)
        };
        low = if w[step] < envelope.upper[step] * (1.0 - CONTACT) { before(low) } else { f64::NEG_INFINITY };
        high = if w[step] > envelope.lower[step] * (1.0 + CONTACT) { before(high) } else { f64::INFINITY };
    }
    let mut price = drive;
    prices.clear();
    prices.extend(ties.iter().map(|&PriceTie { low, high, cube, rising, falling }| {
        let rest = price - cube;
        let inside = clamp(rest, keep * regen, keep * drive);
        price = clamp(inside / keep + (rest - inside) / if rest > inside { rising } else { falling }, low, high);
        price
    }));
}
