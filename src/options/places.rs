//! Speed limits, stops and chargers.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::message::{Error, Result, in_range};

const DISTANCE_RANGE_KM: RangeInclusive<f64> = 0.0..=1e5;

/// A limit over one stretch. Where stretches overlap, the lowest holds.
///
/// ```
/// # use ecopace::trip::Trip;
/// # let mut options = ecopace::Options::default();
/// # options.step_m = Some(10.0);
/// options.limits.push(ecopace::route::SpeedLimit::new(0.0, 100.0, 18.0));
/// let trip = Trip::read("routes/monaco.gpx", options)?;
/// assert!(trip.limits_mps().all(|limit_mps| limit_mps <= 5.0 + 1e-9));
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "from_km, to_km and kmh")]
#[non_exhaustive]
pub struct SpeedLimit {
    /// Where it begins.
    pub from_km: f64,
    /// Where it ends, which may be past the end of the road.
    pub to_km: f64,
    /// The limit. A file may give it like `65mph`.
    #[serde(deserialize_with = "crate::input::speed::kmh")]
    pub kmh: f64,
}

impl SpeedLimit {
    pub(crate) const RANGE_KMH: RangeInclusive<f64> = 1.0..=1000.0;

    /// A limit of `kmh` from `from_km` to `to_km`.
    pub fn new(from_km: f64, to_km: f64, kmh: f64) -> Self {
        Self { from_km, to_km, kmh }
    }

    pub(crate) fn check(&self) -> Result<()> {
        in_range("a limit's start in km", self.from_km, DISTANCE_RANGE_KM)?;
        in_range("a limit's end in km", self.to_km, DISTANCE_RANGE_KM)?;
        in_range("a limit in km/h", self.kmh, Self::RANGE_KMH)?;
        if self.to_km < self.from_km {
            return Err(Error::input(format!(
                "a limit runs from {} back to {} km: swap the two",
                self.from_km, self.to_km
            )));
        }
        Ok(())
    }
}

/// A place where the vehicle comes to rest.
///
/// ```
/// # use ecopace::trip::Trip;
/// # let mut options = ecopace::Options::default();
/// # options.step_m = Some(10.0);
/// options.stops.push(ecopace::route::Stop::new(1.0, 45.0));
/// let trip = Trip::read("routes/monaco.gpx", options)?;
/// assert_eq!(trip.limits_mps().filter(|&limit_mps| limit_mps == 0.0).count(), 1);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "at_km and wait_s")]
#[non_exhaustive]
pub struct Stop {
    /// Where. The nearest node is used.
    pub at_km: f64,
    /// For how long.
    #[serde(default)]
    pub wait_s: f64,
}

impl Stop {
    /// A stop of `wait_s` at `at_km`.
    pub fn new(at_km: f64, wait_s: f64) -> Self {
        Self { at_km, wait_s }
    }

    pub(crate) fn check(&self) -> Result<()> {
        in_range("a stop's place in km", self.at_km, DISTANCE_RANGE_KM)?;
        in_range("a stop's wait in seconds", self.wait_s, 0.0..=86_400.0).map(drop)
    }
}

/// A charger that a plan may use.
///
/// ```
/// let charger = ecopace::route::Charger::new(120.0, 150.0, 300.0);
/// assert_eq!(serde_json::json!(charger), serde_json::json!({"at_km": 120.0, "power_kw": 150.0, "wait_s": 300.0}));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "at_km, power_kw and wait_s")]
#[non_exhaustive]
pub struct Charger {
    /// Where. The nearest node is used.
    pub at_km: f64,
    /// The most that it puts into a battery.
    pub power_kw: f64,
    /// The time lost to a stop there, besides charging.
    #[serde(default)]
    pub wait_s: f64,
}

impl Charger {
    pub(crate) const POWER_RANGE_KW: RangeInclusive<f64> = 0.1..=1e4;

    /// A charger of `power_kw` at `at_km`, where a stop loses `wait_s`.
    pub fn new(at_km: f64, power_kw: f64, wait_s: f64) -> Self {
        Self { at_km, power_kw, wait_s }
    }

    pub(crate) fn check(&self) -> Result<()> {
        in_range("a charger's place in km", self.at_km, DISTANCE_RANGE_KM)?;
        in_range("a charger's power in kW", self.power_kw, Self::POWER_RANGE_KW)?;
        in_range("a charger's wait in seconds", self.wait_s, 0.0..=86_400.0).map(drop)
    }
}
