//! Each derivative, and a Newton step, against finite differences.

use super::step::circle::Circle;
use super::step::element::{Coupled, StepContext, StepElement, StepVariables};
use super::step::jerk::Jerk;
use super::step::limits::{Taylor, limits};
use super::step::work::{FRICTION_BRAKE, MOTOR_BRAKE, TRACTION, WorkTerm};
use crate::planner::full::features::Exact;
use crate::planner::full::jerk::Turn;
use crate::planner::full::link::{Link, Speed, Terms};
use crate::vehicle::{LoadLoss, Motor, SpeedLoss};

const TERMS: Terms = Terms {
    linear: 0.004,
    power: 120.0,
    cap_at_rest: f64::INFINITY,
    comfort_gain: 3.0,
    comfort_loss: 5.0,
    braking_power: 170.0,
    regen: 0.7,
    regen_power: 60.0,
    regen_work: f64::INFINITY,
    is_overrun: false,
    spin: 0.0,
    regen_drag: 0.2,
    loss: LoadLoss { torque: 0.4, force_and_power: None },
    regen_loss: LoadLoss { torque: 0.4, force_and_power: None },
    speed_loss: SpeedLoss { running: 0.0, windage: 0.0 },
};
const LINK: Link = Link {
    drop: 0.3,
    grip: 6.0,
    air: 1e-3,
    wind: -6.0,
    bend: 6e-3,
    traction_cap: f64::INFINITY,
    length: 0.8,
    per_length: 1.25,
};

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
        let (state, motor) = (TERMS.at::<false>(LINK, w), Motor::at(TERMS.loss, w));
        let [traction, by_motor, by_friction] = limits::<Exact>(&TERMS, LINK, &state, motor, 0.0);
        [Taylor::of_resistance(&state), traction, by_motor, by_friction]
    };
    // Between them these meet the wind's own speed, comfort, the motor's loss, both powers and the grip.
    for w in [3.0, 11.0, 40.0, 170.0, 420.0, 700.0, 830.0, 960.0] {
        for (index, taylor) in all(w).into_iter().enumerate() {
            assert_near(taylor.slope, slope(|w| all(w)[index].value, w), 1e-5, (w, index));
            assert_near(taylor.curvature, slope(|w| all(w)[index].slope, w), 1e-5, (w, index));
        }
    }
}

/// The unknowns of a step, in the order w, w', p, τ, y and the three θ.
type StepUnknowns = [f64; 8];

/// Only the grip limits the work, and friction has nothing to add, so the Hessian leaves nothing out.
const UNLIMITED: Terms = Terms {
    linear: -0.004,
    power: 1e9,
    comfort_gain: 1e9,
    comfort_loss: 1e9,
    braking_power: f64::INFINITY,
    regen_power: f64::INFINITY,
    loss: LoadLoss { torque: 0.1, force_and_power: None },
    regen_loss: LoadLoss { torque: 0.1, force_and_power: None },
    ..TERMS
};
const STRAIGHT: Link = Link { wind: 0.0, bend: 0.0, ..LINK };
const NODE_TIME: f64 = 0.4;
const BARRIER: f64 = 2e-4;
const LEAST_PRODUCT: f64 = 5e-4;
const CEILING: f64 = 62.0;

/// The multipliers of each θ ≥ 0 and θ ≤ 1, and of the ceiling.
type Duals = [f64; 7];

fn slacks([w, .., traction, by_motor, by_friction]: StepUnknowns) -> Duals {
    [traction, 1.0 - traction, by_motor, 1.0 - by_motor, by_friction, 1.0 - by_friction, CEILING - w]
}

/// Written from the method's formulas.
fn lagrangian(unknowns: StepUnknowns, duals: Duals) -> f64 {
    let [w, next_w, energy, step_time, price, shares @ ..] = unknowns;
    let (speed, next_speed) = ((2.0 * w).sqrt(), (2.0 * next_w).sqrt());
    let (driven, braked) = (shares[0] * STRAIGHT.grip, shares[1] * STRAIGHT.grip);
    let drawn = driven - UNLIMITED.regen * braked
        + UNLIMITED.loss.torque * (driven * driven + braked * braked) / (2.0 * w + 1.0).sqrt();
    let resistance = STRAIGHT.drop + UNLIMITED.linear * speed + STRAIGHT.air * w;
    NODE_TIME / speed
        + step_time * 2.0 / (speed + next_speed)
        + energy * drawn
        + price * ((next_w - w) / LINK.length + resistance - driven + braked)
        - slacks(unknowns).iter().zip(duals).map(|(slack, dual)| slack * dual).sum::<f64>()
}

