//! One drive, as each logger would write it. Its distance and its measured energy have closed forms.

use std::f64::consts::TAU;

use serde_json::Value;

use crate::support::{Scratch, assert_near, number};

const SECONDS: usize = 600;
const METRES_PER_DEGREE: f64 = 111_270.0;

/// Due north, in six waves of speed around 12 m/s, up a steady grade of 2 %.
#[derive(Clone, Copy)]
struct Moment {
    second: usize,
    mps: f64,
    lat_deg: f64,
    height_m: f64,
    kw: f64,
}

fn moments() -> impl Iterator<Item = Moment> {
    (0..=SECONDS).map(|second| {
        let (t, rate) = (second as f64, TAU / 100.0);
        let (mps, at_m) = (12.0 - 10.0 * (rate * t).cos(), 12.0 * t - 10.0 / rate * (rate * t).sin());
        let (lat_deg, height_m) = (52.0 + at_m / METRES_PER_DEGREE, 100.0 + 0.02 * at_m);
        Moment { second, mps, lat_deg, height_m, kw: 0.6 * mps + 4.0 * (rate * t).sin() }
    })
}

fn clock(second: usize) -> String {
    format!("08:{:02}:{:02}", second / 60, second % 60)
}

fn table(header: &str, row: impl Fn(Moment) -> String) -> String {
    moments().fold(format!("{header}\n"), |text, moment| text + &row(moment) + "\n")
}

fn clean() -> String {
    table("time_s,speed_mps,elevation_m,battery_power_kw", |m| {
        format!("{},{},{},{}", m.second, m.mps, m.height_m, m.kw)
    })
}

fn replayed(contents: &str) -> Value {
    let scratch = Scratch::new();
    scratch.write("log.csv", contents);
    scratch.json("replay log.csv --vehicle nissan-leaf-2013")["drives"][0].clone()
}

fn assert_is_the_drive(contents: &str, logger: &str) {
    let (drive, twin) = (replayed(contents), replayed(&clean()));
    assert_near(number(&drive, "distance_m"), 7200.0, 5e-3, logger);
    assert_near(number(&drive, "measured_energy_kwh"), 0.6 * 7200.0 / 3600.0, 5e-3, logger);
    assert_near(number(&drive, "energy_kwh"), number(&twin, "energy_kwh"), 0.03, logger);
}

#[test]
fn leaf_spy_has_minutes_of_arc_dates_to_the_minute_and_bare_units() {
    let row = |m: Moment| {
        let speed = if m.second == 77 { -1.0 } else { 3.6 * m.mps };
        let (minutes, amps) = (60.0 * m.lat_deg.fract(), 1000.0 * m.kw / 380.0);
        let (date, epoch) = (&clock(m.second)[..5], 1_752_912_000 + m.second);
        format!("19/07/2025 {date},52 {minutes:.5},-2 4.09779,{},{speed},300,380,{amps},20,{epoch},0E", m.height_m)
    };
    assert_is_the_drive(&table("Date/Time,Lat,Long,Elv,Speed,Gids,Pack Volts,Pack Amps,Ambient,epoch time", row), "");
}

#[test]
fn torque_repeats_its_header_and_has_two_speeds() {
    let header = "GPS Time, Device Time, Longitude, Latitude,GPS Speed (Meters/second), Altitude,Speed (OBD)(km/h),Battery Power(kW)";
    let row = |m: Moment| {
        let again = if m.second == 300 { format!("{header}\n") } else { String::new() };
        let Moment { lat_deg, mps, height_m, kw, .. } = m;
        format!("{again}-,25-Aug-2025 {}.250,2.0,{lat_deg},{mps},{height_m},{},{kw}", clock(m.second), 3.6 * mps)
    };
    assert_is_the_drive(&table(header, row), "");
}

