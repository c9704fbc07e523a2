//! One plan for one goal. It is first made as if the battery had no bounds, and again within them if it breaks one.

use std::borrow::Cow;
use std::time::Instant;

use super::aim::{Aim, Candidate};
use super::battery::{Fit, Stopping};
use super::demands::{Battery, Guess};
use super::drive::{Drive, FrontPoint};
use super::lights::{Greens, Passed};
use super::setup::Trip;
use super::{ChargingStop, Crossing};
use crate::message::{Error, Message, Notice, Result, Setting, clock, say};
use crate::options::{Goal, LAMBDA_RANGE};
use crate::planner::{Model, Planner, Solver, Status, Total};
use crate::units::JOULES_PER_KWH;

/// A deadline within this share of the fastest plan's time leaves no choice but that plan.
const NO_CHOICE_SHARE: f64 = 1e-7;
/// A plan that leaves more than this share of its deadline or its budget says why.
const UNUSED_SHARE: f64 = 1e-4;
/// A plan that drives this share longer for the battery's sake says so.
const SLOWED_SHARE: f64 = 0.02;
/// The auxiliaries can take all of λ's effect. A guess at λ stops where they take this share.
const MOST_AUXILIARY_SHARE: f64 = 0.9;

/// At this λ a car all but creeps from one light to the next.
const THRIFTIEST_THROUGH_LIGHTS: f64 = 0.1;

/// The work towards one plan.
struct Planning<'a> {
    trip: &'a Trip,
    planner: Planner<'a>,
    solver: Solver,
    solves: usize,
    notices: Vec<Notice>,
    /// The battery's hold on the plan that was made last.
    fit: Fit,
}

impl Trip {
    /// The best plan for `goal`. With a battery size, it keeps the charge within its bounds, and charges where that pays.
    pub fn plan(&self, goal: Goal, solver: Solver) -> Result<Drive> {
        let drive = self.plan_at_these_limits(goal, solver)?;
        match self.at_hours_of(&drive)? {
            Cow::Owned(later) => later.plan(goal, solver),
            Cow::Borrowed(_) => Ok(drive),
        }
    }

    fn plan_at_these_limits(&self, goal: Goal, solver: Solver) -> Result<Drive> {
        let started = Instant::now();
        let mut work =
            Planning { trip: self, planner: self.planner()?, solver, solves: 0, notices: Vec::new(), fit: Fit::Within };
        let mut crossings = Vec::new();
        let (aim, mut plan) = match goal.check()? {
            goal if !self.lights.is_empty() => {
                let (aim, passed) = work.through_lights(goal)?;
                crossings = passed.crossings;
                (aim, passed.plan)
            }
            Goal::Lambda(lambda) => (Aim::Lambda(lambda), work.for_lambda(lambda)?),
            Goal::ArriveInSeconds(most_s) => work.for_cap(Aim::Deadline(most_s), None)?,
            Goal::EnergyBudgetKwh(most_kwh) => work.for_cap(Aim::Budget(JOULES_PER_KWH * most_kwh), None)?,
            Goal::ExtraTimePercent(percent) => work.for_extra_time(percent / 100.0)?,
        };
        if let (Aim::Deadline(_), Some(least_j)) = (aim, self.least_energy_j()) {
            plan.bound = plan.bound.max(least_j);
        }
        work.note_how_it_ended(aim, &plan);
        work.notices.extend(self.unheeded_battery_notice(&plan.w));
        let notices = Vec::from_iter(
            self.noticed(solver).into_iter().chain(work.notices).chain(self.adapter_notice(&plan.stops)),
        );
        let solve_seconds = started.elapsed().as_secs_f64();
        Ok(Drive { solve_seconds, solves: work.solves, crossings, ..aim.drive(plan, &notices) })
    }

    pub(super) fn point_through_lights(&self, lambda: f64, solver: Solver) -> Result<FrontPoint> {
        let Drive { time_s, energy_j_per_kg, energy_kwh, status, .. } =
            self.plan_at_these_limits(Goal::Lambda(lambda), solver)?;
        Ok(FrontPoint { lambda, time_s, energy_j_per_kg, energy_kwh, status })
    }

    /// The time of `plan`, and this `share` of its time on the move.
    fn later_by(&self, share: f64, plan: &Candidate, crossings: &[Crossing]) -> f64 {
        let waits = self.waits(&plan.stops).into_iter().map(|(_, wait_s)| wait_s);
        let standing_s: f64 = waits.chain(crossings.iter().map(|crossing| crossing.wait_s)).sum();
        (1.0 + share) * plan.point.time_s - share * standing_s
    }

