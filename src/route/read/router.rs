//! The answers of routers, as they come: OSRM, Valhalla, GraphHopper and openrouteservice.

use serde::Deserialize;
use serde_json::Value;

use super::document::{Document, RawTrack};
use crate::input::quoted;
use crate::message::{Error, Result};
use crate::route::track::TrackPoint;

/// Encoded heights are in centimetres.
const HEIGHTS_PER_M: f64 = 100.0;

#[derive(Deserialize)]
struct Answer {
    #[serde(rename = "type")]
    geojson_kind: Option<String>,
    #[serde(default, alias = "matchings", alias = "trips", alias = "paths")]
    routes: Vec<RouteOrLeg>,
    trip: Option<RouteOrLeg>,
    #[serde(alias = "error")]
    message: Option<Value>,
}

/// A route, or one of its legs or steps.
#[derive(Deserialize)]
struct RouteOrLeg {
    #[serde(alias = "points")]
    geometry: Option<Geometry>,
    /// Valhalla's, which has six decimals.
    shape: Option<String>,
    #[serde(default, alias = "steps")]
    legs: Vec<RouteOrLeg>,
    distance: Option<Value>,
    summary: Option<Value>,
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
    for route in answer.trip.iter().chain(&answer.routes) {
        let points = route.points()?;
        document.count_part()?;
        points.iter().try_for_each(|_| document.count_point())?;
        let paths = if document.tracks.is_empty() { &mut document.tracks } else { &mut document.routes };
        paths.push(RawTrack { name: String::new(), segments: vec![points] });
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
    /// No answer says how it is encoded, so the reading that has the stated length counts.
    fn points(&self) -> Result<Vec<TrackPoint>> {
        let stated_m =
            self.distance.as_ref().or_else(|| self.summary.as_ref()?.get("distance")).and_then(Value::as_f64);
        let misfit = |points: &Vec<TrackPoint>| {
            let length_m: f64 = points.array_windows().map(|[from, to]| from.distance_m(to)).sum();
            stated_m.map_or(length_m, |stated_m| (length_m / stated_m).ln().abs())
        };
        // With no length to go by, the wrong count of numbers makes the longer line, and five decimals are usual.
        let best = |per_degree: &[f64]| {
            let encodings = per_degree.iter().flat_map(|&per_degree| [(per_degree, 2), (per_degree, 3)]);
            let readings = encodings.filter_map(|encoding| self.decoded(encoding)).filter(|points| points.len() > 1);
            readings.min_by(|a, b| misfit(a).total_cmp(&misfit(b)))
        };
        let points = if stated_m.is_some() { best(&[1e5, 1e6]) } else { best(&[1e5]).or_else(|| best(&[1e6])) };
        points.ok_or_else(|| {
            Error::input("this router's answer has no line that can be read: ask for its full geometry, as GeoJSON")
        })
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
