//! A road that was laid out before, as `road.csv` holds it. It is taken as it is, and not cleaned again.

use std::sync::Arc;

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

impl Road {
    /// Gives a road made from [`Track::as_table`] the rest of what `rows` hold.
    pub(super) fn restore(&mut self, rows: &[GridRow], course: Course) {
        let places_m = Vec::from_iter(rows.iter().map(|row| row.distance_m - rows[0].distance_m));
        let (mut places, step_m) = (Interpolator::new(&places_m), self.step_m);
        // On a coarser grid, a node stands for several rows.
        let rows_per_step = step_m * (rows.len() - 1) as f64 / places_m[rows.len() - 1];
        let reach = if rows_per_step < 1.01 { 0 } else { (0.5 * rows_per_step).ceil() as usize };
        for node in 0..self.nodes() {
            let at_m = self.distance_at_m(node);
            let (index, share) = places.locate(course.on_track(at_m));
            let nearest = index + usize::from(share > 0.5);
            let near = &rows[nearest.saturating_sub(reach)..rows.len().min(nearest + reach + 1)];
            Arc::make_mut(&mut self.raw_elevation_m)[node] = rows[nearest].raw_elevation_m;
            Arc::make_mut(&mut self.curvature_per_m)[node] =
                near.iter().map(|row| row.curvature_per_m).fold(0.0, f64::max);
            if let Some(limit) = near.iter().filter_map(|row| row.limit).reduce(Posted::or_lower) {
                Arc::make_mut(&mut self.limits).lower(node..=node, limit);
            }
            let surface_kmh = near.iter().filter_map(|row| row.surface_kmh).reduce(f64::min);
            self.surfaces.extend(surface_kmh.map(|kmh| (node..=node, kmh)));
            match (rows[nearest].structure, self.structures.last_mut()) {
                (Some(what), Some(last)) if what == last.what && at_m - last.to_m < 1.5 * step_m => last.to_m = at_m,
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
