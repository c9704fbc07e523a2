//! Prices a profile step by step, with the vehicle's own account of its energy.

use super::drive::{ChargingStop, Drive};
use super::setup::Trip;
use crate::message::{Error, Result};
use crate::units::{JOULES_PER_KWH, speed_mps};
use crate::vehicle::{Breakdown, Leg, Slope};

/// One step of a drive.
pub(super) struct AccountEntry {
    /// With any standing at its start. The last also has that at its end.
    pub duration_s: f64,
    /// What a full battery cannot take counts as lost in braking.
    pub spent: Breakdown,
    /// At its end, if the vehicle has a battery.
    pub charge_percent: Option<f64>,
}

impl Trip {
    /// Where the energy of `drive` goes.
    pub fn breakdown(&self, drive: &Drive) -> Result<Breakdown> {
        Ok(self.as_driven(drive).spent_on(self.checked_w(drive)?, &drive.charging_stops))
    }

    pub(crate) fn spent_on(&self, w: &[f64], stops: &[ChargingStop]) -> Breakdown {
        self.entries(w, stops).map(|entry| entry.spent).sum()
    }

    pub(super) fn entries(&self, w: &[f64], stops: &[ChargingStop]) -> impl Iterator<Item = AccountEntry> {
        let (pack, mut stops) = (self.pack(), stops.iter().peekable());
        let mut charge_j = pack.map_or(0.0, |pack| pack.start_j);
        self.legs(0, w).enumerate().map(move |(step, leg)| {
            let mut entry =
                AccountEntry { duration_s: leg.duration_s, spent: self.vehicle.spend(leg), charge_percent: None };
            let Some(pack) = pack else { return entry };
            if let Some(stop) = stops.clone().take(2).find(|stop| stop.node == step + 1) {
                entry.spent = [entry.spent, self.detour_of(stop)].into_iter().sum();
            }
            let drain_j = JOULES_PER_KWH * entry.spent.total_kwh();
            let mut charge_at = |node: usize, charge_j: &mut f64, entry: &mut AccountEntry| {
                if let Some(stop) = stops.next_if(|stop| stop.node == node) {
                    *charge_j = pack.full_j * stop.departure_percent / 100.0;
                    entry.duration_s += stop.delay_s();
                    entry.spent.auxiliaries_kwh += self.vehicle.auxiliary_power_w * stop.delay_s() / JOULES_PER_KWH;
                }
            };
            charge_at(step, &mut charge_j, &mut entry);
            let [left_j, spilt_j] = pack.after_step(charge_j, drain_j);
            entry.spent.braking_loss_kwh += spilt_j / JOULES_PER_KWH;
            charge_j = left_j;
            if step + 2 == w.len() {
                charge_at(step + 1, &mut charge_j, &mut entry);
            }
            AccountEntry { charge_percent: Some(pack.percent(charge_j).min(100.0)), ..entry }
        })
    }

    /// Each step of `w`, which begins at node `first`, with any wait at its start. The road's last also has the wait at its end.
    pub(super) fn legs(&self, first: usize, w: &[f64]) -> impl Iterator<Item = Leg> {
        let road = &self.road;
        let mut stops = self.stops[self.stops.partition_point(|&(node, _)| node < first)..].iter().peekable();
        let mut from_mps = speed_mps(w[0]);
        w.array_windows().zip(first..).map(move |(&[from_w, to_w], step)| {
            let (length_m, to_mps) = (road.spacing.step_m(step), speed_mps(to_w));
            let speed_mps = std::mem::replace(&mut from_mps, to_mps);
            let mut duration_s = 2.0 * length_m / (speed_mps + to_mps);
            let mut parked_s = 0.0;
            while let Some(&(node, wait_s)) = stops.next_if(|(node, _)| *node == step || step + 2 == road.nodes()) {
                duration_s += wait_s;
                parked_s += self.parked_s(node);
            }
            Leg {
                length_m,
                duration_s,
                parked_s,
                from_w,
                to_w,
                speed_mps,
                slope: Slope::from_grade(road.grade(step)),
                air: self.problem.air(step),
            }
        })
    }

    /// Each node at which the vehicle stands, and for how long, in order.
    pub(crate) fn waits(&self, stops: &[ChargingStop]) -> Vec<(usize, f64)> {
        let mut waits: std::collections::BTreeMap<usize, f64> = self.stops.iter().copied().collect();
        stops.iter().for_each(|stop| *waits.entry(stop.node).or_default() += stop.delay_s());
        waits.into_iter().collect()
    }

    /// The profile of `drive`, unless it is plainly from another road.
    pub(crate) fn checked_w<'d>(&self, drive: &'d Drive) -> Result<&'d [f64]> {
        let (given, nodes) = (drive.w.len(), self.road.nodes());
        if given != nodes {
            return Err(Error::input(format!(
                "the drive has {given} nodes and the road {nodes}: give a plan of this trip"
            )));
        }
        Ok(&drive.w)
    }
}
