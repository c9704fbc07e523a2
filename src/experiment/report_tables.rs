//! A stored table as HTML, whole or route by route.

use std::path::Path;

use csv::StringRecord;
use maud::{Markup, html};

use super::study::Shown;
use crate::message::Units;
use crate::output::escape::{from_cell, plain};
use crate::output::number::readable;
use crate::output::terms::{energy_source, road_title};
use crate::study::distinct;
use crate::vehicle::Vehicle;

/// A large study's page shows only its first rows.
const MOST_ROWS: usize = 100;
/// Only its column tells a number from a route that is named 66.
const TEXT_COLUMNS: [&str; 11] = [
    "route",
    "vehicle",
    "solver",
    "reason",
    "factor",
    "goal",
    "style",
    "limits",
    "wind",
    "energy_basis",
    "plan_status",
];
/// An energy or a percentage that is nearer to 0 than this is rounding.
const NOISE: f64 = 1e-9;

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
        from_cell(
            self.header.iter().position(|heading| heading == name).and_then(|index| row.get(index)).unwrap_or_default(),
        )
    }

    /// For each route: its id, its title, and its rows.
    pub fn routes(&self) -> impl Iterator<Item = (&str, String, &[StringRecord])> {
        self.rows.chunk_by(|a, b| self.cell(a, "route") == self.cell(b, "route")).map(|rows| {
            let id = self.cell(&rows[0], "route");
            let title = rows.iter().map(|row| self.cell(row, "title")).find(|title| !title.is_empty()).unwrap_or(id);
            (id, road_title(title, rows.iter().any(|row| self.cell(row, "modelled") == "true")), rows)
        })
    }

    /// A column with nothing to say is left out. The goal, the style and the limits go into the caption if all rows share them.
    pub fn table(&self, rows: &[StringRecord], columns: &[Shown], caption: Markup, units: Units) -> Markup {
        let values = |name: &str| {
            distinct(rows.iter().take(MOST_ROWS).map(|row| self.cell(row, name)).filter(|cell| !cell.is_empty()))
        };
        let is_empty = |name: &str| values(name).is_empty();
        let shared = |name: &str| Some(values(name)).filter(|values| values.len() == 1).map(|values| plain(values[0]));
        let caption = html! {
            (caption)
            @if let Some(goal) = shared("goal").filter(|_| is_empty("extra_time_percent")) { " Goal: " (goal) "." }
            @if let Some(style) = shared("style") { " Style: " (style) "." }
            @if let Some(limits) = shared("limits") { " Limits: " (limits) "." }
        };
        let is_telling = |shown: &&Shown| match shown.column.as_str() {
            "goal" => {
                values("goal").len() > 1 && rows.iter().any(|row| self.cell(row, "extra_time_percent").is_empty())
            }
            column @ ("style" | "limits") => values(column).len() > 1,
            "plan_status" => values("plan_status").contains(&"feasible"),
            column @ ("failed" | "not_optimal") => values(column) != ["0"],
            column => !is_empty(column),
        };
        let columns = Vec::from_iter(columns.iter().filter(is_telling));
        let heading =
            |shown: &Shown| shown.unit.map_or(shown.heading.clone(), |unit| unit.heading(&shown.heading, units));
        html! {
            table.results {
                caption { (caption) }
                thead { tr { @for shown in &columns { th class=[class(shown)] { (heading(shown)) } } } }
                @for row in rows.iter().take(MOST_ROWS) {
                    tr {
                        @for shown in &columns {
                            td class=[class(shown)] data-heading=(heading(shown)) { (self.text(row, shown, units)) }
                        }
                    }
                }
            }
            @if rows.len() > MOST_ROWS { p { "The rest is in " (self.file) "." } }
        }
    }

    fn text(&self, row: &StringRecord, shown: &Shown, units: Units) -> String {
        let cell = self.cell(row, &shown.column);
        match cell.parse::<f64>().map(|value| shown.factor * value) {
            _ if shown.column == "vehicle" => plain(&Vehicle::title_of(cell)),
            _ if shown.column == "energy_basis" => cell.parse().map_or("", energy_source).to_owned(),
            _ if shown.column == "plan_status" => cell.replace("feasible", "not proven optimal"),
            Ok(value) if value.abs() < NOISE && ["_kwh", "_percent"].iter().any(|unit| shown.column.contains(unit)) => {
                "0".to_owned()
            }
            Ok(value) if class(shown).is_some() => {
                readable(shown.unit.map_or(value, |unit| unit.convert(value, units)))
            }
            _ => plain(cell),
        }
    }
}

fn class(shown: &Shown) -> Option<&'static str> {
    (!TEXT_COLUMNS.contains(&shown.column.as_str())).then_some("number")
}
