//! Each derivative, and a Newton step, against finite differences.

use super::element::{Context, Coupled, Step};
use super::limits::{Taylor, With, limits};
use super::share::{Damping, Share};
use crate::planner::full::link::{Link, Terms};
use crate::vehicle::Motor;

const TERMS: Terms = Terms {
    linear: 0.004,
    power: 120.0,
    cap_at_rest: f64::INFINITY,
    comfort_gain: 3.0,
    comfort_loss: 5.0,
    regen: 0.7,
    regen_power: 60.0,
    loss: 0.4,
};
const LINK: Link = Link { drop: 0.3, grip: 6.0, air: 1e-3, wind: -6.0, bend: 6e-3, traction_cap: f64::INFINITY };

fn slope(function: impl Fn(f64) -> f64, at: f64) -> f64 {
    let step = 1e-5 * at.abs();
    (function(at + step) - function(at - step)) / (2.0 * step)
}

#[track_caller]
fn assert_near(value: f64, expected: f64, share: f64, what: impl std::fmt::Debug) {
    assert!((value - expected).abs() <= share * expected.abs() + 1e-11, "{what:?}: {value} against {expected}");
}

#[test]
fn the_resistance_and_each_limit_have_the_derivatives_of_their_values() {
    let all = |w: f64| {
        let (state, motor) = (TERMS.at::<true>(LINK, w), Motor::at(TERMS.loss, w));
        let [traction, by_motor, by_friction] = limits::<With<true, true, true>>(&TERMS, LINK, &state, motor, 0.0);
        let resistance =
            Taylor { value: state.resistance, slope: state.resistance_slope, curvature: state.resistance_curvature };
        [resistance, traction, by_motor, by_friction]
    };
    // Between them these meet the wind's own speed, comfort, the motor's loss, both powers and the friction circle.
    for w in [3.0, 11.0, 40.0, 170.0, 420.0, 700.0, 830.0, 960.0] {
        for (index, own) in all(w).into_iter().enumerate() {
            assert_near(own.slope, slope(|w| all(w)[index].value, w), 1e-5, (w, index));
            assert_near(own.curvature, slope(|w| all(w)[index].slope, w), 1e-5, (w, index));
        }
    }
}

/// The unknowns of a step, in the order w, w', p, τ, y and the three θ.
type Unknowns = [f64; 8];

/// Only the grip limits the work, and friction has nothing to add, so the Hessian leaves nothing out.
const UNLIMITED: Terms = Terms {
    linear: -0.004,
    power: 1e9,
    comfort_gain: 1e9,
    comfort_loss: 1e9,
    regen_power: f64::INFINITY,
    loss: 0.1,
    ..TERMS
};
const STRAIGHT: Link = Link { wind: 0.0, bend: 0.0, ..LINK };
const NODE_TIME: f64 = 0.4;
const BARRIER: f64 = 2e-4;

/// Written from the method's formulas, with the multipliers of the bounds from `step`.
fn lagrangian([w, next_w, energy, step_time, price, shares @ ..]: Unknowns, step: &Step) -> f64 {
    let (speed, next_speed) = ((2.0 * w).sqrt(), (2.0 * next_w).sqrt());
    let (driven, braked) = (shares[0] * STRAIGHT.grip, shares[1] * STRAIGHT.grip);
    let drawn = driven - UNLIMITED.regen * braked
        + UNLIMITED.loss * (driven * driven + braked * braked) / (2.0 * w + 1.0).sqrt();
    let resistance = STRAIGHT.drop + UNLIMITED.linear * speed + STRAIGHT.air * w;
    let bounds =
        shares.iter().zip(step.shares).map(|(share, own)| own.lower_dual * share + own.upper_dual * (1.0 - share));
    NODE_TIME / speed
        + step_time * 2.0 / (speed + next_speed)
        + energy * drawn
        + price * (next_w - w + resistance - driven + braked)
        - bounds.sum::<f64>()
        - step.ceiling_dual * (step.ceiling - w)
}

/// The gradient of the Lagrangian, and then how far each product of a slack and its multiplier is from the barrier.
fn residuals(step: &Step, [next_w, energy, step_time]: [f64; 3]) -> Vec<f64> {
    let [traction, by_motor, by_friction] = step.shares.map(|share| share.value);
    let unknowns = [step.w, next_w, energy, step_time, step.price, traction, by_motor, by_friction];
    let moved = |index: usize, value: f64| std::array::from_fn(|own| if own == index { value } else { unknowns[own] });
    let gradient =
        (0..unknowns.len()).map(|index| slope(|value| lagrangian(moved(index, value), step), unknowns[index]));
    let products = step.shares.iter().flat_map(|own| [own.value * own.lower_dual, (1.0 - own.value) * own.upper_dual]);
    let products = products.chain([(step.ceiling - step.w) * step.ceiling_dual]);
    gradient.chain(products.map(|product| product - BARRIER)).collect()
}

#[test]
fn a_newton_step_takes_every_residual_straight_towards_zero() {
    let share = |value: f64, lower_dual: f64, upper_dual: f64| Share { value, lower_dual, upper_dual };
    let shares = [share(0.3, 2e-3, 1e-3), share(0.1, 5e-3, 4e-4), share(0.6, 1e-3, 3e-3)];
    let step = Step { w: 50.0, ceiling: 62.0, ceiling_dual: 3e-5, price: 0.021, shares };
    let (next_w, energy, step_time) = (51.5, 0.02, 0.9);
    let context = Context {
        terms: &UNLIMITED,
        link: STRAIGHT,
        next_w,
        node_time: NODE_TIME,
        step_time,
        energy,
        tie: 1.0,
        barrier: BARRIER,
        inverse_scale: 1.0,
        rounding: 0.0,
    };
    let expansion = context.expand::<With<false, true, true>>(&step);
    let change = Coupled { here: 2.0, next: 1.1, energy: 3e-3, time: -0.2 };
    let after = |length: f64| {
        let (step, _) =
            expansion.advanced::<With<false, true, true>>(&step, change, Damping { barrier: BARRIER, length });
        residuals(
            &step,
            [next_w + length * change.next, energy + length * change.energy, step_time + length * change.time],
        )
    };
    let [behind, before, ahead] = [-1e-3, 0.0, 1e-3].map(after);
    let predicted = |index: usize| before[index] + (ahead[index] - behind[index]) / 2e-3;

    // What is eliminated is solved, and the element gives the gradient in what is left.
    for (index, residual) in before.iter().enumerate().skip(4) {
        assert!(predicted(index).abs() < 1e-3 * residual.abs(), "{index}: {} of {residual}", predicted(index));
    }
    let own = expansion.element();
    let along = |row: Coupled| {
        row.here * change.here + row.next * change.next + row.energy * change.energy + row.time * change.time
    };
    let by_next = Coupled { here: own.by_here.next, ..own.by_next };
    let by_energy =
        Coupled { here: own.by_here.energy, next: own.by_next.energy, energy: own.energy_energy, time: 0.0 };
    let by_time = Coupled { here: own.by_here.time, next: own.by_next.time, ..Coupled::default() };
    let Coupled { here, next, energy, time } = own.gradient;
    let rows = [(here, own.by_here), (next, by_next), (energy, by_energy), (time, by_time)];
    for (index, (gradient, row)) in rows.into_iter().enumerate() {
        assert_near(gradient + along(row), predicted(index), 1e-3, index);
    }
}
