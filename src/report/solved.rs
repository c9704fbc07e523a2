//! The optimum of a problem that is already on a grid.

use serde_json::{Value, json};

use super::table::{Report, Table};
use crate::message::{Finding, Result, Wording, findings};
use crate::planner::{Plan, Planner, Problem, Solver};

/// A problem's plan. Its table has the one column `w`.
///
/// ```
/// use ecopace::planner::{Problem, Solver};
/// use ecopace::report::{Report, Solved};
///
/// let level = Problem::new(&Default::default(), 10.0, &[0.0; 9], vec![50.0; 10])?;
/// assert_eq!(Solved::new(&level, 0.0, Solver::Exact)?.json(&Default::default())["status"], "optimal");
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Solved {
    pub(crate) plan: Plan,
    pub(crate) findings: Vec<Finding>,
}

impl Solved {
    /// Solves `problem` for `lambda`, in s/J.
    pub fn new(problem: &Problem, lambda: f64, solver: Solver) -> Result<Self> {
        let plan = Planner::new(problem)?.solve(lambda, solver)?;
        Ok(Self { plan, findings: findings(problem.traction_cap_notice().as_slice()) })
    }
}

impl Report for Solved {
    fn json(&self, wording: &Wording) -> Value {
        let plan = &self.plan;
        let object = json!({
            "objective_s": plan.objective_s,
            "lower_bound_s": plan.lower_bound_s,
            "status": plan.status(),
            "time_s": plan.time_s,
            "energy_j_per_kg": plan.energy_j_per_kg,
            "energy_kwh": plan.energy_kwh,
            "solve_seconds": plan.solve_seconds,
            "iterations": plan.iterations,
            "findings": self.findings,
        });
        wording.json(&object, &self.findings)
    }

    fn table(&self) -> Table<'_> {
        Table::new(self.plan.w.len()).numbers("w", None, |node| self.plan.w[node])
    }
}
