//! All that stands along a road, in metres from the start of the drive, before the road has nodes.

use std::collections::BTreeSet;

use super::clean::centreline::Centreline;
use super::course::Course;
use super::law::SpeedRules;
use super::rules::{LimitSource, Posted};
use super::span::Span;
use super::station::Passing;
use super::track::{Matched, Structure, Track, TrackPoint};
use crate::message::{Error, Result, say};
use crate::options::{Charger, Control, ControlKind, Options, Signal, SpeedLimit, Stop};

/// A drive that starts or ends this near to a control of the map has passed it, or does not reach it.
const AT_END_M: f64 = 1.5;
/// A stop this near to another halt is served by that.
pub const SAME_STOP_M: f64 = 0.9;
/// So is a charger that is less than a car's length from one.
const SAME_BAY_M: f64 = 3.0;
const CRAWL_KMH: f64 = 20.0;

/// From and to.
pub type Stretch = (f64, f64);

#[derive(Default)]
pub struct Furniture {
    pub everywhere_kmh: Option<f64>,
    pub limits: Vec<(Stretch, Posted)>,
    /// A map's, in order.
    pub rules: Vec<(Stretch, SpeedRules)>,
    pub surfaces: Vec<(Stretch, f64)>,
    pub stations: Vec<(f64, Passing)>,
    pub names: Vec<Span<Box<str>>>,
    /// In order.
    pub structures: Vec<Span<Structure>>,
    /// Of two at one place, the first holds.
    pub controls: Vec<Control>,
    pub stops: Vec<Stop>,
    pub chargers: Vec<Charger>,
    /// Those of the scenario, and those of the options, which take their place.
    pub signals: [Vec<Signal>; 2],
}

impl Furniture {
    pub fn new(track: &Track, line: &Centreline, course: Course, options: &Options) -> Result<Self> {
        let of_track = (&track.limits, &track.stops, &track.controls, &track.chargers, &track.signals, line.length_m());
        let given =
            (&options.limits, &options.stops, &options.controls, &options.chargers, &options.signals, course.length_m);
        for (limits, stops, controls, chargers, signals, length_m) in [of_track, given] {
            limits.iter().try_for_each(|limit| check_on_road("a limit", limit.from_km, length_m))?;
            stops.iter().try_for_each(|stop| check_on_road("a stop", stop.at_km, length_m))?;
            controls.iter().try_for_each(|control| check_on_road("a control", control.at_km, length_m))?;
            chargers.iter().try_for_each(|charger| check_on_road("a charger", charger.at_km, length_m))?;
            signals.iter().try_for_each(|signal| check_on_road("a light", signal.at_km, length_m))?;
        }
        let driven_km = |at_km: f64| Some(course.place((1000.0 * at_km).min(line.length_m()))? / 1000.0);
        let stops = track.stops.iter().filter_map(|&stop| Some(Stop { at_km: driven_km(stop.at_km)?, ..stop }));
        let chargers = track.chargers.iter().filter_map(|&it| Some(Charger { at_km: driven_km(it.at_km)?, ..it }));
        let controls = track.controls.iter().filter_map(|&it| Some(Control { at_km: driven_km(it.at_km)?, ..it }));
        let signals = track.signals.iter().filter_map(|it| Some(Signal { at_km: driven_km(it.at_km)?, ..it.clone() }));
        let driven = |&Span { from_m, to_m, what }: &Span<Structure>| {
            course.stretch(from_m, to_m).map(|(from_m, to_m)| Span { from_m, to_m, what })
        };
        let mut furniture = Self {
            everywhere_kmh: options.speed_limit_kmh.filter(|kmh| kmh.is_finite()),
            limits: limits(track, line, course, &options.limits),
            structures: line.structures.iter().filter_map(driven).collect(),
            controls: options.controls.iter().copied().chain(controls).chain(of_points(track, line, course)).collect(),
            stops: stops.chain(options.stops.iter().copied()).collect(),
            chargers: chargers.chain(options.chargers.iter().copied()).collect(),
            signals: [signals.collect(), options.signals.clone()],
            ..Self::default()
        };
        furniture.structures.sort_by(|a, b| a.from_m.total_cmp(&b.from_m));
        track.matched.iter().for_each(|matched| furniture.add_from_map(matched, line, course));
        furniture.gather_halts(course.length_m);
        Ok(furniture)
    }

    /// Moves stops and chargers to a halt that is all but in the same place, since no one drives the hop between.
    fn gather_halts(&mut self, length_m: f64) {
        // Numbers that are not negative have the order of their bits.
        let bits = |at_km: f64| at_km.max(0.0).abs().to_bits();
        let mut halts = BTreeSet::from([0.0, length_m / 1000.0].map(bits));
        let near = |halts: &BTreeSet<u64>, at_km: f64, reach_m: f64| {
            let found = halts.range(bits(at_km - reach_m / 1000.0)..=bits(at_km + reach_m / 1000.0)).next();
            found.map_or(at_km, |&bits| f64::from_bits(bits))
        };
        for stop in &mut self.stops {
            stop.at_km = near(&halts, stop.at_km, SAME_STOP_M);
            halts.insert(bits(stop.at_km));
        }
        halts.extend(self.controls.iter().filter(|it| it.stop_s().is_some()).map(|control| bits(control.at_km)));
        self.chargers.iter_mut().for_each(|charger| charger.at_km = near(&halts, charger.at_km, SAME_BAY_M));
    }

