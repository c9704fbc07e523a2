//! One value for each key that a study varies, and what those do to the options, the vehicle and the road.

use serde_json::Value;

use super::key::Cells;
use crate::input::yaml;
use crate::message::{Error, Result, in_range};
use crate::options::{Charger, Group, Options};
use crate::route::Road;
use crate::vehicle::Vehicle;

/// A study reads these once for all of its plans.
const FIXED_KEYS: [&str; 4] = ["map", "terrain", "scenario", "units"];
/// No option: the power of chargers at even distances, in place of the road's own.
const CHARGER_KEY: &str = "charger_kw";

/// What goes with a battery's size and a charger's power that are varied.
#[derive(Debug, Clone, Copy, serde::Serialize)]
pub struct Equipment {
    pub battery_kg_per_kwh: f64,
    pub charger_spacing_km: f64,
    pub charger_wait_s: f64,
}

#[derive(Debug, Clone)]
pub struct Setting {
    /// As they were given.
    pub values: Cells,
    /// From 1, if any of them is sampled.
    pub draw: Option<usize>,
    pub options: Options,
    vehicle_keys: Cells,
    pub charger_kw: Option<f64>,
    pub equipment: Equipment,
}

impl Setting {
    pub fn new(values: Cells, draw: Option<usize>, equipment: Equipment) -> Result<Self> {
        let (mut options, mut vehicle_keys, mut charger_kw) = (Cells::new(), Cells::new(), None);
        let is_option = |key: &str| Options::SPECS.iter().any(|spec| spec.key == key && spec.group == Group::Vehicle);
        for (key, value) in &values {
            let earlier = match key.strip_prefix("vehicle.") {
                // The option of the same name would else take its place.
                Some(key) if is_option(key) => options.insert(key.to_owned(), value.clone()),
                Some(key) => vehicle_keys.insert(key.to_owned(), value.clone()),
                None if key == CHARGER_KEY => {
                    charger_kw =
                        Some(in_range(CHARGER_KEY, value.as_f64().unwrap_or(f64::NAN), Charger::POWER_RANGE_KW)?);
                    None
                }
                None => options.insert(key.clone(), value.clone()),
            };
            if earlier.is_some() {
                return Err(Error::input(format!(
                    "{key} is varied twice, as an option and as a vehicle's key: keep one"
                )));
            }
        }
        Ok(Self { options: Options::from_json(options)?, values, draw, vehicle_keys, charger_kw, equipment })
    }

    /// Its options over `lower`.
    pub fn over(&self, mut lower: Options) -> Options {
        if self.vehicle_keys.keys().any(|key| ["drag_kg_per_m", "road_load"].contains(&key.as_str())) {
            (lower.drag_coefficient, lower.frontal_area_m2) = (None, None);
        }
        self.options.clone().or(lower)
    }

    /// `base` with those of its keys that are no option.
    pub fn keyed(&self, base: &Vehicle) -> Result<Vehicle> {
        base.with_keys(&self.vehicle_keys)
    }

    /// `base` with its keys, and with the changes of `options`, which are [`Self::over`] the route's.
    pub fn vehicle(&self, base: &Vehicle, options: &Options) -> Result<Vehicle> {
        let mut vehicle = options.changed(self.keyed(base)?)?;
        // A larger battery of the same cells is heavier, and takes more power.
        if let Some((size_kwh, base_kwh)) = self.options.battery_kwh.zip(base.battery_kwh) {
            vehicle.mass_kg += self.equipment.battery_kg_per_kwh * (size_kwh - base_kwh);
            vehicle.charging_curve.iter_mut().for_each(|[_, power_kw]| *power_kw *= size_kwh / base_kwh);
        }
        vehicle.check().map(|()| vehicle)
    }

    pub fn equip(&self, road: &mut Road) {
        let Some(power_kw) = self.charger_kw else { return };
        let Equipment { charger_spacing_km, charger_wait_s, .. } = self.equipment;
        let places_km = (1..).map(|count| f64::from(count) * charger_spacing_km);
        let places_km = Vec::from_iter(places_km.take_while(|at_km| 1000.0 * at_km < road.distance_m()));
        road.add_nodes(&[], &Vec::from_iter(places_km.iter().map(|at_km| 1000.0 * at_km)));
        let charger = |at_km: f64| (road.node_at(1000.0 * at_km), Charger::new(at_km, power_kw, charger_wait_s));
        road.chargers = places_km.into_iter().map(charger).collect();
        road.stations.clear();
    }

    pub fn value(&self, key: &str) -> &Value {
        self.values.get(key).unwrap_or(&Value::Null)
    }
    /// Refuses a key that a study cannot vary.
    pub fn check_key(key: &str) -> Result<()> {
        let options = Vec::from_iter(Options::SPECS.iter().map(|spec| spec.key).chain([CHARGER_KEY]));
        match key.strip_prefix("vehicle.") {
            Some(key) if Vehicle::file_keys().contains(&key) => Ok(()),
            Some(key) => Err(yaml::unknown_key(key, Vehicle::file_keys())),
            None if FIXED_KEYS.contains(&key) => {
                Err(Error::input(format!("{key} cannot be varied: give each value a study of its own")))
            }
            None if options.contains(&key) => Ok(()),
            None if Vehicle::file_keys().contains(&key) => {
                Err(Error::input(format!("{key} is a key of the vehicle: write vehicle.{key}")))
            }
            None => Err(yaml::unknown_key(key, &options)),
        }
    }
}
