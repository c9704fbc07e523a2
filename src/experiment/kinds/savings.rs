//! What planning saves over a steady driver and a careful one, who arrive at the same time.

use std::path::{Path, PathBuf};

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::shared::distinct;
use crate::error::{Result, in_range};
use crate::experiment::conditions::Sweep;
use crate::experiment::geography::Geography;
use crate::experiment::job::{Job, Output, check_job_count};
use crate::experiment::routes::{Case, cases};
use crate::experiment::statistics::spread;
use crate::experiment::study::{Context, Section, Study};
use crate::output::chart::{Axis, Figure, Mark, Panel, palette};
use crate::output::folder::Folder;
use crate::output::summary::{energy_basis, source_of};
use crate::output::table::{self, Row, Schema};
use crate::planner::{STEP_RANGE_M, Solver};
use crate::trip::{Goal, Wind};
use crate::vehicle::Style;

/// The figure has room for this many routes and panels. The tables hold them all.
const MOST_ROUTES_DRAWN: usize = 12;
const MOST_PANELS: usize = 4;

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Savings {
    #[serde(rename = "format")]
    _format: IgnoredAny,
    #[serde(rename = "kind")]
    _kind: IgnoredAny,
    routes: Vec<PathBuf>,
    vehicles: Vec<String>,
    style: Option<Style>,
    temperatures_c: Vec<f64>,
    winds: Vec<Wind>,
    payloads_kg: Vec<f64>,
    frictions: Vec<f64>,
    map: Option<PathBuf>,
    terrain: Option<PathBuf>,
    country: Option<String>,
    step_m: f64,
    /// Over the fastest plan's time. Unlike one λ, it means the same for a lorry and a car.
    extra_time_percent: Vec<f64>,
}

