//! The weather, load, grip and battery that an experiment can sweep.

use super::job::{check_each, check_job_count};
use crate::message::{Error, Result, in_range};
use crate::options::{Charger, Options, Wind};
use crate::route::Road;
use crate::vehicle::Vehicle;
use serde::{Deserialize, Serialize};

/// The values to sweep. An empty list leaves that of the vehicle or the route.
#[derive(Clone, Deserialize)]
#[serde(default)]
pub struct Sweep {
    temperatures_c: Vec<f64>,
    winds: Vec<Wind>,
    payloads_kg: Vec<f64>,
    frictions: Vec<f64>,
    batteries_kwh: Vec<f64>,
    battery_kg_per_kwh: f64,
    start_charges_percent: Vec<f64>,
    reserves_percent: Vec<f64>,
    charger_powers_kw: Vec<f64>,
    charger_spacing_km: f64,
    charger_wait_s: f64,
}

impl Default for Sweep {
    fn default() -> Self {
        Self {
            temperatures_c: Vec::new(),
            winds: Vec::new(),
            payloads_kg: Vec::new(),
            frictions: Vec::new(),
            batteries_kwh: Vec::new(),
            battery_kg_per_kwh: 0.0,
            start_charges_percent: Vec::new(),
            reserves_percent: Vec::new(),
            charger_powers_kw: Vec::new(),
            charger_spacing_km: 40.0,
            charger_wait_s: 180.0,
        }
    }
}

/// One combination of them.
#[derive(Debug, Clone, Copy, Default, Serialize)]
pub struct Conditions {
    pub temperature_c: Option<f64>,
    pub wind: Option<Wind>,
    pub payload_kg: Option<f64>,
    pub friction: Option<f64>,
    pub battery_kwh: Option<f64>,
    pub start_charge_percent: Option<f64>,
    pub reserve_percent: Option<f64>,
    pub charger_kw: Option<f64>,
    pub battery_kg_per_kwh: f64,
    pub charger_spacing_km: f64,
    pub charger_wait_s: f64,
}

type Setter<T> = fn(&mut Conditions) -> &mut Option<T>;

impl Sweep {
    pub fn combinations(&self) -> Result<Vec<Conditions>> {
        let fixed = Conditions {
            battery_kg_per_kwh: in_range("battery_kg_per_kwh", self.battery_kg_per_kwh, 0.0..=20.0)?,
            charger_spacing_km: in_range("charger_spacing_km", self.charger_spacing_km, 1.0..=1e4)?,
            charger_wait_s: in_range("charger_wait_s", self.charger_wait_s, 0.0..=86_400.0)?,
            ..Conditions::default()
        };
        // Each list has the range of the option that it sweeps.
        let of = Options::range_of;
        let lists: [(_, _, _, Setter<f64>); 7] = [
            ("temperatures_c", &self.temperatures_c, of("temperature_c"), |one| &mut one.temperature_c),
            ("payloads_kg", &self.payloads_kg, of("payload_kg"), |one| &mut one.payload_kg),
            ("frictions", &self.frictions, of("friction"), |one| &mut one.friction),
            ("start_charges_percent", &self.start_charges_percent, of("start_charge_percent"), |one| {
                &mut one.start_charge_percent
            }),
            ("reserves_percent", &self.reserves_percent, of("reserve_percent"), |one| &mut one.reserve_percent),
            ("charger_powers_kw", &self.charger_powers_kw, Charger::POWER_RANGE_KW, |one| &mut one.charger_kw),
            ("batteries_kwh", &self.batteries_kwh, of("battery_kwh"), |one| &mut one.battery_kwh),
        ];
        check_job_count(&Vec::from_iter(
            lists.iter().map(|list| list.1.len()).chain([self.winds.len()]).map(|size| size.max(1)),
        ))?;
        let mut all = vec![fixed];
        for (key, values, range, set) in lists {
            check_each(&format!("a value in {key}"), values, range)?;
            all = crossed(all, values, set);
            if key == "temperatures_c" {
                all = crossed(all, &self.winds, |one| &mut one.wind);
            }
        }
        Ok(all)
    }
}

