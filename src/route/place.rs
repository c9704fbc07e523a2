//! Puts limits, stops, controls, lights and chargers at the nodes of a road.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::furniture::{Furniture, SAME_STOP_M, Stretch, check_on_road};
use super::road::Road;
use super::track::Structure;
use crate::message::{Error, Result, Setting, say};
use crate::options::{Control, ControlKind, Signal, Stop};

/// Two lights this near to each other are of one junction.
const SAME_LIGHT_M: f64 = 30.0;

impl Road {
    pub(super) fn furnish(&mut self, furniture: Furniture) -> Result<()> {
        let Furniture {
            limits, rules, surfaces, stations, names, structures, controls, stops, chargers, signals, ..
        } = furniture;
        limits.into_iter().for_each(|(stretch, limit)| Arc::make_mut(&mut self.limits).post(stretch, limit));
        let nodes = |(from_m, to_m): Stretch| self.spacing.touching(from_m, to_m);
        self.rules = rules.into_iter().map(|(stretch, rules)| (nodes(stretch), rules)).collect();
        self.surfaces = surfaces.into_iter().map(|(stretch, kmh)| (nodes(stretch), kmh)).collect();
        (self.names, self.structures) = (names, structures);
        self.stations = stations.into_iter().map(|(at_m, passing)| (self.node_at(at_m), passing)).collect();
        self.stations.sort_by_key(|&(node, _)| node);
        self.chargers = chargers.into_iter().map(|charger| (self.node_at(1000.0 * charger.at_km), charger)).collect();
        self.chargers.sort_by_key(|&(node, _)| node);
        self.controls = controls.into_iter().map(|control| (self.node_at(1000.0 * control.at_km), control)).collect();
        self.controls.sort_by_key(|&(node, control)| (node, control.kind));
        self.controls.dedup_by_key(|&mut (node, control)| (node, control.kind));
        self.place_stops(&stops);
        signals.iter().try_for_each(|signals| self.place_signals(signals))
    }

    /// Each of `signals` takes the place of a light that the road already has near it.
    pub(crate) fn place_signals(&mut self, signals: &[Signal]) -> Result<()> {
        signals.iter().try_for_each(|signal| check_on_road("a light", signal.at_km, self.distance_m()))?;
        let nodes = Vec::from_iter(signals.iter().map(|signal| self.node_at(1000.0 * signal.at_km)));
        for &node in &nodes {
            let apart_m = |at: &usize| self.between_m(node.min(*at), node.max(*at));
            let lights = self.controls.iter().filter(|(_, control)| control.kind == ControlKind::Light);
            let same = lights.map(|&(at, _)| at).min_by(|a, b| apart_m(a).total_cmp(&apart_m(b)));
            let Some(same) = same.filter(|at| apart_m(at) <= SAME_LIGHT_M) else { continue };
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
        self.spacing.nearest(at_m)
    }

    fn place_stops(&mut self, given: &[Stop]) {
        let (mut stops, last) = (BTreeMap::new(), self.nodes() - 1);
        given.iter().for_each(|stop| *stops.entry(self.node_at(1000.0 * stop.at_km)).or_insert(0.0) += stop.wait_s);

        let ferries = self.structures.iter().filter(|span| span.what == Structure::Ferry);
        let boardings = ferries.map(|ferry| (self.node_at(ferry.from_m), 0.0));
        let at_controls = self.controls.iter().filter_map(|(node, control)| Some((*node, control.stop_s()?)));
        for (node, wait_s) in boardings.chain(at_controls) {
            // Two nodes at rest side by side cannot be driven, and one stop serves for both.
            let near = self.spacing.around(node, SAME_STOP_M);
            let end = [0, last].into_iter().find(|end| near.contains(end));
            let near = end.map_or(near, |end| self.spacing.around(end, SAME_STOP_M));
            let node = stops.range(near).next().map_or(end.unwrap_or(node), |(&known, _)| known);
            if wait_s > 0.0 || (node != 0 && node != last) {
                *stops.entry(node).or_insert(0.0) += wait_s;
            }
        }
        self.stops = stops.into_iter().collect();
    }
}
