//! The Python binding. Nothing is decided here.

mod crossing;
mod kept;

use std::path::PathBuf;

use ecopace::measured;
use ecopace::planner::Problem;
use ecopace::report::{Evaluated, Front, Planned, Replayed, Solved};
use ecopace::study::Plans;
use ecopace::trip::Trip;
use ecopace::{Datasheet, Options, Result, Units, Wording};
use pyo3::prelude::*;
use serde_json::json;

use crate::crossing::{Answer, Given, Source, answer, detached, log_options, options_of, word};
use crate::kept::{KeptEvaluation, KeptFront, KeptPlan, KeptReplay, KeptRoute, KeptStudy};

#[derive(FromPyObject)]
enum GivenRoute<'py> {
    Kept(Py<KeptRoute>),
    New(Given<'py>),
}

impl GivenRoute<'_> {
    /// The work of making its trip, which needs no interpreter.
    fn trip(self, options: &str) -> Box<dyn Send + FnOnce() -> Result<Trip> + '_> {
        match self {
            Self::Kept(kept) => Box::new(move || kept.get().0.trip(options_of(options)?)),
            Self::New(given) => {
                let source = Source::from(given);
                Box::new(move || source.route(options_of(options)?)?.trip(Options::default()))
            }
        }
    }
}

#[pyfunction]
fn plan(py: Python<'_>, route: GivenRoute<'_>, options: &str) -> PyResult<(KeptPlan, Answer)> {
    let trip = route.trip(options);
    answer(py, || Planned::new(trip()?)).map(|(plan, answer)| (KeptPlan(plan), answer))
}

#[pyfunction]
fn pareto(
    py: Python<'_>,
    route: GivenRoute<'_>,
    options: &str,
    count: usize,
    lambdas: Option<Vec<f64>>,
) -> PyResult<(KeptFront, Answer)> {
    let trip = route.trip(options);
    let front = || match lambdas {
        Some(lambdas) => Front::new(trip()?, &lambdas),
        None => Front::sampled(trip()?, count),
    };
    answer(py, front).map(|(front, answer)| (KeptFront(front), answer))
}

#[pyfunction]
fn evaluate(
    py: Python<'_>,
    route: GivenRoute<'_>,
    options: &str,
    profile: Given<'_>,
) -> PyResult<(KeptEvaluation, Answer)> {
    let (trip, profile) = (route.trip(options), Source::from(profile));
    answer(py, || Evaluated::new(trip()?, profile.speeds()?))
        .map(|(evaluated, answer)| (KeptEvaluation(evaluated), answer))
}

/// Gives its findings, and for each column its name, whether it holds numbers, and its cells, as JSON.
#[pyfunction]
fn run(py: Python<'_>, path: Option<PathBuf>, text: &str) -> PyResult<(KeptStudy, String)> {
    detached(py, || {
        let table = path.map_or_else(|| Plans::from_yaml(text, ""), Plans::read)?.run()?;
        let cells = |name: &str| Vec::from_iter(table.rows().iter().map(|row| row[name].clone()));
        let columns = Vec::from_iter(table.columns().map(|(name, is_numeric)| json!([name, is_numeric, cells(name)])));
        let answer = json!([table.findings(), columns]).to_string();
        Ok((KeptStudy(table), answer))
    })
}

#[pyfunction]
fn route(py: Python<'_>, route: Given<'_>, options: &str) -> PyResult<(KeptRoute, Answer)> {
    let source = Source::from(route);
    let route = detached(py, || source.route(options_of(options)?))?;
    let (_, answer) = answer(py, || route.trip(Options::default()))?;
    Ok((KeptRoute(route), answer))
}

/// The road that other options make of a route that is kept.
#[pyfunction]
fn road(py: Python<'_>, route: GivenRoute<'_>, options: &str) -> PyResult<Answer> {
    answer(py, route.trip(options)).map(|(_, answer)| answer)
}

#[pyfunction]
fn solve(py: Python<'_>, path: Option<PathBuf>, text: String, lambda: Option<f64>, solver: &str) -> PyResult<Answer> {
    let solved = || {
        let (problem, stored_lambda) = path.map_or_else(|| Problem::from_json(text), Problem::read)?;
        Solved::new(&problem, lambda.unwrap_or(stored_lambda), word(solver)?)
    };
    answer(py, solved).map(|(_, answer)| answer)
}

#[pyfunction]
fn replay(
    py: Python<'_>,
    log: Given<'_>,
    options: &str,
    columns: Vec<String>,
    drawn: Option<&str>,
) -> PyResult<(KeptReplay, Answer)> {
    let source = Source::from(log);
    let replayed = || Replayed::new(&source.log("log", &log_options(columns, drawn)?)?, &options_of(options)?);
    answer(py, replayed).map(|(replayed, answer)| (KeptReplay(replayed), answer))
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
        let fit = measured::calibrate(&logs.collect::<Result<Vec<_>>>()?, &options_of(options)?.chosen_vehicle()?)?;
        Ok((Wording::python(Units::Metric).json(&fit, &fit.findings).to_string(), fit.datasheet.to_yaml()))
    })
}

#[pyfunction]
fn vehicles(py: Python<'_>, words: &str) -> PyResult<String> {
    detached(py, || Ok(json!(Datasheet::search(words)?).to_string()))
}

#[pyfunction]
fn vehicle(py: Python<'_>, options: &str) -> PyResult<String> {
    detached(py, || Ok(json!(options_of(options)?.chosen_vehicle()?).to_string()))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{calibrate, evaluate, pareto, plan, replay, road, route, run, solve, vehicle, vehicles};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(module: &pyo3::Bound<'_, pyo3::types::PyModule>) -> pyo3::PyResult<()> {
        // It fails only if the module is loaded again, and then the first logger serves.
        pyo3_log::Logger::new(module.py(), pyo3_log::Caching::Loggers)?.install().ok();
        Ok(())
    }
}
