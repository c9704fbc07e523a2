//! The limit L on each kind of work, as a function of w to second order.

use crate::planner::full::link::{Link, StepState, Terms};
use crate::planner::lanewise::lanewise;
use crate::vehicle::Motor;

/// Limits are widened by this share of the grip, so that a road that only just suffices has an inside.
pub const WIDENING: f64 = 1e-10;

/// Which terms the limits are compiled with.
pub trait Features: Copy {
    const MOTOR_BRAKE: bool;
    const COMFORT: bool;
    const BRAKING_POWER: bool;
    /// The corners where one limit takes over from another are rounded.
    const ROUNDED: bool;
}

#[derive(Clone, Copy)]
pub struct With<const MOTOR_BRAKE: bool, const COMFORT: bool, const BRAKING_POWER: bool, const ROUNDED: bool>;

impl<const M: bool, const C: bool, const B: bool, const R: bool> Features for With<M, C, B, R> {
    const MOTOR_BRAKE: bool = M;
    const COMFORT: bool = C;
    const BRAKING_POWER: bool = B;
    const ROUNDED: bool = R;
}

lanewise! {
    /// A value, with its first and second derivatives by w.
    pub struct Taylor in TaylorLanes {
        pub value: f64,
        pub slope: f64,
        pub curvature: f64,
    }
}

impl Taylor {
    #[inline(always)]
    pub fn of_resistance(state: &StepState) -> Self {
        Self { value: state.resistance, slope: state.resistance_slope, curvature: state.resistance_curvature }
    }

    #[inline(always)]
    fn constant(value: f64) -> Self {
        Self { value, ..Self::default() }
    }

    #[inline(always)]
    fn of_power(power: f64, slowness: f64) -> Self {
        let slope = -power * slowness * slowness * slowness;
        let value = if slowness > 0.0 { power * slowness } else { f64::INFINITY };
        Self { value, slope, curvature: -3.0 * slope * slowness * slowness }
    }

    /// Comfort never rules out coasting.
    #[inline(always)]
    fn of_comfort(allowed: f64, sign: f64, state: &StepState) -> Self {
        let value = allowed + sign * state.resistance;
        let limit = Self { value, slope: sign * state.resistance_slope, curvature: sign * state.resistance_curvature };
        Self::either(value > 0.0, limit, Self::default())
    }

    /// Field by field, so that it becomes vector code.
    #[inline(always)]
    fn either(is_first: bool, first: Self, second: Self) -> Self {
        Self {
            value: if is_first { first.value } else { second.value },
            slope: if is_first { first.slope } else { second.slope },
            curvature: if is_first { first.curvature } else { second.curvature },
        }
    }

    /// The lesser of two. Rounded, it is a hyperbola below both, whose corner is this share of the lesser wide.
    #[inline(always)]
    fn lesser<F: Features>(self, other: Self, rounding: f64) -> Self {
        let lesser = Self::either(other.value < self.value, other, self);
        if !F::ROUNDED {
            return lesser;
        }
        let (apart, width) = (self.value - other.value, rounding * lesser.value);
        let root = (apart * apart + width * width).sqrt();
        let inverse = 1.0 / root;
        let weight = 0.5 * (1.0 - apart * inverse);
        let turn = (self.slope - other.slope) * width * inverse;
        let rounded = Self {
            value: lesser.value - 0.5 * (root - apart.abs()),
            slope: weight * self.slope + (1.0 - weight) * other.slope,
            curvature: weight * self.curvature + (1.0 - weight) * other.curvature - 0.5 * turn * turn * inverse,
        };
        Self::either((root < f64::INFINITY) & (width > 0.0), rounded, lesser)
    }
}

/// Those of traction, of the motor's braking and of friction.
/// The motor brakes as hard as it can and as pays, and friction may do the rest.
#[inline(always)]
pub fn limits<F: Features>(terms: &Terms, link: Link, state: &StepState, motor: Motor, rounding: f64) -> [Taylor; 3] {
    let tyres = Taylor::constant(link.grip);
    let cap = Taylor::constant(if state.speed > 0.0 { link.traction_cap } else { terms.cap_at_rest });
    let mut traction =
        tyres.lesser::<F>(cap, rounding).lesser::<F>(Taylor::of_power(terms.power, state.slowness), rounding);
    let mut braking = tyres;
    if F::COMFORT {
        traction = traction.lesser::<F>(Taylor::of_comfort(terms.comfort_gain, 1.0, state), rounding);
        braking = braking.lesser::<F>(Taylor::of_comfort(terms.comfort_loss, -1.0, state), rounding);
    }
    if F::BRAKING_POWER {
        braking = braking.lesser::<F>(Taylor::of_power(terms.braking_power, state.slowness), rounding);
    }
    let mut by_motor = Taylor::default();
    if F::MOTOR_BRAKE {
        let value = motor.worthwhile_work(terms.regen);
        let slope = value * motor.decay();
        by_motor = (braking.lesser::<F>(Taylor::of_power(terms.regen_power, state.slowness), rounding))
            .lesser::<F>(Taylor::constant(terms.regen_work), rounding)
            .lesser::<F>(Taylor { value, slope, curvature: -slope * motor.decay() }, rounding);
    }
    let by_friction = Taylor {
        value: braking.value - by_motor.value + WIDENING * link.grip,
        slope: braking.slope - by_motor.slope,
        curvature: braking.curvature - by_motor.curvature,
    };
    [Taylor { value: traction.value + WIDENING * link.grip, ..traction }, by_motor, by_friction]
}
