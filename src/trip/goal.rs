//! From what a driver asks for to the λ that gives it.
//!
//! Time rises and energy falls with λ. Measured from the fastest plan, both are close to powers
//! of λ, so the search runs on logarithms.

use std::ops::{ControlFlow, RangeInclusive};

use super::battery::{Bounded, Need, Within};
use super::front::FrontPoint;
use super::search::search;
use super::setup::{DEFAULT_LAMBDA, LAMBDA_RANGE, Trip};
use crate::error::{Error, Result, Setting, in_range};
use crate::planner::{Planner, Solver, Workspace};
use crate::units::clock;

/// A plan arrives at most this much before its target.
const EARLY_S: f64 = 0.04;
/// A plan leaves at most this share of its budget unused.
const UNUSED_SHARE: f64 = 1e-4;
const SMALLEST_LAMBDA: f64 = 1e-12;
/// Rough solves end within this share of what is sought.
const ROUGH_MISS: f64 = 0.05;
const MOST_ROUGH_SOLVES: usize = 8;
const MOST_CHARGED_SOLVES: usize = 6;

/// What a plan should achieve.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Goal {
    /// The least time plus this λ, in s/J, times energy.
    Lambda(f64),
    /// The least energy that arrives within this many seconds, waits included.
    ArriveInSeconds(f64),
    /// The least time on at most this many kWh.
    EnergyBudgetKwh(f64),
    /// The least energy with this many percent more time than the fastest plan takes, waits included.
    ExtraTimePercent(f64),
}

impl Default for Goal {
    fn default() -> Self {
        Self::Lambda(DEFAULT_LAMBDA)
    }
}

impl Goal {
    pub(crate) const EXTRA_TIME_RANGE_PERCENT: RangeInclusive<f64> = 0.0..=1000.0;

    pub(crate) fn check(self) -> Result<Self> {
        match self {
            Self::Lambda(lambda) => in_range(Setting::LAMBDA, lambda, LAMBDA_RANGE),
            Self::ArriveInSeconds(seconds) => {
                in_range(format_args!("{}, in seconds,", Setting::ARRIVE_IN), seconds, 0.001..=1e8)
            }
            Self::EnergyBudgetKwh(kwh) => in_range(Setting::ENERGY_BUDGET, kwh, 0.0..=1e7),
            Self::ExtraTimePercent(percent) => {
                in_range(format_args!("{}, in percent,", Setting::EXTRA_TIME), percent, Self::EXTRA_TIME_RANGE_PERCENT)
            }
        }?;
        Ok(self)
    }
}

pub struct Choice {
    pub lambda: f64,
    pub solves: usize,
    pub notice: Option<String>,
    /// Holds the last plan tried, which is most often the one chosen.
    pub workspace: Workspace,
    /// The chosen plan, if the battery shaped it.
    pub bounded: Option<Bounded>,
}

struct Trials<'a, 'b> {
    trip: &'a Trip<'a>,
    planner: &'a Planner<'a>,
    solver: Solver,
    workspace: Workspace,
    points: Vec<FrontPoint>,
    solves: usize,
    within: Option<&'a mut Within<'b>>,
    /// The plans that the battery shaped, by λ. Only the last few are kept.
    bounded: Vec<(f64, Bounded)>,
}

pub fn choose_lambda(
    trip: &Trip,
    planner: &Planner,
    within: Option<&mut Within>,
    goal: Goal,
    solver: Solver,
) -> Result<Choice> {
    let mut trials = Trials {
        trip,
        planner,
        solver,
        workspace: Workspace::default(),
        points: Vec::new(),
        solves: 0,
        within,
        bounded: Vec::new(),
    };
    let (lambda, notice) = match goal.check()? {
        Goal::Lambda(lambda) => (lambda, None),
        Goal::ArriveInSeconds(target_s) => trials.arrive_in(|_| target_s)?,
        Goal::ExtraTimePercent(percent) => trials.arrive_in(|fastest_s| fastest_s * (1.0 + percent / 100.0))?,
        Goal::EnergyBudgetKwh(budget_kwh) => trials.spend(budget_kwh)?,
    };
    let bounded = trials.bounded.into_iter().find(|(own, _)| *own == lambda).map(|(_, bounded)| bounded);
    Ok(Choice { lambda, bounded, solves: trials.solves, notice, workspace: trials.workspace })
}

impl Trials<'_, '_> {
    fn solve(&mut self, lambda: f64) -> Result<FrontPoint> {
        let mut point = self.trip.solve_point(self.planner, &mut self.workspace, lambda, self.solver)?;
        if let Some(within) = &mut self.within {
            let (need, is_rough) = (within.need(self.workspace.w()), self.workspace.is_rough);
            if need == Need::Charge {
                within.prepare()?;
            }
            if let Some([time_s, energy_kwh]) =
                (need == Need::Charge && is_rough).then(|| within.estimate(lambda)).flatten()
            {
                point = FrontPoint { time_s, energy_kwh, ..point };
            } else if need == Need::Charge || (need == Need::Room && !is_rough) {
                let bounded = within.solve(lambda, self.workspace.w())?;
                point = self.trip.bounded_point(lambda, &bounded);
                self.bounded.drain(..self.bounded.len().saturating_sub(3));
                self.bounded.push((lambda, bounded));
            }
        }
        self.points.push(point);
        self.solves += 1;
        Ok(point)
    }

