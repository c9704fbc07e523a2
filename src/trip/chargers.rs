//! What is known of the station of a charging stop.

use super::drive::ChargingStop;
use super::setup::Trip;
use crate::message::Notice;
use crate::vehicle::Breakdown;

impl Trip {
    /// What the map calls the station of a stop of this trip.
    pub fn station_name(&self, stop: &ChargingStop) -> Option<&str> {
        self.chargers.get(stop.offer)?.name.as_deref()
    }

    /// Such as "Autohof Nord", or else "the charger".
    pub(crate) fn station_words(&self, stop: &ChargingStop) -> String {
        let adapter = self.chargers.get(stop.offer).and_then(|offer| offer.adapter);
        let adapter = adapter.map_or(String::new(), |plug| format!(" with a {plug} adapter"));
        format!("{}{adapter}", self.station_name(stop).unwrap_or("the charger"))
    }

    pub(super) fn detour_of(&self, stop: &ChargingStop) -> Breakdown {
        self.chargers.get(stop.offer).map_or(Breakdown::default(), |offer| offer.detour)
    }

    pub(super) fn adapter_notice(&self, stops: &[ChargingStop]) -> Option<Notice> {
        let needed = |stop: &ChargingStop| Some((stop.distance_m, self.chargers.get(stop.offer)?.adapter?));
        let (distance_m, plug) = stops.iter().find_map(needed)?;
        Some(Notice::AdapterNeeded { distance_m, plug: plug.into() })
    }
}
