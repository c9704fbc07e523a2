//! One step of the full model, in J/kg of the mass that resists acceleration.
//!
//! ```text
//! work = (w' − w)/length + R(w),    R = drop + linear·v + air·(v + wind)·|v + wind|/2
//! −braking(w) ≤ work ≤ traction(w)
//! energy = max(m, regen·m) + loss(|m|, w) + speed_loss(w) + spin,    m = max(work, −regeneration(w))
//! ```
//!
//! Work and energy are those of a step of the mean length, so that the vehicle's terms are the same on a graded grid.

use super::features::{Exact, Features};
use crate::planner::model::force_curve::{ForceCurve, Line};
use crate::planner::parallel::lanes::{max, min};
use crate::planner::parallel::lanewise::lanewise;
use crate::vehicle::{LoadLoss, Motor, SpeedLoss};

/// The square root in the friction circle has no slope at its end, so it is taken no lower than this share of the grip.
const LEAST_GRIP_SHARE: f64 = 1e-7;

/// The vehicle's part, the same at every step.
#[derive(Debug, Clone, Copy)]
pub struct Terms {
    pub linear: f64,
    pub power: f64,
    pub cap_at_rest: f64,
    pub comfort_gain: f64,
    pub comfort_loss: f64,
    /// Infinite if braking has no limit of power.
    pub braking_power: f64,
    pub regen: f64,
    /// Each is infinite if regeneration has no such limit.
    pub regen_power: f64,
    pub regen_work: f64,
    /// Whether that is an engine's cut of its fuel.
    pub is_overrun: bool,
    /// What its drag adds to `regen_power`/v.
    pub regen_drag: f64,
    /// Under traction, and under braking.
    pub loss: LoadLoss,
    pub regen_loss: LoadLoss,
    pub speed_loss: SpeedLoss,
    pub spin: f64,
}

/// The road's part.
#[derive(Debug, Clone, Copy)]
pub struct Link {
    pub drop: f64,
    pub grip: f64,
    pub air: f64,
    pub wind: f64,
    /// Cornering takes `bend`·w of the grip.
    pub bend: f64,
    /// Above this work, a faster start to the step could give a slower end to it.
    pub traction_cap: f64,
    /// In mean steps, and one over that.
    pub length: f64,
    pub per_length: f64,
}

impl Link {
    /// The work that takes `w` to `next_w`.
    #[inline(always)]
    pub fn work(self, w: f64, next_w: f64, resistance: f64) -> f64 {
        (next_w - w) * self.per_length + resistance
    }
}

lanewise! {
    pub struct Speed in SpeedLanes {
        pub speed: f64,
        /// 1/v, or 0 at rest.
        pub slowness: f64,
    }
}

impl Speed {
    #[inline(always)]
    pub fn of(w: f64) -> Self {
        let speed = (2.0 * w).sqrt();
        Self { speed, slowness: if w > 0.0 { 1.0 / speed } else { 0.0 } }
    }
}

/// A step that begins at a given speed. Slopes and curvatures are by w.
#[derive(Debug, Clone, Copy)]
pub struct StepState {
    pub speed: f64,
    /// 1/v, or 0 at rest.
    pub slowness: f64,
    pub resistance: f64,
    pub resistance_slope: f64,
    pub resistance_curvature: f64,
    pub traction: Limit,
    pub braking: Limit,
    /// The slope of what cornering leaves of the grip.
    pub grip_slope: f64,
}

/// The most work of one kind at one speed, with as much of its dependence on w as its user needs.
pub trait WorkLimit: Copy {
    fn constant(value: f64) -> Self;
    fn of_power(power: f64, slowness: f64) -> Self;
    fn of_line(line: Line, speed: Speed) -> Self;
    fn raised(self, by: f64) -> Self;
    /// The work that changes w by `allowed`, up if `sign` is 1 and down if it is −1. It never rules out coasting.
    fn of_comfort(allowed: f64, sign: f64, state: &StepState) -> Self;
    fn lesser<F: Features>(self, other: Self, rounding: f64) -> Self;
}

