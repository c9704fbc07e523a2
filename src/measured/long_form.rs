//! The long form that OBD apps such as Car Scanner export: one row for each reading, with its name and unit.

use super::headings::{ALL, LogOptions};
use crate::input::heading::{Heading, Measurand};
use crate::input::sheet::Sheet;
use crate::message::{Error, Result};

/// More readings than this that look like ours are left out, so that the table stays narrow.
const MOST_COLUMNS: usize = 24;

/// The same log with a column for each reading of use, and each row on its own line. `None` for any other text.
pub fn widened(text: &str, options: &LogOptions) -> Result<Option<String>> {
    let parts = |sheet: &Sheet| {
        let name = ["pid", "parameter", "signal", "name"].iter().find_map(|name| sheet.position(name))?;
        Some([sheet.columns(Measurand::TIME).first()?.index, name, sheet.position("value")?])
    };
    let Some(sheet) = Sheet::find(text, |sheet| parts(sheet).is_some())? else { return Ok(None) };
    let Some([time, name, value]) = parts(&sheet) else { return Ok(None) };
    let unit = sheet.position("units").or(sheet.position("unit"));
    let places = [Measurand::LATITUDE, Measurand::LONGITUDE].map(|quantity| sheet.columns(quantity));
    let kept =
        Vec::from_iter([time].into_iter().chain(places.iter().filter_map(|columns| Some(columns.first()?.index))));
    let mut headings = Vec::from_iter(kept.iter().map(|&index| sheet.headings[index].text.clone()));

    let choices = options.choices()?;
    let mut rows = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    let mut last_line = sheet.header_line;
    let unwritten = |error: &dyn std::fmt::Display| Error::input(format!("{error}: save the file again"));
    let mut columns = std::collections::HashMap::new();
    sheet.each_row(|row, line| {
        let cell = |index: usize| row.get(index).unwrap_or_default().trim();
        let heading = match unit.map(cell) {
            Some(unit) if !unit.is_empty() => format!("{} ({unit})", cell(name)),
            _ => cell(name).to_owned(),
        };
        let column = *columns.entry(heading).or_insert_with_key(|heading| {
            let picked = choices
                .iter()
                .map(|choice| choice.heading)
                .find(|picked| picked.eq_ignore_ascii_case(heading) || picked.eq_ignore_ascii_case(cell(name)));
            let fits =
                |quantity: &Measurand| *quantity != Measurand::TIME && Heading::new(heading).fit(*quantity).is_some();
            let is_plain =
                || ALL.iter().any(|&quantity| fits(&quantity) && Heading::new(heading).plainly_holds(quantity));
            let is_wanted = picked.is_some() || is_plain() || ALL.iter().any(fits) && headings.len() < MOST_COLUMNS / 2;
            (is_wanted && headings.len() < MOST_COLUMNS).then(|| {
                headings.push(picked.map_or(heading.clone(), str::to_owned));
                headings.len() - 1
            })
        });
        let mut cells = Vec::from_iter(kept.iter().map(|&index| cell(index)));
        if let Some(column) = column {
            cells.resize(column, "");
            cells.push(cell(value));
        }
        // Blank rows keep the numbers of the lines, for messages.
        (std::mem::replace(&mut last_line, line) + 1..line)
            .try_for_each(|_| rows.write_record([""]))
            .and_then(|()| rows.write_record(cells))
            .map_err(|error| unwritten(&error))
    })?;
    let mut table = csv::Writer::from_writer(vec![b'\n'; sheet.header_line - 1]);
    table.write_record(&headings).map_err(|error| unwritten(&error))?;
    let parts = [table, rows].map(|writer| writer.into_inner().unwrap_or_default());
    Ok(Some(String::from_utf8_lossy(&parts.concat()).into_owned()))
}
