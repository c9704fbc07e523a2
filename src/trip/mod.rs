//! A vehicle on a road: plans for a goal, and the front of all good plans.

mod account;
mod baseline;
mod cues;
mod front;
mod goal;
mod profile;
mod search;

use std::time::Instant;

pub(crate) use self::account::Breakdown;
pub(crate) use self::baseline::Baseline;
pub(crate) use self::cues::Cue;
pub use self::front::{FrontPoint, lambda_grid};
pub(crate) use self::front::{PRACTICAL_TIME_FACTOR, knee};
pub use self::goal::Goal;
pub(crate) use self::profile::{Mode, Moment, Profile};
use crate::error::{Error, Result, in_range};
use crate::planner::{Planner, Problem, Solver, Totals};
use crate::route::Road;
use crate::units::{GRAVITY_MPS2, JOULES_PER_KWH, place, w_from_kmh};
use crate::vehicle::{Style, Vehicle};

/// The λ that the paper recommends for everyday driving, in s/J.
pub const DEFAULT_LAMBDA: f64 = 5e-4;
/// At this λ a car cruises at about 1 km/h.
pub(crate) const LAMBDA_RANGE: std::ops::RangeInclusive<f64> = 0.0..=100.0;

/// How a trip is driven, and how it starts and ends.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct TripOptions {
    /// How hard to accelerate, brake and corner.
    pub style: Style,
    /// The speed at the first node.
    pub start_speed_kmh: f64,
    /// The speed at the last node.
    pub end_speed_kmh: f64,
    /// How full the battery is at the start, if the vehicle has one.
    pub start_charge_percent: f64,
}

impl Default for TripOptions {
    fn default() -> Self {
        Self { style: Style::default(), start_speed_kmh: 0.0, end_speed_kmh: 0.0, start_charge_percent: 100.0 }
    }
}

/// A vehicle on a road.
#[derive(Debug, Clone)]
pub struct Trip<'a> {
    pub(crate) road: &'a Road,
    pub(crate) vehicle: Vehicle,
    pub(crate) options: TripOptions,
    pub(crate) problem: Problem,
}

/// A plan for a [`Trip`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Drive {
    /// v²/2 at each node of the road, in m²/s².
    pub w: Vec<f64>,
    /// The time that a joule was taken to be worth, in s/J.
    pub lambda: f64,
    /// From start to end, waits included.
    pub time_s: f64,
    /// The wheels' work per kg, less what braking wins back.
    pub energy_j_per_kg: f64,
    /// Energy from the battery. With no drivetrain loss or auxiliaries, that is the wheels' work.
    pub energy_kwh: f64,
    /// J: time plus λ times that energy.
    pub objective_s: f64,
    /// No plan has a smaller J.
    pub lower_bound_s: f64,
    /// The time spent in the planner, over all solves.
    pub solve_seconds: f64,
    /// How many values of λ were tried.
    pub solves: usize,
    /// What the user should know about the road and the plan.
    pub notices: Vec<String>,
}

impl<'a> Trip<'a> {
    /// Works out the limit at each node from the road's limits, bends and stops.
    pub fn new(road: &'a Road, vehicle: &Vehicle, options: TripOptions) -> Result<Self> {
        vehicle.check()?;
        let w_start = w_from_kmh(in_range("--start-speed", options.start_speed_kmh, 0.0..=1000.0)?);
        let w_end = w_from_kmh(in_range("--end-speed", options.end_speed_kmh, 0.0..=1000.0)?);
        in_range("--start-charge", options.start_charge_percent, 0.0..=100.0)?;
        let lateral_mps2 = options.style.lateral_mps2(vehicle.friction);
        let limit = |(&curvature, &kmh): (&f64, &f64)| {
            w_from_kmh(kmh.min(vehicle.top_speed_kmh)).min(0.5 * lateral_mps2 / curvature)
        };
        let mut w_max: Vec<f64> = road.curvature_per_m.iter().zip(&road.limit_kmh).map(limit).collect();
        for &(node, _) in &road.stops {
            w_max[node] = 0.0;
        }
        // Drivetrain loss and auxiliaries fold into η and λ, so the planner need not know of them.
        let folded = Vehicle { regen: vehicle.regen * vehicle.drivetrain_efficiency, ..vehicle.clone() };
        let slopes = road.grades().map(sine_and_cosine);
        let problem = Problem::from_slopes(&folded, road.step_m, slopes, w_max)?.with_ends(w_start, w_end)?;
        Ok(Self { road, vehicle: vehicle.clone(), options, problem: problem.with_style(options.style) })
    }

    /// The best plan for `goal`.
    pub fn plan(&self, goal: Goal, solver: Solver) -> Result<Drive> {
        let started = Instant::now();
        let planner = self.planner()?;
        let choice = goal::choose_lambda(self, &planner, goal, solver)?;
        let lambda = choice.lambda;
        let searched_seconds = if choice.solves > 0 { started.elapsed().as_secs_f64() } else { 0.0 };
        let plan = planner.solve(self.folded_lambda(lambda), solver)?;
        let totals =
            Totals { objective_s: plan.objective_s, time_s: plan.time_s, energy_j_per_kg: plan.energy_j_per_kg };
        let point = self.point(lambda, &plan.w, totals);
        let in_full =
            |objective_s: f64| (objective_s + self.road.waiting_s()) * (1.0 + lambda * self.vehicle.auxiliary_power_w);
        let mut drive = Drive {
            lambda,
            time_s: point.time_s,
            energy_j_per_kg: point.energy_j_per_kg,
            energy_kwh: point.energy_kwh,
            objective_s: in_full(plan.objective_s),
            lower_bound_s: in_full(plan.lower_bound_s),
            solve_seconds: searched_seconds + plan.solve_seconds,
            solves: choice.solves + 1,
            notices: self.notices().into_iter().chain(choice.notice).collect(),
            w: plan.w,
        };
        self.check_battery(&mut drive)?;
        Ok(drive)
    }

