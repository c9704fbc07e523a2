//! A deadline or a budget for the solvers of the paper's model, which take only a λ.
//!
//! Time rises and energy falls with λ. Measured from the fastest plan, both are close to powers of λ, so the search
//! runs on logarithms. With the exact solver, all of it is quicker than one solve of the full model.

use std::ops::ControlFlow;

use super::aim::Aim;
use super::drive::FrontPoint;
use super::search::search;
use super::setup::Trip;
use crate::message::Result;
use crate::options::LAMBDA_RANGE;
use crate::planner::{Planner, Solver, Workspace};
use crate::units::JOULES_PER_KWH;

/// The share of a deadline or a budget that may be left, with the exact solver and with its peers.
const EXACT_UNUSED_SHARE: f64 = 1e-7;
const PEER_UNUSED_SHARE: f64 = 3e-5;
/// At the finest scale time is a staircase in λ. On a stair, or after this many tries, the exact solver may leave as
/// much as its peers.
const EXACT_TRIES: usize = 10;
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
        let mut start = first_lambda.ln();
        for is_exact in [true, false].into_iter().skip(usize::from(solver != Solver::Exact)) {
            let slack = (0.5 * most * if is_exact { EXACT_UNUSED_SHARE } else { PEER_UNUSED_SHARE }).max(1e-6);
            let wanted = match aim {
                Aim::Budget(_) => JOULES_PER_KWH * fastest.energy_kwh - most + slack,
                _ => (most - fastest.time_s - slack).max(0.5 * (most - fastest.time_s)),
            };
            let is_met = |point: &FrontPoint| (gain(point) - wanted).abs() <= 0.98 * slack;
            let miss = |point: &FrontPoint| (gain(point).max(0.0) / wanted).ln();
            if points.iter().any(|point| aim.is_met_by(point) && (gain(point) - wanted).abs() <= slack) {
                break;
            }
            if let Some(nearest) = points.iter().min_by(|a, b| miss(a).abs().total_cmp(&miss(b).abs())) {
                start = nearest.lambda.ln() - miss(nearest).clamp(-1.0, 1.0);
            }
            search(start, Some(1.0), SMALLEST_LAMBDA.ln()..=LAMBDA_RANGE.end().ln(), |x| {
                let point = self.solve_point(planner, &mut workspace, x.exp().min(*LAMBDA_RANGE.end()), solver)?;
                let is_on_stair = gain(&point) > 0.0 && points.iter().any(|known| gain(known) == gain(&point));
                points.push(point);
                let is_over = is_met(&point) || (is_exact && (is_on_stair || points.len() == EXACT_TRIES));
                Ok(if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(miss(&point)) })
            })?;
        }
        let unused = |point: &FrontPoint| if matches!(aim, Aim::Budget(_)) { point.time_s } else { -point.time_s };
        let meeting = points.iter().chain([fastest]).filter(|point| aim.is_met_by(point));
        Ok((meeting.min_by(|a, b| unused(a).total_cmp(&unused(b))).map(|point| point.lambda), points.len()))
    }
}
