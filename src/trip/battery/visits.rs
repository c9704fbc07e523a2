//! Charging stops for a drive whose speeds are given.

use super::pack::Site;
use crate::planner::Pack;
use crate::trip::drive::ChargingStop;
use crate::trip::setup::Trip;

/// A stop gives this much more than is needed, against rounding.
const SPARE_J: f64 = 1.0;

/// A stop at a site. It charges what the drive to the next one needs, or to `least_j` if that is more.
#[derive(Debug, Clone)]
pub struct Visit {
    pub site: Site,
    pub least_j: f64,
}

impl Visit {
    /// Whether they stop at the same sites, and charge more than is needed at the same ones.
    pub fn are_alike(these: &[Self], those: &[Self]) -> bool {
        let outline = |visit: &Self| (visit.site.offer, visit.least_j > 0.0);
        these.iter().map(outline).eq(those.iter().map(outline))
    }
}

/// The charge on leaving each of `visits`, given what each step of the road drains.
pub fn departures_j(pack: Pack, visits: &[Visit], drains_j: &[f64]) -> Vec<f64> {
    let ends =
        visits.iter().skip(1).map(|next| (next.site.node, pack.least_j(next.site.node) + next.site.outlet.detour_j));
    let departure_j = |(visit, (end, left_j)): (&Visit, (usize, f64))| {
        let need_j = pack.need_j(visit.site.node, &drains_j[visit.site.node..end], left_j);
        visit.least_j.max(need_j + SPARE_J).min(visit.site.outlet.top_j)
    };
    visits.iter().zip(ends.chain([(drains_j.len(), pack.arrival_j)])).map(departure_j).collect()
}

impl Trip {
    /// The sites of `stops`.
    pub(crate) fn visits_of(&self, stops: &[ChargingStop]) -> Vec<Visit> {
        let sites = self.pack().map_or(Vec::new(), |pack| self.sites(pack));
        let site = |stop: &ChargingStop| sites.iter().find(|site| site.offer == stop.offer);
        stops.iter().filter_map(site).map(|site| Visit { site: site.clone(), least_j: 0.0 }).collect()
    }

    /// What `visits` come to for `w`, whether or not the battery lasts from one to the next.
    pub(crate) fn stops_of(&self, visits: &[Visit], w: &[f64]) -> Vec<ChargingStop> {
        let Some(pack) = self.pack().filter(|_| !visits.is_empty()) else { return Vec::new() };
        let (drains_j, mut first, mut charge_j) = (self.planned_drains_j(w), 0, pack.start_j);
        let stop = |(Visit { site, .. }, departure_j): (&Visit, f64)| {
            let on_road_j = pack.follow_over(first..site.node, charge_j, 0.0, &drains_j).end_j;
            let arrival_j = (on_road_j - site.outlet.detour_j).max(0.0);
            (first, charge_j) = (site.node, departure_j.max(arrival_j));
            self.stop_at(pack, site, [arrival_j, charge_j])
        };
        visits.iter().zip(departures_j(pack, visits, &drains_j)).map(stop).collect()
    }
}
