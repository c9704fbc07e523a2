//! Puts a vehicle on a road, which makes the planner's problem.

use super::clock::WallClock;
use super::journey::{Journey, Leeway};
use super::offer::{Offer, offers};
use crate::message::{Error, Finding, Notice, Obstacle, Result, Setting, findings, say};
use crate::options::{Charger, Goal, Options};
use crate::planner::{Envelope, Light, Model, Planner, Precedent, Problem, Solver};
use crate::route::timing::PARKED_S;
use crate::route::{LimitSource, Limits, Road, Schedule};
use crate::units::{speed_mps, w_from_kmh};
use crate::vehicle::climate::density_share;
use crate::vehicle::{Slope, Style, Vehicle};
use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

/// The least speed gives way this far before a timed light, and this far after it.
const UNHURRIED_M: [f64; 2] = [600.0, 200.0];

/// The most timed lights and chargers of a road. Time and memory grow in step with both, and `docs/performance.md` has them.
const MOST_TIMED_LIGHTS: usize = 500;
const MOST_CHARGERS: usize = 3000;

/// A vehicle on a road, which it can plan.
///
/// ```
/// let trip = ecopace::trip::Trip::read("routes/monaco.gpx", Default::default())?;
/// let drive = trip.plan(trip.goal()?, Default::default())?;
/// assert!(drive.lower_bound_s <= drive.objective_s);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Trip {
    pub(crate) road: Arc<Road>,
    /// At the trip's temperature.
    pub(crate) vehicle: Vehicle,
    pub(super) given_vehicle: Vehicle,
    pub(crate) options: Arc<Options>,
    pub(crate) leeway: Leeway,
    pub(crate) clock: Option<WallClock>,
    /// The size of a battery that does not bound the plan.
    pub(crate) unheeded_battery_kwh: Option<f64>,
    pub(crate) problem: Problem,
    /// The legal ones, for this vehicle.
    pub(crate) limits: Arc<Limits>,
    pub(super) limits_notice: Option<Notice>,
    assumed_limit_notice: Option<Notice>,
    /// Those that this vehicle can use, in order.
    pub(crate) chargers: Arc<[Offer]>,
    chargers_notice: Option<Notice>,
    /// Each node at which the vehicle has to stand, and for how long, in order.
    pub(crate) stops: Arc<Vec<(usize, f64)>>,
    /// Those of the road's waits that are long enough to park for.
    pub(super) parked: Arc<[(usize, f64)]>,
    /// Those whose timing is known, in order.
    pub(crate) lights: Arc<[Light]>,
    /// Each node whose limit a start that is too fast cannot keep, with that limit.
    pub(super) broken_limits: Vec<(usize, f64)>,
    /// The most sideways acceleration.
    pub(crate) lateral_mps2: f64,
    /// The plan that this trip is the rest of.
    pub(super) precedent: Option<Arc<Precedent>>,
    /// That of `problem`, once it has been planned.
    envelope: OnceLock<Arc<Envelope>>,
}

impl Trip {
    /// `vehicle` takes the place of any that `options` name, and has their changes, such as a load.
    pub fn new(road: &Road, vehicle: &Vehicle, options: Options) -> Result<Self> {
        options.check()?;
        let vehicle = options.changed(vehicle.clone())?;
        Self::of(Journey { road: road.clone(), vehicle, options, leeway: Leeway::default() })
    }

