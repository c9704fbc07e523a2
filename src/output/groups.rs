//! The rows of a table in groups, and their statistics, by Polars.

use polars_core::prelude::{ChunkAgg, ChunkQuantile, DataFrame, Float64Chunked};

use super::table::Row;
use crate::message::{Error, Result};

/// Rows that agree in some columns. An empty cell counts for nothing in its statistics.
pub struct RowGroup(DataFrame);

/// In order of first appearance.
pub fn group_by<R: Row>(rows: &[R], keys: &[&str]) -> Result<Vec<RowGroup>> {
    if rows.is_empty() {
        return Ok(Vec::new());
    }
    let frame = R::schema().frame(&Vec::from_iter(rows.iter().map(Row::cells)), str::to_owned);
    let groups = frame.and_then(|frame| frame.partition_by_stable(keys.iter().copied(), true));
    let groups = groups.map_err(|error| Error::input(format!("{} cannot be grouped: {error}", R::TABLE)))?;
    Ok(groups.into_iter().map(RowGroup).collect())
}

impl RowGroup {
    fn numbers(&self, column: &str) -> &Float64Chunked {
        let numbers = self.0.column(column).and_then(|cells| cells.f64());
        numbers.unwrap_or_else(|error| unreachable!("{column} is a column of numbers in its row's struct: {error}"))
    }

    pub fn rows(&self) -> usize {
        self.0.height()
    }

    /// That of the first row.
    pub fn text(&self, column: &str) -> String {
        self.0.column(column).ok().and_then(|cells| cells.str().ok()?.get(0)).unwrap_or_default().to_owned()
    }

    pub fn first(&self, column: &str) -> Option<f64> {
        self.numbers(column).get(0)
    }

    /// How many cells are filled.
    pub fn count(&self, column: &str) -> usize {
        self.rows() - self.numbers(column).null_count()
    }

    pub fn least(&self, column: &str) -> Option<f64> {
        self.numbers(column).min()
    }

    pub fn median(&self, column: &str) -> Option<f64> {
        self.numbers(column).median()
    }

    pub fn greatest(&self, column: &str) -> Option<f64> {
        self.numbers(column).max()
    }

    pub fn sum(&self, column: &str) -> Option<f64> {
        self.numbers(column).sum().filter(|_| self.count(column) > 0)
    }

    /// `None` unless every cell is filled.
    pub fn mean_of_all(&self, column: &str) -> Option<f64> {
        self.numbers(column).mean().filter(|_| self.count(column) == self.rows())
    }
}
