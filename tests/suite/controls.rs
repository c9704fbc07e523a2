//! What stands on a road, bans on turning, and ferries.

use serde_json::Value;

use crate::map_sketch::{At, GERMANY, MapSketch};
use crate::support::{Scratch, assert_near, number};

const MAIN: &str = "highway=primary | maxspeed=80";

/// Each with its place in whole tens of metres.
fn controls(scratch: &Scratch, options: &str) -> Vec<(usize, String)> {
    let road = scratch.json(&format!("route trip.csv --step 10{options}"));
    let entry = |control: &Value| {
        ((100.0 * number(control, "at_km")).round() as usize, control["kind"].as_str().unwrap().to_owned())
    };
    road["controls"].as_array().unwrap().iter().map(entry).collect()
}

#[test]
fn each_control_slows_or_stops_the_plan_and_is_shown() {
    let cases = [
        ("barrier=toll_booth", "toll_booth", 0.0),
        ("highway=toll_gantry", "", 80.0),
        ("barrier=lift_gate", "gate", 0.0),
        ("barrier=border_control", "border_post", 10.0),
        ("highway=give_way | direction=forward", "give_way", 20.0),
        ("highway=give_way | direction=backward", "", 80.0),
        ("highway=mini_roundabout | direction=clockwise", "mini_roundabout", 20.0),
        ("traffic_calming=bump", "bump", 15.0),
        ("traffic_calming=hump", "hump", 25.0),
        ("highway=crossing | traffic_calming=table", "table", 30.0),
        ("traffic_calming=island", "", 80.0),
        ("highway=traffic_signals", "light", 80.0),
        ("railway=level_crossing", "level_crossing", 80.0),
    ];
    let length_m = 600 * (cases.len() + 1);
    let place = |(map, index): (MapSketch, usize), (tags, ..): &(&str, &str, f64)| {
        (map.node(tags, [600.0 * index as f64, 0.0]), index + 1)
    };
    let (map, _) = cases.iter().fold((MapSketch::new(GERMANY).road(MAIN, 0, length_m), 1), place);
    let scratch = map.with_drive(&[[0.0, 0.0], [length_m as f64, 0.0]]);
    scratch.ok("route trip.csv --step 5 --out road");
    let summary = scratch.ok("plan trip.csv --step 5 --lambda 0 --out plan");
    let (road, speeds_mps) = (scratch.table("road/road.csv"), scratch.column("plan/profile.csv", "speed_mps"));
    for (index, (tags, kind, kmh)) in cases.into_iter().enumerate() {
        let near = 120 * (index + 1) - 1..120 * (index + 1) + 2;
        assert_eq!(String::from_iter(road[near.clone()].iter().map(|row| row["control"].as_str())), kind, "{tags}");
        let least_kmh = 3.6 * speeds_mps[near].iter().copied().fold(f64::MAX, f64::min);
        assert!((least_kmh - kmh).abs() < 1e-6, "{tags}: {least_kmh}");
    }
    assert_eq!(scratch.column("plan/profile.csv", "wait_s").iter().sum::<f64>(), 45.0);
    assert!(summary.contains("1 toll booth, 1 gate") && summary.contains("1 traffic light, 1 level crossing"));
    let (cues, figure) = (scratch.read("plan/cues.csv"), scratch.read("plan/plan.svg"));
    for words in
        ["for the toll booth", "25 km/h, for the hump", "past the traffic light at 7.2", "past the level crossing"]
    {
        assert!(cues.contains(words), "{words} in {cues}");
    }
    assert!(figure.contains("slow point") && figure.contains("level crossing"));
    // Only the sign that faces the other way is met on the way back.
    let signs = controls(&scratch, " --reverse").into_iter().filter(|(_, kind)| kind == "give_way");
    assert_eq!(Vec::from_iter(signs.map(|(at, _)| at)), [length_m / 10 - 360]);
}

#[test]
fn a_junction_has_one_light_and_a_lesser_road_gives_way() {
    let line = [[0.0, 0.0], [480.0, 0.0], [500.0, 0.0], [520.0, 0.0], [1000.0, 0.0], [1500.0, 0.0], [2000.0, 0.0]];
    let across = |east: f64| [[east, -300.0], [east, 0.0], [east, 300.0]];
    let map =
        MapSketch::new(GERMANY).way("highway=tertiary", &line).way(MAIN, &across(500.0)).way(MAIN, &across(1000.0));
    let map = map.way("highway=residential", &across(1500.0));
    let map = map.node("highway=traffic_signals", line[1]).node("highway=traffic_signals", line[3]);
    let found = controls(&map.with_drive(&[line[0], line[6]]), "");
    assert_eq!(found, [(48, "light".into()), (100, "greater_road".into())]);
    // From the greater road into the lesser, nobody has to look.
    assert_eq!(controls(&map.with_drive(&[[1000.0, 300.0], [1000.0, 0.0], [1400.0, 0.0]]), ""), []);
}

