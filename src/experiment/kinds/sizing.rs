//! Trip time and stops against battery size, charger power and temperature.

use std::collections::HashSet;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::experiment::job::{Job, Output};
use crate::experiment::labels::{self, Labels};
use crate::experiment::statistics::{Spread, spread};
use crate::experiment::study::{Section, Study, shown};
use crate::message::{Error, Result, Unit, Units, Wording, counted, say};
use crate::options;
use crate::output::chart::{Axis, Figure, Mark, Panel, palette};
use crate::output::folder::Folder;
use crate::output::groups::{RowGroup, group_by};
use crate::output::table::{self, Row, Schema};
use crate::planner::Solver;
use crate::study::{Case, Cells, Context, Key, Prices, RoadKeys, cases, cells_of, distinct, setup_words};
use crate::trip::{Drive, Trip};
use crate::vehicle::Vehicle;

/// Its trips are long, and their charging stops hardly depend on the step.
const USUAL_STEP_M: f64 = 20.0;

/// Two drives that are the same differ by less than this.
const ROUNDING_PERCENT: f64 = 1e-4;

pub struct Sizing {
    roads: RoadKeys,
}

impl Sizing {
    pub fn parse(text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct NoMoreKeys {}
        let (NoMoreKeys {}, mut roads) = RoadKeys::parse(text, &[])?;
        roads.defaults.vehicle = Some("tesla-model-3-2022".into());
        let options = &mut roads.options;
        // Stored studies may have a time of arrival, which never counted here.
        options.arrive_at = None;
        if options.has_any(options::Group::Goal) || options.solver() != Solver::Exact {
            return Err(Error::input(
                "a sizing study finds the fastest trips, with the exact solver: give no goal and no solver",
            ));
        }
        (options.lambda, options.solver) = (Some(0.0), Some(Solver::Exact));
        options.step_m.get_or_insert(USUAL_STEP_M);
        Ok(Self { roads })
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
struct TripRow {
    route: String,
    vehicle: String,
    /// A stored table may have it: the vehicle, with the conditions that the figure does not draw within a panel.
    #[serde(skip_serializing)]
    group: Option<String>,
    battery_kwh: Option<f64>,
    charger_kw: Option<f64>,
    temperature_c: Option<f64>,
    status: String,
    reason: String,
    modelled: bool,
    distance_m: Option<f64>,
    time_s: Option<f64>,
    stops: Option<f64>,
    energy_kwh: Option<f64>,
    flat_out_time_s: Option<f64>,
    flat_out_stops: Option<f64>,
    flat_out_energy_kwh: Option<f64>,
    credit: String,
    /// That of the plan, where `status` is that of the job.
    plan_status: String,
    notice_kinds: String,
    error_kind: String,
    title: String,
    notices: String,
    style: String,
    limits: String,
    energy_basis: String,
}

impl Row for TripRow {
    const TABLE: &'static str = "trips";
}

/// Means over the routes, unless one of them cannot be driven.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct SummaryRow {
    vehicle: String,
    battery_kwh: Option<f64>,
    charger_kw: Option<f64>,
    temperature_c: Option<f64>,
    routes: usize,
    time_s: Option<f64>,
    stops: Option<f64>,
    flat_out_time_s: Option<f64>,
    flat_out_stops: Option<f64>,
    time_saved_percent: Option<f64>,
}

impl Row for SummaryRow {
    const TABLE: &'static str = "summary";
}

impl Sizing {
    fn run(&self, case: &Case) -> Output {
        let (cells, error) = case.outcome(None, &Prices::default(), against_flat_out);
        // That a battery is too small is a finding here.
        Output::of_plan(&self.tables()[0], case, (cells, error.filter(|error| !error.means_no_plan())))
    }

