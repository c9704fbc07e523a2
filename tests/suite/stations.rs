//! A map's charging stations: which count for a vehicle, and what going to one costs.

use serde_json::Value;

use crate::map_sketch::{GERMANY, MapSketch};
use crate::support::{Scratch, assert_near, number};

const MAIN: &str = "highway=primary | maxspeed=80";
const FAST: &str = "amenity=charging_station | socket:type2_combo=2 | socket:type2_combo:output=150 kW";
const CAR: &str = "kia-ev6-2022";

fn chargers(scratch: &Scratch, vehicle: &str) -> Vec<Value> {
    scratch.json(&format!("route trip.csv --step 10 --vehicle {vehicle}"))["chargers"].as_array().unwrap().clone()
}

/// In whole hundreds of metres.
fn places(chargers: &[Value]) -> Vec<usize> {
    chargers.iter().map(|charger| (10.0 * number(charger, "at_km")).round() as usize).collect()
}

#[test]
fn a_station_counts_if_the_vehicle_may_use_it_and_has_its_plug() {
    let (lorry, bus, any) = ("generic-electric-lorry-2024", "generic-electric-bus-2024", "fiat-500e");
    let cases = [
        ("socket:chademo:output=50 kW", [None, Some(50.0), None, None, Some(50.0)]),
        ("socket:type2=2 | socket:type2:output=22 kW", [Some(11.0), Some(6.6), None, None, Some(22.0)]),
        (
            "socket:type2_combo=no | socket:type2=1 | charging_station:output=43",
            [Some(11.0), Some(6.6), None, None, Some(43.0)],
        ),
        ("charging_station:output=2x175 kW | hgv=no", [Some(175.0), Some(175.0), None, Some(175.0), Some(175.0)]),
        ("maxpower=350 | hgv=designated | motorcar=no", [None, None, Some(350.0), None, None]),
        ("maxpower=450 | bus=designated | motor_vehicle=no", [None, None, None, Some(450.0), None]),
        ("maxpower=50 | access=employees | motorcar=yes", [None; 5]),
        ("maxpower=50 | access=customers", [Some(50.0); 5]),
        ("socket:schuko:output=2.3 kW | bicycle=yes", [None; 5]),
    ];
    let mut map = MapSketch::new(GERMANY).road(MAIN, 0, 1000 * cases.len() + 1000);
    for (index, (tags, _)) in cases.iter().enumerate() {
        map = map.node(&format!("amenity=charging_station | {tags}"), [1000.0 * (index + 1) as f64, 30.0]);
    }
    let scratch = map.with_drive(&[[0.0, 0.0], [1000.0 * (cases.len() + 1) as f64, 0.0]]);
    for (column, vehicle) in [CAR, "nissan-leaf-2022", lorry, bus, any].into_iter().enumerate() {
        let found = chargers(&scratch, vehicle);
        for (index, (tags, powers_kw)) in cases.iter().enumerate() {
            let here = places(&found).iter().position(|&at| at == 10 * (index + 1));
            assert_eq!(
                here.map(|position| number(&found[position], "power_kw")),
                powers_kw[column],
                "{vehicle} at {tags}"
            );
        }
    }
}

#[test]
fn a_station_counts_if_the_maps_roads_lead_there_and_back() {
    let (motorway, slip) = ("highway=motorway | maxspeed=120", "highway=service | oneway=yes");
    let back = Vec::from_iter((0..=40).rev().map(|step| [100.0 * f64::from(step), 20.0]));
    let map = MapSketch::new(GERMANY).road(motorway, 0, 4000).way(motorway, &back);
    // A service area on each side, and a station beside the carriageway with no way to it.
    let map = map.way(slip, &[[800.0, 0.0], [1000.0, -30.0], [1200.0, 0.0]]).node(FAST, [1000.0, -40.0]);
    let map = map.way(slip, &[[2200.0, 20.0], [2000.0, 35.0], [1800.0, 20.0]]).node(FAST, [2000.0, 40.0]);
    let map = map.node(FAST, [3000.0, -30.0]);
    assert_eq!(places(&chargers(&map.with_drive(&[[0.0, 0.0], [4000.0, 0.0]]), CAR)), [10]);
    assert_eq!(places(&chargers(&map.with_drive(&[[4000.0, 20.0], [0.0, 20.0]]), CAR)), [20]);

    let side = |east: f64| [[east, 0.0], [east, 150.0], [east, 300.0]];
    let mut map = MapSketch::new(GERMANY).road(MAIN, 0, 6000).road(&format!("{MAIN} | tunnel=yes"), 6000, 7000);
    let sides = [
        "highway=tertiary",
        "highway=tertiary | oneway=yes",
        "highway=service | access=private",
        "highway=tertiary | maxweight=7.5",
        "highway=tertiary",
    ];
    for (tags, east) in sides.into_iter().zip([1000.0, 2000.0, 3000.0, 4000.0, 5000.0]) {
        map = map.way(tags, &side(east)).node(FAST, [east + 10.0, 300.0]);
    }
    let scratch = map
        .node("barrier=bollard", [5000.0, 150.0])
        .node(FAST, [6500.0, 10.0])
        .with_drive(&[[0.0, 0.0], [7000.0, 0.0]]);
    let found = chargers(&scratch, CAR);
    assert_eq!((places(&found), places(&chargers(&scratch, "generic-electric-lorry-2024"))), (vec![10, 40], vec![10]));
    // 300 m each way at a tertiary road's 50 km/h, and 10 m each way at 5 m/s.
    assert_near(number(&found[0], "detour_m"), 620.0, 0.01, "length");
    assert_near(number(&found[0], "wait_s"), 180.0 + 600.0 * 3.6 / 50.0 + 4.0, 0.01, "time");
}

