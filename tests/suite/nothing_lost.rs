//! No command replaces or removes a file that is not its own, and none leaves a stale one of its own.

use std::fs;

use crate::support::Scratch;

const INPUTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/format-1-e38d288/inputs");
const TABLE_ROAD: &str = "distance_m,elevation_m\n0,0\n2000,10\n";
const SAVINGS: &str = "format: 1\nkind: savings\nroutes: [road.gpx]\nstep_m: 50\n";
const SCENARIOS: &str = "format: 1\nkind: scenarios\nroutes: [road.gpx]\nstep_m: 50\nlambda_count: 4\n";

fn names(scratch: &Scratch, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(scratch.path(folder)).unwrap();
    let mut names = Vec::from_iter(entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()));
    names.sort();
    names
}

/// Notices may come before the refusal.
#[track_caller]
fn assert_refused(scratch: &Scratch, command: &str, words: &str) {
    let outcome = scratch.run(command);
    assert!(outcome.status == 1 && outcome.stderr.contains(words), "{command}: {}", outcome.stderr);
}

#[test]
fn a_vehicle_file_replaces_only_a_vehicle_and_only_on_demand() {
    let scratch = Scratch::new();
    let [log, list] = ["log.csv", "list.csv"].map(|name| fs::read_to_string(format!("{INPUTS}/{name}")).unwrap());
    scratch.write("list.csv", &list);
    ["first.csv", "second.csv"].iter().for_each(|name| scratch.write(name, &log));
    for command in ["calibrate second.csv --vehicle fiat-500e-2021", "epa list.csv --line 2"] {
        scratch.refused(&format!("{command} --force --out first.csv"), 1, &["first.csv", "no vehicle file"]);
        assert_eq!(scratch.read("first.csv"), log);
        scratch.write("mine.yaml", "base: fiat-panda\n");
        let outcome = scratch.run(&format!("{command} --out mine.yaml"));
        assert!(
            outcome.status == 1
                && outcome.stderr.contains("--force")
                && scratch.read("mine.yaml") == "base: fiat-panda\n"
        );
        scratch.ok(&format!("{command} --out mine.yaml --force"));
        assert!(scratch.read("mine.yaml").contains("sources:"));
        // The same again loses nothing.
        scratch.ok(&format!("{command} --out mine.yaml"));
    }
}

#[test]
fn each_command_replaces_its_own_files_and_refuses_a_users_of_the_same_name() {
    let scratch = Scratch::new();
    scratch.write("log.csv", fs::read(format!("{INPUTS}/log.csv")).unwrap());
    let commands = [
        "plan road.gpx --step 50 --baseline-cycles",
        "pareto road.gpx --step 50 --points 4",
        "route road.gpx",
        "replay log.csv",
    ];
    for (index, command) in commands.into_iter().enumerate() {
        scratch.ok(&format!("{command} --out ours-{index}"));
        scratch.ok(&format!("{command} --out ours-{index}"));
        // One file of each kind stands for the rest.
        let mut written = names(&scratch, &format!("ours-{index}"));
        written.sort_by_key(|name| name.rsplit('.').next().map(str::to_owned));
        written.dedup_by_key(|name| name.rsplit('.').next().map(str::to_owned));
        for name in written {
            let (folder, theirs) = (format!("theirs-{name}"), "cycSecs,cycMps,cycGrade\n0,0,0\n");
            scratch.write(&format!("{folder}/{name}"), theirs);
            let outcome = scratch.run(&format!("{command} --out {folder}"));
            assert!(outcome.status == 1 && outcome.stderr.contains("not a file that ecopace wrote"), "{name}");
            assert_eq!(
                (scratch.read(&format!("{folder}/{name}")), names(&scratch, &folder)),
                (theirs.to_owned(), vec![name])
            );
        }
    }
}

#[test]
fn a_users_page_stays_though_it_opens_as_ours_once_did() {
    let scratch = Scratch::new();
    let head = "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"\">\n";
    scratch.write("out/plan.html", format!("{head}<title>Mine</title>\n<style>\nbody {{ margin: 0 }}</style>\n"));
    assert_refused(&scratch, "plan road.gpx --step 50 --out out", "not a file that ecopace wrote");
}

#[test]
fn a_plan_in_a_used_folder_takes_the_last_ones_files_away_and_leaves_the_users() {
    let scratch = Scratch::new();
    scratch.write("table.csv", TABLE_ROAD);
    scratch.ok("plan table.csv --step 50 --out fresh");
    scratch.ok("plan road.gpx --step 50 --baseline-cycles --out used");
    ["notes.txt", "steady-sumo.csv"].iter().for_each(|name| scratch.write(&format!("used/{name}"), "mine"));
    scratch.ok("plan table.csv --step 50 --out used");
    let mut expected = [names(&scratch, "fresh"), vec!["notes.txt".to_owned(), "steady-sumo.csv".to_owned()]].concat();
    expected.sort();
    assert_eq!(names(&scratch, "used"), expected);
}

