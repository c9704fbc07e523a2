//! One plan for one goal. It is first made as if the battery had no bounds and every light were green, and again
//! with those where it breaks one.

use std::borrow::Cow;
use std::time::Instant;

use super::aim::{Aim, Candidate, Fit};
use super::battery::{ChargeTable, Itineraries, Stopping};
use super::demands::{Battery, Guess};
use super::drive::{ChargingStop, Drive, FrontPoint};
use super::front_row::FrontRow;
use super::lights::Greens;
use super::setup::Trip;
use crate::message::{Error, Notice, Result};
use crate::options::{Goal, LAMBDA_RANGE};
use crate::planner::{FEW_LIGHTS, Planner, Reach, Solver, Status, Total, leaves_s};
use crate::units::JOULES_PER_KWH;

/// A deadline within this share of the fastest plan's time leaves no choice but that plan.
const NO_CHOICE_SHARE: f64 = 1e-7;
/// With less than this share of time to spare, a plan is little like the one that it is the rest of.
const LEAST_SLACK_SHARE: f64 = 5e-3;
/// A plan that leaves more than this share of its deadline or its budget says why.
const UNUSED_SHARE: f64 = 1e-4;
/// A notice says that no plan does better only where the gap is below this.
const CLAIMED_GAP: f64 = 1e-3;
/// A plan with a wider gap than this is sought a second way too.
const DOUBTFUL_GAP: f64 = 0.05;
/// A plan that drives this share longer for the battery's sake says so.
const SLOWED_SHARE: f64 = 0.02;
/// The auxiliaries can take all of λ's effect. A guess at λ stops where they take this share.
const MOST_AUXILIARY_SHARE: f64 = 0.9;
/// At this λ a car all but creeps from one halt to the next. At a higher one, a solve with halts often gives up.
const THRIFTIEST_WITH_HALTS: f64 = 0.1;

/// The work towards one plan.
pub(super) struct Planning<'a> {
    trip: &'a Trip,
    planner: &'a Planner<'a>,
    solver: Solver,
    solves: usize,
    table: Option<ChargeTable<'a>>,
    wants_proof: bool,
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
        let (started, planner) =
            (Instant::now(), if self.precedent.is_some() { self.known_planner()? } else { self.planner()? });
        self.check_lights(&planner)?;
        let mut work = Planning::new(self, &planner, solver);
        let (aim, known) = match goal.check()? {
            Goal::Lambda(lambda) => (Aim::Lambda(lambda), None),
            Goal::ArriveInSeconds(most_s) => (Aim::Deadline(most_s), None),
            Goal::EnergyBudgetKwh(most_kwh) => (Aim::Budget(JOULES_PER_KWH * most_kwh), None),
            Goal::ExtraTimePercent(percent) => {
                let fastest = work.meet(Aim::SOONEST, None)?;
                (Aim::Deadline(self.later_by(percent / 100.0, &fastest)), Some(fastest))
            }
        };
        let of_fastest = known.as_ref().and_then(|fastest| self.battery_notice(fastest));
        let mut plan = work.meet(aim, known)?;
        let mut of_battery = self.battery_notice(&plan);
        // It is the fastest plan that the battery slows, and the deadline follows that.
        if let (Goal::ExtraTimePercent(percent), Some(Notice::BatterySlows { unslowed_s, has_chargers, .. })) =
            (goal, of_fastest)
        {
            let (time_s, unslowed_s) =
                (plan.point.time_s, unslowed_s + percent / 100.0 * (unslowed_s - self.waiting_s()));
            of_battery = (time_s > unslowed_s)
                .then_some(Notice::BatterySlows { time_s, unslowed_s, has_chargers })
                .or(of_battery);
        }
        if let (Aim::Deadline(_), Some(least_j)) = (aim, self.least_energy_j()) {
            plan.bound = plan.bound.max(least_j);
        }
        if let Aim::Budget(_) = aim {
            plan.bound = plan.bound.max(Reach::new(&planner, &[], &self.stops).flat_out_s[self.road.nodes() - 1]);
        }
        let mut notices = self.noticed(solver);
        notices.extend(of_battery.into_iter().chain(work.notices(aim, &plan)));
        notices.extend(self.unheeded_battery_notice(&plan.w).into_iter().chain(self.adapter_notice(&plan.stops)));
        let (solve_seconds, iterations) = (started.elapsed().as_secs_f64(), work.planner.iterations());
        Ok(Drive { solve_seconds, solves: work.solves, iterations, ..aim.drive(plan, &notices) })
    }

    pub(super) fn planned_row(&self, lambda: f64, solver: Solver, keeps_plan: bool) -> Result<FrontRow> {
        Ok(FrontRow::of(self.plan_at_these_limits(Goal::Lambda(lambda), solver)?, keeps_plan))
    }

    fn thriftiest_lambda(&self) -> f64 {
        if self.lights.is_empty() && self.chargers.is_empty() { *LAMBDA_RANGE.end() } else { THRIFTIEST_WITH_HALTS }
    }

    /// The time of `plan`, and this `share` of its time on the move.
    fn later_by(&self, share: f64, plan: &Candidate) -> f64 {
        let waits = self.waits(&plan.stops).into_iter().chain(plan.waits_at_lights());
        plan.point.time_s + share * (plan.point.time_s - waits.map(|(_, wait_s)| wait_s).sum::<f64>())
    }

    /// What the battery does to `plan`.
    fn battery_notice(&self, plan: &Candidate) -> Option<Notice> {
        let charging_s: f64 = plan.stops.iter().map(ChargingStop::delay_s).sum();
        let (time_s, has_chargers) = (plan.point.time_s, !self.chargers.is_empty());
        match (plan.fit, plan.unslowed_s.filter(|free_s| time_s - charging_s > free_s * (1.0 + SLOWED_SHARE))) {
            (Fit::Within, _) => None,
            (Fit::Spills { .. }, _) => Some(Notice::BatteryFull),
            (_, Some(unslowed_s)) => Some(Notice::BatterySlows { time_s, unslowed_s, has_chargers }),
            _ => plan.stops.is_empty().then_some(Notice::BatteryBinds),
        }
    }
}

