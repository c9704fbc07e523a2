//! What the vehicle can do in one step.
//!
//! ```text
//! w' = keep·w − drop + work,    −grip ≤ work ≤ min(grip, traction_cap, power/v)
//! ```
//!
//! Everything is in J/kg per step. In the paper's symbols `keep` is 1 − hγ, `drop` is h·r,
//! `grip` is h·b and `work` is h·f. Comfort bounds w' − w, but never rules out `work = 0`.
//!
//! These are the full model's limits, solved for w' and for w, which only the basic model allows in closed form.

use std::f64::consts::FRAC_1_SQRT_2;

use crate::planner::parallel::lanes::{clamp, max, min};
use crate::units::speed_mps;

/// The road's part in one step.
#[derive(Debug, Clone, Copy)]
pub struct RoadStep {
    /// What slope and rolling resistance take.
    pub drop: f64,
    /// The most that the tyres transmit, either way.
    pub grip: f64,
}

/// The vehicle's part, the same at every step.
#[derive(Debug, Clone, Copy)]
pub struct Dynamics {
    pub keep: f64,
    pub inverse_keep: f64,
    /// h·P/M.
    pub power: f64,
    /// Above this work, a faster start to a step could give a slower end to it.
    pub traction_cap: f64,
    pub comfort_gain: f64,
    pub comfort_loss: f64,
}

/// The map w → slope·w + offset.
#[derive(Debug, Clone, Copy)]
pub struct Affine {
    pub slope: f64,
    pub offset: f64,
}

impl Affine {
    #[inline(always)]
    pub fn at(self, w: f64) -> f64 {
        self.slope * w + self.offset
    }
}

impl Dynamics {
    #[inline(always)]
    pub fn coast(&self, w: f64, drop: f64) -> f64 {
        self.keep * w - drop
    }

    /// The highest next w, given `power_work` = power/v.
    #[inline(always)]
    pub fn accelerate(&self, w: f64, power_work: f64, step: RoadStep) -> f64 {
        let coast = self.coast(w, step.drop);
        min(coast + power_work, self.accelerate_without_power_limit(w, step))
    }

    #[inline(always)]
    fn accelerate_without_power_limit(&self, w: f64, step: RoadStep) -> f64 {
        let coast = self.coast(w, step.drop);
        min(coast + min(step.grip, self.traction_cap), max(coast, w + self.comfort_gain))
    }

    /// The lowest next w, which may be negative.
    #[inline(always)]
    pub fn brake(&self, w: f64, step: RoadStep) -> f64 {
        let coast = self.coast(w, step.drop);
        max(coast - step.grip, min(coast, w - self.comfort_loss))
    }

    /// The lesser of `target` and the highest next w, with no root unless power binds.
    #[inline(always)]
    pub fn rise_to(&self, w: f64, target: f64, step: RoadStep) -> f64 {
        let next = min(target, self.accelerate_without_power_limit(w, step));
        let coast = self.coast(w, step.drop);
        let work = next - coast;
        if work * work.abs() * (2.0 * w) > self.power * self.power {
            std::hint::cold_path();
            // Written so that the root and the division run side by side.
            return coast + self.power * FRAC_1_SQRT_2 / w * w.sqrt();
        }
        next
    }

    /// The reachable next w that is nearest to `target`.
    #[inline(always)]
    pub fn towards(&self, w: f64, target: f64, step: RoadStep) -> f64 {
        self.rise_to(w, max(target, self.brake(w, step)), step)
    }

    /// The highest w from which braking gets down to `next`.
    #[inline(always)]
    pub fn before_braking(&self, next: f64, step: RoadStep) -> f64 {
        let coasting = (next + step.drop) * self.inverse_keep;
        let sliding = (next + (step.drop + step.grip)) * self.inverse_keep;
        min(sliding, max(coasting, next + self.comfort_loss))
    }

    /// The lowest w ≥ 0 from which accelerating gets up to `next`.
    #[inline(always)]
    pub fn before_accelerating(&self, next: f64, step: RoadStep) -> f64 {
        let gross = next + step.drop;
        let traction = min(step.grip, self.traction_cap);
        let comfortable = min(gross * self.inverse_keep, next - self.comfort_gain);
        let w = max(max((gross - traction) * self.inverse_keep, comfortable), 0.0);
        let work = gross - self.keep * w;
        if work * work.abs() * (2.0 * w) > self.power * self.power { self.before_full_power(gross, w) } else { w }
    }

    /// Solves keep·v²/2 + power/v = `gross` for the root above `floor`.
    fn before_full_power(&self, gross: f64, floor: f64) -> f64 {
        // The function is convex, so Newton's method comes down on the root from above.
        let mut w = gross * self.inverse_keep;
        for _ in 0..100 {
            let speed = speed_mps(w);
            let shortfall = (self.keep * w - gross) * speed + self.power;
            let change = shortfall * 2.0 * w / (self.keep * speed * 2.0 * w - self.power);
            let next = clamp(w - change, floor, w);
            // The error left is about work·(change/w)².
            if w - next <= 1e-7 * w {
                return next;
            }
            w = next;
        }
        w
    }

    /// Two lines whose lesser meets [`Self::accelerate`] at `w`: the limit of grip and comfort, and
    /// a tangent of the power limit. A tangent lies below the curve, so it errs on the safe side.
    #[inline(always)]
    pub fn accelerate_tangents(&self, w: f64, step: RoadStep) -> [Affine; 2] {
        let next = self.accelerate_without_power_limit(w, step);
        let slope = if next == w + self.comfort_gain { 1.0 } else { self.keep };
        let unpowered = Affine { slope, offset: next - slope * w };
        // Below the speed at which power takes over, the tangent is drawn at that speed.
        let power_work = min(self.power / speed_mps(w), next - self.coast(w, step.drop));
        if power_work < 1e-6 {
            return [unpowered; 2];
        }
        // The slope is 0 at the traction cap, and the solver has to invert the line.
        let slope = max(self.keep - power_work.powi(3) / self.power.powi(2), 0.01);
        let contact = 0.5 * (self.power / power_work).powi(2);
        [unpowered, Affine { slope, offset: (self.keep - slope) * contact + power_work - step.drop }]
    }

    /// The tangent of [`Self::brake`] at `w`.
    #[inline(always)]
    pub fn brake_tangent(&self, w: f64, step: RoadStep) -> Affine {
        let next = self.brake(w, step);
        let slope = if next == w - self.comfort_loss { 1.0 } else { self.keep };
        Affine { slope, offset: next - slope * w }
    }
}