#[test]
fn a_study_never_replaces_one_of_its_routes_and_drops_the_figures_of_those_that_left() {
    let scratch = Scratch::new();
    let study = |routes: &str| format!("format: 1\nkind: scenarios\nroutes: [{routes}]\nstep_m: 50\nlambda_count: 4\n");
    scratch.write("routes/roads.csv", TABLE_ROAD);
    scratch.write("routes.yaml", study("routes"));
    scratch.refused("run routes.yaml --out .", 1, &["roads.csv", "would be overwritten"]);
    assert_eq!(scratch.read("routes/roads.csv"), TABLE_ROAD);
    scratch.ok("run routes.yaml");
    assert!(scratch.path("results/routes/roads-pareto.png").exists());
    scratch.write("routes.yaml", study("road.gpx"));
    scratch.ok("run routes.yaml");
    assert!(!names(&scratch, "results/routes").iter().any(|name| name.starts_with("roads-")));
}

#[test]
fn a_shard_that_fails_leaves_no_earlier_run_to_be_merged() {
    let scratch = Scratch::new();
    scratch.write("study.yaml", SAVINGS);
    scratch.ok("run study.yaml --shard 1/1 --out shards");
    scratch.ok("merge shards --out merged");
    scratch.write("study.yaml", "format: 1\nkind: savings\nruotes: [road.gpx]\n");
    scratch.refused("run study.yaml --shard 1/1 --out shards", 1, &["ruotes"]);
    scratch.refused("merge shards --out merged", 1, &["no finished shard"]);
}

#[test]
fn a_users_files_stay_the_users_beside_a_study() {
    let scratch = Scratch::new();
    scratch.write("study.yaml", SCENARIOS);
    scratch.ok("run study.yaml");
    let plan = "plan road.gpx --step 50 --out results/study";
    scratch.write("results/study/steady-sumo.csv", "mine");
    for (command, name) in [(plan, "profile.csv"), (plan, "plan.png"), ("run study.yaml", "roads.csv")] {
        let path = format!("results/study/{name}");
        scratch.write(&path, "mine");
        assert_refused(&scratch, command, &format!("{name} is not a file that ecopace wrote"));
        assert_eq!(scratch.read(&path), "mine");
        fs::remove_file(scratch.path(&path)).unwrap();
    }
    scratch.ok(plan);
    assert_eq!(scratch.read("results/study/steady-sumo.csv"), "mine");
    assert_refused(&scratch, "pareto road.gpx --step 50 --points 4 --out results/study", "belongs to a study");
    scratch.write("other/study/figures.txt", "mine");
    scratch.refused("run study.yaml --out other", 1, &["figures.txt", "not a file that ecopace wrote"]);
}

#[test]
fn each_kind_of_study_knows_its_files_again() {
    let releases = [
        ("format-1", &["max-slope", "accuracy", "scaling", "scenarios", "savings"][..]),
        ("format-1-e38d288", &["sizing"][..]),
        ("format-1-a322fda", &["signals"][..]),
    ];
    for (release, kinds) in releases {
        let scratch = Scratch::new();
        let inputs = fs::read_dir(format!("{}/tests/data/{release}/inputs", env!("CARGO_MANIFEST_DIR"))).unwrap();
        for file in inputs.map(Result::unwrap) {
            scratch.write(file.file_name().to_str().unwrap(), fs::read(file.path()).unwrap());
        }
        for kind in kinds {
            scratch.ok(&format!("run {kind}.yaml"));
            scratch.ok(&format!("run {kind}.yaml"));
        }
    }
}

#[test]
fn a_png_and_a_parquet_file_are_known_by_themselves() {
    let scratch = Scratch::new();
    let pareto = "pareto road.gpx --step 50 --points 4 --out out";
    scratch.write("study.yaml", SAVINGS);
    for (command, stem) in [(pareto, "out/pareto"), ("run study.yaml", "results/study/savings")] {
        scratch.ok(command);
        ["svg", "csv"].iter().for_each(|ending| fs::remove_file(scratch.path(&format!("{stem}.{ending}"))).unwrap());
        scratch.ok(command);
    }
    // Earlier releases wrote the same, without the chunk that follows the header.
    let png = fs::read(scratch.path("out/pareto.png")).unwrap();
    assert!(png[37..].starts_with(b"tEXtSoftware\0ecopace"));
    scratch.write("out/pareto.png", [&png[..33], &png[61..]].concat());
    scratch.ok(pareto);
    for name in ["out/pareto.png", "out/pareto.parquet"] {
        scratch.write(name, "mine");
        assert_refused(&scratch, pareto, "not a file that ecopace wrote");
        fs::remove_file(scratch.path(name)).unwrap();
    }
}

#[test]
fn a_study_of_another_kind_takes_the_last_ones_files_away_and_leaves_the_users() {
    let scratch = Scratch::new();
    for (index, (before, after, flag)) in
        [(SAVINGS, SCENARIOS, ""), (SCENARIOS, SAVINGS, " --no-figures")].into_iter().enumerate()
    {
        let (used, fresh) = (format!("used-{index}"), format!("fresh-{index}"));
        scratch.write("study.yaml", before);
        scratch.ok(&format!("run study.yaml --out {used}"));
        scratch.write("study.yaml", after);
        for out in [&used, &fresh] {
            ["trips.csv", "photo.png"].iter().for_each(|name| scratch.write(&format!("{out}/study/{name}"), "mine"));
            scratch.ok(&format!("run study.yaml --out {out}{flag}"));
            assert_eq!(scratch.read(&format!("{out}/study/trips.csv")), "mine");
        }
        assert_eq!(names(&scratch, &format!("{used}/study")), names(&scratch, &format!("{fresh}/study")));
    }
}
