//! Garmin's TCX: the points of its activities and courses.

use std::mem::take;

use super::document::{Document, RawTrack, degrees, height_m, tidy_name};
use crate::input::{number, xml};
use crate::message::Result;
use crate::route::track::TrackPoint;

const NAMES: [&str; 10] = [
    "Activity",
    "Course",
    "Name",
    "Track",
    "Trackpoint",
    "Time",
    "Position",
    "LatitudeDegrees",
    "LongitudeDegrees",
    "AltitudeMeters",
];

pub fn read(text: &str) -> Result<Document> {
    let (mut document, mut path) = (Document::default(), RawTrack::default());
    let (mut points, mut values) = (Vec::new(), [None; 4]);
    let visit = |names: &[&str], content: &str| {
        match names {
            [.., "Course", "Name"] => path.name = tidy_name(content),
            [.., "Trackpoint", "Position", "LatitudeDegrees"] => values[0] = Some(degrees(content)?),
            [.., "Trackpoint", "Position", "LongitudeDegrees"] => values[1] = Some(degrees(content)?),
            [.., "Trackpoint", "AltitudeMeters"] => values[2] = height_m(content)?,
            [.., "Trackpoint", "Time"] => values[3] = number::timestamp_s(content),
            // A point with no position is a reading of another sensor.
            [.., "Trackpoint"] => {
                if let [Some(lat), Some(lon), elevation_m, time_s] = take(&mut values) {
                    document.count_point()?;
                    points.push(TrackPoint { elevation_m, time_s, ..TrackPoint::at(lat, lon)? });
                }
            }
            // Laps only divide one drive.
            [.., "Activity" | "Course"] => {
                document.count_part()?;
                path.segments.push(take(&mut points));
                document.tracks.push(take(&mut path));
            }
            _ => {}
        }
        Ok(())
    };
    xml::each_element(text, visit, &NAMES)?;
    Ok(document)
}
