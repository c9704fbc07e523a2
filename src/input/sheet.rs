//! Tables as spreadsheets and loggers save them: any delimiter or decimal mark, with a title or a row of units.

use csv::{ReaderBuilder, StringRecord};

use super::clock::TimeReader;
use super::decode::quoted;
use super::heading::{Heading, HeadingFit, Measurand, words};
use super::number::{decimal, grouped, is_blank, sexagesimal};
use super::unit::{ColumnUnit, Dimension};
use crate::message::{Error, Notice, Result};

/// The header may follow a title and some notes.
const HEADER_WITHIN_LINES: usize = 30;
const MAX_LINE_BYTES: usize = 1 << 16;
/// Twice a 2,000 km road with a row at every metre.
pub const MAX_ROWS: usize = 4_000_000;

/// No road is steeper, so a greater number is in percent.
const STEEPEST_GRADE: f64 = 0.45;

pub struct Sheet<'a> {
    /// From the header on.
    table: &'a str,
    pub header_line: usize,
    delimiter: u8,
    pub headings: Vec<Heading>,
    /// The header, and any rows of units and of sources under it.
    header_rows: usize,
}

#[derive(Debug, Clone, Copy)]
pub struct SheetColumn {
    pub index: usize,
    pub dimension: Dimension,
    /// The unit that the heading gives.
    pub unit: Option<ColumnUnit>,
}

/// The numbers of one column, with NaN for a blank.
#[derive(Debug, Clone, Default)]
pub struct Values {
    pub numbers: Vec<f64>,
    /// Whether the heading or the cells gave a unit. If not, the numbers are as written.
    pub has_unit: bool,
    /// The first cell of a column of times that is not one.
    pub unread: Option<String>,
}

impl Values {
    pub fn filled(&self) -> usize {
        self.numbers.iter().filter(|number| !number.is_nan()).count()
    }

    /// Rise over run, and a notice if the unit had to be told from the size of the numbers.
    pub fn into_grades(mut self) -> (Vec<f64>, Option<Notice>) {
        let is_percent = !self.has_unit && self.numbers.iter().any(|grade| grade.abs() > STEEPEST_GRADE);
        if is_percent {
            self.numbers.iter_mut().for_each(|grade| *grade /= 100.0);
        }
        let is_in_doubt = !self.has_unit && self.numbers.iter().any(|grade| grade.abs() > 0.0);
        (self.numbers, is_in_doubt.then_some(Notice::GradeUnitAssumed { is_percent }))
    }
}

impl<'a> Sheet<'a> {
    /// The table under the first line that `is_header` accepts.
    pub fn find(text: &'a str, is_header: impl Fn(&Self) -> bool) -> Result<Option<Self>> {
        if text.len() > 4 * MAX_ROWS && text.bytes().filter(|&byte| byte == b'\n').count() > MAX_ROWS {
            return Err(too_many_rows());
        }
        if text.len() > MAX_LINE_BYTES && text.split(['\n', '\r']).any(|line| line.len() > MAX_LINE_BYTES) {
            return Err(Error::input("a line is longer than the limit of 64 kB: give one point on each line"));
        }
        let (mut offset, mut header_line) = (0, 1);
        for line in text.split_inclusive(['\n', '\r']).take(2 * HEADER_WITHIN_LINES) {
            for delimiter in *b",;\t|" {
                let header = reader(line, delimiter).records().next().and_then(|row| row.ok()).unwrap_or_default();
                let headings = header.iter().map(Heading::new).collect();
                let sheet = Self { table: &text[offset..], header_line, delimiter, headings, header_rows: 1 };
                if header.len() > 1 && is_header(&sheet) {
                    return Ok(Some(sheet.with_row_of_units()));
                }
            }
            offset += line.len();
            header_line += usize::from(line.ends_with('\n'));
        }
        Ok(None)
    }

    /// A table with no header, whose columns are known.
    pub fn headed(table: &'a str, delimiter: u8, headings: &[&str]) -> Self {
        Self {
            table,
            header_line: 1,
            delimiter,
            headings: headings.iter().copied().map(Heading::new).collect(),
            header_rows: 0,
        }
    }