    /// What holds for every plan of this trip.
    pub(crate) fn notices(&self) -> Vec<String> {
        let mut notices = self.road.notices.clone();
        let unlimited = self.road.limit_kmh.iter().filter(|limit| limit.is_infinite()).count();
        if unlimited == self.road.nodes() {
            notices.push(
                "no speed limit is given, so the plan assumes none; --speed-limit and --limit set them".to_owned(),
            );
        } else if unlimited > 0 {
            let length = place(self.road.distance_at_m(unlimited));
            notices.push(format!("{length} of the road has no speed limit, and the plan assumes none there"));
        }
        notices.extend(self.problem.traction_cap_notice());
        notices
    }

    /// Whether energies count drivetrain loss or auxiliaries, and so are the battery's.
    pub(crate) fn counts_battery_energy(&self) -> bool {
        self.vehicle.drivetrain_efficiency < 1.0 || self.vehicle.auxiliary_power_w > 0.0
    }

    pub(crate) fn start_charge_kwh(&self) -> Option<f64> {
        self.vehicle.battery_kwh.map(|size_kwh| size_kwh * self.options.start_charge_percent / 100.0)
    }

    fn planner(&self) -> Result<Planner<'_>> {
        Planner::new(&self.problem).map_err(|mut error| {
            if let Error::Infeasible(failure) = &mut error
                && failure.obstacle == "the speed limit"
            {
                let (limit_w, posted_kmh) = (self.problem.w_max[failure.node], self.road.limit_kmh[failure.node]);
                if limit_w == w_from_kmh(self.vehicle.top_speed_kmh) {
                    failure.obstacle = "the vehicle's top speed";
                } else if limit_w < w_from_kmh(posted_kmh) {
                    failure.obstacle = "the bend";
                }
            }
            error
        })
    }

    fn folded_lambda(&self, lambda: f64) -> f64 {
        lambda / (self.vehicle.drivetrain_efficiency * (1.0 + lambda * self.vehicle.auxiliary_power_w))
    }

    /// The planner's totals in the user's terms.
    fn point(&self, lambda: f64, w: &[f64], totals: Totals) -> FrontPoint {
        let Vehicle { mass_kg, drivetrain_efficiency, auxiliary_power_w, regen, .. } = self.vehicle;
        let time_s = totals.time_s + self.road.waiting_s();
        let energy_j = mass_kg * totals.energy_j_per_kg / drivetrain_efficiency + auxiliary_power_w * time_s;
        let mut energy_j_per_kg = totals.energy_j_per_kg;
        if drivetrain_efficiency < 1.0 {
            let work = (0..w.len() - 1).map(|step| self.problem.work(w, step));
            energy_j_per_kg = work.map(|work| work.max(regen * work)).sum();
        }
        FrontPoint { lambda, time_s, energy_j_per_kg, energy_kwh: energy_j / JOULES_PER_KWH }
    }

    fn check_battery(&self, drive: &mut Drive) -> Result<()> {
        let (Some(size_kwh), Some(held_kwh)) = (self.vehicle.battery_kwh, self.start_charge_kwh()) else {
            return Ok(());
        };
        let profile = self.profile(&drive.w);
        if let Some(node) = profile.charge_percent.iter().position(|&charge| charge < 0.0) {
            let lowest = profile.charge_percent.iter().copied().fold(0.0, f64::min);
            return Err(Error::OutOfReach(format!(
                "the battery runs out at {}, and this plan needs {:.2} kWh more than its {held_kwh:.2}: drive slower with --energy-budget or --lambda, or raise --battery",
                place(self.road.distance_at_m(node)),
                -lowest * size_kwh / 100.0,
            )));
        }
        let left_kwh = profile.charge_percent[profile.charge_percent.len() - 1] * size_kwh / 100.0;
        let spilt_kwh = held_kwh - drive.energy_kwh - left_kwh;
        if spilt_kwh > 0.005 {
            drive.notices.push(format!(
                "the battery is full on a descent and cannot take {spilt_kwh:.2} kWh that the energy figure counts as won back"
            ));
        }
        Ok(())
    }

    /// What slope and what rolling resistance cost per metre and kg, on a step with this grade.
    fn road_load_mps2(&self, grade: f64) -> (f64, f64) {
        let (sine, cosine) = sine_and_cosine(grade);
        (GRAVITY_MPS2 * sine, GRAVITY_MPS2 * self.vehicle.rolling * cosine)
    }

    /// What the battery gives for this much work at the wheels.
    fn drawn(&self, work: f64) -> f64 {
        if work > 0.0 { work / self.vehicle.drivetrain_efficiency } else { work * self.vehicle.regen }
    }
}

fn sine_and_cosine(grade: f64) -> (f64, f64) {
    let cosine = 1.0 / (1.0 + grade * grade).sqrt();
    (grade * cosine, cosine)
}
