//! `ecopace plan`.

use super::flags::{Flags, TakesOptions};
use super::trip::TripArgs;
use super::{console, help};
use crate::explain::profile_of;
use crate::input::quoted;
use crate::input::speed::parse_kmh;
use crate::message::{Error, Result, Setting};
use crate::options::{Group, parse_duration_s, parse_percent, refuse_bare_speed};
use crate::output::export::drive_cycle;
use crate::output::folder::Folder;
use crate::output::summary::Detail;
use crate::output::{figures, files};
use crate::report::{Planned, Report};
use crate::trip::{Rest, State, Trip};

#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    mut_args = help::shortened,
    after_help = "\
Example: ecopace plan road.gpx --speed-limit 90 --out plan
--help adds stops, lights, chargers, the weather and all other options.",
    after_long_help = "\
Examples:
  ecopace plan road.gpx --speed-limit 90 --out plan
  ecopace plan road.gpx --arrive-in 25m --speed-limit 90 --limit 2.5-4:50 --stop 3.2:45s
  ecopace plan road.gpx --vehicle kia-ev6-2022 --lambda 0 --charger 210:150:5m
  ecopace plan road.gpx --map region.osm.pbf --terrain tiles --extra-time 10%
  ecopace plan road.gpx --vehicle truck-40t --friction 0.4 --json"
)]
pub struct Args {
    /// Plan again for the same goal, from this place, speed, time so far and charge, such as 9:50:700:71
    #[arg(long, value_name = "KM:KMH:ELAPSED[:PERCENT]", allow_hyphen_values = true)]
    replan: Option<String>,

    /// Print all of the advice
    #[arg(long)]
    advice: bool,
    /// Print the cue sheet, which has every phase of the plan
    #[arg(long)]
    cues: bool,
    /// Also write the drive cycles of the steady and the careful driver
    #[arg(long, requires = "out")]
    baseline_cycles: bool,
    /// Also write problem.json, which `ecopace solve` reads, for other solvers
    #[arg(long, requires = "out")]
    problem: bool,
    #[command(flatten)]
    trip: TripArgs,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl TakesOptions for Args {
    const GROUPS: &[Group] = {
        use Group::*;
        &[Goal, Solver, Output, Driving, Comfort, Weather, Vehicle, Battery, Map, Road]
    };
}

pub fn run(args: &Args) -> Result<()> {
    let (trip, destination) = args.trip.set_up(&args.flags)?;
    let state = args.replan.as_deref().map(state).transpose()?;
    let planned = console::showing_progress("planning", None, |_| match state {
        Some(state) => rest_of(&trip, &state),
        None => Planned::new(trip),
    })?;
    destination.stopwatch.lap("solving");
    console::notices(&planned.drive.findings);
    if let Some(folder) = &destination.folder {
        let draw = || figures::plan::figure(&planned, &folder.wording).save(folder, "plan");
        let (drawn, lacks) = rayon::join(draw, || files::stage_plan(folder, &planned));
        drawn.and(lacks)?.into_iter().for_each(console::notice);
        if args.problem {
            folder.write("problem.json", planned.problem().to_string())?;
        }
        if args.baseline_cycles {
            write_baseline_cycles(folder, &planned)?;
        }
    }
    if args.trip.json {
        console::print_json(&planned.json(&console::wording()))?;
    } else {
        let detail = Detail { has_all_advice: args.advice, has_cues: args.cues, rest_of_advice: "--advice" };
        console::print(&planned.text_with(detail, &console::wording()))?;
    }
    destination.finish()
}

/// The plan of the whole trip is not shown, so it is not explained.
fn rest_of(trip: &Trip, state: &State) -> Result<Planned> {
    let Rest { trip, drive } = trip.replan(&trip.plan(trip.goal()?, trip.options.solver())?, state)?;
    Planned::alone(trip, drive)
}

/// `KM:KMH:ELAPSED` or `KM:KMH:ELAPSED:PERCENT`.
fn state(text: &str) -> Result<State> {
    refuse_bare_speed(Setting("replan"), text.split(':').nth(1).unwrap_or_default(), console::wording().units())?;
    let parse = || {
        let mut parts = text.split(':');
        let (at_km, speed_kmh) = (parts.next()?.trim().parse::<f64>().ok()?, parse_kmh(parts.next()?)?);
        let mut state = State::new(1000.0 * at_km, speed_kmh, parse_duration_s(parts.next()?)?);
        if let Some(charge) = parts.next() {
            state.charge_percent = Some(parse_percent(charge)?);
        }
        parts.next().is_none().then_some(state)
    };
    parse().ok_or_else(|| {
        Error::input(format!("--replan {} is not KM:KMH:ELAPSED[:PERCENT]: write it like 9:50:11m40s:71", quoted(text)))
    })
}

fn write_baseline_cycles(folder: &Folder, summary: &Planned) -> Result<()> {
    for (name, driver) in [("steady", summary.steady), ("careful", summary.careful)] {
        let driver = driver.filter(|driver| driver.time_s <= drive_cycle::LONGEST_S);
        match driver.map(|driver| profile_of(&summary.trip, &driver)).transpose()?.flatten() {
            Some(profile) => drive_cycle::write(folder, &format!("{name}-"), &summary.trip, &profile)?,
            None => console::notice(format!("no {name} driver gets there without a charge, so it has no cycle")),
        }
    }
    Ok(())
}