fn leaves_no_choice(aim: Aim, fastest: &Candidate) -> bool {
    matches!(aim, Aim::Deadline(most_s) if most_s <= fastest.point.time_s * (1.0 + NO_CHOICE_SHARE))
}

impl<'a> Planning<'a> {
    pub fn new(trip: &'a Trip, planner: &'a Planner<'a>, solver: Solver) -> Self {
        Self { trip, planner, solver, solves: 0, table: None, wants_proof: true }
    }

    /// A row of a front with no lights, where `w` is the plan that knows no battery, and `free` its outcome.
    pub fn row(&mut self, w: &[f64], free: FrontPoint, keeps_plan: bool) -> Result<FrontRow> {
        let (trip, aim) = (self.trip, Aim::Lambda(free.lambda));
        match trip.fit(w) {
            Fit::Within => return Ok(FrontRow::new(free, w, keeps_plan)),
            // All else that a plan would do is to work out what not racing costs.
            Fit::Spills { .. } if trip.shuns_racing(aim) => {
                return Ok(FrontRow::new(trip.accounted_point(free.lambda, w, &[], free.status), w, keeps_plan));
            }
            _ => {}
        }
        self.wants_proof = false;
        let objective_s = aim.value_of(free.time_s, JOULES_PER_KWH * free.energy_kwh);
        match self.constrained(aim, Candidate::new(w.to_vec(), free, objective_s, f64::NEG_INFINITY), None, false) {
            Some(plan) => Ok(FrontRow::of(Drive { status: plan.point.status, ..aim.drive(plan, &[]) }, keeps_plan)),
            None => trip.planned_row(free.lambda, Solver::Exact, keeps_plan),
        }
    }
    /// The best plan that is found for `aim`. `known` is the fastest plan, if that is at hand and meets it.
    fn meet(&mut self, aim: Aim, known: Option<Candidate>) -> Result<Candidate> {
        let trip = self.trip;
        let Some(mut plan) = self.search(aim, known.as_ref())? else { return self.by_way_of_extreme(aim) };
        let is_doubtful = |plan: &Candidate| !matches!(aim, Aim::Lambda(_)) && aim.gap(plan) > DOUBTFUL_GAP;
        let better = |plan: Candidate, other: Option<Candidate>| match other {
            Some(other) if aim.is_met_by(&other.point) && aim.value(&other) < aim.value(&plan) => {
                Candidate { bound: plan.bound.max(other.bound), ..other }
            }
            _ => plan,
        };
        if is_doubtful(&plan) && known.is_none() && (1..=FEW_LIGHTS).contains(&trip.lights.len()) {
            plan = better(plan, self.by_way_of_extreme(aim).ok());
        }
        // The solver can give up where a deadline is later than any plan has use for.
        if is_doubtful(&plan) && matches!(aim, Aim::Deadline(_)) && plan.point.status == Status::Feasible {
            let thriftiest = self.search(Aim::Lambda(trip.thriftiest_lambda()), None).ok().flatten();
            plan = better(plan, thriftiest.map(|thriftiest| aim.adopted(&thriftiest)));
        }
        Ok(plan)
    }

