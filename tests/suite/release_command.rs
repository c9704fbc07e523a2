//! The command of release ca0582b: its flags, JSON keys, files and columns, and the inputs that it took.
//!
//! `tests/data/format-1/interface.json` lists the names as that release printed and wrote them.

use std::fs;

use serde_json::Value;

use crate::support::{Scratch, number};

const STORED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/format-1");

/// Each entry of one part of the list, with its names.
fn released(part: &str) -> Vec<(String, Vec<String>)> {
    let interface: Value = serde_json::from_slice(&fs::read(format!("{STORED}/interface.json")).unwrap()).unwrap();
    let entries = interface[part].as_object().unwrap().iter();
    entries.map(|(key, names)| (key.clone(), serde_json::from_value(names.clone()).unwrap())).collect()
}

fn with_stored_inputs() -> Scratch {
    let scratch = Scratch::new();
    for file in fs::read_dir(format!("{STORED}/inputs")).unwrap().map(Result::unwrap) {
        scratch.write(file.file_name().to_str().unwrap(), fs::read(file.path()).unwrap());
    }
    scratch
}

#[test]
fn every_flag_is_still_offered() {
    let scratch = Scratch::new();
    for (command, flags) in released("flags") {
        let help = scratch.ok(&format!("{command} --help"));
        let offered: Vec<&str> = help.lines().filter_map(|line| line.split_whitespace().next()).collect();
        for flag in flags {
            assert!(offered.contains(&flag.as_str()), "{command} {flag}");
        }
    }
}

#[test]
fn every_json_key_is_still_there() {
    let scratch = with_stored_inputs();
    for (command, pointers) in released("json") {
        let printed = scratch.json(&command);
        for pointer in pointers {
            assert!(printed.pointer(&pointer).is_some(), "{command}: {pointer}");
        }
    }
}

#[test]
fn every_file_is_still_written_and_its_columns_keep_their_places() {
    let scratch = with_stored_inputs();
    for (command, files) in released("files") {
        scratch.ok(&command);
        for file in files {
            assert!(scratch.path(&file).is_file(), "{command}: {file}");
        }
    }
    for (file, columns) in released("columns") {
        let text = scratch.read(&file);
        let found: Vec<&str> = text.lines().next().unwrap().split(',').take(columns.len()).collect();
        assert_eq!(found, columns, "{file}");
    }
}

#[test]
fn a_stored_scenario_and_vehicle_keep_their_meaning() {
    let scratch = with_stored_inputs();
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
