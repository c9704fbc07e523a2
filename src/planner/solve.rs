//! Hands a problem to a solver, and checks what comes back.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use super::drivers::sight::Outlook;
use super::envelope::{Envelope, ease};
use super::exact::{self, Chain, CoarseLevel};
use super::full::task::{BoundedStretch, Solution, Weights};
use super::full::{bound, prices};
use super::interior::iterate::{Barrier, Ending};
use super::interior::{Spare, start, weighted};
use super::model::extras::Model;
use super::model::problem::{Problem, check_lambda};
use super::plan::{Plan, ROUNDING, Totals};
use super::proof::audit::audit;
use super::proof::certificate;
use super::reference::dp;
use super::solver::Solver;
use super::status::Status;
use super::workspace::Workspace;
use crate::message::{Error, Result, say};
use crate::units::JOULES_PER_KWH;

#[cfg(feature = "conic")]
use super::reference::conic;

/// A plan of the paper's model whose gap is wider than this gets a costlier proof.
const LOOSE_GAP: f64 = 3e-7;

/// A w that is within this share of its lower bound is held by it.
const HELD_SHARE: f64 = 1e-3;

/// What one solve gives, beside its profile.
#[derive(Debug, Clone, Copy)]
pub struct SolveSummary {
    pub totals: Totals,
    /// By the solver's own test.
    pub status: Status,
    /// The exact solver's lower bound, if it was asked for.
    pub bound_s: Option<f64>,
}

/// A feasible problem with its envelope, ready to be solved for any number of λ.
///
/// ```
/// use ecopace::Vehicle;
/// use ecopace::planner::{Planner, Problem, Solver};
///
/// let problem = Problem::new(&Vehicle::default(), 1.0, &[0.0; 500], vec![200.0; 501])?;
/// let planner = Planner::new(&problem)?;
/// let (hasty, thrifty) = (planner.solve(1e-5, Solver::Exact)?, planner.solve(1e-3, Solver::Exact)?);
///
/// // A higher price on energy buys less of it, with more time.
/// assert!(thrifty.energy_kwh < hasty.energy_kwh && thrifty.time_s > hasty.time_s);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug)]
pub struct Planner<'a> {
    pub(super) problem: &'a Problem,
    pub(super) envelope: Arc<Envelope>,
    /// Built by the first exact solve.
    levels: OnceLock<Vec<CoarseLevel>>,
    /// Built by the first driver who looks ahead.
    pub(super) outlook: OnceLock<Outlook>,
    pub(super) gliding_w: OnceLock<Vec<f64>>,
    pub(super) spare: Arc<Spare>,
    envelope_seconds: f64,
}

impl<'a> Planner<'a> {
    /// Finds the envelope, or where and why the problem is infeasible.
    pub fn new(problem: &'a Problem) -> Result<Self> {
        let started = Instant::now();
        let envelope = Arc::new(Envelope::new(problem)?);
        Ok(Self { envelope_seconds: started.elapsed().as_secs_f64(), ..Self::within(problem, envelope) })
    }

    /// `envelope` is that of `problem`.
    pub(crate) fn within(problem: &'a Problem, envelope: Arc<Envelope>) -> Self {
        Self {
            problem,
            envelope,
            levels: OnceLock::new(),
            outlook: OnceLock::new(),
            gliding_w: OnceLock::new(),
            spare: Arc::default(),
            envelope_seconds: 0.0,
        }
    }

    pub(crate) fn envelope(&self) -> Arc<Envelope> {
        self.envelope.clone()
    }

    /// For a problem much like that of `other`.
    pub(crate) fn sharing_memory_with(self, other: &Planner) -> Self {
        Self { spare: other.spare.clone(), ..self }
    }

    /// The Newton iterations so far, of this planner and of those that share its memory.
    pub(crate) fn iterations(&self) -> usize {
        self.spare.iterations.load(Relaxed)
    }

    /// The highest feasible w at each node. It is also the fastest profile.
    /// With shared grip or a limit on jerk it is only the one that goes flat out, which a slower entry to a bend can beat.
    pub(crate) fn upper(&self) -> &[f64] {
        &self.envelope.upper
    }

    /// The lowest feasible w at each node.
    pub(crate) fn lower(&self) -> &[f64] {
        &self.envelope.lower
    }

    /// Whether `w` is at the least speed anywhere after its start.
    pub(crate) fn is_held_by_least_speed(&self, w: &[f64]) -> bool {
        let is_held = |(w, &lower): (&f64, &f64)| lower > 0.0 && *w < lower * (1.0 + HELD_SHARE);
        self.problem.has_least_speed() && w.iter().zip(self.lower()).skip(1).any(is_held)
    }

    /// The plan that minimises time plus `lambda`, in s/J, times energy.
    pub fn solve(&self, lambda: f64, solver: Solver) -> Result<Plan> {
        self.solve_in_full(lambda, solver).map(|(plan, _)| plan)
    }