    /// Searches again from the plan that does best by the cap, or by the battery. Only that can tell whether there is none.
    fn by_way_of_extreme(&mut self, aim: Aim) -> Result<Candidate> {
        let (trip, thriftiest) = (self.trip, self.trip.thriftiest_lambda());
        let extreme = match aim {
            Aim::Deadline(_) => self.meet(Aim::SOONEST, None)?,
            Aim::Budget(_) => self.meet(Aim::Lambda(thriftiest), None)?,
            Aim::Lambda(_) => match trip.battery_refusal()? {
                Some(proven @ Error::OutOfReach(_)) => return Err(proven),
                cause => self.search(Aim::Lambda(thriftiest), None)?.ok_or_else(|| cause.unwrap_or(trip.unsolved()))?,
            },
        };
        let plan = if aim.is_met_by(&extreme.point) { self.search(aim, Some(&extreme))? } else { None };
        plan.ok_or_else(|| trip.missed(aim, &extreme))
    }

    /// `known` keeps every limit and meets the aim, so with that there is always a plan.
    fn search(&mut self, aim: Aim, known: Option<&Candidate>) -> Result<Option<Candidate>> {
        let (trip, adopted) = (self.trip, known.map(|known| aim.adopted(known)));
        let is_fastest = |known: &&Candidate| known.point.lambda == 0.0 && trip.lights.is_empty();
        if let Some(fastest) = known.filter(is_fastest).filter(|fastest| leaves_no_choice(aim, fastest)) {
            // Where one profile is the highest everywhere, no other is as fast.
            let is_only_plan = fastest.fit == Fit::Within && trip.problem.has_highest_profile();
            let bound = if is_only_plan { aim.value(fastest) } else { f64::NEG_INFINITY };
            return Ok(Some(Candidate { bound, ..fastest.clone() }));
        }
        let mut free = match (self.free(aim, known.filter(is_fastest).filter(|known| known.fit == Fit::Within))?, known)
        {
            (Some(free), _) => free,
            // A halt may save what no plan that passes it can. Then this one only guides the choice of stops.
            (None, Some(known)) if !known.stops.is_empty() => aim.adopted(&self.unbounded(known.point.lambda)?),
            (None, _) => return Ok(adopted),
        };
        let halts_bound = self.bound_with_halts(aim, &free)?;
        free.bound = free.bound.min(halts_bound.unwrap_or(f64::INFINITY));
        let bound = free.bound;
        let found = self.constrained(aim, free, adopted.as_ref(), halts_bound.is_some());
        let plan = match found.filter(|plan| aim.is_met_by(&plan.point)) {
            Some(plan) if plan.point.status == Status::Optimal => Some(plan),
            plan => {
                let bound = plan.as_ref().map_or(bound, |plan| plan.bound);
                aim.best_of(plan.into_iter().chain(adopted)).map(|plan| Candidate { bound, ..plan })
            }
        };
        Ok(plan.map(|plan| aim.without_false_bound(Candidate { bound: plan.bound.max(bound), ..plan })))
    }

    /// The least speed gives way around a halt, so a plan that stops at a charger can beat `free`. If that cannot be
    /// ruled out, this is a bound for all that stop.
    fn bound_with_halts(&mut self, aim: Aim, free: &Candidate) -> Result<Option<f64>> {
        let (trip, lambda) = (self.trip, free.point.lambda);
        let sites = trip.pack().map_or(Vec::new(), |pack| trip.sites(pack));
        if sites.is_empty() || lambda == 0.0 || !self.planner.is_held_by_least_speed(&free.w) {
            return Ok(None);
        }
        let mut unhurried = trip.clone();
        unhurried.changed().set_least_speed_share(0.0);
        self.solves += 1;
        let planner = unhurried.planner()?.sharing_memory_with(self.planner);
        let wait_s = sites.iter().map(|site| site.least_delay_s()).fold(f64::INFINITY, f64::min);
        let least_s = unhurried.unbounded(&planner, lambda, Solver::Exact)?.lower_bound_s + wait_s;
        Ok((least_s < free.objective_s).then(|| aim.bound(lambda, least_s)))
    }

