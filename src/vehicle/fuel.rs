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

    /// Diesel then has 42.7 MJ in a kg, as VECTO's does.
    pub(crate) const fn grams_per_litre(self) -> f64 {
        [740.0, 839.7][self as usize]
    }
}