    pub(crate) fn solve_in_full(&self, lambda: f64, solver: Solver) -> Result<(Plan, SolveSummary)> {
        let (started, mut workspace) = (Instant::now(), Workspace::default());
        let before = self.iterations();
        let solved = self.run(&mut workspace, lambda, solver, true)?;
        // The peers' time leaves out their certificate, which is not their work.
        let solve_seconds = self.envelope_seconds + started.elapsed().as_secs_f64();
        let lower_bound_s = solved.bound_s.map_or_else(|| self.exact_bound_s(lambda), Ok)?;
        let plan = self.plan(workspace.solution.w, solved.totals, lower_bound_s);
        Ok((Plan { solve_seconds, iterations: self.iterations() - before, ..plan }, solved))
    }

    /// Checks a profile from elsewhere against the limits, and bounds how far from optimal it is.
    pub fn certify(&self, w: Vec<f64>, lambda: f64) -> Result<Plan> {
        check_lambda(lambda)?;
        let totals = (w.len() == self.problem.nodes()).then(|| self.audit(&w, lambda)).flatten();
        let totals =
            totals.ok_or_else(|| Error::input("the profile breaks a limit: give a feasible w for each node"))?;
        Ok(self.plan(w, totals, self.exact_bound_s(lambda)?))
    }

    /// Leaves a checked profile in `workspace`. With `bounded`, the exact solver also gives its lower bound.
    pub(crate) fn run(
        &self,
        workspace: &mut Workspace,
        lambda: f64,
        solver: Solver,
        bounded: bool,
    ) -> Result<SolveSummary> {
        check_lambda(lambda)?;
        let solved = match solver {
            Solver::Exact => match self.problem.model() {
                Model::Basic => self.run_paper_model(workspace, lambda, bounded),
                Model::Full => self.run_full_model(workspace, lambda, bounded),
            },
            _ => {
                workspace.solution.w = self.run_peer(lambda, solver)?;
                // A grid has no test of convergence, and neither peer knows of shared grip or overrun.
                let status = Status::optimal_if(solver != Solver::Dp && self.problem.model() == Model::Basic);
                self.checked(&mut workspace.solution.w, lambda).map(|totals| SolveSummary {
                    totals,
                    status,
                    bound_s: None,
                })
            }
        };
        let failure = || say!("the {} solver's plan breaks a limit: try another solver or step", <&str>::from(solver));
        solved.ok_or_else(|| Error::Solver(failure()))
    }

    /// The heap memory held.
    pub(crate) fn bytes(&self) -> usize {
        self.levels.get().into_iter().flatten().map(CoarseLevel::bytes).sum::<usize>()
            + self.envelope.bytes()
            + self.spare.bytes()
    }

    /// How far the relaxation's optimum lies below J, relative to J, in the paper's model.
    pub(crate) fn relaxation_gap(&self, lambda: f64) -> Result<f64> {
        let objective_s = self.solve(lambda, Solver::Exact)?.objective_s;
        let mut workspace = Workspace::default();
        Ok(1.0 - self.relax(&mut workspace, lambda, true).unwrap_or(0.0) / objective_s)
    }

    /// Leaves the relaxation's optimum in `workspace`. With `bounded`, also gives its bound.
    fn relax(&self, workspace: &mut Workspace, lambda: f64, bounded: bool) -> Option<f64> {
        let (problem, envelope) = (self.problem, &self.envelope);
        let levels = self.levels.get_or_init(|| exact::levels(problem, envelope));
        let rounds = workspace
            .with_paper_solver(|solver| solver.solve_relaxation(&Chain::new(problem, envelope, lambda), levels));
        self.spare.iterations.fetch_add(rounds, Relaxed);
        bounded.then(|| certificate::lower_bound_s(problem, envelope, workspace.w(), lambda))
    }

    fn run_paper_model(&self, workspace: &mut Workspace, lambda: f64, bounded: bool) -> Option<SolveSummary> {
        let (problem, envelope) = (self.problem, &self.envelope);
        let bound_s = self.relax(workspace, lambda, bounded);
        if let Some(totals) = audit(problem, workspace.w(), lambda) {
            return Some(SolveSummary { totals, status: Status::Optimal, bound_s });
        }
        let rounds = workspace.with_paper_solver(|solver| {
            solver.enforce_limits(&Chain::new(problem, envelope, lambda), problem, envelope)
        });
        self.spare.iterations.fetch_add(rounds, Relaxed);
        let totals = self.checked(&mut workspace.solution.w, lambda)?;
        let bound_s = bound_s.map(|bound_s| self.tightened_s(workspace, lambda, totals.objective_s, bound_s));
        Some(SolveSummary { totals, status: Status::Optimal, bound_s })
    }

