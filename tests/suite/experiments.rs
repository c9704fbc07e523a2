//! `ecopace run`, `merge` and `draw`.

use std::fs;

use polars_io::prelude::{ParquetReader, SerReader};

use crate::support::{Scratch, Sketch, assert_near, hills, sample_gpx};

const STUDY: &str =
    "format: 1\nkind: scenarios\nroutes: [routes]\nsteps_m: [4]\nsolvers: [exact, dp]\nlambda_count: 6\n";
const TABLES: [&str; 4] = ["summary", "pareto", "roads", "profiles"];

fn study() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("study.yaml", STUDY);
    for index in 1..=3 {
        scratch
            .write(&format!("routes/r{index}.gpx"), Sketch::winding(20.0).gpx(hills(10.0 * f64::from(index), 2000.0)));
    }
    scratch
}

fn tables(scratch: &Scratch, out: &str) -> [String; 4] {
    TABLES.map(|table| scratch.read(&format!("{out}/study/{table}.csv")))
}

#[test]
fn tables_are_the_same_for_any_thread_count_and_for_merged_shards() {
    let scratch = study();
    scratch.ok("run study.yaml --no-figures --threads 1 --out one");
    scratch.ok("run study.yaml --no-figures --threads 4 --out four");
    assert!(tables(&scratch, "one") == tables(&scratch, "four"));
    for shard in 1..=4 {
        scratch.ok(&format!("run study.yaml --shard {shard}/4 --out s{shard}"));
    }
    scratch.refused("merge s1 s2 s4 --out joined", 1, &["shard 3/4", "missing"]);
    scratch.ok("merge s4 s1 s3 s2 --out joined");
    assert!(tables(&scratch, "one") == tables(&scratch, "joined"));
    let parquet =
        ParquetReader::new(fs::File::open(scratch.path("joined/study/pareto.parquet")).unwrap()).finish().unwrap();
    assert_eq!(parquet.shape(), (3 * 2 * 6, 10));

    scratch.write("routes/r1.gpx", sample_gpx());
    scratch.ok("run study.yaml --shard 3/4 --out other");
    scratch.refused("merge s1 s2 other s4 --out joined", 1, &["foreign"]);
}

#[test]
fn finished_jobs_are_reused_until_their_input_changes() {
    let scratch = study();
    let run = || scratch.ok("run study.yaml --no-figures");
    assert!(run().contains("6 jobs, 0 reused"));
    let before = tables(&scratch, "results");
    // As a kill would leave it: one job never written, and one cut short by a crash.
    let mut jobs = fs::read_dir(scratch.path("results/study/jobs")).unwrap().map(|entry| entry.unwrap().path());
    fs::remove_file(jobs.next().unwrap()).unwrap();
    fs::write(jobs.next().unwrap(), "{\"tables\":").unwrap();
    assert!(run().contains("4 reused") && tables(&scratch, "results") == before);
    scratch.write("routes/r2.yaml", "speed_limit_kmh: 30\nvehicle: fiat-panda\ntitle: Slow\n");
    assert!(run().contains("4 reused"));
    let row = &scratch.table("results/study/summary.csv")[2];
    assert!(
        row["title"] == "Slow"
            && row["vehicle"] == "fiat-panda"
            && row["fastest_time_s"].parse::<f64>().unwrap() > 2956.0 * 0.12
    );
}

#[test]
fn a_bad_or_infeasible_route_becomes_a_row_and_the_rest_finish() {
    let scratch = study();
    scratch.write("routes/a-page.gpx", "<html/>");
    scratch.write("routes/r2.yaml", "stops: [{at_km: 1}, {at_km: 1.004}]\n");
    assert_eq!(scratch.run("run study.yaml").status, 1);
    let rows = scratch.table("results/study/summary.csv");
    assert_eq!(
        rows.iter().step_by(2).map(|row| row["status"].as_str()).collect::<Vec<_>>(),
        ["failed", "ok", "infeasible", "ok"]
    );
    assert!(rows[0]["reason"].starts_with("a-page.gpx: line 1: this is a web page"));
    assert!(
        scratch.path("results/study/r3-pareto.png").is_file()
            && scratch.read("results/report.html").contains("web page")
    );
}

#[test]
fn mistakes_are_refused_before_any_work() {
    let scratch = study();
    let mistakes = [
        (STUDY.replace("solvers", "solvrs"), "line 5: unknown key `solvrs`: did you mean `solvers`?"),
        (STUDY.replace("kind", "kidn"), "line 2: unknown key `kidn`: did you mean `kind`?"),
        (STUDY.replace("dp", "conik"), "did you mean `conic`?"),
        (STUDY.replace("format: 1", "format: 7"), "upgrade"),
        (STUDY.replace("[4]", "[0]"), "steps_m"),
        ("kind: accuracy\ninstances: 1000000000\n".to_owned(), "limit"),
    ];
    for (text, words) in mistakes {
        scratch.write("wrong.yaml", text);
        scratch.refused("run study.yaml wrong.yaml", 1, &["wrong.yaml", words]);
    }
    scratch.write("routes/r1.yaml", "\ntitel: x\n");
    scratch.refused("run study.yaml", 1, &["r1.yaml: line 2", "`title`"]);
    assert!(!scratch.path("results").exists());
}

