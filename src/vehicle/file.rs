//! Vehicles described in YAML.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::class::VehicleClass;
use super::climate::STANDARD_AIR_KG_PER_M3;
use super::fuel::Fuel;
use super::model::Vehicle;
use super::plug::Plug;
use super::ranges;
use super::road_load::RoadLoad;
use crate::input::yaml::{self, Format};
use crate::message::{Error, Result, in_range};

/// What a file with no `base` gets when it gives no top speed.
const UNSTATED_TOP_SPEED_KMH: f64 = 250.0;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "keys such as mass_kg")]
pub(super) struct VehicleFile {
    #[serde(default, rename = "format")]
    _format: Format,
    name: Option<String>,
    #[serde(default)]
    pub description: String,
    #[serde(default)]
    pub sources: BTreeMap<String, String>,
    base: Option<String>,
    mass_kg: Option<f64>,
    empty_mass_kg: Option<f64>,
    gross_mass_kg: Option<f64>,
    payload_kg: Option<f64>,
    max_power_w: Option<f64>,
    drag_kg_per_m: Option<f64>,
    drag_coefficient: Option<f64>,
    frontal_area_m2: Option<f64>,
    rolling: Option<f64>,
    regen: Option<f64>,
    friction: Option<f64>,
    #[serde(default, deserialize_with = "crate::input::speed::optional_kmh")]
    top_speed_kmh: Option<f64>,
    drivetrain_efficiency: Option<f64>,
    auxiliary_power_w: Option<f64>,
    battery_kwh: Option<f64>,
    rotating_mass_kg: Option<f64>,
    linear_drag_kg_per_s: Option<f64>,
    torque_loss_w_per_n2: Option<f64>,
    max_regen_power_w: Option<f64>,
    max_regen_force_n: Option<f64>,
    overrun_fuel_share: Option<f64>,
    spin_loss_j_per_m: Option<f64>,
    max_braking_power_w: Option<f64>,
    road_load: Option<RoadLoad>,
    fuel: Option<Fuel>,
    displacement_l: Option<f64>,
    heating_w_per_k: Option<f64>,
    cooling_w_per_k: Option<f64>,
    cold_power_w_per_k: Option<f64>,
    cold_rolling_per_k: Option<f64>,
    charging_curve: Option<Vec<[f64; 2]>>,
    class: Option<VehicleClass>,
    height_m: Option<f64>,
    length_m: Option<f64>,
    plugs: Option<Vec<Plug>>,
    adapters: Option<Vec<Plug>>,
    max_ac_power_kw: Option<f64>,
}

impl Vehicle {
    /// The vehicle in a YAML file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        yaml::read::<VehicleFile>(path)?.vehicle(&stem).map_err(|error| error.within(path.display()))
    }

    /// The same from the text of such a file, which may also be JSON.
    pub fn from_yaml(text: &str) -> Result<Self> {
        yaml::parse::<VehicleFile>(text)?.vehicle("vehicle")
    }

    /// The same from such keys inside another file, whose parser knows their lines.
    pub(crate) fn from_keys<'de, D: serde::Deserializer<'de>>(keys: D) -> std::result::Result<Self, D::Error> {
        VehicleFile::deserialize(keys)?.vehicle("vehicle").map_err(serde::de::Error::custom)
    }

    /// Those that a vehicle file may have.
    pub(crate) fn file_keys() -> &'static [&'static str] {
        yaml::keys_of::<VehicleFile>()
    }

    /// What a file with `keys` would make of it as its base.
    pub(crate) fn with_keys(&self, keys: &serde_json::Map<String, serde_json::Value>) -> Result<Self> {
        if keys.is_empty() {
            return Ok(self.clone());
        }
        let file = VehicleFile::deserialize(keys).map_err(|error| Error::input(yaml::explain(&error.to_string())))?;
        let base = file.base.as_deref().map_or(Ok(self.clone()), Self::built_in)?;
        file.over(Some(base), &self.name)
    }

    /// A built-in vehicle, or the one in a file whose path starts from `folder`.
    pub(crate) fn find(name_or_path: &str, folder: impl AsRef<Path>) -> Result<Self> {
        let path: PathBuf = folder.as_ref().join(name_or_path);
        let is_file = !Self::names().contains(&name_or_path) && (path.is_file() || path.extension().is_some());
        if is_file { Self::read(path) } else { Self::built_in(name_or_path) }
    }
}

/// Γ = ρ·Cd·A.
pub fn drag_kg_per_m(coefficient: f64, area_m2: f64) -> Result<f64> {
    Ok(STANDARD_AIR_KG_PER_M3
        * in_range("the drag coefficient", coefficient, ranges::DRAG_COEFFICIENT)?
        * in_range("the frontal area in m²", area_m2, ranges::FRONTAL_AREA_M2)?)
}

impl VehicleFile {
    pub fn vehicle(self, file_stem: &str) -> Result<Vehicle> {
        let base = self.base.as_deref().map(Vehicle::built_in).transpose()?;
        self.over(base, file_stem)
    }

