//! The trade between time and energy, over many values of λ.

use std::borrow::Cow;
use std::sync::Mutex;

use rayon::prelude::*;

use super::aim::Candidate;
use super::drive::{ChargingStop, FrontPoint};
use super::front_row::FrontRow;
use super::plan::Planning;
use super::setup::Trip;
use crate::message::{Result, in_range};
use crate::options::{DEFAULT_LAMBDA, LAMBDA_RANGE};
use crate::planner::{Model, Planner, Solver, Status, Totals, Workspace};
use crate::units::JOULES_PER_KWH;
use crate::vehicle::Breakdown;

/// Plans slower than this multiple of the fastest are of no use on a road.
pub const PRACTICAL_TIME_FACTOR: f64 = 2.0;

/// The full model starts each λ from the one before it, in this many chains whatever the number of threads.
const CHAINS: usize = 8;
/// A chain shares its table of prices for the chargers, so with those it is longer.
const LEAST_CHAIN_LENGTHS: [usize; 2] = [4, 8];

/// What is asked of a front's rows beside their points.
#[derive(Clone, Copy)]
pub struct FrontWish<'a> {
    pub solver: Solver,
    pub keeps_plans: bool,
    /// Called as each is done.
    pub on_row: &'a (dyn Fn() + Sync),
}

impl FrontWish<'_> {
    pub fn points(solver: Solver) -> Self {
        Self { solver, keeps_plans: false, on_row: &|| () }
    }
}

/// `count` values of λ, at least four: 0, then on a log scale from 1e-6 through 5e-4 to 1.
pub fn lambda_grid(count: usize) -> Vec<f64> {
    const LEAST: f64 = 1e-6;
    let intervals = count.max(4) - 2;
    let below = ((intervals as f64 * (DEFAULT_LAMBDA / LEAST).ln() / -LEAST.ln()).round() as usize).max(1);
    let rise = |from: f64, to: f64, steps: usize| {
        (0..steps).map(move |step| from * (to / from).powf(step as f64 / steps as f64))
    };
    [0.0]
        .into_iter()
        .chain(rise(LEAST, DEFAULT_LAMBDA, below))
        .chain(rise(DEFAULT_LAMBDA, 1.0, intervals - below))
        .chain([1.0])
        .collect()
}

impl Trip {
    /// The outcome for each of `lambdas`, solved in parallel. The thread count has no effect on it.
    pub fn front(&self, lambdas: &[f64], solver: Solver) -> Result<Vec<FrontPoint>> {
        Ok(self.front_rows(lambdas, FrontWish::points(solver))?.into_iter().map(|row| row.point).collect())
    }

    pub(crate) fn front_rows(&self, lambdas: &[f64], wish: FrontWish) -> Result<Vec<FrontRow>> {
        let at_its_hours = |row: FrontRow| match self.as_late_as(&|_| row.point.time_s) {
            Cow::Owned(later) => {
                Ok(later.front_rows(&[row.point.lambda], FrontWish { on_row: &|| (), ..wish })?.remove(0))
            }
            Cow::Borrowed(_) => Ok(row),
        };
        self.front_at_these_limits(lambdas, wish)?.into_iter().map(at_its_hours).collect()
    }

    fn front_at_these_limits(&self, lambdas: &[f64], wish: FrontWish) -> Result<Vec<FrontRow>> {
        lambdas.iter().try_for_each(|&lambda| in_range("lambda", lambda, LAMBDA_RANGE).map(drop))?;
        let (planner, FrontWish { solver, keeps_plans, on_row }) = (self.planner()?, wish);
        if !self.lights.is_empty() {
            return lambdas
                .par_iter()
                .map(|&lambda| self.planned_row(lambda, solver, keeps_plans))
                .inspect(|_| on_row())
                .collect();
        }
        // One workspace for each thread, since fresh memory costs more than a solve.
        let spare = Mutex::new(Vec::<Workspace>::new());
        let spare = || spare.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        let solve = |chain: &[f64]| {
            let mut workspace = spare().pop().unwrap_or_default();
            workspace.forget();
            let mut work = Planning::new(self, &planner, Solver::Exact);
            let point = |&lambda: &f64| {
                let free = self.solve_point(&planner, &mut workspace, lambda, solver)?;
                work.row(workspace.w(), free, keeps_plans)
            };
            let points: Vec<Result<FrontRow>> = chain.iter().map(point).inspect(|_| on_row()).collect();
            spare().push(workspace);
            points
        };
        let is_full = self.problem.model() == Model::Full;
        let chain_length = if is_full {
            lambdas.len().div_ceil(CHAINS).max(LEAST_CHAIN_LENGTHS[usize::from(!self.chargers.is_empty())])
        } else {
            1
        };
        // The smallest λ are quickest. Handing those out last, one by one, lets the threads end together.
        let chains = lambdas.chunks(chain_length).enumerate().rev();
        let mut outcomes: Vec<_> = chains.par_bridge().map(|(index, chain)| (index, solve(chain))).collect();
        outcomes.sort_by_key(|&(index, _)| index);
        outcomes.into_iter().flat_map(|(_, points)| points).collect()
    }

