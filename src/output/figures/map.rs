//! Maps at true aspect, with a circle at the start and a cross at the end.

use crate::message::Unit;
use crate::output::chart::{Axis, INK, Mark, Panel};
use crate::output::projection::Projection;

/// Kilometres east and north of the start.
pub fn project(positions_deg: &[[f64; 2]]) -> Vec<[f64; 2]> {
    Projection::around(positions_deg)
        .map_or(Vec::new(), |projection| positions_deg.iter().map(|&at| projection.km(at)).collect())
}

/// `draw` adds the road itself, under the markers. `None` for a road with no positions.
pub fn panel(points_km: &[[f64; 2]], draw: impl FnOnce(Panel) -> Panel) -> Option<Panel> {
    let (start, end) = (*points_km.first()?, *points_km.last()?);
    let axis = |label: &str| Axis::of(label, Unit::Kilometre).spanning_at_least(0.01);
    let panel = draw(Panel::new(axis("East of the start"), axis("North of the start")).with_true_aspect());
    Some(panel.with("start", INK, Mark::Ring, [start]).with("end", INK, Mark::Cross, [end]))
}
