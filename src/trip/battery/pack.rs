//! A trip's battery: its bounds, its chargers, and how its charge follows a drive.

use std::ops::Range;

use crate::message::Notice;
use crate::planner::{self, Pack};
use crate::trip::aim::{Aim, Fit};
use crate::trip::drive::ChargingStop;
use crate::trip::setup::Trip;
use crate::units::JOULES_PER_KWH;
use crate::vehicle::{Outlet, Style, Vehicle};

/// The solver stops this little short of a full battery.
const ALL_BUT_FULL_PERCENT: f64 = 99.999;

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
    /// After how many steps it is first below the least on the way.
    pub first_breach: Option<usize>,
    pub end_j: f64,
    /// What the battery was too full to take.
    pub spilt_j: f64,
}

impl Trip {
    pub(crate) fn pack(&self) -> Option<Pack> {
        self.vehicle.battery_kwh.map(|battery_kwh| self.pack_of(battery_kwh))
    }

    fn pack_of(&self, battery_kwh: f64) -> Pack {
        let (full_j, options) = (battery_kwh * JOULES_PER_KWH, &self.options);
        let joules = |percent: f64| full_j * percent / 100.0;
        let pack = Pack {
            full_j,
            start_j: joules(options.start_charge_percent()),
            reserve_j: joules(options.reserve_percent()),
            arrival_j: joules(options.arrival_charge_percent().max(options.reserve_percent())),
            reserve_from: 0,
        };
        if pack.reserve_j == 0.0 || (!self.leeway.lifts_reserve && pack.start_j > pack.reserve_j) {
            return pack;
        }
        match self.sites(pack).first() {
            Some(first) => Pack { reserve_from: first.node + 1, ..pack },
            None => Pack { reserve_j: 0.0, arrival_j: joules(options.arrival_charge_percent()), ..pack },
        }
    }

    /// What no plan uses less than: it cannot gain more than the battery has room for at the start.
    pub(crate) fn least_energy_j(&self) -> Option<f64> {
        Some(self.vehicle.battery_kwh? * JOULES_PER_KWH * (self.options.start_charge_percent() - 100.0) / 100.0)
    }

    /// Where a battery that does not bound the plan would be down to its reserve on `w`, if anywhere.
    pub(crate) fn runs_down_at_m(&self, w: &[f64]) -> Option<f64> {
        let pack = self.pack_of(self.unheeded_battery_kwh?);
        let ledger = pack.follow(0, pack.start_j, 0.0, self.planned_drains_j(w).into_iter());
        ledger.first_breach.map(|steps| self.road.distance_at_m(steps - 1))
    }

    pub(crate) fn unheeded_battery_notice(&self, w: &[f64]) -> Option<Notice> {
        Some(Notice::BatteryWouldNotLast {
            distance_m: Some(self.runs_down_at_m(w)?),
            battery_kwh: self.unheeded_battery_kwh?,
        })
    }

    /// The same for a front whose fastest plan takes `energy_kwh`.
    pub(crate) fn unheeded_front_notice(&self, energy_kwh: f64) -> Option<Notice> {
        let is_short = |battery_kwh: &f64| energy_kwh > battery_kwh * (1.0 - self.options.reserve_percent() / 100.0);
        Some(Notice::BatteryWouldNotLast { battery_kwh: self.unheeded_battery_kwh.filter(is_short)?, distance_m: None })
    }

    /// Says so if the reserve does not hold from the start.
    pub(crate) fn reserve_notice(&self) -> Option<Notice> {
        let (pack, reserve_percent) = (self.pack()?, self.options.reserve_percent());
        // A charger at the very start gives the reserve back at once.
        let distance_m = (pack.reserve_from > 1).then(|| self.road.distance_at_m(pack.reserve_from - 1));
        let is_given_up = distance_m.is_some() || (pack.reserve_j == 0.0 && reserve_percent > 0.0);
        is_given_up.then_some(Notice::ReserveGivenUp { reserve_percent, distance_m })
    }

    /// What each step of `w`, which begins at node `first`, takes from the battery.
    pub(crate) fn drains_j(&self, first: usize, w: &[f64]) -> impl Iterator<Item = f64> {
        self.legs(first, w).map(|leg| JOULES_PER_KWH * self.vehicle.spend(leg).total_kwh())
    }