    /// What the battery does to `plan`. The plan that knows no battery takes `free_s`, and suits it as `fit` says.
    fn battery_notice(&self, fit: Fit, free_s: f64, plan: &Candidate) -> Option<Notice> {
        let charging_s: f64 = plan.stops.iter().map(ChargingStop::delay_s).sum();
        let (time_s, has_chargers) = (plan.point.time_s, !self.chargers.is_empty());
        match fit {
            Fit::Within => None,
            Fit::Spills { .. } => Some(Notice::BatteryFull),
            Fit::RunsShort { .. } if time_s - charging_s > free_s * (1.0 + SLOWED_SHARE) => {
                Some(Notice::BatterySlows { time_s, unslowed_s: free_s, has_chargers })
            }
            Fit::RunsShort { .. } => plan.stops.is_empty().then_some(Notice::BatteryBinds),
        }
    }
}

impl Planning<'_> {
    fn unbounded(&mut self, lambda: f64) -> Result<Candidate> {
        self.solves += 1;
        self.trip.unbounded(&self.planner, lambda, self.solver)
    }

    fn for_lambda(&mut self, lambda: f64) -> Result<Candidate> {
        let free = self.unbounded(lambda)?;
        let free_s = free.point.time_s;
        let plan = self.within_battery(Aim::Lambda(lambda), free, None)?;
        let plan = plan.ok_or_else(Stopping::failure)?;
        self.notices = Vec::from_iter(self.trip.battery_notice(self.fit, free_s, &plan));
        Ok(plan)
    }

    /// `free` if it keeps the battery's bounds, and else the best plan that does.
    fn within_battery(&mut self, aim: Aim, free: Candidate, known: Option<&Candidate>) -> Result<Option<Candidate>> {
        self.fit = self.trip.fit(&free.w);
        let mut stopping = Stopping::new(self.trip, &self.planner, aim);
        let plan = stopping.best(self.fit, free, known);
        self.solves += stopping.solves;
        plan
    }

    fn for_extra_time(&mut self, share: f64) -> Result<(Aim, Candidate)> {
        let fastest = self.for_lambda(0.0)?;
        // It is the fastest plan that the battery slows, and the deadline follows that.
        let slowed = self.notices.pop();
        let (aim, plan) = self.for_cap(Aim::Deadline(self.trip.later_by(share, &fastest, &[])), Some(fastest))?;
        if let Some(Notice::BatterySlows { unslowed_s, has_chargers, .. }) = slowed {
            let (time_s, unslowed_s) = (plan.point.time_s, unslowed_s + share * (unslowed_s - self.trip.waiting_s()));
            if time_s > unslowed_s {
                self.notices.retain(|notice| *notice != Notice::BatteryBinds);
                self.notices.push(Notice::BatterySlows { time_s, unslowed_s, has_chargers });
            }
        }
        Ok((aim, plan))
    }

    /// `fastest` is the plan for λ = 0 within the battery, if that is at hand.
    fn for_cap(&mut self, aim: Aim, fastest: Option<Candidate>) -> Result<(Aim, Candidate)> {
        let is_no_choice = |plan: &Candidate| matches!(aim, Aim::Deadline(most_s) if most_s <= plan.point.time_s * (1.0 + NO_CHOICE_SHARE));
        if !fastest.as_ref().is_some_and(is_no_choice)
            && let Some(plan) = self.try_cap(aim, fastest.as_ref())?
        {
            return Ok((aim, plan));
        }
        // No plan was found. Only the plan that does best by the cap can tell whether there is none.
        let is_new = fastest.is_none();
        let lambda = if matches!(aim, Aim::Deadline(_)) { 0.0 } else { *LAMBDA_RANGE.end() };
        let extreme = fastest.map_or_else(|| self.for_lambda(lambda), Ok)?;
        if !aim.is_met_by(&extreme.point) {
            return Err(out_of_reach(self.trip, aim, &extreme));
        }
        let has_news = is_new && !extreme.stops.is_empty() && !is_no_choice(&extreme);
        if has_news && let Some(plan) = self.try_cap(aim, Some(&extreme))? {
            return Ok((aim, plan));
        }
        let status = if is_no_choice(&extreme) { extreme.point.status } else { Status::Feasible };
        let (bound, point) = (aim.bound(lambda, extreme.lower_bound_s), FrontPoint { status, ..extreme.point });
        Ok((aim, Candidate { bound, point, ..extreme }))
    }

    /// `known` is a plan within the battery that meets the aim.
    fn try_cap(&mut self, aim: Aim, known: Option<&Candidate>) -> Result<Option<Candidate>> {
        let fastest = match known.filter(|known| known.point.lambda == 0.0 && self.fit == Fit::Within) {
            Some(known) => known.clone(),
            None => self.fastest_or_quick_enough(aim)?,
        };
        let Some(free) = self.unbounded_cap(aim, fastest)? else { return Ok(None) };
        let free_s = free.point.time_s;
        let plan = self.within_battery(aim, free, known)?;
        self.notices = Vec::from_iter(plan.as_ref().and_then(|plan| self.trip.battery_notice(self.fit, free_s, plan)));
        Ok(plan)
    }

    /// The plan for λ = 0 that knows no battery. Where that takes a solve, and all that `aim` needs of it is a first guess,
    /// the envelope's profile stands in for it.
    fn fastest_or_quick_enough(&mut self, aim: Aim) -> Result<Candidate> {
        let leaves_choice = |plan: &Candidate| match aim {
            Aim::Deadline(most_s) => most_s > plan.point.time_s * (1.0 + NO_CHOICE_SHARE),
            _ => false,
        };
        let quick = self.trip.problem.has_jerk().then(|| self.trip.enveloped(&self.planner)).flatten();
        quick.filter(leaves_choice).map_or_else(|| self.unbounded(0.0), Ok)
    }

    /// The best plan for a deadline or a budget that knows no battery.
    fn unbounded_cap(&mut self, aim: Aim, fastest: Candidate) -> Result<Option<Candidate>> {
        let (trip, point) = (self.trip, fastest.point);
        let (total, change) = match aim {
            Aim::Deadline(most_s) if most_s > point.time_s * (1.0 + NO_CHOICE_SHARE) => {
                (Total::TimeS, most_s - point.time_s)
            }
            Aim::Budget(most_j) if !aim.is_met_by(&point) => {
                (Total::EnergyJ, JOULES_PER_KWH * point.energy_kwh - most_j)
            }
            Aim::Budget(_) => return Ok(Some(by_node_clock(aim, fastest))),
            _ => return Ok(None),
        };
        let folded = self.planner.lambda_for(total, change);
        let lambda = folded / (1.0 - (folded * trip.vehicle.auxiliary_power_w).min(MOST_AUXILIARY_SHARE));
        let lambda = lambda.min(0.1 * LAMBDA_RANGE.end());
        if self.solver == Solver::Exact && trip.problem.model() == Model::Full {
            self.solves += 1;
            let trial = trip.attempt(
                &self.planner,
                aim,
                Battery::Unbounded,
                &[],
                Guess { lambda, price: lambda, cutoff: f64::INFINITY },
            );
            return Ok(trial.and_then(|trial| trial.plan));
        }
        let (lambda, solves) = trip.search_lambda(&self.planner, aim, &point, self.solver, lambda)?;
        self.solves += solves;
        let Some(lambda) = lambda else { return Ok(None) };
        Ok(Some(by_node_clock(aim, trip.unbounded(&self.planner, lambda, self.solver)?)))
    }

    /// Each goal is first met as if the lights were green.
    fn through_lights(&mut self, goal: Goal) -> Result<(Aim, Passed)> {
        let (aim, soonest) = match goal {
            Goal::Lambda(lambda) => return Ok((Aim::Lambda(lambda), self.passed_for(lambda)?)),
            Goal::ArriveInSeconds(most_s) => (Aim::Deadline(most_s), None),
            Goal::EnergyBudgetKwh(most_kwh) => (Aim::Budget(JOULES_PER_KWH * most_kwh), None),
            Goal::ExtraTimePercent(percent) => {
                let soonest = self.passed_for(0.0)?;
                (Aim::Deadline(self.trip.later_by(percent / 100.0, &soonest.plan, &soonest.crossings)), Some(soonest))
            }
        };
        let free = match self.for_cap(aim, None) {
            Ok((_, free)) => Some(free),
            Err(Error::OutOfReach(_)) => None,
            Err(error) => return Err(error),
        };
        if let Some(passed) = free.as_ref().and_then(|free| self.passed(aim, free, soonest.as_ref())) {
            return Ok((aim, passed));
        }
        let extreme = self.passed_for(if matches!(aim, Aim::Deadline(_)) { 0.0 } else { THRIFTIEST_THROUGH_LIGHTS })?;
        let free = free.filter(|_| aim.is_met_by(&extreme.plan.point));
        let passed = free.and_then(|free| self.passed(aim, &free, Some(&extreme)));
        Ok((aim, passed.ok_or_else(|| out_of_reach(self.trip, aim, &extreme.plan))?))
    }

    fn passed_for(&mut self, lambda: f64) -> Result<Passed> {
        let free = self.for_lambda(lambda)?;
        let passed = self.passed(Aim::Lambda(lambda), &free, None);
        passed.ok_or_else(|| Greens { trip: self.trip, planner: &self.planner, solves: 0 }.failure())
    }

    fn passed(&mut self, aim: Aim, free: &Candidate, known: Option<&Passed>) -> Option<Passed> {
        let (fit, may_charge) = (self.fit, self.trip.vehicle.battery_kwh.is_some() && !self.trip.chargers.is_empty());
        let fastest = (may_charge && aim != Aim::Lambda(0.0)).then(|| self.for_lambda(0.0).ok()).flatten();
        self.fit = fit;
        let mut greens = Greens { trip: self.trip, planner: &self.planner, solves: 0 };
        let passed = greens.best(aim, free, fastest.as_ref(), known);
        self.solves += greens.solves;
        passed
    }

    fn note_how_it_ended(&mut self, aim: Aim, plan: &Candidate) {
        let (point, solver) = (plan.point, self.solver);
        if self.fit != Fit::Within && solver != Solver::Exact {
            self.notices.push(Notice::SolverCannotTakeBattery { solver: <&str>::from(solver) });
        }
        let has_lights = !self.trip.lights.is_empty();
        if has_lights && solver != Solver::Exact {
            self.notices.push(Notice::SolverCannotTakeLights { solver: <&str>::from(solver) });
        }
        let is_exact = solver == Solver::Exact || self.fit != Fit::Within || has_lights;
        let has_failed = is_exact && point.status == Status::Feasible && aim.status(plan) == Status::Feasible;
        self.notices.extend(match aim {
            _ if has_failed => Some(Notice::NotConverged),
            Aim::Deadline(most_s) if point.time_s < most_s * (1.0 - UNUSED_SHARE) => {
                let saves_no_more = point.lambda >= 0.99 * LAMBDA_RANGE.end() || is_exact;
                Some(Notice::ArrivesEarly {
                    early_s: most_s - point.time_s,
                    saves_no_more,
                    has_least_speed: self.trip.problem.has_least_speed(),
                })
            }
            Aim::Budget(most_j) if JOULES_PER_KWH * point.energy_kwh < most_j * (1.0 - UNUSED_SHARE) => {
                let (energy_kwh, unused_kwh) = (point.energy_kwh, most_j / JOULES_PER_KWH - point.energy_kwh);
                Some(Notice::BudgetLeft { energy_kwh, unused_kwh, is_fastest: point.lambda == 0.0 || is_exact })
            }
            _ => None,
        });
    }
}

