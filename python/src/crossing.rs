//! How values cross: options and summaries as JSON, and tables as NumPy arrays.

use std::path::PathBuf;

use ecopace::measured::{DriveLog, LogOptions, Sign, SpeedProfile};
use ecopace::report::{Column, Report};
use ecopace::route::Track;
use ecopace::trip::Route;
use ecopace::{Error, Options, Result, Units, Wording};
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
    pub fn route(&self, options: Options) -> Result<Route> {
        match self {
            Self::Columns(columns) => Route::new(Track::from_columns("route", columns)?, options),
            Self::Path(path) => Route::read(path, options),
        }
    }

    pub fn speeds(&self) -> Result<SpeedProfile> {
        match self {
            Self::Columns(columns) => SpeedProfile::from_columns("profile", columns),
            Self::Path(path) => SpeedProfile::read(path),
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

pub fn options_of(text: &str) -> Result<Options> {
    Options::from_json(serde_json::from_str(text).map_err(|error| Error::Input(error.into()))?)
}

pub fn print_of(text: &str) -> Result<ecopace::Print> {
    serde_json::from_str(text).map_err(|error| Error::Input(error.into()))
}

pub fn wording(units: &str) -> Result<Wording> {
    word(units).map(Wording::python)
}

pub fn log_options(columns: Vec<String>, drawn: Option<&str>) -> Result<LogOptions> {
    let mut options = LogOptions::default();
    (options.columns, options.drawn) = (columns, drawn.map(word::<Sign>).transpose()?);
    Ok(options)
}

/// Lets other Python threads run meanwhile.
pub fn detached<T: Send>(py: Python<'_>, work: impl Send + FnOnce() -> Result<T>) -> PyResult<T> {
    // Asked once for each call, so that a solve that logs nothing never waits for the interpreter.
    let logging = py.import("logging")?;
    let logger = logging.call_method1("getLogger", ("ecopace",))?;
    let is_verbose = logger.call_method1("isEnabledFor", (logging.getattr("DEBUG")?,))?.is_truthy()?;
    log::set_max_level(if is_verbose { log::LevelFilter::Debug } else { log::LevelFilter::Off });
    py.detach(work).map_err(|error| {
        let text = Wording::python(Units::Metric).say(&error.message());
        if error.means_no_plan() { NoPlanError::new_err(text) } else { EcopaceError::new_err(text) }
    })
}

/// The result that `work` gives, and its answer.
pub fn answer<T: Report + Send>(py: Python<'_>, work: impl Send + FnOnce() -> Result<T>) -> PyResult<(T, Answer)> {
    let (summary, columns, result) = detached(py, || {
        let result = work()?;
        let columns = result.table().columns();
        Ok((result.json(&Wording::python(Units::Metric)).to_string(), columns, result))
    })?;
    let converted = |(name, column)| match column {
        Column::Numbers(numbers) => Ok((name, numbers.into_pyarray(py).into_py_any(py)?)),
        Column::Flags(flags) => Ok((name, flags.into_pyarray(py).into_py_any(py)?)),
        Column::Words(words) => {
            let mut distinct = Vec::new();
            let mut index = |word| {
                distinct.extend((!distinct.contains(&word)).then_some(word));
                distinct.iter().take_while(|&&known| known != word).count()
            };
            let indices = Vec::from_iter(words.into_iter().map(&mut index)).into_pyarray(py);
            Ok((name, (distinct, indices).into_py_any(py)?))
        }
    };
    Ok((result, (summary, columns.into_iter().map(converted).collect::<PyResult<_>>()?)))
}
