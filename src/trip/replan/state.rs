//! How far a drive has come, and what is left of it.

use serde::Deserialize;

use crate::message::{Result, in_range};
use crate::options::{Signal, SpeedLimit};
use crate::trip::drive::Drive;
use crate::trip::setup::Trip;

/// Where a drive stands. Places and times count from the start of the plan that is being driven.
///
/// ```
/// # use ecopace::trip::Trip;
/// # let mut options = ecopace::Options::default();
/// # options.step_m = Some(10.0);
/// # let trip = Trip::read("routes/monaco.gpx", options)?;
/// # let drive = trip.plan(trip.goal()?, Default::default())?;
/// // At rest after 1 km and 150 s.
/// let rest = trip.replan(&drive, &ecopace::trip::State::new(1000.0, 0.0, 150.0))?;
/// assert_eq!(rest.drive.w[0], 0.0);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct State {
    /// How far the vehicle has come.
    pub at_m: f64,
    /// How fast it goes.
    #[serde(deserialize_with = "crate::input::speed::kmh")]
    pub speed_kmh: f64,
    /// How long that took.
    pub elapsed_s: f64,
    /// How full the battery is. Without it, the plan's own charge at that place holds.
    #[serde(default)]
    pub charge_percent: Option<f64>,
    /// What has been used, for a budget. Without it, that follows from the charge, or else from the plan.
    #[serde(default)]
    pub used_kwh: Option<f64>,
    /// New timings. Each takes the place of a light within 30 m, or else is a further one.
    #[serde(default)]
    pub signals: Vec<Signal>,
    /// New limits, which hold beside the road's.
    #[serde(default)]
    pub limits: Vec<SpeedLimit>,
}

impl State {
    /// With nothing new known of the road.
    pub fn new(at_m: f64, speed_kmh: f64, elapsed_s: f64) -> Self {
        Self {
            at_m,
            speed_kmh,
            elapsed_s,
            charge_percent: None,
            used_kwh: None,
            signals: Vec::new(),
            limits: Vec::new(),
        }
    }

    pub(super) fn check(&self, length_m: f64) -> Result<()> {
        in_range("the place to replan from, in metres,", self.at_m, 0.0..=length_m.ceil())?;
        in_range("the speed to replan from, in km/h,", self.speed_kmh, 0.0..=1000.0)?;
        in_range("the time so far, in seconds,", self.elapsed_s, 0.0..=1e7)?;
        in_range("the charge, in percent,", self.charge_percent.unwrap_or(0.0), 0.0..=100.0)?;
        in_range("the energy so far, in kWh,", self.used_kwh.unwrap_or(0.0), -1e7..=1e7)?;
        self.signals.iter().try_for_each(Signal::check)?;
        self.limits.iter().try_for_each(SpeedLimit::check)
    }
}

/// A plan of the road that is left. Its places, times and energies count from where it starts.
///
/// ```
/// # use ecopace::trip::Trip;
/// # let mut options = ecopace::Options::default();
/// # options.step_m = Some(10.0);
/// # let trip = Trip::read("routes/monaco.gpx", options)?;
/// # let drive = trip.plan(trip.goal()?, Default::default())?;
/// let rest = trip.replan(&drive, &ecopace::trip::State::new(1000.0, 0.0, 150.0))?;
/// assert!((trip.road().distance_m() - rest.trip.road().distance_m() - 1000.0).abs() <= 10.0);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Rest {
    /// That road, with the vehicle as it is. It describes the drive, and can replan it in turn.
    pub trip: Trip,
    /// The plan.
    pub drive: Drive,
}
