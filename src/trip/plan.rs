//! One plan for one goal.

use std::time::Instant;

use super::drive::Drive;
use super::goal::{self, Goal};
use super::setup::Trip;
use crate::error::Result;
use crate::planner::{Solver, Totals};

impl Trip<'_> {
    /// The best plan for `goal`.
    pub fn plan(&self, goal: Goal, solver: Solver) -> Result<Drive> {
        let started = Instant::now();
        let planner = self.planner()?;
        let choice = goal::choose_lambda(self, &planner, goal, solver)?;
        let lambda = choice.lambda;
        let searched_seconds = if choice.solves > 0 { started.elapsed().as_secs_f64() } else { 0.0 };
        let plan = planner.solve_in(choice.workspace, self.folded_lambda(lambda), solver)?;
        let totals =
            Totals { objective_s: plan.objective_s, time_s: plan.time_s, energy_j_per_kg: plan.energy_j_per_kg };
        let point = self.point(lambda, &plan.w, totals);
        let in_full =
            |objective_s: f64| (objective_s + self.road.waiting_s()) * (1.0 + lambda * self.vehicle.auxiliary_power_w);
        let mut drive = Drive {
            lambda,
            time_s: point.time_s,
            energy_j_per_kg: point.energy_j_per_kg,
            energy_kwh: point.energy_kwh,
            objective_s: in_full(plan.objective_s),
            lower_bound_s: in_full(plan.lower_bound_s),
            solve_seconds: searched_seconds + plan.solve_seconds,
            solves: choice.solves + 1,
            notices: self.notices().into_iter().chain(self.solver_notice(solver)).chain(choice.notice).collect(),
            w: plan.w,
        };
        self.check_battery(&mut drive)?;
        Ok(drive)
    }
}
