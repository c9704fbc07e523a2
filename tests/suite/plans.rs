//! Studies that sweep or sample, and what their tables and reports say.

use std::collections::HashMap;

use crate::support::{Scratch, assert_near};

/// At one speed from end to end, the basic Fiat's energy has a closed form.
const CRUISE: &str = "format: 1\nroutes: [level.csv]\nvehicle: fiat-500e\nstyle: road\nstep_m: 20\nlambda: 0\n\
    speed_limit_kmh: 72\nstart_speed_kmh: 72\nend_speed_kmh: 72\n";

fn scratch(kind: &str, keys: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("level.csv", "distance_m,elevation_m\n0,0\n2000,0\n");
    scratch.write("study.yaml", format!("{CRUISE}kind: {kind}\n{keys}"));
    scratch
}

fn cell(row: &HashMap<String, String>, column: &str) -> f64 {
    row[column].parse().unwrap()
}

#[test]
fn each_row_is_the_plan_for_its_own_keys() {
    let keys = "sweep:\n  vehicle.rolling: {from: 0.004, to: 0.01, count: 3}\n  vehicle.mass_kg: [1000, 2000]\n\
        draws: 5\nsample:\n  payload_kg: {uniform: [0, 300]}\n  vehicle.drag_kg_per_m: {normal: [0.1, 0.5]}\n";
    let scratch = scratch("plans", keys);
    scratch.ok("run study.yaml");
    let rows = scratch.table("results/study/plans.csv");
    for (index, row) in rows.iter().enumerate() {
        let weight_n = 9.81 * (cell(row, "vehicle.mass_kg") + cell(row, "payload_kg"));
        let force_n = weight_n * cell(row, "vehicle.rolling") + 200.0 * cell(row, "vehicle.drag_kg_per_m");
        assert_near(cell(row, "energy_kwh"), 2000.0 * force_n / 3.6e6, 1e-3, index);
        assert!(row["vehicle"] == "fiat-500e" && row["style"] == "road" && row["limits"].contains("72 km/h"));
        assert!(row["payload_kg"] == rows[index % 5]["payload_kg"] && cell(row, "vehicle.drag_kg_per_m") >= 0.0);
    }
    assert_eq!(
        (rows.len(), &*rows[10]["vehicle.rolling"], scratch.table("results/study/summary.csv").len()),
        (30, "0.007", 6)
    );
    let report = scratch.read("results/report.html");
    assert!(report.contains("./study/plans.csv") && scratch.path("results/study/vehicle-rolling.svg").exists());
}

#[test]
fn draws_follow_their_distribution_and_depend_on_the_seed_alone() {
    let sample = "sample:\n  vehicle.rolling: {normal: [0.01, 0.001]}\n  payload_kg: {uniform: [0, 100]}\n";
    let scratch = scratch("plans", &format!("draws: 400\n{sample}"));
    scratch.ok("run study.yaml --threads 1");
    let (table, rolling) =
        (scratch.read("results/study/plans.csv"), scratch.column("results/study/plans.csv", "vehicle.rolling"));
    let mean = rolling.iter().sum::<f64>() / 400.0;
    assert_near(mean, 0.01, 0.015, "three standard errors");
    assert_near(
        (rolling.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / 399.0).sqrt(),
        0.001,
        0.11,
        "the same",
    );
    // The variances of the two terms of the force are as (1415 × 0.001)² to (0.01 × 100)²/12, so 96 % is the tyres'.
    let report = scratch.read("results/report.html");
    assert_near(report.split_once("energy: rolling ").unwrap().1[..2].parse().unwrap(), 96.0, 0.08, "the share");

    (1..=3).for_each(|shard| drop(scratch.ok(&format!("run study.yaml --threads 3 --shard {shard}/3 --out s{shard}"))));
    scratch.ok("merge s3 s1 s2 --out joined");
    assert!(scratch.read("joined/study/plans.csv") == table);
    scratch.write("study.yaml", format!("{CRUISE}kind: plans\ndraws: 402\n{sample}"));
    assert!(scratch.ok("run study.yaml --no-figures").contains("402 jobs, 400 reused"));
    scratch.write("study.yaml", format!("{CRUISE}kind: plans\ndraws: 2\nseed: 2\n{sample}"));
    scratch.ok("run study.yaml --no-figures");
    assert_ne!(scratch.column("results/study/plans.csv", "vehicle.rolling")[0], rolling[0]);
}

