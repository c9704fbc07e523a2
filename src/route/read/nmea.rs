//! A receiver's NMEA 0183 sentences. GGA, GNS, RMC and GLL give positions, and the first two also heights.

use super::document::Document;
use crate::input::clock::TimeReader;
use crate::input::number::decimal;
use crate::message::{Error, Notice, Result};
use crate::route::track::TrackPoint;

const MPS_PER_KNOT: f64 = 1852.0 / 3600.0;

pub fn is_nmea(text: &str) -> bool {
    text.split(['\n', '\r']).take(400).filter_map(sentence).any(|(body, _)| kind(body).is_some())
}

/// What lies between `$` and `*`, and the checksum after it.
fn sentence(line: &str) -> Option<(&str, Option<&str>)> {
    let rest = line.split_once('$')?.1.trim_end();
    Some(rest.split_once('*').map_or((rest, None), |(body, sum)| (body, Some(sum))))
}

fn kind(body: &str) -> Option<&str> {
    body.get(2..6).filter(|kind| ["GGA,", "GNS,", "RMC,", "GLL,"].contains(kind))
}

pub fn read(text: &str) -> Result<Document> {
    let (mut document, mut clock) = (Document::default(), TimeReader::new(None, true));
    let (mut points, mut damaged, mut first_damaged) = (Vec::<TrackPoint>::new(), 0, None);
    let lines = text.lines().enumerate().flat_map(|(index, line)| line.split('\r').map(move |line| (index + 1, line)));
    for (line, (body, sum)) in lines.filter_map(|(number, line)| Some((number, sentence(line)?))) {
        let cells: Vec<&str> = body.splitn(16, ',').collect();
        let cell = |index: usize| cells.get(index).copied().unwrap_or_default();
        let (first, time, has_fix, height) = match kind(body) {
            Some("GGA,") => (2, cell(1), cell(6) != "0", cell(9)),
            // It has a letter for each system of satellites, which is N for no fix.
            Some("GNS,") => (2, cell(1), cell(6).contains(|mode| mode != 'N'), cell(9)),
            Some("RMC,") => (3, cell(1), cell(2) != "V", ""),
            Some(_) => (1, cell(5), cell(6) != "V", ""),
            None => continue,
        };
        if !has_fix || cell(first).is_empty() {
            continue;
        }
        let is_intact = sum.is_none_or(|sum| {
            sum.get(..2).and_then(|sum| u8::from_str_radix(sum, 16).ok()) == body.bytes().reduce(|a, b| a ^ b)
        });
        let place = degrees(cell(first), cell(first + 1), ["N", "S"]).zip(degrees(
            cell(first + 2),
            cell(first + 3),
            ["E", "W"],
        ));
        let Some(point) = place.filter(|_| is_intact).and_then(|(lat, lon)| TrackPoint::at(lat, lon).ok()) else {
            (damaged, first_damaged) = (damaged + 1, first_damaged.or(Some(line)));
            continue;
        };
        let (time_s, elevation_m) = (clock.read(time), decimal(height));
        let speed_mps = decimal(cell(7)).filter(|_| kind(body) == Some("RMC,")).map(|knots| knots * MPS_PER_KNOT);
        match points.last_mut() {
            Some(same) if time_s.is_some() && same.time_s == time_s => {
                same.elevation_m = same.elevation_m.or(elevation_m);
                same.speed_mps = same.speed_mps.or(speed_mps);
            }
            _ => {
                document.count_point()?;
                points.push(TrackPoint { time_s, elevation_m, speed_mps, ..point });
            }
        }
    }
    if points.is_empty() {
        return Err(Error::input("no NMEA sentence in it is intact and has a fix: log again, in the open"));
    }
    document.notices.extend(first_damaged.map(|line| Notice::DamagedSentences { count: damaged, line }));
    Ok(document.with_track(points))
}

/// Reads degrees and minutes that are run together, as 4807.038 for 48° 7.038′.
fn degrees(packed: &str, side: &str, sides: [&str; 2]) -> Option<f64> {
    let packed = decimal(packed).filter(|packed| (0.0..60.0).contains(&(packed % 100.0)))?;
    Some(
        ((packed / 100.0).floor() + packed % 100.0 / 60.0)
            * [1.0, -1.0][sides.iter().position(|letter| *letter == side)?],
    )
}
