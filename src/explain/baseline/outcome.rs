//! What another way of driving comes to.

use serde::Serialize;

use crate::trip::Drive;

/// An energy below this is too near to zero to take a share of.
const LEAST_TELLING_KWH: f64 = 1e-3;

/// The outcome of a drive that is not a plan.
///
/// ```
/// # use ecopace::trip::Trip;
/// # let mut options = ecopace::Options::default();
/// # options.step_m = Some(10.0);
/// # let trip = Trip::read("routes/monaco.gpx", options)?;
/// # let drive = trip.plan(trip.goal()?, Default::default())?;
/// let steady = ecopace::explain::steady_driver(&trip, &drive)?.expect("a driver can arrive with the plan");
/// assert!(drive.energy_kwh < steady.energy_kwh);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Baseline {
    /// A driver's set speed, or the recorded drive's mean.
    pub speed_kmh: f64,
    /// From start to end, waits included.
    pub time_s: f64,
    /// Counted as a plan's is.
    pub energy_kwh: f64,
    /// How far ahead the careful driver looks for a reason to lift off.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub look_ahead_s: Option<f64>,
    /// The recorded drive's time without its stops and pauses.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub moving_time_s: Option<f64>,
    /// How often a driver charges, on a road with chargers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub charging_stops: Option<usize>,
    /// The least by which the driver who follows the advice stays above the battery's reserve. It is negative if they do not.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub above_reserve_kwh: Option<f64>,
    /// The w that a modelled driver is set to.
    #[serde(skip)]
    pub(crate) set_w: Option<f64>,
    /// Whether they brake for that downhill.
    #[serde(skip)]
    pub(crate) holds_back: bool,
}

impl Baseline {
    pub(crate) fn new(speed_kmh: f64, time_s: f64, energy_kwh: f64) -> Self {
        Self { speed_kmh, time_s, energy_kwh, ..Self::default() }
    }

    /// By how much `drive` undercuts it. `None` if either uses next to nothing or gains, since a share would mislead.
    pub fn saving_percent(&self, drive: &Drive) -> Option<f64> {
        (self.energy_kwh.min(drive.energy_kwh) >= LEAST_TELLING_KWH)
            .then(|| 100.0 * (1.0 - drive.energy_kwh / self.energy_kwh))
    }
}
