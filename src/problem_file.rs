//! Problems that are already on a grid, in JSON.

use std::path::Path;

use serde::Deserialize;

use crate::error::{Error, Result};
use crate::planner::{MAX_NODES, Problem, check_lambda};
use crate::text;
use crate::text::yaml::{Format, explain};
use crate::vehicle::Vehicle;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with step_m, lambda, vehicle, slope_rad and w_max")]
struct ProblemFile {
    #[serde(default, rename = "format")]
    _format: Format,
    step_m: f64,
    lambda: f64,
    #[serde(default)]
    w_start: f64,
    #[serde(default)]
    w_end: f64,
    vehicle: VehicleKeys,
    slope_rad: Vec<f64>,
    w_max: Vec<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with keys such as mass_kg")]
struct VehicleKeys {
    mass_kg: f64,
    max_power_w: f64,
    drag_kg_per_m: f64,
    rolling: f64,
    regen: f64,
    friction: f64,
}

impl Problem {
    /// The problem in a JSON file, and its λ. The path `-` is standard input.
    pub fn read(path: impl AsRef<Path>) -> Result<(Self, f64)> {
        let path = path.as_ref();
        text::read(path, text::MAX_DATA_BYTES).and_then(parse).map_err(|error| error.within(text::label(path)))
    }
}

fn parse(text: String) -> Result<(Problem, f64)> {
    if text.len() > 4 * MAX_NODES && text.bytes().filter(|&byte| byte == b',').count() > 2 * MAX_NODES + 100 {
        return Err(Error::input(format!("it has more than the limit of {MAX_NODES} nodes: use a longer step")));
    }
    let file: ProblemFile = serde_json::from_str(&text).map_err(|error| {
        let (line, column) = (error.line(), error.column());
        let message = error.to_string().replace(&format!(" at line {line} column {column}"), "");
        Error::input(format!("line {line}, column {column}: {}", explain(&message)))
    })?;
    drop(text);
    let VehicleKeys { mass_kg, max_power_w, drag_kg_per_m, rolling, regen, friction } = file.vehicle;
    let vehicle = Vehicle { mass_kg, max_power_w, drag_kg_per_m, rolling, regen, friction, ..Vehicle::default() };
    let problem =
        Problem::new(&vehicle, file.step_m, &file.slope_rad, file.w_max)?.with_ends(file.w_start, file.w_end)?;
    Ok((problem, check_lambda(file.lambda)?))
}