    /// For the keys that the figure does not draw within a panel.
    fn labels(&self) -> Labels {
        Labels::of(self.keys().iter().filter(|key| !["battery_kwh", "charger_kw"].contains(&key.name.as_str())))
    }
}

fn against_flat_out(trip: &Trip, drive: &Drive) -> Result<Cells> {
    let flat_out = trip.flat_out()?;
    Ok(cells_of(&json!({
        "stops": drive.charging_stops.len(),
        "flat_out_time_s": flat_out.as_ref().map(|drive| drive.time_s),
        "flat_out_stops": flat_out.as_ref().map(|drive| drive.charging_stops.len()),
        "flat_out_energy_kwh": flat_out.as_ref().map(|drive| drive.energy_kwh),
    })))
}

impl Study for Sizing {
    fn jobs(&self, context: &mut Context) -> Result<Vec<Job<'_>>> {
        let job = |(lane, case): (usize, Case)| {
            Job::new(lane, json!(["sizing", case.fingerprint()]), move |_| self.run(&case))
        };
        Ok(cases(context, &self.roads, self.roads.settings()?)?.into_iter().flatten().enumerate().map(job).collect())
    }

    fn units(&self) -> Units {
        self.roads.options.units()
    }

    fn tables(&self) -> Vec<Schema> {
        vec![labels::schema::<TripRow>(self.keys())]
    }

    fn keys(&self) -> &[Key] {
        &self.roads.keys
    }

    fn source_of(&self, _: &str) -> &'static str {
        SummaryRow::TABLE
    }

    fn draw(&self, folder: &Folder) -> Result<Vec<String>> {
        let mut rows: Vec<TripRow> = self.labels().read(folder.path())?;
        rows.iter_mut().for_each(|row| row.vehicle = row.group.take().unwrap_or(row.vehicle.clone()));
        let summary = summarise(&rows)?;
        figure(&rows, &summary, &self.units().into()).save(folder, "sizing")?;
        self.labels().write_summary(folder, TripRow::TABLE, &summary).map(|()| vec!["sizing".to_owned()])
    }

    fn section(&self) -> Section {
        Section {
            title: "Battery size and charger power",
            method: "Each road is driven for the soonest arrival, with the speeds and the charging stops chosen together. \
                That is set against driving at the limit, with the stops that are best for that. Nobody meets traffic or a queue.",
            table_caption: "Means over the routes. A blank means that some route cannot be driven so.",
            columns: vec![
                shown("vehicle", "Vehicle"),
                shown("battery_kwh", "Battery (kWh)"),
                shown("charger_kw", "Chargers (kW)"),
                shown("time_s", "Plan: time (h)").times(1.0 / 3600.0),
                shown("stops", "Plan: stops"),
                shown("flat_out_time_s", "At the limit: time (h)").times(1.0 / 3600.0),
                shown("flat_out_stops", "At the limit: stops"),
                shown("time_saved_percent", "Time saved (%)"),
            ],
            route_columns: vec![
                shown("vehicle", "Vehicle"),
                shown("time_s", "Time (h)").times(1.0 / 3600.0),
                shown("stops", "Stops"),
                shown("energy_kwh", "Energy (kWh)"),
                shown("flat_out_time_s", "At the limit: time (h)").times(1.0 / 3600.0),
                shown("reason", "Why there is no plan"),
            ],
            captions: &[(
                "sizing",
                "Trip time, the time saved over driving at the limit, and the stops, against the battery’s size.",
            )],
            is_of_the_paper: false,
        }
    }

    fn conclusions(&self, run: &Path) -> Result<Vec<String>> {
        let rows: Vec<SummaryRow> = table::read(run)?;
        let finding = |power_kw: Option<f64>| {
            let saved = rows.iter().filter(|row| row.charger_kw == power_kw).filter_map(|row| row.time_saved_percent);
            let (Spread { least, greatest, .. }, chargers) = (spread(saved), chargers(power_kw));
            least.is_finite().then(|| {
                format!(
                    "With {chargers}, the plan arrives {least:.1} to {greatest:.1} % sooner than driving at the limit."
                )
            })
        };
        Ok(distinct(rows.iter().map(|row| row.charger_kw)).into_iter().filter_map(finding).collect())
    }
}

fn chargers(power_kw: Option<f64>) -> String {
    power_kw.map_or("the roads’ own chargers".to_owned(), |power_kw| format!("{power_kw} kW chargers"))
}

