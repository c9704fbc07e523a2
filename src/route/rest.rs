//! What is left of a road part of the way along it.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::road::Road;
use super::rules::{LimitSource, Posted};
use super::span::Span;
use crate::options::{Charger, Control, Signal, SpeedLimit};

impl Road {
    /// The road from `first` on, with its distances and the times of its lights counted from there and from `elapsed_s`.
    pub(crate) fn rest(&self, first: usize, elapsed_s: f64) -> Self {
        let (first_m, km) = (self.distance_at_m(first), |node: usize| self.between_m(first, first + node) / 1000.0);
        Self {
            name: self.name.clone(),
            spacing: self.spacing.from(first),
            network: self.network.clone(),
            elevation_m: self.elevation_m[first..].to_vec().into(),
            raw_elevation_m: self.raw_elevation_m[first..].to_vec().into(),
            curvature_per_m: self.curvature_per_m[first..].to_vec().into(),
            positions_deg: self.positions_deg.get(first..).unwrap_or_default().to_vec().into(),
            limits: Arc::new(self.limits.from(first)),
            rules: stretches_from(&self.rules, first),
            laws: stretches_from(&self.laws, first),
            surfaces: stretches_from(&self.surfaces, first),
            controls: places_from(&self.controls, first, |node, &item| Control { at_km: km(node), ..item }),
            signals: places_from(&self.signals, first, |node, item| Signal {
                at_km: km(node),
                ..item.after(elapsed_s)
            }),
            stations: places_from(&self.stations, first, |_, item| item.clone()),
            chargers: places_from(&self.chargers, first, |node, &item| Charger { at_km: km(node), ..item }),
            stops: places_from(&self.stops, first, |_, &wait_s| wait_s),
            structures: spans_from(&self.structures, first_m),
            names: spans_from(&self.names, first_m),
            repairs: Vec::new(),
            fixes: Vec::new(),
            logged_speeds: Vec::new(),
            notices: Vec::new(),
            ..*self
        }
    }

    /// Lowers the limit over the stretch of `limit`, as far as that lies on the road.
    pub(crate) fn post(&mut self, limit: SpeedLimit) {
        let stretch_m = (1000.0 * limit.from_km.max(0.0), 1000.0 * limit.to_km);
        if stretch_m.1 >= 0.0 && stretch_m.0 <= self.distance_m() {
            Arc::make_mut(&mut self.limits).post(stretch_m, Posted { kmh: limit.kmh, source: LimitSource::Given });
        }
    }
}

fn places_from<T>(places: &[(usize, T)], first: usize, moved: impl Fn(usize, &T) -> T) -> Vec<(usize, T)> {
    let ahead = places.iter().filter_map(|(node, item)| Some((node.checked_sub(first)?, item)));
    ahead.map(|(node, item)| (node, moved(node, item))).collect()
}

fn spans_from<T: Clone>(spans: &[Span<T>], first_m: f64) -> Vec<Span<T>> {
    let moved = |span: Span<T>| Span { from_m: (span.from_m - first_m).max(0.0), to_m: span.to_m - first_m, ..span };
    spans.iter().filter(|span| span.to_m > first_m).cloned().map(moved).collect()
}

fn stretches_from<T: Clone>(stretches: &[(RangeInclusive<usize>, T)], first: usize) -> Vec<(RangeInclusive<usize>, T)> {
    let ahead = stretches.iter().filter(|(nodes, _)| *nodes.end() >= first);
    ahead.map(|(nodes, item)| (nodes.start().saturating_sub(first)..=nodes.end() - first, item.clone())).collect()
}
