//! What a result keeps on the Rust side, so that it can be planned again, or written.

use std::path::PathBuf;

use ecopace::Error;
use ecopace::report::{Evaluated, Front, Planned, Replayed};
use ecopace::study::PlanTable;
use ecopace::trip::{Route, State};
use pyo3::prelude::*;

use crate::crossing::{Answer, answer, detached, options_of, print_of, wording};

#[pyclass(frozen)]
pub struct KeptRoute(pub Route);

#[pymethods]
impl KeptRoute {
    fn write(&self, py: Python<'_>, folder: PathBuf, options: &str) -> PyResult<()> {
        detached(py, || self.0.trip(options_of(options)?)?.write_road(folder))
    }

    fn draw(&self, py: Python<'_>, folder: PathBuf, print: &str, units: &str, options: &str) -> PyResult<Vec<PathBuf>> {
        detached(py, || self.0.trip(options_of(options)?)?.draw_road(folder, print_of(print)?, wording(units)?))
    }
}

#[pyclass(frozen)]
pub struct KeptPlan(pub Planned);

#[pymethods]
impl KeptPlan {
    fn replan(&self, py: Python<'_>, state: &str) -> PyResult<(Self, Answer)> {
        let state = || serde_json::from_str::<State>(state).map_err(|error| Error::Input(error.into()));
        answer(py, || self.0.replan(&state()?)).map(|(rest, answer)| (Self(rest), answer))
    }

    fn text(&self, py: Python<'_>, units: &str) -> PyResult<String> {
        detached(py, || Ok(self.0.text(wording(units)?)))
    }

    fn problem(&self) -> String {
        self.0.problem().to_string()
    }

    fn draw(&self, py: Python<'_>, folder: PathBuf, print: &str, units: &str) -> PyResult<Vec<PathBuf>> {
        detached(py, || self.0.draw(folder, print_of(print)?, wording(units)?))
    }

    fn facts(&self) -> (String, Vec<(String, String)>) {
        self.0.facts(ecopace::Units::Metric)
    }

    fn page(&self, py: Python<'_>, units: &str) -> PyResult<String> {
        detached(py, || Ok(self.0.page(wording(units)?)))
    }

    fn write(&self, py: Python<'_>, folder: PathBuf, units: &str) -> PyResult<Vec<String>> {
        detached(py, || self.0.write(folder, wording(units)?))
    }
}

#[pyclass(frozen)]
pub struct KeptFront(pub Front);

#[pymethods]
impl KeptFront {
    fn draw(&self, py: Python<'_>, folder: PathBuf, print: &str, units: &str) -> PyResult<Vec<PathBuf>> {
        detached(py, || self.0.draw(folder, print_of(print)?, wording(units)?))
    }
    fn page(&self, py: Python<'_>, units: &str) -> PyResult<String> {
        detached(py, || self.0.page(wording(units)?))
    }

    fn write(&self, py: Python<'_>, folder: PathBuf, units: &str) -> PyResult<()> {
        detached(py, || self.0.write(folder, wording(units)?))
    }
}

#[pyclass(frozen)]
pub struct KeptEvaluation(pub Evaluated);

#[pymethods]
impl KeptEvaluation {
    fn text(&self, py: Python<'_>, units: &str) -> PyResult<String> {
        detached(py, || Ok(self.0.text(wording(units)?)))
    }

    fn write(&self, py: Python<'_>, folder: PathBuf, units: &str) -> PyResult<()> {
        detached(py, || self.0.write(folder, wording(units)?))
    }

    fn draw(&self, py: Python<'_>, folder: PathBuf, print: &str, units: &str) -> PyResult<Vec<PathBuf>> {
        detached(py, || self.0.draw(folder, print_of(print)?, wording(units)?))
    }
}

#[pyclass(frozen)]
pub struct KeptReplay(pub Replayed);

#[pymethods]
impl KeptReplay {
    fn draw(&self, py: Python<'_>, folder: PathBuf, print: &str, units: &str) -> PyResult<Vec<PathBuf>> {
        detached(py, || self.0.draw(folder, print_of(print)?, wording(units)?))
    }
}

#[pyclass(frozen)]
pub struct KeptStudy(pub PlanTable);

#[pymethods]
impl KeptStudy {
    fn draw(&self, py: Python<'_>, folder: PathBuf, print: &str) -> PyResult<Vec<PathBuf>> {
        detached(py, || self.0.draw(folder, print_of(print)?))
    }
}