#[test]
fn a_station_that_is_passed_twice_is_offered_twice() {
    let map = MapSketch::new(GERMANY).road(MAIN, 0, 5000).way("highway=service", &[[2000.0, 0.0], [2000.0, 200.0]]);
    let map = map.node(FAST, [1000.0, 25.0]).node(FAST, [2000.0, 210.0]);
    assert_eq!(places(&chargers(&map.with_drive(&[[0.0, 0.0], [5000.0, 0.0], [0.0, 0.0]]), CAR)), [10, 20, 80, 90]);
}

#[test]
fn a_stop_names_its_station_and_pays_for_the_way_there_and_back() {
    let name = "Hof <Nord> & Söhne";
    let map = MapSketch::new(GERMANY).road(MAIN, 0, 12_000).way("highway=tertiary", &[[4000.0, 0.0], [4000.0, 900.0]]);
    let scratch =
        map.node(&format!("{FAST} | name={name}"), [4000.0, 900.0]).with_drive(&[[0.0, 0.0], [12_000.0, 0.0]]);
    // With only rolling resistance and full regeneration, every metre costs the same.
    scratch.write(
        "car.yaml",
        "mass_kg: 1500\nmax_power_w: 90000\ndrag_kg_per_m: 0\nrolling: 0.02\nregen: 1\nbattery_kwh: 1\n",
    );
    let kwh_per_m = 1500.0 * 9.81 * 0.02 / 3.6e6;
    let trip = "plan trip.csv --step 20 --vehicle car.yaml --reserve 10";
    for goal in ["--lambda 0", "--extra-time 10%", "--style calm", "--energy-budget 1.2"] {
        let plan = scratch.json(&format!("{trip} --start-charge 65 {goal} --out out"));
        let stop = &plan["charging_stops"][0];
        assert_eq!((&stop["name"], &plan["status"]), (&name.into(), &"optimal".into()), "{goal}");
        assert_near(number(stop, "detour_kwh"), 1800.0 * kwh_per_m, 3e-3, goal);
        assert_near(number(stop, "arrival_percent"), 65.0 - 100.0 * 5800.0 * kwh_per_m, 0.01, goal);
        assert_near(number(&plan, "energy_kwh"), 13_800.0 * kwh_per_m, 3e-3, goal);
        assert_near(number(&plan["steady_driver"], "energy_kwh"), 13_800.0 * kwh_per_m, 3e-3, goal);
    }
    assert!(scratch.read("out/cues.csv").contains(name) && !scratch.read("out/plan.html").contains("<Nord>"));
    // The battery lasts to the junction, but not to the station.
    scratch.refused(&format!("{trip} --start-charge 50 --lambda 0"), 3, &["runs out"]);
}

#[test]
fn a_stop_that_needs_an_adapter_says_so() {
    let scratch =
        MapSketch::new(GERMANY).road(MAIN, 0, 3000).node(FAST, [1000.0, 20.0]).with_drive(&[[0.0, 0.0], [3000.0, 0.0]]);
    let trip = "plan trip.csv --step 20 --lambda 0 --start-charge 10 --arrival-charge 20";
    assert!(
        scratch.json(&format!("{trip} --vehicle nissan-leaf-2022"))["notices"].to_string().contains("CCS2 adapter")
    );
    scratch.write("plain.yaml", "base: nissan-leaf-2022\nadapters: []\n");
    scratch.refused(&format!("{trip} --vehicle plain.yaml"), 3, &["runs out"]);
}

