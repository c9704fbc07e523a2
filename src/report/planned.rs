//! A plan or a front together with its journey, so that it can be described, written and planned again later.

use super::columns::Report;
use super::summary::Summary;
use crate::message::{Result, in_range};
use crate::planner::Solver;
use crate::trip::{Drive, FrontPoint, Goal, Journey, State};

/// A plan and its journey.
#[derive(Debug, Clone)]
pub struct Planned {
    journey: Journey,
    drive: Drive,
    /// `None` for the rest of another plan.
    solver: Option<Solver>,
}

impl Planned {
    /// The plan for `goal`, and its report. With no goal, the scenario's holds, or else the default.
    pub fn new(journey: Journey, goal: Option<Goal>, solver: Solver) -> Result<(Self, Report)> {
        let trip = journey.trip()?;
        let drive = trip.plan(goal.unwrap_or(journey.goal), solver)?;
        let report = Report::of_plan(Summary::new(&*trip.at_hours_of(&drive)?, drive.clone(), solver)?);
        Ok((Self { journey, drive, solver: Some(solver) }, report))
    }

    /// The best way on from `state`, and its report. See [`Trip::replan`](crate::trip::Trip::replan).
    pub fn replan(&self, state: &State) -> Result<(Self, Report)> {
        let rest = self.journey.trip()?.replan(&self.drive, state)?;
        let rest = Self { journey: rest.journey, drive: rest.drive, solver: None };
        let report = rest.summarised(|summary| Ok(Report::of_plan(summary)))?;
        Ok((rest, report))
    }

    /// The road and the vehicle.
    pub fn journey(&self) -> &Journey {
        &self.journey
    }

    /// The plan itself.
    pub fn drive(&self) -> &Drive {
        &self.drive
    }

    pub(crate) fn summarised<T>(&self, take: impl FnOnce(Summary) -> Result<T>) -> Result<T> {
        let trip = self.journey.trip()?;
        let trip = trip.at_hours_of(&self.drive)?;
        take(match self.solver {
            Some(solver) => Summary::new(&trip, self.drive.clone(), solver)?,
            None => Summary::of_rest(&trip, self.drive.clone())?,
        })
    }
}

/// A front and its journey.
#[derive(Debug, Clone)]
#[cfg_attr(not(feature = "export"), allow(dead_code))]
pub struct Front {
    pub(crate) journey: Journey,
    pub(crate) points: Vec<FrontPoint>,
    pub(crate) solver: Solver,
}

impl Front {
    /// The front over `lambdas`, which it puts in order, and its report.
    pub fn new(journey: Journey, lambdas: &[f64], solver: Solver) -> Result<(Self, Report)> {
        in_range("the number of values of λ", lambdas.len() as f64, 1.0..=10_000.0)?;
        let (trip, mut lambdas) = (journey.trip()?, lambdas.to_vec());
        lambdas.sort_by(f64::total_cmp);
        let points = trip.front(&lambdas, solver)?;
        let report = Report::of_front(&trip, &points, solver);
        Ok((Self { journey, points, solver }, report))
    }
}
