//! Puts the stages and the stops together into one plan within the battery.

use rayon::prelude::*;

use super::pack::Pack;
use super::scheme::{Halt, Scheme};
use super::stage::{Driven, Stage};
use super::table::Table;
use crate::error::Result;
use crate::planner::Planner;
use crate::trip::drive::ChargingStop;
use crate::trip::setup::Trip;
use crate::units::JOULES_PER_KWH;

/// If the stages cannot keep what the table promised, it is asked again with these shares of the battery in hand.
const MARGINS: [f64; 5] = [0.0, 0.003, 0.01, 0.03, 0.09];
/// The table misjudges a stop by up to this much. On a trip so short that this matters, its runners-up are driven too.
const TABLE_ERROR_S: f64 = 20.0;
const SHORT_TRIP_S: f64 = 3.0 * 3600.0;
const MOST_RIVALS: usize = 4;

/// What the battery has against a profile.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Need {
    Nothing,
    /// It is full where the profile regenerates.
    Room,
    Charge,
}

/// A profile with its stops.
#[derive(Debug, Clone)]
pub struct Bounded {
    pub w: Vec<f64>,
    pub stops: Vec<ChargingStop>,
    /// About what the bounds add to the worth of a joule, and never more than any charger asks.
    pub surcharge: f64,
}

pub struct Within<'a> {
    trip: &'a Trip<'a>,
    planner: &'a Planner<'a>,
    pub pack: Pack,
    table: Option<Table>,
}

impl<'a> Within<'a> {
    /// `None` for a vehicle with no battery size.
    pub fn new(trip: &'a Trip<'a>, planner: &'a Planner<'a>) -> Option<Self> {
        Some(Self { trip, planner, pack: trip.pack()?, table: None })
    }

    pub fn need(&self, w: &[f64]) -> Need {
        let ledger = self.pack.follow(self.pack.start_j, self.pack.arrival_j, self.trip.drains_j(0, w));
        match (ledger.margin_j < 0.0, ledger.spilt_j > 0.0) {
            (true, _) => Need::Charge,
            (_, true) => Need::Room,
            _ => Need::Nothing,
        }
    }

    /// Call it before any plan that needs charge.
    pub fn prepare(&mut self) -> Result<()> {
        if self.table.is_none() && !self.trip.road.chargers.is_empty() {
            self.table = Some(self.trip.table(self.planner, self.pack, false)?);
        }
        Ok(())
    }

    /// The time and the kWh of the plan for `lambda`, from the table alone.
    pub fn estimate(&self, lambda: f64) -> Option<[f64; 2]> {
        let scheme = self.table.as_ref()?.scheme(self.pack, lambda, self.trip.vehicle.auxiliary_power_w, None)?;
        Some([scheme.time_s, scheme.energy_j / JOULES_PER_KWH])
    }

    /// `free` is the plan for `lambda` that knows no battery.
    pub fn solve(&self, lambda: f64, free: &[f64]) -> Result<Bounded> {
        let (trip, pack) = (self.trip, self.pack);
        let whole = Scheme { halts: Vec::new(), prices: vec![lambda.max(3e-5)], time_s: 0.0, energy_j: 0.0 };
        let ledger = pack.follow(pack.start_j, pack.arrival_j, trip.drains_j(0, free));
        if ledger.margin_j >= 0.0 {
            let driven = Driven { w: free.to_vec(), price: lambda };
            let w = trip.polished(pack, self.stages(&whole, lambda)[0], driven, ledger).w;
            return Ok(Bounded { w, stops: Vec::new(), surcharge: 0.0 });
        }
        let scheme = |margin: f64, shunned| {
            self.table.as_ref()?.scheme(pack.with_margin(margin), lambda, trip.vehicle.auxiliary_power_w, shunned)
        };
        let schemes = MARGINS
            .into_iter()
            .map_while(|margin| scheme(margin, None))
            .chain(self.every_charger(lambda))
            .chain([whole]);
        let Some((first, mut best)) =
            schemes.into_iter().find_map(|scheme| self.driven(&scheme, lambda).map(|bounded| (scheme, bounded)))
        else {
            return Err(trip.refusal(self.planner, pack)?);
        };
        let cost_s = |bounded: &Bounded| {
            let entries = trip.entries(&bounded.w, &bounded.stops);
            entries.map(|entry| entry.duration_s + lambda * JOULES_PER_KWH * entry.spent.total_kwh()).sum::<f64>()
        };
        if !first.halts.is_empty() && first.time_s < SHORT_TRIP_S {
            let places = |scheme: &Scheme| Vec::from_iter(scheme.halts.iter().map(|halt| halt.station.node));
            let mut tried = vec![places(&first)];
            for other in first.halts.iter().take(MOST_RIVALS).filter_map(|halt| scheme(0.0, Some(halt.station))) {
                if other.time_s + lambda * other.energy_j < cost_s(&best) + TABLE_ERROR_S
                    && !tried.contains(&places(&other))
                {
                    tried.push(places(&other));
                    best = self.driven(&other, lambda).filter(|other| cost_s(other) < cost_s(&best)).unwrap_or(best);
                }
            }
        }
        Ok(best)
    }

    /// `None` if the stages cannot keep what the scheme promises.
    fn driven(&self, scheme: &Scheme, lambda: f64) -> Option<Bounded> {
        let stages = self.stages(scheme, lambda);
        let drive = |&stage: &Stage| match stage.first == stage.last {
            true => Some(Driven { w: vec![0.0], price: stage.end_price }),
            false => self.trip.drive_stage(self.pack, stage).ok()?,
        };
        let driven: Vec<Driven> = stages.par_iter().with_max_len(1).map(drive).collect::<Option<_>>()?;
        self.joined(scheme, &stages, &driven, lambda)
    }

