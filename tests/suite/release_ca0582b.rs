//! The library of release ca0582b, used as a caller would. Most of the check is that this compiles.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use ecopace::planner::{Cause, Infeasible, MAX_LAMBDA, MAX_NODES, Plan, Planner, Problem, RandomRoads, Solver};
use ecopace::route::{Road, RoadOptions, SpeedLimit, Stop, Track, TrackChoice, TrackPoint};
use ecopace::trip::{DEFAULT_LAMBDA, Drive, FrontPoint, Goal, Trip, TripOptions, lambda_grid};
use ecopace::{Error, Result, Style, Vehicle};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::support::{Scratch, assert_near, sample_gpx};

pub const fn shared<T: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
pub const fn cloned<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
pub const fn copied<T: Copy + PartialEq + Debug + Send + Sync>() {}
pub const fn compared<T: PartialEq>() {}
pub const fn defaulted<T: Default>() {}
pub const fn written<T: Serialize>() {}
pub const fn read<T: DeserializeOwned>() {}
pub const fn chosen<T: Eq + Default + Serialize + DeserializeOwned + clap::ValueEnum>() {}
pub const fn failure<T: std::error::Error + Clone + Send + Sync + 'static>() {}

const _: () = {
    shared::<Planner>();
    cloned::<(Trip, Road, Track, Problem, RandomRoads, Vehicle, Plan, Drive, RoadOptions)>();
    copied::<(TripOptions, Goal, FrontPoint, TrackPoint, TrackChoice, SpeedLimit, Stop, Cause, Style, Solver)>();
    compared::<(Vehicle, Plan, Drive, RoadOptions, Infeasible)>();
    defaulted::<(Vehicle, TripOptions, RoadOptions, Goal, Track, TrackPoint, TrackChoice)>();
    written::<(Vehicle, FrontPoint)>();
    read::<(SpeedLimit, Stop)>();
    chosen::<Style>();
    chosen::<Solver>();
    failure::<Error>();
    failure::<Infeasible>();
};

