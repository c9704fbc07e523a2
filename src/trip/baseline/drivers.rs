//! The steady driver and the careful one, each set to arrive together with a plan.

use std::borrow::Cow;
use std::ops::{ControlFlow, RangeInclusive};

use super::outcome::Baseline;
use crate::error::Result;
use crate::planner::Planner;
use crate::trip::drive::Drive;
use crate::trip::search::search;
use crate::trip::setup::Trip;
use crate::units::{JOULES_PER_KWH, speed_kmh};

/// How closely a driver matches the plan's arrival.
const SAME_TIME_S: f64 = 0.01;
/// Driving schools teach looking 12 to 15 s ahead.
const LOOK_AHEAD_S: f64 = 15.0;
/// A charge that is this share of the battery below the reserve is still at it.
const ROUNDING_SHARE: f64 = 1e-8;

/// A careful driver who could arrive within this share of the time is in no hurry.
const UNHURRIED: f64 = 0.97;

/// The search for a driver who takes as long as a plan.
struct Race<'a> {
    trip: &'a Trip<'a>,
    planner: Planner<'a>,
    /// The plan's time, less the waits.
    moving_s: f64,
    drive: &'a Drive,
    top_w: f64,
}

impl Trip<'_> {
    /// A driver on cruise control, under the same limits, who brakes late and arrives together with `drive`.
    pub fn steady_driver(&self, drive: &Drive) -> Result<Option<Baseline>> {
        let trip = self.halting_as(drive)?;
        let race = Race::new(&trip, drive)?;
        race.by_set_speed(|cruise_w| race.planner.steady(cruise_w))
    }

    /// The trip with a halt wherever `drive` charges, since the drivers make the same stops.
    fn halting_as(&self, drive: &Drive) -> Result<Cow<'_, Self>> {
        let (mut trip, nodes) = (Cow::Borrowed(self), self.own(drive)?.len());
        drive
            .charging_stops
            .iter()
            .filter(|stop| stop.node < nodes)
            .for_each(|stop| trip.to_mut().problem.w_max[stop.node] = 0.0);
        Ok(trip)
    }

    /// The same driver, but one who lifts off for each bend, limit and stop up to 15 s ahead.
    /// If that would make them late, or drive them flat out, they look less far.
    pub fn careful_driver(&self, drive: &Drive) -> Result<Option<Baseline>> {
        let trip = self.halting_as(drive)?;
        let race = Race::new(&trip, drive)?;
        let planner = &race.planner;
        let hurried = |look_ahead_s: f64| planner.lifting_off(planner.upper().to_vec(), look_ahead_s);
        let least_s = hurried(LOOK_AHEAD_S).and_then(|w| planner.time_s(&w)).unwrap_or(f64::INFINITY);
        let looking = |look_ahead_s: f64| {
            let found = race.by_set_speed(|cruise_w| planner.lifting_off(planner.steady(cruise_w)?, look_ahead_s))?;
            Ok(found.map(|found| Baseline { look_ahead_s: Some(look_ahead_s), ..found }))
        };
        if least_s <= UNHURRIED * race.moving_s {
            return looking(LOOK_AHEAD_S);
        }
        let farthest = match least_s <= race.moving_s {
            true => looking(LOOK_AHEAD_S)?,
            false => (race.find_look_ahead(least_s, hurried)?)
                .map(|(look_ahead_s, found)| Baseline { look_ahead_s: Some(look_ahead_s), ..found }),
        };
        // Flat out between the bends wastes more than the coasting saves, so half as far at a lower speed may be better.
        let nearer = farthest
            .and_then(|found| found.look_ahead_s)
            .map(|look_ahead_s| looking(0.5 * look_ahead_s))
            .transpose()?;
        Ok(farthest.into_iter().chain(nearer.flatten()).min_by(|a, b| a.energy_kwh.total_cmp(&b.energy_kwh)))
    }
}

impl<'a> Race<'a> {
    fn new(trip: &'a Trip<'a>, drive: &'a Drive) -> Result<Self> {
        let planner = trip.planner()?;
        let top_w = planner.upper().iter().copied().fold(0.0, f64::max);
        Ok(Self {
            trip,
            planner,
            moving_s: drive.time_s - trip.waits(&drive.charging_stops).iter().map(|(_, wait_s)| wait_s).sum::<f64>(),
            drive,
            top_w,
        })
    }

    fn by_set_speed(&self, profile: impl Fn(f64) -> Option<Vec<f64>>) -> Result<Option<Baseline>> {
        let ([start, slope], top) = (self.planner.cruise_for(self.moving_s), self.top_w.ln());
        let found = self.find(start, Some(slope), top - 20.0..=top, 1.0, |x| profile(x.exp()))?;
        Ok(found.map(|(x, found)| Baseline { speed_kmh: speed_kmh(x.exp()), ..found }))
    }

    /// Flat out, the time rises about in step with the look-ahead. With all of that, it is `farthest_s`.
    fn find_look_ahead(
        &self,
        farthest_s: f64,
        profile: impl Fn(f64) -> Option<Vec<f64>>,
    ) -> Result<Option<(f64, Baseline)>> {
        let fastest_s = self.planner.time_s(self.planner.upper()).unwrap_or(self.moving_s);
        let slope = Some((farthest_s / fastest_s).ln() / LOOK_AHEAD_S).filter(|slope| slope.is_normal());
        let start = slope.map_or(0.5 * LOOK_AHEAD_S, |slope| (self.moving_s / fastest_s).ln() / slope);
        self.find(start, slope, 0.0..=LOOK_AHEAD_S, -1.0, profile)
    }

    /// The x whose profile is on time. `haste` is 1 if a greater x is sooner, and −1 if it is later.
    fn find(
        &self,
        start: f64,
        slope: Option<f64>,
        range: RangeInclusive<f64>,
        haste: f64,
        profile: impl Fn(f64) -> Option<Vec<f64>>,
    ) -> Result<Option<(f64, Baseline)>> {
        let mut found = None;
        search(start, slope, range, |x| {
            let Some((moving_s, w)) = profile(x).and_then(|w| Some((self.planner.time_s(&w)?, w))) else {
                return Ok(ControlFlow::Continue(haste * f64::NEG_INFINITY));
            };
            if (moving_s - self.moving_s).abs() > SAME_TIME_S {
                return Ok(ControlFlow::Continue(haste * (self.moving_s / moving_s).ln()));
            }
            let [energy_j, margin_j] = self.trip.energy_and_margin_j(&w, &self.drive.charging_stops);
            // A driver who would run flat is no measure of the plan.
            if self.trip.pack().is_some_and(|pack| margin_j < -ROUNDING_SHARE * pack.full_j) {
                return Ok(ControlFlow::Break(()));
            }
            let (time_s, energy_kwh) = (self.drive.time_s + (moving_s - self.moving_s), energy_j / JOULES_PER_KWH);
            let speed_kmh = speed_kmh(w.into_iter().fold(0.0, f64::max));
            found = Some((x, Baseline { speed_kmh, time_s, energy_kwh, look_ahead_s: None, moving_time_s: None }));
            Ok(ControlFlow::Break(()))
        })?;
        Ok(found)
    }
}
