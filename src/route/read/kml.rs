//! KML: the lines and timed tracks of its placemarks.

use std::mem::take;

use super::document::{Document, RawTrack, degrees, height_m, tidy_name};
use crate::input::{number, quoted, xml};
use crate::message::{Error, Result};
use crate::route::track::TrackPoint;

const NAMES: [&str; 10] =
    ["Document", "Placemark", "name", "LineString", "Point", "Track", "coordinates", "coord", "when", "altitudeMode"];

pub fn read(text: &str) -> Result<Document> {
    let (mut document, mut name) = (Document::default(), String::new());
    let (mut lines, mut tracks) = (Vec::new(), Vec::new());
    let (mut points, mut times_s, mut is_above_ground) = (Vec::<Option<TrackPoint>>::new(), Vec::new(), false);
    let visit = |names: &[&str], content: &str| {
        match names {
            [_, "Document", "name"] => document.name = tidy_name(content),
            [.., "Placemark", "name"] => name = tidy_name(content),
            [.., "Point"] => document.waypoints += 1,
            [.., "LineString" | "Track", "altitudeMode"] => is_above_ground = content.starts_with("relative"),
            [.., "LineString", "coordinates"] => {
                // Some programs put a space after each comma, which the standard keeps for between points.
                for tuple in content.replace(", ", ",").split_whitespace() {
                    document.count_point()?;
                    points.push(Some(point(tuple, tuple.split(','))?));
                }
            }
            [.., "Track", "coord"] => {
                document.count_point()?;
                points.push((!content.is_empty()).then(|| point(content, content.split_whitespace())).transpose()?);
            }
            [.., "Track", "when"] => times_s.push(number::timestamp_s(content)),
            [.., kind @ ("LineString" | "Track")] => {
                document.count_part()?;
                let (mut times_s, has_heights) = (take(&mut times_s).into_iter(), !take(&mut is_above_ground));
                let completed = |point: Option<TrackPoint>| {
                    let (time_s, point) = (times_s.next().flatten(), point?);
                    Some(TrackPoint { time_s, elevation_m: point.elevation_m.filter(|_| has_heights), ..point })
                };
                if *kind == "Track" { &mut tracks } else { &mut lines }
                    .push(points.drain(..).filter_map(completed).collect());
            }
            [.., "Placemark"] => {
                for (segments, paths) in [(&mut tracks, &mut document.tracks), (&mut lines, &mut document.routes)] {
                    paths.extend(
                        (!segments.is_empty()).then(|| RawTrack { name: name.clone(), segments: take(segments) }),
                    );
                }
                name.clear();
            }
            _ => {}
        }
        Ok(())
    };
    xml::each_element(text, visit, &NAMES)?;
    Ok(document)
}

fn point<'a>(tuple: &str, mut numbers: impl Iterator<Item = &'a str>) -> Result<TrackPoint> {
    let (Some(lon), Some(lat)) = (numbers.next(), numbers.next()) else {
        return Err(Error::input(format!(
            "the KML point {} is incomplete: give longitude,latitude,height",
            quoted(tuple)
        )));
    };
    Ok(TrackPoint {
        elevation_m: height_m(numbers.next().unwrap_or_default())?,
        ..TrackPoint::at(degrees(lat)?, degrees(lon)?)?
    })
}
