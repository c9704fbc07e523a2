//! Draws a stored run again, from whichever of its tables are there.

use std::path::Path;

use super::record::Record;
use super::{kinds, report, runner};
use crate::message::Result;
use crate::output::print::Print;

/// Draws the figures of the run in `path`, and renews the report beside it. Returns the tables that are missing.
/// Figures for `print` are no part of the report, which then stays as it is.
pub fn draw(path: &Path, print: Option<Print>) -> Result<Vec<String>> {
    let record = Record::read(path)?;
    let _lock = runner::lock(path)?;
    let study = kinds::stored(&record)?;
    let folder = runner::open(path)?.worded(study.units()).printing(print);
    let tables: Vec<String> = study.tables().iter().map(|schema| format!("{}.csv", schema.table)).collect();
    let missing: Vec<String> = tables.iter().filter(|name| !path.join(name).exists()).cloned().collect();
    let mut figures = if missing.contains(&tables[0]) { Vec::new() } else { study.draw(&folder)? };
    if print.is_some() {
        return folder.commit().map(|()| missing);
    } else if missing.is_empty() {
        report::retire_figures(&folder);
    } else {
        // A figure whose table has gone stays as it was drawn.
        let mut stored = report::figure_names(path);
        figures.retain(|name| !stored.contains(name));
        stored.append(&mut figures);
        figures = stored;
    }
    folder.write(report::FIGURE_LIST, figures.join("\n") + "\n")?;
    folder.commit()?;
    report::write(&path.join(".."))?;
    Ok(missing)
}
