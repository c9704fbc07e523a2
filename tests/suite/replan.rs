//! Planning again on the move.

use ecopace::planner::Solver;
use ecopace::route::{Signal, SpeedLimit};
use ecopace::trip::{Goal, Rest, State};

use crate::lights::{Street, audit};
use crate::support::{Random, Scratch, assert_near, number};

fn kinds(rest: &Rest) -> Vec<&str> {
    rest.drive.findings.iter().map(|finding| finding.kind.as_str()).collect()
}

#[test]
fn from_a_state_on_the_plan_it_is_the_rest_of_that_plan() {
    for seed in 0..6 {
        let street = Street::new(seed);
        let trip = street.trip();
        let drive = trip.plan(Goal::ExtraTimePercent(10.0), Solver::Exact).unwrap();
        let (profile, node) = (trip.profile(&drive).unwrap(), street.road.nodes() / 3);
        let mut state = State::new(4.0 * node as f64, 3.6 * profile.speed_mps[node], profile.time_s[node]);
        let rest = trip.replan(&drive, &state).unwrap();
        assert_eq!(rest.drive.w, drive.w[node..], "{seed}");
        let rest_profile = rest.trip.profile(&rest.drive).unwrap();
        assert_near(rest_profile.time_s[rest_profile.time_s.len() - 1], drive.time_s - state.elapsed_s, 1e-9, seed);
        assert_near(
            rest_profile.energy_kwh[rest_profile.time_s.len() - 1],
            drive.energy_kwh - profile.energy_kwh[node],
            1e-6,
            seed,
        );

        // A hair ahead of the plan it is solved anew, and has to come to the same.
        state.elapsed_s -= 0.03;
        let anew = trip.replan(&drive, &state).unwrap().drive;
        assert!(anew.solves > 0 && anew.time_s <= drive.time_s - state.elapsed_s + 1e-3 * drive.time_s, "{seed}");
        let more_kwh = anew.energy_kwh - rest.drive.energy_kwh;
        assert!(more_kwh <= 5e-3 * drive.energy_kwh.abs(), "{seed}: {more_kwh} of {} kWh", drive.energy_kwh);
    }
}

#[test]
fn every_row_of_a_profile_gives_the_rest_of_that_plan() {
    let scratch = Scratch::basic();
    let options = "--vehicle tesla-model-3-2022 --style calm --step 7 --speed-limit 90 --to-km 0.7 --stop 0.3:10s";
    let plan = scratch.json(&format!("plan road.gpx {options} --out out"));
    let [places_m, speeds_mps, times_s] =
        ["distance_m", "speed_mps", "time_s"].map(|name| scratch.column("out/profile.csv", name));
    assert!(places_m.len() > 90);
    for row in 0..places_m.len() - 1 {
        let state = format!("{}:{}:{}", places_m[row] / 1000.0, 3.6 * speeds_mps[row], times_s[row]);
        let rest = scratch.json(&format!("plan road.gpx {options} --replan {state}"));
        assert_near(times_s[row] + number(&rest, "time_s"), number(&plan, "time_s"), 1e-5, &state);
        assert_eq!(rest["iterations"], 0, "{state}");
    }
}

#[test]
fn any_state_gets_a_plan_that_keeps_the_lights_or_says_why_not() {
    let (mut random, mut recovered) = (Random::new(7), 0);
    for seed in 0..10 {
        let street = Street::new(seed);
        let trip = street.trip();
        let due_s = 1.1 * trip.plan(Goal::Lambda(0.0), Solver::Exact).unwrap().time_s;
        let drive = trip.plan(Goal::ArriveInSeconds(due_s), Solver::Exact).unwrap();
        for _ in 0..5 {
            let at_m = 4.0 * random.below(street.road.nodes() - 30) as f64;
            let state = State::new(at_m, random.between(0.0, 75.0), random.between(0.0, 1.2 * drive.time_s));
            let rest = trip.replan(&drive, &state).unwrap_or_else(|error| panic!("{seed} {state:?}: {error}"));
            assert_near((2.0 * rest.drive.w[0]).sqrt() * 3.6, state.speed_kmh, 0.01, (seed, &state));
            let is_late = state.elapsed_s + rest.drive.time_s > due_s + 1e-6;
            assert!(!is_late || kinds(&rest).contains(&"arrives_late"), "{seed} {state:?}");
            // Within its way of braking, a light is taken as it comes.
            let clear_m = at_m + 0.5 * (state.speed_kmh / 3.6).powi(2) / 2.0 + 20.0;
            let ahead = Vec::from_iter(street.signals.iter().filter(|signal| 1000.0 * signal.at_km > clear_m).cloned());
            if kinds(&rest).contains(&"too_fast") {
                recovered += 1;
            } else {
                audit(&ahead, &rest.drive, street.road.step_m(), [at_m, state.elapsed_s]);
            }
        }
    }
    assert!(recovered >= 5, "{recovered}");
}

#[test]
fn new_timings_and_limits_are_heeded() {
    let street = Street::new(0);
    let trip = street.trip();
    let drive = trip.plan(Goal::Lambda(2e-4), Solver::Exact).unwrap();
    let mut state = State::new(40.0, 20.0, 12.0);
    let mut signals = street.signals.clone();
    signals[0] = Signal::cyclic(signals[0].at_km, 120.0, 20.0, 70.0);
    (state.signals, state.limits) = (vec![signals[0].clone()], vec![SpeedLimit::new(0.4, 0.5, 20.0)]);
    let rest = trip.replan(&drive, &state).unwrap().drive;
    audit(&signals, &rest, street.road.step_m(), [40.0, 12.0]);
    assert!(rest.w[90..=115].iter().all(|w| 3.6 * (2.0 * w).sqrt() <= 20.0 + 1e-9));
}

#[test]
fn the_command_replans_for_the_same_arrival_and_recovers_with_a_notice() {
    let scratch = Scratch::basic();
    let plan = |more: &str| {
        scratch.json(&format!("plan road.gpx --vehicle kia-ev6-2022 --speed-limit 80 --arrive-in 200 --replan {more}"))
    };
    let has = |plan: &serde_json::Value, kind: &str| {
        plan["findings"].as_array().unwrap().iter().any(|finding| finding["kind"] == kind)
    };
    let rest = plan("1:0:80:71");
    assert_near(number(&rest, "time_s"), 120.0, 1e-6, "the time left");
    assert!((69.0..71.5).contains(&number(&rest, "end_charge_percent")) && !has(&rest, "arrives_late"));
    assert!(has(&plan("1:50:190"), "arrives_late") && has(&plan("1:130:60"), "too_fast"));
    scratch.refused("plan road.gpx --replan 90:50:10", 1, &["place to replan from"]);
    scratch.refused("plan road.gpx --replan 1:50", 1, &["KM:KMH:ELAPSED"]);
}
