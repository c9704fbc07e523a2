//! What describes a vehicle.

use serde::Serialize;

use crate::error::{Result, in_range};

/// A road vehicle, as a point mass. Start from [`Vehicle::built_in`] and change what differs.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Vehicle {
    /// What summaries and tables call it.
    pub name: String,
    /// Mass with its load, M.
    pub mass_kg: f64,
    /// Greatest power at the wheels, P.
    pub max_power_w: f64,
    /// Γ = ρ·Cd·A, so that air drag is Γ·v²/2.
    pub drag_kg_per_m: f64,
    /// Rolling resistance coefficient, c.
    pub rolling: f64,
    /// Share of the braking work that is won back, η.
    pub regen: f64,
    /// Friction coefficient between tyres and road, μ.
    pub friction: f64,
    /// The speed that it never exceeds.
    pub top_speed_kmh: f64,
    /// Share of the battery's energy that reaches the wheels, e.
    pub drivetrain_efficiency: f64,
    /// Power for heating, lights and the like, drawn also while standing.
    pub auxiliary_power_w: f64,
    /// Usable battery size. Without one the range is not checked.
    pub battery_kwh: Option<f64>,
}

impl Vehicle {
    /// Refuses values that no road vehicle has.
    pub fn check(&self) -> Result<()> {
        in_range("mass_kg", self.mass_kg, 1.0..=1e6)?;
        in_range("max_power_w", self.max_power_w, 10.0..=1e8)?;
        in_range("drag_kg_per_m", self.drag_kg_per_m, 0.0..=100.0)?;
        in_range("rolling", self.rolling, 0.0..=0.5)?;
        in_range("regen", self.regen, 0.0..=1.0)?;
        in_range("friction", self.friction, 0.01..=5.0)?;
        in_range("top_speed_kmh", self.top_speed_kmh, 1.0..=1000.0)?;
        in_range("drivetrain_efficiency", self.drivetrain_efficiency, 0.1..=1.0)?;
        in_range("auxiliary_power_w", self.auxiliary_power_w, 0.0..=1e6)?;
        if let Some(size_kwh) = self.battery_kwh {
            in_range("battery_kwh", size_kwh, 0.001..=1e5)?;
        }
        Ok(())
    }
}
