//! A road on an even grid: height, curvature, limits and stops at each node.

use super::centreline::Centreline;
use super::rules::{SpeedLimit, Stop};
use super::series::Interpolator;
use super::track::Track;
use super::tunnels::Repair;
use super::{curvature, heights};
use crate::error::{Error, Result, in_range};
use crate::planner::{MAX_NODES, STEP_RANGE_M};
use crate::units::place;

/// What stands for the radius of a straight road.
const STRAIGHT_RADIUS_M: f64 = 1e5;

/// How a [`Track`] becomes a [`Road`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct RoadOptions {
    /// The longest step. It shrinks a little, so that a whole number of steps fits the road.
    pub step_m: f64,
    /// Whether to repair and smooth positions and heights.
    pub clean: bool,
    /// The length over which heights are smoothed. By default it follows their noise.
    pub smoothing_m: Option<f64>,
    /// The steepest grade, as rise over run, that is believed.
    pub max_grade: f64,
    /// Whether to drive from the last point to the first.
    pub reverse: bool,
    /// Where to start, counted in the direction of travel.
    pub from_km: Option<f64>,
    /// Where to end, counted likewise.
    pub to_km: Option<f64>,
    /// A limit for the whole road.
    pub speed_limit_kmh: Option<f64>,
    /// Limits by stretch, counted from the start of the drive.
    pub limits: Vec<SpeedLimit>,
    /// Stops, counted from the start of the drive.
    pub stops: Vec<Stop>,
}

impl Default for RoadOptions {
    fn default() -> Self {
        Self {
            step_m: 1.0,
            clean: true,
            smoothing_m: None,
            max_grade: 0.25,
            reverse: false,
            from_km: None,
            to_km: None,
            speed_limit_kmh: None,
            limits: Vec::new(),
            stops: Vec::new(),
        }
    }
}

impl RoadOptions {
    pub(crate) fn check(&self) -> Result<()> {
        in_range("--step", self.step_m, STEP_RANGE_M)?;
        in_range("--max-grade (rise over run)", self.max_grade, 0.01..=2.0)?;
        let optional = [
            ("--smoothing", self.smoothing_m, 0.0..=2000.0),
            ("--from-km", self.from_km, 0.0..=1e5),
            ("--to-km", self.to_km, 0.0..=1e5),
            ("--speed-limit", self.speed_limit_kmh, SpeedLimit::RANGE_KMH),
        ];
        for (name, value, range) in optional {
            value.map(|value| in_range(name, value, range)).transpose()?;
        }
        self.limits.iter().try_for_each(SpeedLimit::check)?;
        self.stops.iter().try_for_each(Stop::check)
    }
}

/// A cleaned road, resampled to one step. Distances are measured on the map.
#[derive(Debug, Clone)]
pub struct Road {
    pub(crate) name: String,
    pub(crate) modelled: bool,
    pub(crate) step_m: f64,
    pub(crate) elevation_m: Vec<f64>,
    pub(crate) raw_elevation_m: Vec<f64>,
    /// The greatest over the stretch that each node stands for.
    pub(crate) curvature_per_m: Vec<f64>,
    /// Infinite where none is given.
    pub(crate) limit_kmh: Vec<f64>,
    /// Latitude and longitude, the longitude running on past ±180. Empty for a table of distances.
    pub(crate) positions_deg: Vec<[f64; 2]>,
    /// Node and waiting time, in order.
    pub(crate) stops: Vec<(usize, f64)>,
    pub(crate) repairs: Vec<Repair>,
    /// Time and distance of the drive that the file records. Empty if it has no times.
    pub(crate) recording: Vec<[f64; 2]>,
    pub(crate) notices: Vec<String>,
}

/// The part of a track that is driven, and which way.
#[derive(Clone, Copy)]
struct Course {
    /// Where along the track it starts.
    start_m: f64,
    /// 1 along the track, −1 against it.
    direction: f64,
    length_m: f64,
}

impl Course {
    fn new(track_m: f64, options: &RoadOptions) -> Result<Self> {
        let from_m = options.from_km.map_or(0.0, |km| 1000.0 * km);
        let to_m = options.to_km.map_or(track_m, |km| track_m.min(1000.0 * km));
        if to_m - from_m < super::centreline::SHORTEST_ROAD_M {
            let length = place(track_m);
            return Err(Error::input(format!(
                "nothing is left of its {length}: give a --from-km below --to-km and the length"
            )));
        }
        let (start_m, direction) = if options.reverse { (track_m - from_m, -1.0) } else { (from_m, 1.0) };
        Ok(Self { start_m, direction, length_m: to_m - from_m })
    }

