//! The columns of a log, checked and in known units.

use super::headings::{self, CABIN, COOLING, CURRENT, HEATING, LogOptions, POWER, SPEED, TEMPERATURE, VOLTAGE};
use super::signal::Signal;
use crate::error::{Error, Result, Setting, in_range};
use crate::notice::Notices;
use crate::route::median;
use crate::text::heading::Quantity;
use crate::text::sheet::{Sheet, Values};
use crate::vehicle::climate::TEMPERATURE_RANGE_C;

pub struct Table {
    times_s: Vec<f64>,
    columns: Vec<(Quantity, Vec<f64>)>,
}

impl Table {
    pub fn read(sheet: &Sheet, options: &LogOptions, notices: &mut Notices) -> Result<Self> {
        let (mut quantities, mut columns) = (Vec::new(), Vec::new());
        let skips_power = options.choices()?.iter().any(|(own, _, heading)| *own == POWER && heading.is_empty());
        for quantity in headings::ALL {
            let is_spare = match quantity {
                VOLTAGE | CURRENT => skips_power || quantities.contains(&POWER),
                Quantity::GRADE => quantities.contains(&Quantity::HEIGHT),
                Quantity::DISTANCE => sheet.position("waits").is_none(),
                _ => false,
            };
            if !is_spare && let Some(column) = headings::column(sheet, quantity, options, notices)? {
                quantities.push(quantity);
                columns.push(column);
            }
        }
        if quantities.first() != Some(&Quantity::TIME) {
            return Err(Error::input(format!(
                "no column is plainly the time: name it with {}",
                Setting::COLUMN.at("time:s=HEADING")
            )));
        }
        let ((lines, all), time_index) = (sheet.read(&columns)?, columns[0].index);
        let mut table = Self { times_s: Vec::new(), columns: Vec::new() };
        for ((quantity, column), values) in quantities.into_iter().zip(columns).zip(all) {
            let numbers = checked(sheet, quantity, column.index, values, &lines, notices)?;
            table.columns.push((quantity, numbers));
        }
        table.times_s = table.columns.remove(0).1;
        let mut intervals_s: Vec<f64> =
            table.times_s.windows(2).map(|pair| pair[1] - pair[0]).filter(|step| *step > 0.0).collect();
        if median(&mut intervals_s) > 60.0 {
            let option = headings::picking(sheet, Quantity::TIME, ":ms", time_index);
            return Err(Error::input(format!(
                "its rows are over a minute apart: give a denser log, or the time's unit, as with {option}"
            )));
        }
        Ok(table)
    }

    pub fn has(&self, quantity: Quantity) -> bool {
        self.columns.iter().any(|(own, _)| *own == quantity)
    }

    pub fn signal(&self, quantity: Quantity) -> Signal {
        let column = self.columns.iter().find(|(own, _)| *own == quantity);
        column.map_or(Signal::default(), |(_, values)| Signal::new(&self.times_s, values))
    }

    pub fn power(&self) -> Signal {
        if self.has(POWER) {
            return self.signal(POWER);
        }
        let (voltage, current) = (self.signal(VOLTAGE), self.signal(CURRENT));
        let power_w =
            |(&time_s, current_a): (&f64, &f64)| voltage.at(time_s).map_or(f64::NAN, |voltage_v| voltage_v * current_a);
        Signal::new(&current.times_s, &Vec::from_iter(current.times_s.iter().zip(&current.values).map(power_w)))
    }
}

/// The numbers of a column, if their unit is known and a vehicle could have them.
fn checked(
    sheet: &Sheet,
    quantity: Quantity,
    index: usize,
    values: Values,
    lines: &[usize],
    notices: &mut Notices,
) -> Result<Vec<f64>> {
    let name = sheet.name(index);
    if let Some(cell) = &values.unread {
        return Err(Error::input(format!("{cell} in the column {name} is not a time: give seconds, or a time of day")));
    }
    if !values.has_unit && values.filled() > 0 && [SPEED, POWER, CABIN, HEATING, COOLING].contains(&quantity) {
        let option = headings::picking(sheet, quantity, if quantity == SPEED { ":kmh" } else { ":kw" }, index);
        return Err(Error::input(format!(
            "the column {name} has no unit: give one of {}, as with {option}",
            quantity.dimension.examples()
        )));
    }
    let (numbers, notice) = if quantity == Quantity::GRADE { values.into_grades() } else { (values.numbers, None) };
    notices.extend(notice);
    let (unit, range) = match quantity {
        SPEED => ("m/s", 0.0..=140.0),
        TEMPERATURE => ("°C", TEMPERATURE_RANGE_C),
        Quantity::GRADE => ("rise over run", -1.0..=1.0),
        Quantity::TIME => ("s", -1e11..=1e11),
        _ => ("SI units", -1e8..=1e8),
    };
    let mut latest = f64::MIN;
    for (&number, line) in numbers.iter().zip(lines).filter(|(number, _)| !number.is_nan()) {
        in_range(format_args!("line {line}: {name}, in {unit},"), number, range.clone())?;
        if quantity == Quantity::TIME && number < latest - 1.0 {
            return Err(Error::input(format!(
                "line {line}: the time goes back: sort the rows, or split the log there"
            )));
        }
        latest = latest.max(number);
    }
    Ok(numbers)
}
