//! The limits and stop signs along a matched way.

use super::law::{Law, Zone};
use super::network::{Arc, Network, in_space};
use super::tags::{Class, Feature, Sign};
use crate::route::rules::{LimitSource, Posted};

/// A road is in a town where this many residential streets are this near.
const TOWN_STREETS: usize = 2;
const TOWN_M: f64 = 90.0;
/// A shorter stretch between two that are in town is in it too.
const SHORTEST_COUNTRY_M: f64 = 300.0;
/// No law sets this. It is what drives, car parks and farm tracks allow.
const SERVICE_KMH: f64 = 30.0;

impl Network {
    /// The kind of road of each of `arcs`, which follow each other.
    pub(super) fn zones(&self, arcs: &[Arc]) -> Vec<Zone> {
        let stated = |arc: Arc| match self.way(arc).class {
            Class::Motorway => Some(Zone::Motorway),
            Class::LivingStreet => Some(Zone::LivingStreet),
            Class::Expressway => self.way(arc).zone.or(Some(Zone::Expressway)),
            Class::Residential | Class::Service => self.way(arc).zone.or(Some(Zone::Urban)),
            Class::Open => self.way(arc).zone,
        };
        let by_surroundings = |arc: Arc| {
            let middle = self.point(arc, 0.5);
            let near = self.near(in_space([middle.lat_deg, middle.lon_deg]), TOWN_M).map(|(other, ..)| other);
            let mut streets = Vec::from_iter(
                near.filter(|&other| matches!(self.way(other).class, Class::Residential | Class::LivingStreet))
                    .map(|other| self.way_index(other)),
            );
            streets.sort_unstable();
            streets.dedup();
            if streets.len() >= TOWN_STREETS { Zone::Urban } else { Zone::Rural }
        };
        let mut zones: Vec<Zone> =
            arcs.iter().map(|&arc| stated(arc).unwrap_or_else(|| by_surroundings(arc))).collect();
        let mut first = 0;
        for length in Vec::from_iter(zones.chunk_by(|a, b| a == b).map(<[Zone]>::len)) {
            let end = first + length;
            let is_short = arcs[first..end].iter().map(|&arc| self.length_m(arc)).sum::<f64>() < SHORTEST_COUNTRY_M;
            if is_short && first > 0 && zones[first - 1] == Zone::Urban && zones.get(end) == Some(&Zone::Urban) {
                (first..end)
                    .filter(|&index| stated(arcs[index]).is_none())
                    .for_each(|index| zones[index] = Zone::Urban);
            }
            first = end;
        }
        zones
    }

    /// For a car and for a heavy vehicle that drive along `arc`. `in_file_kmh` is what the route's own file says there.
    pub(super) fn limits(&self, arc: Arc, zone: Zone, law: Law, in_file_kmh: Option<f64>) -> [Posted; 2] {
        let (way, direction) = (self.way(arc), arc as usize % 2);
        let tagged = |sign: Option<Sign>, class: usize| {
            let kmh = match sign? {
                Sign::Kmh(kmh) => kmh,
                Sign::Zone(zone) => law.limits_kmh(zone)[class],
            };
            Some(Posted { kmh, source: LimitSource::Tagged })
        };
        let assumed = |kmh: f64| Posted { kmh, source: LimitSource::Assumed };
        let lower = |a: Posted, b: Posted| if b.kmh < a.kmh { b } else { a };
        let signed = |class| {
            tagged(way.sign[direction], class).or(in_file_kmh.map(|kmh| Posted { kmh, source: LimitSource::File }))
        };
        let by_law = law
            .limits_kmh(zone)
            .map(|kmh| assumed(if way.class == Class::Service { kmh.min(SERVICE_KMH) } else { kmh }));
        // A sign may allow more than a town's limit, but never more than a lorry's on the open road.
        let open_road = assumed(
            law.limits_kmh(if matches!(zone, Zone::Motorway | Zone::Expressway) { zone } else { Zone::Rural })[1],
        );
        let heavy = match (tagged(way.heavy_sign[direction], 1), signed(1)) {
            (Some(own), general) => lower(own, general.unwrap_or(own)),
            (None, Some(general)) => lower(general, open_road),
            (None, None) => by_law[1],
        };
        [signed(0).unwrap_or(by_law[0]), heavy]
    }

    /// Whether a vehicle must stop where `arc` ends and `next` begins.
    pub(super) fn has_stop_sign(&self, arc: Arc, next: Arc) -> bool {
        let node = self.head(arc);
        let Some(&Feature::StopSign { is_forward, is_for_minor_road }) = self.stop_signs.get(&node) else {
            return false;
        };
        let pace = |arc: Arc| self.way(arc).pace_mps[0];
        match is_forward {
            Some(is_forward) => is_forward == arc.is_multiple_of(2),
            None if self.leaving(node).len() > 2 => {
                !is_for_minor_road || self.leaving(node).iter().all(|&other| pace(other) >= pace(arc))
            }
            // A sign stands just before the junction that it guards.
            None => {
                !self.way(arc).is_open[1 - arc as usize % 2] || self.to_junction_m(next) <= self.to_junction_m(arc ^ 1)
            }
        }
    }

    fn to_junction_m(&self, first: Arc) -> f64 {
        let onward = |&arc: &Arc| match *self.leaving(self.head(arc)) {
            [a, b] => Some(if a == arc ^ 1 { b } else { a }),
            _ => None,
        };
        let arcs = Vec::from_iter(std::iter::successors(Some(first), onward).take(50));
        let is_dead_end = self.leaving(self.head(arcs[arcs.len() - 1])).len() < 3;
        if is_dead_end { f64::MAX } else { arcs.into_iter().map(|arc| self.length_m(arc)).sum() }
    }
}
