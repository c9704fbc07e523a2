//! Keeps a driver above the battery's reserve. They use a little more than the plan, which may end exactly on it.
//!
//! After a stop, the quickest cure is to have charged for longer. Before the first, and from a full battery, they go slower.

use crate::trip::{ChargingStop, Trip};
use crate::units::JOULES_PER_KWH;

/// A battery that is full on a descent spills some of what was added, so that may take a few rounds.
const ROUNDS: usize = 4;

/// Where a drive is furthest below the battery's bounds between two stops, and by how much.
#[derive(Debug, Clone, Copy)]
pub struct Shortfall {
    pub first: usize,
    pub node: usize,
    pub energy_j: f64,
}

/// What `w` lacks even if it leaves each of `stops` as full as can be.
pub fn shortfalls(trip: &Trip, w: &[f64], stops: &[ChargingStop]) -> Vec<Shortfall> {
    let (_, ledgers) = trip.energy_and_ledgers(w, &trip.charged_to(stops, std::iter::repeat(100.0)));
    let firsts = [0].into_iter().chain(stops.iter().map(|stop| stop.node));
    let short = firsts.zip(ledgers).filter(|(_, ledger)| ledger.margin_j < 0.0);
    short
        .map(|(first, ledger)| Shortfall { first, node: first + ledger.tightest, energy_j: -ledger.margin_j })
        .collect()
}

/// The stops of a plan, each up to the least whole percent with which `w` gets on.
pub fn sufficient_stops(trip: &Trip, w: &[f64], planned: &[ChargingStop]) -> Vec<ChargingStop> {
    let Some(battery_kwh) = trip.vehicle.battery_kwh.filter(|_| !planned.is_empty()) else { return Vec::new() };
    let mut stops = trip.charged_to(planned, planned.iter().map(|stop| (stop.departure_percent - 1e-3).ceil()));
    for _ in 0..ROUNDS {
        let (_, ledgers) = trip.energy_and_ledgers(w, &stops);
        if ledgers[1..].iter().all(|ledger| ledger.margin_j >= 0.0) {
            break;
        }
        let lacks_percent = ledgers[1..].iter().map(|ledger| -100.0 * ledger.margin_j / (battery_kwh * JOULES_PER_KWH));
        let percents =
            stops.iter().zip(lacks_percent).map(|(stop, lack)| stop.departure_percent + lack.max(0.0).ceil());
        stops = trip.charged_to(planned, percents);
    }
    stops
}
