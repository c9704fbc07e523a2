//! The columns of a log, checked and in known units.

use super::headings::{self, CABIN, COOLING, CURRENT, FUEL, HEATING, LogOptions, POWER, SPEED, TEMPERATURE, VOLTAGE};
use super::signal::TimeSeries;
use super::{bare_units, rivals};
use crate::input::heading::Measurand;
use crate::input::sheet::{Sheet, SheetColumn, Values};
use crate::message::{Error, Message, Notice, Result, Setting, in_range, say};
use crate::route::median;
use crate::vehicle::climate::TEMPERATURE_RANGE_C;

/// Every column of these is read, to choose among them by their numbers. Of the others, the first is.
const DECISIVE: [Measurand; 6] = [Measurand::TIME, SPEED, POWER, VOLTAGE, CURRENT, FUEL];
/// Rows that are further apart than the first miss much of the driving. The second is a logger's minute, with its delay.
const SPARSE_S: [f64; 2] = [10.0, 75.0];
/// A car that reverses is no faster.
const REVERSING_MPS: f64 = 3.0;

pub struct LogTable {
    times_s: Vec<f64>,
    columns: Vec<(Measurand, Vec<f64>)>,
    /// The cure, if the times have no unit and were taken as seconds.
    pub doubted_time: Option<Message>,
}

/// A column that was chosen, while its unit is being settled.
struct ChosenColumn {
    quantity: Measurand,
    column: SheetColumn,
    values: Values,
}

impl LogTable {
    pub fn read(sheet: &Sheet, options: &LogOptions, notices: &mut Vec<Notice>) -> Result<Self> {
        let (lines, mut readings) = chosen(sheet, options, notices)?;
        if readings.first().is_none_or(|first| first.quantity != Measurand::TIME) {
            return Err(Error::input(say!(
                "no column is plainly the time: name it with {}",
                Setting("columns").at("time:s=HEADING")
            )));
        }
        settle_units(sheet, &mut readings, notices);
        let time = &readings[0];
        let in_milliseconds = headings::picking(sheet, Measurand::TIME, ":ms", time.column.index);
        let doubted_time = (!time.values.has_unit).then(|| in_milliseconds.clone());
        let mut table = Self { times_s: Vec::new(), columns: Vec::new(), doubted_time };
        for ChosenColumn { quantity, column, values } in readings {
            table.columns.push((quantity, checked(sheet, quantity, column.index, values, &lines, notices)?));
        }
        table.times_s = table.columns.remove(0).1;
        let mut intervals_s: Vec<f64> =
            table.times_s.windows(2).map(|pair| pair[1] - pair[0]).filter(|step| *step > 0.0).collect();
        let interval_s = median(&mut intervals_s);
        let speeds = table.columns.iter().filter(|(held, _)| *held == SPEED).flat_map(|(_, speeds)| speeds);
        if interval_s == 60.0 && speeds.filter(|speed| !speed.is_nan()).count() > 2 * (intervals_s.len() + 1) {
            return Err(Error::input(
                "its times are cut to the minute, as a spreadsheet saves them: give the logger's own file",
            ));
        } else if interval_s > SPARSE_S[1] {
            return Err(Error::input(say!(
                "its rows are over a minute apart: give a denser log, or the time's unit, as with {}",
                in_milliseconds
            )));
        } else if interval_s > SPARSE_S[0] {
            notices.push(Notice::SparseLog { interval_s });
        }
        Ok(table)
    }

    pub fn has(&self, quantity: Measurand) -> bool {
        self.columns.iter().any(|(held, _)| *held == quantity)
    }

    pub fn signal(&self, quantity: Measurand) -> TimeSeries {
        let column = self.columns.iter().find(|(held, _)| *held == quantity);
        column.map_or(TimeSeries::default(), |(_, values)| TimeSeries::new(&self.times_s, values))
    }

    pub fn power(&self) -> TimeSeries {
        if self.has(POWER) {
            return self.signal(POWER);
        }
        let (voltage, current) = (self.signal(VOLTAGE), self.signal(CURRENT));
        let power_w =
            |(&time_s, current_a): (&f64, &f64)| voltage.at(time_s).map_or(f64::NAN, |voltage_v| voltage_v * current_a);
        TimeSeries::new(&current.times_s, &Vec::from_iter(current.times_s.iter().zip(&current.values).map(power_w)))
    }
}

