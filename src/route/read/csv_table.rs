//! Routes as spreadsheets save them: positions or distances, with heights and limits.

use csv::{ReaderBuilder, StringRecord};

use crate::error::{Error, Result, in_range};
use crate::route::rules::SpeedLimit;
use crate::route::track::{MAX_POINTS, Track, TrackPoint, too_many_points};
use crate::text::number::{self, KM_PER_MILE};
use crate::text::quoted;
use crate::units::KMH_PER_MPS;

/// The header may follow a title and some notes.
const HEADER_WITHIN_LINES: usize = 30;
const MAX_LINE_BYTES: usize = 1 << 16;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Quantity {
    Latitude,
    Longitude,
    Distance,
    Elevation,
    Limit,
}

#[derive(Debug, Clone, Copy)]
struct Column {
    quantity: Quantity,
    index: usize,
    /// To degrees, metres or km/h, if the header gives a unit.
    scale: Option<f64>,
}

struct Layout<'a> {
    /// From the header on.
    table: &'a str,
    header_line: usize,
    delimiter: u8,
    width: usize,
    columns: Vec<Column>,
}

pub fn read(text: &str) -> Result<Track> {
    if text.len() > 4 * MAX_POINTS && text.bytes().filter(|&byte| byte == b'\n').count() > MAX_POINTS {
        return Err(too_many_points());
    }
    if text.len() > MAX_LINE_BYTES && text.split(['\n', '\r']).any(|line| line.len() > MAX_LINE_BYTES) {
        return Err(Error::input("a line is longer than the limit of 64 kB: give one point on each line"));
    }
    let layout = Layout::find(text)?;
    let mark = layout.decimal_mark()?;
    let has_positions = layout.has(Quantity::Latitude) && layout.has(Quantity::Longitude);
    let mut points = Vec::new();
    let mut distances_m: Vec<f64> = Vec::new();
    layout.each_row(|row| {
        let value = |quantity: Quantity| -> Result<Option<f64>> {
            let Some(column) = layout.column(quantity) else { return Ok(None) };
            let cell = row.get(column.index).unwrap_or_default();
            if number::is_blank(cell) {
                return Ok(None);
            }
            let wrong = || {
                Error::input(format!(
                    "{} in column {} is not a plain number: correct it, or delete the row",
                    quoted(cell),
                    column.index + 1
                ))
            };
            Ok(Some(parse(cell, mark).ok_or_else(wrong)? * column.scale.unwrap_or(1.0)))
        };
        let required = |quantity: Quantity| {
            value(quantity)?
                .ok_or_else(|| Error::input(format!("{quantity:?} has no number: fill one in, or delete the row")))
        };
        let mut point = TrackPoint::default();
        if has_positions {
            point = TrackPoint::at(required(Quantity::Latitude)?, required(Quantity::Longitude)?)?;
        } else {
            let distance_m = in_range("the distance in metres", required(Quantity::Distance)?, -1e9..=1e9)?;
            if distances_m.last().is_some_and(|&before| distance_m < before) {
                return Err(Error::input("the distance goes down: give each row's distance from the start, in order"));
            }
            distances_m.push(distance_m);
        }
        point.elevation_m = value(Quantity::Elevation)?;
        point.limit_kmh =
            value(Quantity::Limit)?.map(|kmh| in_range("the limit in km/h", kmh, SpeedLimit::RANGE_KMH)).transpose()?;
        points.push(point);
        if points.len() > MAX_POINTS { Err(too_many_points()) } else { Ok(()) }
    })?;

    let mut notices = Vec::new();
    for (quantity, unit, heading) in
        [(Quantity::Distance, "metres", "distance_km"), (Quantity::Limit, "km/h", "limit_mph")]
    {
        if layout.column(quantity).is_some_and(|column| column.scale.is_none()) {
            notices.push(format!(
                "{quantity:?} has no unit and is read in {unit}; a heading such as {heading} gives another"
            ));
        }
    }
    Ok(Track { points, distances_m: (!has_positions).then_some(distances_m), notices, ..Track::default() })
}

impl<'a> Layout<'a> {
    fn find(text: &'a str) -> Result<Self> {
        let (mut offset, mut header_line) = (0, 1);
        for line in text.split_inclusive(['\n', '\r']).take(2 * HEADER_WITHIN_LINES) {
            for delimiter in *b",;\t|" {
                let header = reader(line, delimiter).records().next().and_then(|row| row.ok()).unwrap_or_default();
                let columns = header.iter().enumerate().filter_map(|(index, heading)| Column::named(heading, index));
                let (columns, errors): (Vec<_>, Vec<_>) = columns.partition(Result::is_ok);
                let columns = columns.into_iter().flatten().collect();
                let mut layout = Self { table: &text[offset..], header_line, delimiter, width: header.len(), columns };
                let has_positions = layout.has(Quantity::Latitude) && layout.has(Quantity::Longitude);
                if layout.columns.len() + errors.len() >= 2
                    && let Some(Err(error)) = errors.into_iter().next()
                {
                    return Err(error.within(format_args!("line {header_line}")));
                }
                if has_positions {
                    layout.columns.retain(|column| column.quantity != Quantity::Distance);
                }
                if has_positions || (layout.has(Quantity::Distance) && layout.columns.len() >= 2) {
                    return layout.check_unique();
                }
            }
            offset += line.len();
            header_line += usize::from(line.ends_with('\n'));
        }
        Err(Error::input(
            "this is neither GPX nor a CSV with a header: start it with lat,lon,elevation_m or distance_m,elevation_m,limit_kmh",
        ))
    }

