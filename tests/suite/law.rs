//! The limit that a map's tags and the law come to. The laws' figures are from the OSM wiki's "Default speed limits".

use ecopace::Options;
use ecopace::report::{Column, Report};
use ecopace::trip::Trip;
use serde_json::{Value, json};

use crate::map_sketch::{At, GERMANY, MapSketch};
use crate::support::{Scratch, assert_near, number};

const MPH: f64 = 1.609_344;
const STREET: &str = "lit=yes | sidewalk:both=yes";
const LORRY: &str = "generic-diesel-lorry-2024";

/// The limit at each 10 m, and the notices' kinds.
fn posted(scratch: &Scratch, mut options: Value) -> (Vec<f64>, String) {
    options["step_m"] = json!(10);
    let options = Options::from_json(options.as_object().unwrap().clone()).unwrap();
    let trip = Trip::read(scratch.path("trip.csv"), options).unwrap();
    let Some((_, Column::Numbers(kmh))) = trip.table().columns().into_iter().find(|(name, _)| *name == "posted_kmh")
    else {
        panic!()
    };
    (kmh, trip.json(&Default::default())["findings"].to_string())
}

fn on_one_way(place: At, tags: &str, options: Value) -> (f64, String) {
    let scratch = MapSketch::new(place).road(tags, 0, 400).with_drive(&[[0.0, 0.0], [400.0, 0.0]]);
    let (kmh, kinds) = posted(&scratch, options);
    (kmh[20], kinds)
}

#[test]
fn an_untagged_road_has_the_limit_of_its_place_its_kind_and_the_vehicle() {
    let (spain, france, flanders, wallonia) = ([39.5, -3.5], [47.0, 2.5], [51.1, 4.0], [50.3, 5.2]);
    let (england, wales, jersey, texas, swiss) =
        ([52.5, -1.5], [52.3, -3.6], [49.22, -2.13], [31.0, -99.0], [47.0, 8.0]);
    let dual = "highway=trunk | oneway=yes | lanes=2";
    let cases = [
        (spain, format!("highway=secondary | {STREET}"), "fiat-500e", 30.0),
        (spain, format!("highway=secondary | lanes=4 | {STREET}"), "fiat-500e", 50.0),
        (spain, "highway=motorway".into(), "generic-electric-bus-2024", 80.0),
        (spain, "highway=motorway".into(), LORRY, 90.0),
        (france, "highway=secondary".into(), "fiat-500e", 80.0),
        (france, "highway=secondary".into(), LORRY, 60.0),
        (france, dual.into(), "fiat-500e", 110.0),
        (swiss, dual.into(), "fiat-500e", 80.0),
        (swiss, "highway=trunk | motorroad=yes".into(), "fiat-500e", 100.0),
        (flanders, "highway=secondary".into(), "fiat-500e", 70.0),
        (wallonia, "highway=secondary".into(), "fiat-500e", 90.0),
        (flanders, format!("{dual} | {STREET}"), "fiat-500e", 50.0),
        (england, "highway=residential".into(), "fiat-500e", 30.0 * MPH),
        (wales, "highway=residential".into(), "fiat-500e", 20.0 * MPH),
        (jersey, "highway=secondary".into(), "fiat-500e", 40.0 * MPH),
        (texas, "highway=secondary".into(), "fiat-500e", 60.0 * MPH),
        (texas, "highway=secondary | ref=TX 29".into(), "fiat-500e", 70.0 * MPH),
        (GERMANY, "highway=residential | bicycle_road=yes".into(), "fiat-500e", 30.0),
        (GERMANY, "highway=pedestrian | motor_vehicle=destination".into(), "fiat-500e", 7.0),
    ];
    for (place, tags, vehicle, kmh) in cases {
        assert_near(on_one_way(place, &tags, json!({"vehicle": vehicle})).0, kmh, 1e-9, (place, &tags, vehicle));
    }
    assert_eq!(on_one_way(france, "highway=motorway", json!({"friction": 0.4})).0, 110.0);
}

