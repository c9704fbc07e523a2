//! Puts a step near the central path, which is where the iteration has to start.

use super::element::{StepContext, StepVariables};
use super::limits::{Taylor, limits};
use super::share;
use super::work::{FRICTION_BRAKE, MOTOR_BRAKE, TRACTION};
use crate::planner::full::features::Exact;
use crate::planner::full::link::Speed;
use crate::planner::interior::barrier::clearance;
use crate::planner::model::force_curve::ForceCurve;
use crate::planner::parallel::lanes::{clamp, max, min};
use crate::vehicle::Motor;

impl StepContext<'_> {
    /// Where the cost has no slope, a slack starts at √μ in units of the scale, and never beyond a half.
    #[inline(always)]
    pub fn least_slope(&self) -> f64 {
        (self.barrier / self.inverse_scale).sqrt() + 2.0 * self.barrier
    }

    /// Sets the shares and the multiplier of `step` to suit its speeds and prices, near the central path.
    #[inline(always)]
    pub fn centred(&self, step: &StepVariables, price_before: f64, curve: Option<&ForceCurve>) -> StepVariables {
        let (state, motor) = (self.terms.at::<false>(self.link, step.w), Motor::at(self.terms.loss, step.w));
        let [traction, by_motor, by_friction] = limits::<Exact>(self.terms, self.link, &state, motor, 0.0);
        let speed = Speed { speed: state.speed, slowness: state.slowness };
        let traction = curve.map_or(traction, |curve| traction.under::<Exact>(curve, self.link, speed, 0.0));
        let least_slope = self.least_slope();
        let work = self.link.work(step.w, self.next_w, state.resistance);
        let (driving, recovered) = (max(work, 0.0), clamp(-work, 0.0, by_motor.value));
        let (driven, driving_margin) = self.energy_and_margin::<TRACTION>(motor, driving, step.price);
        let (braked, braking_margin) =
            self.energy_and_margin::<MOTOR_BRAKE>(self.motor_for::<MOTOR_BRAKE>(motor), recovered, step.price);
        let margins = [driving_margin, braking_margin, step.price];
        let share = |work: f64, limit: Taylor, margin: f64| {
            share::centred(work / max(limit.value, f64::MIN_POSITIVE), margin * limit.value, self.barrier, least_slope)
        };
        let shares = [
            share(driving, traction, margins[TRACTION]),
            share(recovered, by_motor, margins[MOTOR_BRAKE]),
            share(-work - recovered, by_friction, margins[FRICTION_BRAKE]),
        ];
        let slope = (price_before - step.price) * self.link.per_length + step.price * state.resistance_slope
            - (self.node_time + self.step_time) * state.slowness.powi(3)
            + self.energy_weight * (driven.by_w + braked.by_w + self.terms.speed_loss.at(step.w).by_w)
            + min(margins[TRACTION], 0.0) * traction.slope
            + min(margins[MOTOR_BRAKE], 0.0) * by_motor.slope
            + min(margins[FRICTION_BRAKE], 0.0) * by_friction.slope;
        let headroom = step.w * max(clearance(self.barrier, -slope * step.w, least_slope), 4.0 * f64::EPSILON);
        let is_free = step.ceiling > step.w;
        let w = if is_free { min(step.w, step.ceiling - headroom) } else { step.w };
        StepVariables {
            w,
            ceiling_dual: if is_free { self.barrier / (step.ceiling - w) } else { 0.0 },
            shares,
            ..*step
        }
    }
}
