//! Vehicles described in YAML.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::model::Vehicle;
use crate::error::{Error, Result, in_range};
use crate::text::yaml::{self, Format};

/// At sea level and 20 °C.
const AIR_DENSITY_KG_PER_M3: f64 = 1.2;
/// What a file with no `base` gets when it gives no top speed.
const UNSTATED_TOP_SPEED_KMH: f64 = 250.0;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "keys such as mass_kg")]
struct VehicleFile {
    #[serde(default, rename = "format")]
    _format: Format,
    name: Option<String>,
    base: Option<String>,
    mass_kg: Option<f64>,
    payload_kg: Option<f64>,
    max_power_w: Option<f64>,
    drag_kg_per_m: Option<f64>,
    drag_coefficient: Option<f64>,
    frontal_area_m2: Option<f64>,
    rolling: Option<f64>,
    regen: Option<f64>,
    friction: Option<f64>,
    top_speed_kmh: Option<f64>,
    drivetrain_efficiency: Option<f64>,
    auxiliary_power_w: Option<f64>,
    battery_kwh: Option<f64>,
}

impl Vehicle {
    /// The vehicle in a YAML file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        yaml::read::<VehicleFile>(path)?.vehicle(&stem).map_err(|error| error.within(path.display()))
    }

    /// A built-in vehicle, or the one in a file whose path starts from `folder`.
    pub fn find(name_or_path: &str, folder: impl AsRef<Path>) -> Result<Self> {
        let path: PathBuf = folder.as_ref().join(name_or_path);
        let is_file = !Self::names().contains(&name_or_path) && (path.is_file() || path.extension().is_some());
        if is_file { Self::read(path) } else { Self::built_in(name_or_path) }
    }
}

/// Γ = ρ·Cd·A.
pub fn drag_kg_per_m(coefficient: f64, area_m2: f64) -> Result<f64> {
    Ok(AIR_DENSITY_KG_PER_M3
        * in_range("the drag coefficient", coefficient, 0.0..=3.0)?
        * in_range("the frontal area in m²", area_m2, 0.0..=25.0)?)
}

impl VehicleFile {
    fn vehicle(self, file_stem: &str) -> Result<Vehicle> {
        let base = self.base.as_deref().map(Vehicle::built_in).transpose()?;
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
        let defaults = base.clone().unwrap_or(Vehicle { top_speed_kmh: UNSTATED_TOP_SPEED_KMH, ..Vehicle::default() });
        let mut vehicle = Vehicle {
            name: self.name.unwrap_or_else(|| file_stem.to_owned()),
            mass_kg: required("mass_kg", self.mass_kg, |base| base.mass_kg)?,
            max_power_w: required("max_power_w", self.max_power_w, |base| base.max_power_w)?,
            drag_kg_per_m: required("drag_kg_per_m", drag, |base| base.drag_kg_per_m)?,
            rolling: required("rolling", self.rolling, |base| base.rolling)?,
            regen: required("regen", self.regen, |base| base.regen)?,
            friction: self.friction.unwrap_or(defaults.friction),
            top_speed_kmh: self.top_speed_kmh.unwrap_or(defaults.top_speed_kmh),
            drivetrain_efficiency: self.drivetrain_efficiency.unwrap_or(defaults.drivetrain_efficiency),
            auxiliary_power_w: self.auxiliary_power_w.unwrap_or(defaults.auxiliary_power_w),
            battery_kwh: self.battery_kwh,
        };
        vehicle.check()?;
        vehicle.mass_kg += in_range("payload_kg", self.payload_kg.unwrap_or(0.0), 0.0..=5e5)?;
        Ok(vehicle)
    }
}
