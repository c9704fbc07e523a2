//! The grid that ecopace chooses: against a fine one, and against the finely sampled road between its nodes.

use ecopace::planner::{Solver, Status};
use ecopace::route::{Charger, Road, Signal, SpeedLimit, Stop};
use ecopace::trip::{Drive, Goal, State, Trip};
use ecopace::{Options, Style, Vehicle};

use crate::support::{Random, Scratch, Sketch, assert_near, hills, in_style, number, road_with};

const SIGN_KM: [f64; 2] = [0.31337, 0.52771];
const STOP_KM: f64 = 0.70193;

/// Bends, hills, a limit and a stop, at places that no even grid has.
fn road(seed: u64, step_m: Option<f64>) -> Road {
    let (mut random, mut sketch) = (Random::new(seed), Sketch::new());
    for _ in 0..5 {
        let radius_m = [14.0, 40.0, 150.0][random.below(3)];
        sketch = sketch.straight(random.between(150.0, 900.0), 10.0).arc(radius_m, random.between(-150.0, 150.0), 4.0);
    }
    road_with(sketch.gpx(hills(random.between(0.0, 30.0), 2500.0)), |options| {
        (options.step_m, options.speed_limit_kmh) = (step_m, Some(90.0));
        (options.limits, options.stops) =
            (vec![SpeedLimit::new(SIGN_KM[0], SIGN_KM[1], 30.0)], vec![Stop::new(STOP_KM, 5.0)]);
    })
}

fn places_m(road: &Road) -> Vec<f64> {
    (0..road.nodes()).map(|node| road.distance_at_m(node)).collect()
}

/// Within a step, w is a straight line.
fn w_at(places_m: &[f64], drive: &Drive, at_m: f64) -> f64 {
    let next = places_m.partition_point(|&place_m| place_m <= at_m).clamp(1, places_m.len() - 1);
    let share = (at_m - places_m[next - 1]) / (places_m[next] - places_m[next - 1]);
    drive.w[next - 1] + share * (drive.w[next] - drive.w[next - 1])
}

/// When `drive`, which waits nowhere, passes a place.
fn time_at_s(places_m: &[f64], drive: &Drive, at_m: f64) -> f64 {
    let ends_m = Vec::from_iter(places_m.iter().copied().take_while(|&place_m| place_m < at_m).chain([at_m]));
    let speed = |at_m: f64| (2.0 * w_at(places_m, drive, at_m)).sqrt();
    ends_m.array_windows().map(|&[from_m, to_m]| 2.0 * (to_m - from_m) / (speed(from_m) + speed(to_m))).sum()
}

#[test]
fn it_comes_within_a_few_thousandths_of_a_fine_grid_and_keeps_the_limits_between_its_nodes() {
    let vehicles = ["tesla-model-3-2022", "toyota-corolla-2022", "generic-electric-lorry-2024"];
    for seed in 0..6 {
        let (graded, fine) = (road(seed, None), road(seed, Some(0.25)));
        let mut vehicle = Vehicle::built_in(vehicles[seed as usize % 3]).unwrap();
        vehicle.battery_kwh = None;
        let plan = |road: &Road, goal| {
            Trip::new(road, &vehicle, Options::default()).unwrap().plan(goal, Solver::Exact).unwrap()
        };
        let [drive, reference] = [&graded, &fine].map(|road| plan(road, Goal::ExtraTimePercent(5.0)));
        assert!(graded.step_m() > 3.0 && drive.status == Status::Optimal, "{seed}: {} m", graded.step_m());
        assert_near(drive.time_s, reference.time_s, 3e-3, seed);
        assert_near(drive.energy_kwh, reference.energy_kwh, 3e-3, seed);

        // Each node of an even grid has the most curvature of its stretch, which at 2 cm is that of the place.
        let (finest, places_m, fastest) = (road(seed, Some(0.02)), places_m(&graded), plan(&graded, Goal::Lambda(0.0)));
        let most_mps2 = if vehicle.mass_kg > 3500.0 { 1.5 } else { 2.0 };
        for node in 1..finest.nodes() - 1 {
            let (at_m, near) = (finest.distance_at_m(node), &finest.curvature_per_m()[node - 1..=node + 1]);
            let (w, curvature) = (w_at(&places_m, &fastest, at_m), near.iter().copied().fold(f64::INFINITY, f64::min));
            let limit_kmh = if (SIGN_KM[0]..=SIGN_KM[1]).contains(&(at_m / 1000.0)) { 30.0 } else { 90.0 };
            assert!(2.0 * w * curvature <= most_mps2 * (1.0 + 5e-4), "{seed}: a bend at {at_m} m");
            assert!(3.6 * (2.0 * w).sqrt() <= limit_kmh + 1e-6, "{seed}: the limit at {at_m} m");
        }
        assert!(w_at(&places_m, &fastest, 1000.0 * STOP_KM).abs() < 1e-9, "{seed}");
    }
}

