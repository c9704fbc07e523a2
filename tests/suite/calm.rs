//! The calm style and its limits: closed forms, and seeded trips under an independent audit.

use ecopace::explain::steady_driver;
use ecopace::planner::{Planner, Problem, Solver, Status};
use ecopace::trip::{Goal, Trip, lambda_grid};
use ecopace::{Error, Style, Vehicle};

use crate::calm_cases::Case;
use crate::goals::{bound, used_share, value};
use crate::support::{Random, Scratch, assert_near, in_style, number, road_with};

fn kmh(w: f64) -> f64 {
    3.6 * (2.0 * w).sqrt()
}

#[test]
fn the_quickest_change_between_two_limits_is_the_s_curve() {
    // From 15 to 25 m/s at 1.2 m/s² and 0.9 m/s³ takes 10/1.2 + 1.2/0.9 s, at their mean speed.
    let rise_s = 10.0 / 1.2 + 1.2 / 0.9;
    let mut w_max = vec![312.5; 1001];
    w_max[..200].fill(112.5);
    let problem = Problem::new(&Vehicle::default(), 0.5, &[0.0; 1000], w_max).unwrap().with_ends(112.5, 312.5).unwrap();
    let plan = Planner::new(&problem.with_style(Style::Calm)).unwrap().solve(0.0, Solver::Exact).unwrap();
    let eased_s = 99.5 / 15.0 + rise_s + (400.5 - 20.0 * rise_s) / 25.0;
    let sudden_s = 99.5 / 15.0 + 10.0 / 1.2 + (400.5 - 20.0 * 10.0 / 1.2) / 25.0;
    // It does a little better than the curve, by dipping below the low limit to leave it at full acceleration.
    assert!(sudden_s < plan.time_s && plan.time_s < eased_s, "{} in {sudden_s}..{eased_s}", plan.time_s);
    assert_eq!(plan.status(), Status::Optimal);
    // The way into the high limit has no such choice: the acceleration falls evenly, while the speed gains a²/2j.
    let easing = plan.w.array_windows().rposition(|[w, next]| next - w > 0.5 * 1.199).unwrap();
    assert_near(25.0 - (2.0 * plan.w[easing + 1]).sqrt(), 1.2 * 1.2 / 1.8, 0.03, "gain while easing off");
}

#[test]
fn every_goal_keeps_every_limit_and_is_proven() {
    let mut proven = 0;
    for seed in 0..14 {
        let case = Case::new(&mut Random::new(seed), 0);
        let trip = case.trip();
        let plan = |goal: Goal| trip.plan(goal, Solver::Exact).unwrap();
        let (fastest, usual) = (plan(Goal::Lambda(0.0)), plan(Goal::ExtraTimePercent(3.0)));
        let budget = Goal::EnergyBudgetKwh(0.5 * (fastest.energy_kwh + usual.energy_kwh));
        let on_budget = plan(budget);
        assert!(usual.time_s <= 1.03 * fastest.time_s && used_share(budget, &on_budget) <= 1.0, "{seed}");
        assert!(fastest.time_s <= on_budget.time_s && on_budget.time_s <= usual.time_s, "{seed}");
        assert!(bound(&usual) <= usual.energy_kwh && bound(&on_budget) <= on_budget.time_s, "{seed}");
        for (index, drive) in [&fastest, &usual, &on_budget, &plan(Goal::Lambda(0.01))].into_iter().enumerate() {
            assert_eq!(case.breach(&drive.w, Some(&fastest.w)), None, "{seed}, goal {index}");
            // A lorry at the limit of its power is not a convex problem, nor is a plan that the least speed holds up.
            let is_convex = case.vehicle.mass_kg < 3500.0 && index < 3;
            assert!(!is_convex || drive.status == Status::Optimal, "{seed}, goal {index}");
            proven += usize::from(drive.status == Status::Optimal);
        }
    }
    assert!(proven >= 45, "{proven}");
}

#[test]
fn a_front_is_ordered_and_ends_at_the_least_speed() {
    let case = Case::new(&mut Random::new(3), 0);
    let trip = case.trip();
    let front = trip.front(&lambda_grid(12), Solver::Exact).unwrap();
    for [faster, slower] in front.array_windows() {
        assert!(
            slower.energy_kwh <= faster.energy_kwh + 1e-6 * faster.energy_kwh.abs(),
            "{}: {front:?}",
            case.vehicle.name
        );
        assert!(slower.time_s <= front[0].time_s / 0.7, "{}", slower.lambda);
    }
    assert_near(front[3].time_s, trip.plan(Goal::Lambda(front[3].lambda), Solver::Exact).unwrap().time_s, 1e-5, "row");
}

