//! `ecopace vehicles`.

use serde_json::json;

use super::console;
use crate::error::Result;
use crate::vehicle::Vehicle;

#[derive(clap::Args)]
#[command(
    after_help = "A vehicle of your own is a YAML file, such as:\n  base: fiat-500e\n  payload_kg: 300\n  drivetrain_efficiency: 0.9"
)]
pub struct Args {
    /// Print one JSON object in place of the table
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let vehicles = Vehicle::names().into_iter().map(Vehicle::built_in).collect::<Result<Vec<_>>>()?;
    if args.json {
        return console::print_json(&json!({ "vehicles": vehicles }));
    }
    let mut text =
        "name         mass (kg)  power (kW)  drag (kg/m)  rolling  regen  friction  top speed (km/h)".to_owned();
    for Vehicle { name, mass_kg, max_power_w, drag_kg_per_m, rolling, regen, friction, top_speed_kmh, .. } in vehicles {
        let power_kw = max_power_w / 1000.0;
        text += &format!(
            "\n{name:12} {mass_kg:9} {power_kw:11} {drag_kg_per_m:12} {rolling:8} {regen:6} {friction:9} {top_speed_kmh:17}"
        );
    }
    console::print(&text)
}
