//! The richer losses, curves of force, and vehicles that are made from their datasheets.

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::support::{Random, Scratch, assert_near, number};

const BODY: &str = "mass_kg: 1500\ndrag_kg_per_m: 0\nrolling: 0\nfriction: 1.5\n";

/// The power in W that `car.yaml` draws at a steady speed, on a grade that takes `force_n`.
fn drawn_w(scratch: &Scratch, speed_mps: f64, force_n: f64) -> f64 {
    let grade = (force_n / 1500.0 / 9.81).asin().tan();
    let rows: String = (0..=100).map(|second| format!("{second},{speed_mps},{}\n", 100.0 * grade)).collect();
    scratch.write("log.csv", format!("time_s,speed_mps,grade_percent\n{rows}"));
    number(&scratch.json("replay log.csv --vehicle car.yaml")["drives"][0], "energy_kwh") * 3.6e6 / 100.0
}

fn on_curve_n(curve: &Value, kmh: f64) -> f64 {
    let points: Vec<[f64; 2]> = serde_json::from_value(curve.clone()).unwrap();
    let after = points.partition_point(|point| point[0] < kmh).clamp(1, points.len() - 1);
    let ([from_kmh, from_n], [to_kmh, to_n]) = (points[after - 1], points[after]);
    from_n + (to_n - from_n) * ((kmh - from_kmh) / (to_kmh - from_kmh)).clamp(0.0, 1.0)
}

#[test]
fn an_engine_in_gear_burns_for_its_drag_until_the_wheels_overcome_that() {
    let scratch = Scratch::new();
    let engine = "fuel: diesel\ndrivetrain_efficiency: 0.5\nauxiliary_power_w: 4000\nrunning_loss_w: 3000\nspin_loss_j_per_m: 100";
    scratch.write("car.yaml", format!("{BODY}max_power_w: 9e4\n{engine}\npower_loss_per_w: 2e-6"));
    assert_near(drawn_w(&scratch, 20.0, 0.0), 9000.0, 1e-3, "no force");
    assert_near(drawn_w(&scratch, 20.0, 1000.0), 9000.0 + 40e3 + 800.0, 1e-3, "pulling");
    assert_near(drawn_w(&scratch, 20.0, -100.0), 5000.0, 1e-3, "pushed");
    assert!((0.0..10.0).contains(&drawn_w(&scratch, 20.0, -800.0)));
}

