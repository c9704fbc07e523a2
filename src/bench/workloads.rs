//! The problems and roads that are timed. Those that a history tracks must never change.

use std::time::Instant;

use crate::message::{Error, Result};
use crate::options::{Charger, DEFAULT_LAMBDA, Options, TrackChoice};
use crate::planner::{Planner, Problem, RandomRoads};
use crate::route::{Road, Track};
use crate::trip::Trip;
use crate::vehicle::{Style, Vehicle};

/// The seed of the `accuracy` experiment.
const SEED: u64 = 1;

pub fn seconds<T>(work: impl FnOnce() -> Result<T>) -> Result<f64> {
    let started = Instant::now();
    std::hint::black_box(work()?);
    Ok(started.elapsed().as_secs_f64())
}

pub fn pool(threads: usize) -> Result<rayon::ThreadPool> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| Error::input(format!("cannot start threads ({error}): free some and try again")))
}

/// Problems, each with its λ.
pub type Instances = Vec<(Problem, f64)>;

pub fn instances(roads: &RandomRoads, lambda: f64, count: usize) -> Result<Instances> {
    (0..count).map(|index| Ok((roads.instance(SEED, index)?, lambda))).collect()
}

pub fn accuracy_instances(count: usize) -> Result<Instances> {
    instances(&RandomRoads::new(2000, 0.2), DEFAULT_LAMBDA, count)
}

/// Roads of 3 km with stretches of 300 m, like the reference problems.
pub fn hills(vehicle: &str, friction: f64, max_slope_rad: f64, lambda: f64) -> Result<Instances> {
    let vehicle = Vehicle { friction, ..Vehicle::built_in(vehicle)? };
    instances(&RandomRoads { vehicle, max_slope_rad, stretch_m: 300.0, ..RandomRoads::new(1500, 2.0) }, lambda, 40)
}

/// Those of `instances` whose relaxation is not exact.
fn inexact(mut instances: Instances) -> Instances {
    let gap = |(problem, lambda): &(Problem, f64)| Planner::new(problem)?.relaxation_gap(*lambda);
    instances.retain(|instance| gap(instance).is_ok_and(|gap| gap > 1e-8));
    instances
}

pub fn lorries_on_climbs() -> Result<Instances> {
    hills("truck-40t", 0.2, 0.08, 5e-5).map(inexact)
}

pub fn cars_on_snow() -> Result<Instances> {
    hills("paper-500e", 0.1, 0.14, 3e-3).map(inexact)
}

/// The 500e with the losses of a typical electric car.
pub fn full_car() -> Vehicle {
    Vehicle {
        rotating_mass_kg: 41.0,
        linear_drag_kg_per_s: 1.5,
        drivetrain_efficiency: 0.88,
        regen: 0.8,
        torque_loss_w_per_n2: 3.5e-4,
        max_regen_power_w: Some(60e3),
        ..Vehicle::default()
    }
}

/// The style `road`, with all of the battery to use.
pub fn brisk() -> Options {
    Options { reserve_percent: Some(0.0), style: Some(Style::Road), ..Options::default() }
}

/// Passo Pordoi, 21 km long, crossed back and forth, at steps of 1 m and with no speed limit.
pub fn mountain_road(crossings: usize) -> Result<Road> {
    mountain_road_with(
        crossings,
        &Options { step_m: Some(1.0), speed_limit_kmh: Some(f64::INFINITY), ..Options::default() },
    )
}

pub fn mountain_road_with(crossings: usize, options: &Options) -> Result<Road> {
    let file = include_bytes!("../../routes/pordoi.gpx");
    let mut track = Track::parse(file.to_vec(), "pordoi.gpx", TrackChoice::default())?;
    let mut crossing = track.points.clone();
    for _ in 1..crossings {
        crossing.reverse();
        track.points.extend(&crossing);
    }
    Road::new(&track, options)
}

/// An electric car, a petrol car and a lorry, each with a λ at which it drives briskly.
pub const WINDING_VEHICLES: [(&str, f64); 3] =
    [("tesla-model-3-2022", 3e-5), ("toyota-corolla-2022", 1e-5), ("generic-electric-lorry-2024", 1.5e-6)];

/// The pass on packed snow, where cornering takes from the grip for braking and traction.
pub fn winding_road((vehicle, lambda): (&str, f64)) -> Result<Instances> {
    let (road, vehicle) = (mountain_road(1)?, Vehicle { friction: 0.3, ..Vehicle::built_in(vehicle)? });
    Ok(vec![(Trip::new(&road, &vehicle, brisk())?.problem, lambda)])
}

/// Hills under a limit of 130 km/h, at steps of 5 m, with a charger of 50 or 150 kW every 20 km.
pub fn motorway(length_km: usize) -> Result<Road> {
    let at_km: Vec<f64> = (0..=length_km).map(|km| km as f64).collect();
    let heights_m = at_km.iter().map(|km| 500.0 + 60.0 * (km / 3.0).sin() + 300.0 * (km / 23.0).sin()).collect();
    let track =
        Track::from_columns("motorway", &[("distance_km".to_owned(), at_km), ("elevation_m".to_owned(), heights_m)])?;
    let charger = |index: usize| Charger::new(10.0 + 20.0 * index as f64, [50.0, 150.0][index % 2], 180.0);
    let chargers = (0..length_km / 20).map(charger).collect();
    Road::new(&track, &Options { step_m: Some(5.0), speed_limit_kmh: Some(130.0), chargers, ..Options::default() })
}
