//! The drive that a route's file has the times of.

use super::outcome::Baseline;
use crate::route::Interpolator;
use crate::trip::setup::Trip;
use crate::units::KMH_PER_MPS;
use crate::vehicle::{Leg, Slope};

/// Recorded speeds are taken over this many seconds on each side, or position noise would count
/// as braking.
const RECORDED_HALF_WINDOW_S: usize = 2;
const LONGEST_RECORDING_S: f64 = 30.0 * 86_400.0;
const FASTEST_RECORDING_MPS: f64 = 110.0;

impl Trip<'_> {
    /// The drive in the file's times, with this vehicle's energy for it. `None` unless the times
    /// cover the road at a speed that a vehicle could have.
    pub fn recorded_drive(&self) -> Option<Baseline> {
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
        let spent_kwh = |tick: usize| {
            let (length_m, from_w, to_w) = (at_m[tick + 1] - at_m[tick], w_at(tick), w_at(tick + 1));
            let step = ((at_m[tick] + 0.5 * length_m) / road.step_m) as usize;
            let (slope, air, speed_mps) =
                (Slope::from_grade(road.grade(step)), self.problem.air(step), (from_w + to_w).sqrt());
            vehicle.spend(Leg { length_m, duration_s: tick_s, from_w, to_w, speed_mps, slope, air }).total_kwh()
        };
        let speed_kmh = KMH_PER_MPS * road.distance_m() / time_s;
        Some(Baseline { speed_kmh, time_s, energy_kwh: (0..ticks).map(spent_kwh).sum(), look_ahead_s: None })
    }
}