    fn with_row_of_units(mut self) -> Self {
        let Some(Ok(row)) = reader(self.table, self.delimiter).records().nth(1) else { return self };
        let is_unit = |cell: &str| {
            let dimensions = [Dimension::Angle, Dimension::Length, Dimension::Speed, Dimension::Time];
            dimensions.iter().any(|dimension| dimension.unit(&words(cell).concat()).is_some())
        };
        if row.iter().any(is_unit)
            && !row.iter().any(|cell| cell.trim_start_matches([' ', '-']).starts_with(|c: char| c.is_ascii_digit()))
        {
            for (heading, unit) in self.headings.iter_mut().zip(&row) {
                // A time's format, such as hh:mm:ss, is no unit, and one that the heading has is not added again.
                if !is_blank(unit) && !unit.contains(':') && !heading.ends_with(unit) {
                    *heading = Heading::new(&format!("{} ({})", heading.text, unit.trim()));
                }
            }
            // RaceChrono goes on with a row that names each column's source, such as "100: gps".
            let is_source = |cell: &str| is_blank(cell) || cell.trim().ends_with(char::is_alphabetic);
            let third = reader(self.table, self.delimiter).records().nth(2).and_then(|row| row.ok());
            self.header_rows = if third.is_some_and(|row| row.iter().all(is_source)) { 3 } else { 2 };
        }
        self
    }

    pub fn position(&self, spelling: &str) -> Option<usize> {
        self.headings.iter().position(|heading| heading.is(spelling))
    }

    /// Each heading that fits `quantity` at all, by its index.
    pub fn fits(&self, quantity: Measurand) -> impl Iterator<Item = (usize, HeadingFit)> {
        self.headings.iter().enumerate().filter_map(move |(index, heading)| Some((index, heading.fit(quantity)?)))
    }

    /// The columns that plainly hold `quantity`.
    pub fn columns(&self, quantity: Measurand) -> Vec<SheetColumn> {
        let column = |(index, fit)| match fit {
            HeadingFit::Exact(unit) => Some(SheetColumn { index, dimension: quantity.dimension, unit }),
            _ => None,
        };
        self.fits(quantity).filter_map(column).collect()
    }

    pub fn name(&self, index: usize) -> String {
        quoted(&self.headings[index].text)
    }

    /// Visits each row that holds something, with the number of its line.
    pub fn each_row(&self, mut visit: impl FnMut(&StringRecord, usize) -> Result<()>) -> Result<()> {
        let mut reader = reader(self.table, self.delimiter);
        let (mut headers, mut row, mut count) = (Vec::new(), StringRecord::new(), 0);
        let (mut line, mut counted_to) = (self.header_line, 0);
        let broken = |error: csv::Error| Error::input(format!("{error}: save the file again"));
        while reader.read_record(&mut row).map_err(broken)? {
            if headers.len() < self.header_rows {
                headers.push(row.clone());
            }
            if !row.iter().any(is_filled) || headers.contains(&row) || row[0].starts_with("# ") {
                continue;
            }
            count += 1;
            // The reader's own count is that of the line where it began to look, before any blank or line feed.
            let ahead = &self.table[row.position().map_or(0, |position| position.byte() as usize)..];
            let start = self.table.len() - ahead.trim_start_matches(['\r', '\n']).len();
            line += self.table[counted_to..start].matches('\n').count();
            counted_to = start;
            let outcome = match self.may_be_split(&row) {
                true => {
                    Err(Error::input("the row has more cells than the header: use a decimal point, or ; between cells"))
                }
                false if count > MAX_ROWS => Err(too_many_rows()),
                false => visit(&row, line),
            };
            outcome.map_err(|error| error.within(format_args!("line {line}")))?;
        }
        Ok(())
    }

    /// Whether a decimal comma may have cut a number in two. Loggers also add cells that they give no heading.
    fn may_be_split(&self, row: &StringRecord) -> bool {
        let has_point = |cell: &str| cell.contains('.') && decimal(cell).is_some();
        self.delimiter == b',' && row.iter().skip(self.headings.len()).any(is_filled) && !row.iter().any(has_point)
    }

    /// The line of each row, and the numbers of each of `columns`.
    pub fn read(&self, columns: &[SheetColumn]) -> Result<(Vec<usize>, Vec<Values>)> {
        let (mark, date) = (self.decimal_mark(columns)?, self.position("date"));
        let clock = |column: &SheetColumn| TimeReader::new(column.unit, date.is_some_and(|date| date != column.index));
        let mut clocks: Vec<TimeReader> = columns.iter().map(clock).collect();
        let start = |column: &SheetColumn| Values { has_unit: column.unit.is_some(), ..Values::default() };
        let (mut lines, mut all): (Vec<usize>, Vec<Values>) = (Vec::new(), columns.iter().map(start).collect());
        self.each_row(|row, line| {
            lines.push(line);
            for ((column, values), clock) in columns.iter().zip(&mut all).zip(&mut clocks) {
                let cell = row.get(column.index).unwrap_or_default();
                let number = match column.dimension {
                    _ if is_blank(cell) => f64::NAN,
                    Dimension::Time => {
                        values.has_unit |= !clock.is_bare(cell);
                        clock.read(cell).unwrap_or_else(|| {
                            values.unread.get_or_insert_with(|| quoted(cell));
                            f64::NAN
                        })
                    }
                    _ => {
                        let (number, unit) =
                            measure(cell, *column, mark).ok_or_else(|| not_a_number(cell, column.index))?;
                        values.has_unit |= unit.is_some();
                        let is_beside_hemisphere = column.dimension == Dimension::Angle
                            && row.get(column.index + 1).is_some_and(|next| matches!(next.trim(), "S" | "W"));
                        let number = unit.map_or(number, |unit| unit(number));
                        if is_beside_hemisphere { -number.abs() } else { number }
                    }
                };
                values.numbers.push(number);
            }
            Ok(())
        })?;
        Ok((lines, all))
    }

