//! Length and curvature of roads whose shape is known.

use geo::Point;

use crate::support::{Random, Sketch, Texts, assert_near, road_with};

#[test]
fn an_arc_keeps_its_radius_at_any_spacing_and_step() {
    for (radius_m, spacing_m) in
        [(7.0, 2.0), (10.0, 4.0), (15.0, 1.0), (48.0, 5.0), (120.0, 30.0), (400.0, 100.0), (900.0, 150.0)]
    {
        let sketch =
            Sketch::new().straight(600.0, spacing_m).arc(radius_m, 180.0, spacing_m).straight(600.0, spacing_m);
        for step_m in [0.3, 1.0, 25.0] {
            let road = road_with(sketch.gpx(|_| 0.0), |options| options.step_m = Some(step_m));
            assert_near(road.min_radius_m(), radius_m, 0.02, (radius_m, step_m));
            assert_near(road.distance_m(), sketch.length_m(), 0.003, radius_m);
        }
    }
}

#[test]
fn a_corner_drawn_with_one_point_is_a_street_corner() {
    for degrees in [45.0, -60.0, 90.0, -120.0, 150.0, 180.0] {
        for spacing_m in [5.0, 40.0, 300.0] {
            let radius_m = Sketch::new()
                .straight(300.0, spacing_m)
                .corner(degrees)
                .straight(300.0, spacing_m)
                .level_road()
                .min_radius_m();
            assert!((5.0..=25.0).contains(&radius_m), "{degrees}° at {spacing_m} m: {radius_m}");
        }
    }
}

#[test]
fn a_street_grid_with_a_corner_at_every_point_is_not_taken_for_noise() {
    let mut random = Random::new(1);
    let sketch =
        (0..60).fold(Sketch::new(), |sketch, _| sketch.straight(80.0, 80.0).corner([90.0, -90.0][random.below(2)]));
    let road = sketch.level_road();
    assert_near(road.distance_m(), 4800.0, 1e-3, "length");
    assert!((1..60).all(|corner| road.curvature_per_m()[80 * corner] > 1.0 / 25.0));
}

#[test]
fn an_open_road_is_not_closed_and_its_straights_stay_straight() {
    let road = Sketch::new().straight(200.0, 10.0).arc(10.0, 180.0, 3.0).straight(200.0, 10.0).level_road();
    let curvature = road.curvature_per_m();
    assert!(curvature[..180].iter().chain(&curvature[252..]).all(|&curvature| curvature < 1e-3));
}

#[test]
fn the_place_on_earth_makes_no_difference() {
    for (lon, lat) in [(179.99, -17.0), (-0.01, -0.005), (15.0, 80.0), (-70.0, -54.0)] {
        let mut sketch = Sketch::winding(10.0);
        sketch.origin = Point::new(lon, lat);
        let road = sketch.level_road();
        assert_near(road.distance_m(), sketch.length_m(), 1e-3, (lon, lat));
        assert_near(road.min_radius_m(), 250.0, 0.05, (lon, lat));
    }
}

#[test]
fn receiver_noise_adds_neither_length_nor_tight_bends() {
    let mut failures = Vec::new();
    for seed in 0..10 {
        for (noise_m, spacing_m) in
            [(0.3, 10.0), (0.5, 5.0), (1.0, 10.0), (1.0, 25.0), (2.0, 15.0), (0.4, 1.5), (3.0, 30.0)]
        {
            let sketch = Sketch::winding(spacing_m).jittered(noise_m, &mut Random::new(seed));
            let road = sketch.level_road();
            if (road.distance_m() / sketch.length_m() - 1.0).abs() > 0.01
                || !(125.0..325.0).contains(&road.min_radius_m())
            {
                failures.push((seed, noise_m, spacing_m, road.distance_m() / sketch.length_m(), road.min_radius_m()));
            }
        }
    }
    assert!(failures.is_empty(), "{failures:.3?}");
}

#[test]
fn no_draw_of_a_receivers_noise_halves_the_radius() {
    // Each is a standard deviation, and how much of the error carries over from fix to fix.
    for (noise_m, carried) in [(1.25, 0.95_f64), (1.2, 0.0)] {
        let radius_m = |seed: u64| {
            let (mut sketch, mut random) = (Sketch::winding(10.0), Random::new(seed));
            let mut error_m = [(); 2].map(|()| noise_m * random.normal());
            for point in &mut sketch.points {
                error_m = error_m
                    .map(|before| carried * before + noise_m * (1.0 - carried * carried).sqrt() * random.normal());
                (point[0], point[1]) = (point[0] + error_m[0], point[1] + error_m[1]);
            }
            (seed, sketch.level_road().min_radius_m())
        };
        let failures =
            Vec::from_iter((0..150).map(radius_m).filter(|(_, radius_m)| !(125.0..325.0).contains(radius_m)));
        assert!(failures.is_empty(), "{carried}: {failures:.0?}");
    }
}

#[test]
fn a_hairpin_survives_receiver_noise() {
    for seed in 0..10 {
        let sketch = Sketch::new().straight(500.0, 6.0).arc(12.0, 180.0, 4.0).straight(500.0, 6.0);
        assert_near(sketch.jittered(0.3, &mut Random::new(seed)).level_road().min_radius_m(), 12.0, 0.25, seed);
    }
}

#[test]
fn the_scribble_of_a_standing_receiver_is_removed() {
    let mut failures = Vec::new();
    for seed in 0..20 {
        for (noise_m, fixes, at) in [(0.5, 30, 100), (2.0, 60, 150), (4.0, 600, 60), (2.0, 40, 0), (1.5, 12, 200)] {
            let (mut sketch, mut random) = (Sketch::winding(10.0), Random::new(seed));
            let [east, north, along] = sketch.points[at];
            let scribble: Vec<_> = (0..fixes)
                .map(|_| [east + noise_m * random.normal(), north + noise_m * random.normal(), along])
                .collect();
            sketch.points.splice(at + 1..at + 1, scribble);
            let road = sketch.level_road();
            if (road.distance_m() / sketch.length_m() - 1.0).abs() > 0.005
                || road.min_radius_m() < 85.0
                || road.findings().texts().is_empty()
            {
                failures.push((seed, noise_m, fixes, road.distance_m() / sketch.length_m(), road.min_radius_m()));
            }
        }
    }
    assert!(failures.is_empty(), "{failures:.3?}");
}

#[test]
fn a_stray_fix_is_dropped_with_a_notice() {
    let sketch = Sketch::winding(10.0);
    let mut points = sketch.track_points(|_| 0.0);
    points.insert(120, "<trkpt lat=\"0\" lon=\"0\"/>".to_owned());
    let road = crate::support::road(&crate::support::gpx(&points.concat()));
    assert_near(road.distance_m(), sketch.length_m(), 1e-3, "length");
    assert!(road.min_radius_m() > 230.0 && road.findings().texts()[0].contains("stray"));
}