    /// Works out the limit at each node from the road's limits, bends and stops.
    pub(crate) fn of(Journey { road, vehicle, options, leeway }: Journey) -> Result<Self> {
        vehicle.check()?;
        check_counts(&road)?;
        let [w_start, w_end] = [options.start_speed_kmh(), options.end_speed_kmh()].map(w_from_kmh);

        let (given_vehicle, mut vehicle) = (vehicle.clone(), vehicle);
        if let Some(temperature_c) = options.temperature_c {
            vehicle.acclimatise(temperature_c, vehicle.cabin_power_w(temperature_c));
        }
        let unheeded_battery_kwh = vehicle.battery_kwh.take_if(|_| leeway.ignores_battery);
        let comfort = options.comfort_of(&vehicle);
        let lateral_mps2 = comfort.lateral_mps2(vehicle.friction);
        let limit = |(&curvature, &kmh): (&f64, &f64)| {
            w_from_kmh(kmh.min(vehicle.top_speed_kmh)).min(0.5 * lateral_mps2 / curvature)
        };
        let clock = options.depart.map(|departure| WallClock::new(departure, &road)).transpose()?;
        let schedule = clock.map(|clock| Schedule { departure_s: clock.departure_s(), latest_s: &|_| 0.0 });
        let (mut limits, limits_notice) = road.limits(&vehicle, schedule.as_ref());
        let assumed_limit_notice =
            (options.style() != Style::Limit).then(|| road.assume_limits(&mut limits, &vehicle)).flatten();
        let mut w_max: Vec<f64> = road.curvature_per_m.iter().zip(&limits.kmh).map(limit).collect();
        let controls = road.controls.iter().map(|&(node, control)| (node..=node, control.kind.speed_kmh()));
        for (nodes, kmh) in road.surfaces.iter().cloned().chain(controls).filter(|&(_, kmh)| kmh > 0.0) {
            w_max[nodes].iter_mut().for_each(|w| *w = w.min(w_from_kmh(kmh)));
        }
        for &(node, _) in &road.stops {
            w_max[node] = 0.0;
        }
        let slopes = road.grades().map(Slope::from_grade);
        let problem = Problem::from_slopes(&vehicle, road.spacing.clone(), slopes, w_max)?.with_ends(w_start, w_end)?;
        let mut problem = problem.with_comfort(comfort);
        if let Some(temperature_c) = options.temperature_c {
            let heights_m = road.elevation_m[..road.nodes() - 1].iter();
            problem = problem.with_density(heights_m.map(|&height_m| density_share(temperature_c, height_m)))?;
        }
        if let Some(wind) = options.wind {
            problem = problem.with_headwind(wind.headwind_mps(&road.positions_deg, road.nodes() - 1)?)?;
        }
        if options.style() != Style::Limit {
            problem.share_grip(&road.curvature_per_m);
            problem.keep_grip_for_climbs();
        }
        problem.allow_crawling();
        let broken_limits =
            if leeway.sheds_speed { problem.shed_speed(leeway.hardest_braking_mps2) } else { Vec::new() };
        problem.restrain_coasting(comfort);
        let lights = timed_lights(&road, &problem, options.signal_margin_s())?;
        problem.allow_dawdling(lights.iter().map(|light| light.node), UNHURRIED_M);
        problem.extras.counts_travel_time =
            problem.model() == Model::Full || !lights.is_empty() || vehicle.battery_kwh.is_some();
        let (chargers, chargers_notice) = offers(&road, &vehicle);
        let (chargers, envelope) = (chargers.into(), OnceLock::new());
        let trip = Self {
            leeway,
            vehicle,
            given_vehicle,
            broken_limits,
            options: Arc::new(options),
            clock,
            unheeded_battery_kwh,
            problem,
            limits,
            limits_notice,
            assumed_limit_notice,
            chargers,
            chargers_notice,
            stops: Arc::new(road.stops.clone()),
            parked: road.stops.iter().copied().filter(|&(_, wait_s)| wait_s > PARKED_S).collect(),
            lights: lights.into(),
            lateral_mps2,
            precedent: None,
            envelope,
            road: Arc::new(road),
        };
        Ok(trip.with_reserve_in_reach())
    }

    /// The road.
    pub fn road(&self) -> &Road {
        &self.road
    }

    /// The goal of its options, or else that of their style.
    pub fn goal(&self) -> Result<Goal> {
        match (self.options.arrive_at, self.clock) {
            (None, _) => Ok(self.options.goal()),
            (Some(arrival), Some(clock)) => clock.seconds_until(arrival).map(Goal::ArriveInSeconds),
            (Some(_), None) => Err(Error::input(say!(
                "{} needs the time of departure: add {}",
                Setting("arrive_at"),
                Setting("depart")
            ))),
        }
    }

    /// The greatest speed at each node, by the road's limits, bends and stops and the vehicle's top speed.
    pub fn limits_mps(&self) -> impl Iterator<Item = f64> {
        self.problem.w_max.iter().copied().map(speed_mps)
    }