    fn check_unique(self) -> Result<Self> {
        match self
            .columns
            .iter()
            .find(|column| self.column(column.quantity).is_some_and(|first| first.index != column.index))
        {
            Some(twin) => Err(Error::input(format!(
                "line {}: two columns give {:?}: delete one",
                self.header_line, twin.quantity
            ))),
            None => Ok(self),
        }
    }

    fn column(&self, quantity: Quantity) -> Option<&Column> {
        self.columns.iter().find(|column| column.quantity == quantity)
    }

    fn has(&self, quantity: Quantity) -> bool {
        self.column(quantity).is_some()
    }

    fn each_row(&self, mut visit: impl FnMut(&StringRecord) -> Result<()>) -> Result<()> {
        let mut reader = reader(self.table, self.delimiter);
        let (mut header, mut row) = (StringRecord::new(), StringRecord::new());
        let broken = |error: csv::Error| Error::input(format!("{error}: save the file again"));
        reader.read_record(&mut header).map_err(broken)?;
        while reader.read_record(&mut row).map_err(broken)? {
            let is_filled = |cell: &str| !cell.trim().is_empty();
            if !row.iter().any(is_filled) || row == header || row[0].starts_with("# ") {
                continue;
            }
            let line = self.header_line + row.position().map_or(1, |position| position.line() as usize) - 1;
            let outcome = if row.iter().skip(self.width).any(is_filled) {
                Err(Error::input("the row has more cells than the header: use a decimal point, or ; between cells"))
            } else {
                visit(&row)
            };
            outcome.map_err(|error| error.within(format_args!("line {line}")))?;
        }
        Ok(())
    }

    /// The first number that can be read only one way settles it for the whole file.
    fn decimal_mark(&self) -> Result<char> {
        let (mut mark, mut doubt) = (None, None);
        self.each_row(|row| {
            for column in self.columns.iter().filter(|_| mark.is_none()).collect::<Vec<_>>() {
                let cell = row.get(column.index).unwrap_or_default();
                let is_angle = matches!(column.quantity, Quantity::Latitude | Quantity::Longitude);
                match (parse(cell, '.'), parse(cell, ',')) {
                    (Some(point), Some(comma)) if point == comma => {}
                    (Some(_), Some(_)) if is_angle => mark = Some(if cell.contains('.') { '.' } else { ',' }),
                    (Some(_), Some(_)) if cell.contains('.') && self.delimiter == b',' => {}
                    (Some(_), Some(_)) => doubt = doubt.take().or_else(|| Some(quoted(cell))),
                    (Some(_), None) => mark = Some('.'),
                    (None, Some(_)) => mark = Some(','),
                    (None, None) => {}
                }
            }
            Ok(())
        })?;
        match (mark, doubt) {
            (None, Some(cell)) => Err(Error::input(format!(
                "{cell} could have three decimals or a thousands separator: save it with neither"
            ))),
            _ => Ok(mark.unwrap_or('.')),
        }
    }
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

/// A number with the decimal mark `mark`, and perhaps its thousands in groups.
fn parse(cell: &str, mark: char) -> Option<f64> {
    let cell = cell.trim();
    let (whole, fraction) = cell.split_once(mark).unwrap_or((cell, ""));
    let is_separator = |c: char| matches!(c, '.' | ',' | '\'' | '’') || c.is_whitespace();
    if !whole.contains(is_separator) {
        return number::decimal(cell);
    }
    let mut groups = whole.split(is_separator);
    let leading = groups.next()?.trim_start_matches(['-', '−', '+']);
    let grouped = (1..=3).contains(&leading.len()) && !leading.starts_with('0');
    let grouped = grouped && groups.all(|group| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit()));
    number::decimal(&format!("{}.{fraction}", whole.replace(is_separator, ""))).filter(|_| grouped)
}

impl Column {
    /// Reads a heading such as `Elevation (ft)`. Other columns give `None`.
    fn named(heading: &str, index: usize) -> Option<Result<Self>> {
        let lower = heading.to_lowercase();
        let mut words = lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let quantity = match words.next()? {
            "lat" | "latitude" => Quantity::Latitude,
            "lon" | "lng" | "long" | "longitude" => Quantity::Longitude,
            "distance" | "dist" => Quantity::Distance,
            "ele" | "elev" | "elevation" | "alt" | "altitude" | "height" => Quantity::Elevation,
            "limit" | "maxspeed" | "speedlimit" => Quantity::Limit,
            "speed" if words.next()? == "limit" => Quantity::Limit,
            _ => return None,
        };
        let scale = match (quantity, words.collect::<String>().as_str()) {
            (_, "") => None,
            (Quantity::Latitude | Quantity::Longitude, "deg" | "degrees") => Some(1.0),
            (Quantity::Distance | Quantity::Elevation, "m" | "metres" | "meters") => Some(1.0),
            (Quantity::Distance | Quantity::Elevation, "ft" | "feet") => Some(0.3048),
            (Quantity::Distance, "km") => Some(1000.0),
            (Quantity::Distance, "mi" | "miles") => Some(1000.0 * KM_PER_MILE),
            (Quantity::Limit, "kmh" | "kph") => Some(1.0),
            (Quantity::Limit, "mph") => Some(KM_PER_MILE),
            (Quantity::Limit, "mps" | "ms") => Some(KMH_PER_MPS),
            _ => {
                let heading = quoted(heading);
                return Some(Err(Error::input(format!(
                    "the unit in the heading {heading} is unknown: use deg, m, km, ft, mi, kmh, mph or mps, or rename the column"
                ))));
            }
        };
        Some(Ok(Self { quantity, index, scale }))
    }
}
