//! Which column of a log holds what.

use serde::Deserialize;

use crate::input::heading::{HeadingFit, Measurand, words};
use crate::input::quoted;
use crate::input::sheet::{Sheet, SheetColumn};
use crate::input::unit::Dimension;
use crate::message::{Error, Message, Notice, Result, Setting, say};
use crate::options::TrackChoice;
use crate::vehicle::Fuel;

/// `cycMps` is the speed in a FASTSim cycle, and `v_act` that in a run of VECTO.
pub const SPEED: Measurand =
    Measurand::new("speed", Dimension::Speed, &["speed", "spd", "velocity", "geschwindigkeit", "v", "mps", "vact"]);
pub const POWER: Measurand = Measurand::new(
    "power",
    Dimension::Power,
    &["power", "batterypower", "battpower", "packpower", "hvpower", "hvbatterypower"],
);
pub const VOLTAGE: Measurand = Measurand::new(
    "voltage",
    Dimension::Voltage,
    &["voltage", "batteryvoltage", "battvoltage", "packvoltage", "packvolts", "hvvoltage", "hvbatteryvoltage"],
);
pub const CURRENT: Measurand = Measurand::new(
    "current",
    Dimension::Current,
    &["current", "batterycurrent", "battcurrent", "packcurrent", "packamps", "hvcurrent", "hvbatterycurrent"],
);
pub const FUEL: Measurand = Measurand::new(
    "fuel",
    Dimension::Flow,
    &["fuel", "fuelrate", "fuelflow", "fuelflowrate", "fuelflowratehour", "fuelflowrateminute", "enginefuelrate"],
);
pub const CABIN: Measurand = Measurand::new("cabin", Dimension::Power, &["cabinpower", "hvacpower", "climatepower"]);
pub const HEATING: Measurand = Measurand::new("heating", Dimension::Power, &["heatingpower", "heaterpower"]);
pub const COOLING: Measurand =
    Measurand::new("cooling", Dimension::Power, &["coolingpower", "airconpower", "acpower", "airconditioningpower"]);
