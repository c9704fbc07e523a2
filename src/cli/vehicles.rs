//! `ecopace vehicles`.

use serde_json::json;

use super::console;
use crate::message::Result;
use crate::vehicle::{Datasheet, Vehicle};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ecopace vehicles electric suv
  ecopace vehicles bmw-i3-2014 > my-car.yaml    every number with its source, as a vehicle file
  ecopace vehicles my-car.yaml                  what a file's base, map and gears come to")]
pub struct Args {
    /// A name or a file to show in full, or words to search for
    words: Vec<String>,
    /// Print one JSON object in place of the table
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let sheets = match &args.words[..] {
        [path] if path.ends_with(".yaml") || path.ends_with(".yml") => vec![Datasheet::read(path)?],
        words => Datasheet::search(&words.join(" "))?,
    };
    if args.json {
        return console::print_json(&json!({ "vehicles": sheets }));
    }
    if let [sheet] = &sheets[..] {
        return console::print(sheet.to_yaml().trim_end());
    }
    let mut text = format!("{:30} {:>6} {:>4} {:>6}", "name", "kg", "kW", "kWh");
    for Datasheet { vehicle: Vehicle { name, mass_kg, max_power_w, battery_kwh, fuel, .. }, description, .. } in sheets
    {
        let store = battery_kwh.map(|kwh| kwh.to_string()).or(fuel.map(|fuel| fuel.to_string())).unwrap_or_default();
        text += &format!("\n{name:30} {mass_kg:6} {:4} {store:>6}  {description}", max_power_w / 1000.0);
    }
    console::print(&text)
}
