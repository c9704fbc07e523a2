//! The rows of a study of plans, in classes and in summary.

use std::collections::HashMap;

use serde_json::{Map, Value, json};

use super::declared::Declared;
use super::key::{Cells, Key, quantity, words};
use super::statistics::{band, distinct, quantile, sorted};
use crate::message::Units;
use crate::output::number::readable;

/// A column of numbers that is not swept is put into classes of one size, if it has more values than this.
const MOST_VALUES: usize = 8;
/// The endings of a summary's columns, for the three numbers of a [`band`].
const BAND_ENDINGS: [&str; 3] = ["p05", "median", "p95"];

/// What [`Plans`](super::Plans) gives: one row for each plan.
#[derive(Debug, Clone)]
pub struct PlanTable {
    pub(super) rows: Vec<Cells>,
    pub(super) keys: Vec<Key>,
    pub(super) declared: Vec<Declared>,
    pub(super) example: Cells,
    pub(super) units: Units,
    pub(super) has_prices: bool,
}

/// Rows that agree in a column, or nearly.
pub struct Class<'a> {
    pub words: String,
    /// That of its first row.
    pub value: &'a Value,
    pub rows: Vec<&'a Cells>,
}

pub fn number(row: &Cells, column: &str) -> Option<f64> {
    row.get(column)?.as_f64()
}

pub fn text<'a>(row: &'a Cells, column: &str) -> &'a str {
    row.get(column).and_then(Value::as_str).unwrap_or_default()
}

/// The text that all of `rows` have in `column`, if they have any.
pub fn shared<'a>(rows: &[&'a Cells], column: &str) -> Option<&'a str> {
    let mut texts = rows.iter().map(|row| text(row, column)).filter(|text| !text.is_empty());
    let first = texts.next().unwrap_or_default();
    texts.all(|text| text == first).then_some(first)
}

/// In order of first appearance.
pub fn grouped<'a>(rows: impl IntoIterator<Item = &'a Cells>, columns: &[&str]) -> Vec<Vec<&'a Cells>> {
    let (mut groups, mut places) = (Vec::<Vec<_>>::new(), HashMap::new());
    for row in rows {
        let place = *places.entry(Vec::from_iter(columns.iter().map(|&column| &row[column]))).or_insert(groups.len());
        groups.resize(groups.len().max(place + 1), Vec::new());
        groups[place].push(row);
    }
    groups
}

impl PlanTable {
    /// With the columns of `plans.csv`. An empty cell is null.
    pub fn rows(&self) -> &[Map<String, Value>] {
        &self.rows
    }

    /// The name of each column, and whether it holds numbers.
    pub fn columns(&self) -> impl Iterator<Item = (&str, bool)> {
        self.example.iter().map(|(name, cell)| (name.as_str(), cell.is_null() || cell.is_number()))
    }

    pub(super) fn planned(&self) -> Vec<&Cells> {
        self.rows.iter().filter(|row| text(row, "status") == "ok").collect()
    }

    pub(super) fn is_swept(&self, column: &str) -> bool {
        self.keys.iter().any(|key| key.name == column && !key.is_sampled)
    }

    pub(crate) fn is_sampled(&self) -> bool {
        self.keys.iter().any(|key| key.is_sampled)
    }

    /// The column that the study is about.
    pub(super) fn subject(&self) -> &str {
        self.declared.first().map_or("energy_kwh", |figure| &figure.y)
    }

    /// `rows` by their value in `column`, or in `count` classes of about one size if those are too many.
    pub(super) fn classes<'a>(&self, rows: &[&'a Cells], column: &str, count: usize) -> Vec<Class<'a>> {
        let class = |words: String, rows: Vec<&'a Cells>| Class { words, value: &rows[0][column], rows };
        let groups = grouped(rows.iter().copied(), &[column]);
        if groups.len() <= MOST_VALUES || self.is_swept(column) || self.example[column].is_string() {
            return groups.into_iter().map(|rows| class(words(column, &rows[0][column]), rows)).collect();
        }
        let (values, (name, symbol, _)) = (sorted(rows.iter().filter_map(|row| number(row, column))), quantity(column));
        let edges = Vec::from_iter((0..=count).map(|edge| quantile(&values, edge as f64 / count as f64)));
        let place =
            |row: &Cells| number(row, column).map(|value| edges[1..count].partition_point(|&edge| edge <= value));
        let between = |index: usize| {
            let rows = Vec::from_iter(rows.iter().copied().filter(|row| place(row) == Some(index)));
            let words = format!("{name} {} to {} {symbol}", readable(edges[index]), readable(edges[index + 1]));
            (!rows.is_empty()).then(|| class(words, rows))
        };
        (0..count).filter_map(between).collect()
    }

    /// The columns whose spread the summary gives.
    pub(crate) fn summarised(&self) -> Vec<&str> {
        distinct(
            ["time_s", "energy_kwh"]
                .into_iter()
                .chain(self.has_prices.then_some("cost"))
                .chain(self.declared.iter().map(|figure| figure.y.as_str())),
        )
    }

    /// An example of its rows, and one for each route, vehicle and combination, over all draws.
    pub(crate) fn summary(&self) -> (Cells, Vec<Cells>) {
        let swept = self.keys.iter().filter(|key| !key.is_sampled).map(|key| key.name.as_str());
        let keys = distinct(["route", "vehicle", "style", "energy_basis"].into_iter().chain(swept));
        let summary = |first: &Cells, rows: &[&Cells]| {
            let count = |column: &str, word: &str| rows.iter().filter(|row| text(row, column) == word).count();
            let mut cells = Vec::from_iter(keys.iter().map(|&key| (key.to_owned(), first[key].clone())));
            let planned = count("status", "ok");
            let counts = [
                ("plans", planned),
                ("failed", rows.len() - planned),
                ("not_optimal", count("plan_status", "feasible")),
            ];
            cells.splice(4..4, counts.map(|(column, count)| (column.to_owned(), json!(count))));
            for column in self.summarised() {
                let values = band(rows.iter().filter_map(|row| number(row, column)));
                cells.extend(
                    BAND_ENDINGS.iter().zip(values).map(|(ending, value)| (format!("{column}_{ending}"), json!(value))),
                );
            }
            let in_words = |column: &str| (column.to_owned(), json!(shared(rows, column).unwrap_or("varies")));
            cells.into_iter().chain(["goal", "limits"].map(in_words)).collect()
        };
        (summary(&self.example, &[]), grouped(&self.rows, &keys).iter().map(|rows| summary(rows[0], rows)).collect())
    }
}
