//! Problems that are already on a grid, in JSON.

use std::path::Path;

use serde::Deserialize;

use crate::input;
use crate::input::yaml::{Format, explain};
use crate::message::{Error, Result};
use crate::planner::{MAX_NODES, Problem, check_lambda};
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
    headwind_mps: Option<Vec<f64>>,
    curvature_per_m: Option<Vec<f64>>,
    max_jerk_mps3: Option<f64>,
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
    drivetrain_efficiency: Option<f64>,
    rotating_mass_kg: Option<f64>,
    linear_drag_kg_per_s: Option<f64>,
    torque_loss_w_per_n2: Option<f64>,
    max_regen_power_w: Option<f64>,
    max_regen_force_n: Option<f64>,
}

impl Problem {
    /// The problem in a JSON file, and its λ. The path `-` is standard input.
    pub fn read(path: impl AsRef<Path>) -> Result<(Self, f64)> {
        let path = path.as_ref();
        input::read(path, input::MAX_DATA_BYTES).and_then(parse).map_err(|error| error.within(input::label(path)))
    }

    /// The same from the text of such a file.
    pub fn from_json(text: String) -> Result<(Self, f64)> {
        parse(text)
    }
}

fn parse(text: String) -> Result<(Problem, f64)> {
    if text.len() > 4 * MAX_NODES && text.bytes().filter(|&byte| byte == b',').count() > 4 * MAX_NODES + 100 {
        return Err(Error::input(format!("it has more than the limit of {MAX_NODES} nodes: use a longer step")));
    }
    let file: ProblemFile = serde_json::from_str(&text).map_err(|error| {
        let (line, column) = (error.line(), error.column());
        let message = error.to_string().replace(&format!(" at line {line} column {column}"), "");
        Error::input(format!("line {line}, column {column}: {}", explain(&message)))
    })?;
    drop(text);
    let mut problem = Problem::new(&file.vehicle.vehicle(), file.step_m, &file.slope_rad, file.w_max)?;
    if let Some(headwind_mps) = file.headwind_mps {
        problem = problem.with_headwind(headwind_mps)?;
    }
    if let Some(curvature_per_m) = &file.curvature_per_m {
        problem = problem.with_shared_grip(curvature_per_m)?;
    }
    if let Some(jerk_mps3) = file.max_jerk_mps3 {
        problem = problem.with_max_jerk(jerk_mps3)?;
    }
    Ok((problem.with_ends(file.w_start, file.w_end)?, check_lambda(file.lambda)?))
}

impl VehicleKeys {
    fn vehicle(&self) -> Vehicle {
        Vehicle {
            mass_kg: self.mass_kg,
            max_power_w: self.max_power_w,
            drag_kg_per_m: self.drag_kg_per_m,
            rolling: self.rolling,
            regen: self.regen,
            friction: self.friction,
            drivetrain_efficiency: self.drivetrain_efficiency.unwrap_or(1.0),
            rotating_mass_kg: self.rotating_mass_kg.unwrap_or(0.0),
            linear_drag_kg_per_s: self.linear_drag_kg_per_s.unwrap_or(0.0),
            torque_loss_w_per_n2: self.torque_loss_w_per_n2.unwrap_or(0.0),
            max_regen_power_w: self.max_regen_power_w,
            max_regen_force_n: self.max_regen_force_n,
            ..Vehicle::default()
        }
    }
}
