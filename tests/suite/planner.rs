//! The planner against closed forms, and its three solvers against one another.

use ecopace::planner::{Cause, Plan, Planner, Problem, RandomRoads, Solver};
use ecopace::{Error, Style, Vehicle};

const G: f64 = 9.81;

fn solve(problem: &Problem, lambda: f64, solver: Solver) -> Plan {
    Planner::new(problem).unwrap().solve(lambda, solver).unwrap()
}

fn steady_slope(vehicle: &Vehicle, steps: usize, step_m: f64, slope_rad: f64, limit_w: f64) -> Problem {
    Problem::new(vehicle, step_m, &vec![slope_rad; steps], vec![limit_w; steps + 1]).unwrap()
}

fn excess(plan: &Plan, reference: &Plan) -> f64 {
    (plan.objective_s - reference.objective_s) / reference.objective_s.abs()
}

fn cause(problem: &Problem) -> (Cause, f64) {
    match Planner::new(problem) {
        Err(Error::Infeasible(failure)) => (failure.cause, failure.distance_m),
        other => panic!("expected no feasible plan, got {other:?}"),
    }
}

#[test]
fn on_the_flat_it_cruises_at_the_closed_form_speed() {
    let problem = steady_slope(&Vehicle::default(), 5000, 4.0, 0.0, 860.0);
    for solver in [Solver::Exact, Solver::Dp] {
        for lambda in [1e-4, 5e-4, 1e-2, 1.0_f64] {
            let speed = (2.0 * solve(&problem, lambda, solver).w[1000]).sqrt();
            assert!((speed / (lambda * 0.798).powf(-1.0 / 3.0) - 1.0).abs() < 1e-9, "{solver:?} at {lambda}: {speed}");
        }
    }
}

#[test]
fn down_a_long_hill_it_brakes_at_the_regenerative_cruise_speed() {
    let problem = steady_slope(&Vehicle::default(), 4000, 2.0, -0.06, 860.0);
    let speed = (2.0 * solve(&problem, 5e-4, Solver::Exact).w[2000]).sqrt();
    assert!((speed / (0.7 * 5e-4 * 0.798_f64).powf(-1.0 / 3.0) - 1.0).abs() < 1e-9);
}

#[test]
fn up_a_long_hill_a_lorry_settles_where_power_meets_resistance() {
    let (lorry, slope) = (Vehicle::built_in("truck-40t").unwrap(), 0.07_f64);
    let speed = (2.0 * solve(&steady_slope(&lorry, 3000, 2.0, slope, 300.0), 5e-5, Solver::Exact).w[2000]).sqrt();
    let resistance_n = 40e3 * G * (slope.sin() + 0.006 * slope.cos()) + 3.3 * speed * speed;
    assert!((resistance_n * speed / 330e3 - 1.0).abs() < 1e-6);
}

#[test]
fn when_energy_is_free_the_plan_is_the_envelope_of_uniform_acceleration() {
    let mut vehicle = Vehicle::default();
    (vehicle.drag_kg_per_m, vehicle.rolling, vehicle.max_power_w) = (0.0, 0.0, 1e7);
    for (style, gain, loss) in [(Style::Limit, 0.7 * G, 0.7 * G), (Style::Road, 1.5, 2.5)] {
        let plan = solve(&steady_slope(&vehicle, 400, 1.0, 0.0, 200.0).with_style(style), 0.0, Solver::Exact);
        for (node, w) in plan.w.iter().enumerate() {
            let expected = (gain * node as f64).min(loss * (400 - node) as f64).min(200.0);
            assert!((w - expected).abs() < 1e-9, "{style:?}, node {node}");
        }
        // The two steps in which it reaches and leaves the limit are not at full force.
        assert!((plan.time_s - (400.0 / 20.0 + 10.0 / gain + 10.0 / loss)).abs() < 1e-3);
    }
}

