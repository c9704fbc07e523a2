//! The Python binding. Nothing is decided here.

mod crossing;
mod kept;

use std::path::PathBuf;

use ecopace::measured::{self, ReplayOptions};
use ecopace::planner::Problem;
use ecopace::report::{Front, Planned, Report};
use ecopace::trip::{Goal, Journey, Scenario, lambda_grid};
use ecopace::{Datasheet, Result, Units, Wording};
use pyo3::prelude::*;
use serde_json::json;

use crate::crossing::{Answer, Given, Source, answer, answer_with, detached, log_options, request, word};
use crate::kept::{KeptFront, KeptPlan, KeptRoute};

#[derive(FromPyObject)]
enum GivenRoute<'py> {
    Kept(Py<KeptRoute>),
    New(Given<'py>),
}

impl GivenRoute<'_> {
    /// The work of making its journey, which needs no interpreter.
    fn journey(self, options: &str) -> Box<dyn Send + FnOnce() -> Result<Journey> + '_> {
        match self {
            Self::Kept(kept) => Box::new(move || kept.get().0.journey(&request(options)?)),
            Self::New(given) => {
                let source = Source::from(given);
                Box::new(move || source.journey(&request(options)?))
            }
        }
    }
}

/// `goals` are the extra time, λ, the arrival time and the budget.
#[pyfunction]
fn plan(
    py: Python<'_>,
    route: GivenRoute<'_>,
    options: &str,
    goals: [Option<f64>; 4],
    solver: &str,
) -> PyResult<(KeptPlan, Answer)> {
    let kinds = [Goal::ExtraTimePercent, Goal::Lambda, Goal::ArriveInSeconds, Goal::EnergyBudgetKwh];
    let (journey, goal) =
        (route.journey(options), goals.into_iter().zip(kinds).find_map(|(value, kind)| value.map(kind)));
    answer_with(py, || Planned::new(journey()?, goal, word(solver)?).map(|(plan, report)| (KeptPlan(plan), report)))
}

#[pyfunction]
fn pareto(
    py: Python<'_>,
    route: GivenRoute<'_>,
    options: &str,
    lambdas: Vec<f64>,
    solver: &str,
) -> PyResult<(KeptFront, Answer)> {
    let journey = route.journey(options);
    answer_with(py, || {
        Front::new(journey()?, &lambdas, word(solver)?).map(|(front, report)| (KeptFront(front), report))
    })
}

#[pyfunction]
fn usual_lambdas(count: usize) -> Vec<f64> {
    lambda_grid(count)
}

#[pyfunction]
fn route(py: Python<'_>, route: Given<'_>, options: &str) -> PyResult<(KeptRoute, Answer)> {
    let source = Source::from(route);
    answer_with(py, || {
        let request = request(options)?;
        let loaded = source.load(&request)?;
        let report = Report::route(&loaded.journey(&request)?)?;
        Ok((KeptRoute(loaded), report))
    })
}

/// The road that other options make of a route that is kept.
#[pyfunction]
fn road(py: Python<'_>, route: GivenRoute<'_>, options: &str) -> PyResult<Answer> {
    let journey = route.journey(options);
    answer(py, || Report::route(&journey()?))
}

#[pyfunction]
fn solve(py: Python<'_>, path: Option<PathBuf>, text: String, lambda: Option<f64>, solver: &str) -> PyResult<Answer> {
    answer(py, || {
        let (problem, own_lambda) = path.map_or_else(|| Problem::from_json(text), Problem::read)?;
        Report::solve(&problem, lambda.unwrap_or(own_lambda), word(solver)?)
    })
}

#[pyfunction]
fn replay(
    py: Python<'_>,
    log: Given<'_>,
    options: &str,
    columns: Vec<String>,
    drawn: Option<&str>,
) -> PyResult<Answer> {
    let source = Source::from(log);
    answer(py, || {
        let (request, mut weather) = (request(options)?, ReplayOptions::default());
        (weather.temperature_c, weather.wind) = (request.temperature_c, request.wind);
        Report::replay(
            &source.log("log", &log_options(columns, drawn)?)?,
            &request.vehicle(&Scenario::default())?,
            weather,
        )
    })
}

/// Gives the calibration as JSON, and the text of its vehicle file.
#[pyfunction]
fn calibrate(
    py: Python<'_>,
    logs: Vec<Given<'_>>,
    options: &str,
    columns: Vec<String>,
    drawn: Option<&str>,
) -> PyResult<(String, String)> {
    let sources: Vec<Source> = logs.into_iter().map(Source::from).collect();
    detached(py, || {
        let reading = log_options(columns, drawn)?;
        let logs = sources.iter().zip(1..).map(|(source, count)| source.log(&format!("log {count}"), &reading));
        let fit =
            measured::calibrate(&logs.collect::<Result<Vec<_>>>()?, &request(options)?.vehicle(&Scenario::default())?)?;
        Ok((Wording::python(Units::Metric).json(&fit, &fit.findings).to_string(), fit.datasheet.to_yaml()))
    })
}

#[pyfunction]
fn vehicles(py: Python<'_>, words: &str) -> PyResult<String> {
    detached(py, || Ok(json!(Datasheet::search(words)?).to_string()))
}

#[pyfunction]
fn vehicle(py: Python<'_>, options: &str) -> PyResult<String> {
    detached(py, || Ok(json!(request(options)?.vehicle(&Scenario::default())?).to_string()))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{calibrate, pareto, plan, replay, road, route, solve, usual_lambdas, vehicle, vehicles};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