/// Each of `all` with each distinct value.
fn crossed<T: Copy + PartialEq>(all: Vec<Conditions>, values: &[T], set: Setter<T>) -> Vec<Conditions> {
    let distinct = (0..values.len()).filter(|&index| !values[..index].contains(&values[index]));
    let values: Vec<T> = distinct.map(|index| values[index]).collect();
    if values.is_empty() {
        return all;
    }
    let with = |mut one: Conditions, value: T| {
        *set(&mut one) = Some(value);
        one
    };
    all.into_iter().flat_map(|one| values.iter().map(move |&value| with(one, value))).collect()
}

impl Conditions {
    /// The vehicle in these conditions, under a name that tells it from the same one in others.
    pub fn vehicle(&self, base: &Vehicle) -> Result<Vehicle> {
        let words = [
            Some(base.name.clone()),
            self.temperature_c.map(|temperature_c| format!("{temperature_c} °C")),
            self.wind.map(|wind| format!("wind {wind}")),
            self.payload_kg.map(|payload_kg| format!("{payload_kg} kg load")),
            self.friction.map(|friction| format!("μ {friction}")),
            self.battery_kwh.map(|size_kwh| format!("{size_kwh} kWh")),
            self.start_charge_percent.map(|percent| format!("from {percent} %")),
            self.reserve_percent.map(|percent| format!("{percent} % reserve")),
            self.charger_kw.map(|power_kw| format!("{power_kw} kW chargers")),
        ];
        // A larger battery of the same cells is heavier, and takes more power.
        let (size_kwh, base_kwh) = self.battery_kwh.zip(base.battery_kwh).unwrap_or((1.0, 1.0));
        let mut base = base.clone();
        self.payload_kg.into_iter().for_each(|payload_kg| base.load(payload_kg));
        let vehicle = Vehicle {
            name: Vec::from_iter(words.into_iter().flatten()).join(", "),
            mass_kg: base.mass_kg + self.battery_kg_per_kwh * (size_kwh - base_kwh),
            friction: self.friction.unwrap_or(base.friction),
            battery_kwh: self.battery_kwh.or(base.battery_kwh),
            charging_curve: base
                .charging_curve
                .iter()
                .map(|&[percent, power_kw]| [percent, power_kw * size_kwh / base_kwh])
                .collect(),
            ..base
        };
        vehicle.check().map_err(|error: Error| error.within(&vehicle.name)).map(|()| vehicle)
    }

    /// Those of them that are not in the vehicle or the road, over `options`.
    pub fn over(&self, options: Options) -> Options {
        let &Self { temperature_c, wind, start_charge_percent, reserve_percent, .. } = self;
        Options { temperature_c, wind, start_charge_percent, reserve_percent, ..Options::default() }.or(options)
    }

    pub fn minds_battery(&self) -> bool {
        self.battery_kwh.or(self.charger_kw).is_some()
    }

    /// Evenly spaced chargers take the place of the road's own.
    pub fn equip(&self, road: &mut Road) {
        let Some(power_kw) = self.charger_kw else { return };
        let places_km = (1..)
            .map(|count| f64::from(count) * self.charger_spacing_km)
            .take_while(|at_km| 1000.0 * at_km < road.distance_m());
        let places_km = Vec::from_iter(places_km);
        road.add_nodes(&[], &Vec::from_iter(places_km.iter().map(|at_km| 1000.0 * at_km)));
        let charger = |at_km: f64| (road.node_at(1000.0 * at_km), Charger::new(at_km, power_kw, self.charger_wait_s));
        road.chargers = places_km.into_iter().map(charger).collect();
        road.stations.clear();
    }
}
