//! Time against energy, over some values of λ.

use serde::Serialize;
use serde_json::{Value, json};

use super::table::{Report, Table};
use crate::message::{Finding, Result, Wording, findings, in_range};
use crate::planner::Status;
use crate::trip::{FrontPoint, FrontRow, FrontWish, Trip, knee};

/// Neighbouring plans closer in time than this are the same plan, and have no rate between them.
const SAME_PLAN_S: f64 = 1e-3;
/// A front keeps its plans for its page, in 4 bytes for each node. The page of a larger one solves its own again.
const MOST_KEPT_NODES: usize = 25_000_000;

/// A trip's best plans, from the fastest to the thriftiest.
///
/// ```
/// use ecopace::{report::Front, trip::Trip};
///
/// let front = Front::new(Trip::read("routes/monaco.gpx", Default::default())?, &[1e-3, 0.0])?;
/// let [fastest, thrifty] = front.points() else { unreachable!() };
/// assert!(fastest.time_s < thrifty.time_s && fastest.energy_kwh > thrifty.energy_kwh);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Front {
    pub(crate) trip: Trip,
    pub(crate) points: Vec<FrontPoint>,
    /// For its page.
    #[cfg_attr(not(feature = "export"), allow(dead_code))]
    pub(crate) plans: Vec<FrontRow>,
    pub(crate) rows: Vec<ParetoRow>,
    pub(crate) findings: Vec<Finding>,
    /// The command that plans this trip, up to the value of λ, if a command made the front.
    #[cfg_attr(not(feature = "export"), allow(dead_code))]
    pub(crate) plan_command: Option<String>,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct ParetoRow {
    pub lambda: f64,
    pub time_s: f64,
    pub energy_j_per_kg: f64,
    pub energy_kwh: f64,
    /// Against the row before.
    pub saved_kwh_per_extra_minute: Option<f64>,
    pub knee: bool,
    pub fuel_l: Option<f64>,
    pub co2_kg: Option<f64>,
    pub status: Status,
}

impl Front {
    /// The front over `lambdas`, which it puts in order, by the solver of the trip's options.
    pub fn new(trip: Trip, lambdas: &[f64]) -> Result<Self> {
        in_range("the number of values of λ", lambdas.len() as f64, 1.0..=10_000.0)?;
        let mut lambdas = lambdas.to_vec();
        lambdas.sort_by(f64::total_cmp);
        let keeps_plans = has_room(&trip, lambdas.len());
        let plans = trip.front_rows(&lambdas, FrontWish { keeps_plans, ..FrontWish::points(trip.options.solver()) })?;
        Ok(Self::of(trip, plans))
    }

    /// The front over `count` values of λ, as [`Trip::sampled_front`] chooses them.
    pub fn sampled(trip: Trip, count: usize) -> Result<Self> {
        Self::watched(trip, count, true, &|| ())
    }

    /// The same, with a call of `on_row` as each is done.
    pub(crate) fn watched(trip: Trip, count: usize, is_for_page: bool, on_row: &(dyn Fn() + Sync)) -> Result<Self> {
        let keeps_plans = is_for_page && has_room(&trip, count);
        let plans = trip.sampled_rows(count, FrontWish { solver: trip.options.solver(), keeps_plans, on_row })?;
        Ok(Self::of(trip, plans))
    }

    fn of(trip: Trip, plans: Vec<FrontRow>) -> Self {
        let points = Vec::from_iter(plans.iter().map(|plan| plan.point));
        let mut notices = trip.noticed(trip.options.solver());
        notices.extend(points.first().and_then(|fastest| trip.unheeded_front_notice(fastest.energy_kwh)));
        Self { rows: rows(&trip, &points), findings: findings(&notices), trip, points, plans, plan_command: None }
    }

    /// In order of λ.
    pub fn points(&self) -> &[FrontPoint] {
        &self.points
    }
}

fn has_room(trip: &Trip, count: usize) -> bool {
    trip.road.nodes() * count <= MOST_KEPT_NODES
}

fn rows(trip: &Trip, points: &[FrontPoint]) -> Vec<ParetoRow> {
    let (knee, fuel) = (knee(points).unwrap_or(0), trip.vehicle.fuel);
    let row = |(index, point): (usize, &FrontPoint)| {
        let before = points[index.saturating_sub(1)];
        let FrontPoint { lambda, time_s, energy_j_per_kg, energy_kwh, status } = *point;
        let extra_s = time_s - before.time_s;
        ParetoRow {
            lambda,
            time_s,
            energy_j_per_kg,
            energy_kwh,
            saved_kwh_per_extra_minute: (extra_s > SAME_PLAN_S)
                .then(|| 60.0 * (before.energy_kwh - energy_kwh) / extra_s),
            knee: index == knee,
            fuel_l: fuel.map(|fuel| fuel.litres(energy_kwh)),
            co2_kg: fuel.map(|fuel| fuel.co2_kg(energy_kwh)),
            status,
        }
    };
    points.iter().enumerate().map(row).collect()
}

impl Report for Front {
    fn json(&self, wording: &Wording) -> Value {
        let object = json!({
            "points": self.rows,
            "knee": knee(&self.points).map(|index| self.points[index]),
            "energy_basis": self.trip.vehicle.energy_basis(),
            "credit": self.trip.road.credit(),
            "findings": self.findings,
        });
        wording.json(&object, &self.findings)
    }

    fn table(&self) -> Table<'_> {
        let rows = &self.rows;
        Table::new(rows.len())
            .numbers("lambda", None, |row| rows[row].lambda)
            .numbers("time_s", None, |row| rows[row].time_s)
            .numbers("energy_j_per_kg", None, |row| rows[row].energy_j_per_kg)
            .numbers("energy_kwh", None, |row| rows[row].energy_kwh)
            .numbers("saved_kwh_per_extra_minute", None, |row| rows[row].saved_kwh_per_extra_minute)
            .flags("knee", |row| rows[row].knee)
            .numbers("fuel_l", None, |row| rows[row].fuel_l)
            .numbers("co2_kg", None, |row| rows[row].co2_kg)
            .words("status", |row| rows[row].status.into())
    }
}
