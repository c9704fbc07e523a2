//! Maps at true aspect, with a circle at the start and a cross at the end.

use crate::output::chart::{Axis, INK, Mark, Panel};

const KM_PER_DEGREE: f64 = 111.2;

/// Kilometres east and north of the start, true at the middle latitude.
pub fn project(positions_deg: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let Some(&[start_lat, start_lon]) = positions_deg.first() else { return Vec::new() };
    let (south, north) = positions_deg
        .iter()
        .fold((start_lat, start_lat), |(south, north), [lat, _]| (south.min(*lat), north.max(*lat)));
    let shrink = (0.5 * (south + north)).to_radians().cos();
    let east_deg = |lon: f64| (lon - start_lon + 180.0).rem_euclid(360.0) - 180.0;
    positions_deg
        .iter()
        .map(|[lat, lon]| [KM_PER_DEGREE * shrink * east_deg(*lon), KM_PER_DEGREE * (lat - start_lat)])
        .collect()
}

/// `draw` adds the road itself, under the markers. `None` for a road with no positions.
pub fn panel(points_km: &[[f64; 2]], draw: impl FnOnce(Panel) -> Panel) -> Option<Panel> {
    let (start, end) = (*points_km.first()?, *points_km.last()?);
    let axis = |label: &str| Axis::linear(label).spanning_at_least(0.01);
    let panel = draw(Panel::new(axis("East of the start (km)"), axis("North of the start (km)")).with_true_aspect());
    Some(panel.with("start", INK, Mark::Ring, [start]).with("end", INK, Mark::Cross, [end]))
}
