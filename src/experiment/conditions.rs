//! The weather, load and grip that an experiment can sweep.

use serde::Serialize;

use super::job::check_job_count;
use crate::error::{Result, in_range};
use crate::trip::{TripOptions, Wind};
use crate::vehicle::Vehicle;
use crate::vehicle::climate::TEMPERATURE_RANGE_C;

/// The values to sweep. An empty list leaves that of the vehicle or the route.
pub struct Sweep<'a> {
    pub temperatures_c: &'a [f64],
    pub winds: &'a [Wind],
    pub payloads_kg: &'a [f64],
    pub frictions: &'a [f64],
}

/// One combination of them.
#[derive(Debug, Clone, Copy, Default, Serialize)]
pub struct Conditions {
    pub temperature_c: Option<f64>,
    pub wind: Option<Wind>,
    pub payload_kg: Option<f64>,
    pub friction: Option<f64>,
}

impl Sweep<'_> {
    pub fn combinations(&self) -> Result<Vec<Conditions>> {
        let ranges = [
            ("a value in temperatures_c", self.temperatures_c, TEMPERATURE_RANGE_C),
            ("a value in payloads_kg", self.payloads_kg, 0.0..=5e5),
            ("a value in frictions", self.frictions, 0.01..=5.0),
        ];
        for (name, values, range) in ranges {
            values.iter().try_for_each(|&value| in_range(name, value, range.clone()).map(drop))?;
        }
        let sizes = [self.temperatures_c.len(), self.winds.len(), self.payloads_kg.len(), self.frictions.len()];
        check_job_count(&sizes.map(|size| size.max(1)))?;
        let all = vec![Conditions::default()];
        let all = crossed(all, self.temperatures_c, |one, temperature_c| Conditions { temperature_c, ..one });
        let all = crossed(all, self.winds, |one, wind| Conditions { wind, ..one });
        let all = crossed(all, self.payloads_kg, |one, payload_kg| Conditions { payload_kg, ..one });
        Ok(crossed(all, self.frictions, |one, friction| Conditions { friction, ..one }))
    }
}

/// Each of `all` with each distinct value.
fn crossed<T: Copy + PartialEq>(
    all: Vec<Conditions>,
    values: &[T],
    set: fn(Conditions, Option<T>) -> Conditions,
) -> Vec<Conditions> {
    let distinct = (0..values.len()).filter(|&index| !values[..index].contains(&values[index]));
    let values: Vec<T> = distinct.map(|index| values[index]).collect();
    if values.is_empty() {
        return all;
    }
    all.into_iter().flat_map(|one| values.iter().map(move |&value| set(one, Some(value)))).collect()
}

impl Conditions {
    /// The vehicle with its load and grip, under a name that tells it from the same one in other conditions.
    pub fn vehicle(&self, base: &Vehicle) -> Vehicle {
        let words = [
            Some(base.name.clone()),
            self.temperature_c.map(|temperature_c| format!("{temperature_c} °C")),
            self.wind.map(|wind| format!("wind {wind}")),
            self.payload_kg.map(|payload_kg| format!("{payload_kg} kg load")),
            self.friction.map(|friction| format!("μ {friction}")),
        ];
        Vehicle {
            name: Vec::from_iter(words.into_iter().flatten()).join(", "),
            mass_kg: base.mass_kg + self.payload_kg.unwrap_or(0.0),
            friction: self.friction.unwrap_or(base.friction),
            ..base.clone()
        }
    }

    pub fn trip_options(&self, own: TripOptions) -> TripOptions {
        TripOptions { temperature_c: self.temperature_c.or(own.temperature_c), wind: self.wind.or(own.wind), ..own }
    }
}
