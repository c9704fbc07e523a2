//! VECTO's missions by distance (`.vdri`): a target speed, a grade and stops.

use super::csv_table::{add_place, add_stop, climb};
use crate::input::sheet::{Sheet, SheetColumn};
use crate::input::unit::Dimension;
use crate::message::{Error, Result, in_range};
use crate::options::SpeedLimit;
use crate::route::track::{Track, TrackPoint};

/// In m, km/h, % and s.
const COLUMNS: [&str; 4] = ["<s>", "<v>", "<grad>", "<stop>"];

/// Its header is the first line that is no comment.
pub fn is_mission(text: &str) -> bool {
    let header = text.trim_start().lines().find(|line| !line.starts_with('#')).unwrap_or_default();
    header.len() < 1000 && header.contains("<v>") && header.contains(',')
}

pub fn read(text: &str) -> Result<Track> {
    let position = |sheet: &Sheet, name| sheet.headings.iter().position(|heading| heading.text.starts_with(name));
    let sheet = Sheet::find(text, |sheet| position(sheet, "<s>").and(position(sheet, "<v>")).is_some())?;
    let sheet = sheet.filter(|sheet| position(sheet, "<t>").is_none());
    let sheet = sheet.ok_or_else(|| Error::input("this VECTO cycle is by time: give one by distance, with <s>"))?;
    let column = |index| SheetColumn { index, dimension: Dimension::Length, unit: None };
    let columns = COLUMNS.map(|name| position(&sheet, name).map(column));
    let (lines, values) = sheet.read(&Vec::from_iter(columns.into_iter().flatten()))?;
    // A column that is not there has no numbers.
    let mut values = values.into_iter();
    let [distances_m, speeds_kmh, grades_percent, stops_s] =
        columns.map(|column| column.and_then(|_| values.next()).unwrap_or_default().numbers);

    // A row at rest is a stop, which the vehicle leaves at the next target speed.
    let mut targets_kmh = speeds_kmh.clone();
    let mut next_kmh = speeds_kmh.iter().rfind(|&&kmh| kmh != 0.0).copied().unwrap_or(0.0);
    for kmh in targets_kmh.iter_mut().rev() {
        next_kmh = if *kmh == 0.0 { next_kmh } else { *kmh };
        *kmh = next_kmh;
    }
    let mut track = Track { distances_m: Some(Vec::new()), ..Track::default() };
    for (row, line) in lines.iter().enumerate() {
        let wait_s = stops_s.get(row).copied().filter(|wait_s| !wait_s.is_nan()).unwrap_or(0.0);
        let mut add = || -> Result<()> {
            let limit_kmh = Some(in_range("the target speed in km/h", targets_kmh[row], SpeedLimit::RANGE_KMH)?);
            let point = add_place(&mut track, &[distances_m[row]])?;
            track.points.push(TrackPoint { limit_kmh, ..point });
            if speeds_kmh[row] == 0.0 || wait_s != 0.0 { add_stop(&mut track, wait_s) } else { Ok(()) }
        };
        add().map_err(|error| error.within(format_args!("line {line}")))?;
    }
    climb(&mut track, grades_percent.iter().map(|percent| percent / 100.0));
    Ok(track)
}
