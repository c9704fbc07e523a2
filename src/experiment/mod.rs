//! Batch experiments: a YAML file becomes jobs, their rows become tables, and tables become figures.

mod definition;
mod job;
mod kinds;
mod record;
mod report;
mod routes;
mod runner;
mod shard;
pub mod statistics;

use std::path::Path;

pub use self::definition::Experiment;
pub use self::record::{Machine, stored_runs};
pub use self::runner::{Finished, run};
pub use self::shard::{Shard, merge};
use crate::error::Result;
use crate::output::folder::Folder;

/// Draws the figures of the run stored in `path`, and renews the report beside it.
pub fn draw(path: &Path) -> Result<()> {
    let record = record::Record::read(path)?;
    let _lock = runner::lock(path)?;
    let folder = Folder::create(path)?;
    let figures = record.study()?.draw(&folder)?;
    folder.write(report::FIGURE_LIST, figures.join("\n") + "\n")?;
    folder.commit()?;
    report::write(&path.join(".."))
}
