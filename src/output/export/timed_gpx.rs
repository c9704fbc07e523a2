//! The plan as a GPX track, with the time at which each point is passed.

use std::io::{self, Write};

use gpx::{Gpx, GpxVersion, Metadata, Track, TrackSegment, Waypoint};
use time::{Duration, OffsetDateTime};

use super::sampling::{map_stride, rounded};
use crate::output::escape;
use crate::report::Planned;
use crate::trip::ChargingStop;

/// A slow stretch has a point this often, unless the whole drive would then have too many.
const FINEST_S: f64 = 0.2;
const MOST_TICKS: f64 = 15_000.0;
/// The start of 2000, for a plan with no departure.
const USUAL_DEPARTURE_S: f64 = 946_684_800.0;

pub fn write(planned: &Planned, writer: &mut impl Write) -> io::Result<()> {
    let (road, time_s) = (&planned.trip.road, &planned.profile.time_s);
    let last = road.nodes() - 1;
    let departure_s = planned.trip.clock.map_or(USUAL_DEPARTURE_S, |clock| clock.departure_s());
    // The steps of a graded grid all take about as long, so the ticks below draw it well enough.
    let mut nodes: Vec<usize> = (0..last)
        .step_by(if road.spacing.is_graded() { last } else { map_stride(road) })
        .chain(planned.profile.waits.iter().map(|&(node, _)| node))
        .chain([last])
        .collect();
    // Where the vehicle is slow, its speed changes within a few metres.
    let tick_s = FINEST_S.max(time_s[last] / MOST_TICKS);
    nodes.extend(
        (1..last)
            .filter(|&node| {
                road.spacing.is_graded() || time_s[node + 1] - time_s[node] > tick_s / map_stride(road) as f64
            })
            .filter(|&node| (time_s[node] / tick_s) as usize != (time_s[node - 1] / tick_s) as usize),
    );
    nodes.sort_unstable();
    nodes.dedup();
    // Finer than a map needs, so that accelerations can be taken from the file.
    let point = |node: usize, time_s: f64| {
        let [lat, lon] = road.position_deg(node)?;
        let mut point = Waypoint::new(geo::Point::new(rounded(lon, 9).min(179.999_999_999), rounded(lat, 9)));
        point.elevation = Some(rounded(road.elevation_m[node], 3));
        let microseconds = (1e6 * departure_s).round() as i64 + (1e6 * time_s).round() as i64;
        point.time = OffsetDateTime::UNIX_EPOCH.checked_add(Duration::microseconds(microseconds)).map(Into::into);
        Some(point)
    };
    let mut points = Vec::new();
    for node in nodes {
        let wait_s = planned.profile.wait_s(node);
        let arrival_s = if node == last { time_s[node] - wait_s } else { time_s[node] };
        points.extend(point(node, arrival_s));
        if wait_s > 0.0 {
            points.extend(point(node, arrival_s + wait_s));
        }
    }
    let charger = |stop: &ChargingStop| {
        let mut point = point(stop.node, time_s[stop.node])?;
        let station =
            planned.trip.station_name(stop).map_or(String::new(), |name| format!(" at {}", escape::plain(name)));
        point.name =
            Some(format!("Charge from {:.0} to {:.0} %{station}", stop.arrival_percent, stop.departure_percent));
        Some(point)
    };
    let step = (!road.spacing.is_graded()).then(|| format!("step_m={}", road.step_m()));
    let keywords = [Some("planned"), road.modelled.then_some("modelled"), step.as_deref()];
    let metadata = Metadata {
        description: Some(
            road.credit()
                .iter()
                .fold("A speed plan. The times are computed, not recorded.".to_owned(), |text, credit| {
                    format!("{text} {credit}.")
                }),
        ),
        keywords: Some(keywords.into_iter().flatten().collect::<Vec<_>>().join(", ")),
        ..Metadata::default()
    };
    let track =
        Track { name: Some(escape::plain(&road.name)), segments: vec![TrackSegment { points }], ..Track::default() };
    let document = Gpx {
        version: GpxVersion::Gpx11,
        creator: Some("ecopace".to_owned()),
        metadata: Some(metadata),
        tracks: vec![track],
        waypoints: planned.drive.charging_stops.iter().filter_map(charger).collect(),
        ..Gpx::default()
    };
    gpx::write(&document, writer).map_err(io::Error::other)
}
