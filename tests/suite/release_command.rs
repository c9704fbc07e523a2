//! The command of each release: its flags, JSON keys, files and columns, and the files that users stored with it.
//!
//! A release's `interface.json` lists the names as it printed and wrote them.

use std::fs;

use serde_json::Value;

use crate::support::{Scratch, assert_near, number};

const CA0582B: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/format-1");
const E38D288: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/format-1-e38d288");
const RELEASES: [&str; 2] = [CA0582B, E38D288];

/// Each entry of one part of the list, with its names.
fn released(release: &str, part: &str) -> Vec<(String, Vec<String>)> {
    let interface: Value = serde_json::from_slice(&fs::read(format!("{release}/interface.json")).unwrap()).unwrap();
    let entries = interface[part].as_object().unwrap().iter();
    entries.map(|(key, names)| (key.clone(), serde_json::from_value(names.clone()).unwrap())).collect()
}

fn with_stored_inputs(release: &str) -> Scratch {
    let scratch = Scratch::new();
    for file in fs::read_dir(format!("{release}/inputs")).unwrap().map(Result::unwrap) {
        scratch.write(file.file_name().to_str().unwrap(), fs::read(file.path()).unwrap());
    }
    scratch
}

#[test]
fn every_flag_is_still_offered() {
    let scratch = Scratch::new();
    for (command, flags) in RELEASES.iter().flat_map(|release| released(release, "flags")) {
        let help = scratch.ok(&format!("{command} --help"));
        let offered: Vec<&str> = help.lines().filter_map(|line| line.split_whitespace().next()).collect();
        for flag in flags {
            assert!(offered.contains(&flag.as_str()), "{command} {flag}");
        }
    }
}

#[test]
fn every_json_key_is_still_there() {
    for release in RELEASES {
        let scratch = with_stored_inputs(release);
        for (command, pointers) in released(release, "json") {
            let printed = scratch.json(&command);
            for pointer in pointers {
                assert!(printed.pointer(&pointer).is_some(), "{command}: {pointer}");
            }
        }
    }
}

#[test]
fn every_file_is_still_written_and_its_columns_keep_their_places() {
    for release in RELEASES {
        let scratch = with_stored_inputs(release);
        for (command, files) in released(release, "files") {
            scratch.ok(&command);
            for file in files {
                assert!(scratch.path(&file).is_file(), "{command}: {file}");
            }
        }
        for (file, columns) in released(release, "columns") {
            let text = scratch.read(&file);
            let found: Vec<&str> = text.lines().next().unwrap().split(',').take(columns.len()).collect();
            assert_eq!(found, columns, "{file}");
        }
    }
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
    assert_near(number(&plan, "time_s"), 1.05 * number(&soonest, "time_s"), 1e-3, "the scenario's goal");
    assert_eq!(scratch.json("plan road.gpx --vehicle engine.yaml")["energy_basis"], "fuel");
    assert!(number(&scratch.json("replay log.csv --vehicle fitted.yaml")["drives"][0], "error_percent").abs() < 2.0);
}

#[test]
fn stored_results_are_still_drawn() {
    for (release, runs, figures) in [(CA0582B, 5, 1 + 3 + 1 + 3 + 1), (E38D288, 3, 6)] {
        let scratch = Scratch::new();
        let stored = fs::read_dir(format!("{release}/results")).unwrap();
        for file in stored.flat_map(|run| fs::read_dir(run.unwrap().path()).unwrap()).map(|file| file.unwrap().path()) {
            scratch.write(file.strip_prefix(release).unwrap().to_str().unwrap(), fs::read(&file).unwrap());
        }
        assert_eq!(scratch.ok("draw results").lines().count(), runs);
        assert_eq!(scratch.read("results/report.html").matches("<img").count(), figures);
    }
}
