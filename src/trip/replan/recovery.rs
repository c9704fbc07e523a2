//! The best that can still be done from a state that is too fast, too late or too low on charge.

use super::state::Rest;
use crate::message::{Error, Finding, Notice, Result};
use crate::options::{Goal, Signal};
use crate::planner::{Precedent, Reach, Solver};
use crate::trip::drive::Drive;
use crate::trip::journey::Journey;
use crate::trip::setup::Trip;
use crate::units::{GRAVITY_MPS2, speed_kmh};
use crate::vehicle::JERK_RANGE_MPS3;

/// Each try brakes this many times as hard as the one before.
const HARDER: f64 = 1.3;
/// A speed that is less than this above a limit is not worth a notice.
const NOTABLE_KMH: f64 = 0.5;
/// Where a budget cannot be kept, a joule is worth this many seconds for each kg. A car then drives at about 20 km/h.
const THRIFTY_LAMBDA_KG: f64 = 15.0;

impl Journey {
    fn trip(&self) -> Result<Trip> {
        Trip::of(self.clone())
    }
}

pub fn recovered(mut journey: Journey, goal: Goal, precedent: Option<Precedent>) -> Result<Rest> {
    let mut notices = Vec::new();
    // Nearly every state needs no recovery, and its trip is then made only once.
    let mut trip = journey.trip()?;
    if !is_sound(&trip) {
        notices.extend(shed_speed(&mut journey)?);
        trip = journey.trip()?;
    }
    trip.precedent = precedent.map(Into::into);
    let (mut drive, missed) = loop {
        let error = match planned(&trip, goal) {
            Ok(planned) => break planned,
            Err(error @ (Error::OutOfReach(_) | Error::Solver(_))) => error,
            Err(error) => return Err(error),
        };
        let (open, unreached) = blocked_by(&journey)?;
        match unreached {
            _ if !open && make_do(&mut journey, &mut notices)? => {}
            Some(node) if open => {
                journey.road.signals.retain(|(at, _)| at.abs_diff(node) > 1);
                notices.push(Notice::GreenOutOfReach { distance_m: journey.road.distance_at_m(node) });
            }
            _ => return Err(error),
        }
        trip = journey.trip()?;
    };
    drive.findings.extend(notices.iter().chain(&missed).map(Finding::from));
    trip.precedent = None;
    Ok(Rest { trip, drive: Drive { goal, ..drive } })
}

/// Gives up the least that may let the battery last: the reserve as far as the first charger, then the least speed, and
/// then any bound on the charge. `false` if nothing is left to give up.
fn make_do(journey: &mut Journey, notices: &mut Vec<Notice>) -> Result<bool> {
    let trip = journey.trip()?;
    let (Some(pack), has_least_speed) = (trip.pack(), trip.problem.has_least_speed()) else { return Ok(false) };
    drop(trip);
    let options = &mut journey.options;
    if pack.reserve_from == 0 && pack.reserve_j > 0.0 {
        journey.leeway.lifts_reserve = true;
    } else if has_least_speed {
        options.comfort.min_speed_percent = Some(0.0);
    } else if pack.arrival_j > 0.0 {
        let reserve_percent = options.reserve_percent().max(options.arrival_charge_percent());
        (options.reserve_percent, options.arrival_charge_percent) = (Some(0.0), Some(0.0));
        notices.push(Notice::ReserveGivenUp { reserve_percent, distance_m: None });
    } else {
        return Ok(false);
    }
    Ok(true)
}

/// Whether there is a plan if every light is green, and the light that is most likely to stand in the way.
fn blocked_by(journey: &Journey) -> Result<(bool, Option<usize>)> {
    let trip = journey.trip()?;
    let unreached =
        Reach::new(&trip.known_planner()?, &trip.lights, &trip.stops).all_greens(f64::INFINITY).err().unwrap_or(0);
    let mut open = trip.clone();
    open.lights = [].into();
    Ok((open.plan(Goal::Lambda(0.0), Solver::Exact).is_ok(), trip.lights.get(unreached).map(|light| light.node)))
}

/// The plan for `goal`, or else the nearest to it, with a notice.
fn planned(trip: &Trip, goal: Goal) -> Result<(Drive, Option<Notice>)> {
    match goal.check().is_ok().then(|| trip.plan(goal, Solver::Exact)) {
        Some(Ok(drive)) => return Ok((drive, None)),
        Some(Err(error))
            if !matches!(error, Error::OutOfReach(_) | Error::Solver(_)) || matches!(goal, Goal::Lambda(_)) =>
        {
            return Err(error);
        }
        _ => {}
    }
    let lambda = if matches!(goal, Goal::ArriveInSeconds(_)) { 0.0 } else { THRIFTY_LAMBDA_KG / trip.vehicle.mass_kg };
    let drive = trip.plan(Goal::Lambda(lambda), Solver::Exact)?;
    let notice = match goal {
        Goal::ArriveInSeconds(most_s) => Some(Notice::ArrivesLate { late_s: drive.time_s - most_s }),
        Goal::EnergyBudgetKwh(most_kwh) if drive.energy_kwh > most_kwh => {
            Some(Notice::OverBudget { over_kwh: drive.energy_kwh - most_kwh })
        }
        _ => None,
    };
    Ok((drive, notice))
}

