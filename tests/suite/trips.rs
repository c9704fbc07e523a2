//! Goals, limits, stops and real energy, through `ecopace plan` and `pareto`.

use crate::support::{Scratch, Sketch, assert_near, gpx, number};

/// A scratch folder with 10 km of straight, level road in `flat.csv`.
fn with_flat_road() -> Scratch {
    let scratch = Scratch::basic();
    scratch.write("flat.csv", "distance_m,elevation_m\n0,0\n10000,0\n");
    scratch
}

#[test]
fn an_arrival_time_is_met_and_never_missed() {
    let scratch = Scratch::basic();
    for options in ["--vehicle fiat-500e", "--vehicle truck-40t --stop 1:30s", "--efficiency 0.85 --aux-power 300"] {
        let fastest_s = number(&scratch.json(&format!("plan road.gpx {options} --lambda 0")), "time_s");
        let mut energy_kwh = f64::INFINITY;
        for target_s in [0.5, 10.0, 10.2, 60.0, 150.0].map(|extra_s| fastest_s + extra_s) {
            let plan = scratch.json(&format!("plan road.gpx {options} --arrive-in {target_s}"));
            assert!((0.0..0.1).contains(&(target_s - number(&plan, "time_s"))), "{options} in {target_s}");
            assert!(
                number(&plan, "energy_kwh") < energy_kwh && number(&plan, "solves") <= 14.0,
                "{options} in {target_s}"
            );
            energy_kwh = number(&plan, "energy_kwh");
        }
    }
}

#[test]
fn extra_time_is_counted_from_the_fastest_plan() {
    let scratch = Scratch::basic();
    let fastest_s = number(&scratch.json("plan road.gpx --stop 1:30s --lambda 0"), "time_s");
    for (given, factor) in [("0", 1.0), ("5%", 1.05), ("40", 1.4)] {
        let time_s = number(&scratch.json(&format!("plan road.gpx --stop 1:30s --extra-time {given}")), "time_s");
        assert!((0.0..=0.04).contains(&(factor * (fastest_s - 30.0) + 30.0 - time_s)), "{given}: {time_s}");
    }
    scratch.refused("plan road.gpx --extra-time -5%", 1, &["--extra-time"]);
    scratch.refused("plan road.gpx --extra-time 5m", 1, &["--extra-time"]);
}

#[test]
fn the_careful_driver_arrives_with_the_plan_and_lies_between_it_and_the_steady_one() {
    let scratch = Scratch::basic();
    for extra in [5, 15, 40] {
        let plan = scratch.json(&format!("plan road.gpx --limit 1-1.2:30 --stop 2:10s --extra-time {extra}"));
        assert!((number(&plan["careful_driver"], "time_s") - number(&plan, "time_s")).abs() <= 0.01);
        let energies =
            [&plan, &plan["careful_driver"], &plan["steady_driver"]].map(|drive| number(drive, "energy_kwh"));
        assert!(energies.is_sorted_by(|a, b| a < b), "{extra}: {energies:?}");
    }
}

#[test]
fn an_energy_budget_is_used_and_never_passed() {
    let scratch = Scratch::basic();
    for budget_kwh in [0.2, 0.25, 0.3] {
        let energy_kwh = number(&scratch.json(&format!("plan road.gpx --energy-budget {budget_kwh}")), "energy_kwh");
        assert!((0.999 * budget_kwh..=budget_kwh).contains(&energy_kwh), "{budget_kwh}: {energy_kwh}");
    }
    assert_eq!(number(&scratch.json("plan road.gpx --energy-budget 50"), "lambda"), 0.0);
}

#[test]
fn an_impossible_goal_exits_3_with_a_cure_that_works() {
    let scratch = Scratch::basic();
    for (option, value) in [("--arrive-in", "1m"), ("--energy-budget", "0.01")] {
        let error = scratch.refused(&format!("plan road.gpx {option} {value}"), 3, &[option]);
        let best = error.rsplit_once(option).unwrap().1.split_whitespace().next().unwrap();
        scratch.ok(&format!("plan road.gpx {option} {best}"));
    }
}