/// A route whose job failed for one vehicle is left out for all.
fn summarise(rows: &[TripRow]) -> Result<Vec<SummaryRow>> {
    let failed = HashSet::<&String>::from_iter(rows.iter().filter(|row| row.status == "failed").map(|row| &row.route));
    let common = Vec::from_iter(rows.iter().filter(|row| !failed.contains(&row.route)).cloned());
    let row = |trips: RowGroup| {
        let (time_s, flat_out_time_s) = (trips.mean_of_all("time_s"), trips.mean_of_all("flat_out_time_s"));
        SummaryRow {
            vehicle: trips.text("vehicle"),
            battery_kwh: trips.first("battery_kwh"),
            charger_kw: trips.first("charger_kw"),
            temperature_c: trips.first("temperature_c"),
            routes: trips.rows(),
            time_s,
            stops: trips.mean_of_all("stops"),
            flat_out_time_s,
            flat_out_stops: trips.mean_of_all("flat_out_stops"),
            time_saved_percent: time_s
                .zip(flat_out_time_s)
                .map(|(planned_s, flat_out_s)| 100.0 * (1.0 - planned_s / flat_out_s))
                .map(|percent| if percent.abs() < ROUNDING_PERCENT { 0.0 } else { percent }),
        }
    };
    Ok(group_by(&common, &["vehicle", "battery_kwh", "charger_kw"])?.into_iter().map(row).collect())
}

fn figure(rows: &[TripRow], summary: &[SummaryRow], wording: &Wording) -> Figure {
    let (routes, noun) = (
        summary.iter().map(|row| row.routes).max().unwrap_or(0),
        if rows.iter().all(|row| row.modelled) { "modelled route" } else { "route" },
    );
    let mean_km = rows.iter().filter_map(|row| row.distance_m).sum::<f64>() / (1000 * rows.len()) as f64;
    let subtitle = say!(
        "Means over {} of {} on average. Lines are the plan, and rings driving at the limit",
        counted(routes, noun),
        Unit::Kilometre.of(mean_km, 0)
    );
    let groups = distinct(summary.iter().map(|row| &row.vehicle));
    let width = (325.0 * groups.len() as f64).clamp(1300.0, 6000.0);
    let mut figure = Figure::new("The soonest arrival, by battery and charger", wording.say(&subtitle), [width, 950.0])
        .noting(&setup_words(rows.iter().map(|row| [row.style.as_str(), &row.limits])))
        .with_one_legend()
        .crediting(rows.first().map_or("", |row| &row.credit));
    type Value = fn(&SummaryRow) -> Option<f64>;
    for group in groups {
        let panel = |label: &str, [planned, flat_out]: [Value; 2], is_top: bool| {
            let values = spread(summary.iter().flat_map(|row| [planned(row), flat_out(row)]).flatten());
            let axis = Axis::linear(label).reaching(values.greatest);
            let axis = if is_top {
                axis.spanning_at_least((values.greatest - values.least).max(0.05 * values.greatest))
            } else {
                axis.including_zero()
            };
            let mut panel = Panel::new(Axis::linear("Battery (kWh)"), axis);
            for (index, power_kw) in distinct(summary.iter().map(|row| row.charger_kw)).into_iter().enumerate() {
                let of_charger = summary.iter().filter(|row| row.vehicle == *group && row.charger_kw == power_kw);
                let points = |value: Value| {
                    Vec::from_iter(of_charger.clone().filter_map(|row| Some([row.battery_kwh?, value(row)?])))
                };
                panel = panel.with_dotted(chargers(power_kw), palette(index), points(planned));
                panel = panel.with("", palette(index), Mark::Ring, points(flat_out));
            }
            panel
        };
        let time =
            panel("Trip time (h)", [|row| Some(row.time_s? / 3600.0), |row| Some(row.flat_out_time_s? / 3600.0)], true);
        let saved = panel("Time saved (%)", [|row| row.time_saved_percent, |_| None], false);
        let stops = panel("Stops", [|row| row.stops, |row| row.flat_out_stops], false);
        figure = figure.column(1.0, vec![(1.5, time.titled(Vehicle::title_of(group))), (1.0, saved), (1.0, stops)]);
    }
    figure
}
