//! Routes as spreadsheets and loggers save them: positions or distances, with heights or grades, limits and times.

use std::collections::BTreeMap;

use crate::input::heading::{HeadingFit, Measurand};
use crate::input::number::{decimal, is_blank};
use crate::input::sheet::{Sheet, SheetColumn, Values};
use crate::input::unit::Dimension;
use crate::message::{Error, Notice, Result, in_range};
use crate::options::{ControlKind, SpeedLimit, Stop};
use crate::route::track::{Track, TrackPoint};
use crate::units::KMH_PER_MPS;

const LIMIT: Measurand = Measurand::new(
    "limit",
    Dimension::Speed,
    &["limit", "maxspeed", "speedlimit", "posted", "postedlimit", "tempolimit"],
);
const CONTROL: &str = "control";
/// A table with more columns than this may be a logger's.
const MOST_ROUTE_COLUMNS: usize = 5;
const POSITIONS: [Measurand; 2] = [Measurand::LATITUDE, Measurand::LONGITUDE];
/// East, north and up on a plane, as a circuit's centre line is given.
const PLANE: [Measurand; 2] = [
    Measurand::new("x", Dimension::Length, &["x", "easting"]),
    Measurand::new("y", Dimension::Length, &["y", "northing"]),
];
const UP: Measurand = Measurand::new("z", Dimension::Length, &["z"]);
/// Of a degree east and of one north, at the equator on WGS 84.
const DEGREE_M: [f64; 2] = [111_319.491, 110_574.276];
const ALONG_THE_ROAD: [Measurand; 5] = [Measurand::HEIGHT, Measurand::GRADE, LIMIT, Measurand::TIME, Measurand::WAIT];

/// `None` if it has no header.
pub fn read(text: &str) -> Result<Option<Track>> {
    let names = |sheet: &Sheet, quantity| sheet.fits(quantity).any(|(_, fit)| !matches!(fit, HeadingFit::Resembles));
    let has_positions = |sheet: &Sheet| POSITIONS.iter().all(|&quantity| names(sheet, quantity));
    let has_distances = |sheet: &Sheet| {
        let describes_road = ALONG_THE_ROAD.iter().any(|&quantity| sheet.fits(quantity).next().is_some());
        names(sheet, Measurand::DISTANCE) && (describes_road || sheet.position(CONTROL).is_some())
    };
    let has_plane = |sheet: &Sheet| PLANE.iter().all(|&quantity| !sheet.columns(quantity).is_empty());
    let Some(sheet) = Sheet::find(text, |sheet| has_positions(sheet) || has_distances(sheet) || has_plane(sheet))?
    else {
        return Ok(None);
    };
    if let Some(track) = super::road_table::read(&sheet)? {
        return Ok(Some(track));
    }
    let has_metres = PLANE.iter().all(|&quantity| sheet.columns(quantity).iter().any(|column| column.unit.is_some()));
    let places: &[Measurand] = match (has_positions(&sheet), has_metres, has_distances(&sheet)) {
        (true, ..) => &POSITIONS,
        // Only a table of distances has stops.
        (_, true, has_distances) if !has_distances || !names(&sheet, Measurand::WAIT) => &[PLANE[0], PLANE[1], UP],
        (.., true) => &[Measurand::DISTANCE],
        _ => {
            return Err(Error::input(format!(
                "line {}: x and y could be metres or degrees: head them x_m,y_m or lon,lat",
                sheet.header_line
            )));
        }
    };
    let mut table = RouteTable::read(&sheet, places)?;
    let mut places: Vec<Values> = places.iter().map(|&quantity| table.take(quantity).unwrap_or_default()).collect();
    let up = (places.len() == 3).then(|| places.remove(2));
    if up.is_some() {
        place_at_zero(&mut places);
    }
    let heights = table.take(Measurand::HEIGHT).or(up.clone().filter(|up| up.filled() > 0));
    let (limits, times) = (table.take(LIMIT), table.take(Measurand::TIME));
    let grades = if heights.is_none() { table.take(Measurand::GRADE) } else { None };

    let waits = if places.len() == 1 { table.take(Measurand::WAIT) } else { None };

    let modelled = text.lines().next().is_some_and(|title| title.starts_with("# modelled"));
    let mut track = Track {
        modelled,
        is_on_plane: up.is_some(),
        distances_m: (places.len() == 1).then(Vec::new),
        ..Track::default()
    };
    let (mut rows, controls) = (Vec::new(), controls(&sheet)?);
    for (row, line) in table.lines.iter().enumerate() {
        let at =
            |values: &Option<Values>| values.as_ref().map(|values| values.numbers[row]).filter(|value| !value.is_nan());
        let place: Vec<f64> =
            places.iter().map(|values| values.numbers.get(row).copied().unwrap_or(f64::NAN)).collect();
        if place.iter().any(|value| value.is_nan()) {
            continue;
        }
        // Rounded, so that 50 km/h is still 50 after its way through m/s.
        let in_kmh = |limit: f64| {
            if limits.as_ref().is_some_and(|limits| limits.has_unit) {
                (limit * KMH_PER_MPS * 1e9).round() / 1e9
            } else {
                limit
            }
        };
        let point = add_place(&mut track, &place).and_then(|point| {
            at(&waits).filter(|&wait_s| wait_s != 0.0).map_or(Ok(()), |wait_s| add_stop(&mut track, wait_s))?;
            let limit_kmh =
                at(&limits).map(|limit| in_range("the limit in km/h", in_kmh(limit), SpeedLimit::RANGE_KMH));
            let (limit_kmh, control) = (limit_kmh.transpose()?, controls.get(line).copied());
            Ok(TrackPoint { elevation_m: at(&heights), time_s: at(&times), limit_kmh, control, ..point })
        });
        track.points.push(point.map_err(|error| error.within(format_args!("line {line}")))?);
        rows.push(row);
    }
    if let Some(skipped) = (0..table.lines.len()).find(|&row| rows.get(row) != Some(&row)) {
        let (count, line) = (table.lines.len() - rows.len(), table.lines[skipped]);
        track.notices.push(Notice::RowsLeftOut { count, line });
    }
    let unitless = [
        (places.first().filter(|_| places.len() == 1), "Distance", "metres", "distance_km"),
        (limits.as_ref(), "Limit", "km/h", "limit_mph"),
    ];
    for &(_, quantity, unit, other_heading) in
        unitless.iter().filter(|(values, ..)| values.is_some_and(|values| !values.has_unit))
    {
        track.notices.push(Notice::UnitAssumed { quantity, unit, other_heading });
    }
    if let Some(grades) = grades {
        let (grades, notice) = grades.into_grades();
        track.notices.extend(notice);
        climb(&mut track, rows.iter().map(|&row| grades[row]));
    }
    track.notices.extend(up.map(|_| Notice::PlacedAtZero).into_iter().chain(table.unused_notice()));
    Ok(Some(track))
}