#[test]
fn a_start_too_fast_for_a_bend_names_the_bend_and_a_speed_that_works() {
    let scratch = Scratch::basic();
    scratch
        .write("bend.gpx", Sketch::new().straight(100.0, 10.0).arc(20.0, 90.0, 4.0).straight(100.0, 10.0).gpx(|_| 0.0));
    let error =
        scratch.refused("plan bend.gpx --start-speed 120", 3, &["cannot brake for the bend at 10", "--start-speed"]);
    let speed = error.split("speed to ").nth(1).unwrap().split(' ').next().unwrap();
    scratch.ok(&format!("plan bend.gpx --start-speed {speed}"));
}

#[test]
fn bends_are_taken_at_the_styles_sideways_limit() {
    let scratch = Scratch::basic();
    scratch.write("ring.gpx", Sketch::new().arc(100.0, 350.0, 10.0).gpx(|_| 0.0));
    for (options, lateral_mps2) in
        [("--style road", 2.5), ("--style limit", 0.7 * 9.81), ("--friction 0.2", 0.2 * 9.81_f64)]
    {
        scratch.ok(&format!("plan ring.gpx --lambda 0 {options} --out out"));
        assert_near(scratch.column("out/profile.csv", "speed_mps")[350], (100.0 * lateral_mps2).sqrt(), 0.01, options);
    }
}

#[test]
fn a_limit_holds_over_its_whole_stretch_at_any_step() {
    let scratch = with_flat_road();
    for step in [3.0, 70.0, 400.0] {
        scratch.ok(&format!("plan flat.csv --lambda 0 --limit 2.51-2.53:36 --speed-limit 90 --step {step} --out out"));
        let (at_m, speeds) =
            (scratch.column("out/profile.csv", "distance_m"), scratch.column("out/profile.csv", "speed_mps"));
        let (first, last) = (at_m.partition_point(|&at| at <= 2510.0) - 1, at_m.partition_point(|&at| at < 2530.0));
        assert!(speeds[first..=last].iter().all(|&speed| speed <= 10.0) && speeds[first - 1] > 10.0, "{step}");
        assert_eq!(speeds.iter().copied().fold(0.0, f64::max), 25.0);
    }
    assert!(scratch.json("plan flat.csv")["notices"].to_string().contains("no speed limit"));
    assert!(!scratch.json("plan flat.csv --speed-limit 90")["notices"].to_string().contains("no speed limit"));
}

#[test]
fn a_stop_splits_the_trip_in_two_and_adds_its_wait() {
    let scratch = with_flat_road();
    let halves =
        ["--to-km 4", "--from-km 4"].map(|part| number(&scratch.json(&format!("plan flat.csv {part}")), "time_s"));
    let by_option = scratch.json("plan flat.csv --stop 4:1m30s");
    assert_near(number(&by_option, "time_s"), halves[0] + 90.0 + halves[1], 1e-6, "time");
    assert!(by_option["cues"].to_string().contains("at 4.0 km wait for 90 s"));
    scratch.write("flat.yaml", "stops:\n  - {at_km: 6, wait_s: 90}\n");
    assert_near(
        number(&scratch.json("plan flat.csv --reverse"), "time_s"),
        number(&by_option, "time_s"),
        1e-9,
        "reversed",
    );
}

#[test]
fn with_losses_the_cruise_speed_and_energy_follow_the_closed_form() {
    let scratch = with_flat_road();
    // Per metre it minimises (1 + λ·P_aux)/v + λ·Γ·v²/(2e).
    let speed_mps = (0.8 * (1.0 + 5e-4 * 2000.0) / (5e-4 * 1.2 * 0.3 * 2.0_f64)).cbrt();
    let options = "--efficiency 0.8 --aux-power 2000 --payload 135 --drag-coefficient 0.3 --frontal-area 2 --battery 10 --start-charge 80";
    let plan = scratch.json(&format!("plan flat.csv {options} --start-speed {0} --end-speed {0}", 3.6 * speed_mps));
    let force_n = 1500.0 * 9.81 * 0.007 + 0.36 * speed_mps.powi(2);
    let energy_kwh = (force_n / 0.8 + 2000.0 / speed_mps) * 1e4 / 3.6e6;
    assert_near(number(&plan, "time_s"), 1e4 / speed_mps, 1e-8, "time");
    assert_near(number(&plan, "energy_kwh"), energy_kwh, 1e-8, "battery");
    assert_near(number(&plan, "energy_j_per_kg"), force_n * 1e4 / 1500.0, 1e-8, "wheels");
    assert_near(number(&plan, "end_charge_percent"), 80.0 - 10.0 * energy_kwh, 1e-8, "charge");
    assert_eq!(plan["energy_basis"], "battery");
    scratch.refused("plan flat.csv --battery 0.2", 3, &["runs out at", "--battery"]);
}

