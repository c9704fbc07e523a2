//! The model against the consumption that the EPA measured.

use rayon::prelude::*;
use serde::Serialize;

use super::epa::{TestCar, TestCars};
use super::epa_cycles::Cycle;
use super::log::{DriveLog, costs};
use crate::route::median;
use crate::vehicle::Fuel;

/// How well one kind of car is predicted on one cycle.
#[derive(Debug, Clone, PartialEq, Serialize)]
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
    /// The median size of the error over the half of the cars that an engine's typical losses were not fitted to.
    pub held_out_error_percent: f64,
}

impl TestCars {
    /// Drives each car's [`TestCar::datasheet`] over the two cycles, UDDS and HWFET.
    pub fn score(&self, city: &DriveLog, highway: &DriveLog) -> Vec<Score> {
        let score = |fuel: Option<Fuel>, cycle: Cycle, log: &DriveLog, measured: fn(&TestCar) -> Option<f64>| {
            let error_percent = |car: &&TestCar| {
                let (measured, vehicle) = (measured(car)?, car.datasheet().ok()?.vehicle);
                let energy_kwh: f64 = costs(&vehicle, &log.stretches).map(|cost| cost.total_kwh()).sum();
                Some(100.0 * (1e5 * energy_kwh * cycle.measured_share(&vehicle) / log.distance_m() / measured - 1.0))
            };
            let cars = Vec::from_iter(self.cars.iter().filter(|car| car.fuel == fuel && !car.is_plug_in_hybrid));
            let errors: Vec<Option<f64>> = cars.par_iter().map(error_percent).collect();
            let median_size = |first: usize, stride: usize| {
                median(&mut Vec::from_iter(
                    errors.iter().skip(first).step_by(stride).flatten().map(|error| error.abs()),
                ))
            };
            Score {
                kind: fuel.map_or("electric", <&str>::from),
                cycle: if cycle == Cycle::City { "city" } else { "highway" },
                cars: errors.iter().flatten().count(),
                median_error_percent: median_size(0, 1),
                bias_percent: median(&mut Vec::from_iter(errors.iter().flatten().copied())),
                held_out_error_percent: median_size(1, 2),
            }
        };
        let both = |fuel| {
            [
                score(fuel, Cycle::City, city, |car| car.city_kwh_per_100_km),
                score(fuel, Cycle::Highway, highway, |car| car.highway_kwh_per_100_km),
            ]
        };
        [None, Some(Fuel::Petrol), Some(Fuel::Diesel)]
            .into_iter()
            .flat_map(both)
            .filter(|score| score.cars > 0)
            .collect()
    }
}
