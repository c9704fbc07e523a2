//! How far a step is from the conditions of an optimum. Only the log needs it.

use super::element::{StepContext, StepVariables};
use super::limits::limits;
use super::work::{FRICTION_BRAKE, MOTOR_BRAKE, TRACTION};
use crate::planner::full::features::Exact;
use crate::planner::model::force_curve::ForceCurve;
use crate::vehicle::Motor;

impl StepContext<'_> {
    /// What is unmet of the balance of work, in J/kg. Then the sum of each slack times its multiplier, in J/h.
    pub fn residual_and_gap(&self, step: &StepVariables, curve: Option<&ForceCurve>) -> [f64; 2] {
        let (state, motor) = (self.terms.at::<false>(self.link, step.w), Motor::at(self.terms.loss, step.w));
        let mut most = limits::<Exact>(self.terms, self.link, &state, motor, self.rounding).map(|limit| limit.value);
        most[TRACTION] =
            curve.map_or(most[TRACTION], |curve| most[TRACTION].min(curve.line(state.speed).at(state.speed)));
        most[MOTOR_BRAKE] *= f64::from(self.terms.regen > 0.0);
        let [driving, recovered, braked] =
            [TRACTION, MOTOR_BRAKE, FRICTION_BRAKE].map(|kind| step.shares[kind] * most[kind]);
        let margins = [
            self.energy_and_margin::<TRACTION>(motor, driving, step.price).1,
            self.energy_and_margin::<MOTOR_BRAKE>(self.motor_for::<MOTOR_BRAKE>(motor), recovered, step.price).1,
            step.price,
        ];
        let of_work = |kind: usize| margins[kind] * most[kind] * (step.shares[kind] - f64::from(margins[kind] < 0.0));
        let residual = self.link.work(step.w, self.next_w, state.resistance) - driving + recovered + braked;
        [self.tie * residual.abs(), (0..3).map(of_work).sum::<f64>() + step.ceiling_dual * (step.ceiling - step.w)]
    }
}
