//! The full model through the command: wind, temperature, fuel, shared grip and sweeps.

use serde_json::Value;

use crate::support::{Scratch, Sketch, assert_near, number};

const CAR: &str = "base: fiat-500e\nrotating_mass_kg: 40\nlinear_drag_kg_per_s: 2\ndrivetrain_efficiency: 0.88\n\
    torque_loss_w_per_n2: 3.5e-4\nmax_regen_power_w: 20e3\nauxiliary_power_w: 300\nheating_w_per_k: 100\n";
/// Holds 20 m/s from end to end.
const CRUISE: &str = "--lambda 0 --speed-limit 72 --start-speed 72 --end-speed 72 --step 10";

/// With `east.gpx`, a level 1 km that runs east at a height of 2,000 m.
fn scratch() -> Scratch {
    let scratch = Scratch::basic();
    scratch.write("car.yaml", CAR);
    scratch.write("east.gpx", Sketch::new().straight(1000.0, 50.0).gpx(|_| 2000.0));
    scratch
}

fn force_n(plan: &Value, part: &str) -> f64 {
    number(&plan["breakdown"], part) * 3.6e6 / number(plan, "distance_m")
}

#[test]
fn wind_counts_by_the_roads_bearing() {
    let scratch = scratch();
    let winds = [
        ("36:E", 30.0),
        ("10m/s:270", 10.0),
        ("36:n", 20.0),
        ("36:30", 25.0),
        ("36:head", 30.0),
        ("108:tail", -10.0_f64),
    ];
    for (wind, through_air_mps) in winds {
        let plan = scratch.json(&format!("plan east.gpx {CRUISE} --wind {wind}"));
        assert_near(force_n(&plan, "air_kwh"), 0.399 * through_air_mps * through_air_mps.abs(), 1e-3, wind);
    }
    scratch.write("table.csv", "distance_m,elevation_m\n0,0\n500,5\n");
    scratch.refused("plan table.csv --wind 20:W", 1, &["no bearing", "--wind 20:head"]);
    scratch.refused("plan east.gpx --wind 20", 1, &["--wind", "20:NW"]);
    scratch.refused("plan east.gpx --wind 20:400", 1, &["--wind", "360"]);
    scratch.refused("plan east.gpx --temperature 300", 1, &["--temperature", "60"]);
}

#[test]
fn density_is_that_of_the_standard_atmosphere_and_the_cabin_is_heated() {
    let scratch = scratch();
    // The standard atmosphere's table gives 2 °C and 1.0065 kg/m³ at 2,000 m.
    let plan = scratch.json(&format!("plan east.gpx {CRUISE} --temperature 2 --vehicle car.yaml"));
    assert_near(force_n(&plan, "air_kwh"), 0.399 * 400.0 * 1.0065 / 1.2, 2e-4, "air");
    assert_near(force_n(&plan, "auxiliaries_kwh"), (300.0 + 1800.0) / 20.0, 1e-9, "auxiliaries");
    assert_near(number(&plan, "cabin_kwh"), 1.8 * number(&plan, "time_s") / 3600.0, 1e-9, "cabin");
    scratch.write("east.yaml", "temperature_c: 2\nwind: 0:head\nvehicle: car.yaml\n");
    assert_eq!(scratch.json(&format!("plan east.gpx {CRUISE}"))["energy_kwh"], plan["energy_kwh"]);
    assert!(scratch.ok("plan east.gpx").contains("heating at 2 °C takes 1.8 kW"));
}

#[test]
fn an_engine_burns_its_willans_line_on_a_published_road_load() {
    let scratch = scratch();
    let loads = [
        (
            "{a_lbf: 30, b_lbf_per_mph: 0.2, c_lbf_per_mph2: 0.02}",
            4.44822 * (30.0 + 0.2 * 44.7387 + 0.02 * 44.7387 * 44.7387),
        ),
        ("{f0_n: 120, f1_n_per_kmh: -0.3, f2_n_per_kmh2: 0.03}", 120.0 - 0.3 * 72.0 + 0.03 * 72.0 * 72.0),
    ];
    for (road_load, force_n) in loads {
        let keys = "mass_kg: 1400\nmax_power_w: 9e4\nfuel: petrol\ndisplacement_l: 2";
        scratch.write("petrol.yaml", format!("{keys}\nroad_load: {road_load}\n"));
        let plan = scratch.json(&format!("plan east.gpx {CRUISE} --vehicle petrol.yaml"));
        // The typical petrol engine of docs/vehicles.md, at 20 m/s.
        let (idle_w, root) = (469.0 + 1418.0 * 2.0 + 0.0274 * 9e4, 401_f64.sqrt());
        let load_loss_n = force_n * force_n * (7.0 / 1400.0 / root + 0.3 / 9e4 * root);
        let fuel_kwh =
            (force_n / 0.431 + idle_w / 20.0 + 0.01 * idle_w + load_loss_n) * number(&plan, "distance_m") / 3.6e6;
        assert_near(number(&plan, "energy_kwh"), fuel_kwh, 1e-5, road_load);
        // The EPA counts 33.7 kWh and 8.887 kg of CO₂ in a gallon.
        assert_near(number(&plan, "fuel_l"), fuel_kwh / 33.7 * 3.7854, 1e-3, "litres");
        assert_near(number(&plan, "co2_kg"), fuel_kwh / 33.7 * 8.887, 2e-3, "CO₂");
        assert_eq!(plan["energy_basis"], "fuel");
    }
    scratch
        .write("both.yaml", "base: fiat-panda\nrolling: 0.01\nroad_load: {f0_n: 1, f1_n_per_kmh: 0, f2_n_per_kmh2: 1}");
    scratch.refused("plan east.gpx --vehicle both.yaml", 1, &["both.yaml", "not both"]);
}

