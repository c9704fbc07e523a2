//! What an engine burns.

use serde::{Deserialize, Serialize};

/// A fuel. Energy is its lower heating value, and the figures are the US EPA's.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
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
    /// The word for it in files.
    pub fn name(self) -> &'static str {
        ["petrol", "diesel"][self as usize]
    }

    /// The volume that holds `energy_kwh`.
    pub fn litres(self, energy_kwh: f64) -> f64 {
        energy_kwh / [8.90, 9.96][self as usize]
    }

    /// What burning `energy_kwh` of it gives off at the tailpipe.
    pub fn co2_kg(self, energy_kwh: f64) -> f64 {
        self.litres(energy_kwh) * [2.35, 2.69][self as usize]
    }
}

/// A typical engine: fuel energy is the wheels' work over an efficiency, plus a steady flow that grows with its size and its
/// power. The numbers are fitted to every second car of the EPA's list for 2022, on its city and highway cycles.
/// The list has few diesels, so theirs is the petrol engine's flow, scaled.
#[cfg(feature = "route")]
impl Fuel {
    pub(super) fn engine_efficiency(self) -> f64 {
        [0.429, 0.52][self as usize]
    }

    pub(super) fn idle_w(self, displacement_l: f64, max_power_w: f64) -> f64 {
        [1.0, 1.087][self as usize] * (3030.0 + 1960.0 * displacement_l + 0.0293 * max_power_w)
    }
}
