//! The drive that a route's file has the times of.

use super::outcome::Baseline;
use crate::route::timing::Tick;
use crate::trip::Trip;
use crate::units::{JOULES_PER_KWH, KMH_PER_MPS};
use crate::vehicle::Leg;

/// The drive in the file's times, with this vehicle's energy for it. `None` unless the times
/// cover the road at a speed that a vehicle could have.
pub fn recorded_drive(trip: &Trip) -> Option<Baseline> {
    let road = &trip.road;
    let timing = (!road.modelled && !road.planned).then(|| road.timing())??;
    let spent_kwh = |[from, to]: &[Tick; 2]| {
        let (air, grade) = (trip.problem.air(road.spacing.locate(from.at_m).0), road.grade_between(from.at_m, to.at_m));
        let leg = Leg::driven(to.at_m - from.at_m, to.time_s - from.time_s, [from.w, to.w], grade);
        trip.vehicle.spend(Leg { air, ..leg }).total_kwh()
    };
    let pairs = timing.spells.iter().flat_map(|ticks| ticks.array_windows());
    let drains_j: Vec<f64> = pairs.map(|pair| JOULES_PER_KWH * spent_kwh(pair)).collect();
    let spilt_j =
        trip.pack().map_or(0.0, |pack| pack.follow_over(0..drains_j.len(), pack.start_j, 0.0, &drains_j).spilt_j);
    Some(Baseline {
        speed_kmh: KMH_PER_MPS * road.distance_m() / timing.time_s,
        time_s: timing.time_s,
        energy_kwh: (drains_j.iter().sum::<f64>() + spilt_j) / JOULES_PER_KWH,
        moving_time_s: Some(timing.moving_time_s),
        ..Baseline::default()
    })
}
