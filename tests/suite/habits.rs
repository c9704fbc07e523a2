//! Units, clocks, words and help, and files that come back.

use crate::map_sketch::{GERMANY, MapSketch};
use crate::support::{Scratch, assert_near, number};

fn level_road() -> Scratch {
    let scratch = Scratch::basic();
    scratch.write("flat.csv", "distance_m,elevation_m\n0,100\n16093.44,100\n");
    scratch
}

#[test]
fn a_speed_in_mph_is_taken_wherever_one_is_given() {
    let scratch = level_road();
    let time_s =
        |options: &str| number(&scratch.json(&format!("plan flat.csv --step 20 --lambda 0 {options}")), "time_s");
    // Ten miles at 50 mph take twelve minutes.
    let ends = "--start-speed 50mph --end-speed 50mph";
    scratch.write("car.yaml", "base: fiat-500e\ntop_speed_kmh: 50 mph\n");
    for limit in ["--speed-limit 50mph", "--limit 0-20:50mph", "--vehicle car.yaml"] {
        assert_near(time_s(&format!("{limit} {ends}")), 720.0, 1e-9, limit);
    }
    for keys in ["speed_limit_kmh: 50mph", "limits: [{from_km: 0, to_km: 20, kmh: 50 mph}]"] {
        scratch.write("flat.yaml", keys);
        assert_near(time_s(ends), 720.0, 1e-9, keys);
    }
    assert_eq!(time_s("--replan 8:25mph:400"), time_s("--replan 8:40.2336:400"));
    scratch.write("flat.yaml", "title: A\nspeed_limit_kmh: brisk\n");
    scratch.refused("plan flat.csv", 1, &["line 2", "65mph"]);
}

#[test]
fn imperial_units_change_what_people_read_and_nothing_else() {
    let scratch = level_road();
    let plan = "plan flat.csv --step 20 --speed-limit 50mph --lambda 0 --vehicle toyota-corolla-2022";
    let (metric, imperial) =
        (scratch.ok(&format!("{plan} --out m")), scratch.ok(&format!("{plan} --out i --units imperial")));
    assert!(metric.find("l of petrol").unwrap() < metric.find("kWh").unwrap(), "{metric}");
    let litres = number(&scratch.json(plan), "fuel_l");
    for words in ["10.00 mi", "50 mph at most", &format!("{:.2} US gal of petrol", litres / 3.785_411_784), "US mpg"] {
        assert!(imperial.contains(words), "{words} in {imperial}");
    }
    let (figure, page) = (scratch.read("i/plan.svg"), scratch.read("i/plan.html"));
    assert!(figure.contains("Speed (mph)") && figure.contains("Distance (mi)"));
    assert!([&imperial, &figure, &page].iter().all(|text| !text.contains("km")));
    assert_eq!(scratch.read("i/profile.csv"), scratch.read("m/profile.csv"));
    assert!(scratch.ok("pareto flat.csv --step 50 --points 4 --units imperial").contains("kWh/100 mi"));
}

#[test]
fn a_departure_gives_the_times_of_its_own_clock() {
    let plan = "plan flat.csv --step 20 --speed-limit 90 --arrive-in 15m --advice --depart";
    let summary = level_road().ok(&format!("{plan} 2027-05-01T23:50:00-07:00"));
    assert!(summary.contains("00:05 +1 day, leaving at 23:50") && summary.contains("at 23:50, 0 m"), "{summary}");
}

#[test]
fn the_short_help_fits_one_screen_and_the_long_one_has_the_rest() {
    let scratch = Scratch::basic();
    let (short, long) = (scratch.ok("plan -h"), scratch.ok("plan --help"));
    assert!(short.lines().count() <= 24 && short.lines().all(|line| line.chars().count() <= 80), "{short}");
    assert!(["--signal", "--max-jerk", "--smoothing"].iter().all(|flag| long.contains(flag) && !short.contains(flag)));
}

#[test]
fn a_road_csv_reads_back_as_the_same_road() {
    let bend = [[0.0, 0.0], [900.0, 0.0], [940.0, 40.0], [940.0, 700.0]];
    let map = MapSketch::new(GERMANY)
        .way("highway=primary", &bend)
        .way("highway=primary | maxspeed=60 | tunnel=yes", &[[940.0, 700.0], [940.0, 1000.0]])
        .way("highway=unclassified | surface=gravel", &[[940.0, 1000.0], [940.0, 1600.0]]);
    let scratch = map.with_drive(&[&bend[..], &[[940.0, 1600.0]]].concat());
    let furniture = "--stop 0.4:25s --control 0.6:hump --control 1.3:toll_booth:40s --charger 0.2:50:90";
    for (route, options) in [("trip.csv", furniture), ("road.gpx", "--limit 1-2:50"), ("road.gpx", "--reverse")] {
        let first = scratch.run(&format!("route {route} --step 4 --battery 40 --out first {options}"));
        assert_eq!(first.stderr.contains("general limits of Germany"), route == "trip.csv", "{}", first.stderr);
        scratch.ok("route first/road.csv --step 4 --battery 40 --out second");
        let (before, after) = (scratch.table("first/road.csv"), scratch.table("second/road.csv"));
        assert_eq!(before.len(), after.len());
        for (name, cell, again) in
            before.iter().zip(&after).flat_map(|(a, b)| a.iter().map(|(name, cell)| (name, cell, &b[name])))
        {
            let is_near =
                cell.parse::<f64>().ok().zip(again.parse::<f64>().ok()).is_some_and(|(a, b)| (a - b).abs() < 1e-4);
            assert!(cell == again || is_near, "{route} {name}: {cell} became {again}");
        }
        let time_s = |command: String| {
            number(&scratch.json(&format!("plan {command} --step 4 --battery 40 --lambda 0")), "time_s")
        };
        assert_near(time_s("first/road.csv".to_owned()), time_s(format!("{route} {options}")), 1e-6, route);
    }
    scratch.write("bad.csv", scratch.read("first/road.csv").replacen("\n0.0,", "\nsoon,", 1));
    scratch.refused("route bad.csv", 1, &["line 2", "distance_m"]);
}

#[cfg(unix)]
#[test]
fn a_rerun_clears_what_a_killed_run_left_but_not_what_a_live_one_writes() {
    let scratch = Scratch::basic();
    let files = ["out/.ecopace-a1B2c3", "out/.ecopace-notes.txt"];
    files.iter().for_each(|name| scratch.write(name, "half"));
    let are_there = || {
        scratch.ok("route road.gpx --step 20 --out out");
        files.map(|name| scratch.path(name).exists())
    };
    let live_run = std::fs::File::open(scratch.path("out")).unwrap();
    live_run.lock_shared().unwrap();
    assert_eq!(are_there(), [true, true]);
    live_run.unlock().unwrap();
    assert_eq!(are_there(), [false, true]);
}
