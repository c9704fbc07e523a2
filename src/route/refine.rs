//! More nodes for a graded road, where a drive that is under way starts anew or learns of something ahead.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::bends::STRAIGHT_RADIUS_M;
use super::grading::{FROM_HALT, SAME_PLACE_M, refined};
use super::road::Road;
use crate::planner::Spacing;

impl Road {
    /// With a node at each of `places_m`, and at each of `halts_m` with short steps around it. An even grid stays as it is.
    pub(crate) fn add_nodes(&mut self, places_m: &[f64], halts_m: &[f64]) {
        if !self.spacing.is_graded() {
            return;
        }
        let mut all_m = Vec::from_iter(self.spacing.places_m());
        for &at_m in halts_m.iter().chain(places_m).filter(|&&at_m| at_m > 0.0 && at_m < self.distance_m()) {
            let next = all_m.partition_point(|&known_m| known_m < at_m);
            if (at_m - all_m[next - 1]).min(all_m[next] - at_m) >= 0.5 * SAME_PLACE_M {
                all_m.insert(next, at_m);
            }
        }
        let mut halts_m = halts_m.to_vec();
        halts_m.sort_by(f64::total_cmp);
        let all_m = refined(&all_m, &halts_m, FROM_HALT);
        if all_m.len() > self.nodes() {
            self.respace(all_m);
        }
    }

    /// `places_m` has every node that the road has.
    fn respace(&mut self, places_m: Vec<f64>) {
        let (mut moved, mut origins) = (Vec::new(), Vec::new());
        for (node, &at_m) in places_m.iter().enumerate() {
            moved.extend((at_m >= self.distance_at_m(moved.len())).then_some(node));
            let before = moved.len() - 1;
            let past_m = at_m - self.distance_at_m(before);
            origins.push((before, if past_m > 0.0 { past_m / self.spacing.step_m(before) } else { 0.0 }));
        }
        let along = |value: &dyn Fn(usize) -> f64| {
            let between = |&(node, share): &(usize, f64)| match share {
                0.0 => value(node),
                _ => value(node) + share * (value(node + 1) - value(node)),
            };
            Vec::from_iter(origins.iter().map(between))
        };
        self.elevation_m = along(&|node| self.elevation_m[node]).into();
        self.raw_elevation_m = along(&|node| self.raw_elevation_m[node]).into();
        let radii_m = along(&|node| (1.0 / self.curvature_per_m[node]).min(STRAIGHT_RADIUS_M));
        let curvature = |radius_m: f64| if radius_m < STRAIGHT_RADIUS_M { 1.0 / radius_m } else { 0.0 };
        self.curvature_per_m = Arc::new(radii_m.into_iter().map(curvature).collect());
        if !self.positions_deg.is_empty() {
            let [lats, lons] = [0, 1].map(|axis| along(&|node| self.positions_deg[node][axis]));
            self.positions_deg = Arc::new(lats.into_iter().zip(lons).map(Into::into).collect());
        }
        self.spacing = Spacing::of(places_m);
        self.limits = Arc::new(self.limits.respaced(self.spacing.clone(), &origins));

        let stretches = (self.rules.iter_mut().map(|(nodes, _)| nodes))
            .chain(self.laws.iter_mut().map(|(nodes, _)| nodes))
            .chain(self.surfaces.iter_mut().map(|(nodes, _)| nodes));
        stretches.for_each(|nodes| *nodes = RangeInclusive::new(moved[*nodes.start()], moved[*nodes.end()]));
        let places = (self.controls.iter_mut().map(|(node, _)| node))
            .chain(self.signals.iter_mut().map(|(node, _)| node))
            .chain(self.stations.iter_mut().map(|(node, _)| node))
            .chain(self.chargers.iter_mut().map(|(node, _)| node))
            .chain(self.stops.iter_mut().map(|(node, _)| node));
        places.for_each(|node| *node = moved[*node]);
    }
}
