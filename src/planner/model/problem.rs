//! A road on a grid and a vehicle, checked and turned into per-step coefficients.

use std::f64::consts::FRAC_PI_2;

use super::dynamics::{Dynamics, RoadStep};
use super::extras::{Extras, Model};
use super::spacing::Spacing;
use crate::message::{Error, Notice, Result, in_range};
use crate::planner::parallel::lanes::max;
use crate::planner::plan::Totals;
use crate::units::KMH_PER_MPS;
use crate::vehicle::{Air, Slope, Vehicle};

/// The most nodes that a problem may have: ten times a 2,000 km road at 1 m.
pub(crate) const MAX_NODES: usize = 25_000_000;
/// The largest λ, in s/J. There a car cruises at under 1 km/h.
const MAX_LAMBDA: f64 = 1e3;
pub(crate) const STEP_RANGE_M: std::ops::RangeInclusive<f64> = 1e-3..=1e3;
/// A limit is either a stop or at least this, about 1 mm/s.
const LEAST_LIMIT_W: f64 = 1e-6;
const GREATEST_W: f64 = 1e12;
const GREATEST_WIND_MPS: f64 = 100.0;

/// Everything about a planning problem but λ. Speeds are given as w = v²/2, in m²/s².
///
/// ```
/// use ecopace::Vehicle;
/// use ecopace::planner::{Planner, Problem, Solver};
///
/// // 100 m of level road under a limit of 10 m/s, entered and left at that speed.
/// let problem = Problem::new(&Vehicle::default(), 1.0, &[0.0; 100], vec![50.0; 101])?.with_ends(50.0, 50.0)?;
/// let fastest = Planner::new(&problem)?.solve(0.0, Solver::Exact)?;
/// assert!((fastest.time_s - 10.0).abs() < 1e-6);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Problem {
    /// The mean. All work is given for a step of this length.
    pub(crate) step_m: f64,
    pub(crate) spacing: Spacing,
    pub(crate) mass_kg: f64,
    /// With the rotating mass.
    pub(crate) inertia_kg: f64,
    /// The joules that the battery gives for 1 J/kg of traction.
    pub(crate) drawn_kg: f64,
    /// What braking work wins back, as a share of what the same traction costs.
    pub(crate) regen: f64,
    pub(crate) dynamics: Dynamics,
    pub(crate) drop: Vec<f64>,
    pub(crate) grip: Vec<f64>,
    pub(crate) w_max: Vec<f64>,
    pub(crate) w_start: f64,
    pub(crate) w_end: f64,
    pub(crate) extras: Extras,
    level_grip: f64,
    /// The vehicle's, which only some styles keep to.
    pub(crate) lasting_braking_w: Option<f64>,
}

impl Problem {
    /// A drive from rest to rest in [`Style::Limit`](crate::Style::Limit), with a limit at each of n nodes and a
    /// slope for each of the n − 1 steps. A limit of 0 is a stop.
    ///
    /// Energy is the battery's, with all of the vehicle's losses but without its auxiliaries. A vehicle that has no
    /// losses, as the default one, gives the paper's model.
    pub fn new(vehicle: &Vehicle, step_m: f64, slope_rad: &[f64], w_max: Vec<f64>) -> Result<Self> {
        vehicle.check()?;
        in_range("step_m", step_m, STEP_RANGE_M)?;
        check_grid(slope_rad, &w_max)?;
        Self::from_slopes(
            vehicle,
            Spacing::even(step_m, slope_rad.len()),
            slope_rad.iter().copied().map(Slope::from_angle),
            w_max,
        )
    }

    /// The same with each node at its own distance from the start.
    pub(crate) fn graded(vehicle: &Vehicle, places_m: Vec<f64>, slope_rad: &[f64], w_max: Vec<f64>) -> Result<Self> {
        vehicle.check()?;
        check_grid(slope_rad, &w_max)?;
        let are_steps = places_m.array_windows().all(|[from_m, to_m]| STEP_RANGE_M.contains(&(to_m - from_m)));
        if places_m.len() != w_max.len() || places_m[0] != 0.0 || !are_steps {
            return Err(Error::input(
                "distance_m is wrong: give one for each w_max, from 0, in steps of 0.001 to 1000",
            ));
        }
        Self::from_slopes(vehicle, Spacing::of(places_m), slope_rad.iter().copied().map(Slope::from_angle), w_max)
    }

