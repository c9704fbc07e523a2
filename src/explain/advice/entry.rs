//! One line of advice, as users get it.

use serde::Serialize;

use crate::explain::reason::Reason;
use crate::message::Message;

/// What to do from one place until the next line. Bends and signs are taken on sight.
///
/// ```
/// # use ecopace::trip::Trip;
/// # let mut options = ecopace::Options::default();
/// # options.step_m = Some(10.0);
/// # let trip = Trip::read("routes/monaco.gpx", options)?;
/// # let drive = trip.plan(trip.goal()?, Default::default())?;
/// let advice = trip.advice(&drive)?;
/// assert!(advice.len() as f64 <= 1.0 + drive.time_s / 60.0);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Advice {
    /// The node where it begins.
    #[serde(skip)]
    pub node: usize,
    /// That node's distance from the start.
    pub distance_m: f64,
    /// When the plan gets there.
    pub time_s: f64,
    /// Such as "between the next 14 bends, drive up to 45 km/h".
    pub text: String,
    /// The same for a reader of any units.
    #[serde(skip)]
    pub message: Message,
    /// What it is for.
    pub reason: Reason,
    /// The road's name or number, by the map.
    pub road: Option<String>,
    /// No power is used above this speed.
    pub speed_kmh: f64,
    /// Downhill, the vehicle may roll up to this.
    pub roll_kmh: f64,
    /// How long before a bend, a lower limit or a stop to lift off.
    pub lift_off_s: f64,
    /// If it begins by lifting off.
    pub glide: Option<Glide>,
}

/// A stretch with no power.
///
/// ```
/// # let mut options = ecopace::Options::default();
/// # options.step_m = Some(10.0);
/// let plan = ecopace::report::Planned::new(ecopace::trip::Trip::read("routes/a1.gpx", options)?)?;
/// let lifts_off = plan.advice.iter().filter(|line| line.glide.is_some()).count();
/// assert!(lifts_off < plan.advice.len(), "a drive from rest cannot begin with one");
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Glide {
    /// How far.
    pub length_m: f64,
    /// The speed that it may fall to.
    pub least_kmh: f64,
}
