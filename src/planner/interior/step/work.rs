//! One kind of work in a step, with its share of the limit eliminated from Newton's system.
//!
//! The Hessian leaves out margin·L' between θ and w. At the optimum either the margin is 0 or θ is on a bound, so
//! that does not slow the convergence, and without it the rest is convex.

use super::element::{Balance, Cost, StepContext};
use super::limits::Taylor;
use super::share::ShareStep;
use crate::vehicle::{Loss, Motor};

/// The kinds of work, as indices of a step's shares and limits.
pub const TRACTION: usize = 0;
pub const MOTOR_BRAKE: usize = 1;
pub const FRICTION_BRAKE: usize = 2;
/// σ: how each counts in the balance of work.
const SIGNS: [f64; 3] = [1.0, -1.0, -1.0];

/// Work x = θ·L(w), to second order: dx = slope·dw − offset − sensitivity·(the change in the margin).
pub struct WorkTerm<const KIND: usize> {
    value: f64,
    slope: f64,
    offset: f64,
    sensitivity: f64,
    /// What one more unit of it costs, less what it is worth.
    margin: f64,
    /// What the limit's curvature adds to that of the cost.
    curvature: f64,
    energy: Loss,
    /// The slope of the margin by w.
    coupling: f64,
    /// Whether its loss is convex in the work and w together.
    is_convex: bool,
    step: ShareStep,
}

/// How θ follows the other unknowns: its step is −θ(1 − θ)·(offset + by_price·dy + by_w·dw + by_weight·dp).
///
/// Single precision halves the memory. The next iteration mends what it loses.
pub struct Response {
    pub offset: f32,
    pub by_price: f32,
    pub by_w: f32,
    pub by_weight: f32,
}

impl StepContext<'_> {
    /// The motor as it does one kind of work.
    #[inline(always)]
    pub fn motor_for<const KIND: usize>(&self, motor: Motor) -> Motor {
        motor.with(if KIND == TRACTION { self.terms.loss } else { self.terms.regen_loss })
    }

    /// What the battery gives for `work` of one kind, and the margin of that work at this `price`.
    #[inline(always)]
    pub fn energy_and_margin<const KIND: usize>(&self, motor: Motor, work: f64, price: f64) -> (Loss, f64) {
        if KIND == FRICTION_BRAKE {
            return (Loss::default(), price);
        }
        let rate = if KIND == TRACTION { 1.0 } else { -self.terms.regen };
        let loss = motor.loss(work);
        let energy = Loss { value: rate * work + loss.value, by_work: rate + loss.by_work, ..loss };
        (energy, self.energy_weight * energy.by_work - SIGNS[KIND] * price)
    }
}

impl Cost {
    /// With a loss that goes by the speed alone.
    #[inline(always)]
    pub fn with_speed_loss(self, loss: Loss, weight: f64) -> Self {
        Self {
            slope: self.slope + weight * loss.by_w,
            limits_curvature: self.limits_curvature + weight * loss.by_w_w,
            energy: self.energy + loss.value,
            next_energy: self.next_energy + loss.value,
            energy_by_w: self.energy_by_w + loss.by_w,
            ..self
        }
    }
}

impl<const KIND: usize> WorkTerm<KIND> {
    const HAS_ENERGY: bool = KIND != FRICTION_BRAKE;

    #[inline(always)]
    pub fn new(context: &StepContext, share: f64, price: f64, limit: Taylor, motor: Motor) -> Self {
        let value = share * limit.value;
        let (energy, margin) = context.energy_and_margin::<KIND>(motor, value, price);
        // Work that is unwanted does not follow its limit. If it did, its barrier would draw w to where the
        // limit is 0, which makes false minima.
        let following = if margin > 0.0 { 0.0 } else { share };
        let (slope, curvature) = (following * limit.slope, margin * following * limit.curvature);
        let by_work_work = if Self::HAS_ENERGY { context.energy_weight * energy.by_work_work } else { 0.0 };
        let coupling =
            if Self::HAS_ENERGY { by_work_work * slope + context.energy_weight * energy.by_work_w } else { 0.0 };
        let step = ShareStep::new(share, limit.value, [margin, by_work_work], context.barrier, context.least_product);
        let [offset, sensitivity] = step.of_work(share, limit.value);
        Self {
            value,
            slope,
            offset,
            sensitivity,
            margin,
            curvature,
            energy,
            coupling,
            is_convex: motor.load.force_and_power.is_none(),
            step,
        }
    }

    #[inline(always)]
    pub fn response(&self) -> Response {
        let ShareStep { offset, sensitivity } = self.step;
        Response {
            offset: offset as f32,
            by_price: (-SIGNS[KIND] * sensitivity) as f32,
            by_w: (sensitivity * self.coupling) as f32,
            by_weight: (sensitivity * self.energy.by_work) as f32,
        }
    }

    /// The slope of x by w, once θ has followed.
    #[inline(always)]
    fn free_slope(&self) -> f64 {
        if Self::HAS_ENERGY { self.slope - self.sensitivity * self.coupling } else { self.slope }
    }

    #[inline(always)]
    pub fn add_to_balance<const TOTALS: bool>(&self, mut balance: Balance) -> Balance {
        balance.keep += SIGNS[KIND] * self.free_slope();
        balance.residual += SIGNS[KIND] * (self.offset - self.value);
        balance.pivot += self.sensitivity;
        if TOTALS && Self::HAS_ENERGY {
            balance.by_energy += SIGNS[KIND] * self.sensitivity * self.energy.by_work;
        }
        balance
    }

    #[inline(always)]
    pub fn add_to_cost<const TOTALS: bool>(&self, mut cost: Cost, weight: f64) -> Cost {
        let (energy, coupling) = (self.energy, self.coupling);
        cost.slope += self.margin * self.slope;
        cost.limits_curvature += self.curvature;
        if Self::HAS_ENERGY {
            cost.slope += weight * energy.by_w - coupling * self.offset;
            let curvature = coupling * self.free_slope() + weight * (energy.by_work_w * self.slope + energy.by_w_w);
            if self.is_convex {
                cost.curvature += curvature;
            } else {
                cost.limits_curvature += curvature;
            }
        }
        if TOTALS && Self::HAS_ENERGY {
            cost.energy += energy.value;
            cost.next_energy += energy.value - energy.by_work * self.offset;
            cost.energy_by_w += energy.by_w + energy.by_work * self.free_slope();
            cost.energy_by_weight -= self.sensitivity * energy.by_work * energy.by_work;
        }
        cost
    }
}