#[test]
fn figures_are_redrawn_from_the_tables_alone_and_names_stay_text() {
    let scratch = Scratch::new();
    scratch.write("study.yaml", STUDY);
    scratch.write("routes/=1+1 ..<b>.gpx", sample_gpx().replace("Test road", "=1+1 &lt;script&gt;"));
    scratch.ok("run study.yaml");
    let figure = scratch.read("results/study/1-1----b-pareto.svg");
    assert!(figure.contains("\n=1+1 &lt;script") && !scratch.read("results/report.html").contains("<script"));
    assert_eq!(scratch.table("results/study/summary.csv")[0]["title"], "'=1+1 <script>");
    for folder in ["routes", "results/study/jobs"] {
        fs::remove_dir_all(scratch.path(folder)).unwrap();
    }
    scratch.write("results/study/1-1----b-pareto.svg", "");
    scratch.ok("draw results");
    assert!(scratch.read("results/study/1-1----b-pareto.svg") == figure);
}

#[test]
fn the_steepest_slope_balances_the_forces() {
    let scratch = Scratch::new();
    scratch.write("slope.yaml", include_str!("../../experiments/max-slope.yaml"));
    scratch.ok("run slope.yaml --no-figures");
    let grades = scratch.column("results/slope/slopes.csv", "max_grade");
    assert_near(grades[0], 0.4 - 0.007, 1e-12, "at rest");
    let (slope, speed) = (grades[130].atan(), 130.0 / 3.6);
    assert_near(
        9.81 * (slope.sin() + 0.007 * slope.cos()) + 2.923e-4 * 0.5 * speed * speed,
        51.2 / speed,
        1e-12,
        "at 130 km/h",
    );
}

#[test]
fn a_solver_past_its_budget_stops_and_the_figure_says_so() {
    let scratch = Scratch::new();
    scratch
        .write("sizes.yaml", "kind: scaling\nseed: 7\ninstances: 3\nnodes: [100, 200]\nsolvers: [dp]\nbudget_s: 0\n");
    scratch.ok("run sizes.yaml");
    assert_eq!(scratch.column("results/sizes/times.csv", "nodes"), [100.0]);
    assert!(scratch.read("results/sizes/scaling.svg").contains("dp passed its budget"));
    let record: serde_json::Value = serde_json::from_str(&scratch.read("results/sizes/run.json")).unwrap();
    assert!(record["seed"] == 7 && record["machines"][0]["compiler"].as_str().unwrap().starts_with("rustc"));
}

#[test]
fn a_run_without_its_large_tables_is_drawn_as_far_as_it_is_stored() {
    let scratch = Scratch::new();
    scratch.write("study.yaml", "kind: scenarios\nroutes: [road.gpx]\nsteps_m: [5]\nlambda_count: 4\n");
    scratch.ok("run study.yaml");
    let figures = scratch.read("results/study/figures.txt");
    for name in ["roads.csv", "profiles.csv", "road-pareto.png"] {
        std::fs::remove_file(scratch.path(&format!("results/study/{name}"))).unwrap();
    }
    assert!(scratch.ok("draw results").contains("without roads.csv and profiles.csv"));
    assert!(scratch.path("results/study/road-pareto.png").exists());
    assert_eq!(scratch.read("results/study/figures.txt"), figures);
    let report = scratch.read("results/report.html");
    assert_eq!(report.matches("<figcaption>").count(), 3);
    assert!(report.contains("href=\"#section-1\"") && report.contains("Length (km)") && !report.contains("distance_m"));
}

#[test]
fn many_routes_are_drawn_as_distributions_with_the_best_and_the_worst() {
    let scratch = Scratch::new();
    (10..30).for_each(|rise| {
        scratch.write(&format!("many/{rise}.csv"), format!("distance_m,elevation_m,limit_kmh\n0,5,60\n900,{rise},60\n"))
    });
    scratch.write("a.yaml", "kind: savings\nroutes: [many]\nstep_m: 20\n");
    scratch.write("b.yaml", "kind: scenarios\nroutes: [many]\nsteps_m: [20]\nlambda_count: 4\n");
    scratch.ok("run a.yaml b.yaml");
    assert!(scratch.read("results/a/figures.txt").starts_with("distributions"));
    let figures = scratch.read("results/b/figures.txt");
    assert_eq!(
        Vec::from_iter(figures.lines().filter_map(|name| name.strip_suffix("-road"))),
        ["10", "11", "12", "27", "28", "29"]
    );
}

#[test]
fn a_drive_that_its_descent_pays_for_has_no_share_of_saving() {
    let scratch = Scratch::new();
    scratch.write("down.csv", "distance_m,elevation_m,limit_kmh\n0,41,60\n3000,5,60\n");
    scratch.write("study.yaml", "kind: savings\nroutes: [down.csv]\nstep_m: 10\n");
    scratch.ok("run study.yaml --no-figures");
    let row = &scratch.table("results/study/savings.csv")[0];
    assert!(row["steady_energy_kwh"].parse::<f64>().unwrap() > 0.0 && row["saving_percent"].is_empty(), "{row:?}");
}