    /// In place of `free`, the best plan that keeps to the battery and to the lights.
    fn constrained(
        &mut self,
        aim: Aim,
        mut free: Candidate,
        known: Option<&Candidate>,
        may_halts_pay: bool,
    ) -> Option<Candidate> {
        let (trip, has_lights) = (self.trip, !self.trip.lights.is_empty());
        let (mut fit, mut unslowed_s) = (trip.fit(&free.w), (!has_lights).then_some(free.point.time_s));
        if has_lights && fit == Fit::Within && !may_halts_pay {
            let greens = Greens::new(trip, self.planner, aim, &free, Battery::Unbounded);
            let searched = || greens.best(Itineraries::without_stops(), known, &mut self.solves);
            let plan = trip.on_green(&free).or_else(searched)?;
            fit = trip.waiting_at(&plan.waits_at_lights()).fit(&plan.w);
            if fit == Fit::Within {
                return Some(plan);
            }
            (unslowed_s, free.bound) = (Some(plan.point.time_s), plan.bound);
        }
        let mut stopping = Stopping::new(trip, self.planner, aim, self.table.take());
        stopping.wants_proof = self.wants_proof;
        let (mut plan, free_bound) = (stopping.best(fit, free.clone(), known, may_halts_pay), free.bound);
        (self.solves, self.table) = (self.solves + stopping.solves, stopping.table);
        if has_lights {
            let passing = plan.as_ref().and_then(|plan| trip.on_green(plan));
            let unlit = plan.map_or(free, |plan| Candidate { bound: plan.bound.max(free_bound), ..plan });
            let greens = Greens::new(trip, self.planner, aim, &unlit, Battery::Bounded(trip.pack()?));
            plan = passing.or_else(|| greens.best(stopping.itineraries, known, &mut self.solves));
        }
        plan.map(|plan| Candidate { fit, unslowed_s, ..plan })
    }

    fn unbounded(&mut self, lambda: f64) -> Result<Candidate> {
        self.solves += 1;
        self.trip.unbounded(self.planner, lambda, self.solver)
    }

    /// The best plan that knows neither the battery nor the lights. `fastest` is that for λ = 0, if it is at hand.
    fn free(&mut self, aim: Aim, fastest: Option<&Candidate>) -> Result<Option<Candidate>> {
        let (trip, is_exact) = (self.trip, self.solver == Solver::Exact);
        if let Some(plan) = self.like_precedent(aim) {
            return Ok(Some(plan));
        }
        // With jerk the fastest plan takes a solve, and all that a deadline needs of it is a first guess.
        let is_guess_enough = trip.problem.has_jerk() && matches!(aim, Aim::Deadline(_));
        let quick = || is_guess_enough.then(|| trip.enveloped(self.planner)).flatten();
        let fastest = match aim {
            Aim::Lambda(lambda) => return self.unbounded(lambda).map(Some),
            _ => fastest.cloned().or_else(|| quick().filter(|plan| !leaves_no_choice(aim, plan))),
        };
        let fastest = fastest.map_or_else(|| self.unbounded(0.0), Ok)?;
        let (total, change) = match aim {
            Aim::Deadline(most_s) if !leaves_no_choice(aim, &fastest) => (Total::TimeS, most_s - fastest.point.time_s),
            Aim::Budget(most_j) if !aim.is_met_by(&fastest.point) => {
                (Total::EnergyJ, JOULES_PER_KWH * fastest.point.energy_kwh - most_j)
            }
            Aim::Budget(_) if trip.problem.extras.counts_travel_time => return Ok(Some(fastest)),
            // In the paper's model the envelope is the soonest arrival, by any clock.
            Aim::Budget(_) => {
                let bound = trip.enveloped(self.planner).map_or(0.0, |soonest| soonest.point.time_s);
                return Ok(Some(Candidate { bound, ..fastest }));
            }
            _ => return Ok(None),
        };
        let folded = self.planner.lambda_for(total, change);
        let lambda = folded / (1.0 - (folded * trip.vehicle.auxiliary_power_w).min(MOST_AUXILIARY_SHARE));
        let lambda = lambda.min(0.1 * LAMBDA_RANGE.end());
        self.solves += 1;
        let guess = Guess::new(lambda, lambda);
        let Some(outcome) = trip.attempt(self.planner, aim, Battery::Unbounded, &[], guess) else { return Ok(None) };
        let plan = outcome.plan.filter(|_| is_exact);
        // No λ does better where the deadline is later than any plan has use for.
        let is_early = |plan: &Candidate| matches!(aim, Aim::Deadline(most_s) if plan.point.time_s < most_s * (1.0 - UNUSED_SHARE));
        if plan.as_ref().is_some_and(|plan| plan.point.status == Status::Optimal || is_early(plan)) {
            return Ok(plan);
        }
        let (lambda, solves) = trip.search_lambda(self.planner, aim, &fastest.point, self.solver, lambda)?;
        self.solves += solves;
        let mut bound = outcome.bound;
        let searched = lambda.map(|lambda| trip.unbounded(self.planner, lambda, self.solver)).transpose()?;
        if let Some(searched) = searched.as_ref().filter(|_| trip.problem.extras.counts_travel_time) {
            bound = bound.max(aim.bound(searched.point.lambda, searched.lower_bound_s));
        }
        // Solved anew, a problem that is not convex may come to another plan than the search saw.
        let searched = searched.filter(|searched| aim.is_met_by(&searched.point));
        Ok(aim.best_of(searched.into_iter().chain(plan)).map(|plan| Candidate { bound, ..plan }))
    }