/// Turns metres east and north into a latitude and a longitude that start at 0°, 0°.
fn place_at_zero(places: &mut [Values]) {
    for (values, degree_m) in places.iter_mut().zip(DEGREE_M) {
        let first_m = values.numbers.iter().copied().find(|at_m| !at_m.is_nan()).unwrap_or(0.0);
        values.numbers.iter_mut().for_each(|at_m| *at_m = (*at_m - first_m) / degree_m);
    }
    places.reverse();
}

/// By their lines. A column of that name which holds no such word is a logger's own, and is left alone.
fn controls(sheet: &Sheet) -> Result<BTreeMap<usize, ControlKind>> {
    let Some(column) = sheet.position(CONTROL) else { return Ok(BTreeMap::new()) };
    let (mut controls, mut unknown) = (BTreeMap::new(), None::<(usize, Error)>);
    sheet.each_row(|row, line| {
        match row.get(column).filter(|cell| !is_blank(cell) && decimal(cell).is_none()).map(str::parse) {
            Some(Ok(kind)) => drop(controls.insert(line, kind)),
            Some(Err(error)) => drop(unknown.get_or_insert((line, error))),
            None => {}
        }
        Ok(())
    })?;
    match unknown.filter(|_| !controls.is_empty() || sheet.headings.len() <= MOST_ROUTE_COLUMNS) {
        Some((line, error)) => Err(error.within(format_args!("line {line}"))),
        None => Ok(controls),
    }
}

/// At the last of the track's distances.
pub(super) fn add_stop(track: &mut Track, wait_s: f64) -> Result<()> {
    let at_m = track.distances_m.as_deref().and_then(|at_m| Some(at_m.last()? - at_m.first()?));
    let stop = Stop::new(at_m.unwrap_or(0.0) / 1000.0, wait_s);
    stop.check().map(|()| track.stops.push(stop))
}

