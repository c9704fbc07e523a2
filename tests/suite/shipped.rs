//! The modelled roads against the facts that they were made to match.

use ecopace::Options;
use ecopace::route::Road;
use ecopace::trip::Scenario;

use crate::support::assert_near;

fn shipped(name: &str) -> Road {
    let track = Scenario::default()
        .track(format!("{}/routes/{name}.gpx", env!("CARGO_MANIFEST_DIR")), Default::default())
        .unwrap();
    assert!(track.name().contains("modelled"));
    Road::new(&track, &Options::default()).unwrap()
}

/// The distance to the top, and its height.
fn summit_m(road: &Road) -> (f64, f64) {
    let (node, height_m) = road.elevation_m().iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1)).unwrap();
    (road.distance_at_m(node), *height_m)
}

fn bends(curvature_per_m: &[f64], under_m: f64) -> usize {
    curvature_per_m.split(|curvature| curvature * under_m < 1.0).filter(|bend| bend.len() > 2).count()
}

#[test]
fn monaco_has_its_length_hairpin_and_rise() {
    let road = shipped("monaco");
    assert_near(road.distance_m(), 3337.0, 1e-3, "length");
    assert_near(road.min_radius_m(), 10.0, 0.05, "hairpin");
    assert_near(road.climb_m(), 42.0, 0.01, "rise");
}

#[test]
fn pordoi_climbs_through_33_hairpins() {
    let road = shipped("pordoi");
    assert_near(road.distance_m(), 21_000.0, 1e-3, "length");
    assert_near(summit_m(&road).0, 9200.0, 0.005, "way up");
    assert_near(summit_m(&road).1, 2239.0, 1e-4, "pass");
    assert_near(road.climb_m(), 637.0, 1e-3, "climb");
    let way_up = (0..road.nodes()).take_while(|&node| road.distance_at_m(node) < 9200.0).count();
    assert_eq!(bends(&road.curvature_per_m()[..way_up], 20.0), 33);
}

#[test]
fn the_motorway_is_wide_and_the_town_is_flat() {
    let (motorway, town) = (shipped("a1"), shipped("parma"));
    assert_near(motorway.distance_m(), 39_000.0, 1e-3, "length");
    assert_near(summit_m(&motorway).1, 730.0, 1e-3, "summit");
    assert!(motorway.min_radius_m() > (130.0_f64 / 3.6).powi(2) / 2.5, "no bend slows a car at 130 km/h");
    assert!(town.max_grade() < 0.01 && bends(town.curvature_per_m(), 25.0) >= 10);
}
