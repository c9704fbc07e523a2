//! A program can do all that `plan`, `pareto` and `route` do.

use ecopace::explain::{cues, steady_driver};
use ecopace::planner::Solver;
use ecopace::route::{Road, TrackChoice};
use ecopace::trip::{Goal, Scenario, Trip, knee};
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
    let front = trip.sampled_front(45, Solver::Exact).unwrap();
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

#[test]
fn a_scenario_takes_any_option_and_a_flag_outranks_it() {
    let scratch = Scratch::new();
    let flags = "--step 10 --reverse --to-km 2 --payload 200 --end-speed 20";
    let [by_flags, sooner] =
        ["--lambda 1e-4", "--extra-time 1%"].map(|goal| scratch.json(&format!("plan road.gpx {flags} {goal}")));
    scratch
        .write("road.yaml", "step_m: 10\nreverse: true\nto_km: 2\npayload_kg: 200\nend_speed_kmh: 20\nlambda: 1e-4\n");
    assert_eq!(scratch.json("plan road.gpx")["energy_kwh"], by_flags["energy_kwh"]);
    assert_eq!(scratch.json("plan road.gpx --extra-time 1%")["energy_kwh"], sooner["energy_kwh"]);

    scratch.write("road.yaml", "reserve_percent: 500\n");
    scratch.refused("plan road.gpx", 1, &["road.yaml", "the key reserve_percent is 500"]);
    scratch.write("road.yaml", "lambda: 0\narrive_in_s: 500\n");
    scratch.refused("plan road.gpx", 1, &["road.yaml", "both goals"]);
}

#[test]
fn miles_reach_errors_and_pages_and_never_a_users_words() {
    let scratch = Scratch::new();
    scratch.write("road.yaml", "title: Route 10 km\nunits: imperial\n");
    let printed = scratch.ok("plan road.gpx --step 10 --out out");
    assert!(printed.starts_with("Route 10 km: ") && printed.contains(" mph") && !printed.contains("km/h"), "{printed}");
    let page = scratch.read("out/plan.html");
    assert!(page.contains("Route 10 km") && page.contains("--no-scenario"));
    scratch.refused("plan road.gpx --speed-limit 30mph --start-speed 60mph", 3, &[" mph"]);
    scratch.refused("plan road.gpx --speed-limit 65", 1, &["65mph or 65km/h"]);
}

#[test]
fn options_that_go_together_are_held_to_that_from_any_source() {
    let scratch = Scratch::new();
    scratch.refused("route road.gpx --no-clean --smoothing 50", 1, &["--smoothing", "--no-clean"]);
    let keywords = serde_json::json!({"clean": false, "max_grade": 0.1});
    assert!(ecopace::Options::from_json(keywords.as_object().unwrap().clone()).is_err());
    scratch.refused("plan road.gpx --frontal-area 2", 1, &["--drag-coefficient"]);
    scratch.write("road.yaml", "step_m: 10\nvehicle:\n  base: fiat-panda\n  mas_kg: 900\n");
    scratch.refused("plan road.gpx", 1, &["road.yaml: line 4: unknown key `mas_kg`"]);
}
