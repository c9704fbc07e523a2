//! The answers of routers, as they come: OSRM, Valhalla, GraphHopper and openrouteservice.

use serde::Deserialize;
use serde_json::Value;

use super::document::{Document, RawTrack};
use crate::input::quoted;
use crate::message::{Error, Result, place, say};
use crate::route::track::{TrackPoint, length_m};
use crate::units::KM_PER_MILE;

/// Encoded heights are in centimetres.
const HEIGHTS_PER_M: f64 = 100.0;
/// A line may differ from its stated length by this share, or by these metres. Routers measure on a sphere.
const LENGTH_TOLERANCE: (f64, f64) = (0.02, 30.0);

#[derive(Deserialize)]
struct Answer {
    #[serde(rename = "type")]
    geojson_kind: Option<String>,
    /// Alternatives.
    #[serde(default, alias = "trips", alias = "paths")]
    routes: Vec<RouteOrLeg>,
    /// The parts of one trace, as OSRM matched it.
    #[serde(default)]
    matchings: Vec<RouteOrLeg>,
    trip: Option<RouteOrLeg>,
    /// A trace as Valhalla matched it.
    shape: Option<String>,
    /// That of openrouteservice repeats the query, with its unit of length.
    #[serde(default)]
    metadata: Value,
    #[serde(alias = "error")]
    message: Option<Value>,
}

/// A route, or one of its legs or steps.
#[derive(Default, Deserialize)]
struct RouteOrLeg {
    #[serde(alias = "points")]
    geometry: Option<Geometry>,
    /// Valhalla's, which has six decimals.
    shape: Option<String>,
    #[serde(default, alias = "steps")]
    legs: Vec<RouteOrLeg>,
    distance: Option<Value>,
    summary: Option<Value>,
    /// Valhalla's, for the length in its summary.
    units: Option<String>,
    /// GraphHopper's units in a degree.
    points_encoded_multiplier: Option<f64>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Geometry {
    Encoded(String),
    Listed { coordinates: Vec<Vec<f64>> },
}

/// How a polyline is encoded: its units in a degree, and its numbers for each point.
type Encoding = (f64, usize);

/// `None` for JSON of another kind. The first route is the track, and the others are its alternatives.
pub fn read(text: &str) -> Result<Option<Document>> {
    let Some(answer) = serde_json::from_str::<Answer>(text).ok().filter(|answer| answer.geojson_kind.is_none()) else {
        return Ok(None);
    };
    let mut document = Document::default();
    let unit_m = match answer.metadata["query"]["units"].as_str() {
        Some("km") => 1000.0,
        Some("mi") => 1000.0 * KM_PER_MILE,
        _ => 1.0,
    };
    let trace = answer.shape.map(|shape| RouteOrLeg { shape: Some(shape), ..RouteOrLeg::default() });
    let whole = answer.trip.iter().chain(&trace).chain(&answer.routes).map(std::slice::from_ref);
    for parts in whole.chain([&answer.matchings[..]]).filter(|parts| !parts.is_empty()) {
        let segments: Vec<_> = match parts.iter().map(|part| part.points(unit_m)).collect() {
            Ok(segments) => segments,
            // A faulty alternative keeps its number, and has no points.
            Err(_) if !document.tracks.is_empty() => Vec::new(),
            Err(error) => return Err(error),
        };
        segments.iter().try_for_each(|_| document.count_part())?;
        segments.iter().flatten().try_for_each(|_| document.count_point())?;
        let paths = if document.tracks.is_empty() { &mut document.tracks } else { &mut document.routes };
        paths.push(RawTrack { name: String::new(), segments });
    }
    match answer.message {
        _ if !document.tracks.is_empty() => Ok(Some(document)),
        Some(message) => Err(Error::input(format!(
            "this is a router's refusal, {}: ask it for a route again",
            quoted(message.as_str().unwrap_or(&message.to_string()))
        ))),
        None => Ok(None),
    }
}

impl RouteOrLeg {
    /// Few answers say how they are encoded, so the reading that has the stated length counts.
    fn points(&self, unit_m: f64) -> Result<Vec<TrackPoint>> {
        let stated = self.distance.as_ref().or_else(|| self.summary.as_ref()?.get("distance"));
        let of_valhalla = || {
            let length_km = self.summary.as_ref()?.get("length")?.as_f64()?;
            Some(1000.0 * length_km * if self.units.as_ref()?.starts_with("mi") { KM_PER_MILE } else { 1.0 })
        };
        let stated_m = stated.and_then(Value::as_f64).map(|stated| stated * unit_m).or_else(of_valhalla);
        let misfit = |points: &[TrackPoint]| {
            stated_m.map_or_else(|| length_m(points), |stated_m| (length_m(points) / stated_m).ln().abs())
        };
        // With no length to go by, the wrong count of numbers makes the longer line, and five decimals are usual.
        let best = |per_degree: &[f64]| {
            let encodings = per_degree.iter().flat_map(|&per_degree| [(per_degree, 2), (per_degree, 3)]);
            let readings = encodings.filter_map(|encoding| self.decoded(encoding)).filter(|points| points.len() > 1);
            readings.min_by(|a, b| misfit(a).total_cmp(&misfit(b)))
        };
        let points = match (self.points_encoded_multiplier, stated_m) {
            (Some(per_degree), _) => best(&[per_degree]),
            (None, Some(_)) => best(&[1e5, 1e6]),
            (None, None) => best(&[1e5]).or_else(|| best(&[1e6])),
        };
        let points = points.ok_or_else(|| {
            Error::input("this router's answer has no line that can be read: ask for its full geometry, as GeoJSON")
        })?;
        let (drawn_m, (share, least_m)) = (length_m(&points), LENGTH_TOLERANCE);
        match stated_m.filter(|stated_m| (drawn_m - stated_m).abs() > least_m.max(share * stated_m)) {
            Some(stated_m) => Err(Error::input(say!(
                "this router's line is {} long where it states {}, so it may be simplified: ask for the full geometry, which is overview=full in OSRM",
                place(drawn_m),
                place(stated_m)
            ))),
            None => Ok(points),
        }
    }

