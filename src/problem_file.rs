//! Problems that are already on a grid, in JSON.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::input;
use crate::input::yaml::{Format, explain};
use crate::message::{Error, Result, in_range};
use crate::planner::{MAX_NODES, Problem, check_lambda};
use crate::vehicle::{BRAKING_POWER_RANGE_W, Comfort, Fuel, JERK_RANGE_MPS3, Style, Vehicle};

/// `docs/planning.md` says what each key means.
#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, expecting = "an object with step_m, lambda, vehicle, slope_rad and w_max")]
pub struct ProblemFile {
    #[serde(default)]
    pub format: Format,
    pub step_m: Option<f64>,
    pub lambda: f64,
    #[serde(default)]
    pub w_start: f64,
    #[serde(default)]
    pub w_end: f64,
    pub vehicle: VehicleKeys,
    pub max_acceleration_mps2: Option<f64>,
    pub max_braking_mps2: Option<f64>,
    #[serde(default)]
    pub limits_coasting: bool,
    pub max_jerk_mps3: Option<f64>,
    pub max_braking_power_w: Option<f64>,
    pub min_speed_percent: Option<f64>,
    #[serde(default)]
    pub counts_travel_time: bool,
    #[serde(default)]
    pub allows_crawling: bool,
    pub distance_m: Option<Vec<f64>>,
    pub slope_rad: Vec<f64>,
    pub w_max: Vec<f64>,
    pub headwind_mps: Option<Vec<f64>>,
    pub air_density_share: Option<Vec<f64>>,
    pub curvature_per_m: Option<Vec<f64>>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, expecting = "an object with keys such as mass_kg")]
pub struct VehicleKeys {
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
    spin_loss_j_per_m: Option<f64>,
    overrun_cut_w: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    running_loss_w: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    windage_loss_kg_per_m: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    force_loss_w_per_n: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    power_loss_per_w: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    overrun_fuel_share: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    force_curve: Vec<[f64; 2]>,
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
    if text.len() > 6 * MAX_NODES && text.bytes().filter(|&byte| byte == b',').count() > 6 * MAX_NODES + 100 {
        return Err(Error::input(format!("it has more than the limit of {MAX_NODES} nodes: use a longer step")));
    }
    let file: ProblemFile = serde_json::from_str(&text).map_err(|error| {
        let (line, column) = (error.line(), error.column());
        let message = error.to_string().replace(&format!(" at line {line} column {column}"), "");
        Error::input(format!("line {line}, column {column}: {}", explain(&message)))
    })?;
    drop(text);
    let lambda = file.lambda;
    Ok((file.problem()?, check_lambda(lambda)?))
}

impl ProblemFile {
    /// In the order in which a trip sets its own up.
    fn problem(self) -> Result<Problem> {
        let (vehicle, comfort) = (self.vehicle.vehicle(), self.comfort()?);
        let problem = match (self.step_m, self.distance_m) {
            (Some(step_m), None) => Problem::new(&vehicle, step_m, &self.slope_rad, self.w_max)?,
            (None, Some(places_m)) => Problem::graded(&vehicle, places_m, &self.slope_rad, self.w_max)?,
            (None, None) => return Err(Error::input("the key `step_m` is missing: add it")),
            _ => return Err(Error::input("step_m and distance_m both place the nodes: give only one")),
        };
        let mut problem = problem.with_ends(self.w_start, self.w_end)?.with_comfort(comfort);
        if let Some(shares) = self.air_density_share {
            if shares.len() != self.slope_rad.len() || !shares.iter().all(|share| (0.1..=2.0).contains(share)) {
                return Err(Error::input("air_density_share is wrong: give a number from 0.1 to 2 for each slope"));
            }
            problem = problem.with_density(shares.into_iter())?;
        }
        if let Some(headwind_mps) = self.headwind_mps {
            problem = problem.with_headwind(headwind_mps)?;
        }
        if let Some(curvature_per_m) = &self.curvature_per_m {
            problem = problem.with_shared_grip(curvature_per_m)?;
        }
        if self.allows_crawling {
            problem.allow_crawling();
        }
        problem.restrain_coasting(comfort);
        problem.extras.counts_travel_time = self.counts_travel_time;
        Ok(problem)
    }

    fn comfort(&self) -> Result<Comfort> {
        let limit = |key: &'static str, value: Option<f64>, range| {
            value.map_or(Ok(f64::INFINITY), |value| in_range(key, value, range))
        };
        Ok(Comfort {
            acceleration_mps2: limit("max_acceleration_mps2", self.max_acceleration_mps2, 0.05..=50.0)?,
            braking_mps2: limit("max_braking_mps2", self.max_braking_mps2, 0.05..=50.0)?,
            holds_when_coasting: self.limits_coasting,
            jerk_mps3: limit("max_jerk_mps3", self.max_jerk_mps3, JERK_RANGE_MPS3)?,
            braking_power_w: limit("max_braking_power_w", self.max_braking_power_w, BRAKING_POWER_RANGE_W)?,
            least_speed_share: in_range("min_speed_percent", self.min_speed_percent.unwrap_or(0.0), 0.0..=95.0)?
                / 100.0,
            ..Style::Limit.comfort(self.vehicle.mass_kg, None)
        })
    }
}

impl VehicleKeys {
    pub fn of(vehicle: &Vehicle) -> Self {
        Self {
            mass_kg: vehicle.mass_kg,
            max_power_w: vehicle.max_power_w,
            drag_kg_per_m: vehicle.drag_kg_per_m,
            rolling: vehicle.rolling,
            regen: vehicle.regen,
            friction: vehicle.friction,
            drivetrain_efficiency: Some(vehicle.drivetrain_efficiency),
            rotating_mass_kg: Some(vehicle.rotating_mass_kg),
            linear_drag_kg_per_s: Some(vehicle.linear_drag_kg_per_s),
            torque_loss_w_per_n2: Some(vehicle.torque_loss_w_per_n2),
            max_regen_power_w: vehicle.max_regen_power_w,
            max_regen_force_n: vehicle.max_regen_force_n,
            spin_loss_j_per_m: vehicle.spin_loss_j_per_m,
            overrun_cut_w: vehicle.recovery().is_overrun.then_some(vehicle.auxiliary_power_w),
            running_loss_w: vehicle.running_loss_w,
            windage_loss_kg_per_m: vehicle.windage_loss_kg_per_m,
            force_loss_w_per_n: vehicle.force_loss_w_per_n,
            power_loss_per_w: vehicle.power_loss_per_w,
            overrun_fuel_share: vehicle.overrun_fuel_share,
            force_curve: vehicle.force_curve.clone(),
        }
    }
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
            spin_loss_j_per_m: self.spin_loss_j_per_m,
            running_loss_w: self.running_loss_w,
            windage_loss_kg_per_m: self.windage_loss_kg_per_m,
            force_loss_w_per_n: self.force_loss_w_per_n,
            power_loss_per_w: self.power_loss_per_w,
            overrun_fuel_share: self.overrun_fuel_share,
            force_curve: self.force_curve.clone(),
            // Which fuel it is changes nothing in a problem.
            fuel: self.overrun_cut_w.map(|_| Fuel::Petrol),
            auxiliary_power_w: self.overrun_cut_w.unwrap_or(0.0),
            ..Vehicle::default()
        }
    }
}
