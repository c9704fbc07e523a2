//! `ecopace calibrate`.

use std::path::PathBuf;

use serde_json::json;

use super::console;
use super::logs::LogArgs;
use crate::measured::{Calibration, Estimate, calibrate};
use crate::message::Result;
use crate::output::figures;
use crate::output::folder::Folder;
use crate::output::number::readable;
use crate::output::terminal::line;
use crate::output::vehicle_file::VehicleDestination;
use crate::vehicle::Vehicle;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  ecopace calibrate logs/*.csv --vehicle nissan-leaf-2022 --out my-car.yaml")]
pub struct Args {
    #[command(flatten)]
    logs: LogArgs,
    /// The vehicle to start from, and to stay near where the logs say little
    #[arg(long, value_name = "NAME|FILE.yaml")]
    vehicle: String,
    /// The vehicle file to write
    #[arg(long, value_name = "FILE.yaml")]
    out: Option<PathBuf>,
    /// Replace the vehicle that --out holds
    #[arg(long, requires = "out")]
    force: bool,
    /// Also draw the predictions against the measurements into this folder
    #[arg(long, value_name = "DIR")]
    figures: Option<PathBuf>,
    /// Print one JSON object in place of the summary
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let file = args.out.as_deref().map(|out| VehicleDestination::new(out, args.force)).transpose()?;
    let base = Vehicle::find(&args.vehicle, "")?;
    let (logs, failures) = args.logs.each(Ok)?;
    let mut fit = calibrate(&logs, &base)?;
    console::notices(&fit.findings);
    if let Some((out, file)) = args.out.as_ref().zip(file) {
        fit.datasheet.vehicle.name = out.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        file.write(&fit.datasheet.to_yaml())?;
        console::note(format!("wrote {}", out.display()));
    }
    if let Some(path) = &args.figures {
        let folder = Folder::create(path)?;
        figures::replay::held_out(&fit).save(&folder, "held-out")?;
        folder.commit()?;
    }
    let mut object = console::wording().json(&fit, &fit.findings);
    object["failures"] = json!(failures);
    if args.json { console::print_json(&object) } else { print(&fit, &base) }?;
    args.logs.verdict(&failures)
}

fn print(fit: &Calibration, base: &Vehicle) -> Result<()> {
    let describe = |estimate: &Estimate| {
        let [value, uncertainty, base] = [estimate.value, estimate.uncertainty, estimate.base].map(readable);
        let verdict = if estimate.determined { "determined by the logs" } else { "the logs say little" };
        line(estimate.key, format!("{value:>9} ± {uncertainty:9} from {base:9} {verdict}"))
    };
    console::print_lines(&format!("Fitted from {}", base.name), &Vec::from_iter(fit.parameters.iter().map(describe)))?;
    let errors = [
        ("left out of the fit", fit.held_out_error_percent),
        ("fitted, which flatters it", fit.fitted_error_percent),
        ("before the fit", fit.base_error_percent),
    ];
    let title = format!("Median error in the energy of {} drives", fit.drives.len());
    console::print_lines(&title, &errors.map(|(label, percent)| line(label, format!("{percent:.1} %"))))?;
    let [low, high] = fit.held_out_range_percent;
    console::print(&format!(
        "At least nine in ten of the drives that were left out are within {low:+.1} to {high:+.1} %"
    ))
}
