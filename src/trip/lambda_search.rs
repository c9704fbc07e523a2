//! A deadline or a budget by a search for its λ: for the reference solvers, and where the core gives up on the cap.
//!
//! Time rises and energy falls with λ. Measured from the fastest plan, both are close to powers of λ, so the search
//! runs on logarithms.

use std::ops::ControlFlow;

use super::aim::Aim;
use super::drive::FrontPoint;
use super::search::search;
use super::setup::Trip;
use crate::message::Result;
use crate::options::LAMBDA_RANGE;
use crate::planner::{Planner, Solver, Workspace};
use crate::units::JOULES_PER_KWH;

/// The share of a deadline or a budget that may be left.
const TOLERANCE: f64 = 3e-5;
const SMALLEST_LAMBDA: f64 = 1e-12;

impl Trip {
    /// The λ that meets `aim` best, if any does, and how many were tried.
    pub(super) fn search_lambda(
        &self,
        planner: &Planner,
        aim: Aim,
        fastest: &FrontPoint,
        solver: Solver,
        first_lambda: f64,
    ) -> Result<(Option<f64>, usize)> {
        let (most, gain): (f64, &dyn Fn(&FrontPoint) -> f64) = match aim {
            Aim::Lambda(lambda) => return Ok((Some(lambda), 0)),
            Aim::Deadline(most_s) => (most_s, &|point| point.time_s - fastest.time_s),
            Aim::Budget(most_j) => (most_j, &|point| JOULES_PER_KWH * (fastest.energy_kwh - point.energy_kwh)),
        };
        let (mut workspace, mut points) = (Workspace::default(), Vec::<FrontPoint>::new());
        let slack = (0.5 * most * TOLERANCE).max(1e-6);
        let wanted = match aim {
            Aim::Budget(_) => JOULES_PER_KWH * fastest.energy_kwh - most + slack,
            _ => (most - fastest.time_s - slack).max(0.5 * (most - fastest.time_s)),
        };
        search(first_lambda.ln(), Some(1.0), SMALLEST_LAMBDA.ln()..=LAMBDA_RANGE.end().ln(), |x| {
            let point = self.solve_point(planner, &mut workspace, x.exp().min(*LAMBDA_RANGE.end()), solver)?;
            points.push(point);
            Ok(match (gain(&point) - wanted).abs() <= 0.98 * slack {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue((gain(&point).max(0.0) / wanted).ln()),
            })
        })?;
        let value = |point: &FrontPoint| aim.value_of(point.time_s, JOULES_PER_KWH * point.energy_kwh);
        let meeting = points.iter().chain([fastest]).filter(|point| aim.is_met_by(point));
        Ok((meeting.min_by(|a, b| value(a).total_cmp(&value(b))).map(|point| point.lambda), points.len()))
    }
}
