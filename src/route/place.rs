//! Puts limits, stops, controls, structures, names and chargers at the nodes of a road.

use super::clean::centreline::Centreline;
use super::course::Course;
use super::limits::Limits;
use super::road::Road;
use super::rules::{LimitSource, Posted};
use super::span::Span;
use super::track::{Matched, Structure, Track, TrackPoint};
use crate::message::{Error, Result, Setting, say};
use crate::options::{Charger, Control, ControlKind, Options, Signal, SpeedLimit};

/// Two lights this near to each other are of one junction.
const SAME_LIGHT_M: f64 = 30.0;

impl Road {
    pub(super) fn furnish(
        &mut self,
        track: &Track,
        line: &Centreline,
        course: Course,
        options: &Options,
    ) -> Result<()> {
        let of_track = (&track.limits, &track.stops, &track.controls, &track.chargers, line.length_m());
        for (limits, stops, controls, chargers, length_m) in
            [of_track, (&options.limits, &options.stops, &options.controls, &options.chargers, course.length_m)]
        {
            limits.iter().try_for_each(|limit| check_on_road("a limit", limit.from_km, length_m))?;
            stops.iter().try_for_each(|stop| check_on_road("a stop", stop.at_km, length_m))?;
            controls.iter().try_for_each(|control| check_on_road("a control", control.at_km, length_m))?;
            chargers.iter().try_for_each(|charger| check_on_road("a charger", charger.at_km, length_m))?;
        }
        post(std::sync::Arc::make_mut(&mut self.limits), track, line, course, &options.limits);
        let driven = |&Span { from_m, to_m, what }: &Span<Structure>| {
            course.stretch(from_m, to_m).map(|(from_m, to_m)| Span { from_m, to_m, what })
        };
        self.structures = line.structures.iter().filter_map(driven).collect();
        self.structures.sort_by(|a, b| a.from_m.total_cmp(&b.from_m));
        track.matched.iter().for_each(|matched| self.place_from_map(matched, line, course));
        self.place_controls(track, line, course, options);
        self.place_stops(track, line, course, options);
        self.place_chargers(track, line, course, options);
        track.signals.iter().try_for_each(|signal| check_on_road("a light", signal.at_km, line.length_m()))?;
        let driven = |signal: &Signal| {
            let at_km = course.place((1000.0 * signal.at_km).min(line.length_m()))? / 1000.0;
            Some(Signal { at_km, ..signal.clone() })
        };
        self.place_signals(&Vec::from_iter(track.signals.iter().filter_map(driven)))?;
        self.place_signals(&options.signals)
    }

    /// Each of `signals` takes the place of a light that the road already has near it.
    pub(crate) fn place_signals(&mut self, signals: &[Signal]) -> Result<()> {
        signals.iter().try_for_each(|signal| check_on_road("a light", signal.at_km, self.distance_m()))?;
        let nodes = Vec::from_iter(signals.iter().map(|signal| self.node_at(1000.0 * signal.at_km)));
        let reach = (SAME_LIGHT_M / self.step_m) as usize;
        for &node in &nodes {
            let lights = self.controls.iter().filter(|(_, control)| control.kind == ControlKind::Light);
            let same = lights.map(|&(at, _)| at).min_by_key(|at| at.abs_diff(node));
            let Some(same) = same.filter(|at| at.abs_diff(node) <= reach) else { continue };
            self.controls.retain(|&(at, control)| (at, control.kind) != (same, ControlKind::Light));
            self.signals.retain(|&(at, _)| at != same);
        }
        for (signal, node) in signals.iter().zip(nodes) {
            self.controls.push((node, Control::new(signal.at_km, ControlKind::Light)));
            self.signals.extend(signal.timing().map(|_| (node, signal.clone())));
        }
        self.controls.sort_by_key(|&(node, control)| (node, control.kind));
        self.signals.sort_by_key(|&(node, _)| node);
        match self.signals.array_windows().find(|[(first, _), (second, _)]| second - first < 3) {
            Some([_, (_, second)]) => Err(Error::input(say!(
                "two timed lights at {} km are under three steps apart: give one, or a shorter {}",
                second.at_km,
                Setting("step_m")
            ))),
            None => Ok(()),
        }
    }

    pub(crate) fn node_at(&self, at_m: f64) -> usize {
        ((at_m / self.step_m).round() as usize).min(self.nodes() - 1)
    }

    fn place_from_map(&mut self, matched: &Matched, line: &Centreline, course: Course) {
        let driven = |[from, to]: [f64; 2]| course.stretch(line.at_point_m(from), line.at_point_m(to));
        let nodes = |ends: [f64; 2]| driven(ends).map(|stretch| self.limits.nodes_of(stretch));
        self.rules = matched.rules.iter().filter_map(|(ends, rules)| Some((nodes(*ends)?, rules.clone()))).collect();
        self.surfaces = matched.surfaces.iter().filter_map(|&(ends, kmh)| Some((nodes(ends)?, kmh))).collect();
        let named = |(ends, name): &([f64; 2], Box<str>)| {
            driven(*ends).map(|(from_m, to_m)| Span { from_m, to_m, what: name.clone() })
        };
        self.names = matched.names.iter().filter_map(named).collect();
        let node = |index: f64| course.place(line.at_point_m(index)).map(|at_m| self.node_at(at_m));
        self.stations =
            matched.stations.iter().filter_map(|(index, passing)| Some((node(*index)?, passing.clone()))).collect();
        self.stations.sort_by_key(|&(node, _)| node);
    }

