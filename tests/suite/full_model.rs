//! The full model against IPOPT's optima, closed forms, and its own formulas written out again.

use ecopace::Error;
use ecopace::planner::{Planner, Problem, Solver, Status};
use serde_json::{Value, json};

use crate::support::{Random, Scratch, assert_near, number};

const DATA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data");

fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().map_or(Vec::new(), |values| values.iter().map(|value| value.as_f64().unwrap()).collect())
}

/// J of `w`, after checking every limit in newtons.
fn checked_objective_s(problem: &Value, w: &[f64]) -> f64 {
    let key = |name: &str, off: f64| problem["vehicle"][name].as_f64().unwrap_or(off);
    let [w_max, wind, curvature] = ["w_max", "headwind_mps", "curvature_per_m"].map(|name| numbers(&problem[name]));
    let (h, mass, regen) = (number(problem, "step_m"), key("mass_kg", 0.0), key("regen", 0.0));
    assert_eq!([w[0], w[w_max.len() - 1]], [number(problem, "w_start"), number(problem, "w_end")]);
    let mut objective_s = 0.0;
    for (j, slope) in numbers(&problem["slope_rad"]).into_iter().enumerate() {
        let v = (2.0 * w[j]).sqrt();
        let through_air = v + wind.get(j).unwrap_or(&0.0);
        let force = (mass + key("rotating_mass_kg", 0.0)) * (w[j + 1] - w[j]) / h
            + key("linear_drag_kg_per_s", 0.0) * v
            + mass * 9.81 * (slope.sin() + key("rolling", 0.0) * slope.cos())
            + 0.5 * key("drag_kg_per_m", 0.0) * through_air * through_air.abs();
        let sideways = v * v * curvature.get(j).unwrap_or(&0.0);
        assert!((force / mass).hypot(sideways) <= 9.81 * key("friction", 0.0) * slope.cos() + 1e-8, "grip at {j}");
        assert!(force <= key("max_power_w", 0.0) / v + 1e-8 * mass, "power at {j}");
        assert!((0.0..=w_max[j]).contains(&w[j]), "limit at {j}");
        let jerk = if j > 0 { v * (w[j - 1] - 2.0 * w[j] + w[j + 1]) / (h * h) } else { 0.0 };
        assert!(jerk.abs() <= problem["max_jerk_mps3"].as_f64().unwrap_or(f64::INFINITY) * (1.0 + 2e-7), "jerk at {j}");
        let loss = key("torque_loss_w_per_n2", 0.0) / (v * v + 1.0).sqrt();
        let motor = force.max(-key("max_regen_power_w", f64::INFINITY) / v).max(-regen / (2.0 * loss));
        let drawn = (motor / key("drivetrain_efficiency", 1.0)).max(regen * motor) + loss * motor * motor;
        objective_s += number(problem, "lambda") * h * drawn + if j > 0 && w_max[j] > 0.0 { h / v } else { 0.0 };
    }
    objective_s
}

#[test]
fn it_reaches_and_bounds_ipopts_optima_with_and_without_shared_grip_and_jerk() {
    let scratch = Scratch::new();
    for (folder, count) in [("cases-full", 8), ("cases-grip", 4), ("cases-jerk", 5)] {
        let read = |name: &str| std::fs::read_to_string(format!("{DATA}/{folder}/{name}.json")).unwrap();
        let expected: serde_json::Map<String, Value> = serde_json::from_str(&read("expected")).unwrap();
        assert_eq!(expected.len(), count);
        for (name, expected) in expected {
            scratch.write(&name, read(&name));
            let (plan, optimum_s) = (scratch.json(&format!("solve {name}")), number(&expected, "objective_s"));
            let checked_s = checked_objective_s(&serde_json::from_str(&read(&name)).unwrap(), &numbers(&plan["w"]));
            assert_near(checked_s, optimum_s, 1e-7, &name);
            assert_near(number(&plan, "objective_s"), checked_s, 1e-10, &name);
            assert_near(number(&plan, "lower_bound_s"), optimum_s, 1e-7, &name);
            assert!(number(&plan, "lower_bound_s") <= checked_s, "{name}");
            if let Some(energy_kwh) = expected["energy_kwh"].as_f64() {
                assert_near(number(&plan, "energy_kwh"), energy_kwh, 1e-4, &name);
            }
        }
    }
}