    /// For values that are known to be sound. Energy is the battery's, but leaves out the auxiliaries.
    pub(crate) fn from_slopes(
        vehicle: &Vehicle,
        spacing: Spacing,
        slopes: impl Iterator<Item = Slope>,
        w_max: Vec<f64>,
    ) -> Result<Self> {
        let (step_m, inertia_kg) = (spacing.mean_m, vehicle.inertia_kg());
        let drag_per_m = vehicle.drag_kg_per_m / inertia_kg;
        let keep = 1.0 - step_m * drag_per_m;
        if keep < 0.5 {
            return Err(Error::input(format!(
                "a step of {step_m} m is too long for this much drag on this little mass: use at most {:.3} m",
                0.499 / drag_per_m
            )));
        }
        let power = step_m * vehicle.max_power_w / inertia_kg;
        let dynamics = Dynamics {
            keep,
            inverse_keep: 1.0 / keep,
            power,
            traction_cap: power / (power / keep).cbrt(),
            comfort_gain: f64::INFINITY,
            comfort_loss: f64::INFINITY,
        };
        let (work_per_n, driving) = (step_m / inertia_kg, 1.0 / vehicle.drivetrain_efficiency);
        let resistance_n = |slope: Slope| vehicle.climbing_n(slope) + vehicle.rolling_n(slope);
        let (drop, grip) =
            slopes.map(|slope| (work_per_n * resistance_n(slope), work_per_n * vehicle.grip_n(slope))).unzip();
        let mut extras = Extras::new(vehicle, step_m);
        if spacing.is_graded() {
            let lengths = (0..w_max.len() - 1).map(|step| spacing.step_m(step) / step_m);
            (extras.length, extras.per_length) = lengths.map(|length| (length, 1.0 / length)).unzip();
        }
        let problem = Self {
            step_m,
            spacing,
            mass_kg: vehicle.mass_kg,
            inertia_kg,
            drawn_kg: inertia_kg * driving,
            regen: vehicle.recovery().rate / driving,
            dynamics,
            drop,
            grip,
            w_max,
            w_start: 0.0,
            w_end: 0.0,
            extras,
            level_grip: work_per_n * vehicle.grip_n(Slope::LEVEL),
            lasting_braking_w: vehicle.max_braking_power_w,
        };
        problem.with_traction_cap()
    }

    /// Sets the wind against the vehicle on each of the n − 1 steps, in m/s. A tail wind is negative.
    pub(crate) fn with_headwind(mut self, headwind_mps: Vec<f64>) -> Result<Self> {
        let (given, steps) = (headwind_mps.len(), self.nodes() - 1);
        if given != steps {
            return Err(Error::input(format!("headwind_mps has {given} values: give {steps}, one fewer than w_max")));
        }
        for (index, &wind_mps) in headwind_mps.iter().enumerate() {
            in_range(format_args!("headwind_mps[{index}]"), wind_mps, -GREATEST_WIND_MPS..=GREATEST_WIND_MPS)?;
        }
        self.extras.wind = if headwind_mps.iter().any(|&wind_mps| wind_mps != 0.0) { headwind_mps } else { Vec::new() };
        self.with_traction_cap()
    }

    /// Sets the air's density on each step, as a share of that which the vehicle's drag is given for.
    pub(crate) fn with_density(mut self, shares: impl Iterator<Item = f64>) -> Result<Self> {
        self.extras.air = shares.map(|share| share * self.extras.standard_air).collect();
        self.with_traction_cap()
    }

    pub(crate) fn air(&self, step: usize) -> Air {
        let Extras { air, wind, standard_air, .. } = &self.extras;
        let density_share = air.get(step).filter(|_| *standard_air > 0.0).map_or(1.0, |air| air / standard_air);
        Air { density_share, headwind_mps: wind.get(step).copied().unwrap_or(0.0) }
    }

    /// Makes cornering take from the grip for braking and traction. Call it after [`Self::with_style`].
    pub(crate) fn with_shared_grip(mut self, curvature_per_m: &[f64]) -> Result<Self> {
        let (given, nodes) = (curvature_per_m.len(), self.nodes());
        if given != nodes || !curvature_per_m.iter().all(|curvature| curvature.abs() <= 1e3) {
            return Err(Error::input(format!("curvature_per_m has {given} values: give {nodes} numbers below 1000")));
        }
        self.share_grip(curvature_per_m);
        Ok(self)
    }

    /// Resistance that rises with speed lowers the cap, since it too makes a faster start end slower.
    fn with_traction_cap(mut self) -> Result<Self> {
        let (power, [air, per_speed]) = (self.dynamics.power, self.extras.steepest_resistance());
        let keep = |length: f64| {
            1.0 - length * (air + if per_speed > 0.0 { per_speed / (length * power).cbrt() } else { 0.0 })
        };
        let longest = self.extras.length.iter().copied().fold(1.0, max);
        if keep(longest) < 0.25 {
            return Err(Error::input(format!(
                "a step of {} m is too long for this much wind and drag on this little mass: use a shorter one",
                longest * self.step_m
            )));
        }
        self.extras.eased_curve =
            self.extras.force_curve.as_ref().and_then(|curve| curve.eased(keep(longest) / longest)).map(Into::into);
        let cap = |&length: &f64| power / (length * power / keep(length)).cbrt();
        (self.dynamics.traction_cap, self.extras.traction_cap) =
            (cap(&1.0), self.extras.length.iter().map(cap).collect());
        Ok(self)
    }

