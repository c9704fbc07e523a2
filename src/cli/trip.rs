//! What `plan`, `pareto` and `route` share: a route, where its results go, and the trip that the options make of it.

use std::path::PathBuf;

use super::console::{self, Stopwatch};
use super::flags::Flags;
use super::print::PrintArgs;
use crate::message::{Error, Result};
use crate::options::Options;
use crate::output::folder::Folder;
use crate::trip::{Route, Scenario, Trip, read_track};

#[derive(clap::Args)]
pub struct TripArgs {
    /// A GPX, KML, TCX, FIT, GeoJSON, NMEA or CSV file, or - for standard input
    route: PathBuf,
    /// Also write tables and figures into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print one JSON object in place of the summary
    #[arg(long)]
    pub json: bool,
    /// Report how long each stage took
    #[arg(long)]
    timings: bool,
    #[command(flatten)]
    print: PrintArgs,
}

/// Where a command's files go, and its times.
pub struct Destination {
    pub folder: Option<Folder>,
    pub stopwatch: Stopwatch,
}

impl Destination {
    /// Gives the staged files their names.
    pub fn finish(self) -> Result<()> {
        let Some(folder) = self.folder else { return Ok(()) };
        let message = format!("wrote {}", folder.path().display());
        folder.commit()?;
        self.stopwatch.lap("writing");
        console::note(message);
        Ok(())
    }
}

impl TripArgs {
    pub fn set_up<C>(&self, flags: &Flags<C>) -> Result<(Trip, Destination)> {
        let print = self.print.print()?;
        if print.is_some() && self.out.is_none() {
            return Err(Error::input("figures need a folder: add --out DIR"));
        }
        let (stopwatch, scenario) = (Stopwatch::new(self.timings), Scenario::of(&self.route, &flags.options()?)?);
        let options = flags.options_over(scenario.trip_options().units())?;
        let track =
            console::showing_progress("reading the route", None, |_| read_track(&self.route, &scenario, &options))?;
        stopwatch.lap("reading");
        let route =
            console::showing_progress("building the road", None, |_| Route::with_scenario(track, scenario, options))?;
        stopwatch.lap("road building");
        let trip = route.trip(Options::default())?;
        let folder = self.out.as_deref().map(Folder::create).transpose()?;
        let folder = folder.map(|folder| folder.sparing(&self.route).worded(console::wording()).printing(print));
        Ok((trip, Destination { folder, stopwatch }))
    }
}
