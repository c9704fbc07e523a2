//! Reads a table of speeds over distance or over time.

use std::path::Path;

use super::headings::SPEED;
use crate::input;
use crate::input::heading::Measurand;
use crate::input::sheet::{self, Sheet};
use crate::input::unit::Dimension;
use crate::message::{Error, Result, in_range};
use crate::trip::{GivenSpeeds, Sample};
use crate::units::speed_mps;

/// Below this a vehicle stands. A simulator's speed may never quite reach 0.
const STANDING_MPS: f64 = 0.05;
/// Between two rows at rest, the distance may drift by this much.
const DRIFT_M: f64 = 0.5;

/// Anyone's speeds along a road, to be [evaluated](crate::report::Evaluated).
#[derive(Debug, Clone)]
pub struct SpeedProfile {
    pub(crate) source: String,
    pub(crate) speeds: GivenSpeeds,
    /// By the table's own times, if it has any.
    pub(crate) duration_s: Option<f64>,
}

impl SpeedProfile {
    /// Reads a table with `distance_m` or `time_s`, and a speed such as `speed_kmh`. It may also have `wait_s`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let source = input::label(path.as_ref());
        let text = input::read(path.as_ref(), input::MAX_DATA_BYTES);
        text.and_then(|text| Self::parse(&text, &source)).map_err(|error| error.within(&source))
    }

    /// Reads columns that are named as in such a file.
    pub fn from_columns(name: &str, columns: &[(String, Vec<f64>)]) -> Result<Self> {
        let text = sheet::from_columns(columns).and_then(|bytes| input::decode(bytes, input::MAX_DATA_BYTES));
        text.and_then(|text| Self::parse(&text, name)).map_err(|error| error.within(name))
    }

    fn parse(text: &str, source: &str) -> Result<Self> {
        let has = |sheet: &Sheet, quantity| !sheet.columns(quantity).is_empty();
        let is_header =
            |sheet: &Sheet| has(sheet, SPEED) && (has(sheet, Measurand::DISTANCE) || has(sheet, Measurand::TIME));
        let sheet = Sheet::find(text, is_header)?.ok_or_else(|| {
            Error::input("it is no table of speeds: give the columns distance_m or time_s, and speed_kmh")
        })?;
        let (lines, speeds) = column(&sheet, SPEED, "speed_kmh")?.unwrap_or_default();
        let numbers =
            |quantity, example| column(&sheet, quantity, example).map(|found| found.map(|(_, numbers)| numbers));
        let [places, times, waits] = [
            numbers(Measurand::DISTANCE, "distance_m")?,
            numbers(Measurand::TIME, "time_s")?,
            numbers(Measurand::WAIT, "wait_s")?,
        ];
        let mut samples: Vec<Sample> = Vec::new();
        for (row, line) in lines.into_iter().enumerate() {
            let rise =
                |values: &Option<Vec<f64>>| values.as_ref().map(|values| values[row] - values[row.saturating_sub(1)]);
            let [wait_s, waited_s] = [row, row.saturating_sub(1)].map(|row| waits.as_ref().map(|waits| waits[row]));
            // Times may hold the wait of the row before, as those of a plan do.
            let duration_s =
                rise(&times).map(|all_s| all_s - waited_s.filter(|&waited_s| waited_s <= all_s).unwrap_or(0.0));
            let row = Row { speed_mps: speeds[row], length_m: rise(&places), duration_s, wait_s };
            row.add_to(&mut samples).map_err(|error| error.within(format_args!("line {line}")))?;
        }
        if samples.len() < 2 {
            return Err(Error::input("the vehicle never moves: give the speeds of a drive"));
        }
        let speeds =
            GivenSpeeds { samples, is_by_time: places.is_none(), has_waits: times.is_some() || waits.is_some() };
        Ok(Self { source: source.to_owned(), speeds, duration_s: times.map(|times| times[times.len() - 1] - times[0]) })
    }
}

/// The line and the number of each row, in SI units, if the table has the column.
fn column(sheet: &Sheet, quantity: Measurand, example: &str) -> Result<Option<(Vec<usize>, Vec<f64>)>> {
    let column = match sheet.columns(quantity)[..] {
        [] => return Ok(None),
        [column] => column,
        [first, second, ..] => {
            let (first, second) = (sheet.name(first.index), sheet.name(second.index));
            return Err(Error::input(format!(
                "the columns {first} and {second} are both a {}: keep one",
                quantity.name
            )));
        }
    };
    let (lines, mut values) = sheet.read(&[column])?;
    let (values, name) = (values.remove(0), sheet.name(column.index));
    if let Some(row) = values.numbers.iter().position(|number| !number.is_finite()) {
        return Err(Error::input(format!("line {}: {name} has no number: give one in every row", lines[row])));
    } else if !values.has_unit
        && !sheet.headings[column.index].is("mps")
        && !lines.is_empty()
        && quantity.dimension != Dimension::Time
    {
        return Err(Error::input(format!("the column {name} has no unit: name it like {example}")));
    }
    Ok(Some((lines, values.numbers)))
}

/// Its length and its duration are from the row before.
struct Row {
    speed_mps: f64,
    length_m: Option<f64>,
    duration_s: Option<f64>,
    wait_s: Option<f64>,
}

impl Row {
    fn add_to(self, samples: &mut Vec<Sample>) -> Result<()> {
        let to_mps = Some(in_range("the speed in m/s", self.speed_mps, -STANDING_MPS..=140.0)?)
            .filter(|&mps| mps >= STANDING_MPS);
        let (to_mps, wait_s) =
            (to_mps.unwrap_or(0.0), in_range("the wait in s", self.wait_s.unwrap_or(0.0), 0.0..=1e7)?);
        let sample = Sample { at_m: 0.0, w: 0.5 * to_mps * to_mps, wait_s };
        let Some(last) = samples.last_mut() else {
            samples.push(sample);
            return Ok(());
        };
        let mean_mps = 0.5 * (speed_mps(last.w) + to_mps);
        let length_m = self.length_m.unwrap_or(mean_mps * self.duration_s.unwrap_or(0.0));
        if length_m < 0.0 || self.duration_s.is_some_and(|duration_s| duration_s < 0.0) {
            return Err(Error::input("the distance or the time goes back: give one drive, in order"));
        } else if mean_mps == 0.0 && length_m > DRIFT_M {
            return Err(Error::input(
                "the vehicle moves on between two rows at rest: give a row with its speed between them",
            ));
        }
        // With no column of waits, they are the time at rest that the distance does not take.
        let spare_s = |moving_s: f64| {
            self.duration_s.filter(|_| self.wait_s.is_none()).map_or(0.0, |all_s| (all_s - moving_s).max(0.0))
        };
        if mean_mps == 0.0 || length_m == 0.0 {
            (last.w, last.wait_s) = (last.w.min(sample.w), last.wait_s + self.duration_s.unwrap_or(0.0) + wait_s);
        } else {
            last.wait_s += if last.w == 0.0 { spare_s(length_m / mean_mps) } else { 0.0 };
            let at_m = last.at_m + length_m;
            samples.push(Sample { at_m, ..sample });
        }
        match samples[..] {
            [.., before, last] if before.w + last.w == 0.0 => {
                Err(Error::input("the speed drops to 0 in no distance: give a row before it with a speed"))
            }
            _ => Ok(()),
        }
    }
}
