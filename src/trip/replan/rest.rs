//! The rest of a drive: that of the plan if the vehicle is on it, and else a new one.

use std::time::Instant;

use super::recovery::recovered;
use super::state::{Rest, State};
use crate::message::{Error, Result, Setting, say};
use crate::options::{Goal, Options, Signal, SpeedLimit};
use crate::planner::Precedent;
use crate::route::Road;
use crate::trip::drive::{ChargingStop, Crossing, Drive};
use crate::trip::journey::{Journey, Leeway};
use crate::trip::offer::road_ahead;
use crate::trip::profile::Profile;
use crate::trip::setup::Trip;
use crate::units::{JOULES_PER_KWH, speed_kmh, speed_mps};

/// A vehicle is on its plan within so many km/h, seconds and percent of charge.
const ON_PLAN: [f64; 3] = [0.05, 0.02, 0.01];
/// A place that is given to the metre may be that of a node this far from it.
const ON_NODE_M: f64 = 0.51;
/// Places that differ by less than this differ by rounding.
const SAME_NODE_M: f64 = 1e-6;
/// Below this it is at rest.
const RESTING_KMH: f64 = 0.5;
/// Below this it needs the short steps of a start from rest.
const SLOW_KMH: f64 = 30.0;

impl Trip {
    /// The best way on from `state`, for the goal of `drive`: the same time of arrival, what is left of the budget, or
    /// the same λ. If the vehicle is too fast or too late for that, it is the best recovery, with a notice.
    pub fn replan(&self, drive: &Drive, state: &State) -> Result<Rest> {
        let (started, road) = (Instant::now(), &self.road);
        state.check(road.distance_m())?;
        if state.charge_percent.is_some() && self.vehicle.battery_kwh.is_none() {
            return Err(Error::input(say!(
                "a charge needs a plan within a battery: give {} or {}",
                Setting("vehicle"),
                Setting("battery_kwh")
            )));
        }
        let (step, share) = road.spacing.locate(state.at_m);
        let (place, nearest) = (step as f64 + share, road.node_at(state.at_m));
        let profile = self.profile_until(drive, step + 2)?;
        let at_node = ((road.distance_at_m(nearest) - state.at_m).abs() <= ON_NODE_M).then_some(nearest);
        let is_on_plan = |&place: &f64| self.is_on_plan(drive, &profile, place, state);
        let mut rest = match at_node.map(|node| node as f64).into_iter().chain([place]).find(is_on_plan) {
            // A road has at least one step.
            Some(place) => self.rest_of_plan(drive, &profile, (place.ceil() as usize).min(road.nodes() - 2))?,
            None => {
                let node = if road.spacing.is_graded() { at_node.unwrap_or(step) } else { nearest };
                self.planned_anew(drive, &profile, node.min(road.nodes().saturating_sub(3)), state)?
            }
        };
        rest.drive.solve_seconds = started.elapsed().as_secs_f64();
        Ok(rest)
    }

    /// That of `drive`, as far as `last`.
    fn profile_until(&self, drive: &Drive, last: usize) -> Result<Profile> {
        let w = self.checked_w(drive)?;
        Ok(self.as_driven(drive).traced(&w[..w.len().min(last + 2)], &drive.charging_stops))
    }

    /// `place` is counted in steps.
    fn is_on_plan(&self, drive: &Drive, profile: &Profile, place: f64, state: &State) -> bool {
        let node = (place as usize).min(drive.w.len() - 2);
        let between = |values: &[f64]| values[node] + (place - node as f64) * (values[node + 1] - values[node]);
        let [from_mps, there_mps, to_mps] = [drive.w[node], between(&drive.w), drive.w[node + 1]].map(speed_mps);
        let share_of_time = (place - node as f64) * (from_mps + to_mps) / (from_mps + there_mps).max(f64::MIN_POSITIVE);
        let there_s = profile.time_s[node] + share_of_time * (profile.time_s[node + 1] - profile.time_s[node]);
        let charge = state.charge_percent.map_or(0.0, |percent| percent - between(&profile.charge_percent));
        let off = [state.speed_kmh - speed_kmh(between(&drive.w)), state.elapsed_s - there_s, charge];
        let has_news = !state.signals.is_empty() || !state.limits.is_empty() || state.used_kwh.is_some();
        !has_news && off.iter().zip(ON_PLAN).all(|(off, most)| off.abs() <= most)
    }

