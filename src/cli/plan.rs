//! `ecopace plan`.

use super::options::TripArgs;
use super::{console, help, values};
use crate::message::Result;
use crate::output::export::drive_cycle;
use crate::output::folder::Folder;
use crate::output::summary::Detail;
use crate::output::{figures, files};
use crate::planner::Solver;
use crate::report::Summary;
use crate::trip::Goal;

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
    /// Use the least energy with this much more time on the move than the fastest plan [default: 5%]
    #[arg(long, value_name = "PERCENT", group = "goal", allow_hyphen_values = true)]
    extra_time: Option<String>,
    /// The seconds that a joule is worth: 0 is fastest, and more is thriftier [default: 5e-4 in the style limit]
    #[arg(long, value_name = "S_PER_J", group = "goal", allow_hyphen_values = true)]
    lambda: Option<f64>,
    /// Use the least energy that arrives in this time, such as 1500, 25m or 1h10m
    #[arg(long, value_name = "SECONDS", group = "goal", allow_hyphen_values = true)]
    arrive_in: Option<String>,
    /// Use the least energy that arrives by this time on the clock of --depart, such as 08:30
    #[arg(long, value_name = "TIME", group = "goal")]
    arrive_at: Option<String>,
    /// Arrive as soon as this much energy allows
    #[arg(long, value_name = "KWH", group = "goal")]
    energy_budget: Option<f64>,
    /// Plan again for the same goal, from this place, speed, time so far and charge, such as 9:50:700:71
    #[arg(long, value_name = "KM:KMH:ELAPSED[:PERCENT]", allow_hyphen_values = true)]
    replan: Option<String>,
    /// The method that finds the plan
    #[arg(long, value_enum, default_value_t)]
    solver: Solver,
    /// Print all of the advice
    #[arg(long)]
    advice: bool,
    /// Print the cue sheet, which has every phase of the plan
    #[arg(long)]
    cues: bool,
    /// Also write the drive cycles of the steady and the careful driver
    #[arg(long, requires = "out")]
    baseline_cycles: bool,
    #[command(flatten)]
    trip: TripArgs,
}

impl Args {
    fn goal(&self) -> Result<Option<Goal>> {
        let extra_time = self.extra_time.as_deref().map(values::extra_time_percent).transpose()?;
        let arrival = self.arrive_in.as_deref().map(|text| values::duration_s("--arrive-in", text)).transpose()?;
        let goals = [
            extra_time.map(Goal::ExtraTimePercent),
            arrival.map(Goal::ArriveInSeconds),
            self.energy_budget.map(Goal::EnergyBudgetKwh),
            self.lambda.map(Goal::Lambda),
        ];
        goals.into_iter().flatten().next().map(Goal::check).transpose()
    }
}

pub fn run(args: &Args) -> Result<()> {
    args.trip.speak();
    let goal = args.goal()?;
    let state = args.replan.as_deref().map(values::state).transpose()?;
    let setup = args.trip.set_up(args.solver, args.arrive_at.clone())?;
    let trip = setup.journey.trip()?;
    let drive = trip.plan(goal.unwrap_or(setup.journey.goal), args.solver)?;
    let rest = state.map(|state| trip.replan(&drive, &state)).transpose()?;
    let (trip, drive) = match &rest {
        Some(rest) => (rest.journey.trip()?, rest.drive.clone()),
        None => (trip, drive),
    };

    let trip = trip.at_hours_of(&drive)?;
    let summary =
        if rest.is_some() { Summary::of_rest(&trip, drive) } else { Summary::new(&trip, drive, args.solver) }?;
    setup.stopwatch.lap("solving");
    console::notices(&summary.drive.findings);
    if let Some(folder) = &setup.folder {
        let draw = || figures::plan::figure(&summary, &folder.wording).save(folder, "plan");
        let (drawn, lacks) = rayon::join(draw, || files::stage_plan(folder, &summary));
        drawn.and(lacks)?.into_iter().for_each(console::notice);
        if args.baseline_cycles {
            write_baseline_cycles(folder, &summary)?;
        }
    }
    if args.trip.json {
        console::print_json(&summary.json(&console::wording()))?;
    } else {
        let detail = Detail { has_all_advice: args.advice, has_cues: args.cues, rest_of_advice: "--advice" };
        console::print(&summary.text_with(detail, &console::wording()))?;
    }
    setup.finish()
}

fn write_baseline_cycles(folder: &Folder, summary: &Summary) -> Result<()> {
    for (name, driver) in [("steady", summary.steady), ("careful", summary.careful)] {
        let driver = driver.filter(|driver| driver.time_s <= drive_cycle::LONGEST_S);
        match driver.map(|driver| summary.trip.profile_of(&driver)).transpose()?.flatten() {
            Some(profile) => drive_cycle::write(folder, &format!("{name}-"), summary.trip, &profile)?,
            None => console::notice(format!("no {name} driver gets there without a charge, so it has no cycle")),
        }
    }
    Ok(())
}
