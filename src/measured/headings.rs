//! Which column of a log holds what.

use serde::Deserialize;

use crate::error::{Error, Result, Setting};
use crate::notice::{Notice, Notices};
use crate::text::heading::{Fit, Quantity, words};
use crate::text::quoted;
use crate::text::sheet::{Column, Sheet};
use crate::text::unit::Dimension;

/// `cycMps` is the speed in a FASTSim cycle.
pub const SPEED: Quantity =
    Quantity::new("speed", Dimension::Speed, &["speed", "velocity", "geschwindigkeit", "v", "mps"]);
pub const POWER: Quantity = Quantity::new(
    "power",
    Dimension::Power,
    &["power", "batterypower", "battpower", "packpower", "hvpower", "hvbatterypower"],
);
pub const VOLTAGE: Quantity = Quantity::new(
    "voltage",
    Dimension::Voltage,
    &["voltage", "batteryvoltage", "battvoltage", "packvoltage", "packvolts", "hvvoltage", "hvbatteryvoltage"],
);
pub const CURRENT: Quantity = Quantity::new(
    "current",
    Dimension::Current,
    &["current", "batterycurrent", "battcurrent", "packcurrent", "packamps", "hvcurrent", "hvbatterycurrent"],
);
pub const FUEL: Quantity = Quantity::new(
    "fuel",
    Dimension::Flow,
    &["fuel", "fuelrate", "fuelflow", "fuelflowrate", "fuelflowratehour", "fuelflowrateminute", "enginefuelrate"],
);
pub const CABIN: Quantity = Quantity::new("cabin", Dimension::Power, &["cabinpower", "hvacpower", "climatepower"]);
pub const HEATING: Quantity = Quantity::new("heating", Dimension::Power, &["heatingpower", "heaterpower"]);
pub const COOLING: Quantity =
    Quantity::new("cooling", Dimension::Power, &["coolingpower", "airconpower", "acpower", "airconditioningpower"]);
pub const TEMPERATURE: Quantity = Quantity::new(
    "temperature",
    Dimension::Temperature,
    &[
        "temperature",
        "temp",
        "ambienttemperature",
        "ambienttemp",
        "ambientairtemp",
        "ambientairtemperature",
        "outsidetemperature",
        "outsidetemp",
        "airtemperature",
        "outsideairtemperature",
    ],
);
pub const ALL: [Quantity; 13] = [
    Quantity::TIME,
    SPEED,
    Quantity::DISTANCE,
    Quantity::HEIGHT,
    Quantity::GRADE,
    POWER,
    VOLTAGE,
    CURRENT,
    FUEL,
    CABIN,
    HEATING,
    COOLING,
    TEMPERATURE,
];

/// The sign that a log gives to power or current that leaves the battery.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub enum Sign {
    /// Driving is above zero.
    Positive,
    /// Driving is below zero.
    Negative,
}

/// What a log's headings and numbers do not settle.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct LogOptions {
    /// Each is `QUANTITY[:UNIT]=HEADING`, such as `speed:mph=Speed (OBD)`. An empty heading leaves the quantity out.
    pub columns: Vec<String>,
    /// By default the sign is told from how the power follows the driving.
    pub drawn: Option<Sign>,
}

impl LogOptions {
    /// Each choice, as its quantity, the words of its unit, and its heading.
    pub(super) fn choices(&self) -> Result<Vec<(Quantity, String, &str)>> {
        let mut choices = Vec::new();
        for text in &self.columns {
            let parsed = text.split_once('=').and_then(|(what, heading)| {
                let (name, unit) = what.split_once(':').unwrap_or((what, ""));
                let (quantity, unit) =
                    (*ALL.iter().find(|quantity| quantity.name == name.trim())?, words(unit).concat());
                (unit.is_empty() || quantity.dimension.unit(&unit).is_some()).then_some((
                    quantity,
                    unit,
                    heading.trim(),
                ))
            });
            choices.push(parsed.ok_or_else(|| {
                Error::input(format!(
                    "{} is not QUANTITY[:UNIT]=HEADING: write it like speed:kmh=Speed, with one of {}",
                    Setting::COLUMN.at(quoted(text)),
                    ALL.map(|quantity| quantity.name).join(", ")
                ))
            })?);
        }
        Ok(choices)
    }
}

/// The option that picks the column at `index`.
pub fn picking(sheet: &Sheet, quantity: Quantity, unit: &str, index: usize) -> String {
    Setting::COLUMN.at(quoted(&format!("{}{unit}={}", quantity.name, sheet.headings[index].text)))
}

/// The column of `quantity`: the one that the user picked, or else the one that its heading names.
pub fn column(
    sheet: &Sheet,
    quantity: Quantity,
    options: &LogOptions,
    notices: &mut Notices,
) -> Result<Option<Column>> {
    let dimension = quantity.dimension;
    if let Some((_, unit, heading)) = options.choices()?.into_iter().find(|(own, ..)| *own == quantity) {
        let index = sheet.headings.iter().position(|own| own.text.eq_ignore_ascii_case(heading));
        return match index {
            _ if heading.is_empty() => Ok(None),
            Some(index) => Ok(Some(Column {
                index,
                dimension,
                unit: dimension.unit(&unit).or(sheet.headings[index].unit(dimension)),
            })),
            None => Err(Error::input(format!(
                "no column is headed {}: give {} one that is",
                quoted(heading),
                Setting::COLUMN
            ))),
        };
    }
    // In a plan's own profile the power is that at the wheels, and no measurement.
    if quantity == POWER && sheet.position("forcen").is_some() {
        return Ok(None);
    }
    let columns = sheet.columns(quantity);
    let decides_energy = [SPEED, POWER, VOLTAGE, CURRENT].contains(&quantity);
    match columns[..] {
        [first, second, ..] if decides_energy => Err(Error::input(format!(
            "both {} and {} could be the {}: pick one, as with {}",
            sheet.name(first.index),
            sheet.name(second.index),
            quantity.name,
            picking(sheet, quantity, "", first.index)
        ))),
        [first, ref others @ ..] => {
            let unused = |other: &Column| Notice::ColumnChosen {
                quantity: quantity.name,
                column: sheet.name(first.index),
                other_choice: picking(sheet, quantity, "", other.index),
            };
            notices.extend(others.first().map(unused));
            let is_cycle = quantity == SPEED && sheet.headings[first.index].is("mps")
                || sheet.headings[first.index].text == "cycGrade";
            Ok(Some(Column { unit: first.unit.or(is_cycle.then_some(|value| value)), ..first }))
        }
        [] => {
            let is_notable =
                |fit: &Fit| matches!(fit, Fit::UnknownUnit) || [Quantity::HEIGHT, Quantity::GRADE].contains(&quantity);
            let unclear = |(index, _)| Notice::ColumnUnclear {
                quantity: quantity.name,
                column: sheet.name(index),
                choice: picking(sheet, quantity, "", index),
            };
            let is_plan = sheet.position("forcen").is_some();
            notices.extend(sheet.fits(quantity).find(|(_, fit)| !is_plan && is_notable(fit)).map(unclear));
            Ok(None)
        }
    }
}
