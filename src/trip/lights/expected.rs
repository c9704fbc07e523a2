//! What lights of unknown timing cost on average.
//!
//! A vehicle that meets a red brakes to the line, waits for what is left of it, and speeds up to the plan again.

use serde::Serialize;

use crate::message::Result;
use crate::options::ControlKind;
use crate::trip::drive::Drive;
use crate::trip::setup::Trip;
use crate::units::{JOULES_PER_KWH, speed_mps};

/// Such a light is taken to have this cycle, and to be red for half of it.
const CYCLE_S: f64 = 80.0;
const RED_S: f64 = 40.0;
/// A halt changes the plan no further from it than this.
const REACH_M: f64 = 1500.0;

/// A drive's totals, with the mean cost of the lights whose timing is not known.
///
/// ```
/// # use ecopace::trip::Trip;
/// # let mut options = ecopace::Options::default();
/// # options.step_m = Some(10.0);
/// options.signals.push(ecopace::route::Signal::untimed(1.0));
/// # let trip = Trip::read("routes/monaco.gpx", options)?;
/// # let drive = trip.plan(trip.goal()?, Default::default())?;
/// assert!(trip.expected(&drive)?.time_s > drive.time_s);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Expected {
    /// How many such lights there are.
    pub lights: usize,
    /// From start to end.
    pub time_s: f64,
    /// Counted as the drive's is.
    pub energy_kwh: f64,
}

impl Trip {
    /// What `drive`, which finds each untimed light green, comes to on average.
    pub fn expected(&self, drive: &Drive) -> Result<Expected> {
        let w = self.checked_w(drive)?;
        let is_timed = |node: usize| self.road.signals.iter().any(|&(at, _)| at == node);
        let untimed =
            self.road.controls.iter().filter(|(node, control)| control.kind == ControlKind::Light && !is_timed(*node));
        let mut expected = Expected { lights: 0, time_s: drive.time_s, energy_kwh: drive.energy_kwh };
        for &(node, _) in untimed {
            expected.lights += 1;
            let halt = self.known_planner()?.halt_within(w, node, REACH_M);
            let (first, last) = (halt.first, halt.first + halt.w.len() - 1);
            // With each step's change, since a lost second before the line is a second less of waiting.
            let (mut braking_s, mut leaving_s, mut halting_kwh) = (0.0, 0.0, 0.0);
            let legs = self.legs(first, &halt.w).zip(self.legs(first, &w[first..=last])).zip(first..);
            for ((halting, passing), step) in legs.filter(|((halting, _), _)| halting.duration_s.is_finite()) {
                *(if step < node { &mut braking_s } else { &mut leaving_s }) += halting.duration_s - passing.duration_s;
                halting_kwh += self.vehicle.spend(halting).total_kwh() - self.vehicle.spend(passing).total_kwh();
            }
            // A driver brakes from where they could just stop, which takes as long as braking loses. If the light
            // turns green meanwhile, they lose half as much on average.
            let braking_s = if speed_mps(w[node]) > 0.0 { braking_s.min(RED_S) } else { 0.0 };
            let (halted, slowed) = ((RED_S - braking_s) / CYCLE_S, 2.0 * braking_s / CYCLE_S);
            let (share, waiting_s) = (halted + 0.5 * slowed, 0.5 * halted * (RED_S - braking_s));
            expected.time_s += halted * (braking_s + leaving_s) + slowed * (braking_s + leaving_s) / 3.0 + waiting_s;
            expected.energy_kwh += share * halting_kwh + self.vehicle.auxiliary_power_w * waiting_s / JOULES_PER_KWH;
        }
        Ok(expected)
    }
}
