//! The JSON object of each command but `plan`.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::summary::limit_shares;
use crate::message::{Finding, Wording, findings};
use crate::planner::{Plan, Problem, Solver};
use crate::trip::{FrontPoint, Trip, knee};

/// Neighbouring plans closer in time than this are the same plan, and have no rate between them.
const SAME_PLAN_S: f64 = 1e-3;

#[derive(Default, Serialize, Deserialize)]
pub struct ParetoRow {
    pub lambda: f64,
    pub time_s: f64,
    pub energy_j_per_kg: f64,
    pub energy_kwh: f64,
    /// Against the row before.
    pub saved_kwh_per_extra_minute: Option<f64>,
    pub knee: bool,
    pub fuel_l: Option<f64>,
    pub co2_kg: Option<f64>,
    #[serde(default)]
    pub status: String,
}

pub fn front_rows(trip: &Trip, front: &[FrontPoint]) -> Vec<ParetoRow> {
    let (knee, fuel) = (knee(front).unwrap_or(0), trip.vehicle.fuel);
    let row = |(index, point): (usize, &FrontPoint)| {
        let before = front[index.saturating_sub(1)];
        let extra_s = point.time_s - before.time_s;
        let FrontPoint { lambda, time_s, energy_j_per_kg, energy_kwh, status } = *point;
        let saved_kwh_per_extra_minute =
            (extra_s > SAME_PLAN_S).then(|| 60.0 * (before.energy_kwh - energy_kwh) / extra_s);
        let (fuel_l, co2_kg) = fuel.map(|fuel| (fuel.litres(energy_kwh), fuel.co2_kg(energy_kwh))).unzip();
        ParetoRow {
            lambda,
            time_s,
            energy_j_per_kg,
            energy_kwh,
            saved_kwh_per_extra_minute,
            knee: index == knee,
            fuel_l,
            co2_kg,
            status: status.to_string(),
        }
    };
    front.iter().enumerate().map(row).collect()
}

pub fn front_object(trip: &Trip, front: &[FrontPoint], solver: Solver) -> (Value, Vec<Finding>) {
    let mut notices = trip.noticed(solver);
    notices.extend(front.first().and_then(|fastest| trip.unheeded_front_notice(fastest.energy_kwh)));
    let findings = findings(&notices);
    let object = json!({
    "points": front_rows(trip, front),
            "knee": knee(front).map(|index| front[index]),
            "energy_basis": trip.vehicle.energy_basis(),
            "credit": trip.road.credit(),
    "findings": findings,
    });
    (object, findings)
}

pub fn road_object(trip: &Trip) -> Value {
    let (road, (lowest_m, highest_m)) = (trip.road, trip.road.height_range_m());
    let notices = trip.noticed_of_road();
    let chargers = trip.chargers.iter().map(|offer| {
        let mut charger = json!(offer.charger);
        (charger["name"], charger["detour_m"]) = (json!(offer.name), json!(offer.detour_m));
        charger
    });
    json!({
        "name": road.name,
        "modelled": road.modelled,
        "distance_m": road.distance_m(),
        "nodes": road.nodes(),
        "step_m": road.step_m,
        "climb_m": road.climb_m(),
        "descent_m": road.descent_m(),
        "lowest_m": lowest_m,
        "highest_m": highest_m,
        "max_grade": road.max_grade(),
        "min_radius_m": road.min_radius_m(),
        "repairs": road.repairs,
        "limit_shares": limit_shares(trip),
        "chargers": Vec::from_iter(chargers),
        "credit": road.credit(),
        "findings": findings(&notices),
        "controls": Vec::from_iter(road.controls()),
    })
}

/// Without the profile.
pub fn solution_object(problem: &Problem, plan: &Plan) -> Value {
    json!({
        "objective_s": plan.objective_s,
        "lower_bound_s": plan.lower_bound_s,
        "status": plan.status(),
        "time_s": plan.time_s,
        "energy_j_per_kg": plan.energy_j_per_kg,
        "energy_kwh": plan.energy_kwh,
        "solve_seconds": plan.solve_seconds,
        "findings": findings(problem.traction_cap_notice().as_slice()),
    })
}

#[cfg(feature = "cli")]
pub fn replay_object(
    vehicle: &crate::vehicle::Vehicle,
    drives: &[crate::measured::Replay],
    wording: &Wording,
) -> Value {
    let mut errors: Vec<f64> = drives.iter().filter_map(|drive| drive.error_percent.map(f64::abs)).collect();
    let error_percent = (!errors.is_empty()).then(|| crate::route::median(&mut errors));
    let drives = Vec::from_iter(drives.iter().map(|drive| wording.json(drive, &drive.findings)));
    json!({"vehicle": vehicle.name, "energy_basis": vehicle.energy_basis(), "drives": drives, "median_error_percent": error_percent})
}
