//! `ecopace epa`.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::console;
use crate::measured::{DriveLog, LogOptions, TestCar, TestCars};
use crate::message::{Error, Result};
use crate::output::escape::plain;
use crate::output::terminal::line;
use crate::output::vehicle_file::VehicleDestination;

#[derive(clap::Args)]
#[command(after_help = "\
The list is at https://www.epa.gov/compliance-and-fuel-economy-data/data-cars-used-testing-fuel-economy

Examples:
  ecopace epa 22tstcar.csv polestar                          list the cars that match
  ecopace epa 22tstcar.csv camry 18-AV3A/1 --out car.yaml    write the only match as a vehicle file")]
pub struct Args {
    /// The EPA's test car list, as XLSX or CSV
    list: PathBuf,
    /// Words of the make, the model or the test vehicle's identifier
    words: Vec<String>,
    /// The car on this line of the list
    #[arg(long, value_name = "N", conflicts_with = "words")]
    line: Option<usize>,
    /// Write the car as a vehicle file
    #[arg(long, value_name = "FILE.yaml")]
    out: Option<PathBuf>,
    /// Replace the vehicle that --out holds
    #[arg(long, requires = "out")]
    force: bool,
    /// Give it typical losses, and leave its own measured consumption out
    #[arg(long, requires = "out")]
    typical: bool,
    /// Check the model against every car, on udds.csv and hwfet.csv in this folder
    #[arg(long, value_name = "DIR", conflicts_with_all = ["words", "line", "out"])]
    score: Option<PathBuf>,
    /// Print one JSON object in place of the table
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let list = TestCars::read(&args.list)?;
    if let Some(cycles) = &args.score {
        return score(&list, cycles, args.json);
    }
    let found = args.line.map_or_else(|| list.search(&args.words.join(" ")), |line| Ok(vec![list.on_line(line)?]));
    let cars = found.map_err(|error| error.within(args.list.display()))?;
    if let Some(out) = &args.out {
        let [car] = cars[..] else {
            let offered = Vec::from_iter(
                cars.iter().take(8).map(|car| format!("--line {} ({}, {})", car.line, car.title, car.id)),
            );
            return Err(Error::input(format!("{} cars match: pick one, as with {}", cars.len(), offered.join(", "))));
        };
        let datasheet = if args.typical { car.datasheet() } else { car.fitted_datasheet() }?;
        VehicleDestination::new(out, args.force)?.write(&datasheet.to_yaml())?;
        match car.fuel {
            None => console::note("notice: the list gives no battery size: add battery_kwh to plan within it"),
            Some(_) => {
                console::note("notice: the list does not mark hybrids, and a hybrid's regeneration is not modelled")
            }
        }
        console::note(format!("wrote {}", out.display()));
    }
    if args.json {
        return console::print_json(&json!({ "cars": cars }));
    }
    let row = |car: &&TestCar| {
        let [city, highway] = [car.city_kwh_per_100_km, car.highway_kwh_per_100_km]
            .map(|kwh| kwh.map_or("-".to_owned(), |kwh| format!("{kwh:.1}")));
        let (kind, title) = (car.fuel.map_or("electric", <&str>::from), plain(&format!("{}, {}", car.title, car.id)));
        format!("\n{:5} {kind:8} {:5} {city:>6} {highway:>8}  {title}", car.line, car.mass_kg)
    };
    console::print(&format!(
        " line runs on     kg   city  highway  (measured kWh/100 km){}",
        String::from_iter(cars.iter().map(row))
    ))
}

fn score(list: &TestCars, cycles: &Path, as_json: bool) -> Result<()> {
    let read = |name: &str| DriveLog::read(cycles.join(name), &LogOptions::default());
    let scores = list.score(&read("udds.csv")?, &read("hwfet.csv")?);
    if as_json {
        return console::print_json(&json!({ "scores": scores }));
    }
    let lines = scores.iter().map(|score| {
        line(
            score.kind,
            format!(
                "{:7} {:5} cars {:5.1} %, bias {:+.1} %, on every second car {:.1} %",
                score.cycle, score.cars, score.median_error_percent, score.bias_percent, score.held_out_error_percent
            ),
        )
    });
    console::print_lines("Median error against the EPA's measurements", &Vec::from_iter(lines))
}
