//! `ecopace evaluate`.

use std::path::PathBuf;

use super::console;
use super::flags::{Flags, TakesOptions};
use super::trip::TripArgs;
use crate::measured::SpeedProfile;
use crate::message::Result;
use crate::options::Group;
use crate::output::figures;
use crate::report::Evaluated;

#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    mut_args = super::help::shortened,
    after_help = "\
Examples:
  ecopace evaluate road.gpx speeds.csv --out score
  ecopace evaluate road.gpx plan/profile.csv --vehicle truck-40t --json"
)]
pub struct Args {
    #[command(flatten)]
    trip: TripArgs,
    /// A table of distance_m or time_s, with speed_kmh or speed_mps
    profile: PathBuf,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl TakesOptions for Args {
    // A plan's goal is taken too, so that its flags serve as they are. The profile's own time takes its place.
    const GROUPS: &[Group] = super::plan::Args::GROUPS;
}

pub fn run(args: &Args) -> Result<()> {
    let profile = SpeedProfile::read(&args.profile)?;
    let (trip, mut destination) = args.trip.set_up(&args.flags)?;
    destination.folder = destination.folder.map(|folder| folder.sparing(&args.profile));
    let evaluated = console::showing_progress("planning", None, |_| Evaluated::new(trip, profile))?;
    destination.stopwatch.lap("solving");
    let describe = || console::print(&evaluated.text(console::wording()));
    console::report(&evaluated, &evaluated.findings, args.trip.json, describe)?;
    if let Some(folder) = &destination.folder {
        evaluated.stage(folder)?;
        figures::evaluation::figure(&evaluated, &folder.wording).save(folder, "evaluation")?;
    }
    destination.finish()
}