impl Default for Savings {
    fn default() -> Self {
        Self {
            _format: IgnoredAny,
            _kind: IgnoredAny,
            routes: Vec::new(),
            vehicles: Vec::new(),
            style: None,
            temperatures_c: Vec::new(),
            winds: Vec::new(),
            payloads_kg: Vec::new(),
            frictions: Vec::new(),
            map: None,
            terrain: None,
            country: None,
            step_m: 1.0,
            extra_time_percent: vec![10.0],
        }
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
struct SavingRow {
    route: String,
    vehicle: String,
    extra_time_percent: f64,
    status: String,
    reason: String,
    modelled: bool,
    energy_basis: String,
    time_s: Option<f64>,
    energy_kwh: Option<f64>,
    fastest_energy_kwh: Option<f64>,
    steady_speed_kmh: Option<f64>,
    steady_energy_kwh: Option<f64>,
    saving_percent: Option<f64>,
    recorded_time_s: Option<f64>,
    recorded_energy_kwh: Option<f64>,
    careful_energy_kwh: Option<f64>,
    saving_over_careful_percent: Option<f64>,
    temperature_c: Option<f64>,
    wind: String,
    payload_kg: Option<f64>,
    friction: Option<f64>,
    fuel_l: Option<f64>,
    co2_kg: Option<f64>,
    credit: String,
}

impl Row for SavingRow {
    const TABLE: &'static str = "savings";
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct SummaryRow {
    vehicle: String,
    extra_time_percent: f64,
    routes: usize,
    least_saving_percent: Option<f64>,
    median_saving_percent: Option<f64>,
    greatest_saving_percent: Option<f64>,
    least_saving_over_careful_percent: Option<f64>,
    median_saving_over_careful_percent: Option<f64>,
    greatest_saving_over_careful_percent: Option<f64>,
}

impl Row for SummaryRow {
    const TABLE: &'static str = "summary";
}

impl Savings {
    fn run(&self, case: &Case, extra_time_percent: f64) -> Output {
        let (route, vehicle) = (case.route_id().to_owned(), case.vehicle.name.clone());
        let mut row = SavingRow {
            route,
            vehicle,
            extra_time_percent,
            status: "ok".to_owned(),
            temperature_c: case.options.temperature_c,
            wind: case.wind(),
            payload_kg: case.conditions.payload_kg,
            friction: Some(case.vehicle.friction),
            ..SavingRow::default()
        };
        let mut output = Output::default();
        if let Err(error) = self.measure(case, &mut row) {
            (row.status, row.reason) = (error.status().to_owned(), error.to_string());
            output.failure = Some(case.blame(&error));
        }
        output.push(&row);
        output
    }

    fn measure(&self, case: &Case, row: &mut SavingRow) -> Result<()> {
        let road = case.road(self.step_m)?;
        let trip = case.trip(&road)?;
        (row.modelled, row.energy_basis) = (road.modelled, energy_basis(&trip).to_owned());
        row.credit = road.credit().unwrap_or_default().to_owned();
        let fastest = trip.front(&[0.0], Solver::Exact)?[0];
        let drive = trip.plan(Goal::ExtraTimePercent(row.extra_time_percent), Solver::Exact)?;
        (row.time_s, row.energy_kwh, row.fastest_energy_kwh) =
            (Some(drive.time_s), Some(drive.energy_kwh), Some(fastest.energy_kwh));
        (row.fuel_l, row.co2_kg) =
            case.vehicle.fuel.map(|fuel| (fuel.litres(drive.energy_kwh), fuel.co2_kg(drive.energy_kwh))).unzip();
        if let Some(steady) = trip.steady_driver(&drive)? {
            (row.steady_speed_kmh, row.steady_energy_kwh) = (Some(steady.speed_kmh), Some(steady.energy_kwh));
            row.saving_percent = steady.saving_percent(&drive);
        }
        if let Some(careful) = trip.careful_driver(&drive)? {
            (row.careful_energy_kwh, row.saving_over_careful_percent) =
                (Some(careful.energy_kwh), careful.saving_percent(&drive));
        }
        (row.recorded_time_s, row.recorded_energy_kwh) =
            trip.recorded_drive().map(|recorded| (recorded.time_s, recorded.energy_kwh)).unzip();
        Ok(())
    }
}

impl Study for Savings {
    fn jobs(&self, context: &mut Context) -> Result<Vec<Job<'_>>> {
        in_range("step_m", self.step_m, STEP_RANGE_M)?;
        self.extra_time_percent
            .iter()
            .try_for_each(|&extra| in_range("extra_time_percent", extra, Goal::EXTRA_TIME_RANGE_PERCENT).map(drop))?;
        let Self { temperatures_c, winds, payloads_kg, frictions, .. } = self;
        let geography =
            Geography { map: self.map.as_ref(), terrain: self.terrain.as_ref(), country: self.country.as_ref() };
        let conditions = Sweep { temperatures_c, winds, payloads_kg, frictions };
        let routes = cases(context, &self.routes, &self.vehicles, None, self.style, &conditions, &geography)?;
        check_job_count(&[routes.iter().map(Vec::len).sum(), self.extra_time_percent.len()])?;
        let settings = routes
            .iter()
            .flatten()
            .flat_map(|case| self.extra_time_percent.iter().map(move |&extra| (case.clone(), extra)));
        let job = |(lane, (case, extra)): (usize, (Case, f64))| {
            Job::new(lane, json!(["savings", case.fingerprint(), self.step_m, extra]), move |_| self.run(&case, extra))
        };
        Ok(settings.enumerate().map(job).collect())
    }

    fn tables(&self) -> Vec<Schema> {
        vec![SavingRow::schema()]
    }

    fn draw(&self, folder: &Folder) -> Result<Vec<String>> {
        let rows: Vec<SavingRow> = table::read(folder.path())?;
        table::write(folder, summarise(&rows))?;
        let mut names = vec!["savings".to_owned()];
        figure(&rows, "steady", |row| row.saving_percent).save(folder, &names[0])?;
        if rows.iter().any(|row| row.saving_over_careful_percent.is_some()) {
            names.push("savings-careful".to_owned());
            figure(&rows, "careful", |row| row.saving_over_careful_percent).save(folder, &names[1])?;
        }
        Ok(names)
    }

    fn section(&self) -> Section {
        Section {
            title: "Energy saved over two drivers",
            method: "Each plan takes a given share more time than the fastest. The steady driver holds one speed wherever the same limits allow, and brakes late. \
                The careful driver also lifts off ahead of bends, limits and stops. Both arrive together with the plan, and nobody meets traffic.",
            table_caption: "The plan’s saving over each driver, across the routes.",
            columns: &[
                ("vehicle", "Vehicle", 1.0),
                ("extra_time_percent", "Extra time (%)", 1.0),
                ("routes", "Routes", 1.0),
                ("median_saving_percent", "Over steady, median (%)", 1.0),
                ("greatest_saving_percent", "Over steady, most (%)", 1.0),
                ("median_saving_over_careful_percent", "Over careful, median (%)", 1.0),
                ("greatest_saving_over_careful_percent", "Over careful, most (%)", 1.0),
            ],
            captions: &[
                ("savings", "The plan’s saving over the steady driver, by route and vehicle."),
                ("savings-careful", "The plan’s saving over the careful driver, on the same scale."),
            ],
        }
    }

    fn findings(&self, run: &Path) -> Result<Vec<String>> {
        let finding = |rows: &[SummaryRow]| {
            let range = |medians: Vec<f64>, driver: &str| {
                let [least, _, greatest] = spread(medians.into_iter().filter(|median| median.is_finite()));
                least.is_finite().then(|| format!("{least:.1} to {greatest:.1} % over the {driver} driver"))
            };
            let steady = range(rows.iter().filter_map(|row| row.median_saving_percent).collect(), "steady")?;
            let careful =
                range(rows.iter().filter_map(|row| row.median_saving_over_careful_percent).collect(), "careful");
            let both: Vec<String> = [steady].into_iter().chain(careful).collect();
            Some(format!(
                "With {} % more time, a vehicle’s median saving is {}.",
                rows[0].extra_time_percent,
                both.join(", and ")
            ))
        };
        let rows = table::read::<SummaryRow>(run)?;
        Ok(rows.chunk_by(|a, b| a.extra_time_percent == b.extra_time_percent).filter_map(finding).collect())
    }
}

fn summarise(rows: &[SavingRow]) -> Vec<SummaryRow> {
    let mut summary = Vec::new();
    for extra_time_percent in distinct(rows.iter().map(|row| row.extra_time_percent)) {
        for vehicle in distinct(rows.iter().map(|row| &row.vehicle)) {
            let own =
                || rows.iter().filter(|row| row.vehicle == *vehicle && row.extra_time_percent == extra_time_percent);
            let known = |value: f64| value.is_finite().then_some(value);
            let steady = spread(own().filter_map(|row| row.saving_percent)).map(known);
            let careful = spread(own().filter_map(|row| row.saving_over_careful_percent)).map(known);
            summary.push(SummaryRow {
                vehicle: vehicle.clone(),
                extra_time_percent,
                routes: own().filter(|row| row.saving_percent.is_some()).count(),
                least_saving_percent: steady[0],
                median_saving_percent: steady[1],
                greatest_saving_percent: steady[2],
                least_saving_over_careful_percent: careful[0],
                median_saving_over_careful_percent: careful[1],
                greatest_saving_over_careful_percent: careful[2],
            });
        }
    }
    summary
}

fn figure(rows: &[SavingRow], driver: &str, saving: fn(&SavingRow) -> Option<f64>) -> Figure {
    let vehicles = distinct(rows.iter().map(|row| &row.vehicle));
    let routes: Vec<&SavingRow> = rows.chunk_by(|a, b| a.route == b.route).map(|rows| &rows[0]).collect();
    let drawn = &routes[..routes.len().min(MOST_ROUTES_DRAWN)];
    let bases = distinct(rows.iter().filter(|row| row.status == "ok").map(|row| row.energy_basis.as_str()));
    let basis = match bases[..] {
        [basis] => source_of(basis),
        _ => "at the wheels, from the battery or of fuel, as the table says for each vehicle",
    };
    let part = if drawn.len() < routes.len() {
        format!(", for the first {} of {} routes", drawn.len(), routes.len())
    } else {
        String::new()
    };
    let credit =
        rows.iter().find(|row| !row.credit.is_empty()).map_or(String::new(), |row| format!(". {}", row.credit));
    let height = 230.0 + (drawn.len() * (12 * vehicles.len().min(8) + 20)) as f64;
    let mut figure = Figure::new(
        format!("Saving over a {driver} driver who arrives at the same time"),
        format!("Energy {basis}{part}{credit}"),
        [1300.0, height],
    );
    let names: Vec<String> = drawn
        .iter()
        .map(|row| if row.modelled { format!("{} (modelled)", row.route) } else { row.route.clone() })
        .collect();
    let largest =
        spread(rows.iter().flat_map(|row| [row.saving_percent, row.saving_over_careful_percent]).flatten())[2];
    for extra_time_percent in distinct(rows.iter().map(|row| row.extra_time_percent)).into_iter().take(MOST_PANELS) {
        let mut panel =
            Panel::new(Axis::linear("Saving (%)").including_zero().reaching(largest), Axis::categories(names.clone()))
                .titled(format!("{extra_time_percent} % slower than the fastest"));
        for (slot, &vehicle) in vehicles.iter().enumerate() {
            let own = rows.iter().filter(|row| row.vehicle == *vehicle && row.extra_time_percent == extra_time_percent);
            let bars = own.filter_map(|row| {
                Some([saving(row)?, drawn.iter().position(|route| route.route == row.route)? as f64])
            });
            let thickness = 0.8 / vehicles.len() as f64;
            let mark = Mark::Bars { offset: thickness * (slot as f64 + 0.5) - 0.4, thickness };
            panel = panel.with(vehicle, palette(slot), mark, bars);
        }
        figure = figure.panel(panel);
    }
    figure
}