    /// The relaxation's bound ignores the limits of force and power. The full model's does not.
    fn tightened_s(&self, workspace: &mut Workspace, lambda: f64, objective_s: f64, mut bound_s: f64) -> f64 {
        let is_loose = |bound_s: f64| objective_s - bound_s > LOOSE_GAP * objective_s.abs();
        let (solution, stretch) = (&mut workspace.solution, self.envelope.stretch(self.problem));
        if is_loose(bound_s) {
            prices::recover(self.problem, &self.envelope, &solution.w, lambda, &mut solution.prices);
            solution.weights = vec![(0, Weights::of_objective(self.problem, lambda))];
            bound_s = bound_s.max(bound::lower_bound_s(&stretch, solution));
        }
        if is_loose(bound_s) {
            let mut other = Solution::default();
            weighted::solve(
                &stretch,
                &self.envelope,
                Weights::of_objective(self.problem, lambda),
                Barrier::FINE,
                false,
                &mut other,
                &self.spare,
            );
            bound_s = bound_s.max(bound::lower_bound_s(&stretch, &other));
        }
        bound_s
    }

    fn run_full_model(&self, workspace: &mut Workspace, lambda: f64, bounded: bool) -> Option<SolveSummary> {
        let weights = Weights::of_objective(self.problem, lambda);
        let status = self.optimise(workspace, weights, Barrier::FINE);
        let totals = self.checked(&mut workspace.solution.w, lambda);
        // With no price on energy or work, the bound is the time of the ceiling, which is then the plan.
        let of_ceiling = totals.filter(|_| lambda == 0.0 && self.problem.has_highest_profile());
        let of_prices = || bound::lower_bound_s(&self.envelope.stretch(self.problem), &workspace.solution);
        let bound_s =
            bounded.then(|| of_ceiling.map_or_else(of_prices, |totals| totals.objective_s * (1.0 - ROUNDING)));
        if let Some(totals) = totals {
            return Some(SolveSummary { totals, status, bound_s });
        }
        // The repair has failed, so the best plan at hand is to cruise. Its status says so.
        workspace.solution.w = self.steady(start::cruise_w(self.problem, weights))?;
        workspace.forget();
        Some(SolveSummary { totals: self.audit(workspace.w(), lambda)?, status: Status::Feasible, bound_s })
    }

    /// Leaves the full model's optimum for `weights` in `workspace`, unchecked.
    pub(super) fn optimise(&self, workspace: &mut Workspace, weights: Weights, last: Barrier) -> Status {
        let (problem, solution) = (self.problem, &mut workspace.solution);
        if weights.energy == 0.0 && problem.has_highest_profile() {
            let prices = vec![0.0; problem.nodes() - 1];
            *solution =
                Solution { w: self.envelope.upper.clone(), prices, weights: vec![(0, weights)], ..Solution::default() };
            workspace.is_warm = false;
            return Status::Optimal;
        }
        let stretch = BoundedStretch { seams: &workspace.seams, ..self.envelope.stretch(problem) };
        let ending = weighted::solve(&stretch, &self.envelope, weights, last, workspace.is_warm, solution, &self.spare);
        workspace.is_warm = ending == Ending::Converged;
        Status::optimal_if(workspace.is_warm)
    }

    /// The peers solve the paper's model. Shared grip is left to the repair of their profile.
    fn run_peer(&self, lambda: f64, solver: Solver) -> Result<Vec<f64>> {
        let problem = self.problem;
        let refused = Vec::from_iter(problem.extras.refused()).join(", ");
        if !refused.is_empty() {
            return Err(Error::input(format!("the {solver} solver cannot take {refused}: use the exact solver")));
        }
        let paper_envelope = problem.shares_grip().then(|| Envelope::of_paper_model(problem)).transpose()?;
        let envelope = paper_envelope.as_ref().unwrap_or(&self.envelope);
        let mut plain = std::borrow::Cow::Borrowed(problem);
        if problem.shares_grip() {
            plain.to_mut().extras.bend.clear();
        }
        if problem.has_overrun() {
            plain.to_mut().regen = 0.0;
        }
        #[cfg(feature = "conic")]
        if solver == Solver::Conic {
            return conic::solve(&plain, envelope, lambda);
        }
        Ok(dp::solve(&plain, envelope, lambda))
    }

    /// The totals of `w`, after a repair if a solver's rounding error left it a hair outside a limit.
    pub(super) fn checked(&self, w: &mut [f64], lambda: f64) -> Option<Totals> {
        self.audit(w, lambda).or_else(|| {
            self.envelope.repair(self.problem, 0, w);
            ease(self.problem, w).ok()?;
            self.audit(w, lambda)
        })
    }

    pub(crate) fn audit(&self, w: &[f64], lambda: f64) -> Option<Totals> {
        audit(self.problem, w, lambda).filter(|_| self.envelope.keeps_least_speed(self.problem, w))
    }

    pub(crate) fn exact_bound_s(&self, lambda: f64) -> Result<f64> {
        let solved = self.run(&mut Workspace::default(), lambda, Solver::Exact, true)?;
        Ok(solved.bound_s.unwrap_or(f64::NEG_INFINITY))
    }

    fn plan(&self, w: Vec<f64>, totals: Totals, lower_bound_s: f64) -> Plan {
        let Totals { objective_s, time_s, energy_j_per_kg, .. } = totals;
        let energy_kwh = energy_j_per_kg * self.problem.mass_kg / JOULES_PER_KWH;
        Plan { w, objective_s, lower_bound_s, time_s, energy_j_per_kg, energy_kwh, solve_seconds: 0.0, iterations: 0 }
    }
}