#[test]
fn a_wrong_key_or_figure_is_refused_before_any_work() {
    let cases: [(&str, &[&str]); 9] = [
        ("sweep:\n  regen: [0.5]\n", &["line 12", "vehicle.regen"]),
        ("sweep:\n  vehicle.regne: [0.5]\n", &["line 12", "did you mean `regen`"]),
        ("sweep:\n  vehicle.regen: [0.5, 7]\n", &["regen", "7"]),
        ("sweep:\n  payload_kg: 5\n", &["line 12", "a list such as"]),
        ("sweep:\n  payload_kg: [1]\nsample:\n  payload_kg: {uniform: [0, 1]}\n", &["payload_kg is varied twice"]),
        ("sweep:\n  map: [a.osm]\n", &["cannot be varied"]),
        ("sample:\n  payload_kg: {uniform: [-9, -1]}\n", &["the sample of payload_kg"]),
        ("draws: 300000\nsample:\n  payload_kg: {uniform: [0, 1]}\n", &["over the limit"]),
        ("figures:\n  - {name: a, x: time_s, y: energy_kw}\n", &["the figure \"a\"", "did you mean `energy_kwh`"]),
    ];
    for (keys, words) in cases {
        let scratch = scratch("plans", keys);
        scratch.refused("run study.yaml", 1, &[words, &["study.yaml"]].concat());
        assert!(!scratch.path("results").exists(), "{keys}");
    }
}

#[test]
fn a_figure_has_every_panel_and_no_colour_twice() {
    let keys = "sweep:\n  payload_kg: {from: 0, to: 400, count: 5}\n  vehicle.rolling: {from: 0.001, to: 0.01, count: 10}\n\
        figures:\n  - {name: all, x: time_s, y: energy_kwh, colour: vehicle.rolling, panel: payload_kg}\n";
    let scratch = scratch("plans", keys);
    scratch.ok("run study.yaml");
    let svg = scratch.read("results/study/all.svg");
    assert!((0..5).all(|load| svg.contains(&format!("payload {} kg", 100 * load))) && svg.contains("Style: road"));
    let colours = svg
        .lines()
        .filter(|line| line.starts_with("<circle"))
        .filter_map(|line| Some(&line.split_once("fill=\"")?.1[..7]));
    assert_eq!(std::collections::HashSet::<&str>::from_iter(colours).len(), 10);
}

#[test]
fn conditions_have_their_own_columns_in_every_table_and_the_manual_lists_them_all() {
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/tables.md")).unwrap();
    let kinds: [(&str, &[&str]); 4] = [
        ("plans", &["plans", "summary"]),
        ("savings", &["savings", "summary"]),
        ("sizing", &["trips", "summary"]),
        ("scenarios", &["summary", "pareto", "profiles"]),
    ];
    for (kind, tables) in kinds {
        let scratch = scratch(kind, "winds: [\"0:head\", \"20:head\"]\n");
        scratch.write("study.yaml", scratch.read("study.yaml").replace("lambda: 0\n", ""));
        scratch.ok("run study.yaml");
        for table in tables {
            let rows = scratch.table(&format!("results/study/{table}.csv"));
            assert!(rows.iter().all(|row| row["vehicle"] == "fiat-500e" && row["style"] == "road"), "{kind}: {table}");
            assert!(
                rows[0]["wind"].starts_with('0') && rows[rows.len() - 1]["wind"].starts_with("20"),
                "{kind}: {table}"
            );
            rows[0]
                .keys()
                .for_each(|column| assert!(manual.contains(&format!("`{column}`")), "{kind}: {table}: {column}"));
        }
    }
}

#[test]
fn a_scenario_keeps_its_own_car_and_style_and_a_solver_that_cannot_take_them_is_left_out() {
    let scratch = Scratch::new();
    scratch.write("road.yaml", "vehicle: tesla-model-3-2022\nstyle: calm\nspeed_limit_kmh: 80\n");
    let study =
        "format: 1\nkind: scenarios\nroutes: [road.gpx]\nsteps_m: [10]\nsolvers: [dp, exact]\nlambda_count: 5\n";
    for (key, style, is_overridden) in [("default_style: limit", "calm", false), ("style: limit", "limit", true)] {
        scratch.write("study.yaml", format!("{study}{key}\n"));
        let outcome = scratch.run("run study.yaml");
        assert!(outcome.status == 0 && outcome.stderr.contains("the dp solver is left out"), "{}", outcome.stderr);
        assert_eq!(outcome.stderr.contains("scenario gives for style"), is_overridden);
        let rows = scratch.table("results/study/summary.csv");
        assert_eq!([&rows[0]["status"], &rows[1]["status"], &rows[1]["style"]], ["left_out", "ok", style]);
        assert!(
            scratch.read("results/study/road-speed-time.svg").contains(&format!("Style: {style}. Limits: 80 km/h"))
        );
    }
}

