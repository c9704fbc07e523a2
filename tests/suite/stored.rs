//! What users stored with each release still opens, and means the same.

use std::fs;

use crate::support::{Scratch, assert_near, number};

const CA0582B: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/format-1");
const E38D288: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/format-1-e38d288");
const A322FDA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/format-1-a322fda");

fn with_stored_inputs(release: &str) -> Scratch {
    let scratch = Scratch::new();
    for file in fs::read_dir(format!("{release}/inputs")).unwrap().map(Result::unwrap) {
        scratch.write(file.file_name().to_str().unwrap(), fs::read(file.path()).unwrap());
    }
    scratch
}

#[test]
fn stored_experiments_still_run() {
    let old = ["max-slope", "accuracy", "scaling", "scenarios", "savings"];
    for (release, names) in
        [(CA0582B, &old[..]), (E38D288, &["scenarios", "savings", "sizing"]), (A322FDA, &["savings", "signals"])]
    {
        let scratch = with_stored_inputs(release);
        for name in names {
            assert!(scratch.ok(&format!("run {name}.yaml --no-figures")).ends_with(" 0 failed\n"), "{release}: {name}");
        }
    }
}

#[test]
fn stored_comfort_lights_and_roads_keep_their_meaning() {
    let scratch = with_stored_inputs(A322FDA);
    let plan = scratch.json("plan road.gpx --step 5 --out out");
    assert_eq!((plan["crossings"].as_array().unwrap().len(), &plan["controls"][0]["kind"]), (2, &"hump".into()));
    assert!(scratch.read("out/plan.gpx").contains("2027-05-01T06:00:00"));
    scratch.ok("route laid-out.csv --step 100 --out out");
    let posted = scratch.column("out/road.csv", "posted_kmh");
    assert!(posted.len() > 30 && posted.iter().all(|kmh| (kmh - 45.0 * 1.609_344).abs() < 1e-3));
}

#[test]
fn a_stored_scenario_and_vehicle_keep_their_meaning() {
    let scratch = with_stored_inputs(CA0582B);
    let plan = scratch.json("plan road.gpx --lambda 0 --out out");
    assert!(plan["name"] == "Every key" && plan["vehicle"] == "every key");
    let stop = (2000.0 / number(&plan, "step_m")).round() as usize;
    let speeds = scratch.column("out/profile.csv", "speed_mps");
    assert_eq!([speeds[300], speeds[750], speeds[stop]], [20.0, 10.0, 0.0]);
    let auxiliaries_kwh = 400.0 * number(&plan, "time_s") / 3.6e6;
    assert!((number(&plan["breakdown"], "auxiliaries_kwh") - auxiliaries_kwh).abs() < 1e-12);
    let charge_percent = 100.0 - number(&plan, "energy_kwh") / 0.3;
    assert!((number(&plan, "end_charge_percent") - charge_percent).abs() < 1e-9);
}

#[test]
fn stored_weather_batteries_and_engines_keep_their_meaning() {
    let scratch = with_stored_inputs(E38D288);
    let plan = scratch.json("plan road.gpx --out out");
    assert!(plan["wind"] == "20km/h:315" && number(&plan, "cabin_power_w") == 20.0 * 80.0);
    let (stop, charges) = (&plan["charging_stops"][0], scratch.column("out/profile.csv", "charge_percent"));
    assert!(charges[0] == 25.0 && charges.iter().all(|&percent| percent >= 10.0));
    assert!(number(&plan, "end_charge_percent") >= 20.0 && number(stop, "wait_s") == 20.0);
    // The curve's 40 kW is below the charger's 50, and the auxiliaries take 2.3 kW of it.
    assert_near(
        number(stop, "charging_s"),
        (3600.0 * number(stop, "charged_kwh") + 2.3 * 20.0) / 37.7,
        1e-9,
        "charging",
    );
    let soonest = scratch.json("plan road.gpx --lambda 0");
    let standing_s = 20.0 + number(&soonest["charging_stops"][0], "charging_s");
    assert_near(
        number(&plan, "time_s"),
        1.05 * number(&soonest, "time_s") - 0.05 * standing_s,
        1e-3,
        "the scenario's goal",
    );
    assert_eq!(scratch.json("plan road.gpx --vehicle engine.yaml")["energy_basis"], "fuel");
    assert!(number(&scratch.json("replay log.csv --vehicle fitted.yaml")["drives"][0], "error_percent").abs() < 2.0);
}

#[test]
fn stored_results_are_still_drawn() {
    for (release, runs, figures) in [(CA0582B, 5, 1 + 3 + 1 + 3 + 1), (E38D288, 3, 6), (A322FDA, 2, 4)] {
        let scratch = Scratch::new();
        let stored = fs::read_dir(format!("{release}/results")).unwrap();
        for file in stored.flat_map(|run| fs::read_dir(run.unwrap().path()).unwrap()).map(|file| file.unwrap().path()) {
            scratch.write(file.strip_prefix(release).unwrap().to_str().unwrap(), fs::read(&file).unwrap());
        }
        assert_eq!(scratch.ok("draw results").lines().count(), runs);
        assert_eq!(scratch.read("results/report.html").matches("<img").count(), figures);
    }
}