#[test]
fn car_scanner_has_a_row_for_each_reading() {
    let row = |m: Moment| {
        let readings = [
            ("Vehicle speed", 3.6 * m.mps, "km/h"),
            ("Altitude (GPS)", m.height_m, "m"),
            ("Battery power", m.kw, "kW"),
        ];
        readings.map(|(name, value, unit)| format!("\"{}\";\"{name}\";\"{value}\";\"{unit}\";", m.second)).join("\n")
    };
    assert_is_the_drive(&table(r#""SECONDS";"PID";"VALUE";"UNITS";"#, row), "");
}

#[test]
fn race_chrono_has_a_preamble_and_rows_of_units_and_sources() {
    let header = "This file is created using RaceChrono v8\nFormat,3\n\n\
        timestamp,altitude,speed,battery_power\nunix time,m,m/s,kW\n,100: gps,100: gps,200: obd";
    let row = |m: Moment| format!("{},{},{},{}", 1_752_912_000 + m.second, m.height_m, m.mps, m.kw);
    assert_is_the_drive(&table(header, row), "");
}

#[test]
fn tesla_fi_is_in_miles_and_kilowatts() {
    let row = |m: Moment| format!("2025-07-19 {},80,D,{},{},{}", clock(m.second), m.mps / 0.44704, m.kw, m.height_m);
    assert_is_the_drive(&table("Date,battery_level,shift_state,speed,power,elevation", row), "");
}

#[test]
fn bare_times_may_be_milliseconds_or_a_spreadsheets_days_and_cells_may_be_padded() {
    let header = "Time,Dyno_Spd[mph],elevation_m,battery_power_kw";
    let rest = |m: Moment| format!("{},{},{}", m.mps / 0.44704, m.height_m, m.kw);
    assert_is_the_drive(&table(header, |m| format!("{},{}", 1000 * m.second, rest(m))), "milliseconds");
    assert_is_the_drive(&table(header, |m| format!("{},{}", 45857.3 + m.second as f64 / 86400.0, rest(m))), "days");
    assert_is_the_drive(&table(header, |m| format!("{}\0\0,{}", m.second, rest(m))), "padded");
}

#[test]
fn charging_in_the_middle_is_left_out() {
    let charging: String = (1..=300).map(|second| format!("{},0,244,-40\n", SECONDS + second)).collect();
    let drive = replayed(&(clean() + &charging));
    assert_near(number(&drive, "measured_energy_kwh"), 1.2, 0.01, "without the charge");
    assert!(drive["notices"].to_string().contains("charging"));
}

#[test]
fn heights_that_settle_after_a_cold_start_are_no_hill() {
    let row = |m: Moment| {
        let height_m = m.height_m + if m.second < 15 { 180.0 } else { 0.0 };
        format!("{},{},{height_m},{}", m.second, m.mps, m.kw)
    };
    assert_is_the_drive(&table("time_s,speed_mps,elevation_m,battery_power_kw", row), "");
}

#[test]
fn what_no_vehicle_could_do_is_refused_with_its_cause() {
    let scratch = Scratch::new();
    let rows: String = (0..3000).map(|row| format!("{},66\n", 40 * row)).collect();
    scratch.write("steady.csv", format!("Time,speed_kmh\n{rows}"));
    scratch.refused("replay steady.csv", 1, &["steady.csv", "hardly seconds", "--column"]);
    scratch
        .write("watts.csv", table("time_s,speed_mps,power_kw", |m| format!("{},{},{}", m.second, m.mps, 1e3 * m.kw)));
    scratch.refused("replay watts.csv", 1, &["watts.csv", "--column"]);
}

#[test]
fn a_bad_log_in_a_batch_is_named_and_the_rest_finish() {
    let scratch = Scratch::new();
    scratch.write("good.csv", clean());
    scratch.write("bad.csv", "time_s,speed_kmh\n");
    let run = scratch.command("replay bad.csv good.csv --json").output().unwrap();
    let answer: Value = serde_json::from_slice(&run.stdout).unwrap();
    assert_eq!(run.status.code(), Some(1));
    assert_eq!((&answer["drives"][0]["name"], &answer["failures"][0]["name"]), (&"good.csv".into(), &"bad.csv".into()));
}