    fn add_from_map(&mut self, matched: &Matched, line: &Centreline, course: Course) {
        let driven = |[from, to]: [f64; 2]| course.stretch(line.at_point_m(from), line.at_point_m(to));
        self.rules = matched.rules.iter().filter_map(|(ends, rules)| Some((driven(*ends)?, rules.clone()))).collect();
        self.surfaces = matched.surfaces.iter().filter_map(|&(ends, kmh)| Some((driven(ends)?, kmh))).collect();
        let named = |(ends, name): &([f64; 2], Box<str>)| {
            driven(*ends).map(|(from_m, to_m)| Span { from_m, to_m, what: name.clone() })
        };
        self.names = matched.names.iter().filter_map(named).collect();
        let place_m = |index: f64| course.place(line.at_point_m(index));
        self.stations =
            matched.stations.iter().filter_map(|(index, passing)| Some((place_m(*index)?, passing.clone()))).collect();
        let inside = |&(index, kind): &(f64, ControlKind)| {
            let at_m = place_m(index).filter(|at_m| (AT_END_M..course.length_m - AT_END_M).contains(at_m))?;
            Some(Control::new(at_m / 1000.0, kind))
        };
        self.controls.extend(matched.controls.iter().filter_map(inside));
    }

    pub fn timed_lights_m(&self) -> impl Iterator<Item = f64> {
        self.signals.iter().flatten().filter(|signal| signal.timing().is_some()).map(|signal| 1000.0 * signal.at_km)
    }

    /// Where a vehicle halts, or may have to for a timed light.
    pub fn halts_m(&self) -> impl Iterator<Item = f64> {
        let controls = self.controls.iter().filter(|control| control.stop_s().is_some());
        let places_km = self.stops.iter().map(|stop| stop.at_km).chain(controls.map(|control| control.at_km));
        let ferries = self.structures.iter().filter(|span| span.what == Structure::Ferry);
        self.timed_lights_m().chain(places_km.map(|at_km| 1000.0 * at_km)).chain(ferries.map(|ferry| ferry.from_m))
    }

    /// Where it may halt to charge or for a light of unknown timing, and the ends of each low limit.
    pub fn crawls_m(&self) -> impl Iterator<Item = f64> {
        let lights = self.controls.iter().filter(|control| control.kind == ControlKind::Light).map(|light| light.at_km);
        let lights = lights.chain(self.signals.iter().flatten().map(|signal| signal.at_km));
        let places_km = self.chargers.iter().map(|charger| charger.at_km).chain(lights);
        let slow = self.limits.iter().filter(|(_, limit)| limit.kmh <= CRAWL_KMH);
        (self.stations.iter().map(|&(at_m, _)| at_m))
            .chain(places_km.map(|at_km| 1000.0 * at_km))
            .chain(slow.flat_map(|&((from_m, to_m), _)| [from_m, to_m]))
    }

    pub fn controls_m(&self) -> impl Iterator<Item = f64> {
        self.controls.iter().map(|control| 1000.0 * control.at_km)
    }

    /// Each stretch with a limit, and the highest that that can be.
    pub fn speeds_kmh(&self) -> impl Iterator<Item = (Stretch, f64)> {
        let slow = self
            .controls
            .iter()
            .map(|control| ((1000.0 * control.at_km, 1000.0 * control.at_km), control.kind.speed_kmh()));
        (self.limits.iter().map(|&(stretch, limit)| (stretch, limit.kmh)))
            .chain(self.rules.iter().map(|(stretch, rules)| (*stretch, rules.highest_kmh())))
            .chain(self.surfaces.iter().copied())
            .chain(slow.filter(|&(_, kmh)| kmh > 0.0))
    }
}

/// The controls that the route's own points have.
fn of_points(track: &Track, line: &Centreline, course: Course) -> Vec<Control> {
    let control = |index: f64, point: &TrackPoint| {
        let kind = point.control?;
        Some(Control::new(course.place(line.at_point_m(index))? / 1000.0, kind))
    };
    match &track.matched {
        Some(matched) => matched.readings.iter().filter_map(|(index, point)| control(*index, point)).collect(),
        None => track.points.iter().enumerate().filter_map(|(index, point)| control(index as f64, point)).collect(),
    }
}

/// Those of the route's file, its scenario, and the options.
fn limits(track: &Track, line: &Centreline, course: Course, given: &[SpeedLimit]) -> Vec<(Stretch, Posted)> {
    let (mut on_track, mut first) = (Vec::new(), 0);
    for run in line.vertices[..line.vertices.len() - 1].chunk_by(|a, b| a.limit_kmh == b.limit_kmh) {
        let stretch = (line.distance_m[first], line.distance_m[first + run.len()]);
        on_track.extend(run[0].limit_kmh.map(|kmh| (stretch, Posted { kmh, source: LimitSource::File })));
        first += run.len();
    }
    let as_given = |limit: &SpeedLimit| {
        ((1000.0 * limit.from_km, 1000.0 * limit.to_km), Posted { kmh: limit.kmh, source: LimitSource::Given })
    };
    let on_track = on_track.into_iter().chain(track.limits.iter().map(as_given));
    let driven = on_track.filter_map(|((from_m, to_m), limit)| Some((course.stretch(from_m, to_m)?, limit)));
    driven.chain(given.iter().map(as_given)).collect()
}

/// Summaries round a length to 10 m, so a place that far past the end still means the end.
pub fn check_on_road(what: &str, at_km: f64, length_m: f64) -> Result<()> {
    if 1000.0 * at_km > length_m + 10.0 {
        return Err(Error::input(say!(
            "{what} at {at_km} km is past the end of the road: put it within {:.2} km",
            length_m / 1000.0
        )));
    }
    Ok(())
}