    /// The drive that goes flat out, with the stops that are best for that.
    pub fn flat_out(&self) -> Result<Option<Bounded>> {
        let (trip, table) = (self.trip, self.trip.table(self.planner, self.pack, true)?);
        let attempt = |margin: f64| {
            let pack = self.pack.with_margin(margin);
            let scheme = table.scheme(pack, 0.0, trip.vehicle.auxiliary_power_w, None)?;
            let stages = self.stages(&scheme, 0.0);
            let drive = |stage: &Stage| {
                Some(Driven { w: trip.solve_part(stage.first, stage.last, stage.ends_w, 0.0, false)?, price: 0.0 })
            };
            self.joined(&scheme, &stages, &stages.iter().map(drive).collect::<Option<Vec<_>>>()?, 0.0)
        };
        Ok(MARGINS.into_iter().find_map(attempt))
    }

    /// The last resort, for a road that can only just be driven: fill up everywhere.
    fn every_charger(&self, lambda: f64) -> Option<Scheme<'_>> {
        let stations = self.table.as_ref()?.stations.iter().filter_map(|stations| stations.first());
        let mut halts = Vec::from_iter(stations.map(|station| Halt {
            station,
            arrival_j: self.pack.reserve_j,
            departure_j: station.outlet.top_j,
        }));
        halts.dedup_by(|later, earlier| later.station.node == earlier.station.node + 1);
        Some(Scheme { prices: vec![lambda.max(3e-5); halts.len() + 1], halts, time_s: 0.0, energy_j: 0.0 })
    }

    fn stages<'s>(&self, scheme: &Scheme<'s>, lambda: f64) -> Vec<Stage<'s>> {
        let (problem, pack) = (&self.trip.problem, self.pack);
        let stage = |(index, &guess): (usize, &f64)| {
            let (from, to) = (index.checked_sub(1).map(|before| scheme.halts[before]), scheme.halts.get(index));
            Stage {
                first: from.map_or(0, |halt| halt.station.node),
                last: to.map_or(problem.nodes() - 1, |halt| halt.station.node),
                ends_w: [from.map_or(problem.w_start, |_| 0.0), to.map_or(problem.w_end, |_| 0.0)],
                start_j: from.map_or(pack.start_j, |halt| halt.departure_j),
                least_end_j: to.map_or(pack.arrival_j, |_| pack.reserve_j),
                end_price: to.map_or(lambda, |halt| halt.station.outlet.worth(halt.arrival_j, lambda)),
                guess: from.map_or(guess, |halt| {
                    halt.station
                        .outlet
                        .worth(halt.departure_j, lambda)
                        .max(if halt.departure_j > 0.995 * halt.station.outlet.top_j { guess } else { 0.0 })
                }),
                source: from.map(|halt| &halt.station.outlet),
                lambda,
            }
        };
        scheme.prices.iter().enumerate().map(stage).collect()
    }

    /// Settles each stop by the charge that the stages really use. `None` if a bound cannot be kept.
    fn joined(&self, scheme: &Scheme, stages: &[Stage], driven: &[Driven], lambda: f64) -> Option<Bounded> {
        let (trip, pack) = (self.trip, self.pack);
        let (mut w, mut stops, mut charge_j) = (vec![trip.problem.w_start], Vec::new(), pack.start_j);
        for (index, (stage, driven)) in stages.iter().zip(driven).enumerate() {
            let drains_j: Vec<f64> = trip.drains_j(stage.first, &driven.w).collect();
            if let Some(halt) = index.checked_sub(1).map(|before| scheme.halts[before]) {
                let outlet = &halt.station.outlet;
                let needed_j = pack.needed_j(stage.least_end_j, &drains_j);
                // More than the stage needs pays only if it is dearer at the next stop.
                let is_cheap = outlet.worth(needed_j, lambda) < stage.end_price;
                let departure_j =
                    if is_cheap { needed_j.max(halt.departure_j) } else { needed_j }.min(outlet.top_j).max(charge_j);
                let charging_s = outlet.filled_s(departure_j) - outlet.spared_s(charge_j);
                stops.push(ChargingStop {
                    node: stage.first,
                    distance_m: trip.road.distance_at_m(stage.first),
                    power_kw: outlet.charger.power_kw,
                    arrival_percent: pack.percent(charge_j),
                    departure_percent: pack.percent(departure_j),
                    charged_kwh: (departure_j - charge_j) / JOULES_PER_KWH,
                    charging_s,
                    wait_s: outlet.charger.wait_s,
                });
                charge_j = departure_j;
            }
            let ledger = pack.follow(charge_j, stage.least_end_j, drains_j.into_iter());
            (ledger.margin_j >= 0.0).then_some(())?;
            charge_j = ledger.end_j;
            w.extend_from_slice(&driven.w[1..]);
        }
        let by_length =
            stages.iter().zip(driven).map(|(stage, driven)| (stage.last - stage.first) as f64 * driven.price);
        let asked = trip
            .road
            .chargers
            .iter()
            .map(|&(_, charger)| trip.outlet(pack, charger).quickest_pace())
            .fold(f64::INFINITY, f64::min);
        let surcharge = (by_length.sum::<f64>() / (w.len() - 1) as f64 - lambda)
            .min(asked * (1.0 + lambda * trip.vehicle.auxiliary_power_w));
        Some(Bounded { w, stops, surcharge: surcharge.max(0.0) })
    }
}