/// The most work of one kind. Near this speed it is a constant + `power`/v + `per_speed`·v + `comfort`·R + `grip`·(the grip left).
#[derive(Debug, Clone, Copy)]
pub struct Limit {
    pub value: f64,
    pub power: f64,
    pub per_speed: f64,
    pub comfort: f64,
    pub grip: f64,
}

impl Limit {
    /// Field by field, so that it becomes vector code.
    #[inline(always)]
    pub fn either(is_first: bool, first: Self, second: Self) -> Self {
        let pick = |a: f64, b: f64| if is_first { a } else { b };
        Self {
            value: pick(first.value, second.value),
            power: pick(first.power, second.power),
            per_speed: pick(first.per_speed, second.per_speed),
            comfort: pick(first.comfort, second.comfort),
            grip: pick(first.grip, second.grip),
        }
    }
}

impl WorkLimit for Limit {
    #[inline(always)]
    fn constant(value: f64) -> Self {
        Self { value, power: 0.0, per_speed: 0.0, comfort: 0.0, grip: 0.0 }
    }

    #[inline(always)]
    fn of_line(line: Line, Speed { speed, .. }: Speed) -> Self {
        Self { per_speed: line.per_speed, ..Self::constant(line.at(speed)) }
    }

    #[inline(always)]
    fn raised(self, by: f64) -> Self {
        Self { value: self.value + by, ..self }
    }

    /// Its corners are always sharp.
    #[inline(always)]
    fn lesser<F: Features>(self, other: Self, _: f64) -> Self {
        Self::either(other.value < self.value, other, self)
    }

    #[inline(always)]
    fn of_power(power: f64, slowness: f64) -> Self {
        Self { power, ..Self::constant(if slowness > 0.0 { power * slowness } else { f64::INFINITY }) }
    }

    #[inline(always)]
    fn of_comfort(allowed: f64, sign: f64, state: &StepState) -> Self {
        let value = allowed + sign * state.resistance;
        Self { comfort: if value > 0.0 { sign } else { 0.0 }, ..Self::constant(max(value, 0.0)) }
    }
}

impl Terms {
    /// With no loss, and nothing won back.
    pub fn without_energy(self) -> Self {
        let (loss, speed_loss) = (LoadLoss::default(), SpeedLoss::default());
        Self { regen: 0.0, loss, regen_loss: loss, speed_loss, ..self }
    }
    /// With `BENDS` false, the link must have no bend.
    #[inline(always)]
    pub fn at<const BENDS: bool>(&self, link: Link, w: f64) -> StepState {
        self.at_speed::<BENDS>(link, w, Speed::of(w))
    }

    #[inline(always)]
    pub fn at_speed<const BENDS: bool>(&self, link: Link, w: f64, Speed { speed, slowness }: Speed) -> StepState {
        let through_air = speed + link.wind;
        let resistance = link.drop + self.linear * speed + 0.5 * link.air * through_air * through_air.abs();
        let (mut grip, mut grip_slope) = (link.grip, 0.0);
        if BENDS {
            let cornering = link.bend * w;
            grip = max((link.grip - cornering) * (link.grip + cornering), 0.0).sqrt();
            grip_slope = -link.bend * cornering / max(grip, LEAST_GRIP_SHARE * link.grip);
        }
        let tyres = Limit { grip: 1.0, ..Limit::constant(grip) };
        let state = StepState {
            speed,
            slowness,
            resistance,
            resistance_slope: (self.linear + link.air * through_air.abs()) * slowness,
            resistance_curvature: -self.per_speed(link, speed) * slowness * slowness * slowness,
            traction: tyres,
            braking: tyres,
            grip_slope,
        };
        StepState {
            traction: self.traction::<Exact, _>(link, &state, w > 0.0, tyres, 0.0),
            braking: self.braking::<Exact, _>(&state, tyres, 0.0),
            ..state
        }
    }

    /// The least of what the `tyres`, the length of the step, the power and comfort allow.
    #[inline(always)]
    pub fn traction<F: Features, L: WorkLimit>(
        &self,
        link: Link,
        state: &StepState,
        is_moving: bool,
        tyres: L,
        rounding: f64,
    ) -> L {
        let cap = L::constant(if is_moving { link.traction_cap } else { self.cap_at_rest });
        let mut most = tyres.lesser::<F>(cap, rounding).lesser::<F>(L::of_power(self.power, state.slowness), rounding);
        if F::COMFORT {
            most = most.lesser::<F>(L::of_comfort(self.comfort_gain, 1.0, state), rounding);
        }
        most
    }

