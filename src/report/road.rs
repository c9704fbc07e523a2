//! A trip's road as the planner sees it.

use serde_json::{Value, json};

use super::table::{Report, Table};
use crate::message::{Wording, findings};
use crate::options::ControlKind;
use crate::route::{LimitSource, Road};
use crate::trip::Trip;
use crate::units::speed_mps;

impl Report for Trip {
    fn json(&self, wording: &Wording) -> Value {
        let (road, findings) = (&self.road, findings(&self.noticed_of_road()));
        let (lowest_m, highest_m) = road.height_range_m();
        let chargers = self.chargers.iter().map(|offer| {
            let mut charger = json!(offer.charger);
            (charger["name"], charger["detour_m"]) = (json!(offer.name), json!(offer.detour_m));
            charger
        });
        let object = json!({
            "name": road.name,
            "modelled": road.modelled,
            "distance_m": road.distance_m(),
            "nodes": road.nodes(),
            "step_m": road.step_m(),
            "climb_m": road.climb_m(),
            "descent_m": road.descent_m(),
            "lowest_m": lowest_m,
            "highest_m": highest_m,
            "max_grade": road.max_grade(),
            "min_radius_m": road.min_radius_m(),
            "repairs": road.repairs,
            "limit_shares": limit_shares(self),
            "chargers": Vec::from_iter(chargers),
            "credit": road.credit(),
            "findings": findings,
            "controls": Vec::from_iter(road.controls()),
        });
        wording.json(&object, &findings)
    }

    fn table(&self) -> Table<'_> {
        let road = &*self.road;
        Table::new(road.nodes())
            .numbers("distance_m", 6, |node| road.distance_at_m(node))
            .numbers("elevation_m", 6, |node| road.elevation_m[node])
            .numbers("raw_elevation_m", 6, |node| road.raw_elevation_m[node])
            .numbers("grade", 9, |node| road.grade(node))
            .numbers("curvature_per_m", 9, |node| road.curvature_per_m[node])
            .limit(self)
            .position(road)
            .numbers("posted_kmh", 3, |node| self.limits.at(node).map(|(kmh, _)| kmh))
            .words("limit_source", |node| self.limits.at(node).map_or("", |(_, source)| source.into()))
            .words("structure", |node| road.structure(node).map_or("", Into::into))
            .words("control", |node| road.control(node).map_or("", ControlKind::name))
            .numbers("wait_s", 3, |node| road.stop_s(node))
            .numbers("surface_kmh", 3, |node| Some(road.surface_kmh(node)).filter(|kmh| kmh.is_finite()))
            .numbers("charger_kw", 3, |node| self.charger_at(node).map(|charger| charger.power_kw))
            .numbers("charger_wait_s", 3, |node| self.charger_at(node).map(|charger| charger.wait_s))
            .words("mapped", |_| if road.is_mapped { "yes" } else { "no" })
    }
}

impl<'a> Table<'a> {
    pub(super) fn limit(self, trip: &'a Trip) -> Self {
        self.numbers("limit_mps", 9, |node| speed_mps(trip.problem.w_max[node]))
    }

    pub(super) fn position(self, road: &'a Road) -> Self {
        let with_latitude = self.numbers("lat_deg", 8, |node| road.position_deg(node).map(|[lat, _]| lat));
        with_latitude.numbers("lon_deg", 8, |node| road.position_deg(node).map(|[_, lon]| lon))
    }
}

/// The share of the road by where its limit comes from.
pub fn limit_shares(trip: &Trip) -> Value {
    let sources = LimitSource::ALL.map(Some).into_iter().chain([None]);
    sources.map(|source| (source.map_or("none", Into::into), trip.limits.share(source))).collect()
}
