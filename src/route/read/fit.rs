//! Garmin's FIT: the records of an activity or a course.

use fitparser::de::{FitObject, FitStreamProcessor};
use fitparser::profile::MesgNum;
use fitparser::{ErrorKind, FitDataRecord, Value};

use super::document::{Document, tidy_name};
use crate::message::{Error, Notice, Result};
use crate::route::track::TrackPoint;

const DEGREES_PER_SEMICIRCLE: f64 = 180.0 / (1_u64 << 31) as f64;

pub fn read(bytes: &[u8]) -> Result<Document> {
    let (mut document, mut points) = (Document::default(), Vec::new());
    let (mut processor, mut rest, mut is_whole) = (FitStreamProcessor::new(), bytes, false);
    while !rest.is_empty() || !is_whole {
        let offset = bytes.len() - rest.len();
        let damaged = |_| {
            Error::input(format!(
                "byte {offset}: the FIT data is damaged or cut short: copy the file from the device again"
            ))
        };
        let (after, object) = match processor.deserialize_next(rest) {
            // A device that loses its power writes no end.
            Err(error) if matches!(*error, ErrorKind::UnexpectedEof(_)) && points.len() > 1 => {
                document.notices.push(Notice::FileCutShort { count: points.len() });
                break;
            }
            outcome => outcome.map_err(damaged)?,
        };
        (rest, is_whole) = (after, matches!(object, FitObject::Crc(_)));
        match object {
            FitObject::Crc(_) => processor.reset(),
            FitObject::DataMessage(message) => {
                let record = processor.decode_message(message).map_err(damaged)?;
                if let (MesgNum::Course, Some(Value::String(name))) = (record.kind(), field(&record, "name")) {
                    document.name = tidy_name(name);
                } else if let Some(point) = point(&record) {
                    document.count_point()?;
                    points.push(point.map_err(|error| error.within(format_args!("byte {offset}")))?);
                }
            }
            _ => {}
        }
    }
    Ok(document.with_track(points))
}

fn field<'a>(record: &'a FitDataRecord, name: &str) -> Option<&'a Value> {
    record.fields().iter().find(|field| field.name() == name).map(|field| field.value())
}

fn point(record: &FitDataRecord) -> Option<Result<TrackPoint>> {
    (record.kind() == MesgNum::Record).then_some(())?;
    let number = |name: &str| match field(record, name)? {
        Value::Timestamp(time) => Some(time.timestamp() as f64),
        value => TryInto::<f64>::try_into(value.clone()).ok().filter(|number| number.is_finite()),
    };
    let point = TrackPoint::at(
        DEGREES_PER_SEMICIRCLE * number("position_lat")?,
        DEGREES_PER_SEMICIRCLE * number("position_long")?,
    );
    let (elevation_m, time_s) = (number("enhanced_altitude").or_else(|| number("altitude")), number("timestamp"));
    let speed_mps = number("enhanced_speed").or_else(|| number("speed"));
    Some(point.map(|point| TrackPoint { elevation_m, time_s, speed_mps, ..point }))
}