pub const TEMPERATURE: Measurand = Measurand::new(
    "temperature",
    Dimension::Temperature,
    &[
        "temperature",
        "temp",
        "oat",
        "ambient",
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
pub const ALL: [Measurand; 13] = [
    Measurand::TIME,
    SPEED,
    Measurand::DISTANCE,
    Measurand::HEIGHT,
    Measurand::GRADE,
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
///
/// ```
/// # use ecopace::measured::{DriveLog, LogOptions, Sign};
/// let mut options = LogOptions::default();
/// options.drawn = Some(Sign::Positive);
/// let log = DriveLog::read("tests/data/format-1-e38d288/inputs/log.csv", &options)?;
/// # Ok::<(), ecopace::Error>(())
/// ```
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
///
/// ```
/// # use ecopace::measured::{DriveLog, LogOptions};
/// let mut options = LogOptions::default();
/// options.columns.push("power:kw=battery_power_kw".to_owned());
/// let log = DriveLog::read("tests/data/format-1-e38d288/inputs/log.csv", &options)?;
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct LogOptions {
    /// Each is `QUANTITY[:UNIT]=HEADING`, such as `speed:mph=Speed (OBD)`. An empty heading leaves the quantity out.
    pub columns: Vec<String>,
    /// By default the sign is told from how the power follows the driving.
    pub drawn: Option<Sign>,
    /// Which part of a track with times.
    pub part: TrackChoice,
}

/// One of [`LogOptions::columns`], taken apart.
pub(super) struct ColumnChoice<'a> {
    pub quantity: Measurand,
    /// Its words, run together.
    pub unit: String,
    pub heading: &'a str,
}

impl LogOptions {
    pub(super) fn choices(&self) -> Result<Vec<ColumnChoice<'_>>> {
        let mut choices = Vec::new();
        for text in &self.columns {
            let parsed = text.split_once('=').and_then(|(what, heading)| {
                let (name, unit) = what.split_once(':').unwrap_or((what, ""));
                let quantity = *ALL.iter().find(|quantity| quantity.name == name.trim())?;
                let unit = words(unit).concat();
                (unit.is_empty() || quantity.dimension.unit(&unit).is_some()).then_some(ColumnChoice {
                    quantity,
                    unit,
                    heading: heading.trim(),
                })
            });
            choices.push(parsed.ok_or_else(|| {
                Error::input(say!(
                    "{} is not QUANTITY[:UNIT]=HEADING: write it like speed:kmh=Speed, with one of {}",
                    Setting("columns").at(quoted(text)),
                    ALL.map(|quantity| quantity.name).join(", ")
                ))
            })?);
        }
        Ok(choices)
    }
}

/// The option that picks the column at `index`.
pub fn picking(sheet: &Sheet, quantity: Measurand, unit: &str, index: usize) -> Message {
    Setting("columns").at(quoted(&format!("{}{unit}={}", quantity.name, sheet.headings[index].text)))
}

/// The columns that may hold `quantity`: the one that the user picked, or else those whose headings name it.
pub fn candidates(sheet: &Sheet, quantity: Measurand, options: &LogOptions) -> Result<Vec<SheetColumn>> {
    let dimension = quantity.dimension;
    if let Some(ColumnChoice { unit, heading, .. }) =
        options.choices()?.into_iter().find(|choice| choice.quantity == quantity)
    {
        let index = sheet.headings.iter().position(|found| found.text.eq_ignore_ascii_case(heading));
        return match index {
            _ if heading.is_empty() => Ok(Vec::new()),
            Some(index) => {
                let unit = dimension.unit(&unit).or(sheet.headings[index].unit(dimension));
                Ok(vec![SheetColumn { index, dimension, unit }])
            }
            None => Err(Error::input(say!(
                "no column is headed {}: give {} one that is",
                quoted(heading),
                Setting("columns")
            ))),
        };
    }
    // In a plan's own profile the power is that at the wheels, and no measurement.
    if quantity == POWER && is_profile(sheet) {
        return Ok(Vec::new());
    }
    let mut columns = sheet.columns(quantity);
    for column in columns.iter_mut().filter(|column| column.unit.is_none()) {
        let heading = &sheet.headings[column.index];
        if quantity == SPEED && heading.is("mps") || heading.text == "cycGrade" {
            column.unit = Some(|value| value);
        }
    }
    if quantity == FUEL
        && let Some(index) = sheet.position("fcmapgh")
    {
        columns.push(SheetColumn {
            index,
            dimension,
            unit: Some(|g_per_h| g_per_h / Fuel::Diesel.grams_per_litre() / 3600.0),
        });
    }
    if quantity == Measurand::TIME && columns.is_empty() {
        columns.extend(sheet.position("date").map(|index| SheetColumn { index, dimension, unit: None }));
    }
    Ok(columns)
}

fn is_profile(sheet: &Sheet) -> bool {
    sheet.position("forcen").is_some()
}

/// Says so if a column looks as though it held `quantity`, which none plainly does.
pub fn passed_over(sheet: &Sheet, quantity: Measurand, options: &LogOptions) -> Option<Notice> {
    let is_left_out = options.choices().ok()?.iter().any(|choice| choice.quantity == quantity);
    let is_notable = |(index, fit): &(usize, HeadingFit)| match fit {
        HeadingFit::Exact(_) => false,
        HeadingFit::UnknownUnit => true,
        HeadingFit::Resembles if quantity == POWER => words(&sheet.headings[*index].text)
            .iter()
            .any(|word| ["battery", "batt", "pack", "hv", "traction"].contains(&word.as_str())),
        HeadingFit::Resembles => [Measurand::HEIGHT, Measurand::GRADE].contains(&quantity),
    };
    let (index, _) = sheet.fits(quantity).find(is_notable).filter(|_| !is_profile(sheet) && !is_left_out)?;
    let choice = picking(sheet, quantity, "", index);
    Some(Notice::ColumnUnclear { quantity: quantity.name, column: sheet.name(index), choice })
}
