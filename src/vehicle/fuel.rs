//! What an engine burns.

use serde::{Deserialize, Serialize};

/// A fuel. Energy is its lower heating value, and the figures are the US EPA's.
///
/// ```
/// assert!((ecopace::Fuel::Petrol.litres(89.0) - 10.0).abs() < 1e-12);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, strum::Display, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Fuel {
    /// 8.90 kWh and 2.35 kg of CO₂ in a litre.
    #[serde(alias = "gasoline")]
    Petrol,
    /// 9.96 kWh and 2.69 kg of CO₂ in a litre.
    Diesel,
}

impl Fuel {
    /// The volume that holds `energy_kwh`.
    pub fn litres(self, energy_kwh: f64) -> f64 {
        energy_kwh / [8.90, 9.96][self as usize]
    }

    /// What burning `energy_kwh` of it gives off at the tailpipe.
    pub(crate) fn co2_kg(self, energy_kwh: f64) -> f64 {
        self.litres(energy_kwh) * [2.35, 2.69][self as usize]
    }
}

/// A typical engine. Its fuel is the wheels' work over an efficiency, a steady flow that grows with its size and its
/// power, and a loss that grows with the square of the force. The numbers are fitted to every second car of the EPA's
/// list for 2022, on its city, highway and US06 cycles. The list has few diesels, so theirs are the petrol engine's, scaled.
impl Fuel {
    pub(super) fn engine_efficiency(self) -> f64 {
        [0.395, 0.4655][self as usize]
    }

    pub(super) fn torque_loss_w_per_n2(self, mass_kg: f64) -> f64 {
        // In six decimals, so that a file written from it stays readable.
        (1e6 * self.share_of_petrol_losses() * 6.13 / mass_kg).round() / 1e6
    }

    fn share_of_petrol_losses(self) -> f64 {
        [1.0, 0.974][self as usize]
    }

    pub(super) fn idle_w(self, displacement_l: f64, max_power_w: f64) -> f64 {
        self.share_of_petrol_losses() * (465.0 + 1689.0 * displacement_l + 0.0252 * max_power_w)
    }
}
