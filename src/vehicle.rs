//! Vehicles and driving styles.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, in_range};
use crate::units::GRAVITY_MPS2;

/// Dry asphalt, as in the paper's experiments.
const DRY_FRICTION: f64 = 0.7;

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
    /// The names that [`Vehicle::built_in`] knows.
    pub const BUILT_IN: [&'static str; 4] = ["fiat-500e", "fiat-panda", "citroen-ami", "truck-40t"];

    /// One of the vehicles in [`Vehicle::BUILT_IN`].
    pub fn built_in(name: &str) -> Result<Self> {
        // For the Panda and the Ami the paper gives Γ/M and P/M at gross weight.
        let (mass_kg, max_power_w, drag_kg_per_m, rolling, regen, top_speed_kmh) = match name {
            "fiat-500e" => (1365.0, 87e3, 0.399, 0.007, 0.7, 150.0),
            "fiat-panda" => (1440.0, 51e3, 0.413, 0.011, 0.0, 160.0),
            "citroen-ami" => (750.0, 6e3, 0.478, 0.013, 0.7, 45.0),
            "truck-40t" => (40e3, 330e3, 6.6, 0.006, 0.0, 90.0),
            _ => {
                let known = Self::BUILT_IN.join(", ");
                return Err(Error::input(format!("unknown vehicle {name:?}: use one of {known}, or a .yaml file")));
            }
        };
        Ok(Self {
            name: name.to_owned(),
            mass_kg,
            max_power_w,
            drag_kg_per_m,
            rolling,
            regen,
            friction: DRY_FRICTION,
            top_speed_kmh,
            drivetrain_efficiency: 1.0,
            auxiliary_power_w: 0.0,
            battery_kwh: None,
        })
    }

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

impl Default for Vehicle {
    /// The Fiat 500e of the paper's experiments.
    fn default() -> Self {
        Self::built_in(Self::BUILT_IN[0]).expect("the name is a built-in one")
    }
}

/// How hard the driver is willing to accelerate, brake and corner.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Style {
    /// Everyday driving: +1.5, −2.5 and 2.5 m/s² sideways.
    #[default]
    Road,
    /// All the grip that the tyres have, as in the paper.
    Limit,
}

impl Style {
    /// The word for it in options and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Road => "road",
            Self::Limit => "limit",
        }
    }

    /// The greatest sideways acceleration on a road with this friction.
    pub fn lateral_mps2(self, friction: f64) -> f64 {
        let grip_mps2 = friction * GRAVITY_MPS2;
        match self {
            Self::Road => grip_mps2.min(2.5),
            Self::Limit => grip_mps2,
        }
    }

    /// The greatest net acceleration and deceleration.
    pub(crate) fn comfort_mps2(self) -> (f64, f64) {
        match self {
            Self::Road => (1.5, 2.5),
            Self::Limit => (f64::INFINITY, f64::INFINITY),
        }
    }
}
