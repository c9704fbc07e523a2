//! The range check that every input passes.

use std::ops::RangeInclusive;

use super::error::{Error, Result};
use super::sentence::{Say, say};

/// Passes `value` through if it lies in `range`, which NaN never does.
pub fn in_range(name: impl Say, value: f64, range: RangeInclusive<f64>) -> Result<f64> {
    if range.contains(&value) {
        return Ok(value);
    }
    let [value, low, high] = [value, *range.start(), *range.end()].map(compact);
    Err(Error::input(say!("{} is {value}: give a number from {low} to {high}", name)))
}

/// Writes very large and very small numbers with an exponent.
fn compact(value: f64) -> String {
    if value == 0.0 || (1e-3..1e7).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
}