    pub(super) fn solve_point(
        &self,
        planner: &Planner,
        workspace: &mut Workspace,
        lambda: f64,
        solver: Solver,
    ) -> Result<FrontPoint> {
        let solved = planner.run(workspace, self.folded_lambda(lambda), solver, false)?;
        Ok(self.point(lambda, workspace.w(), solved.totals, solved.status))
    }

    /// The plan for `lambda` that knows no battery.
    pub(super) fn unbounded(&self, planner: &Planner, lambda: f64, solver: Solver) -> Result<Candidate> {
        let (plan, solved) = planner.solve_in_full(self.folded_lambda(lambda), solver)?;
        let point = self.point(lambda, &plan.w, solved.totals, solved.status.min(plan.status()));
        // The planner's J, with the waits and the auxiliaries.
        let in_full = |objective_s: f64| {
            (objective_s + self.waiting_s()) * (1.0 + lambda * self.vehicle.auxiliary_power_w)
                - lambda * self.unspent_j(self.road.nodes())
        };
        Ok(Candidate::new(plan.w, point, in_full(plan.objective_s), in_full(plan.lower_bound_s)))
    }

    /// The envelope's profile as a plan for λ = 0, with no proof.
    pub(super) fn enveloped(&self, planner: &Planner) -> Option<Candidate> {
        let (w, totals) = (planner.upper().to_vec(), planner.audit(planner.upper(), 0.0)?);
        let point = self.point(0.0, &w, totals, Status::Feasible);
        Some(Candidate::new(w, point, totals.objective_s + self.waiting_s(), 0.0))
    }

    /// By the vehicle's own account, which counts stops and what a full battery cannot take.
    pub(super) fn accounted_point(&self, lambda: f64, w: &[f64], stops: &[ChargingStop], status: Status) -> FrontPoint {
        let mut time_s = 0.0;
        let spent: Breakdown =
            self.entries(w, stops).inspect(|entry| time_s += entry.duration_s).map(|entry| entry.spent).sum();
        let energy_j_per_kg = (spent.wheels_kwh() + spent.braking_loss_kwh) * JOULES_PER_KWH / self.vehicle.mass_kg;
        FrontPoint { lambda, time_s, energy_j_per_kg, energy_kwh: spent.total_kwh(), status }
    }

    /// The planner's totals in the user's terms.
    pub(super) fn point(&self, lambda: f64, w: &[f64], totals: Totals, status: Status) -> FrontPoint {
        let time_s = totals.time_s + self.waiting_s();
        let energy_j = self.vehicle.mass_kg * totals.energy_j_per_kg + self.vehicle.auxiliary_power_w * time_s
            - self.unspent_j(self.road.nodes());
        let accounted_j_per_kg = || {
            let spent = self.spent_on(w, &[]);
            (spent.wheels_kwh() + spent.braking_loss_kwh) * JOULES_PER_KWH / self.vehicle.mass_kg
        };
        let energy_j_per_kg = match self.vehicle.has_drivetrain_loss() || self.problem.has_overrun() {
            true => totals.wheels_j_per_kg.unwrap_or_else(accounted_j_per_kg),
            false => totals.energy_j_per_kg,
        };
        FrontPoint { lambda, time_s, energy_j_per_kg, energy_kwh: energy_j / JOULES_PER_KWH, status }
    }
}

/// The start of a front in order of λ, as far as its plans are of use on a road.
pub fn practical(front: &[FrontPoint]) -> &[FrontPoint] {
    &front[..front.iter().take_while(|point| point.time_s <= PRACTICAL_TIME_FACTOR * front[0].time_s).count()]
}

/// The index of the knee of a front in order of λ: among the practical plans, the one farthest
/// below the straight line from the fastest to the slowest.
pub fn knee(front: &[FrontPoint]) -> Option<usize> {
    let fastest = front.first()?;
    let practical = practical(front);
    let slowest = practical.last()?;
    let depth = |point: &FrontPoint| {
        (fastest.energy_kwh - point.energy_kwh) * (slowest.time_s - fastest.time_s)
            - (point.time_s - fastest.time_s) * (fastest.energy_kwh - slowest.energy_kwh)
    };
    (0..practical.len()).rev().max_by(|&a, &b| depth(&practical[a]).total_cmp(&depth(&practical[b])))
}
