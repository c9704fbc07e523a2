//! The steady driver and the careful one, each set to arrive together with a plan.

use super::outcome::Baseline;
use super::race::{Driver, Race, Run};
use crate::message::Result;
#[cfg(feature = "study")]
use crate::trip::Profile;
use crate::trip::{Drive, Trip, Visit};
use crate::units::w_from_kmh;

/// Driving schools teach looking 12 to 15 s ahead.
const LOOK_AHEAD_S: f64 = 15.0;
/// A careful driver who could arrive within this share of the time is in no hurry.
const UNHURRIED: f64 = 0.97;
/// The stops depend on the speed, and the speed on the stops. They nearly always agree after two rounds.
const MOST_ROUNDS: usize = 4;
/// A driver who cannot reach a charger goes on at this share of the speed, so many times at most.
const SLOWING: f64 = 0.96;
const MOST_SLOWINGS: usize = 12;

/// A driver on cruise control, under the same limits, who lets it run downhill, brakes late and arrives together with `drive`.
///
/// They charge where it suits their own speed. If they cannot be on time, they are as little late as was found.
pub fn steady_driver(trip: &Trip, drive: &Drive) -> Result<Option<Baseline>> {
    with_driver_stops(trip, drive, |race| race.by_set_speed(None))
}

/// The same driver, but one who lifts off for each bend, limit and stop up to 15 s ahead.
/// If that would make them late, or drive them flat out, they look less far.
pub fn careful_driver(trip: &Trip, drive: &Drive) -> Result<Option<Baseline>> {
    with_driver_stops(trip, drive, |race| {
        let hurried = Driver { set_w: f64::INFINITY, look_ahead_s: Some(LOOK_AHEAD_S), holds_back: false };
        let least_s = race.moving_s(hurried).unwrap_or(f64::INFINITY);
        if least_s <= UNHURRIED * race.planned_s {
            return race.by_set_speed(Some(LOOK_AHEAD_S));
        }
        let farthest = match least_s <= race.planned_s {
            true => race.by_set_speed(Some(LOOK_AHEAD_S))?,
            false => race.by_look_ahead(LOOK_AHEAD_S, least_s)?,
        };
        // Flat out between the bends wastes more than the coasting saves, so half as far at a lower speed may be better.
        let half_as_far = |run: &Run| race.by_set_speed(run.driver.look_ahead_s.map(|farthest_s| 0.5 * farthest_s));
        let nearer = farthest.as_ref().map(half_as_far).transpose()?;
        Ok(farthest.into_iter().chain(nearer.flatten()).min_by(Run::rank))
    })
}

/// A driver who goes as fast as the limits allow, and stops at red.
#[cfg(feature = "study")]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub fn hurried_driver(trip: &Trip) -> Result<Option<Baseline>> {
    let flat_out = Baseline { set_w: Some(f64::INFINITY), ..Baseline::default() };
    let totals = |profile: Profile| {
        Some(Baseline { time_s: *profile.time_s.last()?, energy_kwh: *profile.energy_kwh.last()?, ..flat_out })
    };
    Ok(profile_of(trip, &flat_out)?.and_then(totals))
}

/// What happens at each node to the steady or the careful driver of this trip. `None` for one who stops to charge.
#[cfg(feature = "study")]
pub fn profile_of(trip: &Trip, driver: &Baseline) -> Result<Option<Profile>> {
    let Some(set_w) = driver.set_w.filter(|_| driver.charging_stops.unwrap_or(0) == 0) else { return Ok(None) };
    let planner = trip.known_planner()?;
    let w = Driver { set_w, look_ahead_s: driver.look_ahead_s, holds_back: driver.holds_back }.profile(&planner);
    let driven = w.and_then(|w| planner.stopping_at_red(&trip.lights, &trip.stops, w));
    Ok(driven.map(|(w, at_lights)| trip.waiting_at(&at_lights).traced(&w, &[])))
}

/// Lets a driver `compete` with the plan's stops, and then with the quickest ones for the way that they drive.
fn with_driver_stops(
    trip: &Trip,
    drive: &Drive,
    compete: impl Fn(&Race) -> Result<Option<Run>>,
) -> Result<Option<Baseline>> {
    trip.checked_w(drive)?;
    let (mut tried, mut runs): (Vec<Vec<Visit>>, _) = (vec![trip.visits_of(&drive.charging_stops)], Vec::new());
    for round in 0..MOST_ROUNDS {
        let trip = trip.halting_at(tried[round].iter().map(|visit| visit.site.node));
        let Some(run) = compete(&Race::new(&trip, drive, &tried[round])?)? else { break };
        let (driver, needs_stops) = (run.driver, run.runs_flat || !tried[round].is_empty());
        runs.push(run);
        let visits = if needs_stops { driver_visits(&trip, driver)? } else { None };
        match visits.filter(|visits| !tried.iter().any(|known| Visit::are_alike(known, visits))) {
            Some(visits) => tried.push(visits),
            None => break,
        }
    }
    if let Some(last) = runs.last().filter(|_| runs.iter().all(|run| run.runs_flat)) {
        runs.extend(slowed_to_last(trip, drive, Driver { set_w: w_from_kmh(last.baseline.speed_kmh), ..last.driver })?);
    }
    // A driver who would run flat, or who is early, is no measure of the plan.
    Ok(runs.into_iter().filter(|run| !run.runs_flat && run.late_s >= 0.0).min_by(Run::rank).map(|run| run.baseline))
}

/// Where no stops get `driver` there, the first lower set speed for which some do.
fn slowed_to_last(trip: &Trip, drive: &Drive, mut driver: Driver) -> Result<Option<Run>> {
    for _ in 0..MOST_SLOWINGS {
        driver.set_w *= SLOWING * SLOWING;
        let Some(visits) = driver_visits(trip, driver)? else { continue };
        let trip = trip.halting_at(visits.iter().map(|visit| visit.site.node));
        if let Some(run) = Race::new(&trip, drive, &visits)?.run(driver).filter(|run| !run.runs_flat) {
            return Ok(Some(run));
        }
    }
    Ok(None)
}

fn driver_visits(trip: &Trip, driver: Driver) -> Result<Option<Vec<Visit>>> {
    let Some(pack) = trip.pack().filter(|_| !trip.chargers.is_empty()) else { return Ok(None) };
    let planner = trip.known_planner()?;
    Ok(driver.profile(&planner).and_then(|w| trip.quickest_visits(&planner, pack, &w)))
}