#[test]
fn with_full_regeneration_energy_is_height_plus_speed_plus_losses() {
    let mut vehicle = Vehicle::default();
    vehicle.regen = 1.0;
    let slopes: Vec<f64> = (0..1500).map(|step| 0.06 * (f64::from(step) / 150.0).sin()).collect();
    let problem = Problem::new(&vehicle, 2.0, &slopes, vec![300.0; 1501]).unwrap().with_ends(40.0, 90.0).unwrap();
    let plan = solve(&problem, 5e-4, Solver::Exact);
    let road: f64 = slopes.iter().map(|slope| 2.0 * G * (slope.sin() + 0.007 * slope.cos())).sum();
    let air = 2.0 * 0.798 / 1365.0 * plan.w[..1500].iter().sum::<f64>();
    assert!((plan.energy_j_per_kg - (50.0 + road + air)).abs() < 1e-8);
}

#[test]
fn comfort_never_forbids_coasting() {
    // Coasting up this slope loses 2.9 m/s², and down it gains 2.8: both beyond the road style.
    let down = steady_slope(&Vehicle::default(), 200, 1.0, -0.3, 400.0).with_style(Style::Road);
    let first_step = solve(&down, 0.0, Solver::Exact).w[1];
    assert!((first_step - G * (0.3_f64.sin() - 0.007 * 0.3_f64.cos())).abs() < 1e-12);
    let up = steady_slope(&Vehicle::default(), 200, 1.0, 0.3, 400.0).with_style(Style::Road);
    assert!(solve(&up, 0.0, Solver::Exact).w[199] > 2.9);
}

#[test]
fn the_three_solvers_agree_on_random_roads() {
    for seed in 0..24_usize {
        let mut roads = RandomRoads::new(300, [0.2, 1.0, 5.0][seed % 3]);
        roads.vehicle.regen = [0.0, 0.7, 1.0, 0.3][seed % 4];
        let lambda = [0.0, 5e-5, 5e-4, 5e-3, 0.1][seed % 5];
        let problem = roads.instance(seed as u64, 0).unwrap();
        let [exact, dp, conic] =
            [Solver::Exact, Solver::Dp, Solver::Conic].map(|solver| solve(&problem, lambda, solver));
        assert!((-1e-7..1e-10).contains(&excess(&exact, &conic)), "seed {seed}: {}", excess(&exact, &conic));
        assert!((-1e-10..0.05).contains(&excess(&dp, &exact)), "seed {seed}: {}", excess(&dp, &exact));
        assert!(exact.lower_bound_s <= conic.objective_s && exact.gap() < 1e-8, "seed {seed}: {}", exact.gap());
    }
}

#[test]
fn lorries_on_climbs_and_cars_on_snow_match_the_conic_solver() {
    let mut inexact = 0;
    for seed in 0..28 {
        let (name, friction, slope, lambda) =
            if seed % 2 == 0 { ("truck-40t", 0.2, 0.07, 5e-5) } else { ("paper-500e", 0.1, 0.13, 3e-3) };
        let mut roads = RandomRoads::new(300, 4.0);
        roads.vehicle = Vehicle::built_in(name).unwrap();
        (roads.vehicle.friction, roads.max_slope_rad, roads.stretch_m) = (friction, slope, 200.0);
        let problem = roads.instance(seed, 0).unwrap();
        let [exact, conic] = [Solver::Exact, Solver::Conic].map(|solver| solve(&problem, lambda, solver));
        assert!(excess(&exact, &conic) < 1e-7, "seed {seed}: {}", excess(&exact, &conic));
        assert!(exact.lower_bound_s <= conic.objective_s);
        assert!(exact.gap() < 1e-6, "seed {seed}: {}", exact.gap());
        inexact += usize::from(excess(&solve(&problem, lambda, Solver::Dp), &exact) > 1e-4);
    }
    assert!(inexact >= 6, "only {inexact} of the problems exercise the limits");
}

