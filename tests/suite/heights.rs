//! Climb and grade of roads whose true heights are known.

use std::f64::consts::PI;

use ecopace::route::Road;

use crate::support::{Random, Sketch, Texts, assert_near, hills, road, road_with};

fn straight(length_m: f64, spacing_m: f64, height_m: impl FnMut(f64) -> f64) -> String {
    Sketch::new().straight(length_m, spacing_m).gpx(height_m)
}

fn highest_m(road: &Road) -> f64 {
    road.elevation_m().iter().copied().fold(f64::MIN, f64::max)
}

#[test]
fn clean_hills_pass_untouched_and_unremarked() {
    for (height_m, wavelength_m, spacing_m) in
        [(40.0, 3000.0, 10.0), (15.0, 500.0, 5.0), (180.0, 3000.0, 30.0), (60.0, 2000.0, 100.0)]
    {
        let road = road(&straight(6000.0, spacing_m, hills(height_m, wavelength_m)));
        assert_near(road.climb_m(), height_m * 6000.0 / wavelength_m, 0.02, wavelength_m);
        assert_near(road.max_grade(), PI * height_m / wavelength_m, 0.03, wavelength_m);
        assert_eq!(road.findings().texts(), [""; 0]);
    }
}

#[test]
fn a_steady_ramp_keeps_its_grade_and_a_pass_its_height() {
    for (grade, noise_m) in [(0.15, 0.0), (0.15, 1.0), (0.22, 0.0), (0.08, 3.0)] {
        let mut random = Random::new(3);
        let road =
            road(&straight(8000.0, 20.0, |at_m| grade * (4000.0 - (at_m - 4000.0).abs()) + noise_m * random.normal()));
        assert_near((road.elevation_m()[2500] - road.elevation_m()[1500]) / 1000.0, grade, 0.03, (grade, noise_m));
        assert!(
            (highest_m(&road) - 4000.0 * grade).abs() < 1.0 + 2.0 * noise_m,
            "{grade}, {noise_m}: {}",
            highest_m(&road)
        );
    }
}

#[test]
fn noise_and_whole_metres_add_no_climb() {
    for (seed, noise_m, spacing_m) in
        [(1, 0.0, 10.0), (2, 0.0, 2.0), (3, 1.0, 10.0), (4, 2.0, 10.0), (5, 3.0, 15.0), (6, 1.5, 2.0), (7, 1.0, 40.0)]
    {
        let (mut random, truth) = (Random::new(seed), hills(40.0, 3000.0));
        let road = road(&straight(6000.0, spacing_m, |at_m| (truth(at_m) + noise_m * random.normal()).round()));
        assert_near(road.climb_m(), 80.0, 0.1, (noise_m, spacing_m));
        assert!(road.max_grade() < 1.4 * PI * 40.0 / 3000.0, "{noise_m}, {spacing_m}: {}", road.max_grade());
    }
}

#[test]
fn tunnels_and_bridges_lose_their_false_hill() {
    let shapes: [fn(f64) -> f64; 4] =
        [|t| 1.0 - (2.0 * t - 1.0).abs(), |t| (PI * t).sin(), |t| (PI * t).sin().powi(2), |_| 1.0];
    let mut failures = Vec::new();
    for (index, shape) in shapes.into_iter().enumerate() {
        for (length_m, false_m) in [(600.0, 180.0), (200.0, -60.0), (1500.0, 400.0), (400.0, 80.0), (80.0, -25.0)] {
            for noise_m in [0.0, 0.5] {
                let (mut random, truth) = (Random::new(9), |at_m: f64| 500.0 + 0.03 * at_m);
                let error =
                    |at_m: f64| Some((at_m - 3000.0) / length_m).filter(|t| (0.0..1.0).contains(t)).map_or(0.0, shape);
                let road = road(&straight(8000.0, 10.0, |at_m| {
                    truth(at_m) + false_m * error(at_m) + noise_m * random.normal()
                }));
                if road.descent_m() > 1.0
                    || road.max_grade() > 0.055
                    || !road.findings().texts()[0].contains("heights of 1 stretch ")
                {
                    failures.push((index, length_m, false_m, noise_m, road.descent_m(), road.max_grade()));
                }
            }
        }
    }
    assert!(failures.is_empty(), "{failures:.3?}");
}

#[test]
fn spikes_are_removed_wherever_they_are() {
    for (spacing_m, spike_m, every) in [(10.0, 25.0, 53), (100.0, -20.0, 17), (3.0, 300.0, 200), (25.0, 12.0, 30)] {
        let (truth, mut index) = (hills(40.0, 6000.0), 0);
        let road = road(&straight(6000.0, spacing_m, |at_m| {
            index += 1;
            truth(at_m) + if index % every == 1 { spike_m } else { 0.0 }
        }));
        assert_near(road.climb_m() + road.descent_m(), 80.0, 0.03, (spacing_m, spike_m));
    }
}

