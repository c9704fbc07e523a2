//! GeoJSON: its lines, bare or in features, with the times that converters from GPX add, or a logger's timed points.

use std::fmt;

use serde::Deserialize;
use serde::de::{self, Deserializer, SeqAccess, Visitor};
use serde_json::Value;

use super::document::{Document, RawTrack, tidy_name};
use crate::input::number::timestamp_s;
use crate::message::{Error, Result};
use crate::route::track::{MAX_POINTS, TrackPoint, interval_s, too_many_points};

/// So many timed points, mostly within so many seconds of each other, are a drive and no waypoints.
const LOGGED: (usize, f64) = (10, 60.0);

#[derive(Deserialize)]
#[serde(expecting = "a GeoJSON object")]
struct Object {
    #[serde(rename = "type")]
    kind: String,
    name: Option<String>,
    coordinates: Option<Coordinates>,
    geometry: Option<Box<Object>>,
    #[serde(default, alias = "geometries")]
    features: Vec<Object>,
    properties: Option<Box<Properties>>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Properties {
    name: Value,
    #[serde(alias = "times")]
    coord_times: Value,
    coordinate_properties: Option<Box<Properties>>,
    time: Value,
    timestamp: Value,
    /// Marks a route of openrouteservice, whose features are alternatives.
    #[serde(rename = "way_points")]
    way_points: Option<de::IgnoredAny>,
}

/// Read by hand, since a tree of JSON values would take many times the memory of the file.
enum Coordinates {
    Number(f64),
    /// NaN stands for a number that is not there.
    Position([f64; 3]),
    List(Vec<Coordinates>),
}

pub fn read(text: &str) -> Result<Document> {
    if text.len() > 2 * MAX_POINTS
        && text.bytes().filter(|byte| matches!(byte, b'[' | b'{')).count() > MAX_POINTS + 1000
    {
        return Err(too_many_points());
    }
    let object: Object = serde_json::from_str(text).map_err(|error| {
        let (line, cause) = (error.line(), if error.is_eof() { "cut short" } else { "not GeoJSON" });
        let detail: String = error.to_string().chars().take(120).collect();
        Error::input(format!("line {line}: this JSON is {cause} ({detail}): export the route again, as GeoJSON or GPX"))
    })?;
    let mut document = Document::default();
    document.name = tidy_name(object.name.as_deref().unwrap_or_default());
    add(&mut document, &object, &Properties::default())?;
    if document.tracks.is_empty()
        && let Some(points) = logged_drive(&object.features)
    {
        return Ok(document.with_track(points));
    }
    Ok(document)
}

fn logged_drive(features: &[Object]) -> Option<Vec<TrackPoint>> {
    let point = |feature: &Object| {
        let (properties, geometry) = (feature.properties.as_ref()?, feature.geometry.as_ref()?);
        let time_s = timestamp_s(properties.time.as_str().or(properties.timestamp.as_str())?)?;
        Some(TrackPoint { time_s: Some(time_s), ..geometry.coordinates.as_ref()?.point().ok()? })
    };
    let mut points: Vec<TrackPoint> = features.iter().map(point).collect::<Option<_>>()?;
    // Features have no order of their own.
    points.sort_by(TrackPoint::cmp_time);
    let interval_s = interval_s(&points);
    (points.len() >= LOGGED.0 && interval_s > 0.0 && interval_s <= LOGGED.1).then_some(points)
}

fn no_line() -> Error {
    Error::input("a GeoJSON line is not a list of [longitude, latitude]: export the route again")
}

impl Coordinates {
    fn point(&self) -> Result<TrackPoint> {
        match *self {
            Self::Position([lon, lat, height]) if !lat.is_nan() && !lon.is_nan() => {
                Ok(TrackPoint { elevation_m: (!height.is_nan()).then_some(height), ..TrackPoint::at(lat, lon)? })
            }
            _ => Err(no_line()),
        }
    }
}

fn add(document: &mut Document, object: &Object, outer: &Properties) -> Result<()> {
    let properties = object.properties.as_deref().unwrap_or(outer);
    let lines = match (object.kind.as_str(), &object.coordinates) {
        ("LineString", Some(line)) => std::slice::from_ref(line),
        ("MultiLineString", Some(Coordinates::List(lines))) => lines,
        (kind, _) => {
            document.waypoints += usize::from(kind.ends_with("Point"));
            return object
                .geometry
                .as_deref()
                .into_iter()
                .chain(&object.features)
                .try_for_each(|inner| add(document, inner, properties));
        }
    };
    let times = properties.coordinate_properties.as_deref().unwrap_or(properties).coord_times.as_array();
    let mut times =
        times.into_iter().flatten().flat_map(|time| time.as_array().map_or(std::slice::from_ref(time), Vec::as_slice));
    let mut path = RawTrack { name: tidy_name(properties.name.as_str().unwrap_or_default()), segments: Vec::new() };
    for line in lines {
        document.count_part()?;
        let Coordinates::List(positions) = line else { return Err(no_line()) };
        let point = |position: &Coordinates| {
            Ok(TrackPoint { time_s: times.next().and_then(Value::as_str).and_then(timestamp_s), ..position.point()? })
        };
        path.segments.push(positions.iter().map(point).collect::<Result<_>>()?);
    }
    let is_alternative = properties.way_points.is_some() && !document.tracks.is_empty();
    if is_alternative { &mut document.routes } else { &mut document.tracks }.push(path);
    Ok(())
}

impl<'de> Deserialize<'de> for Coordinates {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(Self::Number(f64::NAN))
    }
}

impl<'de> Visitor<'de> for Coordinates {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("coordinates")
    }

    fn visit_unit<E>(self) -> std::result::Result<Self, E> {
        Ok(self)
    }

    fn visit_f64<E>(self, number: f64) -> std::result::Result<Self, E> {
        Ok(Self::Number(number))
    }

    fn visit_i64<E>(self, number: i64) -> std::result::Result<Self, E> {
        Ok(Self::Number(number as f64))
    }

    fn visit_u64<E>(self, number: u64) -> std::result::Result<Self, E> {
        Ok(Self::Number(number as f64))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> std::result::Result<Self, A::Error> {
        let (mut numbers, mut count, mut inner) = ([f64::NAN; 3], 0, Vec::new());
        while let Some(item) = items.next_element()? {
            match item {
                Self::Number(number) => {
                    numbers.get_mut(count).into_iter().for_each(|slot| *slot = number);
                    count += 1;
                }
                other => inner.push(other),
            }
        }
        match (count, inner.len()) {
            (0, _) => Ok(Self::List(inner)),
            (_, 0) => Ok(Self::Position(numbers)),
            _ => Err(de::Error::custom("numbers are mixed with lists")),
        }
    }
}
