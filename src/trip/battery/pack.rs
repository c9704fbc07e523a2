//! A battery: its bounds, how its charge follows a drive, and how long it takes to fill.

use crate::route::Charger;
use crate::trip::setup::Trip;
use crate::units::JOULES_PER_KWH;

/// Charging times are summed over this many equal shares of the battery.
const SLICES: usize = 2000;

/// A stop gives this much more than is needed, against rounding.
const SPARE_J: f64 = 1e-2;

/// In joules.
#[derive(Debug, Clone, Copy)]
pub struct Pack {
    pub full_j: f64,
    pub start_j: f64,
    pub reserve_j: f64,
    /// The least at the end of the road.
    pub arrival_j: f64,
}

/// How the charge fares over some steps.
#[derive(Debug, Clone, Copy)]
pub struct Ledger {
    /// The least by which it clears its bounds, and after how many steps.
    pub margin_j: f64,
    pub tightest: usize,
    pub end_j: f64,
    /// What the battery was too full to take, and after how many steps that last happened.
    pub spilt_j: f64,
    pub last_spill: usize,
}

impl Trip<'_> {
    pub(crate) fn pack(&self) -> Option<Pack> {
        let (full_j, options) = (self.vehicle.battery_kwh? * JOULES_PER_KWH, self.options);
        let percents = [
            options.start_charge_percent,
            options.reserve_percent,
            options.arrival_charge_percent.max(options.reserve_percent),
        ];
        let [start_j, reserve_j, arrival_j] = percents.map(|percent| full_j * percent / 100.0);
        Some(Pack { full_j, start_j, reserve_j, arrival_j })
    }

    /// What each step of `w`, which begins at node `first`, takes from the battery.
    pub(crate) fn drains_j(&self, first: usize, w: &[f64]) -> impl Iterator<Item = f64> {
        self.legs(first, w).map(|leg| JOULES_PER_KWH * self.vehicle.spend(leg).total_kwh())
    }

    pub(super) fn outlet(&self, pack: Pack, charger: Charger) -> Outlet {
        let (curve, slice_j) = (&self.vehicle.charging_curve, pack.full_j / SLICES as f64);
        let (percents, powers_kw): (Vec<f64>, Vec<f64>) =
            curve.iter().map(|&[percent, power_kw]| (percent, power_kw)).unzip();
        let (mut on_curve, mut times_s) = (crate::route::Interpolator::new(&percents), vec![0.0]);
        for slice in 0..SLICES {
            let taken_kw = if curve.is_empty() {
                f64::INFINITY
            } else {
                on_curve.value(&powers_kw, 100.0 * (slice as f64 + 0.5) / SLICES as f64)
            };
            // Where the auxiliaries take it all, charging takes as good as for ever.
            times_s.push(
                times_s[slice]
                    + slice_j / (1000.0 * taken_kw.min(charger.power_kw) - self.vehicle.auxiliary_power_w).max(1e-3),
            );
        }
        let top_j = slice_j
            * times_s.windows(2).rposition(|pair| pair[1] - pair[0] < slice_j).map_or(0, |slice| slice + 1) as f64;
        Outlet { charger, slice_j, times_s, top_j: top_j.min(pack.full_j), auxiliary_w: self.vehicle.auxiliary_power_w }
    }
}

impl Pack {
    /// Follows the charge from `start_j`. It must end with `least_end_j`.
    pub fn follow(&self, start_j: f64, least_end_j: f64, drains_j: impl Iterator<Item = f64>) -> Ledger {
        let (mut ledger, mut steps) =
            (Ledger { margin_j: f64::INFINITY, tightest: 0, end_j: start_j, spilt_j: 0.0, last_spill: 0 }, 0);
        for drain_j in drains_j {
            (ledger.end_j, steps) = (ledger.end_j - drain_j, steps + 1);
            if ledger.end_j > self.full_j {
                (ledger.spilt_j, ledger.end_j, ledger.last_spill) =
                    (ledger.spilt_j + ledger.end_j - self.full_j, self.full_j, steps);
            } else if ledger.end_j - self.reserve_j < ledger.margin_j {
                (ledger.margin_j, ledger.tightest) = (ledger.end_j - self.reserve_j, steps);
            }
        }
        if ledger.end_j - least_end_j < ledger.margin_j {
            (ledger.margin_j, ledger.tightest) = (ledger.end_j - least_end_j, steps);
        }
        ledger
    }

    /// The least start that keeps the lower bounds.
    pub fn needed_j(&self, least_end_j: f64, drains_j: &[f64]) -> f64 {
        SPARE_J + drains_j.iter().rev().fold(least_end_j, |need_j, drain_j| (need_j + drain_j).max(self.reserve_j))
    }

    /// With a share of its size added to both lower bounds.
    pub fn with_margin(self, share: f64) -> Self {
        Self {
            reserve_j: self.reserve_j + share * self.full_j,
            arrival_j: self.arrival_j + share * self.full_j,
            ..self
        }
    }

    pub fn percent(&self, charge_j: f64) -> f64 {
        100.0 * charge_j / self.full_j
    }
}

/// One battery at one charger.
#[derive(Debug, Clone)]
pub struct Outlet {
    pub charger: Charger,
    /// The most that it can be charged to.
    pub top_j: f64,
    auxiliary_w: f64,
    slice_j: f64,
    /// From empty to the end of each slice.
    times_s: Vec<f64>,
}

impl Outlet {
    fn slice(&self, charge_j: f64) -> usize {
        ((charge_j / self.slice_j) as usize).min(SLICES - 1)
    }

    /// The seconds that one more joule takes.
    pub fn pace(&self, charge_j: f64) -> f64 {
        let slice = self.slice(charge_j);
        (self.times_s[slice + 1] - self.times_s[slice]) / self.slice_j
    }

    /// What a joule is worth here: its own price `lambda`, and the time that it takes.
    pub fn worth(&self, charge_j: f64, lambda: f64) -> f64 {
        lambda + (1.0 + lambda * self.auxiliary_w) * self.pace(charge_j)
    }

    pub fn quickest_pace(&self) -> f64 {
        self.times_s.windows(2).map(|pair| (pair[1] - pair[0]) / self.slice_j).fold(f64::INFINITY, f64::min)
    }

    /// From empty to `charge_j`.
    pub fn filled_s(&self, charge_j: f64) -> f64 {
        let slice = self.slice(charge_j);
        self.times_s[slice] + self.pace(charge_j) * (charge_j - slice as f64 * self.slice_j)
    }

    /// The charging that a vehicle is spared by arriving with `charge_j`, less what it draws during the wait.
    pub fn spared_s(&self, charge_j: f64) -> f64 {
        self.filled_s(charge_j - self.auxiliary_w * self.charger.wait_s)
    }
}