pub(super) fn add_place(track: &mut Track, place: &[f64]) -> Result<TrackPoint> {
    let Some(distances_m) = &mut track.distances_m else { return TrackPoint::at(place[0], place[1]) };
    let distance_m = in_range("the distance in metres", place[0], -1e9..=1e9)?;
    if distances_m.last().is_some_and(|&before| distance_m < before) {
        return Err(Error::input("the distance goes down: give each row's distance from the start, in order"));
    }
    distances_m.push(distance_m);
    Ok(TrackPoint::default())
}

/// Gives each point a height, from 0 at the start. A grade holds until the next row that has one.
pub(super) fn climb(track: &mut Track, grades: impl Iterator<Item = f64>) {
    let (mut height_m, mut held) = (0.0, 0.0);
    for (index, grade) in grades.enumerate() {
        let before = index.saturating_sub(1);
        let on_map = || track.points[before].distance_m(&track.points[index]);
        height_m += held * track.distances_m.as_ref().map_or_else(on_map, |at_m| at_m[index] - at_m[before]);
        track.points[index].elevation_m = Some(height_m);
        held = if grade.is_nan() { held } else { grade };
    }
    // A long descent from 0 would otherwise pass for heights below any on Earth.
    let lowest_m = track.points.iter().filter_map(|point| point.elevation_m).fold(0.0, f64::min);
    track.points.iter_mut().flat_map(|point| &mut point.elevation_m).for_each(|height_m| *height_m -= lowest_m);
}

/// The columns that could be of use, and which of them were.
struct RouteTable<'a> {
    sheet: &'a Sheet<'a>,
    lines: Vec<usize>,
    candidates: Vec<(Measurand, SheetColumn, Values)>,
    used: Vec<usize>,
}

impl<'a> RouteTable<'a> {
    fn read(sheet: &'a Sheet<'a>, places: &[Measurand]) -> Result<Self> {
        let (mut quantities, mut columns) = (Vec::new(), Vec::new());
        for &quantity in places.iter().chain(&ALONG_THE_ROAD) {
            let matching = sheet.columns(quantity);
            let is_needed =
                matching.is_empty() && ![Measurand::TIME, Measurand::GRADE, Measurand::WAIT].contains(&quantity);
            if let Some((index, _)) =
                sheet.fits(quantity).find(|(_, fit)| is_needed && matches!(fit, HeadingFit::UnknownUnit))
            {
                return Err(Error::input(format!(
                    "line {}: the unit in the heading {} is unknown: use {}, or rename the column",
                    sheet.header_line,
                    sheet.name(index),
                    quantity.dimension.examples()
                )));
            }
            // Grades are read only for want of heights, so nothing in them can get such a file refused.
            if quantity != Measurand::GRADE
                || sheet.columns(Measurand::HEIGHT).is_empty()
                || sheet.read(&matching).is_ok()
            {
                quantities.extend(matching.iter().map(|_| quantity));
                columns.extend(matching);
            }
        }
        let (lines, values) = sheet.read(&columns)?;
        let candidates = quantities.into_iter().zip(columns).zip(values).map(|((a, b), c)| (a, b, c)).collect();
        Ok(Self { sheet, lines, candidates, used: Vec::new() })
    }

    /// The fullest column of `quantity`, or the first of several as full.
    fn take(&mut self, quantity: Measurand) -> Option<Values> {
        let filled = self.candidates.iter_mut().filter(|(held, _, values)| *held == quantity && values.filled() > 0);
        let (_, column, values) = filled.rev().max_by_key(|(.., values)| values.filled())?;
        self.used.push(column.index);
        Some(std::mem::take(values))
    }

    fn unused_notice(&self) -> Option<Notice> {
        let unused = |&quantity: &Measurand| {
            let fits = self.sheet.fits(quantity).filter(|(index, _)| !self.used.contains(index));
            fits.map(move |(index, _)| format!("{} (a {}?)", self.sheet.name(index), quantity.name))
        };
        let listed: Vec<String> = ALONG_THE_ROAD.iter().flat_map(unused).take(12).collect();
        (!listed.is_empty()).then_some(Notice::ColumnsUnused { columns: listed })
    }
}
