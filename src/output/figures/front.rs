//! Pareto fronts: the whole of each, and beside it the part that is of use on a road.

use crate::options::DEFAULT_LAMBDA;
use crate::output::chart::{Axis, Colour, Figure, INK, Mark, Panel, VERMILION};
use crate::trip::PRACTICAL_TIME_FACTOR;

pub struct Curve {
    pub label: String,
    pub colour: Colour,
    /// Drawn as dots alone, so that it shows over a curve that it nearly matches.
    pub is_overlay: bool,
    /// λ, seconds and energy, in order of λ.
    pub points: Vec<[f64; 3]>,
    pub knee: Option<usize>,
    /// The seconds and the energy of the plan for a study's goal. Without it, the paper's λ is marked.
    pub for_goal: Option<[f64; 2]>,
}

pub fn figure(title: String, subtitle: String, energy_label: &str, curves: &[Curve]) -> Figure {
    let has_overlay = curves.iter().any(|curve| curve.is_overlay);
    let panel = |title: &str, time: Axis, slowest_factor: f64| {
        let mut panel = Panel::new(time, Axis::linear(energy_label)).titled(title);
        let (mut defaults, mut for_goals, mut knees) = (Vec::new(), Vec::new(), Vec::new());
        for curve in curves {
            let fastest_s = curve.points.iter().map(|point| point[1]).fold(f64::INFINITY, f64::min);
            let shown = || curve.points.iter().filter(|point| point[1] <= slowest_factor * fastest_s);
            let placed = |&[_, time_s, energy]: &[f64; 3]| [time_s / 60.0, energy];
            if !curve.is_overlay {
                panel = panel.with(&curve.label, curve.colour, Mark::Line, shown().map(placed));
            }
            if curve.is_overlay || !has_overlay {
                let label = if curve.is_overlay { curve.label.as_str() } else { "" };
                panel = panel.with(label, curve.colour, Mark::Dots, shown().map(placed));
            }
            defaults.extend(shown().filter(|point| point[0] == DEFAULT_LAMBDA && curve.for_goal.is_none()).map(placed));
            let for_goal = curve.for_goal.filter(|&[time_s, _]| time_s <= slowest_factor * fastest_s);
            for_goals.extend(for_goal.map(|[time_s, energy]| [time_s / 60.0, energy]));
            knees.extend(curve.knee.map(|index| placed(&curve.points[index])));
        }
        let panel = panel.with_any("λ = 5e-4 s/J", VERMILION, Mark::Ring, defaults);
        let panel = panel.with_any("the plan for the goal", VERMILION, Mark::Ring, for_goals);
        panel.with_any("knee", INK, Mark::Cross, knees)
    };
    Figure::new(title, subtitle, [1100.0, 520.0])
        .with_one_legend()
        .panel(panel("Every λ", Axis::log("Travel time (min, log scale)"), f64::INFINITY))
        .panel(panel("Up to twice the fastest time", Axis::linear("Travel time (min)"), PRACTICAL_TIME_FACTOR))
}