fn car() -> Value {
    json!({"mass_kg": 1500, "max_power_w": 90e3, "drag_kg_per_m": 0.7, "rolling": 0.009, "regen": 0.8, "friction": 0.7,
        "rotating_mass_kg": 45, "linear_drag_kg_per_s": 2, "drivetrain_efficiency": 0.88,
        "torque_loss_w_per_n2": 3.5e-4, "max_regen_power_w": 50e3})
}

fn read(scratch: &Scratch, problem: &Value) -> ecopace::Result<(Problem, f64)> {
    scratch.write("problem.json", problem.to_string());
    Problem::read(scratch.path("problem.json"))
}

#[test]
fn on_the_flat_it_cruises_where_a_metre_costs_least() {
    let scratch = Scratch::new();
    for (wind, lambda) in [(0.0, 1e-4), (8.0, 1e-4), (-6.0, 5e-4), (-20.0, 1e-3_f64)] {
        let cost = |v: f64| {
            let force = 1500.0 * 9.81 * 0.009 + 2.0 * v + 0.35 * (v + wind) * (v + wind).abs();
            1.0 / v + lambda * (force / 0.88 + 3.5e-4 * force * force / (v * v + 1.0).sqrt())
        };
        let best =
            (1000..40_000).map(|mm| f64::from(mm) / 1000.0).min_by(|a, b| cost(*a).total_cmp(&cost(*b))).unwrap();
        let problem = json!({"step_m": 4, "lambda": lambda, "vehicle": car(), "slope_rad": vec![0; 12_000],
            "w_max": vec![800; 12_001], "headwind_mps": vec![wind; 12_000]});
        let plan = Planner::new(&read(&scratch, &problem).unwrap().0).unwrap().solve(lambda, Solver::Exact).unwrap();
        for w in &plan.w[3000..9000] {
            assert_near((2.0 * w).sqrt(), best, 3e-4, wind);
        }
        assert!(wind < -10.0 || plan.gap() < 1e-7, "{wind}: {}", plan.gap());
    }
}

#[test]
fn a_road_of_several_windows_is_proven_whatever_the_threads() {
    let scratch = Scratch::new();
    let slopes = Vec::from_iter((0..100_000).map(|step| 0.004 * (f64::from(step) / 900.0).sin()));
    let mut w_max = vec![400.0; 100_001];
    // With hardly any resistance, the second vehicle coasts towards this halt from beyond the windows' overlap.
    w_max[53_000] = 0.0;
    let gliding = json!({"mass_kg": 40_000, "max_power_w": 400e3, "drag_kg_per_m": 1.0, "rolling": 0.001, "regen": 0,
        "friction": 0.7, "linear_drag_kg_per_s": 1});
    for (vehicle, lambda, jerk_mps3) in [(car(), 1e-4, None), (gliding, 3e-5, None), (car(), 1e-4, Some(0.5))] {
        let file = json!({"step_m": 1, "lambda": lambda, "max_jerk_mps3": jerk_mps3, "w_start": 0, "w_end": 0, "vehicle": vehicle,
            "slope_rad": slopes, "w_max": w_max});
        let problem = read(&scratch, &file).unwrap().0;
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| Planner::new(&problem).unwrap().solve(lambda, Solver::Exact).unwrap())
        });
        assert!(one.w == three.w && one.lower_bound_s == three.lower_bound_s);
        assert_near(checked_objective_s(&file, &one.w), one.objective_s, 1e-10, lambda);
        assert!((0.0..1e-7).contains(&one.gap()), "{lambda}: {}", one.gap());
    }
}

#[test]
fn a_slippery_pass_is_proven_at_any_step() {
    let scratch = Scratch::new();
    scratch.write("pass.gpx", include_str!("../../routes/pordoi.gpx"));
    for step_m in [3, 10, 25] {
        for goal in ["--lambda 0", "--extra-time 3%"] {
            let plan = scratch
                .json(&format!("plan pass.gpx --vehicle toyota-corolla-2022 --friction 0.25 --step {step_m} {goal}"));
            assert_eq!(plan["status"], "optimal", "{goal} at {step_m} m");
        }
    }
}

