//! Typed rows, gathered in Polars and written as CSV and Parquet, a batch at a time.

use std::collections::HashMap;
use std::fs::File;
use std::path::{Path, PathBuf};

use polars_core::prelude::{Column, DataFrame, PolarsResult};
use polars_io::prelude::{CsvWriter, ParquetWriter, SerWriter};
use polars_io::{csv::write as polars_csv, parquet::write as polars_parquet};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::escape;
use super::folder::{Folder, unwritable};
use crate::message::{Error, Result};

const BATCH_ROWS: usize = 4096;

/// A row of a table. Its fields are text, whole numbers, flags, `f64` or `Option<f64>`.
pub trait Row: Serialize + DeserializeOwned + Default {
    /// The name of its files.
    const TABLE: &'static str;

    fn fields(&self) -> Map<String, Value> {
        fields(self)
    }

    fn cells(&self) -> Vec<Value> {
        fields(self).into_values().collect()
    }

    fn schema() -> Schema {
        Schema { table: Self::TABLE, example: fields(&Self::default()) }
    }
}

fn fields(row: &impl Serialize) -> Map<String, Value> {
    match serde_json::to_value(row) {
        Ok(Value::Object(fields)) => fields,
        _ => unreachable!("a row is a struct of plain fields"),
    }
}

/// A table's name, and a row whose values show each column's type.
pub struct Schema {
    pub table: &'static str,
    example: Map<String, Value>,
}

impl Schema {
    pub fn new(table: &'static str, example: Map<String, Value>) -> Self {
        Self { table, example }
    }

    /// With the columns of `example` too. One that it has keeps its place.
    pub fn with(mut self, example: Map<String, Value>) -> Self {
        self.example.extend(example);
        self
    }

    /// Those of `fields`, in its order.
    pub fn cells(&self, fields: &Map<String, Value>) -> Vec<Value> {
        self.example.keys().map(|column| fields.get(column).cloned().unwrap_or_default()).collect()
    }

    pub fn write(self, folder: &Folder, rows: impl IntoIterator<Item = Map<String, Value>>) -> Result<()> {
        let mut writer = TableWriter::new(folder, self)?;
        rows.into_iter().try_for_each(|row| writer.push(writer.schema.cells(&row)))?;
        writer.finish()
    }

    /// The rows of its CSV file, with its columns and their types. A column that the file lacks is empty.
    pub fn read(&self, folder: &Path) -> Result<Vec<Map<String, Value>>> {
        let typed = |mut texts: HashMap<String, String>| {
            let cell = |(column, example): (&String, &Value)| {
                let text = texts.remove(column).filter(|text| !text.is_empty());
                let cell =
                    if example.is_string() { text.map(Value::from) } else { text.and_then(|text| text.parse().ok()) };
                (column.clone(), cell.unwrap_or_default())
            };
            self.example.iter().map(cell).collect()
        };
        stream_edited(folder, self.table, |_, _| ())?.map(|row| row.map(typed)).collect()
    }
    pub(super) fn frame(&self, rows: &[Vec<Value>], text: fn(&str) -> String) -> PolarsResult<DataFrame> {
        let column = |(index, (name, example)): (usize, (&String, &Value))| {
            let cells = rows.iter().map(|row| row.get(index).unwrap_or(&Value::Null));
            let name = name.as_str().into();
            match example {
                Value::String(_) => Column::new(
                    name,
                    cells.map(|cell| cell.as_str().filter(|cell| !cell.is_empty()).map(text)).collect::<Vec<_>>(),
                ),
                Value::Bool(_) => Column::new(name, cells.map(Value::as_bool).collect::<Vec<_>>()),
                _ if example.is_u64() => Column::new(name, cells.map(Value::as_u64).collect::<Vec<_>>()),
                _ => Column::new(name, cells.map(Value::as_f64).collect::<Vec<_>>()),
            }
        };
        DataFrame::new(rows.len(), self.example.iter().enumerate().map(column).collect())
    }
}

pub struct TableWriter {
    schema: Schema,
    path: PathBuf,
    rows: Vec<Vec<Value>>,
    csv: polars_csv::BatchedWriter<File>,
    parquet: polars_parquet::BatchedWriter<File>,
}

impl TableWriter {
    pub fn new(folder: &Folder, schema: Schema) -> Result<Self> {
        let path = folder.path().join(schema.table);
        let csv = folder.stage(&format!("{}.csv", schema.table))?;
        let parquet = folder.stage(&format!("{}.parquet", schema.table))?;
        let writers = schema.frame(&[], str::to_owned).and_then(|empty| {
            Ok((CsvWriter::new(csv).batched(empty.schema())?, ParquetWriter::new(parquet).batched(empty.schema())?))
        });
        let (csv, parquet) = writers.map_err(|error| unwritable(&path, error))?;
        Ok(Self { schema, path, rows: Vec::new(), csv, parquet })
    }

    pub fn table(&self) -> &'static str {
        self.schema.table
    }

    pub fn push(&mut self, cells: Vec<Value>) -> Result<()> {
        self.rows.push(cells);
        if self.rows.len() < BATCH_ROWS { Ok(()) } else { self.flush().map_err(|error| unwritable(&self.path, error)) }
    }

    pub fn finish(mut self) -> Result<()> {
        let finished = self.flush().and_then(|()| self.csv.finish()).and_then(|()| self.parquet.finish());
        finished.map(drop).map_err(|error| unwritable(&self.path, error))
    }

    fn flush(&mut self) -> PolarsResult<()> {
        let rows = std::mem::take(&mut self.rows);
        if !rows.is_empty() {
            self.csv.write_batch(&self.schema.frame(&rows, escape::cell)?)?;
            self.parquet.write_batch(&self.schema.frame(&rows, str::to_owned)?)?;
        }
        Ok(())
    }
}

pub fn write<R: Row>(folder: &Folder, rows: impl IntoIterator<Item = R>) -> Result<()> {
    R::schema().write(folder, rows.into_iter().map(|row| row.fields()))
}

/// The rows of a table's CSV file, one at a time. `edit` gets the header, and may change a row's cells.
pub fn stream_edited<R: DeserializeOwned, E: Fn(&csv::StringRecord, &mut [String])>(
    folder: &Path,
    table: &str,
    edit: E,
) -> Result<impl Iterator<Item = Result<R>> + use<R, E>> {
    let path = folder.join(format!("{table}.csv"));
    let reader = csv::Reader::from_path(&path);
    let unreadable =
        move |error: csv::Error| Error::input(format!("{}: {error}: run the experiment again", path.display()));
    let mut reader = reader.map_err(&unreadable)?;
    let header = reader.headers().map_err(&unreadable)?.clone();
    Ok(reader.into_records().map(move |record| {
        let restore = |record: csv::StringRecord| {
            let mut cells = Vec::from_iter(record.iter().map(|cell| escape::from_cell(cell).to_owned()));
            edit(&header, &mut cells);
            csv::StringRecord::from(cells)
        };
        record.map(restore).and_then(|record| record.deserialize(Some(&header))).map_err(&unreadable)
    }))
}

pub fn read<R: Row>(folder: &Path) -> Result<Vec<R>> {
    stream_edited(folder, R::TABLE, |_, _| ())?.collect()
}
