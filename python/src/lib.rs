//! The Python binding. Options and summaries cross as JSON, and tables as NumPy arrays. Nothing is decided here.

use std::path::PathBuf;

use ecopace::measured::{self, DriveLog, LogOptions, ReplayOptions, Sign};
use ecopace::planner::Problem;
use ecopace::report::{Column, Report};
use ecopace::route::Track;
use ecopace::trip::{Goal, Journey, Request, Scenario};
use ecopace::{Datasheet, Error, Result, Vehicle};
use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use serde_json::json;

pyo3::import_exception!(ecopace._errors, EcopaceError);
pyo3::import_exception!(ecopace._errors, NoPlanError);

/// A summary as JSON, and named columns. A column of words is its distinct words and an index into them for each row.
type Answer = (String, Vec<(&'static str, Py<PyAny>)>);

#[derive(FromPyObject)]
enum Given<'py> {
    Columns(Vec<(String, PyReadonlyArray1<'py, f64>)>),
    Path(PathBuf),
}

/// A [`Given`] that no longer needs the interpreter.
enum Source {
    Columns(Vec<(String, Vec<f64>)>),
    Path(PathBuf),
}

impl From<Given<'_>> for Source {
    fn from(given: Given<'_>) -> Self {
        match given {
            Given::Columns(columns) => {
                Self::Columns(columns.into_iter().map(|(name, values)| (name, values.as_array().to_vec())).collect())
            }
            Given::Path(path) => Self::Path(path),
        }
    }
}

impl Source {
    fn journey(&self, request: &Request) -> Result<Journey> {
        match self {
            Self::Columns(columns) => request.on_track(&Track::from_columns("route", columns)?, &Scenario::default()),
            Self::Path(path) => request.on_file(path),
        }
    }

    fn log(&self, name: &str, options: &LogOptions) -> Result<DriveLog> {
        match self {
            Self::Columns(columns) => DriveLog::from_columns(name, columns, options),
            Self::Path(path) => DriveLog::read(path, options),
        }
    }
}

fn word<T: serde::de::DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_value(json!(text)).map_err(|error| Error::Input(error.to_string()))
}

/// Its `vehicle` is a name, or an object with the keys of a vehicle file.
fn request(options: &str) -> Result<Request> {
    let mut object: serde_json::Map<_, _> =
        serde_json::from_str(options).map_err(|error| Error::Input(error.to_string()))?;
    let own =
        if object.get("vehicle").is_some_and(|vehicle| vehicle.is_object()) { object.remove("vehicle") } else { None };
    let mut request = Request::from_json(object.into())?;
    request.own_vehicle = own.map(|keys| Vehicle::from_yaml(&format!("{keys:#}"))).transpose()?;
    Ok(request)
}

fn log_options(columns: Vec<String>, drawn: Option<&str>) -> Result<LogOptions> {
    let mut options = LogOptions::default();
    (options.columns, options.drawn) = (columns, drawn.map(word::<Sign>).transpose()?);
    Ok(options)
}

/// Lets other Python threads run meanwhile.
fn detached<T: Send>(py: Python<'_>, work: impl Send + FnOnce() -> Result<T>) -> PyResult<T> {
    py.detach(work).map_err(|error| match error {
        Error::Infeasible(_) | Error::OutOfReach(_) => NoPlanError::new_err(error.to_string()),
        _ => EcopaceError::new_err(error.to_string()),
    })
}

fn answer(py: Python<'_>, work: impl Send + FnOnce() -> Result<Report>) -> PyResult<Answer> {
    let report = detached(py, work)?;
    let converted = |(name, column)| match column {
        Column::Numbers(numbers) => Ok((name, numbers.into_pyarray(py).into_py_any(py)?)),
        Column::Words(words) => {
            let mut distinct = Vec::new();
            let mut index = |word| {
                distinct.extend((!distinct.contains(&word)).then_some(word));
                distinct.iter().take_while(|&&own| own != word).count()
            };
            let indices = Vec::from_iter(words.into_iter().map(&mut index)).into_pyarray(py);
            Ok((name, (distinct, indices).into_py_any(py)?))
        }
        _ => Err(EcopaceError::new_err(format!("the column {name} is of an unknown kind"))),
    };
    Ok((report.summary.to_string(), report.table.into_iter().map(converted).collect::<PyResult<_>>()?))
}

/// `goals` are the extra time, λ, the arrival time and the budget.
#[pyfunction]
fn plan(py: Python<'_>, route: Given<'_>, options: &str, goals: [Option<f64>; 4], solver: &str) -> PyResult<Answer> {
    let kinds = [Goal::ExtraTimePercent, Goal::Lambda, Goal::ArriveInSeconds, Goal::EnergyBudgetKwh];
    let (source, goal) = (Source::from(route), goals.into_iter().zip(kinds).find_map(|(value, kind)| value.map(kind)));
    answer(py, || Report::plan(&source.journey(&request(options)?)?, goal, word(solver)?))
}

#[pyfunction]
fn pareto(py: Python<'_>, route: Given<'_>, options: &str, points: usize, solver: &str) -> PyResult<Answer> {
    let source = Source::from(route);
    answer(py, || Report::pareto(&source.journey(&request(options)?)?, points, word(solver)?))
}

#[pyfunction]
fn route(py: Python<'_>, route: Given<'_>, options: &str) -> PyResult<Answer> {
    let source = Source::from(route);
    answer(py, || Report::route(&source.journey(&request(options)?)?))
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
        Ok((json!(fit).to_string(), fit.datasheet.to_yaml()))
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
    use super::{calibrate, pareto, plan, replay, route, solve, vehicle, vehicles};
}
