//! What a result keeps on the Rust side, so that it can be planned again, or written.

use std::path::PathBuf;

use ecopace::report::{Front, Planned};
use ecopace::trip::{LoadedRoute, State};
use ecopace::{Error, Wording};
use pyo3::prelude::*;

use crate::crossing::{Answer, answer_with, detached, request, word};

#[pyclass(frozen)]
pub struct KeptRoute(pub LoadedRoute);

#[pymethods]
impl KeptRoute {
    fn write(&self, py: Python<'_>, folder: PathBuf, options: &str) -> PyResult<()> {
        detached(py, || self.0.journey(&request(options)?)?.write_road(folder))
    }
}

#[pyclass(frozen)]
pub struct KeptPlan(pub Planned);

#[pymethods]
impl KeptPlan {
    fn replan(&self, py: Python<'_>, state: &str) -> PyResult<(Self, Answer)> {
        answer_with(py, || {
            let state: State = serde_json::from_str(state).map_err(|error| Error::Input(error.into()))?;
            self.0.replan(&state).map(|(rest, report)| (Self(rest), report))
        })
    }

    fn text(&self, py: Python<'_>, units: &str) -> PyResult<String> {
        detached(py, || self.0.text(Wording::python(word(units)?)))
    }

    fn page(&self, py: Python<'_>, units: &str) -> PyResult<String> {
        detached(py, || self.0.page(Wording::python(word(units)?)))
    }

    fn write(&self, py: Python<'_>, folder: PathBuf, units: &str) -> PyResult<Vec<String>> {
        detached(py, || self.0.write(folder, Wording::python(word(units)?)))
    }
}

#[pyclass(frozen)]
pub struct KeptFront(pub Front);

#[pymethods]
impl KeptFront {
    fn page(&self, py: Python<'_>, units: &str) -> PyResult<String> {
        detached(py, || self.0.page(Wording::python(word(units)?)))
    }

    fn write(&self, py: Python<'_>, folder: PathBuf, units: &str) -> PyResult<()> {
        detached(py, || self.0.write(folder, Wording::python(word(units)?)))
    }
}
