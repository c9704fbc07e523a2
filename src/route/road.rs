//! A road on a grid: height, curvature, limits and stops at each node.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::bends::STRAIGHT_RADIUS_M;
use super::clean::tunnels::Repair;
use super::law::{Law, SpeedRules};
use super::limits::Limits;
use super::map::Network;
use super::span::Span;
use super::station::Passing;
use super::track::Structure;
use crate::message::{Finding, Notice, findings};
use crate::options::{Charger, Control, ControlKind, Signal};
use crate::planner::Spacing;

/// A cleaned road on a grid, which is graded unless the options give a step. Distances are measured on the map. Its clones share what it has for each node.
///
/// ```
/// use ecopace::route::{Road, Track};
///
/// let columns = [("distance_m".to_owned(), vec![0.0, 1000.0]), ("elevation_m".to_owned(), vec![0.0, 50.0])];
/// let road = Road::new(&Track::from_columns("ramp", &columns)?, &Default::default())?;
/// assert!(road.distance_at_m(road.nodes() - 1) == 1000.0 && (road.climb_m() - 50.0).abs() < 0.01);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Road {
    pub(crate) name: String,
    pub(crate) modelled: bool,
    pub(crate) spacing: Spacing,
    pub(crate) elevation_m: Arc<Vec<f64>>,
    pub(crate) raw_elevation_m: Arc<Vec<f64>>,
    /// The greatest over the stretch that each node stands for.
    pub(crate) curvature_per_m: Arc<Vec<f64>>,
    /// Those that are given, or come from the route's file.
    pub(super) limits: Arc<Limits>,
    pub(crate) is_mapped: bool,
    /// The map's roads, for drawing those around.
    pub(super) network: Option<Arc<Network>>,
    /// A map's rules, each with its nodes, in order. What they come to depends on the vehicle and the hour.
    pub(super) rules: Vec<(RangeInclusive<usize>, SpeedRules)>,
    /// Whose general limit holds where none is known, and that across any border close by. Empty if none is to be assumed.
    pub(super) laws: Vec<(RangeInclusive<usize>, [&'static Law; 2])>,
    /// The most in km/h that a poor surface allows at some nodes, in order.
    pub(crate) surfaces: Vec<(RangeInclusive<usize>, f64)>,
    /// With their nodes, in order. Those at which the vehicle stops are in `stops` too.
    pub(crate) controls: Vec<(usize, Control)>,
    /// The lights whose timing is known, likewise. Each is in `controls` too.
    pub(crate) signals: Vec<(usize, Signal)>,
    /// A map's charging stations, with their nodes, in order.
    pub(crate) stations: Vec<(usize, Passing)>,
    /// In order.
    pub(crate) structures: Vec<Span<Structure>>,
    /// What the map calls the road, in order.
    pub(super) names: Vec<Span<Box<str>>>,
    /// Those that are given, with their nodes, in order.
    pub(crate) chargers: Vec<(usize, Charger)>,
    /// Latitude and longitude, the longitude running on past ±180. Empty for a table of distances.
    pub(crate) positions_deg: Arc<Vec<[f64; 2]>>,
    /// Node and waiting time, in order.
    pub(crate) stops: Vec<(usize, f64)>,
    pub(crate) repairs: Vec<Repair>,
    /// Time and distance of the drive in the file. Empty if it has no times.
    pub(crate) fixes: Vec<[f64; 2]>,
    /// Times, and the speeds in m/s that the receiver itself gave for them.
    pub(crate) logged_speeds: Vec<[f64; 2]>,
    /// Whether those times are a plan's.
    pub(crate) planned: bool,
    pub(crate) notices: Vec<Notice>,
}

impl Road {
    /// The name in the scenario or the file, or else the file's own.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.elevation_m.len()
    }

    /// The mean distance between nodes. [`Self::distance_at_m`] has their places.
    pub fn step_m(&self) -> f64 {
        self.spacing.mean_m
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
        self.elevation_m.array_windows().fold(0.0, |sum, [from_m, to_m]| sum + (to_m - from_m).max(0.0))
    }

    /// The sum of all falls, as a positive number.
    pub fn descent_m(&self) -> f64 {
        self.elevation_m.array_windows().fold(0.0, |sum, [from_m, to_m]| sum + (from_m - to_m).max(0.0))
    }

    pub(crate) fn height_range_m(&self) -> (f64, f64) {
        self.elevation_m
            .iter()
            .fold((f64::MAX, f64::MIN), |(low, high), &height_m| (low.min(height_m), high.max(height_m)))
    }

    /// The largest rise or fall over run.
    pub fn max_grade(&self) -> f64 {
        self.grades().map(f64::abs).fold(0.0, f64::max)
    }

    /// The radius of the tightest bend. A straight road gives 100 km.
    pub fn min_radius_m(&self) -> f64 {
        (1.0 / self.curvature_per_m.iter().copied().fold(0.0, f64::max)).min(STRAIGHT_RADIUS_M)
    }

    /// What was assumed or repaired.
    pub fn findings(&self) -> Vec<Finding> {
        findings(&self.notices)
    }

    /// Toll booths, humps, lights and the like, in order.
    pub fn controls(&self) -> impl Iterator<Item = Control> {
        self.controls.iter().map(|&(_, control)| control)
    }

    /// What stands at a node. Of several things, it is the one that slows most.
    pub fn control(&self, node: usize) -> Option<ControlKind> {
        self.controls_in(node..=node).iter().map(|(_, control)| control.kind).min()
    }

    pub(crate) fn controls_in(&self, nodes: RangeInclusive<usize>) -> &[(usize, Control)] {
        let end = self.controls.partition_point(|(node, _)| node <= nodes.end());
        &self.controls[self.controls[..end].partition_point(|(node, _)| node < nodes.start())..end]
    }

    /// The most in km/h that the surface and any control allow at a node.
    pub(crate) fn slowest_kmh(&self, node: usize) -> f64 {
        self.control(node).map_or(f64::INFINITY, ControlKind::speed_kmh).min(self.surface_kmh(node))
    }

    /// The most in km/h that the surface allows at a node. On a good one it is infinite.
    pub(crate) fn surface_kmh(&self, node: usize) -> f64 {
        holding_at(&self.surfaces, node).copied().fold(f64::INFINITY, f64::min)
    }

    /// The tunnel, bridge or ferry at a node, as far as the file or the map tags them.
    pub fn structure(&self, node: usize) -> Option<Structure> {
        let (at_m, reach_m) = (self.distance_at_m(node), 0.501 * self.spacing.step_m(node.min(self.nodes() - 2)));
        let near = self.structures[self.structures.partition_point(|span| span.to_m < at_m - reach_m)..].iter();
        near.take_while(|span| span.from_m <= at_m + reach_m).map(|span| span.what).max_by_key(|&one| one as usize)
    }

    /// What the map calls the road that leaves a node: its name, or its number.
    pub fn name_at(&self, node: usize) -> Option<&str> {
        let step = node.min(self.nodes() - 2);
        let at_m = self.distance_at_m(step) + 0.5 * self.spacing.step_m(step);
        let span = self.names.get(self.names.partition_point(|span| span.to_m < at_m))?;
        (span.from_m <= at_m).then_some(&*span.what)
    }

    /// What whoever publishes this road must say, if it was made with a map.
    pub fn credit(&self) -> Option<&'static str> {
        self.is_mapped.then_some("Map data © OpenStreetMap contributors, ODbL")
    }

    /// The map's roads around this one, as far as it was read: whether each is a main road, and its positions.
    /// The greatest come first.
    #[cfg(feature = "export")]
    pub(crate) fn roads_around(&self) -> impl Iterator<Item = (bool, Vec<[f64; 2]>)> {
        self.network.iter().flat_map(|network| network.lines())
    }

    /// How far a node is from the start.
    pub fn distance_at_m(&self, node: usize) -> f64 {
        self.spacing.at_m(node)
    }

    pub(crate) fn between_m(&self, from: usize, to: usize) -> f64 {
        self.spacing.between_m(from, to)
    }

    /// Rise over run of each step.
    pub fn grades(&self) -> impl Iterator<Item = f64> {
        (0..self.nodes() - 1).map(|step| self.grade(step))
    }

    /// That of the step that leaves `node`, or 0 at the end.
    pub(crate) fn grade(&self, node: usize) -> f64 {
        self.elevation_m
            .get(node + 1)
            .map_or(0.0, |next_m| (next_m - self.elevation_m[node]) / self.spacing.step_m(node))
    }

    /// The latitude and longitude of a node. A table of distances has none.
    pub fn position_deg(&self, node: usize) -> Option<[f64; 2]> {
        self.positions_deg
            .get(node)
            .map(|&[lat, lon]| [lat, if lon.abs() > 180.0 { (lon + 180.0).rem_euclid(360.0) - 180.0 } else { lon }])
    }

    /// How long a drive waits at `node`.
    pub fn wait_at_s(&self, node: usize) -> f64 {
        self.stop_s(node).unwrap_or(0.0)
    }

    /// The same, or `None` if it need not halt there.
    pub(crate) fn stop_s(&self, node: usize) -> Option<f64> {
        self.stops.binary_search_by_key(&node, |&(node, _)| node).ok().map(|index| self.stops[index].1)
    }

    #[cfg(feature = "export")]
    pub(crate) fn waiting_s(&self) -> f64 {
        self.stops.iter().fold(0.0, |sum, (_, wait_s)| sum + wait_s)
    }
}

/// Those of `stretches`, which are in order, that take in `node`.
pub(super) fn holding_at<T>(stretches: &[(RangeInclusive<usize>, T)], node: usize) -> impl Iterator<Item = &T> {
    let from_here = stretches[stretches.partition_point(|(nodes, _)| *nodes.end() < node)..].iter();
    from_here.take_while(move |(nodes, _)| nodes.contains(&node)).map(|(_, value)| value)
}