    fn place_controls(&mut self, track: &Track, line: &Centreline, course: Course, options: &Options) {
        let of_point = |(index, point): (f64, &TrackPoint)| Some((index, point.control?));
        let track_points = track.points.iter().enumerate().map(|(index, point)| (index as f64, point));
        let in_file = match &track.matched {
            Some(matched) => {
                Vec::from_iter(matched.readings.iter().filter_map(|(index, point)| of_point((*index, point))))
            }
            None => track_points.filter_map(of_point).collect(),
        };
        let on_track = |&(index, kind): &_| Some(Control::new(course.place(line.at_point_m(index))? / 1000.0, kind));
        // A drive that starts or ends at one of the map's has passed it, or does not reach it.
        let is_inside =
            |control: &Control| (2..self.nodes().saturating_sub(2)).contains(&self.node_at(1000.0 * control.at_km));
        let mapped = track.matched.iter().flat_map(|matched| &matched.controls).filter_map(on_track).filter(is_inside);
        let of_scenario = track.controls.iter().filter_map(|&control| {
            Some(Control { at_km: course.place((1000.0 * control.at_km).min(line.length_m()))? / 1000.0, ..control })
        });
        let given = options.controls.iter().copied().chain(of_scenario).chain(in_file.iter().filter_map(on_track));
        let mut controls =
            Vec::from_iter(given.chain(mapped).map(|control| (self.node_at(1000.0 * control.at_km), control)));
        controls.sort_by_key(|&(node, control)| (node, control.kind));
        controls.dedup_by_key(|&mut (node, control)| (node, control.kind));
        self.controls = controls;
    }

    fn place_stops(&mut self, track: &Track, line: &Centreline, course: Course, options: &Options) {
        let on_track = track
            .stops
            .iter()
            .filter_map(|stop| Some((course.place((1000.0 * stop.at_km).min(line.length_m()))?, stop.wait_s)));
        let given = on_track.chain(options.stops.iter().map(|stop| (1000.0 * stop.at_km, stop.wait_s)));
        let mut stops = std::collections::BTreeMap::new();
        given.for_each(|(at_m, wait_s)| *stops.entry(self.node_at(at_m)).or_insert(0.0) += wait_s);

        let ferries = self.structures.iter().filter(|span| span.what == Structure::Ferry);
        let boardings = ferries.map(|ferry| (self.node_at(ferry.from_m), 0.0));
        let at_controls = self.controls.iter().filter_map(|(node, control)| Some((*node, control.stop_s()?)));
        for (node, wait_s) in boardings.chain(at_controls) {
            // Two nodes at rest side by side cannot be driven, and one stop serves for both.
            let last = self.nodes() - 1;
            let node = if node < 2 {
                0
            } else if node + 2 > last {
                last
            } else {
                node
            };
            let node = stops.range(node.saturating_sub(1)..=node + 1).next().map_or(node, |(&known, _)| known);
            if wait_s > 0.0 || (node != 0 && node != last) {
                *stops.entry(node).or_insert(0.0) += wait_s;
            }
        }
        self.stops = stops.into_iter().collect();
    }

    fn place_chargers(&mut self, track: &Track, line: &Centreline, course: Course, options: &Options) {
        let on_track = track.chargers.iter().map(|&charger| ((1000.0 * charger.at_km).min(line.length_m()), charger));
        let driven = on_track.filter_map(|(at_m, charger)| Some((course.place(at_m)?, charger)));
        let all = driven.chain(options.chargers.iter().map(|&charger| (1000.0 * charger.at_km, charger)));
        self.chargers =
            all.map(|(at_m, charger)| (self.node_at(at_m), Charger { at_km: at_m / 1000.0, ..charger })).collect();
        self.chargers.sort_by_key(|&(node, _)| node);
    }
}

/// Lowers `limits` to those of the route's file, its scenario, and the options.
fn post(limits: &mut Limits, track: &Track, line: &Centreline, course: Course, given: &[SpeedLimit]) {
    let mut post_on_track = |from_m: f64, to_m: f64, limit: Posted| {
        course.stretch(from_m, to_m).into_iter().for_each(|stretch| limits.post(stretch, limit));
    };
    for (vertex, pair) in line.vertices.iter().zip(line.distance_m.windows(2)) {
        vertex
            .limit_kmh
            .into_iter()
            .for_each(|kmh| post_on_track(pair[0], pair[1], Posted { kmh, source: LimitSource::File }));
    }
    let as_given = |limit: &SpeedLimit| Posted { kmh: limit.kmh, source: LimitSource::Given };
    track.limits.iter().for_each(|limit| post_on_track(1000.0 * limit.from_km, 1000.0 * limit.to_km, as_given(limit)));
    given.iter().for_each(|limit| limits.post((1000.0 * limit.from_km, 1000.0 * limit.to_km), as_given(limit)));
}

/// Summaries round a length to 10 m, so a place that far past the end still means the end.
fn check_on_road(what: &str, at_km: f64, length_m: f64) -> Result<()> {
    if 1000.0 * at_km > length_m + 10.0 {
        return Err(Error::input(say!(
            "{what} at {at_km} km is past the end of the road: put it within {:.2} km",
            length_m / 1000.0
        )));
    }
    Ok(())
}
