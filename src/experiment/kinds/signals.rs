//! What knowing the timing of lights saves, over a driver who keeps to the limit and stops at red.

use std::path::Path;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::experiment::job::{Job, Output};
use crate::experiment::streets::{Driven, Street, drive_learning};
use crate::experiment::study::{Section, Study, shown};
use crate::message::{Error, Result, in_range};
use crate::options::Options;
use crate::output::chart::{Axis, Figure, Panel, palette};
use crate::output::folder::Folder;
use crate::output::groups::group_by;
use crate::output::table::{self, Row, Schema};
use crate::study::distinct;
use crate::study::{Context, check_each, check_job_count};
use crate::trip::Trip;
use crate::vehicle::{Style, Vehicle};

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Signals {
    #[serde(rename = "format")]
    _format: IgnoredAny,
    #[serde(rename = "kind")]
    _kind: IgnoredAny,
    seed: u64,
    streets: usize,
    lights: usize,
    step_m: f64,
    #[serde(deserialize_with = "crate::input::speed::kmh")]
    speed_limit_kmh: f64,
    style: Style,
    vehicles: Vec<String>,
    spacings_m: Vec<f64>,
    green_shares: Vec<f64>,
    /// How far ahead a light's timing is known.
    horizons_m: Vec<f64>,
}