    fn over(self, base: Option<Vehicle>, file_stem: &str) -> Result<Vehicle> {
        let required = |key: &str, value: Option<f64>, inherited: fn(&Vehicle) -> f64| {
            let missing =
                || Error::input(format!("the key `{key}` is missing: add it, or start from `base: fiat-500e`"));
            value.or(base.as_ref().map(inherited)).ok_or_else(missing)
        };
        let drag = match (self.drag_kg_per_m, self.drag_coefficient, self.frontal_area_m2) {
            (drag, None, None) => drag,
            (None, Some(coefficient), Some(area_m2)) => Some(drag_kg_per_m(coefficient, area_m2)?),
            _ => return Err(Error::input("give either drag_kg_per_m, or both drag_coefficient and frontal_area_m2")),
        };
        if self.road_load.is_some() && drag.or(self.rolling).or(self.linear_drag_kg_per_s).is_some() {
            return Err(Error::input("road_load sets the drag and the rolling resistance: give it or them, not both"));
        }
        let defaults = base.clone().unwrap_or(Vehicle { top_speed_kmh: UNSTATED_TOP_SPEED_KMH, ..Vehicle::default() });
        let fuel = self.fuel.or(defaults.fuel);
        let is_new_engine = self.fuel.is_some() && defaults.fuel.is_none();
        if self.displacement_l.is_some() && (fuel.is_none() || self.auxiliary_power_w.is_some()) {
            return Err(Error::input(
                "displacement_l sets an engine's idle flow: give it with fuel, and without auxiliary_power_w",
            ));
        }
        let displacement_l = self.displacement_l.map(|litres| in_range("displacement_l", litres, 0.0..=50.0));
        let max_power_w = required("max_power_w", self.max_power_w, |base| base.max_power_w)?;
        let idle_w = displacement_l.transpose()?.zip(fuel).map(|(litres, fuel)| fuel.idle_w(litres, max_power_w));
        let mass_kg = required("mass_kg", self.mass_kg, |base| base.mass_kg)?;
        // An efficiency that the file gives stands for all of the engine's losses under load.
        let typical_engine = fuel.filter(|_| is_new_engine && self.drivetrain_efficiency.is_none());
        let efficiency = self.drivetrain_efficiency.or(typical_engine.map(Fuel::engine_efficiency));
        let torque_loss = self.torque_loss_w_per_n2.or(typical_engine.map(|fuel| fuel.torque_loss_w_per_n2(mass_kg)));
        let from_road_load = self.road_load.map(|_| 0.0);
        let mut vehicle = Vehicle {
            name: self.name.unwrap_or_else(|| file_stem.to_owned()),
            mass_kg,
            // A file's own mass is the whole mass, of a vehicle whose weights need not be its base's.
            empty_mass_kg: self.empty_mass_kg.or(defaults.empty_mass_kg.filter(|_| self.mass_kg.is_none())),
            gross_mass_kg: self.gross_mass_kg.or(defaults.gross_mass_kg.filter(|&gross_kg| mass_kg <= gross_kg)),
            added_kg: 0.0,
            max_power_w,
            drag_kg_per_m: required("drag_kg_per_m", drag.or(from_road_load), |base| base.drag_kg_per_m)?,
            rolling: required("rolling", self.rolling.or(from_road_load), |base| base.rolling)?,
            regen: required("regen", self.regen.or(is_new_engine.then_some(0.0)), |base| base.regen)?,
            friction: self.friction.unwrap_or(defaults.friction),
            top_speed_kmh: self.top_speed_kmh.unwrap_or(defaults.top_speed_kmh),
            drivetrain_efficiency: efficiency.unwrap_or(defaults.drivetrain_efficiency),
            auxiliary_power_w: self.auxiliary_power_w.or(idle_w).unwrap_or(defaults.auxiliary_power_w),
            battery_kwh: self.battery_kwh.or(defaults.battery_kwh.filter(|_| !is_new_engine)),
            rotating_mass_kg: self.rotating_mass_kg.unwrap_or(defaults.rotating_mass_kg),
            linear_drag_kg_per_s: self.linear_drag_kg_per_s.unwrap_or(defaults.linear_drag_kg_per_s),
            torque_loss_w_per_n2: torque_loss.unwrap_or(defaults.torque_loss_w_per_n2),
            spin_loss_j_per_m: self.spin_loss_j_per_m.or(defaults.spin_loss_j_per_m),
            max_regen_power_w: self.max_regen_power_w.or(defaults.max_regen_power_w),
            max_regen_force_n: self.max_regen_force_n.or(defaults.max_regen_force_n),
            overrun_fuel_share: self.overrun_fuel_share.or(defaults.overrun_fuel_share),
            max_braking_power_w: self.max_braking_power_w.or(defaults.max_braking_power_w),
            fuel,
            heating_w_per_k: self.heating_w_per_k.unwrap_or(defaults.heating_w_per_k),
            cooling_w_per_k: self.cooling_w_per_k.unwrap_or(defaults.cooling_w_per_k),
            cold_power_w_per_k: self.cold_power_w_per_k.unwrap_or(defaults.cold_power_w_per_k),
            cold_rolling_per_k: self.cold_rolling_per_k.unwrap_or(defaults.cold_rolling_per_k),
            charging_curve: self.charging_curve.unwrap_or(defaults.charging_curve),
            class: self.class.or(defaults.class),
            height_m: self.height_m.or(defaults.height_m),
            length_m: self.length_m.or(defaults.length_m),
            plugs: self.plugs.unwrap_or(defaults.plugs),
            adapters: self.adapters.unwrap_or(defaults.adapters),
            max_ac_power_kw: self.max_ac_power_kw.or(defaults.max_ac_power_kw),
        };
        vehicle.check()?;
        self.road_load.map_or(Ok(()), |road_load| road_load.apply(&mut vehicle))?;
        if let Some(payload_kg) = self.payload_kg {
            vehicle.load(in_range("payload_kg", payload_kg, 0.0..=5e5)?);
        }
        Ok(vehicle)
    }
}
