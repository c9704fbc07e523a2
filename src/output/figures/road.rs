//! What was made of a track: its bends on the map, and its heights before and after cleaning.

use super::classes::with_classes;
use super::map;
use crate::output::chart::{Axis, BLUE, Colour, Figure, GREY, INK, MIST, Mark, ORANGE, Panel, SKY, VERMILION};
use crate::output::summary::road_title;
use crate::route::Road;

const RADIUS_CLASSES: [(&str, Colour); 4] =
    [("radius over 300 m", SKY), ("100 to 300 m", BLUE), ("30 to 100 m", ORANGE), ("under 30 m", VERMILION)];
const REPAIRED: Colour = Colour(250, 226, 180);

pub fn distance_axis() -> Axis {
    Axis::linear("Distance (km)").tight()
}

pub fn elevation_panel(x: Axis, points: Vec<[f64; 2]>) -> Panel {
    let panel = Panel::new(x, Axis::linear("Elevation (m)").spanning_at_least(20.0));
    panel.with("", MIST, Mark::Area, points.clone()).with("", INK, Mark::ThinLine, points)
}

pub fn map(road: &Road) -> Option<Figure> {
    let points = map::project(&road.positions_deg);
    let class = |curvature: f64| [300.0, 100.0, 30.0].iter().filter(|&&radius_m| curvature * radius_m > 1.0).count();
    let classed = road.curvature_per_m.iter().map(|&curvature| class(curvature)).zip(points.iter().copied());
    let panel = map::panel(&points, |panel| with_classes(panel, &RADIUS_CLASSES, classed))?;
    let subtitle = format!("{:.2} km, tightest radius {:.0} m", road.distance_m() / 1000.0, road.min_radius_m());
    Some(Figure::new(road_title(&road.name, road.modelled), subtitle, [900.0, 800.0]).panel(panel))
}

pub fn elevation(road: &Road) -> Figure {
    let along = |values: &mut dyn Iterator<Item = f64>| -> Vec<[f64; 2]> {
        values.enumerate().map(|(node, value)| [road.distance_at_m(node) / 1000.0, value]).collect()
    };
    let repairs: Vec<[f64; 2]> =
        road.repairs.iter().flat_map(|repair| [repair.from_m, repair.to_m]).map(|at_m| [at_m / 1000.0, 0.0]).collect();
    let heights = Panel::new(Axis::default().tight(), Axis::linear("Elevation (m)").spanning_at_least(20.0))
        .with(if repairs.is_empty() { "" } else { "repaired" }, REPAIRED, Mark::Stripes, repairs)
        .with("in the file", GREY, Mark::ThinLine, along(&mut road.raw_elevation_m.iter().copied()))
        .with("cleaned", BLUE, Mark::Line, along(&mut road.elevation_m.iter().copied()));
    let grades = Panel::new(distance_axis(), Axis::linear("Grade (%)").spanning_at_least(4.0)).with(
        "",
        BLUE,
        Mark::ThinLine,
        along(&mut road.grades().map(|grade| 100.0 * grade)),
    );
    let subtitle = format!(
        "{:.0} m up, {:.0} m down, steepest grade {:.1} %",
        road.climb_m(),
        road.descent_m(),
        100.0 * road.max_grade()
    );
    Figure::new(road_title(&road.name, road.modelled), subtitle, [1200.0, 700.0])
        .column(1.0, vec![(2.2, heights), (1.0, grades)])
}