    /// Sets w at the first and the last node.
    pub fn with_ends(mut self, w_start: f64, w_end: f64) -> Result<Self> {
        self.w_start = in_range("w_start", w_start, 0.0..=GREATEST_W)?.abs();
        self.w_end = in_range("w_end", w_end, 0.0..=GREATEST_W)?.abs();
        Ok(self)
    }

    /// The number of nodes, n.
    pub fn nodes(&self) -> usize {
        self.w_max.len()
    }

    pub(crate) fn model(&self) -> Model {
        self.extras.model()
    }

    /// The most that the start's motion and the descents can give back.
    pub(crate) fn most_regained_j(&self) -> f64 {
        let descents = self.drop.iter().enumerate().map(|(step, &drop)| self.length(step) * max(-drop, 0.0));
        self.drawn_kg * (self.w_start + descents.sum::<f64>())
    }

    /// Says so if the step caps traction below the tyres' grip.
    pub(crate) fn traction_cap_notice(&self) -> Option<Notice> {
        let Dynamics { traction_cap, power, .. } = self.dynamics;
        let (cap_mps2, below_kmh) = (traction_cap / self.step_m, KMH_PER_MPS * power / traction_cap);
        (traction_cap < self.level_grip).then_some(Notice::TractionCapped { cap_mps2, below_kmh })
    }

    #[inline(always)]
    pub(crate) fn step(&self, index: usize) -> RoadStep {
        RoadStep { drop: self.drop[index], grip: self.grip[index] }
    }

    /// Whether J counts the time at this node: it is neither an end nor a stop.
    #[inline(always)]
    pub(crate) fn is_timed(&self, node: usize) -> bool {
        node > 0 && node + 1 < self.nodes() && self.w_max[node] > 0.0
    }

    /// The totals of `w` from its sums of 1/v, of time per metre and of energy, if it is finite and meets the ends.
    pub(crate) fn totals(&self, w: &[f64], lambda: f64, [slowness, time, energy]: [f64; 3]) -> Option<Totals> {
        let counted = if self.extras.counts_travel_time { time } else { slowness };
        let totals = Totals {
            objective_s: self.step_m * counted + lambda * self.drawn_kg * energy,
            time_s: self.step_m * time,
            energy_j_per_kg: self.drawn_kg / self.mass_kg * energy,
            wheels_j_per_kg: None,
        };
        // A negative or NaN w shows as a time that is not finite.
        let is_finite = totals.objective_s.is_finite() && totals.time_s.is_finite();
        (is_finite && w[0] == self.w_start && w[self.nodes() - 1] == self.w_end).then_some(totals)
    }

    pub(crate) fn prices(&self, lambda: f64) -> Prices {
        let drive = lambda * self.drawn_kg / self.step_m;
        Prices { drive, regen: self.regen * drive }
    }
}

/// What one J/kg of work adds to J/h under traction, and earns back under braking.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Prices {
    pub drive: f64,
    pub regen: f64,
}

impl Prices {
    #[inline(always)]
    pub fn cost(self, work: f64) -> f64 {
        max(self.drive * work, self.regen * work)
    }

    /// The cruise levels w⁺ and w⁻, where the time that more speed saves just pays for its drag.
    pub fn cruise_w(self, dynamics: &Dynamics) -> [f64; 2] {
        [self.drive, self.regen].map(|price| 0.5 * (price * (1.0 - dynamics.keep)).powf(-2.0 / 3.0))
    }
}

fn check_grid(slope_rad: &[f64], w_max: &[f64]) -> Result<()> {
    let nodes = w_max.len();
    if !(2..=MAX_NODES).contains(&nodes) {
        return Err(Error::input(format!("w_max has {nodes} values: give from 2 to {MAX_NODES}")));
    }
    if slope_rad.len() != nodes - 1 {
        return Err(Error::input(format!(
            "slope_rad has {} values: give {}, one fewer than w_max",
            slope_rad.len(),
            nodes - 1
        )));
    }
    if let Some(index) = slope_rad.iter().position(|slope| !(0.0..FRAC_PI_2).contains(&slope.abs())) {
        return Err(Error::input(format!(
            "slope_rad[{index}] is {:?}: give an angle in radians, between -1.57 and 1.57",
            slope_rad[index]
        )));
    }
    if let Some(index) = w_max.iter().position(|w| *w != 0.0 && !(LEAST_LIMIT_W..=GREATEST_W).contains(w)) {
        return Err(Error::input(format!(
            "w_max[{index}] is {:?}: give 0 for a stop, or v²/2 from {LEAST_LIMIT_W:e} to {GREATEST_W:e}",
            w_max[index]
        )));
    }
    Ok(())
}

pub(crate) fn check_lambda(lambda: f64) -> Result<f64> {
    in_range("lambda", lambda, 0.0..=MAX_LAMBDA)
}
