//! One plan for one goal.

use std::time::Instant;

use super::battery::{Bounded, Need, Within};
use super::drive::Drive;
use super::goal::{self, Goal};
use super::setup::Trip;
use crate::error::Result;
use crate::planner::{MAX_LAMBDA, Planner, Solver, Totals};
use crate::units::{JOULES_PER_KWH, speed_mps};

impl Trip<'_> {
    /// The best plan for `goal`. With a battery size, it keeps the charge within its bounds, and charges where that pays.
    pub fn plan(&self, goal: Goal, solver: Solver) -> Result<Drive> {
        let started = Instant::now();
        let planner = self.planner()?;
        let mut within = Within::new(self, &planner);
        let choice = goal::choose_lambda(self, &planner, within.as_mut(), goal, solver)?;
        let lambda = choice.lambda;
        let searched_seconds = if choice.solves > 0 { started.elapsed().as_secs_f64() } else { 0.0 };
        let plan = planner.solve_in(choice.workspace, self.folded_lambda(lambda), solver)?;
        let totals =
            Totals { objective_s: plan.objective_s, time_s: plan.time_s, energy_j_per_kg: plan.energy_j_per_kg };
        let point = self.point(lambda, &plan.w, totals);
        let drive = Drive {
            lambda,
            time_s: point.time_s,
            energy_j_per_kg: point.energy_j_per_kg,
            energy_kwh: point.energy_kwh,
            objective_s: self.in_full(plan.objective_s, lambda),
            lower_bound_s: self.in_full(plan.lower_bound_s, lambda),
            solve_seconds: searched_seconds + plan.solve_seconds,
            solves: choice.solves + 1,
            notices: self.noticed(solver).texts().iter().cloned().chain(choice.notice).collect(),
            findings: self.noticed(solver).findings(),
            w: plan.w,
            charging_stops: Vec::new(),
        };
        let Some((need, mut within)) =
            within.map(|within| (within.need(&drive.w), within)).filter(|(need, _)| *need != Need::Nothing)
        else {
            return Ok(drive);
        };
        if need == Need::Charge {
            within.prepare()?;
        }
        let bounded = choice.bounded.map_or_else(|| within.solve(lambda, &drive.w), Ok)?;
        let mut drive = self.with_bounds(&planner, drive, bounded)?;
        drive.notices.push(match (need, drive.charging_stops.len()) {
            (Need::Room, _) => "the battery is full on a descent, so the brakes take what it cannot; the lower bound holds, but counts that as won back".to_owned(),
            (_, 0) => "the battery holds the plan back".to_owned(),
            _ => "the lower bound holds for any choice of stops, but is loose: it counts no time lost to them, and charging at its quickest".to_owned(),
        });
        if solver != Solver::Exact {
            drive.notices.push(format!(
                "the {} solver cannot take the battery's bounds, so the exact one made this plan",
                solver.name()
            ));
        }
        Ok(Drive { solve_seconds: started.elapsed().as_secs_f64(), ..drive })
    }

    /// The drive that goes as fast as the limits allow, with the charging stops that are best for that.
    /// `None` if the battery does not last at that speed.
    pub fn flat_out(&self) -> Result<Option<Drive>> {
        let planner = self.planner()?;
        let free =
            Trip { vehicle: crate::vehicle::Vehicle { battery_kwh: None, ..self.vehicle.clone() }, ..self.clone() };
        let drive = free.plan(Goal::Lambda(0.0), Solver::Exact)?;
        let Some(within) = Within::new(self, &planner) else { return Ok(Some(drive)) };
        let bounded = match within.need(&drive.w) {
            Need::Charge => within.flat_out()?,
            _ => Some(Bounded { w: drive.w.clone(), stops: Vec::new(), surcharge: 0.0 }),
        };
        bounded.map(|bounded| self.with_bounds(&planner, drive, bounded)).transpose()
    }

    /// The planner's objective, with the waits and the auxiliaries.
    fn in_full(&self, objective_s: f64, lambda: f64) -> f64 {
        (objective_s + self.road.waiting_s()) * (1.0 + lambda * self.vehicle.auxiliary_power_w)
    }

    /// `free` knows no battery, so its bound holds here too.
    fn with_bounds(&self, planner: &Planner, free: Drive, bounded: Bounded) -> Result<Drive> {
        let (lambda, auxiliary_w) = (free.lambda, self.vehicle.auxiliary_power_w);
        let point = self.bounded_point(lambda, &bounded);
        let inner = bounded.w[1..bounded.w.len() - 1].iter().filter(|&&w| w > 0.0);
        let counted_s = inner
            .map(|&w| self.road.step_m / speed_mps(w))
            .chain(self.waits(&bounded.stops).into_iter().map(|(_, wait_s)| wait_s))
            .sum::<f64>();
        let objective_s =
            counted_s + lambda * (JOULES_PER_KWH * point.energy_kwh + auxiliary_w * (counted_s - point.time_s));
        let mut lower_bound_s = free.lower_bound_s;
        if let Some(pack) = self.pack().filter(|_| bounded.surcharge > 0.0) {
            // Any plan must charge what it uses beyond its first charge, at no less than this price.
            let price = (lambda + bounded.surcharge).min(MAX_LAMBDA);
            let dearer_s = self.in_full(planner.solve(self.folded_lambda(price), Solver::Exact)?.lower_bound_s, price);
            lower_bound_s = lower_bound_s.max(dearer_s - (price - lambda) * (pack.start_j - pack.arrival_j));
        }
        let (time_s, energy_j_per_kg, energy_kwh) = (point.time_s, point.energy_j_per_kg, point.energy_kwh);
        Ok(Drive {
            w: bounded.w,
            charging_stops: bounded.stops,
            time_s,
            energy_j_per_kg,
            energy_kwh,
            objective_s,
            lower_bound_s,
            ..free
        })
    }
}