fn gradient(unknowns: StepUnknowns, duals: Duals) -> StepUnknowns {
    let moved = |index: usize, value: f64| {
        std::array::from_fn(|position| if position == index { value } else { unknowns[position] })
    };
    std::array::from_fn(|index| slope(|value| lagrangian(moved(index, value), duals), unknowns[index]))
}

fn context(link: Link, [_, next_w, energy, step_time, ..]: StepUnknowns) -> StepContext<'static> {
    StepContext {
        terms: &UNLIMITED,
        link,
        next_w,
        node_time: NODE_TIME,
        step_time,
        energy_weight: energy,
        tie: 1.0,
        barrier: BARRIER,
        inverse_scale: 1.0,
        rounding: 0.0,
        restraint: 0.0,
        least_product: LEAST_PRODUCT,
    }
}

#[test]
fn a_newton_step_takes_every_residual_straight_towards_zero() {
    let unknowns: StepUnknowns = [50.0, 51.5, 0.02, 0.9, 0.021, 0.3, 0.1, 0.6];
    let ([w, _, energy, _, price, shares @ ..], context) = (unknowns, context(STRAIGHT, unknowns));
    let step = StepVariables { w, ceiling: CEILING, ceiling_dual: 3e-5, price, shares };
    let (state, motor) = (UNLIMITED.at::<false>(STRAIGHT, w), Motor::at(UNLIMITED.loss, w));
    let limits = limits::<Exact>(&UNLIMITED, STRAIGHT, &state, motor, 0.0);
    let resistance = Taylor::of_resistance(&state);
    let (mut cost, mut balance) = (context.coasting_cost(price, resistance), context.coasting_balance(w, resistance));
    macro_rules! eliminated {
        ($kind:expr) => {{
            let work = WorkTerm::<$kind>::new(&context, shares[$kind], price, limits[$kind], motor);
            (cost, balance) = (work.add_to_cost::<true>(cost, energy), work.add_to_balance::<true>(balance));
            work.response()
        }};
    }
    let responses = [eliminated!(TRACTION), eliminated!(MOTOR_BRAKE), eliminated!(FRICTION_BRAKE)];
    let element = context.element::<true>(&step, context.time::<true>(Speed::of(w)), cost, balance);

    let change = Coupled { here: 2.0, next: 1.1, energy: 3e-3, time: -0.2 };
    let price_change =
        (change.next / LINK.length - balance.keep * change.here + balance.by_energy * change.energy + balance.residual)
            / balance.pivot;
    let mut newton = [change.here, change.next, change.energy, change.time, price_change, 0.0, 0.0, 0.0];
    for (kind, response) in responses.iter().enumerate() {
        let terms = [
            (response.offset, 1.0),
            (response.by_price, price_change),
            (response.by_w, change.here),
            (response.by_weight, change.energy),
        ];
        newton[5 + kind] = -shares[kind]
            * (1.0 - shares[kind])
            * terms.map(|(coefficient, change)| f64::from(coefficient) * change).iter().sum::<f64>();
    }
    let along = |length: f64| -> StepUnknowns { std::array::from_fn(|index| unknowns[index] + length * newton[index]) };

    // A share's multipliers are those that its slope gives, and each moves so that its product goes to the barrier.
    let (slopes, before, after) = (gradient(unknowns, [0.0; 7]), slacks(unknowns), slacks(along(1.0)));
    let duals: Duals = std::array::from_fn(|index| match index {
        6 => step.ceiling_dual,
        _ => (slopes[5 + index / 2] * [1.0, -1.0][index % 2]).max(LEAST_PRODUCT / before[index]),
    });
    let dual_step = |index: usize| (BARRIER - duals[index] * after[index]) / before[index];
    let [behind, now, ahead] = [-1e-3, 0.0, 1e-3]
        .map(|length| gradient(along(length), std::array::from_fn(|index| duals[index] + length * dual_step(index))));
    let predicted = |index: usize| now[index] + (ahead[index] - behind[index]) / 2e-3;

    // What is eliminated is solved, and the element gives the gradient in what is left.
    for index in 4..8 {
        let size = now[index].abs().max(slopes[index].abs());
        assert!(predicted(index).abs() < 1e-3 * size, "{index}: {} of {size}", predicted(index));
    }
    let along = |row: Coupled| {
        row.here * change.here + row.next * change.next + row.energy * change.energy + row.time * change.time
    };
    let by_next = Coupled { here: element.by_here.next, ..element.by_next };
    let by_energy = Coupled {
        here: element.by_here.energy,
        next: element.by_next.energy,
        energy: element.energy_energy,
        time: 0.0,
    };
    let by_time = Coupled { here: element.by_here.time, next: element.by_next.time, ..Coupled::default() };
    let Coupled { here, next, energy, time } = element.gradient;
    let rows = [(here, element.by_here), (next, by_next), (energy, by_energy), (time, by_time)];
    for (index, (gradient, row)) in rows.into_iter().enumerate() {
        assert_near(gradient + along(row), predicted(index), 1e-3, index);
    }
}

