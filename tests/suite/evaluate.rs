//! `ecopace evaluate`, and a plan's problem.

use serde_json::Value;

use crate::support::{Scratch, assert_near, number};

const LEVEL: &str = "distance_m,elevation_m\n0,0\n2000,0\n";
/// The basic Fiat's mass, drag and rolling resistance.
const FIAT: [f64; 3] = [1365.0, 0.798, 0.007];

fn breaches(score: &Value) -> Vec<&str> {
    score["breaches"].as_array().unwrap().iter().map(|breach| breach["limit"].as_str().unwrap()).collect()
}

#[test]
fn a_plan_scores_nothing_above_itself_and_is_the_optimum_of_its_problem() {
    let scratch = Scratch::new();
    let cases = [
        ("", true),
        (" --vehicle toyota-corolla-2022 --temperature 3 --wind 20:W --stop 1.2:30", true),
        (" --style limit --vehicle fiat-500e", true),
        (" --style road --friction 0.3 --lambda 0 --step 3 --start-speed 30 --end-speed 20", true),
        (" --vehicle generic-electric-lorry-2024 --start-charge 60 --lambda 5e-6", true),
        (" --signal 1:60:20:5 --signal 1.6:90:15:0 --stop 2:30", false),
        (" --vehicle kia-ev6-2022 --start-charge 12 --charger 1:50:2m --arrival-charge 20 --stop 2:10m", false),
    ];
    for (flags, is_all_in_problem) in cases {
        let plan = scratch.json(&format!("plan road.gpx --speed-limit 80 --out plan --problem{flags}"));
        let score = scratch.json(&format!("evaluate road.gpx plan/profile.csv --speed-limit 80{flags}"));
        assert_eq!((number(&score, "excess_percent"), breaches(&score)), (0.0, vec![]), "{flags}");
        ["time_s", "energy_kwh"]
            .iter()
            .for_each(|key| assert_near(number(&score, key), number(&plan, key), 1e-5, flags));
        let solved = scratch.json("solve plan/problem.json");
        let speeds = solved["w"].as_array().unwrap().iter().map(|w| (2.0 * w.as_f64().unwrap()).sqrt());
        let worst =
            speeds.zip(scratch.column("plan/profile.csv", "speed_mps")).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        assert!(worst < 0.01 || !is_all_in_problem, "{flags}: {worst} m/s");
    }
}

#[test]
fn a_steady_speed_costs_its_closed_form_and_a_swinging_one_more() {
    let scratch = Scratch::new();
    scratch.write("level.csv", LEVEL);
    let score = |table: &str| {
        scratch.write("speeds.csv", table);
        scratch.json("evaluate level.csv speeds.csv --vehicle fiat-500e --style road --speed-limit 100 --step 5")
    };
    let steady_kwh = 2000.0 * (FIAT[0] * 9.81 * FIAT[2] + FIAT[1] * 200.0) / 3.6e6;
    for table in ["distance_m,speed_kmh\n0,72\n2000,72\n", "time_s;speed_mps\r\n7;20,0\r\n107;20,0\r\n"] {
        let steady = score(table);
        assert_near(number(&steady, "energy_kwh"), steady_kwh, 1e-3, table);
        assert!((number(&steady, "time_s") - 100.0).abs() < 1e-9 && number(&steady, "excess_percent").abs() < 0.01);
    }
    let rows = (0..=100)
        .map(|second| format!("{second},{}\n", 20.0 + 3.0 * (std::f64::consts::TAU * f64::from(second) / 25.0).sin()));
    let swinging = score(&format!("time_s,speed_mps\n{}", rows.collect::<String>()));
    assert_near(number(&swinging, "best_energy_kwh"), steady_kwh, 2e-3, "the best for that time");
    assert!(number(&swinging, "excess_percent") > 10.0 && breaches(&swinging).is_empty());
}