#[test]
fn the_dynamic_programme_never_beats_the_exact_solver_however_odd_the_problem() {
    let mut solved = 0;
    for seed in 0..2500_usize {
        let pick = |salt: usize, count: usize| (seed + 1).wrapping_mul(2_654_435_761 + 97_002 * salt) / 1024 % count;
        let mut roads = RandomRoads::new([3, 10, 100, 400][pick(1, 4)], [0.05, 1.0, 4.0, 10.0, 50.0][pick(2, 5)]);
        roads.vehicle = Vehicle::built_in(["fiat-500e", "fiat-panda", "citroen-ami", "truck-40t"][pick(3, 4)]).unwrap();
        roads.vehicle.friction = [0.1, 0.2, 0.7][pick(4, 3)];
        roads.vehicle.regen = [0.0, 0.7, 1.0][pick(5, 3)];
        roads.stretch_m = [3.0, 30.0, 400.0][pick(6, 3)];
        roads.max_slope_rad = [0.0, 0.04, 0.13, 0.22][pick(7, 4)];
        let lambda = [1e-7, 5e-5, 5e-4, 3e-3, 0.05, 1.0, 100.0][pick(8, 7)];
        let Ok(problem) = roads.instance(seed as u64, 0) else { continue };
        let problem = problem.with_style([Style::Road, Style::Limit][pick(9, 2)]);
        let Ok(planner) = Planner::new(&problem) else { continue };
        let [exact, dp] = [Solver::Exact, Solver::Dp].map(|solver| planner.solve(lambda, solver).unwrap());
        assert!(excess(&exact, &dp) < 1e-7 && exact.gap() >= 0.0, "seed {seed}: {}", excess(&exact, &dp));
        solved += 1;
    }
    assert!(solved > 1500);
}

#[test]
fn the_certificate_is_tight_on_long_roads_at_every_step() {
    for (seed, step_m) in [(1, 0.02), (2, 0.2), (3, 1.0), (4, 10.0)] {
        let problem = RandomRoads::new(100_000, step_m).instance(seed, 0).unwrap();
        for lambda in [1e-4, 5e-4, 1e-2, 1.0] {
            let gap = solve(&problem, lambda, Solver::Exact).gap();
            assert!((0.0..1e-8).contains(&gap), "{step_m} m at {lambda}: {gap}");
        }
    }
}

#[test]
fn a_worsened_plan_shows_its_gap() {
    let problem = steady_slope(&Vehicle::default(), 5000, 2.0, 0.0, 860.0);
    let planner = Planner::new(&problem).unwrap();
    let best = planner.solve(5e-4, Solver::Exact).unwrap();
    let dawdling = planner.certify(best.w.iter().map(|w| w.min(50.0)).collect(), 5e-4).unwrap();
    assert!(dawdling.gap() > 0.01 && dawdling.lower_bound_s <= best.objective_s);
    assert!(planner.certify(best.w.iter().map(|w| 3.0 * w).collect(), 5e-4).is_err(), "it needs too much force");
}

#[test]
fn each_kind_of_infeasibility_is_named_where_it_happens() {
    let mut car = Vehicle::default();
    (car.drag_kg_per_m, car.rolling, car.friction) = (0.0, 0.0, 0.1);
    let level = |w_start, w_end| steady_slope(&car, 100, 1.0, 0.0, 400.0).with_ends(w_start, w_end).unwrap();
    let reach = 100.0 * 0.1 * G;
    assert!(matches!(cause(&level(500.0, 400.0)), (Cause::StartAboveLimit { .. }, 0.0)));
    assert!(
        matches!(cause(&level(99.0, 0.0)), (Cause::CannotBrake { highest_start_w: w }, 100.0) if (w - reach).abs() < 1e-9)
    );
    assert!(
        matches!(cause(&level(0.0, 99.0)), (Cause::CannotReach { highest_end_w: w }, 100.0) if (w - reach).abs() < 1e-9)
    );
    assert!(matches!(cause(&steady_slope(&car, 100, 1.0, 0.2, 400.0)), (Cause::Stalls { .. }, 1.0)));
    assert_eq!(cause(&steady_slope(&car, 100, 1.0, -0.2, 400.0)), (Cause::RunsAway, 100.0));
    let stops = Problem::new(&car, 1.0, &[0.0; 5], vec![9.0, 9.0, 0.0, 0.0, 9.0, 9.0]).unwrap();
    assert_eq!(cause(&stops), (Cause::NeighbouringStops, 3.0));
}
