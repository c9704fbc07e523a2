//! What was made of a track: its bends on the map, and its heights before and after cleaning.

use super::classes::with_classes;
use super::map;
use crate::message::{Unit, Wording, metres, say};
use crate::options::{Control, ControlKind};
use crate::output::chart::{
    Axis, BLUE, Colour, Figure, GAP, GREEN, GREY, INK, MIST, Mark, ORANGE, Panel, SKY, VERMILION,
};
use crate::output::terms::road_title;
use crate::route::{LimitSource, Road};
use crate::trip::Trip;

const RADII_M: [f64; 3] = [300.0, 100.0, 30.0];
const ASSUMED: Colour = Colour(253, 243, 222);
const REPAIRED: Colour = Colour(250, 226, 180);

pub fn distance_axis() -> Axis {
    Axis::of("Distance", Unit::Kilometre).tight()
}

pub fn elevation_panel(x: Axis, points: Vec<[f64; 2]>) -> Panel {
    let panel = Panel::new(x, Axis::of("Elevation", Unit::Metre).spanning_at_least(20.0));
    panel.with("", MIST, Mark::Area, points.clone()).with("", INK, Mark::ThinLine, points)
}

pub fn map(road: &Road, wording: &Wording) -> Option<Figure> {
    let points = map::project(&road.positions_deg);
    let class = |curvature: f64| RADII_M.iter().filter(|&&radius_m| curvature * radius_m > 1.0).count();
    let classed = road.curvature_per_m.iter().map(|&curvature| class(curvature)).zip(points.iter().copied());
    let [wide, middle, tight] = RADII_M.map(metres);
    let labels = [
        say!("radius over {}", wide),
        say!("{} to {}", middle, wide),
        say!("{} to {}", tight, middle),
        say!("under {}", tight),
    ];
    let labels = labels.map(|label| wording.say(&label));
    let classes = Vec::from_iter(labels.iter().map(String::as_str).zip([SKY, BLUE, ORANGE, VERMILION]));
    let panel = map::panel(&points, |panel| with_classes(panel, &classes, classed))?;
    let length = Unit::Kilometre.of(road.distance_m() / 1000.0, 2);
    let subtitle = wording.say(&say!("{}, tightest radius {}", length, metres(road.min_radius_m())));
    Some(
        Figure::new(road_title(&road.name, road.modelled), subtitle, [900.0, 800.0])
            .crediting(road.credit())
            .panel(panel),
    )
}

pub fn elevation(trip: &Trip, wording: &Wording) -> Figure {
    let road = &trip.road;
    let along = |values: &mut dyn Iterator<Item = f64>| -> Vec<[f64; 2]> {
        values.enumerate().map(|(node, value)| [road.distance_at_m(node) / 1000.0, value]).collect()
    };
    let repairs: Vec<[f64; 2]> =
        road.repairs.iter().flat_map(|repair| [repair.from_m, repair.to_m]).map(|at_m| [at_m / 1000.0, 0.0]).collect();
    let heights = Panel::new(distance_axis().unlabelled(), Axis::of("Elevation", Unit::Metre).spanning_at_least(20.0))
        .with_any("repaired", REPAIRED, Mark::Stripes, repairs)
        .with("as read", GREY, Mark::ThinLine, along(&mut road.raw_elevation_m.iter().copied()))
        .with("cleaned", BLUE, Mark::Line, along(&mut road.elevation_m.iter().copied()));
    let grades = Panel::new(distance_axis(), Axis::linear("Grade (%)").spanning_at_least(4.0)).with(
        "",
        BLUE,
        Mark::ThinLine,
        along(&mut road.grades().map(|grade| 100.0 * grade)),
    );
    let subtitle = say!(
        "{} up, {} down, steepest grade {:.1} %",
        metres(road.climb_m()),
        metres(road.descent_m()),
        100.0 * road.max_grade()
    );
    let panels =
        [(2.2, heights)].into_iter().chain(limits_panel(trip).map(|panel| (1.2, panel))).chain([(1.0, grades)]);
    Figure::new(road_title(&road.name, road.modelled), wording.say(&subtitle), [1200.0, 760.0])
        .crediting(road.credit())
        .column(1.0, panels.collect())
}

/// The legal limit, coloured by where it comes from. `None` for a road with no limit and no control.
fn limits_panel(trip: &Trip) -> Option<Panel> {
    let limits = &trip.limits;
    let classes = LimitSource::ALL.map(|source| {
        (
            if limits.share(Some(source)) > 0.0 { <&str>::from(source) } else { "" },
            [INK, GREEN, BLUE, ORANGE][source as usize],
        )
    });
    let point = |node: usize| {
        limits.source[node]
            .map_or((0, GAP), |source| (source as usize, [trip.road.distance_at_m(node) / 1000.0, limits.kmh[node]]))
    };
    let axis = distance_axis().unlabelled().including_zero().reaching(trip.road.distance_m() / 1000.0);
    let panel = Panel::new(axis, Axis::of("Limit", Unit::KmPerHour).including_zero());
    let (road, nodes) = (&trip.road, 0..trip.road.nodes());
    let at = |node: usize| {
        let passing_kmh = Some(limits.kmh[node].min(road.slowest_kmh(node))).filter(|kmh| kmh.is_finite());
        [road.distance_at_m(node) / 1000.0, passing_kmh.unwrap_or(0.0)]
    };
    let has_any = limits.share(None) < 1.0 || !road.controls.is_empty();
    has_any.then(|| with_controls(with_classes(panel, &classes, nodes.clone().map(point)), road, nodes, at))
}

/// Marks each control at `nodes`, at the point that `at` gives for its node.
pub fn with_controls(
    panel: Panel,
    road: &Road,
    nodes: std::ops::Range<usize>,
    at: impl Fn(usize) -> [f64; 2],
) -> Panel {
    let groups = [
        ("stop", VERMILION, Mark::Cross),
        ("slow point", INK, Mark::Ring),
        ("light", VERMILION, Mark::Dots),
        ("level crossing", INK, Mark::Cross),
    ];
    let group = |control: &Control| match control.kind {
        _ if control.stop_s().is_some() => 0,
        ControlKind::Light => 2,
        ControlKind::LevelCrossing => 3,
        _ => 1,
    };
    groups.into_iter().enumerate().fold(panel, |panel, (index, (label, colour, mark))| {
        let in_group =
            road.controls_in(nodes.start..=nodes.end - 1).iter().filter(|(_, control)| group(control) == index);
        let points = Vec::from_iter(in_group.map(|&(node, _)| at(node)));
        if points.is_empty() { panel } else { panel.with(label, colour, mark, points) }
    })
}

/// Shades the `nodes` whose limit is assumed, unless that is the whole of a road with no map.
pub fn with_assumed_limits(panel: Panel, trip: &Trip, nodes: std::ops::Range<usize>) -> Panel {
    if !trip.road.is_mapped && trip.limits.share(Some(LimitSource::Assumed)) == 1.0 {
        return panel;
    }
    let sources = &trip.limits.source;
    let is_assumed = |node: usize| nodes.contains(&node) && sources[node] == Some(LimitSource::Assumed);
    let edges = (nodes.start..=nodes.end).filter(|&node| is_assumed(node) != (node > 0 && is_assumed(node - 1)));
    let stripes: Vec<[f64; 2]> =
        edges.map(|node| [trip.road.distance_at_m(node.min(nodes.end - 1)) / 1000.0, 0.0]).collect();
    panel.with_any("limit assumed", ASSUMED, Mark::Stripes, stripes)
}
