//! The constraints on running totals: what they are, and their values.
//!
//! The charge at each joint is an unknown between the reserve and a full battery. Each constraint, and the objective,
//! is a [`Sum`] of such charges, of segments' time and energy, and of the time of stops. So a segment's weights are
//! sums of multipliers.

use std::ops::Range;

use super::clocks::MarkClock;
use super::level::JointLevel;
use crate::planner::full::task::Weights;
use crate::planner::interior::constants::{BOUND_MARGIN, TOTALS_BARRIER_SHARE, UNMET_S};
use crate::planner::interior::demands::Unknowns;
use crate::planner::interior::system::joints::JointRows;
use crate::planner::interior::system::reduced::Reduced;
use crate::planner::interior::system::skyline::Skyline;
use crate::vehicle::Outlet;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Name {
    /// The charge after a segment is at most that before it, less what it and a detour use. The slack is spilt.
    ChargeBalance,
    /// A stop does not lower the charge.
    StopCharges,
    /// A stop lasts no longer than the break that it falls in, and its delay.
    Overlap,
    /// The time at a mark is that at the one before, and what lies between them. It has no slack.
    TimeBalance,
    Cap,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Sum {
    pub(super) segments: Range<usize>,
    pub(super) per_second: f64,
    pub(super) per_joule: f64,
    pub(super) stops: Range<usize>,
    pub(super) per_standing_second: f64,
    /// A stop whose whole length counts, where `stops` count only their delay.
    pub(super) stay: Option<usize>,
    /// Levels, each with its coefficient.
    pub(super) levels: Vec<(usize, f64)>,
    /// The same for levels of time, and for the w at joints.
    pub(super) times: Vec<(usize, f64)>,
    pub(super) speeds: Vec<(usize, f64)>,
}

/// `sum` ≤ `most`.
#[derive(Debug, Clone)]
pub(super) struct Constraint {
    pub(super) name: Name,
    pub(super) sum: Sum,
    pub(super) most: f64,
    pub(super) slack: f64,
    pub(super) dual: f64,
    /// Its barrier, as a share of that of all the steps together.
    pub(super) barrier_share: f64,
    pub(super) row: usize,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct JointStop<'a> {
    pub(super) joint: usize,
    pub(super) outlet: &'a Outlet,
    /// The level on arriving. The next is that on leaving.
    pub(super) arrival: usize,
    pub(super) overlap: Option<Overlap>,
}

/// A stop in a break delays the trip only by what is left over, which is an unknown of its own.
#[derive(Debug, Clone, Copy)]
pub(super) struct Overlap {
    /// Among the levels of time.
    pub(super) delay: usize,
    pub(super) constraint: usize,
}

pub struct RunningTotals<'a> {
    pub(super) objective: Sum,
    pub(super) node_time: f64,
    pub(super) constraints: Vec<Constraint>,
    pub(super) levels: Vec<JointLevel>,
    /// The least of each level, without its margin.
    pub(super) floors_j: Vec<f64>,
    pub(super) stops: Vec<JointStop<'a>>,
    pub(super) times: Vec<JointLevel>,
    pub(super) clocks: Vec<MarkClock>,
    /// The constraint that ends at each.
    pub(super) time_balances: Vec<usize>,
    /// About the price of time at the end of the road.
    pub(super) usual_price: f64,
    pub(super) speeds: JointRows,
    /// For each joint, its level on arriving.
    pub(super) joints: Vec<usize>,
    /// The seconds that each segment waits.
    pub(super) waits_s: Vec<f64>,
    /// The joules that its auxiliaries do not draw while it is parked.
    pub(super) unspent_j: Vec<f64>,
    pub(super) system: Skyline,
}

