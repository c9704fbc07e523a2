//! A program can do all that `plan`, `pareto` and `route` do.

use ecopace::explain::{cues, steady_driver};
use ecopace::planner::Solver;
use ecopace::route::{Road, TrackChoice};
use ecopace::trip::{Goal, Scenario, Trip, knee, lambda_grid};
use ecopace::{Error, Options, Vehicle};
use serde_json::json;

use crate::support::{Scratch, brisk, number, road, sample_gpx, track};

#[test]
fn a_program_gets_the_numbers_that_the_command_prints() {
    let scratch = Scratch::new();
    scratch.write("van.yaml", "base: fiat-panda\npayload_kg: 400\ndrivetrain_efficiency: 0.9\n");
    scratch.write(
        "road.yaml",
        "vehicle: van.yaml\nspeed_limit_kmh: 80\nextra_time_percent: 8\nstops: [{at_km: 1, wait_s: 9}]\n",
    );
    let scenario = Scenario::beside(scratch.path("road.gpx")).unwrap();
    let track = scenario.track(scratch.path("road.gpx"), TrackChoice::default()).unwrap();
    let road = Road::new(&track, &scenario.road_options()).unwrap();
    let vehicle = scenario.trip_options().chosen_vehicle().unwrap();
    assert_eq!(vehicle, Vehicle::read(scratch.path("van.yaml")).unwrap());
    let trip = Trip::new(&road, &vehicle, scenario.trip_options()).unwrap();
    let drive = trip.plan(trip.goal().unwrap(), Solver::Exact).unwrap();

    let plan = scratch.json("plan road.gpx --out out");
    assert_eq!(drive.energy_kwh, number(&plan, "energy_kwh"));
    assert_eq!(json!(trip.breakdown(&drive).unwrap()), plan["breakdown"]);
    assert_eq!(json!(cues(&trip, &drive).unwrap()), plan["cues"]);
    assert_eq!(steady_driver(&trip, &drive).unwrap().unwrap().energy_kwh, number(&plan["steady_driver"], "energy_kwh"));
    assert_eq!(trip.careful_driver(&drive).unwrap().unwrap().energy_kwh, number(&plan["careful_driver"], "energy_kwh"));
    let (profile, printed) = (trip.profile(&drive).unwrap(), scratch.column("out/profile.csv", "speed_mps"));
    assert!(printed.len() == road.nodes() && printed.iter().zip(&profile.speed_mps).all(|(a, b)| (a - b).abs() < 1e-3));
    let front = trip.front(&lambda_grid(45), Solver::Exact).unwrap();
    assert_eq!(front[knee(&front).unwrap()].time_s, number(&scratch.json("pareto road.gpx")["knee"], "time_s"));
    assert_eq!(road.climb_m(), number(&scratch.json("route road.gpx"), "climb_m"));
}

#[test]
fn an_error_names_a_field_for_a_program_and_a_flag_for_the_command() {
    let mut options = Options::default();
    options.step_m = Some(-1.0);
    let message = Road::new(&track(sample_gpx()).unwrap(), &options).unwrap_err().to_string();
    assert!(message.contains("`step_m`") && !message.contains("--"), "{message}");
    assert!(!Scratch::new().refused("plan road.gpx --step=-1", 1, &["--step is -1"]).contains("step_m"));
}

#[test]
fn a_drive_of_another_road_is_refused() {
    let [short, long] = [100, 200].map(|length_m| road(&format!("distance_m,elevation_m\n0,0\n{length_m},0\n")));
    let [short, long] = [&short, &long].map(|road| Trip::new(road, &Vehicle::default(), brisk()).unwrap());
    let drive = short.plan(Goal::Lambda(5e-4), Solver::Exact).unwrap();
    assert!(matches!(long.profile(&drive), Err(Error::Input(_))));
    assert!(long.breakdown(&drive).is_err() && cues(&long, &drive).is_err() && long.careful_driver(&drive).is_err());
}
