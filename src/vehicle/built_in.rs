//! The vehicles that need no file.

use super::model::Vehicle;
use crate::message::Result;

/// Dry asphalt, as in the paper's experiments.
const DRY_FRICTION: f64 = 0.7;
/// About what a lorry's retarder and engine brake take together.
const RETARDER_W: f64 = 450e3;
/// VECTO's generic long-haul lorry with its trailer.
const EMPTY_LORRY_KG: f64 = 14_600.0;

const BASIC: [&str; 4] = ["fiat-500e", "fiat-panda", "citroen-ami", "truck-40t"];
const PAPER_CARS: [&str; 3] = ["paper-500e", "paper-panda", "paper-ami"];

impl Vehicle {
    /// The one that drives if none is named.
    pub(crate) const USUAL: &'static str = "fiat-500e-2021";

    /// The name of each built-in vehicle. The catalogue's need the `route` feature.
    pub fn names() -> Vec<&'static str> {
        let names = BASIC.into_iter().chain(PAPER_CARS);
        #[cfg(feature = "route")]
        let names = names.chain(super::catalogue::FILES.map(|(name, _)| name));
        names.collect()
    }

    /// One of the vehicles in [`Vehicle::names`].
    pub fn built_in(name: &str) -> Result<Self> {
        // The paper's Γ is ½ρ·Cd·A, yet it multiplies v²/2, so its cars meet half of the real drag.
        // For the Panda and the Ami it gives Γ/M and P/M at gross weight.
        let (mass_kg, max_power_w, drag_kg_per_m, rolling, regen, top_speed_kmh) = match name {
            "fiat-500e" => (1365.0, 87e3, 0.798, 0.007, 0.7, 150.0),
            "paper-500e" => (1365.0, 87e3, 0.399, 0.007, 0.7, 150.0),
            "fiat-panda" => (1440.0, 51e3, 0.826, 0.011, 0.0, 160.0),
            "paper-panda" => (1440.0, 51e3, 0.413, 0.011, 0.0, 160.0),
            "citroen-ami" => (750.0, 6e3, 0.956, 0.013, 0.7, 45.0),
            "paper-ami" => (750.0, 6e3, 0.478, 0.013, 0.7, 45.0),
            "truck-40t" => (40e3, 330e3, 6.6, 0.006, 0.0, 90.0),
            #[cfg(feature = "route")]
            _ => return super::datasheet::Datasheet::in_catalogue(name).map(|sheet| sheet.vehicle),
            #[cfg(not(feature = "route"))]
            _ => {
                return Err(crate::message::Error::input(format!(
                    "unknown vehicle {name:?}: use one of {}",
                    Self::names().join(", ")
                )));
            }
        };
        Ok(Self {
            name: name.to_owned(),
            mass_kg,
            empty_mass_kg: (name == "truck-40t").then_some(EMPTY_LORRY_KG),
            gross_mass_kg: (name == "truck-40t").then_some(mass_kg),
            added_kg: 0.0,
            max_power_w,
            drag_kg_per_m,
            rolling,
            regen,
            friction: DRY_FRICTION,
            top_speed_kmh,
            drivetrain_efficiency: 1.0,
            auxiliary_power_w: 0.0,
            battery_kwh: None,
            rotating_mass_kg: 0.0,
            linear_drag_kg_per_s: 0.0,
            torque_loss_w_per_n2: 0.0,
            max_regen_power_w: None,
            max_regen_force_n: None,
            spin_loss_j_per_m: None,
            running_loss_w: None,
            windage_loss_kg_per_m: None,
            force_loss_w_per_n: None,
            power_loss_per_w: None,
            force_curve: Vec::new(),
            map_fit: None,
            overrun_fuel_share: None,
            max_braking_power_w: (name == "truck-40t").then_some(RETARDER_W),
            fuel: None,
            heating_w_per_k: 0.0,
            cooling_w_per_k: 0.0,
            cold_power_w_per_k: 0.0,
            cold_rolling_per_k: 0.0,
            charging_curve: Vec::new(),
            class: None,
            height_m: None,
            length_m: None,
            plugs: Vec::new(),
            adapters: Vec::new(),
            max_ac_power_kw: None,
        })
    }

    /// The car that the paper's experiments compute with.
    pub(crate) fn paper_500e() -> Self {
        Self::built_in(PAPER_CARS[0]).expect("the name is a built-in one")
    }
}

impl Default for Vehicle {
    /// The basic model of the Fiat 500e, which has no losses.
    fn default() -> Self {
        Self::built_in(BASIC[0]).expect("the name is a built-in one")
    }
}