impl RunningTotals<'_> {
    pub fn has_battery(&self) -> bool {
        !self.levels.is_empty()
    }

    pub fn has_marks(&self) -> bool {
        !self.clocks.is_empty()
    }

    /// What the marks add to the slope of the Lagrangian by the w at some joints.
    pub fn speed_slopes(&self) -> Vec<(usize, f64)> {
        let of =
            |(sum, dual): (&Sum, f64)| Vec::from_iter(sum.speeds.iter().map(|&(joint, per_w)| (joint, dual * per_w)));
        self.terms().filter(|(sum, _)| !sum.speeds.is_empty()).flat_map(of).collect()
    }

    pub(super) fn joint_share(&self) -> f64 {
        TOTALS_BARRIER_SHARE / self.waits_s.len() as f64
    }

    /// The terms of the Lagrangian, each with its multiplier.
    pub(super) fn terms(&self) -> impl Iterator<Item = (&Sum, f64)> {
        [(&self.objective, 1.0)]
            .into_iter()
            .chain(self.constraints.iter().map(|constraint| (&constraint.sum, constraint.dual)))
    }

    pub fn weights(&self) -> Vec<Weights> {
        let mut weights = vec![Weights { node_time: self.node_time, ..Weights::default() }; self.waits_s.len()];
        for (sum, dual) in self.terms() {
            for weights in &mut weights[sum.segments.clone()] {
                weights.step_time += dual * sum.per_second;
                weights.energy += dual * sum.per_joule;
            }
        }
        weights
    }

    /// The value of `sum`, with the time and the energy that `of` gives for a segment.
    pub(super) fn value(&self, sum: &Sum, segments: &[Reduced], of: fn(&Reduced) -> [f64; 2]) -> f64 {
        let driving = sum.segments.clone().map(|segment| {
            let [time_s, energy_j] = of(&segments[segment]);
            sum.per_second * (time_s + self.waits_s[segment]) + sum.per_joule * (energy_j - self.unspent_j[segment])
        });
        let standing = self.stops[sum.stops.clone()].iter().map(|stop| match stop.overlap {
            Some(overlap) => self.times[overlap.delay].value(),
            None => self.stay_s(stop),
        });
        let charges = sum.levels.iter().map(|&(level, coefficient)| coefficient * self.charge_j(level));
        let times = sum.times.iter().map(|&(level, coefficient)| coefficient * self.times[level].value());
        let speeds = sum.speeds.iter().map(|&(joint, coefficient)| coefficient * segments[joint].w);
        driving.sum::<f64>()
            + sum.per_standing_second * standing.sum::<f64>()
            + charges.chain(times).chain(speeds).sum::<f64>()
            + sum.stay.map_or(0.0, |stop| self.stay_s(&self.stops[stop]))
    }

    fn stay_s(&self, &JointStop { outlet, arrival, .. }: &JointStop) -> f64 {
        outlet.wait_s + outlet.charging_s(self.charge_j(arrival), self.charge_j(arrival + 1))
    }

    pub(super) fn charge_j(&self, level: usize) -> f64 {
        self.levels[level].value()
    }

    /// Whether the constraints hold, but for a part of their margin.
    pub fn is_met(&self, segments: &[Reduced]) -> bool {
        let excess = |constraint: &Constraint| {
            self.value(&constraint.sum, segments, |segment| [segment.time, segment.energy]) - constraint.most
        };
        let of = |names: &'static [Name]| {
            self.constraints.iter().filter(|constraint| names.contains(&constraint.name)).map(excess)
        };
        let full_j = self.levels.iter().map(|level| level.least + level.range).fold(0.0, f64::max);
        of(&[Name::Cap, Name::Overlap]).all(|excess| excess <= 0.0)
            && of(&[Name::TimeBalance]).map(f64::abs).sum::<f64>() <= UNMET_S
            && of(&[Name::ChargeBalance, Name::StopCharges]).map(|excess| excess.max(0.0)).sum::<f64>()
                <= 0.1 * BOUND_MARGIN * full_j
    }

    /// What a second at each stop costs. In a break that is the overlap's multiplier, and never more than outside it.
    pub(super) fn standing_weights(&self) -> Vec<f64> {
        let mut weights = vec![0.0; self.stops.len()];
        for (sum, dual) in self.terms() {
            weights[sum.stops.clone()].iter_mut().for_each(|weight| *weight += dual * sum.per_standing_second);
        }
        for (weight, stop) in weights.iter_mut().zip(&self.stops) {
            *weight = stop.overlap.map_or(*weight, |overlap| weight.min(self.constraints[overlap.constraint].dual));
        }
        weights
    }

    /// The charge on leaving `joint`, and on reaching the next.
    pub fn charges_j(&self, joint: usize) -> [f64; 2] {
        let next = self.joints[joint + 1];
        [self.charge_j(next - 1), self.charge_j(next)]
    }

    /// The multiplier of the balance of time that ends at the mark with this index.
    fn time_price(&self, mark: usize) -> f64 {
        self.time_balances.get(mark).map_or(0.0, |&constraint| self.constraints[constraint].dual)
    }

    pub fn store(&self, unknowns: &mut Unknowns) {
        let caps = self.constraints.iter().filter(|constraint| constraint.name == Name::Cap);
        unknowns.cap_duals = caps.map(|cap| cap.dual).collect();
        unknowns.departures_j = self.stops.iter().map(|stop| self.charge_j(stop.arrival + 1)).collect();
        let wait = |clock: &MarkClock| Some((clock.mark.node, self.times[clock.wait?].value()));
        unknowns.waits = self.clocks.iter().filter_map(wait).collect();
        let slopes = |(index, clock): (usize, &MarkClock)| {
            let rise = self.time_price(index + 1) - self.time_price(index);
            clock.mark.speeds().map(move |(node, per_w)| (node, per_w * rise))
        };
        unknowns.solution.mark_slopes = self.clocks.iter().enumerate().flat_map(slopes).collect();
        for ((_, standing_s), &JointStop { outlet, arrival, .. }) in unknowns.charging.iter_mut().zip(&self.stops) {
            *standing_s = outlet.delay_s(self.charge_j(arrival), self.charge_j(arrival + 1));
        }
    }
}