    /// Whether the limit at `node` is assumed with no map, and so may be far above what the signs allow.
    pub(crate) fn is_limit_guessed(&self, node: usize) -> bool {
        self.limits.source[node] == Some(LimitSource::Assumed) && !self.road.is_on_map(node)
    }

    /// What the departure's clock shows `after_s` into the drive.
    #[cfg_attr(not(feature = "export"), allow(dead_code))]
    pub(crate) fn time_of_day(&self, after_s: f64) -> Option<String> {
        self.clock.map(|clock| clock.time_of_day(after_s))
    }

    /// To the second: the time of day if the departure is known, and else the time since it.
    pub(crate) fn moment(&self, after_s: f64) -> String {
        let of_day = |clock: WallClock| clock.after(after_s + 0.5).format("%H:%M:%S").to_string();
        self.clock.map_or_else(|| crate::message::clock(after_s), of_day)
    }

    /// The strongest charger at `node` that this vehicle can use.
    pub(crate) fn charger_at(&self, node: usize) -> Option<Charger> {
        let here = self.chargers[self.chargers.partition_point(|offer| offer.node < node)..].iter();
        let here = here.take_while(|offer| offer.node == node).map(|offer| offer.charger);
        here.max_by(|a, b| a.power_kw.total_cmp(&b.power_kw))
    }

    /// What holds for every plan of this trip.
    pub fn findings(&self) -> Vec<Finding> {
        findings(&self.noticed(Solver::Exact))
    }

    /// What was assumed or repaired of the road, and what of it is in doubt or of no use for this vehicle.
    pub(crate) fn noticed_of_road(&self) -> Vec<Notice> {
        let of_vehicle = [&self.limits_notice, &self.assumed_limit_notice, &self.chargers_notice];
        self.road.notices.iter().cloned().chain(of_vehicle.into_iter().flatten().cloned()).collect()
    }

    /// What holds for every plan that `solver` makes of this trip.
    pub(crate) fn noticed(&self, solver: Solver) -> Vec<Notice> {
        let mut notices = self.noticed_of_road();
        let unlimited = self.limits.share_where(|node| self.limits.kmh[node].is_infinite());
        if unlimited == 1.0 {
            notices.push(Notice::NoSpeedLimit);
        } else if unlimited > 0.0 {
            notices.push(Notice::PartlyNoSpeedLimit { length_m: unlimited * self.road.distance_m() });
        }
        notices.extend(self.vehicle.notices().chain(self.reserve_notice()));
        if solver != Solver::Exact && self.problem.shares_grip() {
            notices.push(Notice::SolverCannotShareGrip { solver: <&str>::from(solver) });
        }
        if solver != Solver::Exact && self.problem.has_overrun() {
            notices.push(Notice::SolverCannotCutFuel { solver: <&str>::from(solver) });
        }
        notices
    }

    /// The power that heats or cools the cabin at the trip's temperature. It is part of the auxiliaries.
    pub fn cabin_power_w(&self) -> f64 {
        self.options.temperature_c.map_or(0.0, |temperature_c| self.vehicle.cabin_power_w(temperature_c))
    }

