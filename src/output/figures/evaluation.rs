//! Given speeds beside the best plan for their time.

use super::road::distance_axis;
use crate::message::{Unit, Wording, say};
use crate::output::chart::{Axis, BLUE, Figure, GREY, Mark, ORANGE, Panel, VERMILION, pale};
use crate::output::terms::{describe_limits, energy_source, trip_title};
use crate::report::Evaluated;
use crate::units::{KMH_PER_MPS, speed_kmh};

pub fn figure(evaluated: &Evaluated, wording: &Wording) -> Figure {
    let Evaluated { trip, score, best, .. } = evaluated;
    let given = |value: &dyn Fn(usize) -> f64| {
        Vec::from_iter(score.points.iter().enumerate().map(|(row, point)| [point.at_m / 1000.0, value(row)]))
    };
    let planned = |values: &[f64], factor: f64| {
        Vec::from_iter(trip.road.spacing.places_m().zip(values).map(|(at_m, value)| [at_m / 1000.0, factor * value]))
    };
    let (best_kmh, best_kwh) = best.as_ref().map_or_else(Default::default, |best| {
        (planned(&best.profile.speed_mps, KMH_PER_MPS), planned(&best.profile.energy_kwh, 1.0))
    });
    let given_kmh = given(&|row| speed_kmh(score.points[row].w));
    let top_kmh = given_kmh.iter().chain(&best_kmh).map(|point| point[1]).fold(0.0, f64::max);
    let breaches =
        score.breaches.iter().flat_map(|breach| [breach.from_m, breach.to_m]).map(|at_m| [at_m / 1000.0, 0.0]);
    // A limit far above every speed is left out.
    let limit_kmh = |row| Some(KMH_PER_MPS * trip.allowed_mps(&score.points[row])).filter(|&kmh| kmh < 1.5 * top_kmh);
    let speed = Panel::new(distance_axis().unlabelled(), Axis::of("Speed", Unit::KmPerHour).including_zero())
        .with_any("a limit is broken", pale(VERMILION), Mark::Stripes, breaches.collect())
        .with("limit", GREY, Mark::ThinLine, given(&|row| limit_kmh(row).unwrap_or(f64::NAN)))
        .with_any("best plan", BLUE, Mark::Line, best_kmh)
        .with("profile", ORANGE, Mark::Line, given_kmh);
    let label = format!("Energy {} (kWh)", energy_source(trip.vehicle.energy_basis()));
    let energy = Panel::new(distance_axis(), Axis::linear(label).including_zero())
        .with_any("best plan", BLUE, Mark::Line, best_kwh)
        .with("profile", ORANGE, Mark::Line, given(&|row| score.energy_kwh[row]));
    let subtitle = say!("{}. Best plan: {}\nLimits: {}", evaluated.source, evaluated.verdict(), describe_limits(trip));
    Figure::new(trip_title(trip), wording.say(&subtitle), [1200.0, 680.0])
        .with_one_legend()
        .crediting(trip.road.credit())
        .column(1.0, vec![(1.4, speed), (1.0, energy)])
}