#[test]
fn a_front_has_most_of_its_plans_where_people_choose() {
    let scratch = Scratch::new();
    for flags in ["", " --vehicle generic-diesel-lorry-2024", " --style limit --vehicle fiat-500e"] {
        scratch.write("level.csv", "distance_m,elevation_m\n0,0\n20000,0\n");
        let front = scratch.json(&format!("pareto level.csv --step 20 --speed-limit 80{flags}"));
        let times_s =
            Vec::from_iter(front["points"].as_array().unwrap().iter().map(|point| point["time_s"].as_f64().unwrap()));
        let chosen = times_s.iter().filter(|&time_s| (1.01..1.2).contains(&(time_s / times_s[0]))).count();
        assert!(times_s.len() == 45 && chosen >= 18, "{flags}: {chosen}");
    }
}

#[test]
fn a_finding_names_a_vehicle_that_has_no_plan_and_prices_are_drawn() {
    let scratch = Scratch::new();
    scratch.write("weak.yaml", "base: fiat-500e-2021\nbattery_kwh: 0.1\n");
    let keys =
        "routes: [road.gpx]\nvehicles: [weak.yaml, toyota-corolla-2022]\nspeed_limit_kmh: 80\npetrol_price_per_l: 2\n";
    scratch.write("study.yaml", format!("format: 1\nkind: savings\n{keys}"));
    assert_eq!(scratch.run("run study.yaml").status, 1);
    let report = scratch.read("results/report.html");
    assert!(report.contains("weak has no saving on any route") && report.contains("Energy counted"));
    assert!(scratch.read("results/study/cost.svg").contains("Cost (per 100 km)"));
}

#[test]
fn every_plan_on_a_fronts_page_has_the_numbers_of_its_row() {
    let scratch = Scratch::new();
    scratch.write("down.csv", "distance_m,elevation_m\n0,60\n3000,0\n");
    let pordoi =
        concat!(env!("CARGO_MANIFEST_DIR"), "/routes/pordoi.gpx --vehicle generic-diesel-lorry-2024 --step 10");
    for (route, column) in
        [(pordoi, "fuel_l"), ("road.gpx --signal 1 --signal 2", "energy_kwh"), ("down.csv", "energy_kwh")]
    {
        scratch.ok(&format!("pareto {route} --speed-limit 80 --points 16 --out front"));
        let (page, rows) = (scratch.read("front/pareto.html"), scratch.table("front/pareto.csv"));
        let between = |text: &str, from: &str, to: &str| {
            text.split_once(from).unwrap().1.split_once(to).unwrap().0.replace('\u{a0}', " ")
        };
        let picked = Vec::from_iter(
            between(&page, "\"picked\":[", "]").split(',').map(|index| &rows[index.parse::<usize>().unwrap()]),
        );
        let plans = Vec::from_iter(page.split("<template>").skip(1));
        assert!(plans.len() == picked.len() && plans.len() > 3, "{route}");
        for (plan, row) in plans.into_iter().zip(picked).skip(1) {
            let figures = Vec::from_iter(plan.split("<dd>").skip(1).map(|card| between(card, "<b>", "</b>")));
            let amount =
                |card: usize| figures[card].split(' ').next().unwrap().replace('−', "-").parse::<f64>().unwrap();
            assert!(
                (amount(1) - cell(row, column)).abs() <= 5e-3 * cell(row, column).abs() + 1e-3,
                "{route}: {figures:?}"
            );
            assert!(!figures[2].ends_with('%') || amount(2) < 100.0, "{route}: {figures:?}");
            let later = between(plan, "than the fastest, for ", " more");
            let parts = Vec::from_iter(later.split(' '));
            let later_s: f64 = parts
                .chunks(2)
                .map(|part| part[0].parse::<f64>().unwrap() * if part[1] == "s" { 1.0 } else { 60.0 })
                .sum();
            let rounding_s = if later.ends_with('s') { 0.51 } else { 30.1 };
            assert!(
                (later_s - (cell(row, "time_s") - cell(&rows[0], "time_s"))).abs() <= rounding_s,
                "{route}: {later}"
            );
        }
    }
}