    /// The same for a whole road, by the planner's account. That is the vehicle's but for rounding, and quicker.
    pub(super) fn planned_drains_j(&self, w: &[f64]) -> Vec<f64> {
        let idling = Vec::from_iter(self.stops.iter().map(|&(node, wait_s)| (node, wait_s - self.parked_s(node))));
        planner::drains_j(&self.problem, w, self.vehicle.auxiliary_power_w, &idling)
    }

    /// The energy of `w` with these `stops`, and the least by which its charge clears its bounds.
    pub(crate) fn energy_and_margin_j(&self, w: &[f64], stops: &[ChargingStop]) -> [f64; 2] {
        let (energy_j, ledgers) = self.energy_and_ledgers(w, stops);
        [energy_j, ledgers.iter().map(|ledger| ledger.margin_j).fold(f64::INFINITY, f64::min)]
    }

    /// A plan's `stops`, if each went on to one of `percents`, or as far towards it as its charger can.
    pub(crate) fn charged_to(&self, stops: &[ChargingStop], percents: impl Iterator<Item = f64>) -> Vec<ChargingStop> {
        let Some(pack) = self.pack() else { return Vec::new() };
        let sites = self.sites(pack);
        let longer = |(stop, percent): (&ChargingStop, f64)| {
            let Some(site) = sites.iter().find(|site| site.offer == stop.offer) else { return *stop };
            let [arrival_j, departure_j] = [stop.arrival_percent, percent].map(|percent| pack.full_j * percent / 100.0);
            self.stop_at(pack, site, [arrival_j, departure_j.min(site.outlet.top_j)])
        };
        stops.iter().zip(percents).map(longer).collect()
    }

    /// The energy of `w`, and how its charge fares on the way to each stop and to the end, if there is a battery.
    pub(crate) fn energy_and_ledgers(&self, w: &[f64], stops: &[ChargingStop]) -> (f64, Vec<Ledger>) {
        let mut drains_j = self.planned_drains_j(w);
        stops.iter().for_each(|stop| drains_j[stop.node.saturating_sub(1)] += JOULES_PER_KWH * stop.detour_kwh);
        let standing_s: f64 = stops.iter().map(ChargingStop::delay_s).sum();
        let mut energy_j = drains_j.iter().sum::<f64>() + self.vehicle.auxiliary_power_w * standing_s;
        let Some(pack) = self.pack() else { return (energy_j, Vec::new()) };
        let (mut first, mut start_j, mut ledgers) = (0, pack.start_j, Vec::new());
        let ends = stops.iter().map(|stop| (stop.node, stop.departure_percent)).chain([(drains_j.len(), 0.0)]);
        for (end, departure_percent) in ends {
            let end = end.clamp(first, drains_j.len());
            let left_j =
                if end == drains_j.len() && departure_percent == 0.0 { pack.arrival_j } else { pack.least_j(end) };
            let ledger = pack.follow_over(first..end, start_j, left_j, &drains_j);
            energy_j += ledger.spilt_j;
            ledgers.push(ledger);
            (first, start_j) = (end, (pack.full_j * departure_percent / 100.0).max(pack.reserve_j));
        }
        (energy_j, ledgers)
    }

    /// What the battery is too full to take back on `w`.
    pub(super) fn spilt_j(&self, w: &[f64], stops: &[ChargingStop]) -> f64 {
        let standing_s: f64 = stops.iter().map(ChargingStop::delay_s).sum();
        let detours_j: f64 = stops.iter().map(|stop| JOULES_PER_KWH * stop.detour_kwh).sum();
        let drawn_j =
            self.planned_drains_j(w).iter().sum::<f64>() + detours_j + self.vehicle.auxiliary_power_w * standing_s;
        self.energy_and_margin_j(w, stops)[0] - drawn_j
    }

    pub(crate) fn fit(&self, w: &[f64]) -> Fit {
        let Some(pack) = self.pack() else { return Fit::Within };
        match pack.follow(0, pack.start_j, pack.arrival_j, self.planned_drains_j(w).into_iter()) {
            Ledger { margin_j, .. } if margin_j < 0.0 => Fit::RunsShort { lack_j: -margin_j },
            Ledger { spilt_j, .. } if spilt_j > 0.0 => Fit::Spills { spilt_j },
            _ => Fit::Within,
        }
    }

    /// Whether regeneration fills the battery anywhere along `w`.
    pub(crate) fn fills_up(&self, w: &[f64], stops: &[ChargingStop]) -> bool {
        let mut entries = self.entries(w, stops);
        entries.any(|entry| entry.spent.wheels_kwh() < 0.0 && entry.charge_percent > Some(ALL_BUT_FULL_PERCENT))
    }