    /// Seeks a λ at which `gain`, which grows with λ from 0, is within `slack` of `wanted`.
    /// `is_safe` says on which side of it the goal is met.
    fn seek(
        &mut self,
        wanted: f64,
        slack: f64,
        is_safe: fn(f64) -> bool,
        gain: impl Fn(&FrontPoint) -> f64,
    ) -> Result<()> {
        let range = SMALLEST_LAMBDA.ln()..=LAMBDA_RANGE.end().ln();
        let lambda = |x: f64| x.exp().min(*LAMBDA_RANGE.end());
        let miss = |point: &FrontPoint| (gain(point).max(0.0) / wanted).ln();
        let (mut start, mut slope, mut before) = (DEFAULT_LAMBDA.ln(), None, None::<[f64; 2]>);
        if self.trip.problem.is_full() || !self.bounded.is_empty() {
            // Rough solves get close, and give the slope. None of them can be the answer.
            let (known, mut tries) = (self.points.len(), 0);
            self.workspace.is_rough = true;
            search(start, None, range.clone(), |x| {
                let y = miss(&self.solve(lambda(x))?);
                slope = before.replace([x, y]).map(|[before_x, before_y]| (y - before_y) / (x - before_x));
                slope = slope.filter(|slope| (0.05..20.0).contains(slope));
                let is_close = y.abs() < ROUGH_MISS;
                (start, tries) = (x - slope.filter(|_| is_close).map_or(0.0, |slope| y / slope), tries + 1);
                Ok(if is_close || tries == MOST_ROUGH_SOLVES {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(y)
                })
            })?;
            self.workspace.is_rough = false;
            self.points.truncate(known);
        }
        let mut tries = 0;
        search(start, slope, range, |x| {
            let point = self.solve(lambda(x))?;
            tries += usize::from(self.bounded.last().is_some_and(|(_, bounded)| !bounded.stops.is_empty()));
            // A stop more or less is a jump that no λ falls into.
            let is_met = (gain(&point) - wanted).abs() <= slack
                || (tries >= MOST_CHARGED_SOLVES && is_safe(gain(&point) - wanted));
            Ok(if is_met { ControlFlow::Break(()) } else { ControlFlow::Continue(miss(&point)) })
        })
    }

    fn best_by(&self, score: impl Fn(&FrontPoint) -> Option<f64>) -> Option<FrontPoint> {
        let scored = self.points.iter().filter_map(|point| Some((score(point)?, *point)));
        scored.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, point)| point)
    }

    /// `target_s` is given the time of the fastest plan.
    fn arrive_in(&mut self, target_s: impl Fn(f64) -> f64) -> Result<(f64, Option<String>)> {
        let fastest = self.solve(0.0)?;
        let target_s = target_s(fastest.time_s);
        if fastest.time_s > target_s {
            let least_s = (fastest.time_s * 10.0).ceil() / 10.0;
            return Err(Error::OutOfReach(format!(
                "cannot arrive in {target_s} s: the fastest plan takes {least_s} s ({}) on {:.3} kWh, so give {} or more",
                clock(least_s),
                fastest.energy_kwh,
                Setting::ARRIVE_IN.at(least_s)
            )));
        }
        if target_s - fastest.time_s > EARLY_S {
            let delay_s = target_s - 0.5 * EARLY_S - fastest.time_s;
            self.seek(delay_s, 0.49 * EARLY_S, |excess| excess < 0.0, |point| point.time_s - fastest.time_s)?;
        }
        let best = self.best_by(|point| (point.time_s <= target_s).then_some(-point.time_s)).unwrap_or(fastest);
        let early_s = target_s - best.time_s;
        let notice = (early_s > if self.bounded.is_empty() { 0.1 } else { 1.0 }).then(|| {
            match self.points.iter().any(|point| point.time_s > target_s) {
                true => format!("the plan arrives {early_s:.1} s early, since the solver's next slower plan is late"),
                false => {
                    format!("the plan arrives {} early, since driving slower saves no more energy", clock(early_s))
                }
            }
        });
        Ok((best.lambda, notice))
    }

    fn spend(&mut self, budget_kwh: f64) -> Result<(f64, Option<String>)> {
        let fastest = self.solve(0.0)?;
        if fastest.energy_kwh <= budget_kwh {
            return Ok((0.0, Some(format!("the fastest plan needs only {:.3} kWh of the budget", fastest.energy_kwh))));
        }
        let slack_kwh = (0.5 * UNUSED_SHARE * budget_kwh).max(1e-9);
        let saving_kwh = fastest.energy_kwh - budget_kwh + slack_kwh;
        self.seek(saving_kwh, 0.98 * slack_kwh, |excess| excess > 0.0, |point| fastest.energy_kwh - point.energy_kwh)?;
        let Some(best) = self.best_by(|point| (point.energy_kwh <= budget_kwh).then_some(point.time_s)) else {
            let thriftiest = self.best_by(|point| Some(point.energy_kwh)).unwrap_or(fastest);
            let least_kwh = (thriftiest.energy_kwh * 1e4).ceil() / 1e4;
            return Err(Error::OutOfReach(format!(
                "cannot get there on {budget_kwh} kWh: the thriftiest plan needs {least_kwh} kWh and takes {}, so give {} or more",
                clock(thriftiest.time_s),
                Setting::ENERGY_BUDGET.at(least_kwh)
            )));
        };
        let unused_kwh = budget_kwh - best.energy_kwh;
        let notice = format!(
            "the plan leaves {unused_kwh:.4} kWh unused, since the solver's next faster plan is over the budget"
        );
        Ok((best.lambda, (unused_kwh > 20.0 * slack_kwh).then_some(notice)))
    }
}