    /// The same from the plan that the trip is the rest of, if that soon leads to the optimum.
    fn like_precedent(&mut self, aim: Aim) -> Option<Candidate> {
        let precedent = self.trip.precedent.as_deref().filter(|_| self.solver == Solver::Exact)?;
        let Aim::Deadline(most_s) = aim else { return None };
        let ceiling_s = leaves_s(&self.trip.road.spacing, self.planner.upper(), self.trip.stops.iter());
        (most_s > (1.0 + LEAST_SLACK_SHARE) * ceiling_s[ceiling_s.len() - 1]).then_some(())?;
        self.solves += 1;
        let guess = Guess { precedent: Some(precedent), ..Guess::new(precedent.lambda, precedent.lambda) };
        let plan = self.trip.attempt(self.planner, aim, Battery::Unbounded, &[], guess)?.plan;
        plan.filter(|plan| aim.status(plan) == Status::Optimal)
    }

    /// What there is to say of how `plan` came about.
    fn notices(&self, aim: Aim, plan: &Candidate) -> Vec<Notice> {
        let (trip, point, solver) = (self.trip, plan.point, <&str>::from(self.solver));
        let (is_peer, has_lights) = (self.solver != Solver::Exact, !trip.lights.is_empty());
        let is_exact = !is_peer || plan.fit != Fit::Within || has_lights;
        let is_best = aim.gap(plan) <= CLAIMED_GAP;
        let ending = match aim {
            _ if is_exact && point.status == Status::Feasible && aim.status(plan) == Status::Feasible => {
                Some(Notice::NotConverged)
            }
            Aim::Deadline(most_s) if point.time_s < most_s * (1.0 - UNUSED_SHARE) => Some(Notice::ArrivesEarly {
                early_s: most_s - point.time_s,
                saves_no_more: is_best,
                has_least_speed: trip.problem.has_least_speed(),
            }),
            Aim::Budget(most_j) if JOULES_PER_KWH * point.energy_kwh < most_j - UNUSED_SHARE * most_j.abs() => {
                let (energy_kwh, unused_kwh) = (point.energy_kwh, most_j / JOULES_PER_KWH - point.energy_kwh);
                // Other greens or other stops may be faster, and over the budget.
                let has_no_choices = !has_lights && (point.lambda == 0.0 || trip.chargers.is_empty());
                Some(Notice::BudgetLeft { energy_kwh, unused_kwh, is_fastest: is_best && has_no_choices })
            }
            _ => None,
        };
        let of_battery = (is_peer && plan.fit != Fit::Within).then_some(Notice::SolverCannotTakeBattery { solver });
        let of_lights = (is_peer && has_lights).then_some(Notice::SolverCannotTakeLights { solver });
        [of_battery, of_lights, ending].into_iter().flatten().collect()
    }
}
