//! What braking wins back: a motor's regeneration, or the fuel that an engine spares on overrun.
//!
//! When the wheels drive an engine, they do the work of its steady flow:
//!
//! ```text
//! fuel power = max(0, steady flow + wheel power/e)
//! ```
//!
//! That is regeneration at the rate 1/e, up to the power e × steady flow. An engine that keeps a share of that flow
//! spares only the rest.

use super::model::Vehicle;
use crate::units::KMH_PER_MPS;

/// Below this an engine is near its idle speed. What it spares falls with the speed from there, to nothing at rest.
const FUEL_CUT_KMH: f64 = 20.0;

#[derive(Debug, Clone, Copy)]
pub struct Recovery {
    /// The joules won for each joule of braking.
    pub rate: f64,
    /// The most braking that wins anything. Either may be infinite.
    pub power_w: f64,
    pub force_n: f64,
    /// Whether it is an engine's. That brakes so whenever the driver lifts off.
    pub is_overrun: bool,
}

impl Vehicle {
    pub(crate) fn recovery(&self) -> Recovery {
        let spared_w = (1.0 - self.overrun_fuel_share.unwrap_or(0.0)) * self.auxiliary_power_w;
        if self.fuel.is_some() && self.regen == 0.0 && spared_w > 0.0 {
            let power_w = self.drivetrain_efficiency * spared_w;
            let force_n = power_w * KMH_PER_MPS / FUEL_CUT_KMH;
            return Recovery { rate: 1.0 / self.drivetrain_efficiency, power_w, force_n, is_overrun: true };
        }
        let limit = |most: Option<f64>| most.filter(|_| self.regen > 0.0).unwrap_or(f64::INFINITY);
        let (power_w, force_n) = (limit(self.max_regen_power_w), limit(self.max_regen_force_n));
        Recovery { rate: self.regen, power_w, force_n, is_overrun: false }
    }
}

impl Recovery {
    pub fn most_n(&self, speed_mps: f64) -> f64 {
        // `min` passes over 0/0.
        self.force_n.min(self.power_w / speed_mps)
    }

    /// The braking force of a vehicle whose driver has lifted off.
    pub fn gliding_n(&self, speed_mps: f64) -> f64 {
        if self.is_overrun { self.most_n(speed_mps) } else { 0.0 }
    }
}
