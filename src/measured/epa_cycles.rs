//! The EPA's two cycles, each boiled down to a few steady states. They price an engine within about 1 % of the whole cycle.

use crate::vehicle::{Leg, Vehicle};

/// Seconds, speed in m/s, and acceleration in m/s², as clusters of the cycle's seconds.
type SteadyState = (f64, f64, f64);

/// An electric car is measured at the wall, and a typical charger passes on this share.
const CHARGER_EFFICIENCY: f64 = 0.88;
/// The city test counts a cold start for 43 %, and Argonne's Camry burns 8.3 % more on one.
const COLD_START_FACTOR: f64 = 1.035;

#[rustfmt::skip]
const UDDS: [SteadyState; 24] = [
    (241.0, 0.0, 0.0), (20.0, 1.56, -0.801), (22.0, 2.04, 0.482), (18.0, 2.1, -0.341), (18.0, 2.84, 0.938),
    (52.0, 3.33, -1.444), (61.0, 4.36, 1.455), (39.0, 4.97, -0.001), (25.0, 6.97, 1.183), (29.0, 7.44, -1.165),
    (38.0, 8.75, -1.444), (30.0, 8.88, 0.867), (36.0, 9.64, -0.558), (52.0, 10.31, 0.632), (25.0, 10.43, -0.868),
    (74.0, 10.61, 0.401), (70.0, 11.49, -0.27), (132.0, 11.6, 0.198), (79.0, 12.16, -0.134), (194.0, 12.32, 0.014),
    (18.0, 18.92, -0.49), (24.0, 23.03, 0.261), (45.0, 23.53, 0.03), (27.0, 23.61, -0.168),
];
#[rustfmt::skip]
const HWFET: [SteadyState; 13] = [
    (4.0, 0.0, 0.0), (5.0, 1.3, -0.755), (5.0, 4.33, 1.362), (14.0, 11.28, -1.264), (11.0, 11.65, 0.856),
    (35.0, 19.06, -0.4), (72.0, 19.1, 0.313), (10.0, 19.48, -0.811), (127.0, 20.1, 0.097), (112.0, 20.54, -0.043),
    (80.0, 23.17, -0.173), (75.0, 24.52, 0.16), (215.0, 25.16, -0.012),
];

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cycle {
    City,
    Highway,
}

impl Cycle {
    /// What the EPA measures for each kWh that `vehicle` uses on it when warm.
    pub fn measured_share(self, vehicle: &Vehicle) -> f64 {
        match (vehicle.fuel, self) {
            (None, _) => 1.0 / CHARGER_EFFICIENCY,
            (Some(_), Self::City) => COLD_START_FACTOR,
            (Some(_), Self::Highway) => 1.0,
        }
    }

    /// What the EPA would measure of `vehicle`.
    pub fn kwh_per_100_km(self, vehicle: &Vehicle) -> f64 {
        let states: &[SteadyState] = if self == Self::City { &UDDS } else { &HWFET };
        let energy_kwh = |&(time_s, speed_mps, acceleration_mps2): &SteadyState| {
            let w = [-0.5, 0.5].map(|side| 0.5 * speed_mps * speed_mps + side * acceleration_mps2 * speed_mps);
            time_s * vehicle.spend(Leg::driven(speed_mps, 1.0, w, 0.0)).total_kwh()
        };
        let length_m: f64 = states.iter().map(|(time_s, speed_mps, _)| time_s * speed_mps).sum();
        1e5 * self.measured_share(vehicle) * states.iter().map(energy_kwh).sum::<f64>() / length_m
    }
}
