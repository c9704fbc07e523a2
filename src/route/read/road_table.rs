//! The `road.csv` that ecopace itself writes.

use crate::input::number::{decimal, is_blank};
use crate::input::quoted;
use crate::input::sheet::Sheet;
use crate::message::{Error, Result, in_range};
use crate::options::{Charger, SpeedLimit};
use crate::route::rules::{LimitSource, Posted};
use crate::route::track::{GridRow, Structure, Track, TrackPoint};

/// The first five tell such a table from any other.
const COLUMNS: [&str; 16] = [
    "distance_m",
    "elevation_m",
    "raw_elevation_m",
    "curvature_per_m",
    "limit_mps",
    "lat_deg",
    "lon_deg",
    "posted_kmh",
    "limit_source",
    "structure",
    "control",
    "wait_s",
    "surface_kmh",
    "charger_kw",
    "charger_wait_s",
    "mapped",
];

/// `None` for any other table.
pub fn read(sheet: &Sheet) -> Result<Option<Track>> {
    let indices = COLUMNS.map(|name| sheet.position(&name.replace('_', "")));
    if indices[..5].contains(&None) {
        return Ok(None);
    }
    let (mut rows, mut points) = (Vec::<GridRow>::new(), Vec::new());
    sheet.each_row(|cells, line| {
        let cell = |name: &str| {
            let index = indices[COLUMNS.iter().position(|column| *column == name)?]?;
            cells.get(index).map(str::trim).filter(|cell| !is_blank(cell))
        };
        let mut add = || {
            let row = row_of(&cell)?;
            if rows.last().is_some_and(|before| row.distance_m <= before.distance_m) {
                return Err(Error::input("the distance does not rise: give the rows in order"));
            }
            let point = row.position_deg.map_or(Ok(TrackPoint::default()), |[lat, lon]| TrackPoint::at(lat, lon))?;
            let (elevation_m, limit_kmh) = (Some(row.elevation_m), row.limit.map(|limit| limit.kmh));
            points.push(TrackPoint { elevation_m, limit_kmh, control: row.control, ..point });
            rows.push(row);
            Ok(())
        };
        add().map_err(|error| error.within(format_args!("line {line}")))
    })?;
    let lacks_positions = rows.iter().any(|row| row.position_deg.is_none());
    let distances_m = lacks_positions.then(|| rows.iter().map(|row| row.distance_m).collect());
    Ok(Some(Track { points, distances_m, grid: (rows.len() > 1).then(|| rows.into()), ..Track::default() }))
}

fn row_of<'a>(cell: &impl Fn(&str) -> Option<&'a str>) -> Result<GridRow> {
    let wrong = |name: &str, text: &str| Error::input(format!("{name} cannot be {}: correct it", quoted(text)));
    let number = |name: &str, range| {
        let read = |text| in_range(name, decimal(text).ok_or_else(|| wrong(name, text))?, range);
        cell(name).map(read).transpose()
    };
    let needed = |name: &str, range| number(name, range)?.ok_or_else(|| wrong(name, ""));
    let source = LimitSource::ALL.into_iter().find(|source| Some(<&str>::from(source)) == cell("limit_source"));
    let structure = cell("structure").map(|text| {
        let all = [Structure::Tunnel, Structure::Bridge, Structure::Ferry];
        all.into_iter().find(|structure| <&str>::from(structure) == text).ok_or_else(|| wrong("structure", text))
    });
    let elevation_m = needed("elevation_m", -1e5..=1e5)?;
    let control = cell("control").map(str::parse).transpose()?;
    // A table with no column of waits still shows where the vehicle halts.
    let halts = control.is_none() && number("limit_mps", 0.0..=1e3)? == Some(0.0);
    let charger_wait_s = number("charger_wait_s", 0.0..=86_400.0)?.unwrap_or(0.0);
    Ok(GridRow {
        distance_m: needed("distance_m", -1e9..=1e9)?,
        elevation_m,
        raw_elevation_m: number("raw_elevation_m", -1e5..=1e5)?.unwrap_or(elevation_m),
        curvature_per_m: needed("curvature_per_m", 0.0..=1e3)?,
        position_deg: number("lat_deg", -90.0..=90.0)?.zip(number("lon_deg", -180.0..=180.0)?).map(Into::into),
        limit: number("posted_kmh", SpeedLimit::RANGE_KMH)?
            .map(|kmh| Posted { kmh, source: source.unwrap_or(LimitSource::File) }),
        structure: structure.transpose()?,
        control,
        wait_s: number("wait_s", 0.0..=1e7)?.or(halts.then_some(0.0)),
        surface_kmh: number("surface_kmh", SpeedLimit::RANGE_KMH)?,
        charger: number("charger_kw", Charger::POWER_RANGE_KW)?.map(|power_kw| [power_kw, charger_wait_s]),
        // In a table without that column, only a map gave assumed limits.
        is_mapped: cell("mapped").map_or(source.is_some_and(LimitSource::is_of_map), |word| word == "yes"),
    })
}