#[test]
fn on_any_grid_the_true_line_is_crossed_on_green() {
    let vehicle = Vehicle::built_in("kia-ev6-2022").unwrap();
    // Flat out, the line is reached about as the first green ends.
    for (step_m, green_s) in
        [None, Some(25.0)].into_iter().flat_map(|step_m| (0..8).map(move |it| (step_m, 41.0 + 0.4 * f64::from(it))))
    {
        let road = road_with("distance_m,elevation_m,limit_kmh\n0,0,50\n1000,0,50\n", |options| {
            (options.step_m, options.signals) = (step_m, vec![Signal::cyclic(0.512, 60.0, green_s, 0.0)]);
        });
        let drive =
            Trip::new(&road, &vehicle, in_style(Style::Road)).unwrap().plan(Goal::Lambda(0.0), Solver::Exact).unwrap();
        let crosses_s = time_at_s(&places_m(&road), &drive, 512.0) + drive.crossings[0].wait_s;
        assert!((0.5 - 1e-6..=green_s - 0.5 + 1e-6).contains(&(crosses_s % 60.0)), "{step_m:?} {green_s}: {crosses_s}");
    }
}

#[test]
fn a_replan_starts_at_its_own_place_and_has_its_news_at_theirs() {
    let trip = Trip::new(&road(1, None), &Vehicle::built_in("kia-ev6-2022").unwrap(), Options::default()).unwrap();
    let drive = trip.plan(Goal::Lambda(1e-4), Solver::Exact).unwrap();
    let mut state = State::new(803.21, 20.0, 120.0);
    (state.signals, state.limits) =
        (vec![Signal::cyclic(1.0123, 60.0, 30.0, 40.0)], vec![SpeedLimit::new(1.2345, 1.3, 20.0)]);
    let rest = trip.replan(&drive, &state).unwrap();
    let places_m = places_m(rest.trip.road());
    // A place that is given to the metre may be that of a node half a metre away.
    let start_m = trip.road().distance_m() - rest.trip.road().distance_m();
    assert!((start_m - 803.21).abs() <= 0.51, "{start_m}");
    assert_near(rest.drive.crossings[0].distance_m, 1012.3 - start_m, 1e-3, "the light");
    assert!(3.6 * (2.0 * w_at(&places_m, &rest.drive, 1234.5 - start_m)).sqrt() <= 20.0 + 1e-6);
}

#[test]
fn a_written_road_keeps_its_grid_and_a_charger_has_its_own_node() {
    let scratch = Scratch::new();
    scratch.ok("route road.gpx --speed-limit 80 --stop 0.7777:20s --out out");
    let [first, again] = ["road.gpx --speed-limit 80 --stop 0.7777:20s", "out/road.csv"]
        .map(|route| scratch.json(&format!("plan {route}")));
    assert_eq!(first["nodes"], again["nodes"]);
    assert_near(number(&again, "time_s"), number(&first, "time_s"), 1e-6, "time");

    let road = road_with("distance_m,elevation_m\n0,0\n9000,0\n", |options| {
        (options.step_m, options.chargers) = (None, vec![Charger::new(4.4321, 50.0, 0.0)])
    });
    assert!(places_m(&road).iter().any(|at_m| (at_m - 4432.1).abs() < 1e-9) && road.step_m() > 10.0);
}

#[test]
fn a_stop_or_a_charger_beside_another_halt_is_served_by_that() {
    let scratch = Scratch::new();
    scratch.write("level.csv", "distance_m,elevation_m\n0,0\n500,0\n");
    let time_s = |flags: &str| {
        number(&scratch.json(format!("plan level.csv --speed-limit 50 --lambda 1e-4 {flags}").trim()), "time_s")
    };
    let charging = "--start-charge 20 --arrival-charge 30 --charger";
    assert_near(time_s("--stop 0.4997:5"), time_s("") + 5.0, 1e-9, "at the end");
    assert_near(time_s("--stop 0.2 --stop 0.2002"), time_s("--stop 0.2"), 1e-9, "two stops");
    assert_near(time_s(&format!("{charging} 0.002:50")), time_s(&format!("{charging} 0:50")), 1e-9, "at the start");
    let at_stop = |at_km: f64| time_s(&format!("--stop 0.2 {charging} {at_km}:50"));
    assert_near(at_stop(0.202), at_stop(0.2), 1e-9, "at a stop");
}