/// The line of each row, and one column for each quantity that the log has, in the order of `headings::ALL`.
fn chosen(sheet: &Sheet, options: &LogOptions, notices: &mut Vec<Notice>) -> Result<(Vec<usize>, Vec<ChosenColumn>)> {
    let skips_power = options.choices()?.iter().any(|choice| choice.quantity == POWER && choice.heading.is_empty());
    let (mut lines, mut readings) = (Vec::new(), Vec::<ChosenColumn>::new());
    let mut wanted = Vec::new();
    for quantity in headings::ALL {
        let has = |other| wanted.iter().any(|(held, _)| *held == other);
        let has_power = wanted.iter().any(|(held, column): &(_, SheetColumn)| *held == POWER && column.unit.is_some());
        let is_spare = match quantity {
            VOLTAGE | CURRENT => skips_power || has_power,
            Measurand::GRADE => has(Measurand::HEIGHT),
            Measurand::DISTANCE => sheet.position("waits").is_none(),
            _ => false,
        };
        let mut columns = if is_spare { continue } else { headings::candidates(sheet, quantity, options)? };
        if let ([first, second, ..], false) = (&columns[..], DECISIVE.contains(&quantity)) {
            notices.push(rivals::chosen(sheet, quantity, first, second));
            columns.truncate(1);
        }
        wanted.extend(columns.into_iter().map(|column| (quantity, column)));
    }
    if !wanted.is_empty() {
        let all;
        (lines, all) = sheet.read(&Vec::from_iter(wanted.iter().map(|(_, column)| *column)))?;
        let mut all = wanted.iter().zip(all).peekable();
        for quantity in headings::ALL {
            let of_quantity = std::iter::from_fn(|| all.next_if(|((held, _), _)| *held == quantity));
            let candidates = Vec::from_iter(of_quantity.map(|((_, column), values)| (*column, values)));
            let best = rivals::choose(sheet, quantity, candidates, notices)?;
            readings.extend(best.map(|(column, values)| ChosenColumn { quantity, column, values }));
        }
    }
    let has = |quantity| readings.iter().any(|reading| reading.quantity == quantity);
    let has_heights = has(Measurand::HEIGHT) || has(Measurand::GRADE);
    let has_circuit = has(VOLTAGE) && has(CURRENT);
    let is_missed = |quantity: &Measurand| match *quantity {
        Measurand::HEIGHT | Measurand::GRADE => !has_heights,
        POWER => !has(POWER) && !has_circuit,
        VOLTAGE => !has(POWER) && !has(VOLTAGE) && has(CURRENT),
        CURRENT => !has(POWER) && !has(CURRENT),
        Measurand::DISTANCE | FUEL => false,
        _ => !has(*quantity),
    };
    let missed = headings::ALL.into_iter().filter(is_missed);
    notices.extend(missed.filter_map(|quantity| headings::passed_over(sheet, quantity, options)));
    // A bare "Fuel" is more often the level in the tank.
    readings.retain(|reading| {
        reading.quantity != FUEL || reading.values.has_unit || !sheet.headings[reading.column.index].is("fuel")
    });
    // Volts and amperes leave no doubt, where a bare power could be in watts or kilowatts.
    readings.retain(|reading| reading.quantity != POWER || reading.values.has_unit || !has_circuit);
    Ok((lines, readings))
}

