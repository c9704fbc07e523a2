//! Heights that are a device's and not the road's: 0 for none, a receiver's first guesses, a barometer's drift while standing,
//! and a change of datum.

use std::borrow::Cow;

use crate::message::Notice;
use crate::route::series::median;
use crate::route::track::{Track, TrackPoint};

/// A run of zeros is false if the road beside it is higher or lower than this, and than a steep grade could reach.
const FAR_FROM_ZERO_M: f64 = 15.0;
const STEEP_GRADE: f64 = 0.2;
/// A vehicle that stays this long within this distance has paused.
const PAUSE_S: f64 = 90.0;
const PAUSE_M: f64 = 40.0;
/// A smaller change over a pause is noise.
const LEAST_DRIFT_M: f64 = 3.0;
/// Sea level and the ellipsoid are up to about this far apart. A smaller step is left to the smoothing.
const DATUM_STEP_M: std::ops::Range<f64> = 20.0..110.0;
/// A change of datum stands alone among this many steps on each side, none of which is a fifth as high.
const QUIET_STEPS: usize = 10;
/// A receiver that has just started finds its height within this distance.
const SETTLING_M: f64 = 1000.0;

pub fn mended(mut track: Cow<'_, Track>) -> Cow<'_, Track> {
    for run in false_zeros(&track) {
        track.to_mut().points[run].iter_mut().for_each(|point| point.elevation_m = None);
    }
    if let Some((end, notice)) = settling(&track) {
        let Track { points, notices, .. } = track.to_mut();
        let settled_m = points[end].elevation_m;
        points[..end].iter_mut().for_each(|point| point.elevation_m = settled_m);
        notices.push(notice);
    }
    let drifts = drifts(&track);
    let Some(largest_m) = drifts.iter().map(|drift| drift.drift_m.abs()).reduce(f64::max) else { return track };
    let Track { points, notices, .. } = track.to_mut();
    let mut total_m = 0.0;
    for (pause, &Drift { first, last, drift_m }) in drifts.iter().enumerate() {
        let [from_s, to_s] = [first, last].map(|index| points[index].time_s.unwrap_or(0.0));
        let until = drifts.get(pause + 1).map_or(points.len(), |next| next.first + 1);
        for (index, point) in points.iter_mut().enumerate().take(until).skip(first + 1) {
            let share = point
                .time_s
                .filter(|_| index < last)
                .map_or(1.0, |time_s| ((time_s - from_s) / (to_s - from_s)).clamp(0.0, 1.0));
            point.elevation_m = point.elevation_m.map(|height_m| height_m - total_m - share * drift_m);
        }
        total_m += drift_m;
    }
    notices.push(Notice::HeightDrift { count: drifts.len(), largest_m });
    track
}

fn apart_m(track: &Track, a: usize, b: usize) -> f64 {
    track
        .distances_m
        .as_ref()
        .map_or_else(|| track.points[a].distance_m(&track.points[b]), |at_m| (at_m[b] - at_m[a]).abs())
}

fn false_zeros(track: &Track) -> Vec<std::ops::Range<usize>> {
    let (mut runs, mut first, count) = (Vec::new(), 0, track.points.len());
    for run in track.points.chunk_by(|a, b| (a.elevation_m == Some(0.0)) == (b.elevation_m == Some(0.0))) {
        let end = first + run.len();
        let is_cliff = |zero: usize, beside: usize| {
            let height_m = track.points[beside].elevation_m.unwrap_or(0.0);
            height_m.abs() > FAR_FROM_ZERO_M + STEEP_GRADE * apart_m(track, zero, beside)
        };
        if run[0].elevation_m == Some(0.0)
            && (first > 0 && is_cliff(first, first - 1) || end < count && is_cliff(end - 1, end))
        {
            runs.push(first..end);
        }
        first = end;
    }
    runs
}

/// The first point with a true height, if those of a drive begin with a fall or a rise that no road has.
fn settling(track: &Track) -> Option<(usize, Notice)> {
    let points = &track.points;
    let first = points.iter().position(|point| point.elevation_m.is_some())?;
    let first_m = points[first].elevation_m.filter(|_| !track.planned && points[first].time_s.is_some())?;
    let ways = (first + 1..points.len()).scan(0.0, |way_m, index| {
        *way_m += apart_m(track, index - 1, index);
        Some((index, *way_m))
    });
    let near = Vec::from_iter(
        ways.take_while(|&(_, way_m)| way_m < SETTLING_M)
            .filter_map(|(index, way_m)| Some((index, way_m, (points[index].elevation_m? - first_m).abs()))),
    );
    let beyond_a_road_m = |&(_, way_m, change_m): &(usize, f64, f64)| change_m - STEEP_GRADE * way_m;
    let worst = near.iter().max_by(|a, b| beyond_a_road_m(a).total_cmp(&beyond_a_road_m(b)))?;
    // A spike comes back to where it began, and is left to the cleaning.
    let is_lasting = near.last().is_some_and(|&(.., change_m)| change_m > 0.5 * worst.2);
    let notice = Notice::HeightsSettling { length_m: worst.1, largest_m: worst.2 };
    (beyond_a_road_m(worst) > 2.0 * FAR_FROM_ZERO_M && is_lasting).then_some((worst.0, notice))
}

/// A pause or a change of datum, and by how much the height moved over it.
struct Drift {
    /// The point before the pause, and the point after it.
    first: usize,
    last: usize,
    drift_m: f64,
}

fn drifts(track: &Track) -> Vec<Drift> {
    let (points, mut drifts, mut first) = (&track.points, Vec::new(), 0);
    if track.planned || points.iter().all(|point| point.time_s.is_none()) {
        return drifts;
    }
    let change =
        |a: usize, b: usize, value: fn(&TrackPoint) -> Option<f64>| Some(value(&points[b])? - value(&points[a])?);
    while let Some(last) = (first + 1..points.len()).find(|&index| apart_m(track, first, index) > PAUSE_M) {
        let moved_m = apart_m(track, first, last);
        if change(first, last, |point| point.time_s).is_some_and(|time_s| time_s > PAUSE_S) && moved_m < 3.0 * PAUSE_M {
            let earlier = (0..first).rev().take(200).find(|&index| apart_m(track, index, first) > 2.0 * PAUSE_M);
            let grade = earlier.and_then(|earlier| {
                Some(change(earlier, first, |point| point.elevation_m)? / apart_m(track, earlier, first))
            });
            let drift_m = change(first, last, |point| point.elevation_m).unwrap_or(0.0)
                - grade.unwrap_or(0.0).clamp(-0.15, 0.15) * moved_m;
            let around = (first.saturating_sub(15)..first).chain(last..(last + 15).min(points.len() - 1));
            let steps_m = around.filter_map(|index| change(index, index + 1, |point| point.elevation_m));
            let noise_m =
                median(&mut Vec::from_iter(Vec::from_iter(steps_m).windows(2).map(|pair| (pair[1] - pair[0]).abs())));
            let is_drift = drift_m.abs() > LEAST_DRIFT_M + 0.05 * moved_m + 3.0 * noise_m;
            drifts.extend(is_drift.then_some(Drift { first, last, drift_m }));
        } else {
            drifts.extend((first..last).find_map(|index| change_of_datum(track, index)));
        }
        first = last;
    }
    drifts
}

/// From the timed point `first` to the next.
fn change_of_datum(track: &Track, first: usize) -> Option<Drift> {
    let rise_m = |index: usize| Some(track.points.get(index + 1)?.elevation_m? - track.points[index].elevation_m?);
    let step_m = rise_m(first).filter(|step_m| DATUM_STEP_M.contains(&step_m.abs()))?;
    let is_cliff = step_m.abs() > FAR_FROM_ZERO_M + STEEP_GRADE * apart_m(track, first, first + 1);
    let mut around = (first.checked_sub(QUIET_STEPS)?..=first + QUIET_STEPS).filter(|&index| index != first);
    let is_alone = around.all(|index| rise_m(index).is_some_and(|rise_m| 5.0 * rise_m.abs() < step_m.abs()));
    let drift_m = step_m - 0.5 * (rise_m(first - 1)? + rise_m(first + 1)?);
    (is_cliff && is_alone && track.points[first].time_s.is_some()).then_some(Drift { first, last: first + 1, drift_m })
}
