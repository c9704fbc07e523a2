//! `ecopace replay`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::console;
use super::flags::{Flags, TakesOptions};
use super::logs::LogArgs;
use crate::measured::{Replay, ReplayOptions};
use crate::message::{Result, Unit, clock, kmh, say};
use crate::options::Group;
use crate::output::folder::Folder;
use crate::output::terminal::{Line, line};
use crate::output::terms::{amount, describe_parts, energy_lines};
use crate::output::{csv_file, escape, figures};
use crate::report::trace_table;
use crate::route::median;
use crate::vehicle::Vehicle;

#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
Examples:
  ecopace replay log.csv --vehicle bmw-i3-2014 --out replay
  ecopace replay wltc.csv commute.gpx --vehicle my-car.yaml --temperature -5"
)]
pub struct Args {
    #[command(flatten)]
    logs: LogArgs,
    /// Also write a table and a figure of each drive into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print one JSON object in place of the summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl TakesOptions for Args {
    const GROUPS: &[Group] = &[Group::Output, Group::Weather, Group::Vehicle];
}

pub fn run(args: &Args) -> Result<()> {
    let options = args.flags.options()?;
    let vehicle = options.chosen_vehicle()?;
    let options = ReplayOptions { temperature_c: options.temperature_c, wind: options.wind };
    let (drives, failures) = args.logs.each(|log| log.replay(&vehicle, options))?;
    for drive in &drives {
        drive.findings.iter().for_each(|finding| console::notice(say!("{}: {}", drive.name, finding.message)));
    }
    let mut errors = Vec::from_iter(drives.iter().filter_map(|drive| drive.error_percent.map(f64::abs)));
    let summary = serde_json::json!({
        "vehicle": vehicle.name,
        "energy_basis": vehicle.energy_basis(),
        "drives": Vec::from_iter(drives.iter().map(|drive| console::wording().json(drive, &drive.findings))),
        "median_error_percent": (!errors.is_empty()).then(|| median(&mut errors)),
        "failures": failures,
    });
    if let Some(out) = &args.out {
        write_files(out, &args.logs.paths, &drives, &vehicle, &summary)?;
    }
    if args.json { console::print_json(&summary) } else { print(&drives, &vehicle, &summary) }?;
    args.logs.verdict(&failures)
}

fn print(drives: &[Replay], vehicle: &Vehicle, summary: &serde_json::Value) -> Result<()> {
    drives.iter().try_for_each(|drive| {
        console::print_lines(&format!("{}: {}", drive.name, Vehicle::title_of(&vehicle.name)), &lines(drive, vehicle))
    })?;
    let measured = drives.iter().filter(|drive| drive.error_percent.is_some()).count();
    let overall = summary["median_error_percent"].as_f64().filter(|_| measured > 1);
    overall.map_or(Ok(()), |percent| {
        console::print(&format!("Median error over {measured} measured drives: {percent:.1} %"))
    })
}

fn lines(drive: &Replay, vehicle: &Vehicle) -> Vec<Line> {
    let km = drive.distance_m / 1000.0;
    let (length, speed) = (Unit::Kilometre.of(km, 2), kmh(3600.0 * km / drive.time_s));
    let mut lines = vec![line("Drive", say!("{} in {}, {} on average", length, clock(drive.time_s), speed))];
    lines.extend(energy_lines(vehicle, drive.energy_kwh, km));
    lines.extend(drive.measured_energy_kwh.zip(drive.error_percent).map(|(measured_kwh, percent)| {
        let side = if percent < 0.0 { "lower" } else { "higher" };
        line("Measured", say!("{}; the model is {:.1} % {side}", amount(vehicle, measured_kwh), percent.abs()))
    }));
    lines.extend(drive.range_km.map(|range_km| {
        line("Range", say!("{} on a full battery, driven like this", Unit::Kilometre.of(range_km, 0)))
    }));
    lines.push(line("Spent on", describe_parts(&drive.breakdown)));
    lines.extend(drive.best_plan.map(|plan| {
        let saving = plan.saving_percent.map_or(String::new(), |percent| format!(", a saving of {percent:.1} %,"));
        let energy = amount(vehicle, plan.energy_kwh);
        line("Best plan", say!("{}{saving} with the same stops, top speed and arrival, and no traffic", energy))
    }));
    lines
}

fn write_files(
    out: &Path,
    logs: &[PathBuf],
    drives: &[Replay],
    vehicle: &Vehicle,
    summary: &serde_json::Value,
) -> Result<()> {
    let folder = logs.iter().fold(Folder::create(out)?.worded(console::wording()), |folder, log| folder.sparing(log));
    let mut taken = HashSet::new();
    let names: Vec<String> =
        drives.iter().map(|drive| escape::unique_name(&drive.name, &mut taken) + "-replay").collect();
    drives.par_iter().zip(&names).try_for_each(|(drive, name)| {
        csv_file::write(&folder, &format!("{name}.csv"), &trace_table(drive))?;
        figures::replay::drive(drive, &vehicle.name, &folder.wording).save(&folder, name)
    })?;
    folder.write_json("replay.json", summary)?;
    folder.commit().map(|()| console::note(format!("wrote {}", out.display())))
}