#[test]
fn zones_lanes_advice_and_conditions_of_weight_count() {
    let (england, car) = ([52.5, -1.5], "fiat-500e");
    let cases = [
        (GERMANY, "zone:maxspeed=DE:30", car, 30.0),
        (GERMANY, "source:maxspeed=DE:zone:20", car, 20.0),
        (GERMANY, "maxspeed=RU:rural", car, 90.0),
        (GERMANY, "maxspeed:type=AT:city_limit30", car, 30.0),
        (GERMANY, "source:maxspeed=CZ:urban_trunk", car, 80.0),
        (GERMANY, "maxspeed=100 | maxspeed:goods=80", LORRY, 60.0),
        (GERMANY, "maxspeed=100 | maxspeed:goods=50", LORRY, 50.0),
        (england, "maxspeed:type=GB:zone20", car, 20.0 * MPH),
        (england, "maxspeed:type=GB:nsl_dual", car, 70.0 * MPH),
        (england, "maxspeed=UK:nsl_single", LORRY, 50.0 * MPH),
        (GERMANY, "maxspeed=100 | maxspeed:lanes=100|80|", car, 80.0),
        (GERMANY, "maxspeed:lanes:backward=40|40 | maxspeed:forward=70 | maxspeed=60", car, 70.0),
        (GERMANY, "maxspeed=80 | maxspeed:advisory=45", car, 45.0),
        (GERMANY, "maxspeed=80 | maxspeed:bus=40", "generic-electric-bus-2024", 40.0),
        (GERMANY, "maxspeed=80 | maxspeed:bus=40", LORRY, 60.0),
        (GERMANY, "maxspeed=80 | maxspeed:conditional=50 @ (weight>7.5)", LORRY, 50.0),
        (GERMANY, "maxspeed=80 | maxspeed:conditional=50 @ (weight>7.5)", car, 80.0),
        (GERMANY, "maxspeed=80 | maxspeed:conditional=50@weight>2800 kg", "generic-electric-van-2024", 50.0),
        (GERMANY, "maxspeed=80 | maxspeed:hgv:conditional=30 @ (weight>=12 AND wet); 40 @ weight>12", LORRY, 40.0),
        (GERMANY, "maxspeed=80 | maxspeed:conditional=60 @ wet", car, 80.0),
    ];
    for (place, tags, vehicle, kmh) in cases {
        let (found, kinds) = on_one_way(place, &format!("highway=primary | {tags}"), json!({"vehicle": vehicle}));
        assert_near(found, kmh, 1e-9, (tags, vehicle));
        assert!(!kinds.contains("limit_unread") && !kinds.contains("conditional"), "{tags}: {kinds}");
    }
    let (kmh, kinds) = on_one_way(GERMANY, "highway=primary | maxspeed=fünfzig", json!({}));
    assert!(kmh == 100.0 && kinds.contains("limit_unread"));
    let (kmh, kinds) = on_one_way(GERMANY, "highway=primary | maxspeed:conditional=30 @ flashing", json!({}));
    assert!(kmh == 30.0 && kinds.contains("conditional_limits"));
}

#[test]
fn a_limit_by_the_hour_goes_by_the_places_clock_and_is_the_lower_when_in_doubt() {
    let by_day = "maxspeed=120 | maxspeed:conditional=100 @ (Mo-Fr 06:00-19:00; Sa 08:00-12:00)";
    let by_night = "maxspeed=100 | maxspeed:conditional=130 @ (19:00-06:00)";
    let in_winter = "maxspeed=100 | maxspeed:seasonal:winter=80";
    let beside_one_way =
        "maxspeed=100 | maxspeed:conditional=30 @ (06:00-20:00) | maxspeed:forward:conditional=60 @ wet";
    // The 16th of May 2025 is a Friday, when Germany is two hours ahead of UTC. In January it is one.
    let cases = [
        (by_day, None, 100.0),
        (by_day, Some("2025-05-16T16:30:00Z"), 100.0),
        (by_day, Some("2025-05-16T17:30:00Z"), 120.0),
        (by_day, Some("2025-01-17T17:30:00Z"), 100.0),
        (by_day, Some("2025-05-17T11:00:00+02:00"), 100.0),
        (by_day, Some("2025-05-18T11:00:00+02:00"), 120.0),
        (in_winter, Some("2025-01-17T12:00:00Z"), 80.0),
        (in_winter, Some("2025-05-16T12:00:00Z"), 100.0),
        (beside_one_way, Some("2025-05-16T12:00:00Z"), 30.0),
        (by_night, None, 100.0),
        (by_night, Some("2025-05-16T23:00:00+02:00"), 130.0),
    ];
    for (tags, depart, kmh) in cases {
        let (found, kinds) = on_one_way(GERMANY, &format!("highway=motorway | {tags}"), json!({"depart": depart}));
        assert_eq!((found, kinds.contains("conditional_limits")), (kmh, depart.is_none()), "{tags} at {depart:?}");
    }
}