/// A road whose slope, limit, wind and bend each change now and then.
fn random_problem(random: &mut Random, step_m: f64, lambda: f64, wind_mps: f64) -> Value {
    let nodes = 5 + random.below(400);
    let mut stretches = |low: f64, high: f64| {
        let mut value = random.between(low, high);
        Vec::from_iter((0..nodes).map(|_| {
            value = if random.below(60) == 0 { random.between(low, high) } else { value };
            value
        }))
    };
    let (slopes, wind) = (stretches(-0.11, 0.11), stretches(-wind_mps, wind_mps));
    let (mut w_max, curvature) = (stretches(20.0, 600.0), stretches(0.0, 0.03));
    if random.below(3) == 0 {
        w_max[2 + random.below(nodes - 4)] = 0.0;
    }
    let mut problem = json!({"step_m": step_m, "lambda": lambda, "w_start": 0, "w_end": 0, "vehicle": car(),
        "slope_rad": slopes[1..], "w_max": w_max, "headwind_mps": wind[1..]});
    let changes = [("friction", 0.13), ("regen", 0.0), ("torque_loss_w_per_n2", 0.0), ("linear_drag_kg_per_s", -2.0)];
    for (key, value) in changes.into_iter().filter(|_| random.below(4) == 0) {
        problem["vehicle"][key] = json!(value);
    }
    if random.below(3) == 0 {
        problem["curvature_per_m"] = json!(curvature);
    }
    problem
}

#[test]
fn however_odd_the_problem_a_plan_is_feasible_and_above_its_bound() {
    let (scratch, mut solved, mut refused, mut unproven) = (Scratch::new(), 0, 0, 0);
    for seed in 0..240 {
        let mut random = Random::new(seed);
        let step_m = [0.1, 1.0, 7.0, 50.0][random.below(4)];
        let lambda = [0.0, 1e-12, 1e-5, 5e-4, 0.03, 100.0][random.below(6)];
        let wind_mps = [0.0, 4.0, 40.0][random.below(3)];
        let file = random_problem(&mut random, step_m, lambda, wind_mps);
        match Planner::new(&read(&scratch, &file).unwrap().0).and_then(|planner| planner.solve(lambda, Solver::Exact)) {
            Ok(plan) => {
                assert_near(checked_objective_s(&file, &plan.w), plan.objective_s, 1e-9, seed);
                let is_everyday = lambda <= 5e-4 && step_m <= 7.0 && wind_mps <= 4.0;
                assert!(plan.gap() >= 0.0 && (plan.gap() < 1e-6 || !is_everyday), "seed {seed}: {}", plan.gap());
                assert_eq!(plan.status() == Status::Optimal, plan.gap() <= 1e-6, "seed {seed}");
                unproven += usize::from(plan.status() != Status::Optimal);
                solved += 1;
            }
            Err(Error::Infeasible(failure)) => {
                assert!(failure.distance_m <= step_m * numbers(&file["slope_rad"]).len() as f64, "seed {seed}");
                refused += 1;
            }
            Err(error) => panic!("seed {seed}: {error}"),
        }
    }
    assert!(solved > 180 && refused > 0, "{solved} solved, {refused} refused");
    // A third of the λ make a car crawl, and a third of the winds are gales. There the model is far from convex.
    assert!(4 * unproven < solved, "{unproven} of {solved} are not proven optimal");
}

#[test]
fn a_road_that_only_just_allows_its_end_speed_is_solved() {
    let scratch = Scratch::new();
    let mut file = json!({"step_m": 1, "lambda": 1e-4, "w_start": 0, "w_end": 700, "vehicle": car(),
        "slope_rad": vec![0.03; 150], "w_max": vec![800; 151]});
    let Err(Error::Infeasible(failure)) = Planner::new(&read(&scratch, &file).unwrap().0) else { panic!("feasible") };
    let ecopace::planner::Cause::CannotReach { highest_end_w } = failure.cause else { panic!("{failure:?}") };
    for short in [0.0, 1e-12, 1e-8, 1e-4] {
        file["w_end"] = json!(highest_end_w * (1.0 - short));
        let plan = Planner::new(&read(&scratch, &file).unwrap().0).unwrap().solve(1e-4, Solver::Exact).unwrap();
        assert_near(checked_objective_s(&file, &plan.w), plan.objective_s, 1e-9, short);
        assert!((0.0..1e-4).contains(&plan.gap()), "{short}: {}", plan.gap());
    }
}

#[test]
fn the_peers_name_the_keys_that_they_cannot_take() {
    let scratch = Scratch::new();
    scratch.write("full.json", random_problem(&mut Random::new(1), 1.0, 1e-4, 3.0).to_string());
    for solver in ["dp", "conic"] {
        scratch.refused(&format!("solve full.json --solver {solver}"), 1, &["linear_drag_kg_per_s", "headwind_mps"]);
        let outcome = scratch.run(&format!("plan road.gpx --friction 0.2 --step 10 --solver {solver}"));
        assert!(outcome.status == 0 && outcome.stderr.contains("cannot take the grip"), "{}", outcome.stderr);
    }
}
