//! What `plan`, `pareto` and `route` share: a route, where its results go, and the trip that the options make of it.

use std::path::{Path, PathBuf};

use super::console::{self, Stopwatch};
use super::flags::{Flags, TakesOptions};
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

/// As a shell takes it. A page may be shared, so the user's home folder is not spelt out.
fn shell_word(word: &str) -> String {
    let in_home = std::env::home_dir().and_then(|home| Path::new(word).strip_prefix(home).ok()?.to_str());
    let (start, rest) = in_home.map_or(("", word), |rest| ("~/", rest));
    format!("{start}{}", shlex::try_quote(rest).unwrap_or_default())
}

impl TripArgs {
    /// `ecopace plan` on this route with these `flags`.
    pub fn plan_command<C: TakesOptions>(&self, flags: &Flags<C>) -> String {
        let words = [self.route.display().to_string()].into_iter().chain(flags.words());
        words.fold("ecopace plan".to_owned(), |command, word| format!("{command} {}", shell_word(&word)))
    }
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
