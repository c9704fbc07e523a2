//! What happens at each node of a plan.

use super::account::AccountEntry;
use super::drive::{ChargingStop, Drive};
use super::setup::Trip;
use crate::message::Result;
use crate::units::{JOULES_PER_KWH, speed_mps};

/// Less force or acceleration than this, per kg, is rounding or a conic solver's noise.
const NEGLIGIBLE_MPS2: f64 = 1e-3;

/// A real motor makes the best speed ebb and flow with the hills, by less than this.
const HELD_MPS2: f64 = 1e-2;

/// What the vehicle does over one step.
///
/// ```
/// # use ecopace::trip::Trip;
/// # let mut options = ecopace::Options::default();
/// # options.step_m = Some(10.0);
/// # let trip = Trip::read("routes/monaco.gpx", options)?;
/// # let drive = trip.plan(trip.goal()?, Default::default())?;
/// assert!(trip.profile(&drive)?.mode.contains(&ecopace::trip::Mode::Coast));
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, strum::Display, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Mode {
    /// Under power, changing speed.
    Drive,
    /// Under power, holding speed.
    Cruise,
    /// No force at the wheels.
    Coast,
    /// With the motor or the friction brakes.
    Brake,
}

impl Mode {
    #[cfg(feature = "export")]
    pub(crate) const ALL: [Self; 4] = [Self::Drive, Self::Cruise, Self::Coast, Self::Brake];
}

/// One value for each node. Force and mode describe the step that leaves it.
///
/// ```
/// # use ecopace::trip::Trip;
/// # let mut options = ecopace::Options::default();
/// # options.step_m = Some(10.0);
/// # let trip = Trip::read("routes/monaco.gpx", options)?;
/// # let drive = trip.plan(trip.goal()?, Default::default())?;
/// let profile = trip.profile(&drive)?;
/// assert!(profile.speed_mps.iter().zip(trip.limits_mps()).all(|(speed, limit)| *speed <= limit + 1e-9));
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Profile {
    /// The speed.
    pub speed_mps: Vec<f64>,
    /// On arrival, before any wait there. The last node's includes its wait, as does its energy.
    pub time_s: Vec<f64>,
    /// The energy used so far.
    pub energy_kwh: Vec<f64>,
    /// At the wheels, and negative when braking.
    pub force_n: Vec<f64>,
    /// What the vehicle does.
    pub mode: Vec<Mode>,
    /// On arrival, like the time. Empty if the vehicle has no battery size.
    pub charge_percent: Vec<f64>,
    /// Each node at which the vehicle stands, and for how long, in order.
    pub(crate) waits: Vec<(usize, f64)>,
}

impl Profile {
    /// How long the vehicle stands at a node, charging included.
    pub fn wait_s(&self, node: usize) -> f64 {
        self.waits.binary_search_by_key(&node, |&(node, _)| node).map_or(0.0, |index| self.waits[index].1)
    }

    /// The power at the wheels at the node's own speed, where the power limit applies.
    pub fn power_kw(&self, node: usize) -> f64 {
        self.force_n[node] * self.speed_mps[node] / 1000.0
    }
}

impl Trip {
    /// What happens at each node of `drive`.
    pub fn profile(&self, drive: &Drive) -> Result<Profile> {
        Ok(self.as_driven(drive).traced(self.checked_w(drive)?, &drive.charging_stops))
    }

    pub(crate) fn traced(&self, w: &[f64], stops: &[ChargingStop]) -> Profile {
        let (nodes, vehicle) = (w.len(), &self.vehicle);
        let speed_mps: Vec<f64> = w.iter().copied().map(speed_mps).collect();
        let [mut time_s, mut energy_kwh, mut force_n] = [(); 3].map(|()| vec![0.0; nodes]);
        let (mut mode, recovery) = (vec![Mode::Coast; nodes], vehicle.recovery());
        let mut charge_percent = Vec::from_iter(vehicle.battery_kwh.map(|_| self.options.start_charge_percent()));
        for (step, AccountEntry { duration_s, spent, charge_percent: charge }) in self.entries(w, stops).enumerate() {
            let step_m = self.road.spacing.step_m(step);
            charge_percent.extend(charge);
            time_s[step + 1] = time_s[step] + duration_s;
            energy_kwh[step + 1] = energy_kwh[step] + spent.total_kwh();
            force_n[step] = spent.wheels_kwh() * JOULES_PER_KWH / step_m;
            let work = (force_n[step] + recovery.gliding_n(speed_mps[step])) * step_m / vehicle.mass_kg;
            let negligible = NEGLIGIBLE_MPS2 * step_m;
            mode[step] = match work {
                _ if work < -negligible => Mode::Brake,
                _ if work <= negligible => Mode::Coast,
                _ if (w[step + 1] - w[step]).abs() <= HELD_MPS2 * step_m => Mode::Cruise,
                _ => Mode::Drive,
            };
        }
        Profile { speed_mps, time_s, energy_kwh, force_n, mode, charge_percent, waits: self.waits(stops) }
    }

    /// Where and how fast the plan is at each whole second, until it has arrived.
    pub fn each_second(&self, profile: &Profile) -> Vec<Moment> {
        let last = profile.time_s.len() - 1;
        let mut step = 0;
        let moment = |second: usize| {
            let now_s = second as f64;
            while step + 1 < last && profile.time_s[step + 1] <= now_s {
                step += 1;
            }
            let (from_mps, to_mps) = (profile.speed_mps[step], profile.speed_mps[step + 1]);
            let duration_s = 2.0 * self.road.spacing.step_m(step) / (from_mps + to_mps);
            let moving_s = (now_s - profile.time_s[step] - profile.wait_s(step)).clamp(0.0, duration_s);
            let speed_mps = (from_mps + (to_mps - from_mps) * moving_s / duration_s).max(0.0);
            Moment {
                step,
                distance_m: self.road.distance_at_m(step) + 0.5 * (from_mps + speed_mps) * moving_s,
                speed_mps,
            }
        };
        (0..=profile.time_s[last].ceil() as usize).map(moment).collect()
    }
}

/// A plan at one instant.
///
/// ```
/// # use ecopace::trip::Trip;
/// # let mut options = ecopace::Options::default();
/// # options.step_m = Some(10.0);
/// # let trip = Trip::read("routes/monaco.gpx", options)?;
/// # let drive = trip.plan(trip.goal()?, Default::default())?;
/// let seconds = trip.each_second(&trip.profile(&drive)?).into_iter().count();
/// assert!((seconds as f64 - drive.time_s).abs() <= 2.0);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Moment {
    /// The step that the vehicle is in.
    pub step: usize,
    /// How far it has come.
    pub distance_m: f64,
    /// How fast it goes.
    pub speed_mps: f64,
}