#[test]
fn constants_keep_their_types_and_values() {
    let names: [&'static str; 4] = Vehicle::BUILT_IN;
    assert_eq!(names, ["fiat-500e", "fiat-panda", "citroen-ami", "truck-40t"]);
    assert_eq!((DEFAULT_LAMBDA, MAX_LAMBDA, MAX_NODES), (5e-4_f64, 1e3_f64, 25_000_000_usize));
    assert_eq!([Style::Road, Style::Limit].map(Style::name), ["road", "limit"]);
    assert_eq!([Solver::Exact, Solver::Dp, Solver::Conic].map(Solver::name), ["exact", "dp", "conic"]);
    assert_eq!(Style::default().lateral_mps2(0.7), 2.5);
    assert_eq!((Goal::default(), Solver::default()), (Goal::Lambda(5e-4), Solver::Exact));
    assert_eq!(Vehicle::default(), Vehicle::built_in("fiat-500e").unwrap());
}

#[test]
fn a_program_on_a_grid_still_runs() -> Result<()> {
    let mut car = Vehicle::default();
    (car.name, car.mass_kg, car.max_power_w, car.drag_kg_per_m) = ("mine".to_owned(), 1000.0, 5e4, 0.5);
    (car.rolling, car.regen, car.friction, car.top_speed_kmh) = (0.01, 0.5, 0.7, 120.0);
    // A problem made by `new` reads none of these three.
    (car.drivetrain_efficiency, car.auxiliary_power_w, car.battery_kwh) = (0.8, 500.0, Some(30.0));
    car.check()?;
    let problem = Problem::new(&car, 2.0, &[0.0; 100], vec![400.0; 101])?.with_ends(50.0, 50.0)?;
    let problem = problem.with_style(Style::Limit);
    assert_eq!((problem.nodes(), problem.traction_cap_notice()), (101, None::<String>));
    let planner = Planner::new(&problem)?;
    let (lower, upper): (&[f64], &[f64]) = (planner.lower(), planner.upper());
    assert_eq!([lower[0], upper[100]], [50.0; 2]);
    // The cruise speed (λΓ)^(−1/3) is the 10 m/s of both ends.
    let plan = planner.solve(2e-3, Solver::Exact)?;
    let Plan { w, objective_s, lower_bound_s, time_s, energy_j_per_kg, solve_seconds, .. } = plan.clone();
    assert_near(time_s, 20.0, 1e-9, "time");
    assert_near(energy_j_per_kg, 200.0 * (0.0981 + 0.025), 1e-9, "energy");
    assert!(lower_bound_s <= objective_s && solve_seconds >= 0.0 && plan.gap() < 1e-8);
    assert_eq!(planner.certify(w, 2e-3)?.objective_s, objective_s);

    let mut roads = RandomRoads::new(50, 1.0);
    (roads.vehicle, roads.nodes, roads.step_m, roads.stretch_m, roads.max_slope_rad) = (car, 60, 2.0, 30.0, 0.01);
    assert_eq!(roads.instance(1_u64, 0_usize)?.nodes(), 60);
    Ok(())
}

#[test]
fn errors_can_still_be_matched() {
    let problem = Problem::new(&Vehicle::default(), 1.0, &[0.0; 2], vec![9.0; 3]).unwrap().with_ends(10.0, 0.0);
    let (node, distance_m, cause) = match Planner::new(&problem.unwrap()).unwrap_err() {
        Error::Infeasible(Infeasible { node, distance_m, cause, .. }) => (node, distance_m, cause),
        Error::Input(text) | Error::OutOfReach(text) | Error::Solver(text) => panic!("{}", String::as_str(&text)),
        other => panic!("{other}"),
    };
    assert_eq!((node, distance_m), (0_usize, 0.0));
    let others = [
        Cause::CannotBrake { highest_start_w: 1.0 },
        Cause::RunsAway,
        Cause::Stalls { capped_by_step: true },
        Cause::CannotReach { highest_end_w: 1.0 },
        Cause::NeighbouringStops,
    ];
    assert!(matches!(cause, Cause::StartAboveLimit { limit_w: 9.0 }) && !others.contains(&cause));
}

#[test]
fn a_program_on_a_road_still_runs() -> Result<()> {
    let scratch = Scratch::new();
    scratch.write("car.yaml", "base: fiat-panda\n");
    let mut choice = TrackChoice::default();
    (choice.track, choice.segment) = (Some(1_usize), Some(1_usize));
    let track = Track::read(scratch.path("road.gpx"))?;
    assert_eq!(Track::read_part(scratch.path("road.gpx"), choice)?.points(), track.points());
    assert_eq!(Track::parse(sample_gpx().into_bytes(), "road", choice)?.name(), "Test road");
    let TrackPoint { lat_deg, lon_deg, elevation_m, time_s, limit_kmh, .. } = track.points()[0];
    assert_eq!((lat_deg, lon_deg, elevation_m, time_s, limit_kmh), (47.0, 11.0, Some(600.0), None, None));

    let mut options = RoadOptions::default();
    (options.step_m, options.clean, options.smoothing_m, options.max_grade) = (2.0, true, Some(10.0), 0.2);
    (options.reverse, options.from_km, options.to_km) = (false, Some(0.0), Some(2.0));
    (options.speed_limit_kmh, options.limits) = (Some(80.0), vec![SpeedLimit::new(0.5, 0.7, 30.0)]);
    options.stops = vec![Stop::new(1.0, 5.0)];
    let (SpeedLimit { from_km, to_km, kmh, .. }, Stop { at_km, wait_s, .. }) = (options.limits[0], options.stops[0]);
    assert_eq!([from_km, to_km, kmh, at_km, wait_s], [0.5, 0.7, 30.0, 1.0, 5.0]);
    let road = Road::new(&track, &options)?;
    assert_eq!((road.nodes(), road.step_m(), road.distance_m()), (1001, 2.0, 2000.0));
    let (heights, bends, notices): (&[f64], &[f64], &[String]) =
        (road.elevation_m(), road.curvature_per_m(), road.notices());
    assert_eq!((heights.len(), bends.len(), notices.len()), (1001, 1001, 0));
    assert!(road.climb_m() > road.descent_m() && road.max_grade() < 0.05 && road.min_radius_m() > 200.0);

    let mut how = TripOptions::default();
    (how.style, how.start_speed_kmh, how.end_speed_kmh, how.start_charge_percent) = (Style::Road, 0.0, 0.0, 90.0);
    // The trip borrows the road, and outlives the vehicle.
    let trip: Trip<'_> = Trip::new(&road, &Vehicle::read(scratch.path("car.yaml"))?, how)?;
    for goal in [Goal::Lambda(1e-4), Goal::ArriveInSeconds(300.0), Goal::EnergyBudgetKwh(0.4)] {
        let Drive { w, lambda, time_s, energy_j_per_kg, energy_kwh, objective_s, lower_bound_s, .. } =
            trip.plan(goal, Solver::Exact)?;
        let point: FrontPoint = trip.clone().front(&[lambda], Solver::Exact)?[0];
        assert_eq!(
            [point.lambda, point.time_s, point.energy_j_per_kg, point.energy_kwh],
            [lambda, time_s, energy_j_per_kg, energy_kwh]
        );
        assert!(w.len() == 1001 && lower_bound_s <= objective_s);
    }
    let Drive { solve_seconds, solves, notices, .. } = trip.plan(Goal::Lambda(0.0), Solver::Dp)?;
    assert!(solve_seconds >= 0.0 && solves == 1_usize && notices == Vec::<String>::new());
    assert_eq!(lambda_grid(45_usize).len(), 45);
    Ok(())
}
