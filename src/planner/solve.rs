//! Hands a problem to a solver, and checks what comes back.

use std::sync::OnceLock;
use std::time::Instant;

use super::audit::{Totals, audit};
#[cfg(feature = "conic")]
use super::conic;
use super::envelope::Envelope;
use super::exact::{self, Chain, Level, Workspace};
use super::plan::Plan;
use super::problem::{Problem, check_lambda};
use super::solver::Solver;
use super::{certificate, dp};
use crate::error::{Error, Result};

/// A feasible problem with its envelope, ready to be solved for any number of λ.
#[derive(Debug)]
pub struct Planner<'a> {
    pub(super) problem: &'a Problem,
    pub(super) envelope: Envelope,
    /// Built by the first exact solve.
    levels: OnceLock<Vec<Level>>,
    envelope_seconds: f64,
}

impl<'a> Planner<'a> {
    /// Finds the envelope, or where and why the problem is infeasible.
    pub fn new(problem: &'a Problem) -> Result<Self> {
        let started = Instant::now();
        let envelope = Envelope::new(problem)?;
        Ok(Self { problem, envelope, levels: OnceLock::new(), envelope_seconds: started.elapsed().as_secs_f64() })
    }

    /// The highest feasible w at each node. It is also the fastest profile.
    pub fn upper(&self) -> &[f64] {
        &self.envelope.upper
    }

    /// The lowest feasible w at each node.
    pub fn lower(&self) -> &[f64] {
        &self.envelope.lower
    }

    /// The plan that minimises time plus `lambda`, in s/J, times energy.
    pub fn solve(&self, lambda: f64, solver: Solver) -> Result<Plan> {
        let started = Instant::now();
        let mut workspace = Workspace::default();
        let (totals, bound) = self.run(&mut workspace, lambda, solver, true)?;
        // The peers' time leaves out their certificate, which is not their work.
        let solve_seconds = self.envelope_seconds + started.elapsed().as_secs_f64();
        let lower_bound_s = bound.unwrap_or_else(|| self.relaxation_bound_s(&mut Workspace::default(), lambda));
        Ok(plan(workspace.w, totals, lower_bound_s, solve_seconds))
    }

    /// Checks a profile from elsewhere against the limits, and bounds how far from optimal it is.
    pub fn certify(&self, w: Vec<f64>, lambda: f64) -> Result<Plan> {
        check_lambda(lambda)?;
        let totals = (w.len() == self.problem.nodes()).then(|| audit(self.problem, &w, lambda)).flatten();
        let totals =
            totals.ok_or_else(|| Error::input("the profile breaks a limit: give a feasible w for each node"))?;
        Ok(plan(w, totals, self.relaxation_bound_s(&mut Workspace::default(), lambda), 0.0))
    }

    /// Leaves a checked profile in `workspace.w`.
    /// With `bounded`, the exact solver also gives its lower bound.
    pub(crate) fn run(
        &self,
        workspace: &mut Workspace,
        lambda: f64,
        solver: Solver,
        bounded: bool,
    ) -> Result<(Totals, Option<f64>)> {
        check_lambda(lambda)?;
        let (problem, envelope) = (self.problem, &self.envelope);
        let mut bound = None;
        match solver {
            Solver::Exact if bounded => bound = Some(self.relaxation_bound_s(workspace, lambda)),
            Solver::Exact => self.solve_relaxation(workspace, lambda),
            Solver::Dp => workspace.w = dp::solve(problem, envelope, lambda),
            #[cfg(feature = "conic")]
            Solver::Conic => workspace.w = conic::solve(problem, envelope, lambda)?,
        }
        let mut totals = audit(problem, &workspace.w, lambda);
        if totals.is_none() && solver == Solver::Exact {
            workspace.enforce_limits(&Chain::new(problem, envelope, lambda), problem, envelope);
            totals = audit(problem, &workspace.w, lambda);
        }
        if totals.is_none() {
            // What is left is a solver's rounding error, a hair outside a limit.
            envelope.repair(problem, 0, &mut workspace.w);
            totals = audit(problem, &workspace.w, lambda);
        }
        let failure = || format!("the {} solver's plan breaks a limit: try another solver or step", solver.name());
        Ok((totals.ok_or_else(|| Error::Solver(failure()))?, bound))
    }

    /// The heap memory held.
    #[cfg(feature = "cli")]
    pub(crate) fn bytes(&self) -> usize {
        let levels: usize = self.levels.get().into_iter().flatten().map(Level::bytes).sum();
        levels + (self.envelope.lower.capacity() + self.envelope.upper.capacity()) * size_of::<f64>()
    }

    fn solve_relaxation(&self, workspace: &mut Workspace, lambda: f64) {
        let levels = self.levels.get_or_init(|| exact::levels(self.problem, &self.envelope));
        workspace.solve_relaxation(&Chain::new(self.problem, &self.envelope, lambda), levels);
    }

    fn relaxation_bound_s(&self, workspace: &mut Workspace, lambda: f64) -> f64 {
        self.solve_relaxation(workspace, lambda);
        certificate::lower_bound_s(self.problem, &self.envelope, &workspace.w, lambda)
    }
}

fn plan(w: Vec<f64>, totals: Totals, lower_bound_s: f64, solve_seconds: f64) -> Plan {
    let Totals { objective_s, time_s, energy_j_per_kg } = totals;
    Plan { w, objective_s, lower_bound_s, time_s, energy_j_per_kg, solve_seconds }
}
