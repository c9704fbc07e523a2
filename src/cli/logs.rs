//! The options that `replay` and `calibrate` share.

use std::path::PathBuf;

use rayon::prelude::*;
use serde::Serialize;

use super::console;
use crate::measured::{DriveLog, LogOptions, Sign};
use crate::message::{Error, Result, Units};
use crate::options::TrackChoice;

#[derive(clap::Args)]
pub struct LogArgs {
    /// A logger's CSV, a drive cycle, or a track with times
    #[arg(value_name = "LOG", required = true)]
    pub paths: Vec<PathBuf>,
    /// Which column holds what, such as "speed:mph=Speed (OBD)"; may be repeated
    #[arg(long = "column", value_name = "QUANTITY[:UNIT]=HEADING")]
    columns: Vec<String>,
    /// The sign of power or current that leaves the battery [default: told from the driving]
    #[arg(long, value_name = "SIGN")]
    drawn: Option<Sign>,
    /// Which track of a GPX file to use, from 1
    #[arg(long, value_name = "N")]
    track: Option<usize>,
    /// Which segment of the track to use, from 1
    #[arg(long, value_name = "N")]
    segment: Option<usize>,
}

/// A log of a batch that could not be used.
#[derive(Serialize)]
pub struct Failure {
    name: String,
    error: String,
}

impl LogArgs {
    /// What `work` makes of each log. A bad one is reported and the rest go on, unless none is left.
    pub fn each<T: Send>(&self, work: impl Fn(DriveLog) -> Result<T> + Sync) -> Result<(Vec<T>, Vec<Failure>)> {
        let part = TrackChoice { track: self.track, segment: self.segment };
        let options = LogOptions { columns: self.columns.clone(), drawn: self.drawn, part };
        let outcomes: Vec<Result<T>> =
            self.paths.par_iter().map(|path| work(DriveLog::read(path, &options)?)).collect();
        let (mut results, mut errors) = (Vec::new(), Vec::new());
        for (path, outcome) in self.paths.iter().zip(outcomes) {
            match outcome {
                Ok(result) => results.push(result),
                Err(error) => errors.push((path, error)),
            }
        }
        // An option that is wrong fails every log in the same words.
        errors.dedup_by_key(|(_, error)| error.to_string());
        let fatal = errors.pop_if(|_| results.is_empty());
        let report = |(path, error): (&PathBuf, Error)| {
            console::error(&error);
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            Failure { name, error: console::wording().in_units(Units::Metric).say(&error.message()) }
        };
        let failures = errors.into_iter().map(report).collect();
        fatal.map_or(Ok((results, failures)), |(_, error)| Err(error))
    }

    /// The end of a batch, once all that could be done is written.
    pub fn verdict(&self, failures: &[Failure]) -> Result<()> {
        let names = Vec::from_iter(failures.iter().take(5).map(|failure| failure.name.as_str())).join(", ");
        match failures.len() {
            0 => Ok(()),
            count => Err(Error::input(format!(
                "{count} of {} logs could not be used, such as {names}: mend them as said above, or leave them out",
                self.paths.len()
            ))),
        }
    }
}