#[test]
fn the_way_to_a_station_heeds_each_form_of_a_ban() {
    let side = [100.0, 200.0, 300.0].map(|north| [1000.0, north]);
    let reach = |way: &str, node: &str, ban: &str| {
        let map = MapSketch::new(GERMANY).road(MAIN, 0, 2000).way("highway=service", &[[1000.0, 0.0], side[0]]);
        let map = map.way(&format!("highway=service | {way}"), &side[..2]).way("highway=service", &side[1..]);
        let map = map.node(node, side[1]).node(FAST, [1010.0, 300.0]).restriction(ban, &[2, 3, 4], side[0]);
        let scratch = map.with_drive(&[[0.0, 0.0], [2000.0, 0.0]]);
        [CAR, "generic-electric-lorry-2024"].map(|vehicle| chargers(&scratch, vehicle).len())
    };
    let ways = [
        ("maxweight=100000 lbs | maxheight=13'6", [1, 1]),
        ("maxweight=10000 lbs", [1, 0]),
        ("maxweight=42 st", [1, 0]),
        ("maxweightrating=7.5", [1, 0]),
        ("service=emergency_access", [0, 0]),
        ("oneway:motor_vehicle=-1", [0, 0]),
    ];
    for (tags, expected) in ways {
        assert_eq!(reach(tags, "", ""), expected, "{tags}");
    }
    assert_eq!(reach("", "barrier=gate | locked=yes", ""), [0, 0]);
    assert_eq!(reach("", "barrier=sump_buster", ""), [0, 0]);
    assert_eq!(reach("", "", "restriction=no_straight_on"), [0, 0]);
}

#[test]
fn via_points_are_joined_by_the_way_that_this_vehicle_may_take() {
    let round = [[500.0, 0.0], [500.0, 300.0], [1500.0, 300.0], [1500.0, 0.0]];
    let vehicles = ["mass_kg: 1500", "mass_kg: 7000\nheight_m: 3.1", "mass_kg: 12000\nclass: bus", "mass_kg: 40000"];
    let cases = [
        ("maxweight=7.5", "", [false, false, true, true]),
        ("maxheight=3.5", "", [false, false, true, true]),
        ("maxlength=14", "", [false, false, false, true]),
        ("maxheight=12 ft", "", [false, false, true, true]),
        ("maxweight=7.5 | maxweight:bus=none", "", [false, false, false, true]),
        ("motor_vehicle=no | motorcar=yes", "", [false, true, true, true]),
        ("", "restriction:hgv:conditional=no_straight_on @ (22:00-06:00)", [false, true, false, true]),
        ("hgv=no", "", [false, true, false, true]),
        ("motor_vehicle=no | bus=yes", "", [true, true, false, true]),
        ("oneway=-1 | oneway:bus=no", "", [true, true, false, true]),
        ("", "restriction:hgv=no_straight_on", [false, true, false, true]),
        ("", "restriction:conditional=no_straight_on @ (weight>10)", [false, false, true, true]),
        ("", "restriction=no_straight_on | except=psv", [true, true, false, true]),
    ];
    for (tags, ban, go_round) in cases {
        let map = MapSketch::new(GERMANY)
            .road(MAIN, 0, 500)
            .road(&format!("{MAIN} | {tags}"), 500, 1500)
            .road(MAIN, 1500, 2000);
        let scratch =
            map.way(MAIN, &round).restriction(ban, &[1, 2], round[0]).with_points(&[[0.0, 0.0], [2000.0, 0.0]]);
        for (keys, goes_round) in vehicles.into_iter().zip(go_round) {
            scratch.write("vehicle.yaml", format!("base: truck-40t\n{keys}\n"));
            let road = scratch.json("route trip.csv --step 10 --vehicle vehicle.yaml");
            assert_near(number(&road, "distance_m"), if goes_round { 2600.0 } else { 2000.0 }, 0.02, (tags, ban, keys));
        }
    }
}

#[test]
fn an_only_turn_through_a_way_cannot_be_left_at_its_start() {
    let map = MapSketch::new(GERMANY).road(MAIN, 0, 500).way(MAIN, &[[500.0, 0.0], [500.0, 300.0]]);
    let map = map.way(MAIN, &[[500.0, 300.0], [1500.0, 300.0], [1500.0, 0.0]]).road(MAIN, 500, 2000);
    let scratch =
        map.restriction("restriction=only_left_turn", &[1, 2, 3], [0.0; 2]).with_points(&[[0.0, 0.0], [2000.0, 0.0]]);
    assert_near(number(&scratch.json("route trip.csv --step 10"), "distance_m"), 2600.0, 0.02, "length");
}

#[test]
fn a_station_may_be_a_multipolygon_and_have_its_sockets_on_its_posts() {
    let outline = |east: f64| [[east, 20.0], [east + 30.0, 20.0], [east + 30.0, 50.0], [east, 20.0]];
    let map = MapSketch::new(GERMANY)
        .road(MAIN, 0, 3000)
        .way("", &outline(1000.0))
        .way("amenity=charging_station", &outline(2000.0));
    let post = FAST.replace("amenity=charging_station", "man_made=charge_point");
    let scratch = map.node(&post, [2020.0, 30.0]).multipolygon(FAST, 2).with_drive(&[[0.0, 0.0], [3000.0, 0.0]]);
    assert_eq!(places(&chargers(&scratch, CAR)), [10, 20]);
}
