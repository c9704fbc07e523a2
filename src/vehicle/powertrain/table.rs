//! Tables by a shaft's speed and torque, as CSV, as a workbook, or as VECTO's `.vmap` and `.vfld`.

use std::f64::consts::PI;
use std::path::Path;

use crate::input;
use crate::input::heading::words;
use crate::input::sheet::{Sheet, SheetColumn};
use crate::input::unit::Dimension;
use crate::message::{Error, Result, in_range};

pub const RAD_PER_S_PER_RPM: f64 = PI / 30.0;
/// Choosing the gears takes time with the number of rows.
const MOST_ROWS: usize = 10_000;

pub struct ShaftTable {
    /// The speed in rad/s, the torque in Nm, and the number in the third column, or else 0.
    pub rows: Vec<[f64; 3]>,
    /// That of the third column.
    pub heading: String,
}

/// A heading in lower case, without spaces and signs: `n [1/min]` is `n1min`.
pub fn plain(heading: &str) -> String {
    words(heading).concat()
}

fn is_speed(heading: &str) -> bool {
    ["rpm", "1min", "umin", "rads"].iter().any(|unit| heading.ends_with(unit))
        || matches!(heading, "speed" | "enginespeed" | "motorspeed")
}

fn is_torque(heading: &str) -> bool {
    let is_least = ["drag", "motoring", "loss"].iter().any(|word| heading.contains(word));
    (heading.ends_with("torque") || heading.ends_with("nm")) && !is_least
}

/// Whether a [`plain`] heading is of some kind.
type HeadingTest = fn(&str) -> bool;

/// `third` tells the heading of a third column, and says what to call one.
pub fn read(path: &Path, third: Option<(HeadingTest, &str)>) -> Result<ShaftTable> {
    let bytes = input::read_bytes(path, input::MAX_DATA_BYTES)?;
    let text = input::decode(input::unpack(bytes, &[".csv"], input::MAX_DATA_BYTES)?, input::MAX_DATA_BYTES)?;
    let kinds = Vec::from_iter([is_speed, is_torque].into_iter().chain(third.map(|(is_third, _)| is_third)));
    let columns = |sheet: &Sheet| {
        let column = |is_kind: &HeadingTest| sheet.headings.iter().position(|heading| is_kind(&plain(&heading.text)));
        kinds.iter().map(column).collect::<Option<Vec<usize>>>()
    };
    let sheet = Sheet::find(&text, |sheet| columns(sheet).is_some())?;
    let (indices, sheet) = sheet.and_then(|sheet| Some((columns(&sheet)?, sheet))).ok_or_else(|| {
        let others = third.map_or(String::new(), |(_, examples)| format!(", and one of {examples}"));
        Error::input(format!("line 1: a column is missing: give speed_rpm, torque_nm{others}"))
    })?;
    // As a grade, a number is read with no conversion. The units are applied below.
    let bare = |&index: &usize| SheetColumn { index, dimension: Dimension::Grade, unit: None };
    let (lines, values) = sheet.read(&Vec::from_iter(indices.iter().map(bare)))?;
    let speed_unit = if plain(&sheet.headings[indices[0]].text).ends_with("rads") { 1.0 } else { RAD_PER_S_PER_RPM };
    let mut rows = Vec::new();
    for (row, line) in lines.into_iter().enumerate() {
        let [speed, torque_nm, third] =
            [0, 1, 2].map(|column| values.get(column).map_or(0.0, |values| values.numbers[row]));
        // A grid of speeds and torques is blank where the machine cannot go.
        if !(speed + torque_nm + third).is_nan() {
            in_range(format_args!("line {line}: the speed"), speed, 0.0..=1e5)?;
            in_range(format_args!("line {line}: the torque in Nm"), torque_nm, -1e6..=1e6)?;
            rows.push([
                speed_unit * speed,
                torque_nm,
                in_range(format_args!("line {line}: the third number"), third, 0.0..=1e7)?,
            ]);
        }
    }
    if !(2..=MOST_ROWS).contains(&rows.len()) {
        return Err(Error::input(format!("it has {} rows: give from 2 to {MOST_ROWS}", rows.len())));
    }
    Ok(ShaftTable { rows, heading: indices.get(2).map_or(String::new(), |&index| sheet.headings[index].text.clone()) })
}
