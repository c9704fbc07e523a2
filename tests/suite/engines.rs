//! An engine's cut of its fuel, a motor's greatest force of regeneration, and fits to a flow of fuel.

use std::f64::consts::TAU;

use crate::support::{Scratch, assert_near, number};

const BODY: &str = "mass_kg: 1500\nmax_power_w: 9e4\ndrag_kg_per_m: 0\nrolling: 0\n";
const ENGINE: &str = "fuel: petrol\ndrivetrain_efficiency: 0.4\nauxiliary_power_w: 8000\n";

/// The mean power in W of `vehicle` at a steady 20 m/s, down a grade that pushes it with `push_n`.
fn downhill_w(vehicle: &str, push_n: f64) -> f64 {
    let (scratch, grade) = (Scratch::basic(), -(push_n / 1500.0 / 9.81).asin().tan());
    let rows: String = (0..=100).map(|second| format!("{second},20,{}\n", 100.0 * grade)).collect();
    scratch.write("log.csv", format!("time_s,speed_mps,grade_percent\n{rows}"));
    scratch.write("car.yaml", format!("{BODY}{vehicle}"));
    number(&scratch.json("replay log.csv --vehicle car.yaml")["drives"][0], "energy_kwh") * 3.6e6 / 100.0
}

#[test]
fn the_wheels_take_over_an_engines_steady_flow_until_none_is_left() {
    assert_near(downhill_w(ENGINE, 100.0), 8000.0 - 100.0 * 20.0 / 0.4, 1e-3, "partly");
    assert!(downhill_w(ENGINE, 600.0).abs() < 1e-3);
    assert_near(downhill_w(&format!("{ENGINE}overrun_fuel_share: 0.25"), 600.0), 2000.0, 1e-6, "a quarter");
    assert_near(downhill_w(&format!("{ENGINE}overrun_fuel_share: 1"), 600.0), 8000.0, 1e-6, "no cut");
}

#[test]
fn a_motor_regenerates_up_to_its_greatest_force() {
    let motor = "regen: 0.8\nmax_regen_force_n: 500";
    assert_near(downhill_w(motor, 300.0), -0.8 * 300.0 * 20.0, 1e-3, "below it");
    assert_near(downhill_w(motor, 900.0), -0.8 * 500.0 * 20.0, 1e-6, "above it");
}

#[test]
fn a_motors_spin_costs_the_same_for_each_metre_under_every_goal() {
    let scratch = Scratch::basic();
    scratch.write("plain.yaml", "base: nissan-leaf-2013");
    scratch.write("spins.yaml", "base: nissan-leaf-2013\nspin_loss_j_per_m: 90");
    let plan = |options: &str| scratch.json(&format!("plan road.gpx --speed-limit 90 --start-charge 50 {options}"));
    let [plain, spins] = ["plain", "spins"].map(|name| plan(&format!("--vehicle {name}.yaml --extra-time 10%")));
    let spun_kwh = number(&plain, "energy_kwh") + 90.0 * number(&plain, "distance_m") / 3.6e6;
    assert_near(number(&spins, "energy_kwh"), spun_kwh, 1e-6, "for a deadline");
    let on_budget = plan(&format!("--vehicle spins.yaml --energy-budget {spun_kwh}"));
    assert_near(number(&on_budget, "time_s"), number(&plain, "time_s"), 1e-5, "for a budget");
    assert!(spins["status"] == "optimal" && on_budget["status"] == "optimal");
}

#[test]
fn a_fit_finds_the_engine_that_burnt_the_fuel() {
    let scratch = Scratch::basic();
    for (name, mean_mps, period_s) in [("a", 12.0, 70.0), ("b", 20.0, 150.0), ("c", 28.0, 230.0)] {
        let row = |second: i32| {
            let angle = TAU * f64::from(second) / period_s;
            let (mps, gain) = (mean_mps + 6.0 * angle.sin(), 6.0 * TAU / period_s * angle.cos());
            let wheels_w = mps * (1500.0 * (gain + 9.81 * 0.009) + 0.4 * mps * mps);
            format!("{second},{mps},{}\n", (6000.0 + wheels_w / 0.33_f64).max(0.0) / 8900.0)
        };
        let rows: String = (0..1500).map(row).collect();
        scratch.write(&format!("{name}.csv"), format!("time_s,speed_mps,fuel_l_per_h\n{rows}"));
    }
    scratch
        .write("base.yaml", format!("mass_kg: 1500\nmax_power_w: 9e4\ndrag_kg_per_m: 0.8\nrolling: 0.009\n{ENGINE}"));
    let fit = scratch.json("calibrate a.csv b.csv c.csv --vehicle base.yaml");
    assert!(number(&fit, "held_out_error_percent") < 1.0 && number(&fit, "base_error_percent") > 2.0, "{fit}");
    assert_near(number(&fit["vehicle"], "auxiliary_power_w"), 6000.0, 0.1, "the steady flow");
    let range = fit["held_out_range_percent"].as_array().unwrap();
    assert!(range[0].as_f64() <= range[1].as_f64() && range[1].as_f64() < Some(3.0));
}
