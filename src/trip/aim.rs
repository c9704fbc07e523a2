//! A goal in the solver's terms, and a plan with what is proven about it.

use super::drive::{ChargingStop, Crossing, Drive, FrontPoint};
use crate::message::{Notice, findings};
use crate::options::Goal;
use crate::planner::Status;
use crate::units::JOULES_PER_KWH;

/// Energies that differ by less than this differ by rounding.
const ROUNDING_J: f64 = 1e-3;
/// So does a bound that is above its plan by less than this share.
const ROUNDING_SHARE: f64 = 1e-7;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Aim {
    /// The least J.
    Lambda(f64),
    /// The least energy within this many seconds.
    Deadline(f64),
    /// The least time on this many joules.
    Budget(f64),
}

/// How a profile with no stops suits the battery.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Fit {
    Within,
    /// It is too full to take this much of what the profile regenerates.
    Spills {
        spilt_j: f64,
    },
    RunsShort {
        lack_j: f64,
    },
}

/// A plan that keeps every limit.
#[derive(Debug, Clone)]
pub struct Candidate {
    pub w: Vec<f64>,
    pub stops: Vec<ChargingStop>,
    pub crossings: Vec<Crossing>,
    /// Its status is the solver's own.
    pub point: FrontPoint,
    /// J at the plan's λ, and what no plan has less of.
    pub objective_s: f64,
    pub lower_bound_s: f64,
    /// What no plan that meets the aim has less of, in the unit of [`Aim::value`].
    pub bound: f64,
    /// How the plan that knows no battery suits it, and how long that one takes.
    pub fit: Fit,
    pub unslowed_s: Option<f64>,
    /// As in [`Drive`].
    pub price_shares: Vec<f32>,
}

impl Candidate {
    /// One with no stops and no lights, whose bound is that on J.
    pub fn new(w: Vec<f64>, point: FrontPoint, objective_s: f64, lower_bound_s: f64) -> Self {
        let (stops, crossings, unslowed_s, price_shares) = Default::default();
        Self {
            w,
            stops,
            crossings,
            point,
            objective_s,
            lower_bound_s,
            bound: lower_bound_s,
            fit: Fit::Within,
            unslowed_s,
            price_shares,
        }
    }
    /// The nodes of the lights at which it is at rest, and how long it waits for each.
    pub fn waits_at_lights(&self) -> Vec<(usize, f64)> {
        let at_rest = self.crossings.iter().filter(|crossing| crossing.speed_kmh == 0.0);
        at_rest.map(|crossing| (crossing.node, crossing.wait_s)).collect()
    }
}

impl Aim {
    /// The least travel time.
    pub const SOONEST: Self = Self::Lambda(0.0);

    /// What is minimised: seconds, or joules for a deadline.
    pub fn value(self, plan: &Candidate) -> f64 {
        match self {
            Self::Lambda(_) => plan.objective_s,
            _ => self.value_of(plan.point.time_s, JOULES_PER_KWH * plan.point.energy_kwh),
        }
    }

    /// The same, from a travel time and an energy.
    pub fn value_of(self, time_s: f64, energy_j: f64) -> f64 {
        match self {
            Self::Lambda(lambda) => time_s + lambda * energy_j,
            Self::Deadline(_) => energy_j,
            Self::Budget(_) => time_s,
        }
    }

    /// `plan`, less a bound that the plan itself disproves.
    pub fn without_false_bound(self, plan: Candidate) -> Candidate {
        let bound = if self.gap(&plan) < -ROUNDING_SHARE { f64::NEG_INFINITY } else { plan.bound };
        Candidate { bound, ..plan }
    }

    pub fn is_met_by(self, point: &FrontPoint) -> bool {
        match self {
            Self::Lambda(_) => true,
            Self::Deadline(most_s) => point.time_s <= most_s,
            Self::Budget(most_j) => point.energy_kwh <= most_j / JOULES_PER_KWH,
        }
    }

    /// What follows for the value if no plan has less time plus `lambda` times energy than `least_s`.
    pub fn bound(self, lambda: f64, least_s: f64) -> f64 {
        match self {
            Self::Lambda(_) => least_s,
            // At λ = 0 that is infinite: no plan is in time, or nothing follows.
            Self::Deadline(most_s) => ((least_s - most_s) / lambda).max(f64::NEG_INFINITY),
            Self::Budget(most_j) => least_s - lambda * most_j,
        }
    }

    /// At most how far `plan` is from the best, as a share of its value.
    pub fn gap(self, plan: &Candidate) -> f64 {
        let gap = self.value(plan) - plan.bound;
        // A battery that starts and ends full gives no energy to take a share of.
        if matches!(self, Self::Deadline(_)) && gap.abs() < ROUNDING_J {
            return 0.0;
        }
        gap / self.value(plan).abs().max(f64::MIN_POSITIVE)
    }

    pub fn status(self, plan: &Candidate) -> Status {
        Status::of_gap(self.gap(plan))
    }

    /// A `plan` that was made for another aim, and meets this one. It has no proof for it, and no solver vouches for it.
    pub fn adopted(self, plan: &Candidate) -> Candidate {
        let point = FrontPoint { status: Status::Feasible, ..plan.point };
        let plan = Candidate { point, bound: f64::NEG_INFINITY, ..plan.clone() };
        let Self::Lambda(lambda) = self else { return plan };
        let objective_s = point.time_s + lambda * JOULES_PER_KWH * point.energy_kwh;
        Candidate { point: FrontPoint { lambda, ..point }, objective_s, lower_bound_s: f64::NEG_INFINITY, ..plan }
    }

    /// The one of `plans` with the least value. Of equals, the first.
    pub fn best_of(self, plans: impl IntoIterator<Item = Candidate>) -> Option<Candidate> {
        plans.into_iter().min_by(|a, b| self.value(a).total_cmp(&self.value(b)))
    }

    /// `plan` as users get it.
    pub fn drive(self, plan: Candidate, notices: &[Notice]) -> Drive {
        let FrontPoint { lambda, time_s, energy_j_per_kg, energy_kwh, .. } = plan.point;
        let bound = Some(plan.bound.min(self.value(&plan))).filter(|bound| bound.is_finite());
        Drive {
            status: self.status(&plan),
            least_energy_kwh: bound.filter(|_| matches!(self, Self::Deadline(_))).map(|bound| bound / JOULES_PER_KWH),
            least_time_s: bound.filter(|_| matches!(self, Self::Budget(_))),
            w: plan.w,
            lambda,
            time_s,
            energy_j_per_kg,
            energy_kwh,
            objective_s: plan.objective_s,
            lower_bound_s: if let Self::Lambda(_) = self { plan.bound } else { plan.lower_bound_s },
            solve_seconds: 0.0,
            solves: 1,
            iterations: 0,
            findings: findings(notices),
            charging_stops: plan.stops,
            crossings: plan.crossings,
            price_shares: plan.price_shares,
            goal: match self {
                Self::Lambda(lambda) => Goal::Lambda(lambda),
                Self::Deadline(most_s) => Goal::ArriveInSeconds(most_s),
                Self::Budget(most_j) => Goal::EnergyBudgetKwh(most_j / JOULES_PER_KWH),
            },
        }
    }
}
