//! The chargers of a road that one vehicle can use, and what going to each costs it.

use crate::message::Notice;
use crate::options::Charger;
use crate::route::Road;
use crate::route::station::{Detour, Passing};
use crate::units::JOULES_PER_KWH;
use crate::vehicle::{Breakdown, Leg, Plug, Vehicle};

/// Parking, plugging in and paying, at a map's station.
const HANDLING_S: f64 = 180.0;
/// A charger this near to a break is where the break is taken.
const SAME_PLACE_M: f64 = 100.0;

#[derive(Debug, Clone)]
pub(crate) struct Offer {
    pub node: usize,
    /// Its wait has the time of the detour in it.
    pub charger: Charger,
    pub name: Option<String>,
    pub adapter: Option<Plug>,
    pub detour_m: f64,
    /// Without the auxiliaries, which the wait pays for.
    pub detour: Breakdown,
}

impl Offer {
    pub fn detour_j(&self) -> f64 {
        JOULES_PER_KWH * self.detour.total_kwh()
    }
}

/// In order. The notice counts the stations that are not for this vehicle.
pub(super) fn offers(road: &Road, vehicle: &Vehicle) -> (Vec<Offer>, Option<Notice>) {
    let given = |&(node, charger): &(usize, Charger)| Offer {
        node,
        charger,
        name: None,
        adapter: None,
        detour_m: 0.0,
        detour: Breakdown::default(),
    };
    let mapped = |(node, Passing { station, detour }): &(usize, Passing)| {
        let (power_kw, adapter) =
            station.power_for(vehicle).filter(|_| detour.clearance.admits(&crate::route::Traveller::of(vehicle)))?;
        let charger = Charger::new(road.distance_at_m(*node) / 1000.0, power_kw, (HANDLING_S + detour.time_s).round());
        let (name, detour_m) = (station.name.as_deref().map(str::to_owned), detour.length_m);
        Some(Offer { node: *node, charger, name, adapter, detour_m, detour: spent_on(detour, vehicle) })
    };
    let mut offers = Vec::from_iter(road.stations.iter().filter_map(mapped));
    let count = road.stations.len() - offers.len();
    offers.extend(road.chargers.iter().map(given));
    offers.iter_mut().for_each(|offer| offer.node = at_break(road, offer.node));
    offers.sort_by_key(|offer| offer.node);
    (offers, (count > 0 && vehicle.battery_kwh.is_some()).then_some(Notice::ChargersNotForVehicle { count }))
}

/// Where the vehicle halts for a charger at `node`: at the nearest stop with a wait, if that is the same place.
fn at_break(road: &Road, node: usize) -> usize {
    let breaks = road.stops.iter().filter(|&&(_, wait_s)| wait_s > 0.0).map(|&(stop, _)| stop);
    let apart_m = |stop: &usize| road.between_m(node.min(*stop), node.max(*stop));
    breaks.min_by(|a, b| apart_m(a).total_cmp(&apart_m(b))).filter(|stop| apart_m(stop) <= SAME_PLACE_M).unwrap_or(node)
}

/// `road` from `first` on. A charger is still ahead if the place where the vehicle halts for it is.
pub(super) fn road_ahead(road: &Road, first: usize, elapsed_s: f64) -> Road {
    let ahead = |node: usize| at_break(road, node).checked_sub(first);
    let given = |&(node, charger): &(usize, Charger)| {
        ahead(node).map(|node| (node, Charger { at_km: road.between_m(first, first + node) / 1000.0, ..charger }))
    };
    let mapped = |(node, passing): &(usize, Passing)| ahead(*node).map(|node| (node, passing.clone()));
    let mut rest = road.rest(first, elapsed_s);
    rest.chargers = road.chargers.iter().filter_map(given).collect();
    rest.stations = road.stations.iter().filter_map(mapped).collect();
    rest
}

/// A detour ends as high as it began, so it is priced as level. It is driven from rest to rest, beside the plan's own halt.
fn spent_on(detour: &Detour, vehicle: &Vehicle) -> Breakdown {
    let (w, ramp_m) = (0.5 * detour.speed_mps.powi(2), detour.speed_mps.powi(2).min(0.5 * detour.length_m));
    let legs = [(ramp_m, [0.0, w]), (detour.length_m - 2.0 * ramp_m, [w, w]), (ramp_m, [w, 0.0])];
    // Too short to get up to speed is too short to count.
    let legs = legs.into_iter().filter(|_| detour.length_m > 2.0 * ramp_m);
    legs.map(|(length_m, w)| vehicle.spend(Leg::driven(length_m, 0.0, w, 0.0))).sum()
}
