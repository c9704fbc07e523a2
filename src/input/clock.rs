//! The times in a logger's column, however they are spelt.
//!
//! Only the differences between them matter. So where the date is in a local order, the time of day
//! is read alone, and a step back by more than an hour is the next day.

use super::number::{decimal, timestamp_s};
use super::unit::ColumnUnit;

const DAY_S: f64 = 86_400.0;
/// A count since 1970 that is above this is in milliseconds, or it would be past the year 5000.
const LEAST_EPOCH_MS: f64 = 1e11;
/// The year 2001. No log is that many milliseconds long.
const LEAST_EPOCH_S: f64 = 1e9;

#[derive(Debug, Default)]
pub struct TimeReader {
    unit: Option<ColumnUnit>,
    /// Whether 173418 means 17:34:18.
    is_packed: bool,
    midnight_s: f64,
    latest_of_day_s: f64,
}

impl TimeReader {
    pub fn new(unit: Option<ColumnUnit>, is_packed: bool) -> Self {
        Self { unit, is_packed, ..Self::default() }
    }

    /// Whether `cell` is a count of which nothing tells the unit.
    pub fn is_bare(&self, cell: &str) -> bool {
        self.unit.is_none() && !self.is_packed && decimal(cell).is_some_and(|count| count < LEAST_EPOCH_S)
    }

    /// The next time, in seconds.
    pub fn read(&mut self, cell: &str) -> Option<f64> {
        let of_day_s = match (decimal(cell.trim_end().trim_end_matches('s')), self.unit) {
            (Some(count), Some(unit)) => return Some(unit(count)),
            (Some(packed), None) if self.is_packed && packed < 240_000.0 => {
                3600.0 * (packed / 1e4).floor() + 60.0 * (packed / 100.0 % 100.0).floor() + packed % 100.0
            }
            (Some(count), None) => return Some(if count > LEAST_EPOCH_MS { count / 1000.0 } else { count }),
            (None, _) => match timestamp_s(cell) {
                Some(time_s) => return Some(time_s),
                None => time_of_day_s(cell)?,
            },
        };
        if of_day_s < self.latest_of_day_s - 3600.0 {
            self.midnight_s += DAY_S;
        }
        self.latest_of_day_s = of_day_s;
        Some(self.midnight_s + of_day_s)
    }
}

fn time_of_day_s(cell: &str) -> Option<f64> {
    let in_time = |letter: char| letter.is_ascii_digit() || matches!(letter, ':' | '.' | ',');
    let time = cell.split(|letter| !in_time(letter)).find(|part| part.contains(':'))?;
    let parts: Vec<f64> = time.split(':').map(decimal).collect::<Option<_>>()?;
    let (hours, rest_s) = match parts[..] {
        [hours, minutes, seconds] => (hours, 60.0 * minutes + seconds),
        // Beside a date it is a time of day, and alone a stopwatch's reading.
        [hours, minutes] if time != cell.trim() => (hours, 60.0 * minutes),
        [minutes, seconds] => (0.0, 60.0 * minutes + seconds),
        _ => return None,
    };
    let has =
        |half: &str| cell.split(|letter: char| !letter.is_alphabetic()).any(|word| word.eq_ignore_ascii_case(half));
    let hours = if has("am") || has("pm") { hours % 12.0 + if has("pm") { 12.0 } else { 0.0 } } else { hours };
    Some(3600.0 * hours + rest_s)
}