#[test]
fn it_reaches_ipopts_optima_under_curves_of_force_and_the_richer_losses() {
    let (scratch, folder) = (Scratch::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/cases-curves"));
    let read = |name: &str| std::fs::read_to_string(format!("{folder}/{name}.json")).unwrap();
    let expected: serde_json::Map<String, Value> = serde_json::from_str(&read("expected")).unwrap();
    assert_eq!(expected.len(), 6);
    for (name, optimum_s) in expected {
        scratch.write(&name, read(&name));
        let plan = scratch.json(&format!("solve {name}"));
        assert_near(number(&plan, "objective_s"), optimum_s.as_f64().unwrap(), 1e-6, &name);
        assert!((0.97..=1.0).contains(&(number(&plan, "lower_bound_s") / optimum_s.as_f64().unwrap())), "{name}");
    }
}

#[test]
fn no_plan_passes_its_curve_of_force_and_more_force_is_never_worse() {
    let (scratch, mut random) = (Scratch::new(), Random::new(1));
    for case in 0..12 {
        let curve = Vec::from_iter((0..8).map(|corner| {
            [15.0 * f64::from(corner), random.between(0.75, 1.25) * 4000.0 / (1.0 + 0.4 * f64::from(corner))]
        }));
        let style = ["calm", "road", "limit"][case % 3];
        let base = ["honda-civic-2022", "nissan-leaf-2022"][case % 2];
        let plan = |share: f64| {
            let curve = json!(Vec::from_iter(curve.iter().map(|[kmh, n]| [*kmh, share * n])));
            scratch.write("car.yaml", format!("base: {base}\nforce_curve: {curve}"));
            let plan = scratch.json(&format!(
                "plan road.gpx --vehicle car.yaml --style {style} --step 4 --min-speed 0 --lambda 1e-5 --out out"
            ));
            let [speeds_mps, forces_n] =
                ["speed_mps", "force_n"].map(|column| scratch.column("out/profile.csv", column));
            let used = speeds_mps.iter().zip(forces_n).map(|(mps, force_n)| force_n / on_curve_n(&curve, 3.6 * mps));
            assert_near(used.fold(0.0, f64::max), 1.0, 1e-4, case);
            number(&plan, "time_s") + 36.0 * number(&plan, "energy_kwh")
        };
        assert!(plan(1.1) < plan(1.0), "{case}");
    }
}

#[test]
fn a_motors_map_gives_the_power_of_its_points_in_any_of_its_forms() {
    let scratch = Scratch::new();
    // Copper, iron, windage and the inverter's switches.
    let loss_w =
        |rad_per_s: f64, nm: f64| 200.0 + 0.06 * nm * nm + 0.8 * rad_per_s + 1e-6 * rad_per_s.powi(3) + 9.0 * nm.abs();
    let points =
        || (1..=12).flat_map(|speed| (-4..=8).map(move |torque| (1000.0 * f64::from(speed), 25.0 * f64::from(torque))));
    let efficiency = |rad_per_s: f64, nm: f64| (1.0 + loss_w(rad_per_s, nm) / (rad_per_s * nm)).powf(-nm.signum());
    type OfSpeedAndTorque<'a> = &'a dyn Fn(f64, f64) -> f64;
    let forms: [(&str, OfSpeedAndTorque); 2] = [
        ("Loss [kW]", &|speed, nm| loss_w(speed, nm) / 1000.0),
        ("Efficiency (%)", &|speed, nm| 100.0 * efficiency(speed, nm)),
    ];
    for (heading, value) in forms {
        let rows = String::from_iter(points().map(|(rpm, nm)| format!("{rpm},{nm},{}\n", value(rpm * PI / 30.0, nm))));
        scratch.write("map.csv", format!("speed_rpm,torque_nm,{heading}\n{rows}"));
        let keys =
            "motor_map: map.csv\nfull_load: [[0, 200], [5000, 200], [12000, 90]]\nfinal_drive: 9\nwheel_radius_m: 0.3";
        scratch.write("car.yaml", format!("{BODY}{keys}"));
        for (speed_mps, force_n) in [(8.0, 2500.0), (20.0, 400.0), (33.0, 900.0), (15.0, -1500.0)] {
            assert_near(
                drawn_w(&scratch, speed_mps, force_n),
                speed_mps * force_n + loss_w(30.0 * speed_mps, force_n / 30.0),
                0.01,
                (heading, force_n),
            );
        }
        let sheet = &scratch.json("vehicles car.yaml")["vehicles"][0];
        assert_near(on_curve_n(&sheet["force_curve"], 30.0), 6000.0, 0.005, "force");
        assert_near(number(sheet, "top_speed_kmh"), 12_000.0 * PI / 30.0 / 30.0 * 3.6, 1e-4, "top speed");
        assert!(sheet["sources"].to_string().contains("% rms"));
    }
    scratch.write("car.yaml", format!("{BODY}motor_map: map.csv\nmax_power_w: 9e4"));
    scratch.refused("vehicles car.yaml", 1, &["car.yaml", "wheel_radius_m"]);
    scratch.write("map.csv", "speed_rpm,torque_nm,volts\n1,2,3\n");
    scratch.refused("vehicles car.yaml", 1, &["map.csv", "efficiency"]);
}

#[test]
fn an_engines_map_is_read_in_the_highest_gear_that_does_not_lug() {
    let scratch = Scratch::new();
    // Willans's line: 20 Nm of friction, and 42 % of the fuel for the rest.
    let fuel_w = |rad_per_s: f64, nm: f64| rad_per_s * (nm + 20.0) / 0.42;
    let row = |(rpm, nm): (f64, f64)| format!("{rpm},{nm},{}\n", fuel_w(rpm * PI / 30.0, nm) * 3600.0 / 42.7e3);
    let points =
        (4..=20).flat_map(|speed| (-1..=12).map(move |torque| (200.0 * f64::from(speed), 20.0 * f64::from(torque))));
    scratch.write(
        "engine.vmap",
        format!("engine speed [1/min],torque [Nm],fuel consumption [g/h]\n{}", String::from_iter(points.map(row))),
    );
    scratch.write("engine.vfld", "n [U/min],Mfull [Nm],Mdrag [Nm]\n800,150,-20\n1600,240,-20\n4000,200,-20\n");
    let keys = "engine_map: engine.vmap\nfull_load: engine.vfld\ngears: [3.6, 2.1, 1.4, 1, 0.8, 0.65]\nfinal_drive: 3.6\nwheel_radius_m: 0.3";
    scratch.write(
        "car.yaml",
        format!("{BODY}fuel: diesel\ntop_speed_kmh: 150\ngear_efficiency: 1\nshaft_auxiliaries_w: 0\n{keys}"),
    );
    for (speed_mps, force_n) in [(25.0, 500.0), (33.0, 800.0)] {
        assert_near(drawn_w(&scratch, speed_mps, force_n), fuel_w(7.8 * speed_mps, force_n / 7.8), 0.04, speed_mps);
    }
    let sheet = &scratch.json("vehicles car.yaml")["vehicles"][0];
    assert_near(number(sheet, "auxiliary_power_w"), fuel_w(800.0 * PI / 30.0, 0.0), 0.02, "idle");
    assert_near(on_curve_n(&sheet["force_curve"], 0.0), 240.0 * 3.6 * 12.0, 0.005, "first gear");
}

#[test]
fn both_drivers_let_the_vehicle_run_up_to_the_limit_downhill() {
    let scratch = Scratch::new();
    scratch.write("hill.csv", "distance_m,limit_kmh,grade_percent\n0,85,0\n5000,85,-4\n7000,85,0\n12000,85,0\n");
    let plan =
        scratch.json("plan hill.csv --vehicle generic-diesel-lorry-2024 --extra-time 15% --baseline-cycles --out out");
    for driver in ["steady", "careful"] {
        assert!(number(&plan[format!("{driver}_driver")], "speed_kmh") < 78.0);
        let speeds_mps = scratch.column(&format!("out/{driver}-fastsim.csv"), "cycMps");
        assert_near(3.6 * speeds_mps.into_iter().fold(0.0, f64::max), 85.0, 1e-3, driver);
    }
}

#[test]
fn a_fit_that_predicts_worse_than_its_base_is_not_handed_back() {
    let scratch = Scratch::new();
    scratch.write(
        "car.yaml",
        "mass_kg: 1500\nmax_power_w: 9e4\ndrag_kg_per_m: 0.8\nrolling: 0.01\nregen: 0.7\ndrivetrain_efficiency: 0.9",
    );
    // Each drive's meter errs the other way, so what one teaches misleads on the other.
    for (name, error) in [("a", 1.04), ("b", 0.96)] {
        let power_kw = error * 20.0 * (147.15 + 160.0) / 900.0;
        let rows = String::from_iter(
            (0..900).map(|second| format!("{second},20,{}\n", power_kw + 0.01 * f64::from(second % 2))),
        );
        scratch.write(&format!("{name}.csv"), format!("time_s,speed_mps,battery_power_kw\n{rows}"));
    }
    let fit = scratch.json("calibrate a.csv b.csv --vehicle car.yaml");
    assert_eq!(fit["held_out_error_percent"], fit["base_error_percent"]);
    assert!(fit["vehicle"]["rolling"] == 0.01 && fit["findings"].to_string().contains("fit_no_better"), "{fit}");
}

#[test]
fn a_climb_that_takes_more_than_the_curve_gives_is_blamed_on_the_curve() {
    let scratch = Scratch::new();
    // A slope of 15 % takes about 2,200 N of this car.
    scratch.write("ramp.csv", "distance_m,elevation_m\n0,0\n2000,300\n");
    scratch.write("weak.yaml", "base: fiat-500e-2021\nforce_curve: [[0, 1500], [100, 1000]]");
    scratch.refused("plan ramp.csv --vehicle weak.yaml", 3, &["stalls", "force_curve"]);
}

#[test]
fn a_datasheet_with_no_ratios_or_a_wrong_unit_is_refused() {
    let scratch = Scratch::new();
    let row = |rpm: i32, nm: i32| format!("{rpm},{nm},{}\n", 0.022 * f64::from(rpm * (nm + 30)));
    let rows = String::from_iter((2..12).flat_map(|speed| (0..10).map(move |torque| row(500 * speed, 20 * torque))));
    let engine = "base: toyota-corolla-2022\nengine_map: map.csv\nwheel_radius_m: 0.3";
    for (heading, ratios, words) in [("fuel_g_per_h", "", "final_drive"), ("fuel_g_per_s", "gears: [9, 3]", "units")] {
        scratch.write("map.csv", format!("speed_rpm,torque_nm,{heading}\n{rows}"));
        scratch.write("car.yaml", format!("{engine}\n{ratios}"));
        scratch.refused("vehicles car.yaml", 1, &[words]);
    }
}
