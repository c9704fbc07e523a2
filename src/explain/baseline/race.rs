//! The search for a driver who takes as long as a plan, with given charging stops.

use std::cmp::Ordering;
use std::ops::{ControlFlow, RangeInclusive};

use super::outcome::Baseline;
use crate::message::Result;
use crate::planner::{Planner, leaves_s};
use crate::trip::{ChargingStop, Drive, Trip, Visit, search};
use crate::units::{JOULES_PER_KWH, speed_kmh};

/// How closely a driver matches the plan's arrival.
const SAME_TIME_S: f64 = 0.01;
/// Easing the jerk makes the time jump a little, so under that limit this share of it will do.
const SAME_EASED_SHARE: f64 = 2e-5;
/// Nobody makes up for rolling downhill by crawling at under half of the speed, which is this share of its w.
const LEAST_ROLLING_SHARE: f64 = 0.25;
/// A charge that is this share of the battery below the reserve is still at it.
const ROUNDING_SHARE: f64 = 1e-8;

#[derive(Debug, Clone, Copy)]
pub struct Driver {
    /// Infinite for one who goes flat out.
    pub set_w: f64,
    /// `None` for one who never lifts off.
    pub look_ahead_s: Option<f64>,
    /// Whether they brake downhill to hold their set speed, and not only for the limit.
    pub holds_back: bool,
}

impl Driver {
    pub fn profile(self, planner: &Planner) -> Option<Vec<f64>> {
        let steady = match (self.set_w.is_finite(), self.holds_back) {
            (true, true) => planner.steady(self.set_w)?,
            (true, false) => planner.rolling(self.set_w)?,
            (false, _) => planner.upper().to_vec(),
        };
        match self.look_ahead_s {
            Some(look_ahead_s) => planner.lifting_off(steady, look_ahead_s),
            None => Some(steady),
        }
    }
}

/// How a driver did.
pub struct Run {
    pub driver: Driver,
    pub baseline: Baseline,
    /// 0 if they are on time.
    pub late_s: f64,
    pub runs_flat: bool,
}

impl Run {
    /// The better of two is first: it gets there, then it is on time, and then it uses less.
    pub fn rank(&self, other: &Self) -> Ordering {
        (self.runs_flat.cmp(&other.runs_flat))
            .then(self.late_s.abs().total_cmp(&other.late_s.abs()))
            .then(self.baseline.energy_kwh.total_cmp(&other.baseline.energy_kwh))
    }
}

struct Attempt {
    w: Vec<f64>,
    stops: Vec<ChargingStop>,
    at_lights: Vec<(usize, f64)>,
    /// With the waits at lights, and what the stops take longer than the plan's.
    moving_s: f64,
}

pub struct Race<'a> {
    trip: &'a Trip,
    planner: Planner<'a>,
    drive: &'a Drive,
    visits: &'a [Visit],
    /// The plan's time, less the road's own waits and its charging.
    pub planned_s: f64,
}

fn standing_s(stops: &[ChargingStop]) -> f64 {
    stops.iter().map(ChargingStop::delay_s).sum()
}

impl<'a> Race<'a> {
    /// `trip` halts at each of `visits`.
    pub fn new(trip: &'a Trip, drive: &'a Drive, visits: &'a [Visit]) -> Result<Self> {
        let planned_s = drive.time_s - trip.waiting_s() - standing_s(&drive.charging_stops);
        Ok(Self { trip, planner: trip.known_planner()?, drive, visits, planned_s })
    }

    fn attempt(&self, driver: Driver) -> Option<Attempt> {
        let w = driver.profile(&self.planner)?;
        let stops = self.trip.stops_of(self.visits, &w);
        let (w, at_lights) = self.planner.stopping_at_red(&self.trip.lights, &self.trip.waits(&stops), w)?;
        let driving_s = match self.trip.lights.is_empty() {
            true => self.planner.time_s(&w)?,
            false => leaves_s(&self.trip.road.spacing, &w, &at_lights)[w.len() - 1],
        };
        let moving_s = driving_s + (standing_s(&stops) - standing_s(&self.drive.charging_stops));
        Some(Attempt { w, stops, at_lights, moving_s })
    }

    /// To be set against [`Self::planned_s`].
    pub fn moving_s(&self, driver: Driver) -> Option<f64> {
        self.attempt(driver).map(|attempt| attempt.moving_s)
    }

