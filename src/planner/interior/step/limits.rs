//! The limit L on each kind of work, as a function of w to second order.

use crate::planner::full::features::Features;
use crate::planner::full::link::{Link, Speed, StepState, Terms, WorkLimit};
use crate::planner::interior::constants::WIDENING;
use crate::planner::model::force_curve::{ForceCurve, Line};
use crate::planner::parallel::lanewise::lanewise;
use crate::vehicle::Motor;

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

    /// This limit on traction, held to a curve of force too.
    #[inline(always)]
    pub fn under<F: Features>(self, curve: &ForceCurve, link: Link, speed: Speed, rounding: f64) -> Self {
        let by_curve = match F::ROUNDED {
            true => {
                let (line, across) = curve.lines_near(speed.speed);
                let own = Self::of_line(line, speed);
                across.map_or(own, |across| own.lesser::<F>(Self::of_line(across, speed), rounding))
            }
            false => Self::of_line(curve.line(speed.speed), speed),
        };
        self.lesser::<F>(by_curve.raised(WIDENING * link.grip), rounding)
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
}

impl WorkLimit for Taylor {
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

    #[inline(always)]
    fn of_line(line: Line, Speed { speed, slowness }: Speed) -> Self {
        let slope = line.per_speed * slowness;
        Self { value: line.at(speed), slope, curvature: -slope * slowness * slowness }
    }

    #[inline(always)]
    fn raised(self, by: f64) -> Self {
        Self { value: self.value + by, ..self }
    }

    #[inline(always)]
    fn of_comfort(allowed: f64, sign: f64, state: &StepState) -> Self {
        let value = allowed + sign * state.resistance;
        let limit = Self { value, slope: sign * state.resistance_slope, curvature: sign * state.resistance_curvature };
        Self::either(value > 0.0, limit, Self::default())
    }

    /// Rounded, it is a hyperbola below both, whose corner is this share of the lesser wide.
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
    let traction = terms.traction::<F, _>(link, state, state.speed > 0.0, tyres, rounding);
    let braking = terms.braking::<F, _>(state, tyres, rounding);
    let mut by_motor = Taylor::default();
    if F::MOTOR_BRAKE {
        let generator = motor.with(if F::RICH_LOSS { terms.regen_loss } else { terms.regen_loss.of_torque_alone() });
        let value = generator.worthwhile_work(terms.regen);
        let [slope, curvature] = generator.worthwhile_slopes(terms.regen, value);
        let worthwhile = Taylor { value, slope, curvature };
        by_motor = terms.motor_braking::<F, _>(state, braking, rounding).lesser::<F>(worthwhile, rounding);
    }
    let by_friction = Taylor {
        value: braking.value - by_motor.value + WIDENING * link.grip,
        slope: braking.slope - by_motor.slope,
        curvature: braking.curvature - by_motor.curvature,
    };
    [traction.raised(WIDENING * link.grip), by_motor, by_friction]
}
