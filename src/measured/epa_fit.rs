//! Moves a test car's typical losses towards its own measured consumption.
//!
//! Two gentle cycles can be met exactly by losses that are far off on a hard drive, so the typical ones keep a weight.

use super::epa::TestCar;
use super::epa_cycles::Cycle;
use crate::message::Result;
use crate::vehicle::{Datasheet, Vehicle};

/// As standard deviations of their logarithms: how far the model is off on a cycle, and how much cars differ in their
/// efficiency and in their steady draw.
const MODEL_DOUBT: f64 = 0.03;
const DOUBTS: [f64; 2] = [0.06, 0.25];
/// An engine's and a motor's.
const MOST_EFFICIENCIES: [f64; 2] = [0.55, 0.97];
const STEPS: usize = 8;
const KEYS: [&str; 3] = ["drivetrain_efficiency", "auxiliary_power_w", "spin_loss_j_per_m"];

impl TestCar {
    /// [`Self::datasheet`], with the efficiency and the steady draw fitted to its own city and highway tests, if it has any.
    pub fn fitted_datasheet(&self) -> Result<Datasheet> {
        let mut sheet = self.datasheet()?;
        let tests = [(Cycle::City, self.city_kwh_per_100_km), (Cycle::Highway, self.highway_kwh_per_100_km)];
        let tests = Vec::from_iter(tests.into_iter().filter_map(|(cycle, measured)| Some((cycle, measured?))));
        if tests.is_empty() {
            return Ok(sheet);
        }
        let vehicle = fit(&sheet.vehicle, &tests);
        sheet.vehicle.drivetrain_efficiency = (1e3 * vehicle.drivetrain_efficiency).round() / 1e3;
        sheet.vehicle.auxiliary_power_w = (vehicle.auxiliary_power_w / 10.0).round() * 10.0;
        sheet.vehicle.spin_loss_j_per_m = vehicle.spin_loss_j_per_m.map(f64::round);
        let fitted = &KEYS[..2 + usize::from(vehicle.spin_loss_j_per_m.is_some())];
        let others = |keys: &str| Vec::from_iter(keys.split(", ").filter(|key| !KEYS.contains(key))).join(", ");
        sheet.sources = sheet.sources.into_iter().map(|(keys, source)| (others(&keys), source)).collect();
        sheet.sources.retain(|keys, _| !keys.is_empty());
        sheet
            .sources
            .insert(fitted.join(", "), "fitted to its own tests in that list, and held near typical values".to_owned());
        Ok(sheet)
    }
}

/// Gauss and Newton's method. The unknowns are the distances from the typical values, in doubts.
fn fit(typical: &Vehicle, tests: &[(Cycle, f64)]) -> Vehicle {
    let most_efficiency = MOST_EFFICIENCIES[usize::from(typical.fuel.is_none())];
    let vehicle = |x: [f64; 2]| Vehicle {
        drivetrain_efficiency: (typical.drivetrain_efficiency * (DOUBTS[0] * x[0]).exp()).clamp(0.15, most_efficiency),
        auxiliary_power_w: (typical.auxiliary_power_w * (DOUBTS[1] * x[1]).exp()).min(1e5),
        // An engine's drag in gear is the same friction as makes its idle flow.
        spin_loss_j_per_m: typical.spin_loss_j_per_m.map(|spin| (spin * (DOUBTS[1] * x[1]).exp()).min(1e4)),
        ..typical.clone()
    };
    let mut x = [0.0; 2];
    for _ in 0..STEPS {
        let (mut gradient, mut curvature) = (x, [[1.0, 0.0], [0.0, 1.0]]);
        for &(cycle, measured) in tests {
            let misfit = |x: [f64; 2]| (cycle.kwh_per_100_km(&vehicle(x)) / measured).ln() / MODEL_DOUBT;
            let slopes = [[x[0] - 1e-3, x[1]], [x[0], x[1] - 1e-3]].map(|nudged| 1e3 * (misfit(x) - misfit(nudged)));
            for i in 0..2 {
                gradient[i] += slopes[i] * misfit(x);
                (0..2).for_each(|j| curvature[i][j] += slopes[i] * slopes[j]);
            }
        }
        let [[a, b], [_, d]] = curvature;
        let step = [d * gradient[0] - b * gradient[1], a * gradient[1] - b * gradient[0]]
            .map(|numerator| numerator / (a * d - b * b));
        // A cycle that costs nothing has no logarithm, and then the typical values stay.
        x = if step.iter().all(|change| change.is_finite()) {
            [0, 1].map(|i| x[i] - step[i].clamp(-2.0, 2.0))
        } else {
            x
        };
    }
    vehicle(x)
}