/// A plan for a λ, with what its proof means for `aim`. That proof counts time by the paper's clock.
fn by_node_clock(aim: Aim, plan: Candidate) -> Candidate {
    let sum_s = plan.point.time_s + plan.point.lambda * JOULES_PER_KWH * plan.point.energy_kwh;
    Candidate { bound: aim.bound(plan.point.lambda, sum_s - (plan.objective_s - plan.lower_bound_s)), ..plan }
}

/// `extreme` is the fastest plan for a deadline, and the thriftiest for a budget.
fn out_of_reach(trip: &Trip, aim: Aim, extreme: &Candidate) -> Error {
    let point = extreme.point;
    // Rounded up, so that what we suggest works.
    let (least_s, least_kwh) = ((point.time_s * 10.0).ceil() / 10.0, (point.energy_kwh * 1e4).ceil() / 1e4);
    Error::OutOfReach(match aim {
        Aim::Budget(most_j) => say!(
            "cannot get there on {} kWh: the thriftiest plan needs {least_kwh} kWh and takes {}, so give {} or more",
            (most_j / JOULES_PER_KWH * 1e9).round() / 1e9,
            clock(point.time_s),
            Setting("energy_budget_kwh").at(least_kwh)
        ),
        Aim::Deadline(most_s) | Aim::Lambda(most_s) => say!(
            "cannot arrive in {most_s} s: the fastest plan takes {least_s} s ({}) on {:.3} kWh, so give {} or more{}",
            clock(least_s),
            point.energy_kwh,
            Setting("arrive_in_s").at(least_s),
            trip.clock.map_or(Message::default(), |clock| {
                say!(", or {} or later", Setting("arrive_at").at(clock.after(least_s + 59.999).format("%H:%M")))
            })
        ),
    })
}
