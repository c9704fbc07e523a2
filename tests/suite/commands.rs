//! What scripts and people rely on: keys, errors, exit statuses and safe writing.

use std::fs;

use crate::support::{Scratch, assert_near, number, sample_gpx};

#[test]
fn json_has_the_promised_keys() {
    let scratch = Scratch::basic();
    let (plan, route) = (scratch.json("plan road.gpx"), scratch.json("route road.gpx"));
    for key in [
        "distance_m",
        "nodes",
        "lambda",
        "time_s",
        "energy_j_per_kg",
        "energy_kwh",
        "objective_s",
        "lower_bound_s",
        "solve_seconds",
    ] {
        assert!(number(&plan, key) > 0.0, "{key}");
    }
    for key in ["distance_m", "nodes", "climb_m", "descent_m", "max_grade", "min_radius_m"] {
        assert!(number(&route, key) > 0.0, "{key}");
    }
    assert!(plan["notices"].is_array() && route["notices"].is_array());
    assert_near(number(&plan, "energy_kwh"), number(&plan, "energy_j_per_kg") * 1365.0 / 3.6e6, 1e-12, "kWh");
}

#[test]
fn the_summary_is_in_peoples_units_and_says_how_good_the_plan_is() {
    let scratch = Scratch::basic();
    let summary = scratch.ok("plan road.gpx --advice");
    for words in ["2.96 km", "km/h", "kWh at the wheels", "kWh/100 km", "optimal", "before the summit"] {
        assert!(summary.contains(words), "{words} in {summary}");
    }
    assert!(scratch.ok("plan road.gpx --cues").contains("km lift off and"));
    scratch.write("pass.gpx", include_str!("../../routes/pordoi.gpx"));
    assert!(
        scratch
            .ok("plan pass.gpx --to-km 3 --solver dp")
            .contains("s, with the energy counted as the time that it is worth")
    );
    assert_eq!(scratch.ok("vehicles").lines().count(), 1 + ecopace::Vehicle::names().len());
    assert!(scratch.ok("completions bash").contains("--arrive-in"));
}

#[test]
fn bad_values_get_one_line_that_names_the_cure() {
    let scratch = Scratch::basic();
    let options = [
        "--step",
        "--lambda",
        "--speed-limit",
        "--start-speed",
        "--end-speed",
        "--friction",
        "--payload",
        "--efficiency",
    ];
    let more =
        ["--aux-power", "--battery", "--max-grade", "--smoothing", "--from-km", "--energy-budget", "--arrive-in"];
    for option in options.into_iter().chain(more) {
        for value in ["NaN", "-1", "1e300"] {
            scratch.refused(&format!("plan road.gpx {option} {value}"), 1, &[option, "give"]);
        }
    }
    scratch.refused("plan road.gpx --step 1e-9", 1, &["--step", "0.001"]);
    scratch.refused("plan road.gpx --vehicle bike", 1, &["fiat-500e"]);
    scratch.refused("plan road.gpx --stop 9", 1, &["past the end"]);
    scratch.refused("plan road.gpx --limit 50", 1, &["FROM-TO:KMH"]);
    scratch.refused("plan road.gpx --from-km 5", 1, &["--from-km"]);
    scratch.refused("plan nowhere.gpx", 1, &["nowhere.gpx"]);
    scratch.refused("plan road.gpx --out road.gpx/inside", 1, &["--out"]);
    scratch.write("long.csv", "distance_km,elevation_m\n0,0\n900,0\n");
    scratch.refused("plan long.csv --step 0.01", 1, &["nodes", "--step 0.037"]);
    assert_eq!(scratch.run("plan road.gpx --lambda 1 --arrive-in 5m").status, 2);
}

#[test]
fn a_vehicle_file_is_read_and_its_mistakes_are_placed() {
    let scratch = Scratch::basic();
    scratch.write("same.yaml", "mass_kg: 1300\npayload_kg: 65\nmax_power_w: 87e3\ndrag_coefficient: 0.5\nfrontal_area_m2: 1.33\nrolling: 0.007\nregen: 0.7\n");
    assert_near(
        number(&scratch.json("plan road.gpx --vehicle same.yaml"), "objective_s"),
        number(&scratch.json("plan road.gpx"), "objective_s"),
        1e-9,
        "same",
    );
    let mistakes = [
        ("base: fiat-500e\nmas_kg: 3\n", "line 2: unknown key `mas_kg`: did you mean `mass_kg`?"),
        ("base: fiat-500e\nregen: .nan\n", "regen is NaN"),
        ("mass_kg: 900\n", "`max_power_w` is missing"),
        ("format: 2\nwings: 2\n", "upgrade ecopace"),
        (&format!("name: {}", "[".repeat(5000)), "nested"),
    ];
    scratch.write("latin.yaml", b"base: fiat-500e\nname: Citro\xebn\n");
    scratch.ok("plan road.gpx --vehicle latin.yaml");
    for (text, words) in mistakes {
        scratch.write("car.yaml", text);
        scratch.refused("plan road.gpx --vehicle car.yaml", 1, &["car.yaml", words]);
    }
}

#[test]
fn a_route_can_come_from_standard_input() {
    let scratch = Scratch::basic();
    assert_eq!(scratch.run_on("route - --json", sample_gpx().as_bytes()).stdout, scratch.ok("route road.gpx --json"));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let scratch = Scratch::basic();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let status = scratch.command("plan road.gpx --cues").stdout(writer.try_clone().unwrap()).stderr(writer).status();
    assert_eq!(status.unwrap().code(), Some(0));
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_halfway_leaves_the_earlier_results_whole() {
    let scratch = Scratch::basic();
    scratch.ok("plan road.gpx --out out");
    let contents = || {
        let mut paths: Vec<_> = fs::read_dir(scratch.path("out")).unwrap().map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        paths.into_iter().map(|path| (fs::read(&path).unwrap(), path)).collect::<Vec<_>>()
    };
    let before = contents();
    // A limit on file size fails a write just as a full disk does.
    let script = "trap '' XFSZ; ulimit -f 100; exec \"$0\" plan road.gpx --lambda 0 --out out";
    let mut shell = std::process::Command::new("sh");
    let output =
        shell.args(["-c", script, env!("CARGO_BIN_EXE_ecopace")]).current_dir(scratch.path("")).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot be written") && contents() == before);
}

#[test]
fn the_input_is_never_overwritten() {
    let scratch = Scratch::basic();
    let table = "distance_m,elevation_m\n0,0\n500,5\n";
    scratch.write("road.csv", table);
    scratch.refused("route road.csv --out .", 1, &["is the input"]);
    assert_eq!(scratch.read("road.csv"), table);
}

#[test]
fn init_writes_a_study_that_runs_and_never_overwrites() {
    let scratch = Scratch::basic();
    scratch.ok("init study");
    assert!(scratch.ok("run study/experiments/starter.yaml --no-figures").contains("4 jobs, 0 reused, 0 failed"));
    scratch.refused("init study", 1, &["already there"]);
}
