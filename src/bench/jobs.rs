//! The jobs that users run: from a route's file to a plan with its baselines and its advice, or to a front.

use super::workloads::mountain_road_with;
use crate::message::Result;
use crate::options::{Charger, DEFAULT_LAMBDA, Options, TrackChoice, VehicleChoice};
use crate::report::{Front, Planned};
use crate::route::Track;
use crate::trip::{Route, State, Trip};
use crate::vehicle::{Style, Vehicle};

/// A vehicle on the shipped road of 719 km, with chargers of one power at even distances.
#[derive(Clone, Copy)]
pub struct Job {
    vehicle: &'static str,
    chargers: usize,
    power_kw: f64,
}

pub const PETROL_CAR: Job = Job { vehicle: "toyota-corolla-2022", chargers: 0, power_kw: 0.0 };
pub const ELECTRIC_CAR: Job = Job { vehicle: "tesla-model-3-2022", chargers: 2, power_kw: 150.0 };
pub const ELECTRIC_LORRY: Job = Job { vehicle: "generic-electric-lorry-2024", chargers: 3, power_kw: 350.0 };
pub const MANY_CHARGERS: Job = Job { vehicle: "volkswagen-id4-2022", chargers: 11, power_kw: 150.0 };

const LENGTH_KM: f64 = 719.0;
const HANDLING_S: f64 = 300.0;

fn long_trip(options: Options) -> Result<Trip> {
    let file = include_bytes!("../../routes/long/modelled-1.csv");
    Route::new(Track::parse(file.to_vec(), "modelled-1.csv", TrackChoice::default())?, options)?
        .trip(Options::default())
}

/// The paper's model on the same road, at steps of 1 m and with the paper's λ.
pub fn plain_plan() -> Result<Planned> {
    let options =
        Options { step_m: Some(1.0), style: Some(Style::Road), lambda: Some(DEFAULT_LAMBDA), ..Options::default() };
    Planned::new(long_trip(Options { vehicle: Some(VehicleChoice::from("fiat-500e")), ..options })?)
}

impl Job {
    fn trip(self) -> Result<Trip> {
        let at_km = |index: usize| LENGTH_KM * index as f64 / (self.chargers + 1) as f64;
        let chargers = (1..=self.chargers).map(|index| Charger::new(at_km(index), self.power_kw, HANDLING_S)).collect();
        long_trip(Options { vehicle: Some(VehicleChoice::from(self.vehicle)), chargers, ..Options::default() })
    }

    pub fn plan(self) -> Result<Planned> {
        Planned::new(self.trip()?)
    }

    pub fn front(self) -> Result<Front> {
        Front::watched(self.trip()?, 45, false, &|| ())
    }
}

/// 105 km of hairpins, which leave the grid little to spare.
pub fn winding_plan() -> Result<Planned> {
    let road = mountain_road_with(5, &Options { speed_limit_kmh: Some(90.0), ..Options::default() })?;
    let options = Options { start_charge_percent: Some(80.0), ..Options::default() };
    Planned::new(Trip::new(&road, &Vehicle::built_in("tesla-model-3-2022")?, options)?)
}

/// The rest of `planned` from `at_m`, where the vehicle is slower than planned and 20 s late.
pub fn late_replan(planned: &Planned, at_m: f64) -> Result<Planned> {
    let (node, profile) = (planned.trip.road.node_at(at_m), &planned.profile);
    planned.replan(&State::new(at_m, 3.0 * profile.speed_mps[node], profile.time_s[node] + 20.0))
}