impl Default for Signals {
    fn default() -> Self {
        Self {
            _format: IgnoredAny,
            _kind: IgnoredAny,
            seed: 1,
            streets: 8,
            lights: 6,
            step_m: 2.0,
            speed_limit_kmh: 50.0,
            style: Style::default(),
            vehicles: vec!["tesla-model-3-2022".to_owned()],
            spacings_m: vec![400.0],
            green_shares: vec![0.5],
            horizons_m: vec![1e4],
        }
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
struct StreetRow {
    vehicle: String,
    spacing_m: f64,
    green_share: f64,
    horizon_m: f64,
    street: u64,
    time_s: f64,
    energy_kwh: f64,
    driver_time_s: f64,
    driver_energy_kwh: f64,
}

impl Row for StreetRow {
    const TABLE: &'static str = "signals";
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct SummaryRow {
    vehicle: String,
    factor: String,
    value: f64,
    drives: usize,
    saving_percent: f64,
    mean_late_s: f64,
}

impl Row for SummaryRow {
    const TABLE: &'static str = "summary";
}

/// Each with its column.
const FACTORS: [(&str, &str); 3] = [
    ("Spacing of the lights (m)", "spacing_m"),
    ("Share of green", "green_share"),
    ("Timing known ahead (m)", "horizon_m"),
];

impl Signals {
    fn options(&self) -> Options {
        Options {
            style: Some(self.style),
            start_charge_percent: Some(80.0),
            step_m: Some(self.step_m),
            speed_limit_kmh: Some(self.speed_limit_kmh),
            ..Options::default()
        }
    }
    fn run(&self, vehicle: &Vehicle, street: Street, horizon_m: f64) -> Result<StreetRow> {
        let signals = street.signals();
        let (timed, blind) = (street.road(signals.clone())?, street.road(Vec::new())?);
        let driver = crate::explain::hurried_driver(&Trip::new(&timed, vehicle, self.options())?)?;
        let driver =
            driver.ok_or_else(|| Error::input("no driver can stop at these lights: space them further apart"))?;
        let blind = Trip::new(&blind, vehicle, self.options())?;
        // A light costs about the mean wait at a red of this length, and a share of a halt.
        let red_share = 1.0 - street.green_share;
        let spare_s = 40.0 * red_share * red_share + 5.0 * red_share;
        let Driven { time_s, energy_kwh } = drive_learning(&blind, &signals, horizon_m, driver.time_s, spare_s)?;
        Ok(StreetRow {
            vehicle: vehicle.name.clone(),
            spacing_m: street.spacing_m,
            green_share: street.green_share,
            horizon_m,
            street: street.seed,
            time_s,
            energy_kwh,
            driver_time_s: driver.time_s,
            driver_energy_kwh: driver.energy_kwh,
        })
    }
}

impl Study for Signals {
    fn jobs(&self, context: &mut Context) -> Result<Vec<Job<'_>>> {
        let &Self { lights, step_m, speed_limit_kmh, .. } = self;
        context.note_settings("streets", self.options().settled());
        context.note_instead(&["extra_time_percent", "lambda"], "goals", json!(["the driver's time of arrival"]));
        let Self { spacings_m, green_shares, horizons_m, .. } = self;
        check_each("spacings_m", spacings_m, 50.0..=1e4)?;
        check_each("green_shares", green_shares, 0.1..=1.0)?;
        check_each("horizons_m", horizons_m, 50.0..=1e6)?;
        in_range("lights", lights as f64, 1.0..=200.0)?;
        in_range("step_m", step_m, 0.1..=10.0)?;
        in_range("speed_limit_kmh", speed_limit_kmh, 10.0..=130.0)?;
        check_job_count(&[self.vehicles.len(), self.streets, spacings_m.len(), green_shares.len(), horizons_m.len()])?;
        let mut jobs = Vec::new();
        for name in &self.vehicles {
            let vehicle = Vehicle::find(name, context.folder)?;
            let pairs =
                spacings_m.iter().flat_map(|&spacing_m| green_shares.iter().map(move |&share| (spacing_m, share)));
            for (spacing_m, green_share) in pairs {
                for index in 0..self.streets as u64 {
                    let seed = self.seed.wrapping_mul(1000).wrapping_add(index);
                    let street = Street { seed, lights, spacing_m, green_share, speed_limit_kmh, step_m };
                    for &horizon_m in horizons_m {
                        let vehicle = vehicle.clone();
                        let key = json!(["signals", vehicle, street, horizon_m, self.style]);
                        let work = move |output: &mut Output| {
                            self.run(&vehicle, street, horizon_m).map(|row| output.push(&row))
                        };
                        jobs.push(Job::new(jobs.len(), key, move |_| Output::of(&work)));
                    }
                }
            }
        }
        Ok(jobs)
    }

    fn tables(&self) -> Vec<Schema> {
        vec![StreetRow::schema()]
    }

    fn seed(&self) -> Option<u64> {
        Some(self.seed)
    }

    fn draw(&self, folder: &Folder) -> Result<Vec<String>> {
        let summary = summarise(&table::read(folder.path())?)?;
        let subtitle =
            "Over a driver who keeps to the limit and stops at red. The first two panels are for the longest horizon";
        let mut figure = Figure::new("Energy saved by knowing when the lights turn green", subtitle, [1300.0, 480.0])
            .with_one_legend();
        for (index, (factor, _)) in FACTORS.into_iter().enumerate() {
            let x = if index == 2 { Axis::log(factor) } else { Axis::linear(factor) };
            let mut panel = Panel::new(x, Axis::linear("Saving (%)").including_zero());
            for (slot, vehicle) in distinct(summary.iter().map(|row| &row.vehicle)).into_iter().enumerate() {
                let of_factor = summary.iter().filter(|row| row.vehicle == *vehicle && row.factor == factor);
                let points = Vec::from_iter(of_factor.map(|row| [row.value, row.saving_percent]));
                panel = panel.with_dotted(Vehicle::title_of(vehicle), palette(slot), points);
            }
            figure = figure.panel(panel);
        }
        figure.save(folder, "signals")?;
        table::write(folder, summary)?;
        Ok(vec!["signals".to_owned()])
    }

    fn section(&self) -> Section {
        Section {
            title: "Energy saved at traffic lights",
            method: "Each street is level, with lights that have their own cycles of 60 to 100 s. The driver keeps to the limit and stops at red. \
                The plan aims to arrive with that driver, and is made again whenever another light’s timing becomes known. Nobody meets traffic.",
            table_caption: "The plan’s saving over the driver, and how much later it arrives.",
            columns: vec![
                shown("vehicle", "Vehicle"),
                shown("factor", "Factor"),
                shown("value", "Its value"),
                shown("drives", "Drives"),
                shown("saving_percent", "Saving (%)"),
                shown("mean_late_s", "Late, mean (s)"),
            ],
            route_columns: vec![],
            is_of_the_paper: false,
            captions: &[("signals", "The saving by each factor, over all values of the others.")],
        }
    }

    fn conclusions(&self, run: &Path) -> Result<Vec<String>> {
        let rows = table::read::<SummaryRow>(run)?;
        let finding = |rows: &[SummaryRow]| {
            let horizons = Vec::from_iter(rows.iter().filter(|row| row.factor == FACTORS[2].0));
            let (near, far) = (horizons.first()?, horizons.last()?);
            Some(format!(
                "The {} saves {:.0} % if the timing is known {} m ahead, and {:.0} % at {} m.",
                Vehicle::title_of(&far.vehicle),
                far.saving_percent,
                far.value,
                near.saving_percent,
                near.value
            ))
        };
        Ok(rows.chunk_by(|a, b| a.vehicle == b.vehicle).filter_map(finding).collect())
    }
}

/// For each value of each factor. The first two are taken at the longest horizon.
fn summarise(rows: &[StreetRow]) -> Result<Vec<SummaryRow>> {
    let (longest_m, mut summary) = (rows.iter().map(|row| row.horizon_m).fold(0.0, f64::max), Vec::new());
    for (factor, column) in FACTORS {
        let compared =
            Vec::from_iter(rows.iter().filter(|row| column == "horizon_m" || row.horizon_m == longest_m).cloned());
        for group in group_by(&compared, &["vehicle", column])? {
            let sum = |column: &str| group.sum(column).unwrap_or(0.0);
            summary.push(SummaryRow {
                vehicle: group.text("vehicle"),
                factor: factor.to_owned(),
                value: group.first(column).unwrap_or(0.0),
                drives: group.rows(),
                saving_percent: 100.0 * (1.0 - sum("energy_kwh") / sum("driver_energy_kwh")),
                mean_late_s: (sum("time_s") - sum("driver_time_s")) / group.rows() as f64,
            });
        }
    }
    let vehicles = distinct(rows.iter().map(|row| &row.vehicle));
    let place = |row: &SummaryRow| {
        (
            vehicles.iter().position(|&vehicle| *vehicle == row.vehicle),
            FACTORS.iter().position(|factor| factor.0 == row.factor),
        )
    };
    summary.sort_by(|a, b| place(a).cmp(&place(b)).then(a.value.total_cmp(&b.value)));
    Ok(summary)
}