    /// The first number that can be read only one way settles it for the whole file.
    fn decimal_mark(&self, columns: &[SheetColumn]) -> Result<char> {
        let (mut mark, mut doubt) = (None, None);
        // The error only ends the walk. One of the table's own is met again when it is read.
        let _ = self.each_row(|row, _| {
            for column in columns.iter().filter(|column| column.dimension != Dimension::Time) {
                let cell = row.get(column.index).unwrap_or_default();
                let [point, comma] = ['.', ','].map(|mark| measure(cell, *column, mark).map(|(number, _)| number));
                mark = mark.or(match (point, comma) {
                    _ if point == comma => None,
                    (Some(_), Some(_)) if column.dimension == Dimension::Angle => {
                        Some(if cell.contains('.') { '.' } else { ',' })
                    }
                    (Some(_), Some(_)) if cell.contains('.') && self.delimiter == b',' => None,
                    (Some(_), Some(_)) => {
                        doubt.get_or_insert_with(|| quoted(cell));
                        None
                    }
                    _ => Some(if point.is_some() { '.' } else { ',' }),
                });
            }
            if mark.is_some() { Err(Error::input("settled")) } else { Ok(()) }
        });
        match (mark, doubt) {
            (None, Some(cell)) => Err(Error::input(format!(
                "{cell} could have three decimals or a thousands separator: save it with neither"
            ))),
            _ => Ok(mark.unwrap_or('.')),
        }
    }
}

fn is_filled(cell: &str) -> bool {
    !cell.trim().is_empty()
}

/// A cell's number, and its unit: its own, as in `400 m`, or else its column's.
fn measure(cell: &str, column: SheetColumn, mark: char) -> Option<(f64, Option<ColumnUnit>)> {
    if let Some(number) = grouped(cell, mark) {
        return Some((number, column.unit));
    }
    let mut cell = cell.trim();
    let mut sign = 1.0;
    if column.dimension == Dimension::Angle {
        sign = if cell.contains(['S', 'W']) { -1.0 } else { 1.0 };
        cell = cell.trim_matches(['N', 'S', 'E', 'W', ' ']);
        if let Some(degrees) = sexagesimal(cell, mark) {
            return Some((sign * degrees, None));
        }
    }
    let (digits, unit) = cell.split_at(cell.rfind(|letter: char| letter.is_ascii_digit())? + 1);
    let unit = if unit.is_empty() { column.unit } else { Some(column.dimension.unit(&words(unit).concat())?) };
    Some((sign * grouped(digits, mark)?, unit))
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

fn not_a_number(cell: &str, index: usize) -> Error {
    Error::input(format!(
        "{} in column {} is not a plain number: correct it, or delete the row",
        quoted(cell),
        index + 1
    ))
}

fn too_many_rows() -> Error {
    Error::input(format!("it has more than the limit of {MAX_ROWS} points: split it or thin it out"))
}

/// Named columns as the text of a table, so that arrays are read by the same rules as files.
pub fn from_columns(columns: &[(String, Vec<f64>)]) -> Result<Vec<u8>> {
    let rows = columns.first().map_or(0, |(_, values)| values.len());
    if let Some((name, values)) = columns.iter().find(|(_, values)| values.len() != rows) {
        let (name, count) = (quoted(name), values.len());
        return Err(Error::input(format!(
            "the column {name} has {count} values and the first {rows}: give each as many"
        )));
    }
    let mut writer = csv::Writer::from_writer(Vec::new());
    let written = writer.write_record(columns.iter().map(|(name, _)| name)).and_then(|()| {
        (0..rows).try_for_each(|row| writer.serialize(Vec::from_iter(columns.iter().map(|(_, values)| values[row]))))
    });
    let table = written.ok().and_then(|()| writer.into_inner().ok());
    table.ok_or_else(|| Error::input("the columns make no table: give at least two"))
}