    /// This trip from `node` on.
    fn journey_from(&self, node: usize, elapsed_s: f64, speed_kmh: f64, charge_percent: Option<f64>) -> Journey {
        let options = Options {
            start_speed_kmh: Some(speed_kmh),
            start_charge_percent: charge_percent.or(self.options.start_charge_percent),
            depart: self.clock.map(|clock| clock.after(elapsed_s).into()),
            ..Options::clone(&self.options)
        };
        let leeway = Leeway { lifts_reserve: false, sheds_speed: false, hardest_braking_mps2: None, ..self.leeway };
        Journey { road: road_ahead(&self.road, node, elapsed_s), vehicle: self.given_vehicle.clone(), options, leeway }
    }

    /// No rest is better than that of the best plan, so the proof holds less what is behind.
    fn rest_of_plan(&self, drive: &Drive, profile: &Profile, node: usize) -> Result<Rest> {
        let (past_s, past_kwh, past_m) =
            (profile.time_s[node], profile.energy_kwh[node], self.road.distance_at_m(node));
        let charge_percent = profile
            .charge_percent
            .get(node)
            .zip(self.pack())
            .map(|(percent, pack)| percent.max(pack.percent(pack.least_j(node))));
        let mut journey = self.journey_from(node, past_s, speed_kmh(drive.w[node]), charge_percent);
        // Rounding may put that speed a hair above the limit that the plan rides.
        (journey.leeway.sheds_speed, journey.leeway.hardest_braking_mps2) = (true, self.leeway.hardest_braking_mps2);
        let passed = self.chargers.iter().filter(|offer| offer.node < node).count();
        let stop = |stop: &ChargingStop| {
            let (node, offer) = (stop.node.checked_sub(node)?, stop.offer.checked_sub(passed)?);
            Some(ChargingStop { node, offer, distance_m: stop.distance_m - past_m, ..*stop })
        };
        let crossing = |crossing: &Crossing| {
            let [time_s, green_from_s, green_until_s] =
                [crossing.time_s, crossing.green_from_s, crossing.green_until_s].map(|time_s| time_s - past_s);
            let (node, distance_m) = (crossing.node.checked_sub(node)?, crossing.distance_m - past_m);
            Some(Crossing { node, distance_m, time_s, green_from_s, green_until_s, ..*crossing })
        };
        let behind = self.as_driven(drive).spent_on(&drive.w[..=node], &drive.charging_stops);
        let wheels_j = JOULES_PER_KWH * (behind.wheels_kwh() + behind.braking_loss_kwh);
        let past_objective_s = past_s + drive.lambda * JOULES_PER_KWH * past_kwh;
        let drive = Drive {
            w: drive.w[node..].to_vec(),
            time_s: drive.time_s - past_s,
            energy_kwh: drive.energy_kwh - past_kwh,
            energy_j_per_kg: drive.energy_j_per_kg - wheels_j / self.vehicle.mass_kg,
            objective_s: drive.objective_s - past_objective_s,
            lower_bound_s: drive.lower_bound_s - past_objective_s,
            least_energy_kwh: drive.least_energy_kwh.map(|least_kwh| least_kwh - past_kwh),
            least_time_s: drive.least_time_s.map(|least_s| least_s - past_s),
            charging_stops: drive.charging_stops.iter().filter_map(stop).collect(),
            crossings: drive.crossings.iter().filter_map(crossing).collect(),
            goal: goal_after(drive.goal, past_s, past_kwh),
            price_shares: drive.price_shares.get(node..).unwrap_or_default().to_vec(),
            solves: 0,
            iterations: 0,
            findings: Vec::new(),
            ..*drive
        };
        Ok(Rest { trip: Trip::of(journey)?, drive })
    }