#[test]
fn a_plan_that_is_held_up_keeps_the_limit_of_the_hour_at_which_it_comes() {
    let map = MapSketch::new(GERMANY).road("highway=primary | maxspeed=100", 0, 1000);
    let map = map.road("highway=primary | maxspeed=100 | maxspeed:conditional=30 @ (22:00-06:00)", 1000, 3000);
    let scratch = map.with_drive(&[[0.0, 0.0], [3000.0, 0.0]]);
    let trip = "trip.csv --step 10 --depart 2025-05-16T21:45:00+02:00";
    let top_kmh = |stop: &str| {
        scratch.ok(&format!("plan {trip} --lambda 0 --stop 0.5:{stop} --out out"));
        3.6 * scratch.column("out/profile.csv", "speed_mps")[110..].iter().copied().fold(0.0, f64::max)
    };
    assert_near(top_kmh("5m"), 100.0, 1e-6, "before ten");
    assert_near(top_kmh("20m"), 30.0, 1e-6, "after ten");
    let front = scratch.json(&format!("pareto {trip} --stop 0.5:20m --points 4"));
    assert!(number(&front["points"][0], "time_s") > 1200.0 + 2000.0 * 3.6 / 30.0);
}

#[test]
fn an_unpaved_road_slows_the_plan_below_its_legal_limit() {
    let map = MapSketch::new(GERMANY).road("highway=unclassified | surface=gravel", 0, 1000);
    let scratch = map.with_drive(&[[0.0, 0.0], [1000.0, 0.0]]);
    scratch.ok("route trip.csv --step 10 --out out");
    assert_eq!(scratch.column("out/road.csv", "posted_kmh")[50], 100.0);
    assert_near(scratch.column("out/road.csv", "limit_mps")[50], 40.0 / 3.6, 1e-6, "gravel");
}

#[test]
fn a_town_is_told_by_its_houses_and_streets_and_does_not_flicker() {
    let mut map = MapSketch::new(GERMANY).road("highway=secondary", 0, 6000);
    // Houses from 1 to 1.5 km, side streets with wide gaps from 3 to 4.2 km, and a lone farm.
    for east in (1000..=1500).step_by(25).chain([5200]).map(f64::from) {
        map = map.way("building=yes", &[[east, 20.0], [east + 9.0, 20.0], [east, 29.0], [east, 20.0]]);
    }
    for east in [3000.0, 3600.0, 4200.0] {
        map = map.way("highway=residential", &[[east, 0.0], [east, 200.0]]);
    }
    let (mut kmh, _) = posted(&map.with_drive(&[[0.0, 0.0], [6000.0, 0.0]]), json!({}));
    assert_eq!([50, 125, 225, 330, 390, 520].map(|node| kmh[node]), [100.0, 50.0, 100.0, 50.0, 50.0, 100.0]);
    kmh.dedup();
    assert_eq!(kmh, [100.0, 50.0, 100.0, 50.0, 100.0]);

    let signed = "highway=secondary | maxspeed=70";
    let map = MapSketch::new(GERMANY).road(signed, 0, 500).road("highway=secondary", 500, 700).road(signed, 700, 1200);
    assert_eq!(posted(&map.with_drive(&[[0.0, 0.0], [1200.0, 0.0]]), json!({})).0[60], 70.0);
}
