//! What braking wins back: a motor's regeneration, or the fuel that an engine spares on overrun.
//!
//! When the wheels drive an engine, they do the work of its idle flow and of its drag in gear:
//!
//! ```text
//! fuel power = max(0, idle flow + running loss + spin loss·v + wheel power/e)
//! ```
//!
//! That is regeneration at the rate 1/e, up to the force at which no fuel is left. An engine that keeps a share of that fuel
//! spares only the rest.

use super::model::Vehicle;
use super::motor::soft_slowness;
use crate::units::KMH_PER_MPS;

/// Below this an engine is near its idle speed. What it spares falls with the speed from there, to nothing at rest.
const FUEL_CUT_KMH: f64 = 20.0;

#[derive(Debug, Clone, Copy)]
pub struct Recovery {
    /// The joules won for each joule of braking.
    pub rate: f64,
    /// The most braking that wins anything is `power_w`/v + `drag_n`, and at most `force_n`. The first and the last may be infinite.
    pub power_w: f64,
    pub drag_n: f64,
    pub force_n: f64,
    /// Whether it is an engine's. That brakes so whenever the driver lifts off.
    pub is_overrun: bool,
}

impl Vehicle {
    pub(crate) fn recovery(&self) -> Recovery {
        let (spared, cut_mps) = (1.0 - self.overrun_fuel_share.unwrap_or(0.0), FUEL_CUT_KMH / KMH_PER_MPS);
        // The running loss fades towards rest, and no more of it is spared than is left there.
        let running_w = self.running_loss_w.unwrap_or(0.0) * cut_mps * soft_slowness(0.5 * cut_mps * cut_mps);
        let [power_w, drag_n] = [self.auxiliary_power_w + running_w, self.spin_loss_j_per_m.unwrap_or(0.0)]
            .map(|flow| self.drivetrain_efficiency * (spared * flow));
        if self.fuel.is_some() && self.regen == 0.0 && power_w + drag_n > 0.0 {
            let force_n = power_w / cut_mps + drag_n;
            return Recovery { rate: 1.0 / self.drivetrain_efficiency, power_w, drag_n, force_n, is_overrun: true };
        }
        let limit = |most: Option<f64>| most.filter(|_| self.regen > 0.0).unwrap_or(f64::INFINITY);
        let (power_w, force_n) = (limit(self.max_regen_power_w), limit(self.max_regen_force_n));
        Recovery { rate: self.regen, power_w, drag_n: 0.0, force_n, is_overrun: false }
    }
}

impl Recovery {
    pub fn most_n(&self, speed_mps: f64) -> f64 {
        // `min` passes over 0/0.
        self.force_n.min(self.power_w / speed_mps + self.drag_n)
    }

    /// The braking force of a vehicle whose driver has lifted off.
    pub fn gliding_n(&self, speed_mps: f64) -> f64 {
        if self.is_overrun { self.most_n(speed_mps) } else { 0.0 }
    }
}