    /// A driver holds back downhill only if even the lowest set speed would else be too early.
    pub fn by_set_speed(&self, look_ahead_s: Option<f64>) -> Result<Option<Run>> {
        let top = self.planner.upper().iter().copied().fold(0.0, f64::max).ln();
        let [start, slope] = self.planner.cruise_for(self.planned_s);
        let find = |least: f64, holds_back: bool| {
            self.find(start.max(least), Some(slope), least..=top, 1.0, |x| Driver {
                set_w: x.exp(),
                look_ahead_s,
                holds_back,
            })
        };
        match find((start + LEAST_ROLLING_SHARE.ln()).min(top - 1.0), false)? {
            Some(run) if run.late_s >= 0.0 => Ok(Some(run)),
            _ => find(top - 20.0, true),
        }
    }

    /// Flat out, the time rises about in step with the look-ahead. With `most_s` of that, it is `farthest_s`.
    pub fn by_look_ahead(&self, most_s: f64, farthest_s: f64) -> Result<Option<Run>> {
        let flat_out = |look_ahead_s: Option<f64>| Driver { set_w: f64::INFINITY, look_ahead_s, holds_back: false };
        let fastest_s = self.moving_s(flat_out(None)).unwrap_or(self.planned_s);
        let slope = Some((farthest_s / fastest_s).ln() / most_s).filter(|slope| slope.is_normal());
        let start = slope.map_or(0.5 * most_s, |slope| (self.planned_s / fastest_s).ln() / slope);
        self.find(start, slope, 0.0..=most_s, -1.0, |x| flat_out(Some(x)))
    }

    /// The driver who is most nearly on time. `haste` is 1 if a greater x is sooner, and −1 if it is later.
    fn find(
        &self,
        start: f64,
        slope: Option<f64>,
        range: RangeInclusive<f64>,
        haste: f64,
        driver: impl Fn(f64) -> Driver,
    ) -> Result<Option<Run>> {
        let mut nearest: Option<(Driver, Attempt)> = None;
        search(start, slope, range, |x| {
            let Some(attempt @ Attempt { moving_s, .. }) = self.attempt(driver(x)) else {
                return Ok(ControlFlow::Continue(haste * f64::NEG_INFINITY));
            };
            // A light makes the time jump, and a driver who is early is no measure of the plan.
            let is_early = |moving_s: f64| !self.trip.lights.is_empty() && moving_s < self.planned_s - SAME_TIME_S;
            let off_s = |moving_s: f64| (is_early(moving_s), (moving_s - self.planned_s).abs());
            if nearest.as_ref().is_none_or(|(_, known)| off_s(moving_s) < off_s(known.moving_s)) {
                nearest = Some((driver(x), attempt));
            }
            Ok(match self.is_on_time(moving_s) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(haste * (self.planned_s / moving_s).ln()),
            })
        })?;
        Ok(nearest.map(|(driver, attempt)| self.outcome(driver, attempt)))
    }

    /// How `driver` does, whenever they arrive.
    pub fn run(&self, driver: Driver) -> Option<Run> {
        self.attempt(driver).map(|attempt| self.outcome(driver, attempt))
    }

    fn is_on_time(&self, moving_s: f64) -> bool {
        let eased_s = if self.trip.problem.has_jerk() { SAME_EASED_SHARE * self.planned_s } else { 0.0 };
        (moving_s - self.planned_s).abs() <= SAME_TIME_S.max(eased_s)
    }

    fn outcome(&self, driver: Driver, Attempt { w, stops, at_lights, moving_s }: Attempt) -> Run {
        let trip = self.trip.waiting_at(&at_lights);
        let ([energy_j, margin_j], late_s) = (trip.energy_and_margin_j(&w, &stops), moving_s - self.planned_s);
        let set_w = if driver.set_w.is_finite() { driver.set_w } else { w.into_iter().fold(0.0, f64::max) };
        let baseline = Baseline::new(speed_kmh(set_w), self.drive.time_s + late_s, energy_j / JOULES_PER_KWH);
        let charging_stops = (self.trip.pack().is_some() && !self.trip.chargers.is_empty()).then_some(stops.len());
        Run {
            driver,
            baseline: Baseline {
                look_ahead_s: driver.look_ahead_s,
                charging_stops,
                set_w: Some(driver.set_w),
                holds_back: driver.holds_back,
                ..baseline
            },
            late_s: if self.is_on_time(moving_s) { 0.0 } else { late_s },
            runs_flat: self.trip.pack().is_some_and(|pack| margin_j < -ROUNDING_SHARE * pack.full_j),
        }
    }
}