/// The nodes of the lights that the vehicle can no longer stop for.
fn committed<'a>(trip: &'a Trip) -> impl Iterator<Item = usize> + 'a {
    let start_w = trip.problem.w_start;
    trip.lights.iter().filter(move |light| start_w > light.stopping_w(0)).map(|light| light.node)
}

fn is_sound(trip: &Trip) -> bool {
    trip.planner().is_ok() && committed(trip).next().is_none()
}

/// Finds the gentlest braking that keeps what lies ahead. If none does, the hardest holds, and what it misses is given up.
fn shed_speed(journey: &mut Journey) -> Result<Vec<Notice>> {
    let usual_mps2 = journey.options.comfort_of(&journey.vehicle).braking_mps2;
    let grip_mps2 = journey.vehicle.friction * GRAVITY_MPS2;
    let mut braking_mps2 = usual_mps2;
    journey.leeway.sheds_speed = true;
    loop {
        let trip = journey.trip()?;
        let (is_last, broken) = (braking_mps2 >= grip_mps2, trip.broken_limits.clone());
        // Being above the present limit cannot be helped.
        let present = broken
            .iter()
            .zip(0..)
            .take_while(|&(&(node, limit_w), index)| node == index && limit_w >= broken[0].1)
            .count();
        let flat_out_s = trip.planner().map(|planner| Reach::new(&planner, &trip.lights, &trip.stops).flat_out_s);
        let through = Vec::from_iter(
            committed(&trip).map(|node| (node, flat_out_s.as_ref().map_or(0.0, |times_s| times_s[node]))),
        );
        let is_feasible = flat_out_s.is_ok();
        drop(trip);
        let red = through.iter().find(|&&(node, time_s)| green_at(journey, node, time_s).is_none());
        if (is_feasible && present == broken.len() && red.is_none()) || is_last {
            if !is_feasible {
                journey.options.comfort.max_jerk_mps3 = Some(*JERK_RANGE_MPS3.end());
            }
            let mut notices = Vec::from_iter(
                red.map(|&(node, _)| Notice::CannotStopForRed { distance_m: journey.road.distance_at_m(node) }),
            );
            through.into_iter().for_each(|(node, time_s)| go_through(journey, node, time_s));
            journey.road.stops.retain(|(node, _)| broken.iter().all(|(at, _)| at != node));
            let over_kmh =
                broken.first().map_or(0.0, |&(_, limit_w)| journey.options.start_speed_kmh() - speed_kmh(limit_w));
            if braking_mps2 > usual_mps2 || over_kmh > NOTABLE_KMH {
                let length_m = journey.road.distance_at_m(broken.last().map_or(0, |&(node, _)| node + 1));
                notices.push(Notice::TooFast { braking_mps2: braking_mps2.min(grip_mps2), length_m });
            }
            return Ok(notices);
        }
        braking_mps2 *= HARDER;
        journey.leeway.hardest_braking_mps2 = Some(braking_mps2);
    }
}

/// The green of the light at `node` that holds at `time_s`, with no margin.
fn green_at(journey: &Journey, node: usize, time_s: f64) -> Option<[f64; 2]> {
    let (_, signal) = journey.road.signals.iter().find(|(at, _)| at.abs_diff(node) <= 1)?;
    signal.timing()?.green_from(time_s).filter(|green| green[0] <= time_s)
}

/// A vehicle that cannot stop for a light has no use for its margins. `time_s` is the soonest that it gets there.
fn go_through(journey: &mut Journey, node: usize, time_s: f64) {
    let (green, margin_s) = (green_at(journey, node, time_s), journey.options.signal_margin_s());
    let signals = &mut journey.road.signals;
    let Some(index) = signals.iter().position(|(at, _)| at.abs_diff(node) <= 1) else { return };
    match green {
        Some([_, until_s]) if until_s > time_s + 0.1 => {
            let until_s = until_s.max((time_s + 0.2).min(until_s) + margin_s);
            signals[index].1 = Signal::with_greens(signals[index].1.at_km, vec![[-1.0 - margin_s, until_s]]);
        }
        _ => drop(signals.remove(index)),
    }
}
