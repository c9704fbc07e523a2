//! Cleans a track, and lays it on an even grid with its limits and stops.

use super::clean::centreline::Centreline;
use super::clean::heights;
use super::clean::tunnels::Repair;
use super::course::Course;
use super::options::RoadOptions;
use super::road::Road;
use super::rules::{SpeedLimit, Stop};
use super::series::Interpolator;
use super::track::Track;
use super::{curvature, size};
use crate::error::{Error, Result};
use crate::units::place;

impl Road {
    /// Cleans and resamples `track`.
    pub fn new(track: &Track, options: &RoadOptions) -> Result<Self> {
        options.check()?;
        Self::build(track, options).map_err(|error| error.within(&track.source))
    }

    fn build(track: &Track, options: &RoadOptions) -> Result<Self> {
        size::check_early(track, options)?;
        let mut notices = track.notices.clone();
        let line = Centreline::new(track, options.clean, &mut notices)?;
        let course = Course::new(line.length_m(), options)?;
        let steps = size::steps(course.length_m, options.step_m)?;
        let step_m = course.length_m / steps;
        let on_track = || (0..=steps as usize).map(|node| course.on_track(node as f64 * step_m));

        let (curvature_per_m, heights) = rayon::join(
            || {
                let curvature = curvature::along(&line);
                on_track().map(|at_m| curvature.peak(at_m - 0.5 * step_m, at_m + 0.5 * step_m)).collect()
            },
            || heights::along(&line, options, &mut notices),
        );
        let mut samples = Interpolator::new(&heights.raw.at_m);
        let raw_elevation_m: Vec<f64> = on_track().map(|at_m| samples.value(&heights.raw.height_m, at_m)).collect();
        let elevation_m = match &heights.cleaned {
            Some(grid) => on_track().map(|at_m| grid.at(at_m)).collect(),
            None => raw_elevation_m.clone(),
        };
        let driven_repair = |repair: &Repair| {
            course.stretch(repair.from_m, repair.to_m).map(|(from_m, to_m)| Repair { from_m, to_m, ..*repair })
        };
        let repairs: Vec<Repair> = heights.repairs.iter().filter_map(driven_repair).collect();
        notices.extend(heights::describe(&repairs));
        if let Some(to_km) = options.to_km.filter(|to_km| 1000.0 * to_km > line.length_m() + 1.0) {
            notices.push(format!("the road ends at {}, before {to_km} km", place(line.length_m())));
        }

        let mut road = Self {
            name: track.name.clone(),
            modelled: track.modelled,
            step_m,
            limit_kmh: vec![options.speed_limit_kmh.unwrap_or(f64::INFINITY); elevation_m.len()],
            elevation_m,
            raw_elevation_m,
            curvature_per_m,
            positions_deg: if track.distances_m.is_none() { positions_deg(&line, on_track()) } else { Vec::new() },
            stops: Vec::new(),
            repairs,
            fixes: if options.reverse { Vec::new() } else { fixes(&line, course) },
            planned: track.planned,
            notices,
        };
        road.post_limits(track, &line, course, &options.limits)?;
        road.place_stops(track, line.length_m(), course, &options.stops)?;
        Ok(road)
    }

    fn post_limits(&mut self, track: &Track, line: &Centreline, course: Course, given: &[SpeedLimit]) -> Result<()> {
        for (limits, length_m) in [(&track.limits[..], line.length_m()), (given, course.length_m)] {
            limits.iter().try_for_each(|limit| check_on_road("a limit", limit.from_km, length_m))?;
        }
        let in_file = line.vertices.iter().zip(line.distance_m.windows(2));
        let in_file = in_file.filter_map(|(vertex, pair)| Some((pair[0], pair[1], vertex.limit_kmh?)));
        let in_metres = |limit: &SpeedLimit| (1000.0 * limit.from_km, 1000.0 * limit.to_km, limit.kmh);
        let on_track = in_file.chain(track.limits.iter().map(in_metres));
        let driven = on_track
            .filter_map(|(from_m, to_m, kmh)| course.stretch(from_m, to_m).map(|(from_m, to_m)| (from_m, to_m, kmh)));
        let last = self.nodes() - 1;
        for (from_m, to_m, kmh) in driven.chain(given.iter().map(in_metres)) {
            // Both nodes of every step that touches the stretch, so that it holds between them too.
            let first = ((from_m / self.step_m + 1e-9) as usize).min(last);
            let end = ((to_m / self.step_m - 1e-9).ceil() as usize).clamp(first, last);
            self.limit_kmh[first..=end].iter_mut().for_each(|limit| *limit = limit.min(kmh));
        }
        Ok(())
    }

    fn place_stops(&mut self, track: &Track, track_m: f64, course: Course, given: &[Stop]) -> Result<()> {
        for (stops, length_m) in [(&track.stops[..], track_m), (given, course.length_m)] {
            stops.iter().try_for_each(|stop| check_on_road("a stop", stop.at_km, length_m))?;
        }
        let on_track = track.stops.iter().map(|stop| (course.driven((1000.0 * stop.at_km).min(track_m)), stop.wait_s));
        let driven = on_track.filter(|(at_m, _)| (0.0..=course.length_m).contains(at_m));
        for (at_m, wait_s) in driven.chain(given.iter().map(|stop| (1000.0 * stop.at_km, stop.wait_s))) {
            self.stops.push((((at_m / self.step_m).round() as usize).min(self.nodes() - 1), wait_s));
        }
        self.stops.sort_by_key(|&(node, _)| node);
        self.stops.dedup_by(|later, earlier| {
            let same_node = later.0 == earlier.0;
            if same_node {
                earlier.1 += later.1;
            }
            same_node
        });
        Ok(())
    }
}

/// Summaries round a length to 10 m, so a place that far past the end still means the end.
fn check_on_road(what: &str, at_km: f64, length_m: f64) -> Result<()> {
    if 1000.0 * at_km > length_m + 10.0 {
        return Err(Error::input(format!(
            "{what} at {at_km} km is past the end of the road: put it within {}",
            place(length_m)
        )));
    }
    Ok(())
}

fn positions_deg(line: &Centreline, on_track_m: impl Iterator<Item = f64>) -> Vec<[f64; 2]> {
    let mut vertices = Interpolator::new(&line.distance_m);
    let position = |at_m: f64| {
        let (index, share) = vertices.locate(at_m);
        let (from, to) = (&line.vertices[index], &line.vertices[index + 1]);
        [from.lat_deg + share * (to.lat_deg - from.lat_deg), from.lon_deg + share * (to.lon_deg - from.lon_deg)]
    };
    on_track_m.map(position).collect()
}

fn fixes(line: &Centreline, course: Course) -> Vec<[f64; 2]> {
    let mut fixes: Vec<[f64; 2]> = Vec::new();
    for (vertex, &at_m) in line.vertices.iter().zip(&line.distance_m) {
        for time_s in vertex.times_s.into_iter().flatten() {
            if fixes.last().is_none_or(|&[before_s, _]| time_s > before_s) {
                fixes.push([time_s, course.driven(at_m)]);
            }
        }
    }
    fixes
}