#[test]
fn with_chargers_it_keeps_the_limits_and_the_reserve_and_a_later_deadline_is_no_worse() {
    let (mut with_stops, mut refused) = (0, 0);
    for seed in 0..12 {
        let case = Case::new(&mut Random::new(seed), 2);
        let trip = case.trip();
        let soonest = match trip.plan(Goal::Lambda(0.0), Solver::Exact) {
            Err(Error::OutOfReach(_) | Error::Solver(_)) => {
                refused += 1;
                continue;
            }
            outcome => outcome.unwrap(),
        };
        let goals = [1.03, 1.08].map(|factor| Goal::ArriveInSeconds(factor * soonest.time_s));
        let [tight, loose] = goals.map(|goal| trip.plan(goal, Solver::Exact).ok());
        assert!(value(goals[1], &loose) <= value(goals[0], &tight) * (1.0 + 1e-6), "{seed}");
        for drive in [soonest, tight.unwrap(), loose.unwrap()] {
            assert_eq!(case.breach(&drive.w, None), None, "{seed}");
            let lowest = trip.profile(&drive).unwrap().charge_percent.into_iter().fold(100.0, f64::min);
            assert!(lowest >= 10.0 - 1e-9 && drive.lower_bound_s <= drive.objective_s, "{seed}: {lowest}");
            with_stops += usize::from(!drive.charging_stops.is_empty());
        }
    }
    assert!(with_stops >= 6 && refused <= 6, "{with_stops} plans with stops, {refused} trips refused");
}

#[test]
fn a_looser_limit_never_gets_a_worse_plan() {
    for seed in 20..24 {
        let mut case = Case::new(&mut Random::new(seed), 0);
        let plan = |case: &Case| case.trip().plan(Goal::Lambda(0.2 / case.vehicle.mass_kg), Solver::Exact).unwrap();
        let mut before = plan(&case);
        for change in 0..3 {
            let comfort = &mut case.options.comfort;
            match change {
                0 => comfort.min_speed_percent = Some(0.0),
                1 => comfort.max_jerk_mps3 = Some(2.0),
                _ => comfort.max_braking_mps2 = Some(2.0),
            }
            let looser = plan(&case);
            assert!(looser.objective_s <= before.objective_s + 1e-6 * before.objective_s.abs(), "{seed} {change}");
            before = looser;
        }
    }
}

#[test]
fn a_lorry_goes_down_a_long_descent_at_what_its_retarder_holds() {
    let road =
        road_with("distance_m,elevation_m,limit_kmh\n0,1600,80\n20000,0,80\n", |options| options.step_m = Some(10.0));
    let lorry = Vehicle::built_in("truck-40t").unwrap();
    let speeds = |style: Style| {
        let trip = Trip::new(&road, &lorry, in_style(style)).unwrap();
        trip.plan(Goal::Lambda(0.0), Solver::Exact).unwrap().w
    };
    // Where the pull of the slope, less the tyres and the air, takes 450 kW.
    let (sin, cos) = 0.08_f64.atan().sin_cos();
    let held_mps = (0..50).fold(10.0, |mps: f64, _| 450e3 / (40e3 * 9.81 * (sin - 0.006 * cos) - 3.3 * mps * mps));
    assert_near(kmh(speeds(Style::Calm)[1000]), 3.6 * held_mps, 1e-3, "calm");
    assert_near(kmh(speeds(Style::Road)[1000]), 80.0, 1e-6, "road");
}

#[test]
fn the_limits_hold_on_slopes_too_steep_to_coast_on() {
    let scratch = Scratch::basic();
    scratch.write("ramps.csv", "distance_m,elevation_m,limit_kmh\n0,200,80\n600,80,80\n1200,200,80\n");
    let extremes = |style: &str| {
        scratch.ok(&format!("plan ramps.csv --no-clean --lambda 1e-4 --style {style} --out out"));
        let speeds = scratch.column("out/profile.csv", "speed_mps");
        let changes = speeds.array_windows().map(|[from, to]| 0.5 * (to * to - from * from));
        changes.fold([0.0_f64; 2], |[least, most], change| [least.min(change), most.max(change)])
    };
    let ([least, most], [coasting_least, coasting_most]) = (extremes("calm"), extremes("road"));
    assert!(least > -1.23 && most < 1.23, "{least} to {most}");
    assert!(coasting_least < -1.9 && coasting_most > 1.8, "{coasting_least} to {coasting_most}");
}

