//! Each command's object together with its table.

use serde_json::{Value, json};

use super::objects::{ParetoRow, front_object, front_rows, road_object, solution_object};
use super::summary::Summary;
use crate::measured::{DriveLog, ReplayOptions, Trace};
use crate::message::{Finding, Result, Wording, findings};
use crate::planner::{Planner, Problem, Solver};
use crate::route::{ControlKind, Road};
use crate::trip::{FrontPoint, Journey, Trip};
use crate::vehicle::Vehicle;

/// A column of a table.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Column {
    /// NaN stands for an empty cell.
    Numbers(Vec<f64>),
    /// From a short list, such as the modes.
    Words(Vec<&'static str>),
}

/// What a command prints as JSON, and the table that it writes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The object.
    pub summary: Value,
    /// Its notices.
    pub findings: Vec<Finding>,
    /// With the names of the CSV file's columns, and at full precision.
    pub table: Vec<(&'static str, Column)>,
}

fn numbers(values: impl IntoIterator<Item = impl Into<Option<f64>>>) -> Column {
    Column::Numbers(values.into_iter().map(|value| value.into().unwrap_or(f64::NAN)).collect())
}

fn road_columns(road: &Road) -> [(&'static str, Column); 5] {
    let nodes = || 0..road.nodes();
    [
        ("distance_m", numbers(nodes().map(|node| road.distance_at_m(node)))),
        ("elevation_m", Column::Numbers(road.elevation_m.clone())),
        ("grade", numbers(nodes().map(|node| road.grade(node)))),
        ("lat_deg", numbers(nodes().map(|node| road.position_deg(node).map(|[lat, _]| lat)))),
        ("lon_deg", numbers(nodes().map(|node| road.position_deg(node).map(|[_, lon]| lon)))),
    ]
}

impl Report {
    pub(super) fn of_plan(summary: Summary) -> Self {
        let (object, trip, profile) = (summary.json(&Wording::default()), summary.trip, summary.profile);
        let nodes = 0..trip.road.nodes();
        let own = [
            ("limit_mps", numbers(trip.limits_mps())),
            ("power_kw", numbers(nodes.clone().map(|node| profile.power_kw(node)))),
            ("wait_s", numbers(nodes.clone().map(|node| profile.wait_s(node)))),
            ("charge_percent", numbers(nodes.map(|node| profile.charge_percent.get(node).copied()))),
            ("mode", Column::Words(profile.mode.iter().map(|mode| <&str>::from(mode)).collect())),
            ("time_s", Column::Numbers(profile.time_s)),
            ("speed_mps", Column::Numbers(profile.speed_mps)),
            ("force_n", Column::Numbers(profile.force_n)),
            ("energy_kwh", Column::Numbers(profile.energy_kwh)),
        ];
        Self {
            summary: object,
            findings: summary.drive.findings,
            table: road_columns(trip.road).into_iter().chain(own).collect(),
        }
    }

    pub(super) fn of_front(trip: &Trip, front: &[FrontPoint], solver: Solver) -> Self {
        let rows = front_rows(trip, front);
        let column = |value: fn(&ParetoRow) -> Option<f64>| numbers(rows.iter().map(value));
        let table = vec![
            ("lambda", column(|row| Some(row.lambda))),
            ("time_s", column(|row| Some(row.time_s))),
            ("energy_j_per_kg", column(|row| Some(row.energy_j_per_kg))),
            ("energy_kwh", column(|row| Some(row.energy_kwh))),
            ("saved_kwh_per_extra_minute", column(|row| row.saved_kwh_per_extra_minute)),
            ("fuel_l", column(|row| row.fuel_l)),
            ("co2_kg", column(|row| row.co2_kg)),
        ];
        let (summary, findings) = front_object(trip, front, solver);
        Self { summary, findings, table }
    }

    /// The road as the planner sees it.
    pub fn route(journey: &Journey) -> Result<Self> {
        let (trip, road) = (journey.trip()?, &journey.road);
        let nodes = || 0..road.nodes();
        let posted = || (0..road.nodes()).map(|node| trip.limits.at(node).unzip());
        let own = [
            ("raw_elevation_m", Column::Numbers(road.raw_elevation_m.clone())),
            ("curvature_per_m", Column::Numbers(road.curvature_per_m.clone())),
            ("limit_mps", numbers(trip.limits_mps())),
            ("posted_kmh", numbers(posted().map(|(kmh, _)| kmh))),
            ("limit_source", Column::Words(posted().map(|(_, source)| source.map_or("", <&str>::from)).collect())),
            (
                "structure",
                Column::Words((0..road.nodes()).map(|node| road.structure(node).map_or("", <&str>::from)).collect()),
            ),
            (
                "control",
                Column::Words((0..road.nodes()).map(|node| road.control(node).map_or("", ControlKind::name)).collect()),
            ),
            ("wait_s", numbers(nodes().map(|node| road.stop_s(node)))),
            ("surface_kmh", numbers(nodes().map(|node| Some(road.surface_kmh(node)).filter(|kmh| kmh.is_finite())))),
            ("charger_kw", numbers(nodes().map(|node| trip.charger_at(node).map(|own| own.power_kw)))),
            ("charger_wait_s", numbers(nodes().map(|node| trip.charger_at(node).map(|own| own.wait_s)))),
            ("mapped", Column::Words(vec![if road.is_mapped { "yes" } else { "no" }; road.nodes()])),
        ];
        Ok(Self {
            summary: road_object(&trip),
            findings: findings(&trip.noticed_of_road()),
            table: road_columns(road).into_iter().chain(own).collect(),
        })
    }

    /// The optimum of a problem, with `w` as its column.
    pub fn solve(problem: &Problem, lambda: f64, solver: Solver) -> Result<Self> {
        let plan = Planner::new(problem)?.solve(lambda, solver)?;
        Ok(Self {
            summary: solution_object(problem, &plan),
            findings: findings(problem.traction_cap_notice().as_slice()),
            table: vec![("w", Column::Numbers(plan.w))],
        })
    }

    /// One given drive, priced.
    pub fn replay(log: &DriveLog, vehicle: &Vehicle, options: ReplayOptions) -> Result<Self> {
        let replay = log.replay(vehicle, options)?;
        let mut summary = json!(replay);
        (summary["vehicle"], summary["energy_basis"]) = (json!(vehicle.name), json!(vehicle.energy_basis()));
        let Trace { time_s, speed_mps, power_kw, measured_power_kw, energy_kwh } = replay.trace;
        let table = [
            ("time_s", time_s),
            ("speed_mps", speed_mps),
            ("model_power_kw", power_kw),
            ("measured_power_kw", measured_power_kw),
            ("energy_kwh", energy_kwh),
        ];
        Ok(Self {
            summary,
            findings: replay.findings,
            table: table.map(|(name, values)| (name, Column::Numbers(values))).into(),
        })
    }
}