    fn on_track(self, driven_m: f64) -> f64 {
        self.start_m + self.direction * driven_m
    }

    fn driven(self, track_m: f64) -> f64 {
        self.direction * (track_m - self.start_m)
    }

    /// What is driven of a stretch of the track, if any.
    fn stretch(self, from_m: f64, to_m: f64) -> Option<(f64, f64)> {
        let (a, b) = (self.driven(from_m), self.driven(to_m));
        (a.max(b) > 0.0 && a.min(b) < self.length_m).then(|| (a.min(b).max(0.0), a.max(b).min(self.length_m)))
    }
}

impl Road {
    /// Cleans and resamples `track`.
    pub fn new(track: &Track, options: &RoadOptions) -> Result<Self> {
        options.check()?;
        Self::build(track, options).map_err(|error| error.within(&track.source))
    }

    fn build(track: &Track, options: &RoadOptions) -> Result<Self> {
        let mut notices = track.notices.clone();
        let line = Centreline::new(track, options.clean, &mut notices)?;
        let course = Course::new(line.length_m(), options)?;
        // Two steps are the fewest that can go from rest to rest.
        let steps = (course.length_m / options.step_m - 1e-6).ceil().max(2.0);
        if steps >= MAX_NODES as f64 {
            let least_m = (1000.0 * course.length_m / (MAX_NODES - 1) as f64).ceil() / 1000.0;
            return Err(Error::input(format!(
                "this step makes more than the limit of {MAX_NODES} nodes: use --step {least_m} or more"
            )));
        }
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
            recording: if options.reverse || track.modelled || track.planned {
                Vec::new()
            } else {
                recording(&line, course)
            },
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

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.elevation_m.len()
    }

    /// The distance between nodes.
    pub fn step_m(&self) -> f64 {
        self.step_m
    }

    /// The length.
    pub fn distance_m(&self) -> f64 {
        self.distance_at_m(self.nodes() - 1)
    }

    /// The cleaned height at each node.
    pub fn elevation_m(&self) -> &[f64] {
        &self.elevation_m
    }

    /// The size of the curvature at each node.
    pub fn curvature_per_m(&self) -> &[f64] {
        &self.curvature_per_m
    }

    /// The sum of all rises.
    pub fn climb_m(&self) -> f64 {
        self.grades().fold(0.0, |sum, grade| sum + grade.max(0.0) * self.step_m)
    }

    /// The sum of all falls, as a positive number.
    pub fn descent_m(&self) -> f64 {
        self.grades().fold(0.0, |sum, grade| sum - grade.min(0.0) * self.step_m)
    }

    /// The largest rise or fall over run.
    pub fn max_grade(&self) -> f64 {
        self.grades().map(f64::abs).fold(0.0, f64::max)
    }

    /// The radius of the tightest bend. A straight road gives 100 km.
    pub fn min_radius_m(&self) -> f64 {
        (1.0 / self.curvature_per_m.iter().copied().fold(0.0, f64::max)).min(STRAIGHT_RADIUS_M)
    }

    /// What was assumed or repaired, in sentences for the user.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    pub(crate) fn distance_at_m(&self, node: usize) -> f64 {
        node as f64 * self.step_m
    }

    /// Rise over run of each step.
    pub(crate) fn grades(&self) -> impl Iterator<Item = f64> {
        self.elevation_m.windows(2).map(|pair| (pair[1] - pair[0]) / self.step_m)
    }

    /// That of the step that leaves `node`, or 0 at the end.
    pub(crate) fn grade(&self, node: usize) -> f64 {
        self.elevation_m.get(node + 1).map_or(0.0, |next_m| (next_m - self.elevation_m[node]) / self.step_m)
    }

    /// Latitude, and longitude within ±180.
    pub(crate) fn position_deg(&self, node: usize) -> Option<[f64; 2]> {
        self.positions_deg
            .get(node)
            .map(|&[lat, lon]| [lat, if lon.abs() > 180.0 { (lon + 180.0).rem_euclid(360.0) - 180.0 } else { lon }])
    }

    pub(crate) fn wait_at_s(&self, node: usize) -> f64 {
        self.stops.binary_search_by_key(&node, |&(node, _)| node).map_or(0.0, |index| self.stops[index].1)
    }

    pub(crate) fn waiting_s(&self) -> f64 {
        self.stops.iter().fold(0.0, |sum, (_, wait_s)| sum + wait_s)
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

fn recording(line: &Centreline, course: Course) -> Vec<[f64; 2]> {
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