#[test]
fn each_limit_that_is_broken_is_named_with_its_place() {
    let scratch = Scratch::new();
    scratch.write("level.csv", LEVEL);
    let steady = "0,72\n2000,72";
    let cases = [
        (steady, "--limit 0.5-0.6:50", "speed_limit", 22.0, 500.0),
        (steady, "--control 0.7:hump", "control", 47.0, 700.0),
        (steady, "--stop 1.2", "stop", 72.0, 1200.0),
        (steady, "--signal 1:100:20:60 --signal-margin 0", "red_light", 10.0, 1000.0),
        (steady, "--battery 1 --start-charge 30 --reserve 0 --arrival-charge 30", "charge", 14.0, 2000.0),
        ("0,36\n1000,36\n1050,72\n2000,72", "", "acceleration", 1.5, 1000.0),
        ("0,72\n1000,72\n1030,36\n2000,36", "", "braking", 2.5, 1000.0),
        ("0,72\n1000,72\n1030,36\n2000,36", "--friction 0.2", "grip", 2.9, 1000.0),
    ];
    for (rows, flags, limit, excess, at_m) in cases {
        scratch.write("speeds.csv", format!("distance_m,speed_kmh\n{rows}\n"));
        let command =
            format!("evaluate level.csv speeds.csv --vehicle fiat-500e --style road --speed-limit 100 {flags}");
        let score = scratch.json(command.trim());
        assert_eq!(breaches(&score), [limit], "{score}");
        assert_near(number(&score["breaches"][0], "excess"), excess, 0.03, limit);
        assert_near(number(&score["breaches"][0], "from_m"), at_m, 0.01, limit);
    }
    // At 72 km/h, a radius of 250 m takes 1.6 m/s².
    let length_m = number(&scratch.json("route road.gpx"), "distance_m");
    scratch.write("speeds.csv", format!("distance_m,speed_kmh\n0,72\n{length_m},72\n"));
    let through =
        |most_mps2: f64| scratch.json(&format!("evaluate road.gpx speeds.csv --max-sideways {most_mps2} --out score"));
    assert!(breaches(&through(2.0)).is_empty() && breaches(&through(1.0)).contains(&"bend"));
    assert!(
        through(1.0)["best_energy_kwh"].is_null() && scratch.read("score/evaluation.svg").contains("a limit is broken")
    );
}

#[test]
fn a_table_that_cannot_be_scored_says_where_and_why() {
    let scratch = Scratch::new();
    scratch.write("level.csv", LEVEL);
    let cases: [(&str, &[&str]); 7] = [
        ("distance_m,speed_kmh\n0,50\n900,50\n", &["900 m", "--to-km"]),
        ("distance_m,speed\n0,50\n2000,50\n", &["no unit", "speed_kmh"]),
        ("distance_m,speed_kmh\n0,50\n900,50\n800,50\n", &["line 4", "goes back"]),
        ("distance_m,speed_kmh\n0,0\n2000,0\n", &["line 3", "at rest"]),
        ("time_s,speed_kmh\n0,50\n1,\n2,50\n", &["line 3", "no number"]),
        ("time_s,speed_kmh\n", &["never moves"]),
        ("a,b\n1,2\n", &["distance_m or time_s"]),
    ];
    for (table, words) in cases {
        scratch.write("speeds.csv", table);
        scratch.refused("evaluate level.csv speeds.csv --speed-limit 100", 1, &[words, &["speeds.csv"]].concat());
    }
}

#[test]
fn a_simulators_dense_and_rounded_table_scores_as_a_clean_one() {
    let scratch = Scratch::new();
    scratch.write("level.csv", LEVEL);
    // Two arches of 1,000 m and 100 s each, with a wait of 20 s between them.
    let speed_mps = |time_s: f64| {
        let moving_s = if time_s > 100.0 { (time_s - 120.0).max(0.0) } else { time_s };
        20.0 * (std::f64::consts::PI * moving_s / 100.0).sin().powi(2)
    };
    let score = |hertz: u32, write: &dyn Fn(f64) -> String| {
        let times_s = (0..=220 * hertz).map(|tick| f64::from(tick) / f64::from(hertz));
        let rows: String = times_s.map(|time_s| format!("{time_s},{}\n", write(speed_mps(time_s)))).collect();
        scratch.write("speeds.csv", format!("time_s,speed_mps\n{rows}"));
        scratch.json("evaluate level.csv speeds.csv --style road --speed-limit 100 --stop 1:20")
    };
    let clean = score(2, &|mps| mps.to_string());
    for rough in [
        score(100, &|mps| format!("{mps:.2}")),
        score(10, &|mps| mps.max(0.02).to_string()),
        score(5, &|mps| (mps - 1e-9).to_string()),
    ] {
        assert_near(number(&rough, "energy_kwh"), number(&clean, "energy_kwh"), 5e-3, "energy");
        assert_near(number(&rough, "time_s"), 220.0, 2e-3, "time");
        assert!(breaches(&rough).is_empty(), "{rough}");
    }
}
