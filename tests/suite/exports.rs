//! The files of `plan --out`.

use serde_json::Value;

use crate::support::{Scratch, assert_near, number, sample_gpx};

fn planned(options: &str) -> (Scratch, Value) {
    let scratch = Scratch::basic();
    let plan = scratch.json(&format!("plan road.gpx --stop 1:20s --out out {options}"));
    (scratch, plan)
}

#[test]
fn the_profile_obeys_newton_and_sums_to_the_totals() {
    let (scratch, plan) = planned("--style road");
    let column = |name: &str| scratch.column("out/profile.csv", name);
    let (speed, grade, force, step_m) =
        (column("speed_mps"), column("grade"), column("force_n"), number(&plan, "step_m"));
    assert_eq!(speed.len() as f64, number(&plan, "nodes"));
    for node in 0..speed.len() - 1 {
        let acceleration = (speed[node + 1].powi(2) - speed[node].powi(2)) / (2.0 * step_m);
        let slope = grade[node].atan();
        let expected_n =
            1365.0 * (acceleration + 9.81 * (slope.sin() + 0.007 * slope.cos())) + 0.399 * speed[node].powi(2);
        assert!(
            (force[node] - expected_n).abs() < 1e-3 && (-2.500_001..1.500_001).contains(&acceleration),
            "node {node}"
        );
    }
    assert!(speed.iter().zip(column("limit_mps")).all(|(&speed, limit)| speed <= limit));
    for key in ["time_s", "energy_kwh", "distance_m"] {
        assert_near(column(key)[speed.len() - 1], number(&plan, key), 1e-7, key);
    }
}

#[test]
fn the_drive_cycles_cover_the_road_at_one_hertz() {
    let (scratch, plan) = planned("--to-km 1.5");
    let (speeds, grades) = (scratch.column("out/fastsim.csv", "cycMps"), scratch.column("out/fastsim.csv", "cycGrade"));
    assert_eq!(speeds, scratch.column("out/fastsim3.csv", "speed_meters_per_second"));
    assert_eq!(speeds.len() as f64, number(&plan, "time_s").ceil() + 1.0);
    let runs_m = || speeds.windows(2).map(|pair| 0.5 * (pair[0] + pair[1]));
    assert_near(runs_m().sum(), 1500.0, 2e-3, "distance");
    assert_near(runs_m().zip(&grades[1..]).map(|(run_m, grade)| run_m * grade).sum(), 40.0, 5e-3, "climb");
    assert!(speeds.iter().filter(|&&speed| speed == 0.0).count() >= 22, "it waits at the stop");
    let row: Vec<f64> =
        scratch.read("out/sumo.csv").lines().nth(40).unwrap().split(';').map(|cell| cell.parse().unwrap()).collect();
    let expected = [40.0, speeds[40], speeds[40] - speeds[39], grades[40].atan().to_degrees()];
    assert!(
        row.len() == 4 && row.iter().zip(expected).all(|(value, expected)| (value - expected).abs() < 2e-4),
        "{row:?}"
    );
}

#[test]
fn the_timed_gpx_and_the_geojson_trace_the_plan() {
    let (scratch, plan) = planned("--depart 2027-05-01T08:00:00Z");
    let points = gpx::read(scratch.read("out/plan.gpx").as_bytes()).unwrap().tracks.remove(0).segments.remove(0).points;
    let times: Vec<time::OffsetDateTime> = points.iter().map(|point| point.time.unwrap().into()).collect();
    assert!(times.is_sorted() && times[0].year() == 2027);
    assert_near((times[times.len() - 1] - times[0]).as_seconds_f64(), number(&plan, "time_s"), 1e-5, "duration");
    let again = scratch.json("plan out/plan.gpx");
    assert_near(number(&again, "distance_m"), number(&plan, "distance_m"), 1e-3, "length");
    assert!(again["recorded_drive"].is_null(), "a plan is not a recording");

    let geojson: Value = serde_json::from_str(&scratch.read("out/plan.geojson")).unwrap();
    let features = geojson["features"].as_array().unwrap();
    assert_eq!(features[0]["geometry"]["coordinates"][0], serde_json::json!([11.0, 47.0, 600.0]));
    assert_near(
        features.iter().map(|feature| number(&feature["properties"], "energy_kwh")).sum(),
        number(&plan, "energy_kwh"),
        1e-4,
        "energy",
    );
}

#[test]
fn cues_are_few_even_where_the_mode_flickers() {
    let scratch = Scratch::basic();
    // At a steady limit, these ripples switch between power and brake every 25 m.
    let rows: String = (0..=200).map(|index| format!("{},{}\n", 25 * index, f64::from(index % 2) * 0.6)).collect();
    scratch.write("ripples.csv", format!("distance_m,elevation_m\n{rows}"));
    let plan = scratch.json("plan ripples.csv --no-clean --lambda 0 --speed-limit 70");
    let cues: Vec<&str> = plan["cues"].as_array().unwrap().iter().map(|cue| cue["text"].as_str().unwrap()).collect();
    assert_eq!(cues, ["at 0 m speed up to 70 km/h", "at 127 m hold 70 km/h", "at 4.92 km brake to a stop"]);
}

#[test]
fn hostile_names_stay_text_in_every_file() {
    let scratch = Scratch::basic();
    scratch
        .write("road.gpx", sample_gpx().replace("Test road", "&lt;/script&gt;&lt;script&gt;x&#27;]]&gt; &amp; ../x"));
    scratch.write("car.yaml", "base: fiat-500e\nname: \"<script>\\0\"\n");
    for command in ["plan", "pareto", "route"] {
        assert!(!scratch.ok(&format!("{command} road.gpx --vehicle car.yaml --out out")).contains(['\u{1b}', '\0']));
    }
    for name in ["plan.svg", "pareto.svg", "map.svg", "elevation.svg", "plan.gpx"] {
        let text = scratch.read(&format!("out/{name}"));
        assert!(!text.contains("<script") && text.contains("&lt;script") && !text.contains(['\u{1b}', '\0']), "{name}");
    }
    let page = scratch.read("out/plan.html");
    assert_eq!((page.matches("<script").count(), page.matches("</script").count()), (2, 2));
    assert!(!page.contains("http"), "the page needs nothing from elsewhere");
}