#[test]
fn a_road_with_no_map_takes_controls_from_a_table_a_scenario_or_an_option() {
    let scratch = Scratch::basic();
    scratch.write("trip.csv", "distance_m,elevation_m,control\n0,5,\n300,5,hump\n600,5,Give way\n2000,5,\n");
    scratch.write("trip.yaml", "controls:\n  - {at_km: 1, kind: toll_booth, wait_s: 40}\n");
    let kinds = [(30, "hump"), (60, "give_way"), (100, "toll_booth"), (150, "light")];
    assert_eq!(controls(&scratch, " --control 1.5:light"), kinds.map(|(at, kind)| (at, kind.to_owned())));
    assert_eq!(controls(&scratch, " --reverse")[2], (170, "hump".into()));
    scratch.ok("plan trip.csv --step 10 --lambda 0 --out plan");
    assert_near(scratch.column("plan/profile.csv", "speed_mps")[30], 25.0 / 3.6, 1e-6, "hump");
    assert_eq!(scratch.column("plan/profile.csv", "wait_s")[100], 40.0);
    scratch.refused("plan trip.csv --control 1:pothole", 1, &["--control", "pothole", "toll_booth"]);
    scratch.refused("plan trip.csv --control 9:hump", 1, &["past the end"]);
    scratch.write("odd.csv", "distance_m,elevation_m,control\n0,5,\n300,5,hmup\n2000,5,\n");
    scratch.refused("plan odd.csv", 1, &["line 3", "hmup"]);
}

#[test]
fn via_points_are_joined_with_bans_on_turning_heeded() {
    // A crossroads, with a block to its south-east by which a left turn can be made as three right ones.
    let (west, centre, north): (At, At, At) = ([-1000.0, 0.0], [0.0, 0.0], [0.0, 1000.0]);
    let map = || {
        let block = [centre, [100.0, 0.0], [200.0, 0.0], [200.0, -200.0], [0.0, -200.0], centre];
        let map = MapSketch::new(GERMANY).way(MAIN, &[west, [-50.0, 0.0]]).way(MAIN, &[[-50.0, 0.0], centre]);
        map.way(MAIN, &[centre, north]).way(MAIN, &block[..3]).way(MAIN, &block[2..])
    };
    let length_m = |map: MapSketch, points: [At; 2], options: &str| {
        number(&map.with_points(&points).json(&format!("route trip.csv --step 10{options}")), "distance_m")
    };
    let cases = [
        ("restriction=no_left_turn", &[2, 3][..], 2800.0),
        ("restriction=only_straight_on", &[2, 4], 2800.0),
        ("restriction=no_left_turn", &[1, 2, 3], 2800.0),
        ("restriction=no_left_turn | except=psv;motorcar", &[2, 3], 2000.0),
        ("restriction=no_right_turn", &[3, 2], 2000.0),
        ("restriction:vehicle=no_left_turn", &[2, 3], 2800.0),
        ("restriction:conditional=no_left_turn @ (07:00-09:00)", &[2, 3], 2800.0),
        ("restriction:conditional=no_left_turn @ (weight>7.5)", &[2, 3], 2000.0),
    ];
    for (tags, ways, expected_m) in cases {
        assert_near(length_m(map().restriction(tags, ways, centre), [west, north], ""), expected_m, 0.01, (tags, ways));
        assert_near(
            length_m(map().restriction(tags, ways, centre), [north, west], " --reverse"),
            expected_m,
            0.01,
            tags,
        );
    }
    // A recording shows what was driven.
    let recorded = map().restriction(cases[0].0, cases[0].1, centre).with_drive(&[west, centre, north]);
    assert_near(number(&recorded.json("route trip.csv --step 10"), "distance_m"), 2000.0, 0.01, "recorded");
}

#[test]
fn a_ferry_that_strays_from_the_maps_line_is_still_a_ferry() {
    let map = MapSketch::new(GERMANY).road(MAIN, 0, 1000).road("route=ferry", 1000, 7000).road(MAIN, 7000, 8500);
    for stray_m in [5.0, 400.0, 2500.0] {
        let line = [[0.0, 0.0], [1000.0, 0.0], [3000.0, stray_m], [5500.0, stray_m], [7000.0, 0.0], [8500.0, 0.0]];
        assert_near(
            number(&map.with_drive(&line).json("route trip.csv --step 10"), "distance_m"),
            2500.0,
            0.02,
            stray_m,
        );
    }
    // A road that the map lacks is no ferry for lying beside one.
    let inland = map.with_drive(&[[0.0, 0.0], [500.0, 0.0], [500.0, 500.0], [4500.0, 500.0]]);
    assert_near(number(&inland.json("route trip.csv --step 10"), "distance_m"), 5000.0, 0.02, "inland");
}
