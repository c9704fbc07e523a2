//! The units of columns that name none, as far as they can be known: from the logger, or from the other columns.

use super::headings::{POWER, SPEED, TEMPERATURE};
use crate::input::heading::Measurand;
use crate::input::sheet::{Sheet, SheetColumn};
use crate::route::{TrackPoint, median};

/// Speeds are held against positions over spans of this length, which even out a receiver's noise.
const SPAN_S: f64 = 10.0;
const LEAST_SPAN_M: f64 = 40.0;
/// No vehicle takes this many seconds for its quickest change of so many m/s.
const SLOWEST_CHANGE: (f64, f64) = (200.0, 3.0);

/// A battery in use is seldom colder than the air, so each degree that way counts this many times.
const COLDER_PACK: f64 = 3.0;
/// Most people have °F with miles and °C with km. The other unit must fit better by this much.
const UNUSUAL_K: f64 = 15.0;

/// The unit that the logger of `sheet` writes the `numbers` of `quantity` in. LeafSpy has one setting for all of its lengths.
pub fn of_logger(sheet: &Sheet, quantity: Measurand, numbers: &[f64], is_in_miles: bool) -> Option<&'static str> {
    let is_tesla_fi = sheet.position("shiftstate").is_some() && sheet.position("batterylevel").is_some();
    let is_leaf_spy = sheet.position("gids").is_some();
    match quantity {
        SPEED if is_tesla_fi => Some("mph"),
        POWER if is_tesla_fi => Some("kw"),
        Measurand::HEIGHT if is_leaf_spy && is_in_miles => Some("ft"),
        TEMPERATURE if is_leaf_spy => beside_the_pack(sheet, numbers, is_in_miles).or(is_in_miles.then_some("f")),
        _ => None,
    }
}

/// LeafSpy's unit of temperature is a setting of its own, but it gives the pack's in both.
fn beside_the_pack(sheet: &Sheet, air: &[f64], is_in_miles: bool) -> Option<&'static str> {
    let column = SheetColumn { index: sheet.position("packt1c")?, dimension: TEMPERATURE.dimension, unit: None };
    let usual = |numbers: &[f64]| {
        let mut known = Vec::from_iter(numbers.iter().copied().filter(|number| !number.is_nan()));
        (!known.is_empty()).then(|| median(&mut known))
    };
    let (pack_c, air) = (usual(&sheet.read(&[column]).ok()?.1[0].numbers)?, usual(air)?);
    let misfit = |air_c: f64| (pack_c - air_c).max(COLDER_PACK * (air_c - pack_c));
    let lead_of_f = misfit(air) - misfit(TEMPERATURE.dimension.unit("f")?(air));
    Some(if lead_of_f > if is_in_miles { -UNUSUAL_K } else { UNUSUAL_K } { "f" } else { "c" })
}

/// The way between the positions over the way by `speeds`, in the median span. `None` if too little is driven.
pub fn metres_per_unit(times_s: &[f64], speeds: &[f64], [latitudes, longitudes]: [&[f64]; 2]) -> Option<f64> {
    let point = |row: usize| TrackPoint::at(latitudes[row], longitudes[row]).ok();
    let is_whole =
        |row: usize| [times_s, latitudes, longitudes].iter().all(|own| own.get(row).is_some_and(|own| !own.is_nan()));
    let rows = (0..times_s.len()).filter(|&row| speeds[row] >= 0.0 && is_whole(row));
    let rows = Vec::from_iter(rows.filter_map(|row| Some((times_s[row], speeds[row], point(row)?))));
    let (mut ratios, mut first, mut way) = (Vec::new(), 0, 0.0);
    for (row, [before, now]) in (1..).zip(rows.array_windows()) {
        way += 0.5 * (before.1 + now.1) * (now.0 - before.0);
        if now.0 - rows[first].0 >= SPAN_S {
            let way_m = rows[first].2.distance_m(&now.2);
            if way_m > LEAST_SPAN_M && way > 0.0 && now.0 - rows[first].0 < 4.0 * SPAN_S {
                ratios.push(way_m / way);
            }
            (first, way) = (row, 0.0);
        }
    }
    (ratios.len() >= 5).then(|| median(&mut ratios))
}

/// The unit of speed that is so many m/s. Straight lines cut the bends, and a speedometer reads high.
pub fn of_speed(metres_per_unit: f64) -> Option<&'static str> {
    ["kmh", "mph", "mps"].into_iter().find(|name| {
        SPEED.dimension.unit(name).is_some_and(|unit| (0.85..1.08).contains(&(metres_per_unit / unit(1.0))))
    })
}

/// What a bare count of time is in, if not in seconds: its name, and its length in seconds.
pub fn of_time(counts: &[f64], speeds_mps: &[f64]) -> Option<(&'static str, f64)> {
    let rows =
        Vec::from_iter(counts.iter().zip(speeds_mps).filter(|(count, speed)| !count.is_nan() && !speed.is_nan()));
    let mut steps = Vec::from_iter(rows.array_windows().map(|[a, b]| b.0 - a.0).filter(|step| *step > 0.0));
    let ((first, _), step) = (rows.first()?, median(&mut steps));
    // A spreadsheet counts days since 1900. These are the years 1982 to 2091.
    if (3e4..7e4).contains(*first) && step > 0.0 && step < 9e-4 {
        return Some(("days", 86_400.0));
    }
    let (mut anchor, mut fastest_change) = (0, 0.0_f64);
    for (row, &(count, speed_mps)) in rows.iter().enumerate() {
        let change_mps = (speed_mps - rows[anchor].1).abs();
        if change_mps >= SLOWEST_CHANGE.1 && count > rows[anchor].0 {
            fastest_change = fastest_change.max(change_mps / (count - rows[anchor].0));
            anchor = row;
        }
    }
    (fastest_change > 0.0 && fastest_change < SLOWEST_CHANGE.1 / SLOWEST_CHANGE.0).then_some(("milliseconds", 1e-3))
}
