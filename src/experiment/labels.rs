//! A table has a column for each swept key. Figures and summaries tell vehicles apart by a label that has them all.

use std::collections::HashMap;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::message::Result;
use crate::output::folder::Folder;
use crate::output::table::{self, Row, Schema};
use crate::study::{Cells, Key, distinct, words};

#[derive(Clone, Default)]
pub struct Labels(Vec<Key>);

/// The columns of `R`, the style, and one for each of `keys`.
pub fn schema<R: Row>(keys: &[Key]) -> Schema {
    R::schema().with(Cells::from_iter([("style".to_owned(), json!(""))])).with(Key::examples(keys))
}

impl Labels {
    pub fn of<'a>(keys: impl IntoIterator<Item = &'a Key>) -> Self {
        Self(keys.into_iter().filter(|key| key.is_varied && key.name != "vehicle").cloned().collect())
    }

    fn label(&self, vehicle: &str, cell: impl Fn(&Key) -> Value) -> String {
        self.0.iter().fold(vehicle.to_owned(), |label, key| format!("{label}, {}", words(&key.name, &cell(key))))
    }

    /// The rows of `table`, each with its label as its `vehicle`. A table from before the column `style` has it there already.
    pub fn stream_of<R: DeserializeOwned>(
        &self,
        run: &Path,
        table: &str,
    ) -> Result<impl Iterator<Item = Result<R>> + use<R>> {
        let labels = self.clone();
        table::stream_edited(run, table, move |header, cells| {
            let place = |column: &str| header.iter().position(|heading| heading == column);
            if let Some(vehicle) = place("vehicle").filter(|_| place("style").is_some()) {
                let cell = |key: &Key| match place(&key.name).map_or("", |place| &cells[place]) {
                    text if key.example.is_string() && !text.is_empty() => json!(text),
                    text => text.parse().unwrap_or_default(),
                };
                cells[vehicle] = labels.label(&cells[vehicle], cell);
            }
        })
    }

    /// A table that is not there has no rows.
    pub fn stream<R: Row>(&self, run: &Path) -> Result<impl Iterator<Item = Result<R>> + use<R>> {
        let is_stored = run.join(format!("{}.csv", R::TABLE)).exists();
        Ok(is_stored.then(|| self.stream_of(run, R::TABLE)).transpose()?.into_iter().flatten())
    }

    pub fn read<R: Row>(&self, run: &Path) -> Result<Vec<R>> {
        self.stream_of(run, R::TABLE)?.collect()
    }

    /// Writes `rows`, each of which sums up the rows of the table `source` that have its label, with that label in columns.
    pub fn write_summary<R: Row>(&self, folder: &Folder, source: &'static str, rows: &[R]) -> Result<()> {
        let words = ["vehicle", "style", "energy_basis"].map(|column| (column.to_owned(), json!("")));
        let example = Cells::from_iter(words.into_iter().chain(Key::examples(&self.0)));
        let mut known = HashMap::<String, Cells>::new();
        for row in
            Schema::new(source, example.clone()).read(folder.path())?.into_iter().filter(|row| row["style"].is_string())
        {
            let label = self.label(row["vehicle"].as_str().unwrap_or_default(), |key| row[&key.name].clone());
            let cells = known.entry(label).or_insert_with(|| row.clone());
            // Each route may have its own.
            let styles = [&*cells, &row]
                .into_iter()
                .filter_map(|row| row["style"].as_str())
                .flat_map(|styles| styles.split(" or "));
            cells["style"] = json!(distinct(styles).join(" or "));
        }
        let unpacked = |row: &R| {
            let mut cells = row.fields();
            cells.extend(cells["vehicle"].as_str().and_then(|label| known.get(label)).cloned().unwrap_or_default());
            cells
        };
        R::schema().with(example).write(folder, rows.iter().map(unpacked))
    }
}