    /// Where the battery is full, power costs nothing, and the best plan sprints from bend to bend. A calm one does not,
    /// unless its aim is to be quick.
    pub(crate) fn shuns_racing(&self, aim: Aim) -> bool {
        let saves_energy = matches!(aim, Aim::Deadline(_)) || matches!(aim, Aim::Lambda(lambda) if lambda > 0.0);
        saves_energy && self.options.style() == Style::Calm
    }

    /// The chargers that can raise the charge above the reserve, in order.
    pub(crate) fn sites(&self, pack: Pack) -> Vec<Site> {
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
            let parked =
                (self.parked_s(node) > 0.0).then(|| Vehicle { auxiliary_power_w: 0.0, ..self.vehicle.clone() });
            let outlet = parked.as_ref().unwrap_or(&self.vehicle).outlet(pack.full_j, charger.power_kw, charger.wait_s);
            let outlet = outlet.with_detour(detour_j).with_break(self.road.wait_at_s(node));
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
            let ledger = pack.follow(first, start_j, least_end_j, drains_j);
            (ledger.margin_j >= 0.0).then_some(ledger.end_j)
        };
        for (site, departure_j) in sites.iter().zip(departures_j) {
            let arrival_j = drive(first, site.node, charge_j, pack.least_j(site.node), site.outlet.detour_j)?;
            (first, charge_j) = (site.node, departure_j.max(arrival_j));
            stops.push(self.stop_at(pack, site, [arrival_j, charge_j]));
        }
        drive(first, w.len() - 1, charge_j, pack.arrival_j, 0.0).map(|_| stops)
    }

    pub(crate) fn stop_at(&self, pack: Pack, site: &Site, [arrival_j, departure_j]: [f64; 2]) -> ChargingStop {
        let charging_s = site.outlet.charging_s(arrival_j, departure_j);
        ChargingStop {
            node: site.node,
            distance_m: self.road.distance_at_m(site.node),
            power_kw: self.chargers[site.offer].charger.power_kw,
            arrival_percent: pack.percent(arrival_j),
            departure_percent: pack.percent(departure_j),
            charged_kwh: (departure_j - arrival_j) / JOULES_PER_KWH,
            charging_s,
            wait_s: site.outlet.wait_s,
            overlap_s: site.outlet.break_s.min(site.outlet.wait_s + charging_s),
            detour_m: self.chargers[site.offer].detour_m,
            detour_kwh: site.outlet.detour_j / JOULES_PER_KWH,
            offer: site.offer,
        }
    }
}

impl Site {
    /// By how much a stop that adds no charge lengthens the trip.
    pub fn least_delay_s(&self) -> f64 {
        self.outlet.delay_s(1.0, 1.0).max(0.0)
    }
}

impl Pack {
    /// What is left of `charge_j` after a step that drains `drain_j`, and what the battery was too full to take.
    pub(crate) fn after_step(&self, charge_j: f64, drain_j: f64) -> [f64; 2] {
        let left_j = charge_j - drain_j;
        if left_j > self.full_j { [self.full_j, left_j - self.full_j] } else { [left_j, 0.0] }
    }

    /// [`Self::follow`] over some `steps` of a road, of which `drains_j` has every step.
    pub(crate) fn follow_over(&self, steps: Range<usize>, start_j: f64, least_end_j: f64, drains_j: &[f64]) -> Ledger {
        self.follow(steps.start, start_j, least_end_j, drains_j[steps].iter().copied())
    }

    /// Follows the charge from `start_j` at the node `first`. It must end with `least_end_j`.
    pub(crate) fn follow(
        &self,
        first: usize,
        start_j: f64,
        least_end_j: f64,
        drains_j: impl Iterator<Item = f64>,
    ) -> Ledger {
        let mut ledger =
            Ledger { margin_j: f64::INFINITY, tightest: 0, first_breach: None, end_j: start_j, spilt_j: 0.0 };
        let mut steps = 0;
        for drain_j in drains_j {
            let [end_j, spilt_j] = self.after_step(ledger.end_j, drain_j);
            ledger.end_j = end_j;
            steps += 1;
            if spilt_j > 0.0 {
                ledger.spilt_j += spilt_j;
            } else if ledger.end_j - self.least_j(first + steps) < ledger.margin_j {
                (ledger.margin_j, ledger.tightest) = (ledger.end_j - self.least_j(first + steps), steps);
                ledger.first_breach = ledger.first_breach.or((ledger.margin_j < 0.0).then_some(steps));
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