#[test]
fn each_limit_has_its_option_in_any_style_and_in_a_scenario() {
    let scratch = Scratch::basic();
    let time_s =
        |options: &str| number(&scratch.json(&format!("plan road.gpx --step 4 --speed-limit 100 {options}")), "time_s");
    let limits = "--max-acceleration 1.2 --max-braking 1.2 --max-sideways 2 --max-jerk 0.9 --min-speed 70%";
    let calm_s = time_s("--style calm --lambda 1e-3");
    assert_eq!(time_s(&format!("--style road --lambda 1e-3 {limits}")), calm_s);
    assert_near(time_s(&format!("--style limit --lambda 1e-3 {limits}")), calm_s, 1e-6, "limit");
    let fastest_s = time_s("--lambda 0");
    for option in ["acceleration 0.5", "braking 0.5", "sideways 1", "jerk 0.2", "braking-power 5000"] {
        assert!(time_s(&format!("--lambda 0 --max-{option}")) > fastest_s + 0.5, "{option}");
        let flag = format!("--max-{}", option.split(' ').next().unwrap());
        scratch.refused(&format!("plan road.gpx {flag} 0"), 1, &[&format!("{flag} ")]);
    }
    let keys = "max_acceleration_mps2: 1.2\nmax_braking_mps2: 1.2\nmax_sideways_mps2: 2\nmax_jerk_mps3: 0.9\n";
    scratch.write("road.yaml", format!("{keys}min_speed_percent: 70\n"));
    assert_eq!(time_s("--lambda 1e-3"), calm_s);
    scratch.refused("plan road.gpx --solver dp", 1, &["max_jerk_mps3", "exact"]);
}

#[test]
fn an_experiment_takes_the_style_and_its_limits() {
    let scratch = Scratch::basic();
    scratch.write("road.yaml", "speed_limit_kmh: 80\n");
    scratch.write(
        "study.yaml",
        "kind: savings\nroutes: [road.gpx]\nstyle: calm\nmax_jerk_mps3: 0.4\nextra_time_percent: [5]\nstep_m: 4\n",
    );
    scratch.ok("run study.yaml --out out");
    let plan = scratch.json("plan road.gpx --style calm --max-jerk 0.4 --step 4");
    assert_near(scratch.column("out/study/savings.csv", "time_s")[0], number(&plan, "time_s"), 1e-6, "time");
}

#[test]
fn it_has_its_own_defaults() {
    let scratch = Scratch::basic();
    let command = "plan road.gpx --style calm --speed-limit 80 --step 4";
    let [usual_s, fastest_s] =
        ["", " --lambda 0"].map(|goal| number(&scratch.json(&format!("{command}{goal}")), "time_s"));
    assert_near(usual_s, 1.05 * fastest_s, 1e-6, "extra time");
    let early = scratch.json(&format!("{command} --extra-time 100%"));
    assert!(number(&early, "time_s") <= fastest_s / 0.7 && early["notices"].to_string().contains("--min-speed"));
}

#[test]
fn a_battery_that_cannot_last_at_the_least_speed_says_so_and_its_cure_works() {
    let scratch = Scratch::basic();
    scratch.write("flat.csv", "distance_km,elevation_m,limit_kmh\n0,5,120\n100,5,120\n");
    // At 84 km/h the 500e takes 8.6 kWh, and 10 % are kept.
    let command = "plan flat.csv --style calm --step 50 --battery";
    assert!(number(&scratch.json(&format!("{command} 9.9")), "end_charge_percent") >= 10.0 - 1e-9);
    scratch.refused(&format!("{command} 9"), 3, &["least speed", "70 %", "--min-speed 60", "--charger"]);
    scratch.ok(&format!("{command} 9 --min-speed 60"));
    scratch.ok(&format!("{command} 9 --reserve 0"));
}

#[test]
fn both_drivers_are_on_time_and_use_more() {
    for seed in 30..36 {
        let case = Case::new(&mut Random::new(seed), 0);
        let trip = case.trip();
        let drive = trip.plan(Goal::ExtraTimePercent(5.0), Solver::Exact).unwrap();
        for driver in [steady_driver(&trip, &drive), trip.careful_driver(&drive)].map(|driver| driver.unwrap().unwrap())
        {
            assert_near(driver.time_s, drive.time_s, 1e-4, seed);
            // Only one who broke a limit could beat the proof.
            assert!(driver.energy_kwh >= bound(&drive) - 1e-4 * drive.energy_kwh.abs(), "{seed}");
        }
    }
}

#[test]
fn a_driver_who_would_run_flat_at_the_plans_stops_gets_their_own() {
    let scratch = Scratch::basic();
    let rows: String =
        (0..=100).map(|at| format!("{},{},{}\n", 3 * at, 300 + 90 * (at % 2), [120, 120, 60][at % 3])).collect();
    scratch.write("hills.csv", format!("distance_km,elevation_m,limit_kmh\n{rows}"));
    let chargers = "--charger 70:150:3m --charger 140:50:3m --charger 160:150:3m --charger 230:150:3m";
    for style in ["road", "calm"] {
        let options = format!("--vehicle bmw-i3-2014 --step 25 --extra-time 6% --style {style} {chargers}");
        let plan = scratch.json(&format!("plan hills.csv {options}"));
        assert!(!plan["charging_stops"].as_array().unwrap().is_empty());
        for driver in [&plan["steady_driver"], &plan["careful_driver"]] {
            assert_near(number(driver, "time_s"), number(&plan, "time_s"), 1e-4, style);
            assert!(number(driver, "saving_percent") > 0.0 && number(driver, "charging_stops") >= 2.0, "{driver}");
        }
    }
}