#[test]
fn the_parts_of_the_energy_add_up() {
    let scratch = Scratch::basic();
    let plan = scratch
        .json("plan road.gpx --to-km 2 --end-speed 30 --efficiency 0.9 --aux-power 800 --stop 1:20s --lambda 1e-5");
    let parts: Vec<f64> = plan["breakdown"].as_object().unwrap().values().map(|part| part.as_f64().unwrap()).collect();
    assert!(parts.len() == 7 && parts.iter().all(|&part| part > 0.0));
    assert_near(parts.iter().sum(), number(&plan, "energy_kwh"), 1e-9, "sum");
    assert_near(number(&plan["breakdown"], "rolling_kwh"), 1365.0 * 9.81 * 0.007 * 2000.0 / 3.6e6, 1e-3, "rolling");
}

#[test]
fn the_steady_driver_arrives_with_the_plan_and_uses_more() {
    let plan = Scratch::basic().json("plan road.gpx --limit 1-1.2:30 --stop 2:10s");
    assert!((number(&plan["steady_driver"], "time_s") - number(&plan, "time_s")).abs() <= 0.01);
    assert!(number(&plan["steady_driver"], "energy_kwh") > number(&plan, "energy_kwh"));
    assert!(plan["recorded_drive"].is_null());
}

#[test]
fn a_drive_timed_in_the_file_gets_its_closed_form_energy() {
    let scratch = Scratch::basic();
    let points = Sketch::new().straight(1180.0, 20.0).track_points(|_| 0.0).into_iter().enumerate();
    let timed: String = points
        .map(|(second, point)| point.replace("</ele>", &format!("</ele><time>2026-05-01T08:00:{second:02}Z</time>")))
        .collect();
    scratch.write("timed.gpx", gpx(&timed));
    let recorded = &scratch.json("plan timed.gpx")["recorded_drive"];
    assert_near(number(recorded, "time_s"), 59.0, 1e-6, "time");
    assert_near(
        number(recorded, "energy_kwh"),
        (1365.0 * 9.81 * 0.007 + 0.798 * 200.0) * 1180.0 / 3.6e6,
        0.01,
        "energy",
    );
}

#[test]
fn the_front_trades_time_for_energy_at_the_rate_lambda_sets() {
    let scratch = Scratch::basic();
    let front = scratch.json("pareto road.gpx --out out");
    let points = front["points"].as_array().unwrap();
    assert_eq!((points.len(), number(&points[0], "lambda"), number(&points[44], "lambda")), (45, 0.0, 1.0));
    for pair in points.windows(2).skip(12) {
        let rates = [1, 0].map(|index| 60.0 / number(&pair[index], "lambda") / 3.6e6);
        assert!(
            (0.95 * rates[0]..=1.05 * rates[1]).contains(&number(&pair[1], "saved_kwh_per_extra_minute")),
            "{pair:?}"
        );
    }
    let usual = points.iter().find(|point| point["lambda"] == 5e-4).unwrap();
    assert_eq!(usual["time_s"], scratch.json("plan road.gpx")["time_s"]);
    assert_eq!(scratch.table("out/pareto.csv").iter().filter(|row| row["knee"] == "true").count(), 1);
}

#[test]
fn time_and_energy_converge_with_the_step() {
    let scratch = Scratch::basic();
    scratch.write("pass.gpx", include_str!("../../routes/pordoi.gpx"));
    let [fine, coarse] = [0.5, 2.0].map(|step| scratch.json(&format!("plan pass.gpx --step {step}")));
    for key in ["time_s", "energy_kwh"] {
        assert_near(number(&coarse, key), number(&fine, key), 0.01, key);
    }
}

#[test]
fn a_careful_driver_in_a_hurry_still_uses_less_than_the_steady_one() {
    let scratch = Scratch::basic();
    scratch.write("pass.gpx", include_str!("../../routes/pordoi.gpx"));
    let plan = scratch.json("plan pass.gpx --vehicle tesla-model-3-2022 --extra-time 5% --speed-limit 90 --step 3");
    assert!(number(&plan["careful_driver"], "energy_kwh") < number(&plan["steady_driver"], "energy_kwh"));
}