#[test]
fn every_goal_is_met_and_the_breakdown_adds_up_to_the_planners_energy() {
    let scratch = scratch();
    let plan = |goal: &str| {
        let weather = "--vehicle car.yaml --wind 25:SW --temperature 0 --stop 1.2:20 --speed-limit 100 --step 2";
        let plan = scratch.json(&format!("plan road.gpx {weather} {goal}"));
        let parts = plan["breakdown"].as_object().unwrap().values().map(|part| part.as_f64().unwrap());
        assert_near(parts.sum(), number(&plan, "energy_kwh"), 1e-9, goal);
        assert_near(number(&plan, "lower_bound_s"), number(&plan, "objective_s"), 1e-6, goal);
        plan
    };
    let (fastest, relaxed) = (plan("--lambda 0"), plan("--extra-time 10%"));
    assert!((0.0..0.04).contains(&(1.1 * number(&fastest, "time_s") - 0.1 * 20.0 - number(&relaxed, "time_s"))));
    for driver in ["steady_driver", "careful_driver"] {
        assert!(number(&relaxed[driver], "saving_percent") > 0.0, "{driver}");
    }
    let budget_kwh = number(&relaxed, "energy_kwh");
    let thrifty = plan(&format!("--energy-budget {budget_kwh}"));
    assert!(number(&thrifty, "energy_kwh") <= budget_kwh);
    assert_near(number(&thrifty, "time_s"), number(&relaxed, "time_s"), 1e-3, "the same plan");
}

#[test]
fn a_front_is_the_same_on_any_threads_and_matches_single_plans() {
    let scratch = scratch();
    let arguments = "pareto road.gpx --vehicle car.yaml --step 5 --json";
    let fronts =
        ["1", "3"].map(|threads| scratch.command(arguments).env("RAYON_NUM_THREADS", threads).output().unwrap());
    assert!(fronts[0].stdout == fronts[1].stdout);
    let front: Value = serde_json::from_slice(&fronts[0].stdout).unwrap();
    for point in front["points"].as_array().unwrap().iter().step_by(5) {
        let plan = scratch.json(&format!("plan road.gpx --vehicle car.yaml --step 5 --lambda {}", point["lambda"]));
        // The solver holds the sum. Along the front, time trades against energy at no cost to it.
        let sum_s = |of: &Value| number(of, "time_s") + number(of, "lambda") * 3.6e6 * number(of, "energy_kwh");
        assert_near(sum_s(point), sum_s(&plan), 1e-7, point);
        assert_near(number(point, "time_s"), number(&plan, "time_s"), 1e-6, point);
    }
}

#[test]
fn on_snow_the_road_style_stays_inside_the_friction_circle() {
    let scratch = scratch();
    let hairpins =
        Sketch::new().straight(300.0, 5.0).arc(150.0, 40.0, 5.0).arc(30.0, 150.0, 3.0).arc(120.0, -60.0, 5.0);
    scratch.write("bends.gpx", hairpins.gpx(|along_m| 900.0 - 0.05 * along_m));
    scratch.ok("route bends.gpx --out road");
    let most_grip_used = |style: &str| {
        scratch.ok(&format!("plan bends.gpx --friction 0.2 --lambda 1e-5 --style {style} --out {style}"));
        let [speed, force, grade] =
            ["speed_mps", "force_n", "grade"].map(|name| scratch.column(&format!("{style}/profile.csv"), name));
        let curvature = scratch.column("road/road.csv", "curvature_per_m");
        let used = |j: usize| {
            (force[j] / 1365.0).hypot(speed[j].powi(2) * curvature[j]) / (0.2 * 9.81 * grade[j].atan().cos())
        };
        (0..speed.len() - 1).map(used).fold(0.0, f64::max)
    };
    assert_near(most_grip_used("road"), 1.0, 1e-5, "road");
    assert!(most_grip_used("limit") > 1.2);
}

#[test]
fn an_experiment_sweeps_wind_temperature_payload_and_friction() {
    let scratch = scratch();
    let sweep =
        "temperatures_c: [-5, 20]\nwinds: [20:head, 20:W]\npayload_kg: 100\npayloads_kg: [0, 300]\nfrictions: [0.3]";
    let common =
        format!("format: 1\nroutes: [east.gpx]\nvehicles: [car.yaml]\nstyle: road\nspeed_limit_kmh: none\n{sweep}");
    scratch.write("saved.yaml", format!("{common}\nkind: savings\nstep_m: 10\n"));
    scratch.write("fronts.yaml", format!("{common}\nkind: scenarios\nsteps_m: [10]\nlambda_count: 4\n"));
    scratch.ok("run saved.yaml fronts.yaml --out out");
    let options = "--vehicle car.yaml --step 10 --temperature -5 --wind 20:W --payload 300 --friction 0.3";
    for (table, goal) in [("saved/savings", "--extra-time 5"), ("fronts/summary", "--extra-time 5")] {
        let rows = scratch.table(&format!("out/{table}.csv"));
        assert_eq!((rows.len(), &*rows[3]["wind"], &*rows[3]["payload_kg"]), (8, "20km/h:270", "300.0"));
        let plan = scratch.json(&format!("plan east.gpx {options} {goal}"));
        assert_near(rows[3]["energy_kwh"].parse().unwrap(), number(&plan, "energy_kwh"), 1e-6, table);
    }
}
