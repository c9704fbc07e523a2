//! How values cross: options and summaries as JSON, and tables as NumPy arrays.

use std::path::PathBuf;

use ecopace::measured::{DriveLog, LogOptions, Sign};
use ecopace::report::{Column, Report};
use ecopace::route::Track;
use ecopace::trip::{Journey, LoadedRoute, Request, Scenario};
use ecopace::{Error, Result, Units, Vehicle, Wording};
use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use serde_json::json;

pyo3::import_exception!(ecopace._errors, EcopaceError);
pyo3::import_exception!(ecopace._errors, NoPlanError);

/// A summary as JSON, and named columns. A column of words is its distinct words and an index into them for each row.
pub type Answer = (String, Vec<(&'static str, Py<PyAny>)>);

#[derive(FromPyObject)]
pub enum Given<'py> {
    Columns(Vec<(String, PyReadonlyArray1<'py, f64>)>),
    Path(PathBuf),
}

/// A [`Given`] that no longer needs the interpreter.
pub enum Source {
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
    pub fn load(&self, request: &Request) -> Result<LoadedRoute> {
        match self {
            Self::Columns(columns) => {
                LoadedRoute::new(Track::from_columns("route", columns)?, Scenario::default(), request)
            }
            Self::Path(path) => LoadedRoute::read(path, request),
        }
    }

    pub fn journey(&self, request: &Request) -> Result<Journey> {
        match self {
            Self::Columns(columns) => request.on_track(&Track::from_columns("route", columns)?, &Scenario::default()),
            Self::Path(path) => request.on_file(path),
        }
    }

    pub fn log(&self, name: &str, options: &LogOptions) -> Result<DriveLog> {
        match self {
            Self::Columns(columns) => DriveLog::from_columns(name, columns, options),
            Self::Path(path) => DriveLog::read(path, options),
        }
    }
}

pub fn word<T: serde::de::DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_value(json!(text)).map_err(|error| Error::Input(error.into()))
}

/// Its `vehicle` is a name, or an object with the keys of a vehicle file.
pub fn request(options: &str) -> Result<Request> {
    let mut object: serde_json::Map<_, _> =
        serde_json::from_str(options).map_err(|error| Error::Input(error.into()))?;
    let own =
        if object.get("vehicle").is_some_and(|vehicle| vehicle.is_object()) { object.remove("vehicle") } else { None };
    let mut request = Request::from_json(object.into())?;
    request.own_vehicle = own.map(|keys| Vehicle::from_yaml(&format!("{keys:#}"))).transpose()?;
    Ok(request)
}

pub fn log_options(columns: Vec<String>, drawn: Option<&str>) -> Result<LogOptions> {
    let mut options = LogOptions::default();
    (options.columns, options.drawn) = (columns, drawn.map(word::<Sign>).transpose()?);
    Ok(options)
}

/// Lets other Python threads run meanwhile.
pub fn detached<T: Send>(py: Python<'_>, work: impl Send + FnOnce() -> Result<T>) -> PyResult<T> {
    py.detach(work).map_err(|error| {
        let text = Wording::python(Units::Metric).say(&error.message());
        if error.means_no_plan() { NoPlanError::new_err(text) } else { EcopaceError::new_err(text) }
    })
}

pub fn answer(py: Python<'_>, work: impl Send + FnOnce() -> Result<Report>) -> PyResult<Answer> {
    answer_with(py, || Ok(((), work()?))).map(|(_, answer)| answer)
}

/// For work that also gives something to keep.
pub fn answer_with<T: Send>(
    py: Python<'_>,
    work: impl Send + FnOnce() -> Result<(T, Report)>,
) -> PyResult<(T, Answer)> {
    let (kept, report) = detached(py, work)?;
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
    let summary = Wording::python(Units::Metric).json(&report.summary, &report.findings);
    Ok((kept, (summary.to_string(), report.table.into_iter().map(converted).collect::<PyResult<_>>()?)))
}