    /// The least of what the `tyres`, comfort and the brakes' power allow.
    #[inline(always)]
    pub fn braking<F: Features, L: WorkLimit>(&self, state: &StepState, tyres: L, rounding: f64) -> L {
        let mut most = tyres;
        if F::COMFORT {
            most = most.lesser::<F>(L::of_comfort(self.comfort_loss, -1.0, state), rounding);
        }
        if F::BRAKING_POWER {
            most = most.lesser::<F>(L::of_power(self.braking_power, state.slowness), rounding);
        }
        most
    }

    /// The most braking that the motor can do, or `ceiling` if that is less.
    #[inline(always)]
    pub fn motor_braking<F: Features, L: WorkLimit>(&self, state: &StepState, ceiling: L, rounding: f64) -> L {
        let powered =
            ceiling.lesser::<F>(L::of_power(self.regen_power, state.slowness).raised(self.regen_drag), rounding);
        powered.lesser::<F>(L::constant(self.regen_work), rounding)
    }

    /// R is a quadratic in v on each side of the wind's own speed. This is its coefficient of v.
    #[inline(always)]
    pub fn per_speed(&self, link: Link, speed: f64) -> f64 {
        self.linear + link.air * if speed + link.wind < 0.0 { -link.wind } else { link.wind }
    }

    /// [`Self::motor_braking`] with sharp corners.
    #[inline(always)]
    pub fn regeneration(&self, state: &StepState, ceiling: Limit) -> Limit {
        self.motor_braking::<Exact, _>(state, ceiling, 0.0)
    }

    /// By how much w falls when the driver lifts off. An engine then brakes, as far as the limits allow.
    #[inline(always)]
    pub fn gliding_loss(&self, state: &StepState) -> f64 {
        state.resistance + if self.is_overrun { self.regeneration(state, state.braking).value } else { 0.0 }
    }

    /// What the battery gives for `work`, in units of the drive price.
    #[inline(always)]
    pub fn energy(&self, state: &StepState, w: f64, work: f64) -> f64 {
        let motor = Motor::at(self.loss, w);
        let generator = motor.with(self.regen_loss);
        let most = self.regeneration(state, Limit::constant(generator.worthwhile_work(self.regen))).value;
        let (driving, braking) = (max(work, 0.0), min(max(-work, 0.0), most));
        let under_load = driving + motor.loss(driving).value - self.regen * braking + generator.loss(braking).value;
        under_load + self.unloaded(w)
    }

    /// What it gives whatever the work.
    #[inline(always)]
    pub fn unloaded(&self, w: f64) -> f64 {
        self.spin + self.speed_loss.at(w).value
    }
}

impl StepState {
    /// With its traction held to a curve of force too. The vector loops leave that out, since it takes a search.
    #[inline(always)]
    pub fn under(self, curve: Option<&ForceCurve>) -> Self {
        let Some(curve) = curve else { return self };
        let by_curve = Limit::of_line(curve.line(self.speed), Speed { speed: self.speed, slowness: self.slowness });
        Self { traction: self.traction.lesser::<Exact>(by_curve, 0.0), ..self }
    }
    #[inline(always)]
    pub fn slope(&self, limit: Limit) -> f64 {
        let cube = self.slowness * self.slowness * self.slowness;
        limit.comfort * self.resistance_slope + limit.grip * self.grip_slope - limit.power * cube
            + limit.per_speed * self.slowness
    }
}

/// Bounds on R between two speeds.
#[inline(always)]
pub fn resistance_range(terms: &Terms, link: Link, [slow, fast]: [f64; 2]) -> [f64; 2] {
    let air = |speed: f64| link.drop + 0.5 * link.air * (speed + link.wind) * (speed + link.wind).abs();
    let (a, b) = (terms.linear * slow, terms.linear * fast);
    [air(slow) + min(a, b), air(fast) + max(a, b)]
}