    fn planned_anew(&self, drive: &Drive, profile: &Profile, node: usize, state: &State) -> Result<Rest> {
        let planned_percent = profile.charge_percent.get(node).copied();
        let speed_kmh = if state.speed_kmh < RESTING_KMH { 0.0 } else { state.speed_kmh };
        let mut journey = self.journey_from(node, state.elapsed_s, speed_kmh, state.charge_percent.or(planned_percent));
        let past_km = start_at(&mut journey.road, self.road.distance_at_m(node), state) / 1000.0;
        let road = &mut journey.road;
        let ahead = state.signals.iter().filter(|signal| self.road.node_at(1000.0 * signal.at_km) >= node);
        let moved =
            |signal: &Signal| Signal { at_km: (signal.at_km - past_km).max(0.0), ..signal.after(state.elapsed_s) };
        road.place_signals(&Vec::from_iter(ahead.map(moved)))?;
        for limit in &state.limits {
            road.post(SpeedLimit::new(limit.from_km - past_km, limit.to_km - past_km, limit.kmh));
        }
        // A stop at this very place has been made, and a light here has been passed unless the vehicle stands at it.
        road.stops.retain(|&(node, _)| node > usize::from(speed_kmh == 0.0));
        road.signals.retain(|&(node, _)| node > 0 || speed_kmh == 0.0);

        let lacking = state.charge_percent.zip(planned_percent).map(|(actual, planned)| (planned - actual) / 100.0);
        let further_kwh = lacking.zip(self.vehicle.battery_kwh).map_or(0.0, |(share, full_kwh)| share * full_kwh);
        let used_kwh = state.used_kwh.unwrap_or(profile.energy_kwh[node] + further_kwh);
        let precedent = self.precedent_for(&journey.road, 1000.0 * past_km, drive);
        recovered(journey, goal_after(drive.goal, state.elapsed_s, used_kwh), precedent)
    }

    /// `drive` at the nodes of `rest`, which begins at `past_m`.
    fn precedent_for(&self, rest: &Road, past_m: f64, drive: &Drive) -> Option<Precedent> {
        (!drive.price_shares.is_empty()).then_some(())?;
        let (mut step, mut precedent) =
            (0, Precedent { w: Vec::new(), price_shares: Vec::new(), lambda: drive.lambda });
        for at_m in rest.spacing.places_m().map(|at_m| past_m + at_m) {
            while step + 2 < self.road.nodes() && self.road.distance_at_m(step + 1) < at_m + SAME_NODE_M {
                step += 1;
            }
            let share = (at_m - self.road.distance_at_m(step)) / self.road.spacing.step_m(step);
            precedent.w.push(drive.w[step] + share * (drive.w[step + 1] - drive.w[step]));
            precedent.price_shares.push(drive.price_shares[step]);
        }
        precedent.price_shares.pop();
        Some(precedent)
    }
}

/// Gives a graded `road`, which begins at `past_m`, nodes for all that is new in `state`, and cuts it off at the vehicle's
/// own place. Gives where it then begins.
fn start_at(road: &mut Road, past_m: f64, state: &State) -> f64 {
    let ahead_m = |at_km: f64| 1000.0 * at_km - past_m;
    let here_m = Some(state.at_m - past_m).filter(|&here_m| here_m > ON_NODE_M && road.nodes() > 3).unwrap_or(0.0);
    let signs_m = state.limits.iter().flat_map(|limit| [limit.from_km, limit.to_km]).map(ahead_m);
    let lights_m = state.signals.iter().map(|signal| ahead_m(signal.at_km));
    let halts_m = Vec::from_iter(lights_m.chain((state.speed_kmh < SLOW_KMH).then_some(here_m)));
    road.add_nodes(&Vec::from_iter([here_m].into_iter().chain(signs_m)), &halts_m);
    let first = if road.spacing.is_graded() { road.node_at(here_m) } else { 0 };
    let cut_m = road.distance_at_m(first);
    if first > 0 {
        *road = road_ahead(road, first, 0.0);
    }
    past_m + cut_m
}

fn goal_after(goal: Goal, elapsed_s: f64, used_kwh: f64) -> Goal {
    match goal {
        Goal::ArriveInSeconds(most_s) => Goal::ArriveInSeconds(most_s - elapsed_s),
        Goal::EnergyBudgetKwh(most_kwh) => Goal::EnergyBudgetKwh(most_kwh - used_kwh),
        goal => goal,
    }
}
