//! `ecopace solve` on the reference problems, whose optima come from Clarabel at tolerance 1e-10.

use serde_json::Value;

use crate::support::{Scratch, assert_near, number};

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/cases");

fn cases(scratch: &Scratch) -> Vec<(String, Value, Value)> {
    let read = |name: &str| std::fs::read_to_string(format!("{CASES}/{name}.json")).unwrap();
    let expected: serde_json::Map<String, Value> = serde_json::from_str(&read("expected")).unwrap();
    assert_eq!(expected.len(), 14);
    let case = |(name, expected): (String, Value)| {
        scratch.write(&name, read(&name));
        let problem = serde_json::from_str(&read(&name)).unwrap();
        (name, problem, expected)
    };
    expected.into_iter().map(case).collect()
}

fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().unwrap().iter().map(|value| value.as_f64().unwrap()).collect()
}

/// J of a plan, after checking every constraint straight from the paper's formulas.
fn checked_objective_s(problem: &Value, plan: &Value) -> f64 {
    let (w, w_max, h) = (numbers(&plan["w"]), numbers(&problem["w_max"]), number(problem, "step_m"));
    let [mass, power, drag, rolling, regen, friction] =
        ["mass_kg", "max_power_w", "drag_kg_per_m", "rolling", "regen", "friction"]
            .map(|key| number(&problem["vehicle"], key));
    assert_eq!([w[0], w[w_max.len() - 1]], [number(problem, "w_start"), number(problem, "w_end")]);
    let mut objective_s = 0.0;
    for (j, slope) in numbers(&problem["slope_rad"]).into_iter().enumerate() {
        let force = (w[j + 1] - w[j]) / h + drag / mass * w[j] + 9.81 * (slope.sin() + rolling * slope.cos());
        assert!(force.abs() <= 9.81 * friction * slope.cos() + 1e-8, "grip at {j}");
        assert!(force <= power / (mass * (2.0 * w[j]).sqrt()) + 1e-8, "power at {j}");
        assert!((0.0..=w_max[j]).contains(&w[j]), "limit at {j}");
        objective_s += number(problem, "lambda") * mass * h * force.max(regen * force);
        objective_s += if j > 0 && w_max[j] > 0.0 { h / (2.0 * w[j]).sqrt() } else { 0.0 };
    }
    objective_s
}

#[test]
fn the_exact_solver_reaches_each_optimum_and_bounds_it() {
    let scratch = Scratch::new();
    for (name, problem, expected) in cases(&scratch).into_iter().filter(|(name, ..)| !name.starts_with("infeasible")) {
        let plan = scratch.json(&format!("solve {name}"));
        let optimum_s = number(&expected, "objective_s");
        assert_near(checked_objective_s(&problem, &plan), optimum_s, 1e-8, &name);
        assert_near(number(&plan, "objective_s"), optimum_s, 1e-8, &name);
        assert_near(number(&plan, "time_s"), number(&expected, "time_s"), 1e-5, &name);
        assert_near(number(&plan, "energy_j_per_kg"), number(&expected, "energy_j_per_kg"), 1e-5, &name);
        assert_near(number(&plan, "lower_bound_s"), optimum_s, 1e-8, &name);
        assert!(number(&plan, "lower_bound_s") <= optimum_s, "{name}");
    }
}

#[test]
fn the_peers_are_feasible_and_as_close_as_the_method_says() {
    let scratch = Scratch::new();
    for (name, problem, expected) in cases(&scratch).into_iter().filter(|(name, ..)| !name.starts_with("infeasible")) {
        let dp_share = if expected["relaxation_is_exact"] == true { 4e-3 } else { 0.1 };
        let solvers = if name == "long-200km" { &[("dp", dp_share)][..] } else { &[("dp", dp_share), ("conic", 1e-8)] };
        for (solver, share) in solvers {
            let plan = scratch.json(&format!("solve {name} --solver {solver}"));
            assert_near(
                checked_objective_s(&problem, &plan),
                number(&expected, "objective_s"),
                *share,
                (&name, solver),
            );
        }
    }
}

#[test]
fn infeasible_problems_exit_3_and_say_why() {
    let scratch = Scratch::new();
    cases(&scratch);
    for solver in ["exact", "dp", "conic"] {
        scratch.refused(
            &format!("solve infeasible-cannot-brake --solver {solver}"),
            3,
            &["cannot brake", "start speed"],
        );
        scratch.refused(&format!("solve infeasible-cannot-reach --solver {solver}"), 3, &["cannot reach", "199 m"]);
        scratch.refused(&format!("solve infeasible-stalls --solver {solver}"), 3, &["stalls", "friction"]);
    }
}