    /// For what is said about a plan, which need not find the envelope again.
    pub(crate) fn known_planner(&self) -> Result<Planner<'_>> {
        self.envelope.get().map_or_else(|| self.planner(), |known| Ok(Planner::within(&self.problem, known.clone())))
    }

    pub(super) fn planner(&self) -> Result<Planner<'_>> {
        let remember = |planner: &Planner| drop(self.envelope.set(planner.envelope()));
        Planner::new(&self.problem).inspect(remember).map_err(|mut error| {
            if let Error::Infeasible(failure) = &mut error
                && failure.obstacle == Obstacle::SpeedLimit
            {
                let (limit_w, posted_kmh) = (self.problem.w_max[failure.node], self.limits.kmh[failure.node]);
                if limit_w == w_from_kmh(self.vehicle.top_speed_kmh) {
                    failure.obstacle = Obstacle::TopSpeed;
                } else if limit_w < w_from_kmh(posted_kmh.min(self.road.slowest_kmh(failure.node))) {
                    failure.obstacle = Obstacle::Bend;
                }
            }
            error
        })
    }

    /// The same trip, with a halt at each of `nodes`.
    pub(crate) fn halting_at(&self, nodes: impl Iterator<Item = usize>) -> Cow<'_, Self> {
        let mut trip = Cow::Borrowed(self);
        nodes.filter(|&node| node < self.road.nodes()).for_each(|node| trip.to_mut().changed().w_max[node] = 0.0);
        trip
    }

    /// The same trip, with a halt and a further wait at the node of each of `waits`.
    pub(crate) fn waiting_at(&self, waits: &[(usize, f64)]) -> Cow<'_, Self> {
        let is_moving = |&node: &usize| node > 0 && node + 1 < self.road.nodes();
        let mut trip = self.halting_at(waits.iter().map(|&(node, _)| node).filter(is_moving));
        for &(node, wait_s) in waits {
            let stops = Arc::make_mut(&mut trip.to_mut().stops);
            match stops.binary_search_by_key(&node, |&(node, _)| node) {
                Ok(index) => stops[index].1 += wait_s,
                Err(index) => stops.insert(index, (node, wait_s)),
            }
        }
        trip
    }

    pub(crate) fn waiting_s(&self) -> f64 {
        self.stops.iter().fold(0.0, |sum, (_, wait_s)| sum + wait_s)
    }

    /// How long the vehicle is parked at `node`.
    pub(super) fn parked_s(&self, node: usize) -> f64 {
        self.parked.binary_search_by_key(&node, |&(node, _)| node).map_or(0.0, |index| self.parked[index].1)
    }

    /// What the auxiliaries do not draw while the vehicle is parked, before the step that starts at `end`.
    pub(super) fn unspent_j(&self, end: usize) -> f64 {
        let before = self.parked.iter().filter(|&&(node, _)| node.min(self.road.nodes() - 2) < end);
        before.fold(0.0, |sum, (_, wait_s)| sum + self.vehicle.auxiliary_power_w * wait_s)
    }

    /// The problem, for a change to it.
    pub(super) fn changed(&mut self) -> &mut Problem {
        self.envelope.take();
        &mut self.problem
    }

    /// The auxiliaries cost energy in step with time, so they only lower the λ that the planner needs.
    pub(crate) fn folded_lambda(&self, lambda: f64) -> f64 {
        lambda / (1.0 + lambda * self.vehicle.auxiliary_power_w)
    }
}

fn check_counts(road: &Road) -> Result<()> {
    let chargers = road.chargers.len() + road.stations.len();
    let counts = [(road.signals.len(), MOST_TIMED_LIGHTS, "timed lights"), (chargers, MOST_CHARGERS, "chargers")];
    let Some((count, most, what)) = counts.into_iter().find(|(count, most, _)| count > most) else { return Ok(()) };
    Err(Error::input(say!(
        "the road has {count} {what}, and a plan takes at most {most}: give fewer, or plan it in parts"
    )))
}

/// A vehicle cannot halt beside another halt, so a light there moves to it. One at the end of a drive to rest is never crossed.
fn timed_lights(road: &Road, problem: &Problem, margin_s: f64) -> Result<Vec<Light>> {
    let last = road.nodes() - 1;
    let is_at_rest = |&node: &usize| {
        problem.w_max[node] == 0.0 || (node == 0 && problem.w_start == 0.0) || (node == last && problem.w_end == 0.0)
    };
    let mut lights = Vec::new();
    for &(node, ref signal) in &road.signals {
        let node = (node.saturating_sub(1)..=last.min(node + 1)).find(is_at_rest).unwrap_or(node);
        let too_short = || {
            let (at_km, margin) = (signal.at_km, Setting("signal_margin_s"));
            Error::input(say!("the margins leave nothing of the green at {at_km} km: lower {}", margin))
        };
        let timing = signal.timing().and_then(|timing| timing.narrowed(margin_s)).ok_or_else(too_short)?;
        if node < last || problem.w_end > 0.0 {
            lights.push(Light::new(problem, node, timing));
        }
    }
    Ok(lights)
}
