//! A road that was laid out before, as `road.csv` holds it. It is taken as it is, and not cleaned again.

use std::sync::Arc;

use super::bends::{Bends, STRAIGHT_RADIUS_M};
use super::course::Course;
use super::road::Road;
use super::rules::Posted;
use super::series::Interpolator;
use super::span::Span;
use super::track::{GridRow, Track, TrackPoint};
use crate::options::{Charger, Control, ControlKind, Stop};

impl Track {
    /// This track as a table of distances, with the heights of `rows` and what stands at them.
    pub(super) fn as_table(&self, rows: &[GridRow]) -> Self {
        let point = |row: &GridRow| TrackPoint { elevation_m: Some(row.elevation_m), ..TrackPoint::default() };
        let mut table = Self {
            points: rows.iter().map(point).collect(),
            distances_m: Some(rows.iter().map(|row| row.distance_m).collect()),
            grid: None,
            ..self.clone()
        };
        for row in rows {
            let at_km = (row.distance_m - rows[0].distance_m) / 1000.0;
            // A row's own wait takes the place of what is usual for its control.
            let halts = |kind: ControlKind| kind.speed_kmh() == 0.0;
            let control = |kind| Control { at_km, kind, wait_s: row.wait_s.filter(|_| halts(kind)) };
            table.controls.extend(row.control.map(control));
            let stop_s = row.wait_s.filter(|_| !row.control.is_some_and(halts));
            table.stops.extend(stop_s.map(|wait_s| Stop::new(at_km, wait_s)));
            table.chargers.extend(row.charger.map(|[power_kw, wait_s]| Charger::new(at_km, power_kw, wait_s)));
        }
        table
    }
}

/// A row this near to a node is that node's own.
const ROUNDING_M: f64 = 1e-5;
/// One this near to where the drive is cut off would leave a step of no use.
const SLIVER_M: f64 = 0.1;

/// Both ends of the drive, and the rows between them.
pub(super) fn places_m(rows: &[GridRow], course: Course) -> Vec<f64> {
    let sliver_m = SLIVER_M.min(0.4 * (rows[1].distance_m - rows[0].distance_m));
    let driven_m = rows.iter().map(|row| course.driven(row.distance_m - rows[0].distance_m));
    let inner_m = driven_m.filter(|at_m| (sliver_m..course.length_m - sliver_m).contains(at_m));
    let mut places_m = Vec::from_iter(inner_m.chain([0.0, course.length_m]));
    places_m.sort_by(f64::total_cmp);
    places_m
}

impl Road {
    /// Gives a road made from [`Track::as_table`] the rest of what `rows` hold.
    pub(super) fn restore(&mut self, rows: &[GridRow], course: Course) {
        let places_m = Vec::from_iter(rows.iter().map(|row| row.distance_m - rows[0].distance_m));
        let mut driven = Vec::from_iter(places_m.iter().zip(rows).map(|(&at_m, row)| (course.driven(at_m), row)));
        driven.sort_by(|a, b| a.0.total_cmp(&b.0));
        let bends = Bends::of_nodes(
            driven.iter().map(|&(at_m, _)| at_m).collect(),
            driven.iter().map(|(_, row)| row.curvature_per_m),
        );
        self.curvature_per_m =
            bends.at_nodes(&self.spacing, &bends.eased_m(vec![STRAIGHT_RADIUS_M; rows.len()])).into();

        let (mut places, last) = (Interpolator::new(&places_m), self.nodes() - 1);
        let (mut first, mut end) = (0, 0);
        for node in 0..=last {
            let at_m = self.distance_at_m(node);
            let [before_m, after_m] = [node.saturating_sub(1), last.min(node + 1)].map(|node| self.distance_at_m(node));
            first += driven[first..].iter().take_while(|(row_m, _)| *row_m < before_m + ROUNDING_M).count();
            end += driven[end..].iter().take_while(|(row_m, _)| *row_m < after_m - ROUNDING_M).count();
            let (index, share) = places.locate(course.on_track(at_m));
            let nearest = index + usize::from(share > 0.5);
            let is_own = (places_m[nearest] - course.on_track(at_m)).abs() < ROUNDING_M;
            // A limit on a step lowers both of its rows, so the higher of those holds within it.
            let own = if is_own { [&rows[nearest]; 2] } else { [&rows[index], &rows[index + 1]] };
            let own_limit = own[0].limit.zip(own[1].limit).map(|(a, b)| if a.kmh > b.kmh { a } else { b });
            let own_surface_kmh = own[0].surface_kmh.zip(own[1].surface_kmh).map(|(a, b)| a.max(b));
            let near = driven[first.min(end)..end].iter().map(|&(_, row)| row);
            Arc::make_mut(&mut self.raw_elevation_m)[node] = rows[nearest].raw_elevation_m;
            if let Some(limit) =
                own_limit.into_iter().chain(near.clone().filter_map(|row| row.limit)).reduce(Posted::or_lower)
            {
                Arc::make_mut(&mut self.limits).lower(node..=node, limit);
            }
            let surface_kmh = near.filter_map(|row| row.surface_kmh).chain(own_surface_kmh).reduce(f64::min);
            self.surfaces.extend(surface_kmh.map(|kmh| (node..=node, kmh)));
            match (rows[nearest].structure, self.structures.last_mut()) {
                (Some(what), Some(last)) if what == last.what && last.to_m == before_m => last.to_m = at_m,
                (structure, _) => self.structures.extend(structure.map(|what| Span { from_m: at_m, to_m: at_m, what })),
            }
            if let [Some(from), Some(to)] = [index, index + 1].map(|index| rows[index].position_deg) {
                let before_deg = self.positions_deg.last().unwrap_or(&from)[1];
                let unwrapped = |lon_deg: f64| lon_deg + 360.0 * ((before_deg - lon_deg) / 360.0).round();
                let between = |from: f64, to: f64| from + share * (to - from);
                Arc::make_mut(&mut self.positions_deg)
                    .push([between(from[0], to[0]), between(unwrapped(from[1]), unwrapped(to[1]))]);
            }
        }
        if self.positions_deg.len() < self.nodes() {
            Arc::make_mut(&mut self.positions_deg).clear();
        }
        self.is_mapped = rows.iter().any(|row| row.is_mapped);
    }
}