#[test]
fn missing_heights_are_interpolated_and_zero_is_a_height() {
    let gaps = |at_m: f64| match at_m as i32 {
        400..500 => f64::NAN,
        700..720 => -32768.0,
        _ => 0.02 * (at_m - 1000.0),
    };
    let road = road(&straight(2000.0, 10.0, gaps));
    assert_near(road.climb_m(), 40.0, 1e-3, "climb");
    assert!(road.descent_m() < 1e-6 && road.findings().texts()[0].starts_with("12 of 201"));
}

#[test]
fn options_set_the_grade_limit_the_smoothing_or_no_cleaning() {
    let steep = straight(1000.0, 10.0, |at_m| 0.35 * at_m);
    assert!(road(&steep).max_grade() <= 0.25 && !road(&steep).findings().texts().is_empty());
    assert_near(road_with(&steep, |options| options.max_grade = Some(0.4)).max_grade(), 0.35, 0.01, "allowed");
    let spike = straight(1000.0, 10.0, |at_m| if at_m == 500.0 { 30.0 } else { 0.0 });
    assert_near(road_with(&spike, |options| options.clean = Some(false)).climb_m(), 30.0, 0.01, "not cleaned");
    // A wave of 2π times the smoothing length is halved.
    let waves = road_with(straight(20_000.0, 10.0, hills(10.0, 1000.0)), |options| {
        options.smoothing_m = Some(1000.0 / (2.0 * PI))
    });
    assert_near(waves.elevation_m()[10_500] - waves.elevation_m()[10_000], 5.0, 0.01, "smoothed");
}

#[test]
fn reversing_swaps_climb_and_descent_and_cutting_keeps_the_heights() {
    let file = straight(4000.0, 10.0, hills(40.0, 3000.0));
    let (forward, backward) = (road(&file), road_with(&file, |options| options.reverse = Some(true)));
    assert_near(backward.descent_m(), forward.climb_m(), 1e-9, "descent");
    assert_near(backward.climb_m(), forward.descent_m(), 1e-9, "climb");
    let part = road_with(&file, |options| (options.from_km, options.to_km) = (Some(1.5), Some(3.0)));
    assert_near(part.distance_m(), 1500.0, 1e-12, "length");
    assert_near(part.descent_m(), 40.0, 0.005, "descent");
}

/// Legs of 300 m between hairpins.
fn hairpins(count: usize) -> Sketch {
    let turn_deg = |leg: usize| if leg.is_multiple_of(2) { 170.0 } else { -170.0 };
    (0..count).fold(Sketch::new(), |road, leg| road.straight(300.0, 20.0).arc(15.0, turn_deg(leg), 5.0))
}

#[test]
fn ripples_on_a_long_climb_are_no_steep_grade_but_a_steep_lane_is() {
    let mut random = Random::new(1);
    for _ in 0..8 {
        let grade = random.between(0.05, 0.1);
        let waves =
            [(); 3].map(|()| [random.between(0.8, 2.0), random.between(150.0, 700.0), random.between(0.0, 7.0)]);
        let ripple_m = |at_m: f64| {
            waves
                .iter()
                .map(|[size_m, length_m, phase]| size_m * (2.0 * PI * at_m / length_m + phase).sin())
                .sum::<f64>()
        };
        let rippled = road(&hairpins(24).gpx(|at_m| 900.0 + grade * at_m + ripple_m(at_m)));
        assert!(rippled.max_grade() < 1.4 * grade, "{grade}, {waves:?}: {}", rippled.max_grade());

        let (lane_m, lane_grade) = (random.between(200.0, 600.0), random.between(0.15, 0.22));
        let lane = road(
            &hairpins(24).gpx(|at_m| 900.0 + 0.02 * at_m + (lane_grade - 0.02) * (at_m - 4000.0).clamp(0.0, lane_m)),
        );
        assert_near(lane.max_grade(), lane_grade, 0.1, (lane_m, lane_grade));
    }
}

#[test]
fn a_deep_valley_is_under_a_viaduct_on_a_fast_road_and_real_on_a_winding_one() {
    for (length_m, depth_m) in [(2500.0, 190.0), (1200.0, 80.0), (3000.0, -250.0)] {
        let height_m =
            |at_m: f64| 600.0 + 0.01 * at_m - depth_m * (1.0 - (2.0 * (at_m - 5000.0) / length_m).abs()).max(0.0);
        let fast = Sketch::new().straight(3000.0, 40.0).arc(1500.0, 150.0, 40.0).straight(4000.0, 40.0);
        assert_near(road(&fast.gpx(height_m)).climb_m(), 0.01 * fast.length_m(), 0.03, length_m);
        assert_near(road(&hairpins(32).gpx(height_m)).descent_m(), f64::abs(depth_m) - 0.005 * length_m, 0.1, length_m);
    }
}
