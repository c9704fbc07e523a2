//! Other ways to drive the same road, to set a plan against.

use std::ops::ControlFlow;

use serde::Serialize;

use super::search::search;
use super::{Drive, Trip};
use crate::error::Result;
use crate::route::Interpolator;
use crate::units::{JOULES_PER_KWH, KMH_PER_MPS, speed_kmh};

/// How closely the steady driver matches the plan's arrival.
const SAME_TIME_S: f64 = 0.01;
/// Recorded speeds are taken over this many seconds on each side, or position noise would count
/// as braking.
const RECORDED_HALF_WINDOW_S: usize = 2;
const LONGEST_RECORDING_S: f64 = 30.0 * 86_400.0;
const FASTEST_RECORDING_MPS: f64 = 110.0;

#[derive(Debug, Clone, Copy, Serialize)]
pub struct Baseline {
    /// The steady driver's set speed, or the recorded drive's mean.
    pub speed_kmh: f64,
    pub time_s: f64,
    pub energy_kwh: f64,
}

impl Baseline {
    /// By how much `drive` undercuts it. A share of nothing, or of a gain, would mislead.
    pub fn saving_percent(&self, drive: &Drive) -> Option<f64> {
        (self.energy_kwh > 0.0).then(|| 100.0 * (1.0 - drive.energy_kwh / self.energy_kwh))
    }
}

impl Trip<'_> {
    /// A driver on cruise control, under the same limits, who arrives together with `drive`.
    pub(crate) fn steady_driver(&self, drive: &Drive) -> Result<Option<Baseline>> {
        let planner = self.planner()?;
        let top_w = planner.upper().iter().copied().fold(0.0, f64::max);
        let mean_w = 0.5 * (self.road.distance_m() / (drive.time_s - self.road.waiting_s())).powi(2);
        let mut found = None;
        search(mean_w.ln() + 0.1, top_w.ln() - 20.0..=top_w.ln(), |x| {
            let Some((w, totals)) = planner.steady(x.exp()) else {
                return Ok(ControlFlow::Continue(f64::NEG_INFINITY));
            };
            let point = self.point(0.0, &w, totals);
            if (point.time_s - drive.time_s).abs() > SAME_TIME_S {
                return Ok(ControlFlow::Continue((drive.time_s / point.time_s).ln()));
            }
            found =
                Some(Baseline { speed_kmh: speed_kmh(x.exp()), time_s: point.time_s, energy_kwh: point.energy_kwh });
            Ok(ControlFlow::Break(()))
        })?;
        Ok(found)
    }

    /// The drive in the file's times, with this vehicle's energy for it. `None` unless the times
    /// cover the road at a speed that a vehicle could have.
    pub(crate) fn recorded_drive(&self) -> Option<Baseline> {
        let (road, vehicle) = (self.road, &self.vehicle);
        let (times_s, distances_m): (Vec<f64>, Vec<f64>) = road.recording.iter().map(|&[time, at]| (time, at)).unzip();
        let covered_m = distances_m.last()?.min(road.distance_m()) - distances_m[0].max(0.0);
        if covered_m < 0.98 * road.distance_m() {
            return None;
        }
        let time_at_s = |at_m: f64| Interpolator::new(&distances_m).value(&times_s, at_m);
        let start_s = if distances_m[0] < 0.0 { time_at_s(0.0) } else { times_s[0] };
        let time_s = time_at_s(road.distance_m()) - start_s;
        if !(road.distance_m() / FASTEST_RECORDING_MPS..LONGEST_RECORDING_S).contains(&time_s) {
            return None;
        }

        let ticks = time_s.ceil() as usize;
        let tick_s = time_s / ticks as f64;
        let mut fixes = Interpolator::new(&times_s);
        let at_m: Vec<f64> =
            (0..=ticks).map(|tick| fixes.value(&distances_m, start_s + tick as f64 * tick_s)).collect();
        let w_at = |tick: usize| {
            let (from, to) = (tick.saturating_sub(RECORDED_HALF_WINDOW_S), ticks.min(tick + RECORDED_HALF_WINDOW_S));
            0.5 * ((at_m[to] - at_m[from]) / ((to - from) as f64 * tick_s)).powi(2)
        };
        let drawn = |tick: usize| {
            let (length_m, from_w, to_w) = (at_m[tick + 1] - at_m[tick], w_at(tick), w_at(tick + 1));
            let step = ((at_m[tick] + 0.5 * length_m) / road.step_m) as usize;
            let (slope_mps2, rolling_mps2) = self.road_load_mps2(road.grade(step));
            let air_mps2 = vehicle.drag_kg_per_m / vehicle.mass_kg * 0.5 * (from_w + to_w);
            self.drawn(to_w - from_w + length_m * (slope_mps2 + rolling_mps2 + air_mps2))
        };
        let energy_j = vehicle.mass_kg * (0..ticks).map(drawn).sum::<f64>() + vehicle.auxiliary_power_w * time_s;
        Some(Baseline {
            speed_kmh: KMH_PER_MPS * road.distance_m() / time_s,
            time_s,
            energy_kwh: energy_j / JOULES_PER_KWH,
        })
    }
}
