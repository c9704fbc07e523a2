//! The lists that any study on roads may have, such as `temperatures_c`. Each sweeps one key.

use serde::Deserialize;
use serde_json::json;

use super::context::check_each;
use super::setting::Equipment;
use super::sweep::{Sweep, Values};
use crate::input::yaml::Entries;
use crate::message::{Result, in_range};
use crate::options::{Charger, Options, Wind};

#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub struct Lists {
    temperatures_c: Vec<f64>,
    winds: Vec<Wind>,
    payloads_kg: Vec<f64>,
    frictions: Vec<f64>,
    batteries_kwh: Vec<f64>,
    battery_kg_per_kwh: f64,
    start_charges_percent: Vec<f64>,
    reserves_percent: Vec<f64>,
    charger_powers_kw: Vec<f64>,
    charger_spacing_km: Option<f64>,
    charger_wait_s: Option<f64>,
}

impl Lists {
    pub fn equipment(&self) -> Result<Equipment> {
        Ok(Equipment {
            battery_kg_per_kwh: in_range("battery_kg_per_kwh", self.battery_kg_per_kwh, 0.0..=20.0)?,
            charger_spacing_km: in_range("charger_spacing_km", self.charger_spacing_km.unwrap_or(40.0), 1.0..=1e4)?,
            charger_wait_s: in_range("charger_wait_s", self.charger_wait_s.unwrap_or(180.0), 0.0..=86_400.0)?,
        })
    }

    pub fn sweep(&self) -> Result<Sweep> {
        let lists = [
            ("temperatures_c", "temperature_c", &self.temperatures_c),
            ("payloads_kg", "payload_kg", &self.payloads_kg),
            ("frictions", "friction", &self.frictions),
            ("start_charges_percent", "start_charge_percent", &self.start_charges_percent),
            ("reserves_percent", "reserve_percent", &self.reserves_percent),
            ("charger_powers_kw", "charger_kw", &self.charger_powers_kw),
            ("batteries_kwh", "battery_kwh", &self.batteries_kwh),
        ];
        let mut swept = Vec::new();
        for (list, key, values) in lists.into_iter().filter(|(.., values)| !values.is_empty()) {
            let range = if key == "charger_kw" { Charger::POWER_RANGE_KW } else { Options::range_of(key) };
            check_each(&format!("a value in {list}"), values, range)?;
            swept.push((key.to_owned(), Values::from_iter(values.iter().map(|value| json!(value)))));
        }
        if !self.winds.is_empty() {
            let winds = self.winds.iter().map(|wind| json!(wind.to_string())).collect();
            swept.insert(usize::from(!self.temperatures_c.is_empty()), ("wind".to_owned(), winds));
        }
        Ok(Sweep(Entries(swept)))
    }
}
