//! What a receiver writes before it knows where it is: 0°, 0°, or the place where it was last on.
//! And the fixes that a tracker sends late.

use std::borrow::Cow;

use crate::message::Notice;
use crate::route::series::median;
use crate::route::track::{Track, TrackPoint, interval_s, length_m};

/// Fixes at one spot are false if the track lies this far off, and this many of its usual steps.
const LEAST_JUMP_M: f64 = 2000.0;
const USUAL_STEPS: f64 = 50.0;
const SPOT_M: f64 = 100.0;
/// One fix alone could be a via point, unless it is this far off or reached at this speed.
const LONE_JUMP_M: f64 = 50e3;
const IMPOSSIBLE_MPS: f64 = 150.0;
/// The times are right and the file's order wrong if their order makes the way shorter by this much.
const LEAST_DETOUR_M: f64 = 20.0;

pub fn without(track: &Track) -> Cow<'_, Track> {
    let mut kept = Cow::Borrowed(track);
    if track.distances_m.is_some() {
        return kept;
    }
    let is_zero = |point: &TrackPoint| point.lat_deg == 0.0 && point.lon_deg == 0.0;
    // A made-up road may really begin there.
    let is_near_zero = |point: &TrackPoint| !is_zero(point) && point.lat_deg.abs().max(point.lon_deg.abs()) < 0.5;
    let zeros = track.points.iter().filter(|point| is_zero(point)).count();
    if zeros > 0 && zeros + 1 < track.points.len() && !track.points.iter().any(is_near_zero) {
        kept.to_mut().points.retain(|point| !is_zero(point));
        kept.to_mut().notices.push(Notice::PointsAtZero { count: zeros });
    }
    if let Some(by_time) = in_order_of_time(&kept.points) {
        let count = kept.points.array_windows().filter(|[from, to]| from.cmp_time(to).is_gt()).count();
        kept.to_mut().points = by_time;
        kept.to_mut().notices.push(Notice::PointsOutOfOrder { count });
    }
    for end in ["first", "last"] {
        let count = kept.points.len();
        let nth = |index: usize| &kept.points[if end == "first" { index } else { count - 1 - index }];
        let Some(run) =
            (1..count).find(|&index| nth(0).distance_m(nth(index)) > SPOT_M).filter(|run| count - run >= 10)
        else {
            continue;
        };
        let steps = (run..count - 1).take(100).map(|index| nth(index).distance_m(nth(index + 1)));
        let (usual_m, jump_m) = (median(&mut steps.collect::<Vec<_>>()), nth(run - 1).distance_m(nth(run)));
        let is_false = match nth(run - 1).time_s.zip(nth(run).time_s) {
            Some((from_s, to_s)) => jump_m > IMPOSSIBLE_MPS * (to_s - from_s).abs() || jump_m > LONE_JUMP_M,
            None => run > 2 || jump_m > LONE_JUMP_M,
        };
        if is_false && jump_m > LEAST_JUMP_M.max(USUAL_STEPS * usual_m) {
            let kept = kept.to_mut();
            kept.points.drain(if end == "first" { 0..run } else { count - run..count });
            kept.notices.push(Notice::StraysAtEnd { end, count: run, offset_m: jump_m });
        }
    }
    kept
}

/// `None` if the file's order stands. It does for drives that were put together in another order, or laps that each start the clock.
fn in_order_of_time(points: &[TrackPoint]) -> Option<Vec<TrackPoint>> {
    if points.is_sorted_by_key(|point| point.time_s) || points.iter().any(|point| point.time_s.is_none()) {
        return None;
    }
    let mut by_time = points.to_vec();
    by_time.sort_by(TrackPoint::cmp_time);
    let is_one_drive = by_time[0].time_s == points[0].time_s && interval_s(&by_time) >= 0.75 * interval_s(points);
    (is_one_drive && length_m(&by_time) < length_m(points) - LEAST_DETOUR_M).then_some(by_time)
}
