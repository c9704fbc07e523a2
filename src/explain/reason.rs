//! Why a plan does what it does at a place.

use serde::Serialize;

use crate::trip::{Drive, Trip};
use crate::units::{speed_mps, w_from_kmh};

/// A limit holds the plan back where its w is within this share of the limit's, or 5 % of the speed.
const HELD_SHARE: f64 = 0.9;
/// A plan is slowest within about this long of the tightest place.
const NEAR_S: f64 = 2.0;
/// A timed light sets the speed from this far before it.
const LIGHT_M: f64 = 600.0;
/// The slope is taken over this far on each side, and counts from this grade.
const SLOPE_M: f64 = 200.0;
const NOTABLE_GRADE: f64 = 0.015;

/// What a cue or a line of advice is for.
///
/// ```
/// # use ecopace::trip::Trip;
/// # let mut options = ecopace::Options::default();
/// # options.step_m = Some(10.0);
/// # let trip = Trip::read("routes/monaco.gpx", options)?;
/// # let drive = trip.plan(trip.goal()?, Default::default())?;
/// let cues = ecopace::explain::cues(&trip, &drive)?;
/// assert!(cues.iter().any(|cue| cue.reason == ecopace::explain::Reason::Bend));
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, strum::Display, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reason {
    /// Setting off.
    Start,
    /// One bend, or several.
    Bend,
    /// A speed limit, or the vehicle's top speed.
    Limit,
    /// The road rises.
    Climb,
    /// It is about to fall.
    Summit,
    /// It falls.
    Descent,
    /// A place where the road makes the vehicle halt.
    Stop,
    /// A stop to charge.
    Charger,
    /// The end of the road.
    Arrival,
    /// Nothing but the goal sets the speed.
    OpenRoad,
    /// Something on the road that slows the vehicle and does not stop it, such as a hump or a give-way sign.
    Control,
    /// A traffic light whose timing is known.
    Light,
}

/// The legal limit at `node`, or the vehicle's top speed or what the surface allows, if those are lower.
pub fn allowed_kmh(trip: &Trip, node: usize) -> f64 {
    trip.limits.kmh[node].min(trip.vehicle.top_speed_kmh).min(trip.road.surface_kmh(node))
}

/// Whether it is the road's curve that sets the limit at `node`.
pub fn is_bend(trip: &Trip, node: usize) -> bool {
    let (limit_w, cornering_mps2) = (trip.problem.w_max[node], trip.lateral_mps2);
    limit_w < w_from_kmh(allowed_kmh(trip, node))
        && 2.0 * limit_w * trip.road.curvature_per_m[node] > 0.9 * cornering_mps2
}

/// The tightest node of each bend that holds `drive` back.
#[cfg(feature = "export")]
pub fn holding_bends(trip: &Trip, drive: &Drive) -> Vec<usize> {
    let limits = &trip.problem.w_max;
    let holds = |node: usize| drive.w[node] >= HELD_SHARE * limits[node] && is_bend(trip, node);
    let held = Vec::from_iter((0..limits.len()).filter(|&node| holds(node)));
    let tightest = |bend: &[usize]| bend.iter().copied().min_by(|&a, &b| limits[a].total_cmp(&limits[b]));
    held.chunk_by(|a, b| a + 1 == *b).filter_map(tightest).collect()
}

/// What sets the speed of `drive` at `node`, and the node where that is.
pub fn reason_at(trip: &Trip, drive: &Drive, node: usize) -> (Reason, usize) {
    let (w, limits, last) = (&drive.w, &trip.problem.w_max, drive.w.len() - 1);
    if drive.charging_stops.iter().any(|stop| stop.node == node) {
        return (Reason::Charger, node);
    }
    let light = drive.crossings.iter().find(|crossing| crossing.node >= node && node > 0);
    if light.is_some_and(|crossing| crossing.node == node) {
        return (Reason::Light, node);
    }
    if node == 0 || node == last || w[node] == 0.0 {
        return (
            if node == 0 {
                Reason::Start
            } else if node == last {
                Reason::Arrival
            } else {
                Reason::Stop
            },
            node,
        );
    }
    let near = trip.road.spacing.around(node, NEAR_S * speed_mps(w[node])).filter(|&node| limits[node] > 0.0);
    let tightest = near.min_by(|&a, &b| limits[a].total_cmp(&limits[b])).unwrap_or(node);
    if w[tightest] >= HELD_SHARE * limits[tightest] {
        let is_control =
            trip.road.control(tightest).is_some_and(|kind| w_from_kmh(kind.speed_kmh()) == limits[tightest]);
        let reason = if is_bend(trip, tightest) { Reason::Bend } else { Reason::Limit };
        return (if is_control { Reason::Control } else { reason }, tightest);
    }
    if let Some(light) = light.filter(|crossing| trip.road.between_m(node, crossing.node) < LIGHT_M) {
        return (Reason::Light, light.node);
    }
    let near = trip.road.spacing.around(node, SLOPE_M);
    let reason = match [mean_grade(trip, *near.start(), node), mean_grade(trip, node, *near.end())] {
        [behind, ahead] if ahead < -NOTABLE_GRADE && behind > ahead + NOTABLE_GRADE => Reason::Summit,
        [behind, ahead] => reason_of_slope(if ahead.abs() > behind.abs() { ahead } else { behind }),
    };
    (reason, node)
}

/// What `drive` is slowing for at `node`.
pub fn reason_to_slow(trip: &Trip, drive: &Drive, node: usize) -> (Reason, usize) {
    let is_falling = |&step: &usize| drive.w[step] - drive.w[step + 1] > 1e-3 * trip.road.spacing.step_m(step);
    reason_at(trip, drive, node + (node..drive.w.len() - 1).take_while(is_falling).count())
}

pub fn mean_grade(trip: &Trip, from: usize, to: usize) -> f64 {
    (trip.road.elevation_m[to] - trip.road.elevation_m[from]) / trip.road.between_m(from, to)
}

pub fn reason_of_slope(grade: f64) -> Reason {
    match grade {
        _ if grade > NOTABLE_GRADE => Reason::Climb,
        _ if grade < -NOTABLE_GRADE => Reason::Descent,
        _ => Reason::OpenRoad,
    }
}
