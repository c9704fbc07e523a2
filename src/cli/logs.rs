//! The options that `replay` and `calibrate` share.

use std::path::PathBuf;

use rayon::prelude::*;

use crate::error::Result;
use crate::measured::{DriveLog, LogOptions, Sign};

#[derive(clap::Args)]
pub struct LogArgs {
    /// A logger's CSV, a drive cycle, or a track with times
    #[arg(value_name = "LOG", required = true)]
    pub paths: Vec<PathBuf>,
    /// Which column holds what, such as "speed:mph=Speed (OBD)"; may be repeated
    #[arg(long, value_name = "QUANTITY[:UNIT]=HEADING")]
    column: Vec<String>,
    /// The sign of power or current that leaves the battery [default: told from the driving]
    #[arg(long, value_name = "SIGN")]
    drawn: Option<Sign>,
}

impl LogArgs {
    pub fn read(&self) -> Result<Vec<DriveLog>> {
        let options = LogOptions { columns: self.column.clone(), drawn: self.drawn };
        // Gathered first, so that the error is that of the first bad file on any number of threads.
        let logs: Vec<Result<DriveLog>> = self.paths.par_iter().map(|path| DriveLog::read(path, &options)).collect();
        logs.into_iter().collect()
    }
}
