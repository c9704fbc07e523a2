//! A trip's battery: its bounds, its chargers, and how its charge follows a drive.

use crate::planner::{self, Pack};
use crate::trip::drive::ChargingStop;
use crate::trip::setup::Trip;
use crate::units::JOULES_PER_KWH;
use crate::vehicle::Outlet;

/// How a profile with no stops suits the battery.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Fit {
    Within,
    /// It is too full to take this much of what the profile regenerates.
    Spills {
        spilt_j: f64,
    },
    RunsShort {
        lack_j: f64,
    },
}

/// A charger, at the node where the vehicle halts for it.
#[derive(Debug, Clone)]
pub struct Site {
    pub node: usize,
    /// Which of the trip's chargers it is.
    pub offer: usize,
    pub outlet: Outlet,
}

/// How the charge fares over some steps.
#[derive(Debug, Clone, Copy)]
pub struct Ledger {
    /// The least by which it clears its bounds, and after how many steps.
    pub margin_j: f64,
    pub tightest: usize,
    pub end_j: f64,
    /// What the battery was too full to take.
    pub spilt_j: f64,
}

impl Trip<'_> {
    pub(crate) fn pack(&self) -> Option<Pack> {
        let (full_j, options) = (self.vehicle.battery_kwh? * JOULES_PER_KWH, self.options);
        let joules = |percent: f64| full_j * percent / 100.0;
        Some(Pack {
            full_j,
            start_j: joules(options.start_charge_percent),
            reserve_j: joules(options.reserve_percent),
            arrival_j: joules(options.arrival_charge_percent.max(options.reserve_percent)),
        })
    }

    /// What each step of `w`, which begins at node `first`, takes from the battery.
    pub(crate) fn drains_j(&self, first: usize, w: &[f64]) -> impl Iterator<Item = f64> {
        self.legs(first, w).map(|leg| JOULES_PER_KWH * self.vehicle.spend(leg).total_kwh())
    }

    /// The same for a whole road, by the planner's account. That is the vehicle's but for rounding, and quicker.
    pub(super) fn planned_drains_j(&self, w: &[f64]) -> Vec<f64> {
        planner::drains_j(&self.problem, w, self.vehicle.auxiliary_power_w, &self.stops)
    }

    /// The energy of `w` with these `stops`, and the least by which its charge clears its bounds.
    pub(crate) fn energy_and_margin_j(&self, w: &[f64], stops: &[ChargingStop]) -> [f64; 2] {
        let mut drains_j = self.planned_drains_j(w);
        stops.iter().for_each(|stop| drains_j[stop.node.saturating_sub(1)] += JOULES_PER_KWH * stop.detour_kwh);
        let standing_s: f64 = stops.iter().map(|stop| stop.wait_s + stop.charging_s).sum();
        let mut energy_j = drains_j.iter().sum::<f64>() + self.vehicle.auxiliary_power_w * standing_s;
        let Some(pack) = self.pack() else { return [energy_j, f64::INFINITY] };
        let (mut first, mut start_j, mut margin_j) = (0, pack.start_j, f64::INFINITY);
        let ends = stops.iter().map(|stop| (stop.node, stop.departure_percent)).chain([(drains_j.len(), 0.0)]);
        for (end, departure_percent) in ends {
            let end = end.clamp(first, drains_j.len());
            let left_j =
                if end == drains_j.len() && departure_percent == 0.0 { pack.arrival_j } else { pack.reserve_j };
            let ledger = pack.follow(start_j, left_j, drains_j[first..end].iter().copied());
            (energy_j, margin_j) = (energy_j + ledger.spilt_j, margin_j.min(ledger.margin_j));
            (first, start_j) = (end, (pack.full_j * departure_percent / 100.0).max(pack.reserve_j));
        }
        [energy_j, margin_j]
    }

    pub(crate) fn fit(&self, w: &[f64]) -> Fit {
        let Some(pack) = self.pack() else { return Fit::Within };
        match pack.follow(pack.start_j, pack.arrival_j, self.planned_drains_j(w).into_iter()) {
            Ledger { margin_j, .. } if margin_j < 0.0 => Fit::RunsShort { lack_j: -margin_j },
            Ledger { spilt_j, .. } if spilt_j > 0.0 => Fit::Spills { spilt_j },
            _ => Fit::Within,
        }
    }

    /// The chargers that can raise the charge above the reserve, in order.
    pub(super) fn sites(&self, pack: Pack) -> Vec<Site> {
        let (problem, last) = (&self.problem, self.road.nodes() - 1);
        let is_at_rest = |&node: &usize| {
            problem.w_max[node] == 0.0
                || (node == 0 && problem.w_start == 0.0)
                || (node == last && problem.w_end == 0.0)
        };
        let sites = self.chargers.iter().enumerate().filter_map(|(index, offer)| {
            // A vehicle cannot halt beside another halt, so it uses that.
            let beside = |node: usize| (node.saturating_sub(1)..=last.min(node + 1)).find(is_at_rest).unwrap_or(node);
            let (detour_j, charger) = (offer.detour_j(), offer.charger);
            // A detour is drawn in the step before the stop, so there must be one.
            let node = if beside(offer.node) == 0 && detour_j > 0.0 { beside(2) } else { beside(offer.node) };
            let outlet = self.vehicle.outlet(pack.full_j, charger.power_kw, charger.wait_s).with_detour(detour_j);
            (node <= last).then_some(Site { node, offer: index, outlet })
        });
        let mut sites = Vec::from_iter(sites.filter(|site| site.outlet.top_j > pack.reserve_j));
        sites.sort_by_key(|site| site.node);
        sites
    }

    /// The stops of `w`, which leaves each site with the charge in `departures_j`. `None` if it breaks a bound.
    pub(crate) fn settle(
        &self,
        pack: Pack,
        w: &[f64],
        sites: &[&Site],
        departures_j: &[f64],
    ) -> Option<Vec<ChargingStop>> {
        let (mut first, mut charge_j, mut stops) = (0, pack.start_j, Vec::new());
        let drive = |first: usize, last: usize, start_j: f64, least_end_j: f64, detour_j: f64| {
            let with_detour = |(drain_j, end)| if end == last { drain_j + detour_j } else { drain_j };
            let drains_j = self.drains_j(first, &w[first..=last]).zip(first + 1..).map(with_detour);
            let ledger = pack.follow(start_j, least_end_j, drains_j);
            (ledger.margin_j >= 0.0).then_some(ledger.end_j)
        };
        for (site, departure_j) in sites.iter().zip(departures_j) {
            let arrival_j = drive(first, site.node, charge_j, pack.reserve_j, site.outlet.detour_j)?;
            (first, charge_j) = (site.node, departure_j.max(arrival_j));
            stops.push(self.stop_at(pack, site, [arrival_j, charge_j]));
        }
        drive(first, w.len() - 1, charge_j, pack.arrival_j, 0.0).map(|_| stops)
    }

    pub(super) fn stop_at(&self, pack: Pack, site: &Site, [arrival_j, departure_j]: [f64; 2]) -> ChargingStop {
        ChargingStop {
            node: site.node,
            distance_m: self.road.distance_at_m(site.node),
            power_kw: self.chargers[site.offer].charger.power_kw,
            arrival_percent: pack.percent(arrival_j),
            departure_percent: pack.percent(departure_j),
            charged_kwh: (departure_j - arrival_j) / JOULES_PER_KWH,
            charging_s: site.outlet.charging_s(arrival_j, departure_j),
            wait_s: site.outlet.wait_s,
            detour_m: self.chargers[site.offer].detour_m,
            detour_kwh: site.outlet.detour_j / JOULES_PER_KWH,
            offer: site.offer,
        }
    }
}

impl Pack {
    /// Follows the charge from `start_j`. It must end with `least_end_j`.
    pub(crate) fn follow(&self, start_j: f64, least_end_j: f64, drains_j: impl Iterator<Item = f64>) -> Ledger {
        let mut ledger = Ledger { margin_j: f64::INFINITY, tightest: 0, end_j: start_j, spilt_j: 0.0 };
        let mut steps = 0;
        for drain_j in drains_j {
            ledger.end_j -= drain_j;
            steps += 1;
            if ledger.end_j > self.full_j {
                ledger.spilt_j += ledger.end_j - self.full_j;
                ledger.end_j = self.full_j;
            } else if ledger.end_j - self.reserve_j < ledger.margin_j {
                (ledger.margin_j, ledger.tightest) = (ledger.end_j - self.reserve_j, steps);
            }
        }
        if ledger.end_j - least_end_j < ledger.margin_j {
            (ledger.margin_j, ledger.tightest) = (ledger.end_j - least_end_j, steps);
        }
        ledger
    }

    pub(crate) fn percent(&self, charge_j: f64) -> f64 {
        100.0 * charge_j / self.full_j
    }
}
