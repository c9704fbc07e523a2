//! What planning saves over a steady driver and a careful one, who arrive at the same time.

use std::path::Path;

use serde_json::json;

use super::road_keys::road_study;
use super::savings_figures::{by_route, spread_over_routes};
use super::savings_rows::{SavingRow, SummaryRow};
use super::shared::{distinct, kinds};
use crate::error::{Result, in_range};
use crate::experiment::job::{Job, Output, check_job_count};
use crate::experiment::routes::Case;
use crate::experiment::statistics::spread;
use crate::experiment::study::{Context, Section, Study};
use crate::output::folder::Folder;
use crate::output::table::{self, Row, Schema};
use crate::output::units::Units;
use crate::planner::{STEP_RANGE_M, Solver};
use crate::report::energy_basis;
use crate::trip::Goal;

road_study!(Savings {
    step_m: f64 = 1.0,
    /// Over the fastest plan's time. Unlike one λ, it means the same for a lorry and a car.
    extra_time_percent: Vec<f64> = vec![10.0],
});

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
            battery_kwh: case.vehicle.battery_kwh,
            charger_kw: case.conditions.charger_kw,
            ..SavingRow::default()
        };
        let mut output = Output::default();
        if let Err(error) = self.measure(case, &mut row) {
            (row.status, row.reason) = (error.status().to_owned(), error.to_string());
            row.error_kind = error.kind().to_owned();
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
        (row.plan_status, row.notice_kinds) = (drive.status.to_string(), kinds(&drive.findings));
        (row.time_s, row.energy_kwh, row.fastest_energy_kwh) =
            (Some(drive.time_s), Some(drive.energy_kwh), Some(fastest.energy_kwh));
        (row.fuel_l, row.co2_kg) =
            case.vehicle.fuel.map(|fuel| (fuel.litres(drive.energy_kwh), fuel.co2_kg(drive.energy_kwh))).unzip();
        (row.distance_m, row.charging_stops) = (Some(road.distance_m()), Some(drive.charging_stops.len() as f64));
        // Where the descent pays for most of a drive, a share of the little that is left would mislead.
        let spent = trip.breakdown(&drive)?;
        let is_telling = drive.energy_kwh > 0.5 * (spent.air_kwh + spent.rolling_kwh);
        if let Some(steady) = trip.steady_driver(&drive)? {
            (row.steady_speed_kmh, row.steady_energy_kwh) = (Some(steady.speed_kmh), Some(steady.energy_kwh));
            row.saving_percent = steady.saving_percent(&drive).filter(|_| is_telling);
        }
        if let Some(careful) = trip.careful_driver(&drive)? {
            (row.careful_energy_kwh, row.saving_over_careful_percent) =
                (Some(careful.energy_kwh), careful.saving_percent(&drive).filter(|_| is_telling));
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
        let routes = self.cases(context, None)?;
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

    fn units(&self) -> Units {
        self.units
    }

    fn tables(&self) -> Vec<Schema> {
        vec![SavingRow::schema()]
    }

    fn draw(&self, folder: &Folder) -> Result<Vec<String>> {
        let rows: Vec<SavingRow> = table::read(folder.path())?;
        table::write(folder, summarise(&rows))?;
        let mut names = vec!["savings".to_owned()];
        by_route(&rows, "steady", |row| row.saving_percent).save(folder, &names[0])?;
        if rows.iter().any(|row| row.saving_over_careful_percent.is_some()) {
            names.push("savings-careful".to_owned());
            by_route(&rows, "careful", |row| row.saving_over_careful_percent).save(folder, &names[1])?;
        }
        if let Some(figure) = spread_over_routes(&rows) {
            names.insert(0, "distributions".to_owned());
            figure.save(folder, &names[0])?;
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
                ("median_kwh_per_100_km", "Median (kWh/100 km)", 1.0),
                ("median_saving_percent", "Over steady, median (%)", 1.0),
                ("greatest_saving_percent", "Over steady, most (%)", 1.0),
                ("median_saving_over_careful_percent", "Over careful, median (%)", 1.0),
                ("greatest_saving_over_careful_percent", "Over careful, most (%)", 1.0),
            ],
            captions: &[
                ("distributions", "The share of the routes at or below each value."),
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
                median_kwh_per_100_km: known(spread(own().filter_map(SavingRow::kwh_per_100_km))[1]),
            });
        }
    }
    summary
}