#[test]
fn on_the_central_path_the_circle_adds_the_derivatives_of_its_barrier() {
    let (w, next_w, link) = (600.0, 602.0, Link { wind: 0.0, ..LINK });
    let resistance = |w: f64| Taylor::of_resistance(&UNLIMITED.at::<false>(link, w));
    let barrier = |w: f64, next_w: f64| {
        let work = (next_w - w) / link.length + resistance(w).value;
        -BARRIER * (link.grip * link.grip - work * work - (link.bend * w).powi(2)).ln()
    };
    let (context, mut element) = (context(link, [w, next_w, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]), StepElement::default());
    Circle::centred(&context, w).eliminate(&context, w, resistance(w), &mut element);

    let by_here = |w: f64, next_w: f64| slope(|w| barrier(w, next_w), w);
    let by_next = |next_w: f64| slope(|next_w| barrier(w, next_w), next_w);
    for (exact, estimate) in [
        (element.gradient.here, by_here(w, next_w)),
        (element.gradient.next, by_next(next_w)),
        (element.by_here.here, slope(|w| by_here(w, next_w), w)),
        (element.by_here.next, slope(|next_w| by_here(w, next_w), next_w)),
        (element.by_next.next, slope(by_next, next_w)),
    ] {
        assert_near(exact, estimate, 1e-4, "the circle");
    }
}

#[test]
fn on_the_central_path_jerk_adds_the_derivatives_of_its_barrier() {
    let ([before_w, w, next_w], limit, ratio) = ([49.9, 50.0, 50.16], 0.9, 0.7);
    let barrier = |before_w: f64, w: f64, next_w: f64| {
        let share = 0.5 + 0.5 * (before_w - (1.0 + ratio) * w + ratio * next_w) * (2.0 * w).sqrt() / limit;
        -LINK.length * BARRIER * (share * (1.0 - share)).ln()
    };
    // A step of 1e-5 of w would leave the range, so the slopes are taken by a small change of it.
    let by = |moved: &dyn Fn(f64) -> f64| slope(|change| moved(change - 1.0), 1.0);
    let price = by(&|change| barrier(before_w + change, w, next_w));
    let context =
        StepContext { least_product: BARRIER, ..context(STRAIGHT, [w, next_w, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]) };
    let (mut jerk, mut element) =
        (Jerk::new(Some(Turn { limit, ratio }), price).centred(&context, before_w, w), StepElement::default());
    jerk.expand(&context, [before_w, w], Speed::of(w).slowness);
    jerk.add_to(&mut element);

    assert_near(jerk.band.slope(), price, 1e-4, "by the node before");
    assert_near(element.gradient.here, by(&|change| barrier(before_w, w + change, next_w)), 1e-4, "by its own");
    assert_near(element.gradient.next, by(&|change| barrier(before_w, w, next_w + change)), 1e-4, "by the next");
}
