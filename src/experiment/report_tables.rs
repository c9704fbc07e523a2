//! A stored table as HTML, whole or route by route.

use std::path::Path;

use csv::StringRecord;

use super::study::Columns;
use crate::error::Setting;
use crate::output::escape::{from_cell, html};
use crate::output::number::readable;
use crate::output::summary::road_title;
use crate::output::units::Units;
use crate::vehicle::Vehicle;

/// A large study's page shows only its first rows.
const MOST_ROWS: usize = 100;
/// Only its column tells a number from a route that is named 66.
const TEXT_COLUMNS: [&str; 6] = ["route", "vehicle", "solver", "reason", "factor", "goal"];

pub struct Stored {
    file: String,
    header: StringRecord,
    pub rows: Vec<StringRecord>,
}

impl Stored {
    pub fn read(run: &Path, table: &str) -> Option<Self> {
        let file = format!("{table}.csv");
        let mut reader = csv::Reader::from_path(run.join(&file)).ok()?;
        Some(Self { file, header: reader.headers().ok()?.clone(), rows: reader.records().flatten().collect() })
    }

    fn cell<'a>(&self, row: &'a StringRecord, name: &str) -> &'a str {
        from_cell(self.header.iter().position(|own| own == name).and_then(|index| row.get(index)).unwrap_or_default())
    }

    /// For each route: its id, its title, and its rows.
    pub fn routes(&self) -> impl Iterator<Item = (&str, String, &[StringRecord])> {
        self.rows.chunk_by(|a, b| self.cell(a, "route") == self.cell(b, "route")).map(|rows| {
            let id = self.cell(&rows[0], "route");
            let title = rows.iter().map(|row| self.cell(row, "title")).find(|title| !title.is_empty()).unwrap_or(id);
            (id, road_title(title, rows.iter().any(|row| self.cell(row, "modelled") == "true")), rows)
        })
    }

    /// `caption` is HTML. A column with nothing to say is left out.
    pub fn table(&self, rows: &[StringRecord], columns: Columns, caption: &str, units: Units) -> String {
        let is_empty = |name: &str| rows.iter().all(|row| self.cell(row, name).is_empty());
        let is_telling = |&&(name, ..): &&(&str, &str, f64)| match name {
            "goal" => !is_empty(name) && rows.iter().any(|row| self.cell(row, "extra_time_percent").is_empty()),
            _ => !is_empty(name),
        };
        let columns = Vec::from_iter(columns.iter().filter(is_telling));
        let class = |name: &str| if TEXT_COLUMNS.contains(&name) { "" } else { " class=\"number\"" };
        let mut table = format!("<table class=\"results\">\n<caption>{caption}</caption>\n<thead><tr>");
        table.extend(
            columns.iter().map(|(name, heading, _)| format!("<th{}>{}", class(name), units.heading(heading).0)),
        );
        table += "</thead>\n";
        for row in rows.iter().take(MOST_ROWS) {
            table += "<tr>";
            for &&(name, heading, factor) in &columns {
                let (cell, (heading, convert)) = (self.cell(row, name), units.heading(heading));
                let shown = match (name, cell.parse::<f64>()) {
                    ("vehicle", _) => Vehicle::title_of(cell),
                    ("reason", _) => Setting::as_keys(cell),
                    (_, Ok(value)) if !TEXT_COLUMNS.contains(&name) => readable(convert(factor * value)),
                    _ => cell.to_owned(),
                };
                table += &format!("<td{} data-heading=\"{heading}\">{}", class(name), html(&shown));
            }
            table += "\n";
        }
        table += "</table>\n";
        if rows.len() > MOST_ROWS {
            table += &format!("<p>The rest is in {}.</p>\n", self.file);
        }
        table
    }
}
