//! The model against the consumption that the EPA measured.

use rayon::prelude::*;
use serde::Serialize;

use super::epa::{TestCar, TestCars};
use super::log::{DriveLog, costs};
use crate::route::median;
use crate::vehicle::Fuel;

/// The EPA measures an electric car at the wall, and a typical charger passes on this share.
const CHARGER_EFFICIENCY: f64 = 0.88;

/// How well one kind of car is predicted on one cycle.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Score {
    /// `electric`, `petrol` or `diesel`.
    pub kind: &'static str,
    /// `city` or `highway`.
    pub cycle: &'static str,
    /// How many were measured on it.
    pub cars: usize,
    /// The median size of the error.
    pub median_error_percent: f64,
    /// The median of the error with its sign, which is positive where the model is too high.
    pub bias_percent: f64,
}

impl TestCars {
    /// Drives each car's [`TestCar::datasheet`] over the two cycles, UDDS and HWFET.
    pub fn score(&self, city: &DriveLog, highway: &DriveLog) -> Vec<Score> {
        let score = |fuel: Option<Fuel>, cycle: &'static str, log: &DriveLog, measured: fn(&TestCar) -> Option<f64>| {
            let error_percent = |car: &TestCar| {
                let (measured, vehicle) = (measured(car)?, car.datasheet().ok()?.vehicle);
                let energy_kwh: f64 = costs(&vehicle, &log.stretches).map(|cost| cost.total_kwh()).sum();
                let drawn_kwh = energy_kwh / if fuel.is_none() { CHARGER_EFFICIENCY } else { 1.0 };
                Some(100.0 * (1e5 * drawn_kwh / log.distance_m() / measured - 1.0))
            };
            let cars = self.cars.par_iter().filter(|car| car.fuel == fuel && !car.is_plug_in_hybrid);
            let mut errors: Vec<f64> = cars.filter_map(error_percent).collect();
            let median_error_percent = median(&mut Vec::from_iter(errors.iter().map(|error| error.abs())));
            let kind = fuel.map_or("electric", Fuel::name);
            Score { kind, cycle, cars: errors.len(), median_error_percent, bias_percent: median(&mut errors) }
        };
        let both = |fuel| {
            [
                score(fuel, "city", city, |car| car.city_kwh_per_100_km),
                score(fuel, "highway", highway, |car| car.highway_kwh_per_100_km),
            ]
        };
        [None, Some(Fuel::Petrol), Some(Fuel::Diesel)]
            .into_iter()
            .flat_map(both)
            .filter(|score| score.cars > 0)
            .collect()
    }
}