    /// The steps' lines if there are some, since a route's own may be a simplified overview.
    fn decoded(&self, encoding: Encoding) -> Option<Vec<TrackPoint>> {
        let of_legs: Option<Vec<Vec<TrackPoint>>> = self.legs.iter().map(|leg| leg.decoded(encoding)).collect();
        match (of_legs.filter(|legs| !legs.is_empty()), &self.geometry, &self.shape) {
            (Some(legs), ..) => Some(legs.concat()),
            (_, Some(Geometry::Encoded(text)), _) => polyline(text, encoding),
            (_, Some(Geometry::Listed { coordinates }), _) => coordinates
                .iter()
                .map(|position| point(*position.get(1)?, position[0], position.get(2).copied()))
                .collect(),
            (.., Some(text)) => polyline(text, (1e6, 2)),
            _ => None,
        }
    }
}

fn point(lat_deg: f64, lon_deg: f64, elevation_m: Option<f64>) -> Option<TrackPoint> {
    Some(TrackPoint { elevation_m, ..TrackPoint::at(lat_deg, lon_deg).ok()? })
}

/// Google's encoding: each number is the change since the point before, in groups of five bits with the sign lowest.
/// The `polyline` crate takes no heights.
fn polyline(text: &str, (per_degree, width): Encoding) -> Option<Vec<TrackPoint>> {
    let groups: Vec<u8> =
        text.bytes().map(|byte| byte.checked_sub(63).filter(|&group| group < 64)).collect::<Option<_>>()?;
    let change = |groups: &[u8]| {
        let bits = groups.iter().rev().take(8).fold(0_i64, |bits, group| bits << 5 | i64::from(group & 31));
        (groups.len() <= 8).then_some(if bits & 1 == 1 { !(bits >> 1) } else { bits >> 1 } as f64)
    };
    let changes: Vec<f64> = groups.split_inclusive(|&group| group < 32).map(change).collect::<Option<_>>()?;
    let mut sums = [0.0; 3];
    let next = |changes: &[f64]| {
        sums.iter_mut().zip(changes).for_each(|(sum, change)| *sum += change);
        point(sums[0] / per_degree, sums[1] / per_degree, (width == 3).then_some(sums[2] / HEIGHTS_PER_M))
    };
    changes.len().is_multiple_of(width).then(|| changes.chunks(width).map(next).collect())?
}
