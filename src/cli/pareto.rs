//! `ecopace pareto`.

use super::console;
use super::flags::{Flags, TakesOptions};
use super::trip::TripArgs;
use crate::message::{Result, Unit, clock, in_range, say};
use crate::options::Group;

use crate::output::escape::plain;

use crate::output::terms::{energy_source, energy_unit, in_energy_unit, kwh, short_lambda, trip_title};
use crate::output::{files, parquet_file};
use crate::report::{Front, Report};

#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    mut_args = super::help::shortened,
    after_help = "\
Examples:
  ecopace pareto road.gpx --out front
  ecopace pareto road.gpx --vehicle truck-40t --speed-limit 80 --json"
)]
pub struct Args {
    /// How many values of λ, from 0 to 1. Most are chosen to take 1 to 30 % of extra time [default: 45]
    #[arg(long, value_name = "N", default_value_t = 45)]
    points: i64,
    #[command(flatten)]
    trip: TripArgs,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl TakesOptions for Args {
    const GROUPS: &[Group] = {
        use Group::*;
        &[Solver, Output, Driving, Comfort, Weather, Vehicle, Battery, Map, Road]
    };
}

pub fn run(args: &Args) -> Result<()> {
    let count = in_range("--points", args.points as f64, 4.0..=10_000.0)? as usize;
    let (trip, destination) = args.trip.set_up(&args.flags)?;
    let mut front = console::showing_progress("planning", Some(count), |bar| {
        Front::watched(trip, count, destination.folder.is_some(), &|| bar.inc(1))
    })?;
    front.plan_command = Some(args.trip.plan_command(&args.flags) + " --out plan --lambda");
    destination.stopwatch.lap("solving");
    console::report(&front, &front.findings, args.trip.json, || console::print(&describe(&front)))?;
    if let Some(folder) = &destination.folder {
        let figure = front.figure(&folder.wording);
        let write = || rayon::join(|| figure.save(folder, "pareto"), || files::stage_front(folder, &front));
        let (drawn, staged) = console::showing_progress("drawing", None, |_| write());
        drawn.and(staged)?;
        parquet_file::write(folder, "pareto.parquet", &front.table())?;
    }
    destination.finish()
}

/// An engine's rows are in litres.
fn describe(Front { trip, rows, .. }: &Front) -> String {
    let (wording, km) = (console::wording(), trip.road.distance_m() / 1000.0);
    let (units, per_kwh, unit) = (wording.units(), in_energy_unit(&trip.vehicle, 1.0), energy_unit(&trip.vehicle));
    let per_distance = if unit == Unit::Litre { Unit::LitresPer100Km } else { Unit::KwhPer100Km };
    let [(speed, to_speed), (amount, to_amount), (thirst, to_thirst)] =
        [Unit::KmPerHour, unit, per_distance].map(|unit| (unit.symbol(units), move |value| unit.convert(value, units)));
    let subtitle = say!("{}, energy {}", Unit::Kilometre.of(km, 2), energy_source(trip.vehicle.energy_basis()));
    let mut text = format!("{}\n{}\n\n", plain(&trip_title(trip)), wording.say(&subtitle));
    text += &format!("   λ (s/J)    h:mm:ss {speed:>6} {amount:>9} {thirst:>11}  {amount} saved per extra minute");
    for row in rows {
        let saved = row.saved_kwh_per_extra_minute.map(|saved_kwh| to_amount(per_kwh * saved_kwh));
        text += &format!(
            "\n{:>10} {:>10} {:>6.1} {:>9} {:>11.2}  {}{}",
            short_lambda(row.lambda),
            clock(row.time_s),
            to_speed(3600.0 * km / row.time_s),
            kwh(to_amount(per_kwh * row.energy_kwh)),
            to_thirst(100.0 * per_kwh * row.energy_kwh / km),
            saved.map_or("        -".to_owned(), |saved| format!("{saved:9.5}")),
            if row.knee { "  ← knee" } else { "" }
        );
    }
    text + &trip.road.credit().map_or(String::new(), |credit| format!("\n\n{credit}"))
}