/// Converts the columns that name no unit, where it can be known. The first of `readings` is the time.
fn settle_units(sheet: &Sheet, readings: &mut [ChosenColumn], notices: &mut Vec<Notice>) {
    let [time, others @ ..] = readings else { return };
    let places = Vec::from_iter(
        [Measurand::LATITUDE, Measurand::LONGITUDE].iter().flat_map(|&quantity| sheet.columns(quantity).pop()),
    );
    let places = sheet.read(&places).map_or(Vec::new(), |(_, places)| places);
    let by_positions = |time: &ChosenColumn, speed: &ChosenColumn| match &places[..] {
        [north, east] => {
            bare_units::metres_per_unit(&time.values.numbers, &speed.values.numbers, [&north.numbers, &east.numbers])
        }
        _ => None,
    };
    let mut is_in_miles = false;
    for reading in others {
        let quantity = reading.quantity;
        if quantity == SPEED {
            mend_negative_speeds(reading, notices);
        }
        let unit = bare_units::of_logger(sheet, quantity, &reading.values.numbers, is_in_miles)
            .or_else(|| (quantity == SPEED).then(|| bare_units::of_speed(by_positions(time, reading)?))?);
        let unit =
            unit.filter(|_| !reading.values.has_unit).and_then(|name| Some((name, quantity.dimension.unit(name)?)));
        if let Some((name, unit)) = unit {
            reading.values.numbers.iter_mut().for_each(|number| *number = unit(*number));
            (reading.column.unit, reading.values.has_unit) = (Some(unit), true);
            let other_choice = headings::picking(sheet, quantity, ":UNIT", reading.column.index);
            notices.push(Notice::UnitInferred { column: sheet.name(reading.column.index), unit: name, other_choice });
        }
        if quantity != SPEED || !reading.values.has_unit {
            continue;
        }
        is_in_miles = reading.column.unit.is_some_and(|unit| bare_units::of_speed(unit(1.0)) == Some("mph"));
        let unit = bare_units::of_time(&time.values.numbers, &reading.values.numbers);
        if let Some((unit, length_s)) = unit.filter(|_| !time.values.has_unit) {
            time.values.numbers.iter_mut().for_each(|count| *count *= length_s);
            time.values.has_unit = true;
            let other_choice = headings::picking(sheet, Measurand::TIME, ":s", time.column.index);
            notices.push(Notice::UnitInferred { column: sheet.name(time.column.index), unit, other_choice });
        }
        if let Some(ratio) = by_positions(time, reading).filter(|ratio| !(0.75..1.25).contains(ratio)) {
            notices.push(Notice::SpeedAgainstPositions { column: sheet.name(reading.column.index), ratio });
        }
    }
}

/// Phones write −1 where they know no speed, and some cars count reversing as below zero.
fn mend_negative_speeds(ChosenColumn { column, values, .. }: &mut ChosenColumn, notices: &mut Vec<Notice>) {
    // A logger may have turned that −1 m/s into km/h or mph.
    let codes = column.unit.map_or(vec![-1.0, -3.6, -2.2], |unit| vec![-1.0, unit(-1.0)]);
    let (mut count, reversing) = (0, values.numbers.iter().filter(|speed| **speed < 0.0).count());
    let is_rare = 10 * reversing < values.filled();
    for speed in &mut values.numbers {
        if codes.iter().any(|code| (*speed - code).abs() < 1e-9) {
            (*speed, count) = (f64::NAN, count + 1);
        } else if is_rare && *speed > -REVERSING_MPS {
            *speed = speed.abs();
        }
    }
    notices.extend((count > 0).then_some(Notice::SpeedsUnknown { count }));
}

/// The numbers of a column, if their unit is known and a vehicle could have them.
fn checked(
    sheet: &Sheet,
    quantity: Measurand,
    index: usize,
    values: Values,
    lines: &[usize],
    notices: &mut Vec<Notice>,
) -> Result<Vec<f64>> {
    let name = sheet.name(index);
    if let Some(cell) = &values.unread {
        return Err(Error::input(format!("{cell} in the column {name} is not a time: give seconds, or a time of day")));
    }
    if !values.has_unit && values.filled() > 0 && [SPEED, POWER, FUEL, CABIN, HEATING, COOLING].contains(&quantity) {
        let usual = quantity.dimension.examples().split([',', ' ']).next().unwrap_or_default();
        let option = headings::picking(sheet, quantity, &format!(":{usual}"), index);
        return Err(Error::input(say!(
            "the column {name} has no unit: give one of {}, as with {}",
            quantity.dimension.examples(),
            option
        )));
    }
    let (numbers, notice) = if quantity == Measurand::GRADE { values.into_grades() } else { (values.numbers, None) };
    notices.extend(notice);
    let (unit, range) = match quantity {
        SPEED => ("m/s", 0.0..=140.0),
        TEMPERATURE => ("°C", TEMPERATURE_RANGE_C),
        Measurand::GRADE => ("rise over run", -1.0..=1.0),
        Measurand::TIME => ("s", -1e11..=1e11),
        _ => ("SI units", -1e8..=1e8),
    };
    let mut latest = f64::MIN;
    for (&number, line) in numbers.iter().zip(lines).filter(|(number, _)| !number.is_nan()) {
        in_range(format_args!("line {line}: {name}, in {unit},"), number, range.clone())?;
        if quantity == Measurand::TIME && number < latest - 1.0 {
            return Err(Error::input(format!(
                "line {line}: the time goes back: sort the rows, or split the log there"
            )));
        }
        latest = latest.max(number);
    }
    Ok(numbers)
}
