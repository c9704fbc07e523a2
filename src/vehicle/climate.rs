//! What the outside temperature does to the air, the tyres and the power drawn.

use std::ops::RangeInclusive;

use super::model::Vehicle;

/// The air that a vehicle's drag is given for: sea level at about 20 °C.
pub const STANDARD_AIR_KG_PER_M3: f64 = 1.2;
pub const TEMPERATURE_RANGE_C: RangeInclusive<f64> = -60.0..=60.0;
/// A vehicle's figures hold at this temperature, where it neither heats nor cools.
pub const MILD_C: f64 = 20.0;
const KELVIN_AT_ZERO_C: f64 = 273.15;
const DRY_AIR_J_PER_KG_K: f64 = 287.05;

/// The density of dry air as a share of the standard one, with the pressure of the standard atmosphere.
pub fn density_share(temperature_c: f64, height_m: f64) -> f64 {
    let pressure_pa = 101_325.0 * (1.0 - 2.255_77e-5 * height_m.clamp(-500.0, 11_000.0)).powf(5.255_88);
    pressure_pa / (DRY_AIR_J_PER_KG_K * STANDARD_AIR_KG_PER_M3 * (temperature_c + KELVIN_AT_ZERO_C))
}

impl Vehicle {
    /// The power that heats or cools the cabin.
    pub(crate) fn cabin_power_w(&self, temperature_c: f64) -> f64 {
        self.heating_w_per_k * (MILD_C - temperature_c).max(0.0)
            + self.cooling_w_per_k * (temperature_c - MILD_C).max(0.0)
    }

    /// Makes the rolling resistance and the auxiliary power those at `temperature_c`, with the cabin's on top.
    pub(crate) fn acclimatise(&mut self, temperature_c: f64, cabin_power_w: f64) {
        let colder_k = MILD_C - temperature_c;
        self.rolling *= (1.0 + self.cold_rolling_per_k * colder_k).max(0.5);
        self.auxiliary_power_w += self.cold_power_w_per_k * colder_k.max(0.0) + cabin_power_w;
    }
}
