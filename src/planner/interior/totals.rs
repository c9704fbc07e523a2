//! The constraints on running totals, and their part of Newton's system.
//!
//! The charge at each joint is an unknown between the reserve and a full battery. Each constraint, and the objective,
//! is a [`Sum`] of such charges, of segments' time and energy, and of the time of stops. So a segment's weights are
//! sums of multipliers.

use std::ops::Range;

use super::barrier::{Damping, KEPT, Progress};
use super::clocks::{self, MarkClock};
use super::demands::{Demands, TimeMark, Total, Unknowns};
use super::joints::JointRows;
use super::level::JointLevel;
use super::reduced::{ENERGY, Reduced, TIME};
use super::skyline::Skyline;
use crate::planner::full::task::Weights;
use crate::vehicle::Outlet;

/// Bounds are tightened by this share, which covers the rounding of the account that checks them.
const MARGIN: f64 = 1e-10;
/// With marks, what the equations of time may leave unmet, in all. Caps leave room for it.
const UNMET_S: f64 = 1e-4;
/// In one iteration a weight grows by at most this factor, and a cap's multiplier falls by at most it.
/// Time and energy go with about the cube root of a weight, so their tangents hold that far.
const MOST_GROWTH: f64 = 4.0;
/// The bound of a stop divides by what a second there costs, so that is taken to be at least this.
const LEAST_STANDING_WEIGHT: f64 = 1e-12;
/// The barrier of a cap, and those of all the joints together, are this share of those of all the steps.
const BARRIER_SHARE: f64 = 0.1;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Name {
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
struct Sum {
    segments: Range<usize>,
    per_second: f64,
    per_joule: f64,
    stops: Range<usize>,
    per_standing_second: f64,
    /// A stop whose whole length counts, where `stops` count only their delay.
    stay: Option<usize>,
    /// Levels, each with its coefficient.
    levels: Vec<(usize, f64)>,
    /// The same for levels of time, and for the w at joints.
    times: Vec<(usize, f64)>,
    speeds: Vec<(usize, f64)>,
}

/// `sum` ≤ `most`.
#[derive(Debug, Clone)]
struct Constraint {
    name: Name,
    sum: Sum,
    most: f64,
    slack: f64,
    dual: f64,
    /// Its barrier, as a share of that of all the steps together.
    barrier_share: f64,
    row: usize,
}

#[derive(Debug, Clone, Copy)]
struct JointStop<'a> {
    joint: usize,
    outlet: &'a Outlet,
    /// The level on arriving. The next is that on leaving.
    arrival: usize,
    overlap: Option<Overlap>,
}

/// A stop in a break delays the trip only by what is left over, which is an unknown of its own.
#[derive(Debug, Clone, Copy)]
struct Overlap {
    /// Among the levels of time.
    delay: usize,
    constraint: usize,
}

pub struct RunningTotals<'a> {
    objective: Sum,
    node_time: f64,
    constraints: Vec<Constraint>,
    levels: Vec<JointLevel>,
    /// The least of each level, without its margin.
    floors_j: Vec<f64>,
    stops: Vec<JointStop<'a>>,
    times: Vec<JointLevel>,
    clocks: Vec<(usize, MarkClock)>,
    /// The constraint that ends at each.
    time_balances: Vec<usize>,
    /// About the price of time at the end of the road.
    usual_price: f64,
    speeds: JointRows,
    /// For each joint, its level on arriving.
    joints: Vec<usize>,
    /// The seconds that each segment waits.
    waits_s: Vec<f64>,
    /// The joules that its auxiliaries do not draw while it is parked.
    unspent_j: Vec<f64>,
    system: Skyline,
}

impl<'a> RunningTotals<'a> {
    /// Starts near the central path of `barrier_s`, which is that of all the steps together.
    /// `charges_j` is a guess at the charge on reaching each node.
    pub fn new(
        demands: &Demands<'a>,
        joints: &[usize],
        guess: &Unknowns,
        charges_j: &[f64],
        barrier_s: f64,
        has_jerk: bool,
    ) -> Self {
        let segments = joints.len() - 1;
        let mut totals = Self {
            objective: Sum::default(),
            node_time: demands.objective.node_time,
            constraints: Vec::new(),
            levels: Vec::new(),
            floors_j: Vec::new(),
            stops: Vec::new(),
            times: Vec::new(),
            clocks: Vec::new(),
            time_balances: Vec::new(),
            usual_price: guess.solution.weights_at(joints[segments] - 1).time().max(1.0),
            speeds: JointRows::new(has_jerk),
            joints: Vec::new(),
            waits_s: vec![0.0; segments],
            unspent_j: vec![0.0; segments],
            system: Skyline::default(),
        };
        for (step, wait_s) in demands.waits_by_step(joints[segments]) {
            totals.waits_s[joints.partition_point(|&node| node <= step) - 1] += wait_s;
        }
        for (step, unspent_j) in demands.unspent_by_step(joints[segments]) {
            totals.unspent_j[joints.partition_point(|&node| node <= step) - 1] += unspent_j;
        }
        // Rows are in the order of the road, so only those of the caps are long.
        for (joint, &node) in joints.iter().enumerate() {
            totals.speeds.push(&mut totals.system, joints);
            totals.joints.push(totals.levels.len());
            if demands.pack.is_some() {
                totals.add_battery(demands, joints, joint, guess, charges_j[node], barrier_s);
            }
            if let Some(mark) = demands.marks.get(totals.clocks.len()).filter(|mark| mark.node == node) {
                totals.add_mark(demands, joints, joint, mark, guess, barrier_s);
            }
        }
        for (cap, &dual) in demands.caps.iter().zip(&guess.cap_duals) {
            let joint = joints.partition_point(|&node| node < cap.node);
            let sum = match cap.total {
                Total::TimeS => totals.sum_until(joint, 1.0, 0.0, demands.auxiliary_w, true),
                Total::EnergyJ => totals.sum_until(joint, 0.0, 1.0, demands.auxiliary_w, true),
            };
            let unmet: f64 = sum.times.iter().map(|(_, per_second)| 2.0 * UNMET_S * per_second).sum();
            totals.constrain(Name::Cap, sum, cap.most - MARGIN * cap.most.abs() - unmet, dual, BARRIER_SHARE);
        }
        let Weights { node_time, step_time, energy } = demands.objective;
        totals.objective = totals.sum_until(segments, step_time, energy, demands.auxiliary_w, !demands.ignores_spill);
        totals.objective.per_standing_second += node_time;
        for constraint in totals.constraints.iter_mut().filter(|constraint| constraint.name != Name::TimeBalance) {
            constraint.slack = constraint.barrier_share * barrier_s / constraint.dual;
        }
        totals
    }

    fn constrain(&mut self, name: Name, sum: Sum, most: f64, dual: f64, barrier_share: f64) {
        self.constraints.push(Constraint { name, sum, most, slack: 0.0, dual, barrier_share, row: self.system.push() });
    }

    pub fn has_battery(&self) -> bool {
        !self.levels.is_empty()
    }

    pub fn has_marks(&self) -> bool {
        !self.clocks.is_empty()
    }

    /// Adds the time at `mark`, and the balance of the stretch before it.
    fn add_mark(
        &mut self,
        demands: &Demands,
        joints: &[usize],
        joint: usize,
        mark: &TimeMark,
        guess: &Unknowns,
        barrier_s: f64,
    ) {
        let barrier_s = self.joint_share() * barrier_s;
        let (clock, row) = clocks::add(mark, joint, &mut self.times, &mut self.system, barrier_s);
        let before = self.clocks.last().map(|&(_, before)| before);
        let first = before.map_or(0, |before| before.joint);
        let ends = before.map(|before| (before, 1.0)).into_iter().chain([(clock, -1.0)]);
        let times = ends.clone().map(|(end, sign)| (end.level, sign)).chain(clock.wait.map(|wait| (wait, 1.0)));
        let speeds = ends.filter(|(end, _)| end.per_w != 0.0).map(|(end, sign)| (end.joint, sign * end.per_w));
        let stops = before.map_or(0, |_| self.stops.partition_point(|stop| stop.joint <= first))..self.stops.len();
        let sum = Sum {
            segments: first..joint,
            per_second: 1.0,
            stops,
            per_standing_second: 1.0,
            times: times.collect(),
            speeds: speeds.collect(),
            ..Sum::default()
        };
        let weights = guess.solution.weights_at((joints[first] + joints[joint].max(1) - 1) / 2);
        let dual = weights.step_time - if demands.pack.is_some() { weights.energy * demands.auxiliary_w } else { 0.0 };
        self.time_balances.push(self.constraints.len());
        self.constraints.push(Constraint {
            name: Name::TimeBalance,
            sum,
            most: 0.0,
            slack: 0.0,
            dual,
            barrier_share: 0.0,
            row,
        });
        self.clocks.push((mark.node, clock));
    }

    /// What the marks add to the slope of the Lagrangian by the w at some joints.
    pub fn forces(&self) -> Vec<(usize, f64)> {
        let of =
            |(sum, dual): (&Sum, f64)| Vec::from_iter(sum.speeds.iter().map(|&(joint, per_w)| (joint, dual * per_w)));
        self.terms().filter(|(sum, _)| !sum.speeds.is_empty()).flat_map(of).collect()
    }

    fn joint_share(&self) -> f64 {
        BARRIER_SHARE / self.waits_s.len() as f64
    }

    /// Adds the balance of the segment before `joint`, the level there, and any stop.
    fn add_battery(
        &mut self,
        demands: &Demands<'a>,
        joints: &[usize],
        joint: usize,
        guess: &Unknowns,
        charge_j: f64,
        barrier_s: f64,
    ) {
        let Some(pack) = demands.pack else { return };
        let (is_last, share) = (joint + 1 == joints.len(), self.joint_share());
        let barrier_s = share * barrier_s;
        // The balance's multiplier is the price of energy, less any that the objective puts on each segment itself.
        let direct_price = if demands.ignores_spill { demands.objective.energy } else { 0.0 };
        let price_at = |step: usize| {
            let price = guess.solution.weights_at(step).energy;
            (price - direct_price).max(0.01 * price).max(barrier_s / pack.full_j)
        };
        let before = price_at(joints[joint.saturating_sub(1)]);
        let stop = demands.stops.get(self.stops.len()).filter(|&&(node, _)| node == joints[joint]);
        let add_level = |totals: &mut Self, least_j: f64, most_j: f64, charge_j: f64, slope: f64| {
            totals.floors_j.push(least_j);
            let least_j = (least_j + MARGIN * pack.full_j).min(most_j.max(least_j));
            totals.levels.push(JointLevel::new([least_j, most_j], charge_j, slope, barrier_s, totals.system.push()));
        };
        let least_at = |node: usize| if is_last { pack.arrival_j } else { pack.least_j(node) };
        if joint == 0 {
            add_level(self, pack.start_j, pack.start_j, pack.start_j, 0.0);
        } else {
            let (segments, level) = (joint - 1..joint, self.levels.len());
            let levels = vec![(level - 1, -1.0), (level, 1.0)];
            let wait =
                self.clocks.last().filter(|(_, clock)| clock.joint + 1 == joint).and_then(|(_, clock)| clock.wait);
            let times = Vec::from_iter(wait.map(|wait| (wait, demands.auxiliary_w)));
            let sum =
                Sum { segments, per_second: demands.auxiliary_w, per_joule: 1.0, levels, times, ..Sum::default() };
            let detour_j = stop.map_or(0.0, |(_, outlet)| outlet.detour_j);
            self.constrain(Name::ChargeBalance, sum, -detour_j, before, share);
            let least_j = if stop.is_some() { pack.least_j(joints[joint]) } else { least_at(joints[joint]) };
            add_level(self, least_j, pack.full_j, charge_j, before - price_at(joints[joint]));
        }
        if let Some(&(_, outlet)) = stop {
            let (arrival, departure_j) = (self.levels.len() - 1, guess.departures_j[self.stops.len()]);
            add_level(self, least_at(joints[joint] + 1), outlet.top_j, departure_j, 0.0);
            let sum = Sum { levels: vec![(arrival, 1.0), (arrival + 1, -1.0)], ..Sum::default() };
            let dual = barrier_s / (departure_j - charge_j).max(0.01 * pack.full_j);
            self.constrain(Name::StopCharges, sum, 0.0, dual, share);
            let per_second = guess.solution.weights_at(joints[joint]).time();
            let overlap = (outlet.break_s > 0.0).then(|| self.add_overlap(outlet, arrival, per_second, barrier_s));
            self.stops.push(JointStop { joint, outlet, arrival, overlap });
        }
    }

    /// Adds the delay of the next stop, which falls in a break. A second is worth about `per_second`.
    fn add_overlap(&mut self, outlet: &Outlet, arrival: usize, per_second: f64, barrier_s: f64) -> Overlap {
        let longest_s = outlet.wait_s + outlet.charging_s(0.0, outlet.top_j);
        let guess_s = outlet.delay_s(self.charge_j(arrival), self.charge_j(arrival + 1));
        let overlap = Overlap { delay: self.times.len(), constraint: self.constraints.len() };
        let dual = 0.5 * per_second;
        self.times.push(JointLevel::new([0.0, longest_s], guess_s, 0.0, barrier_s, self.system.push()));
        let sum = Sum { stay: Some(self.stops.len()), times: vec![(overlap.delay, -1.0)], ..Sum::default() };
        self.constrain(Name::Overlap, sum, outlet.break_s, dual, self.joint_share());
        overlap
    }

    /// The time and the energy on reaching `joint`, with these weights. The end of the road counts a stop there.
    fn sum_until(&self, joint: usize, time: f64, energy: f64, auxiliary_w: f64, counts_spill: bool) -> Sum {
        let by_charge = self.has_battery() && counts_spill;
        let is_last = joint + 1 == self.joints.len();
        let stops = 0..self.stops.partition_point(|stop| is_last || stop.joint < joint);
        let per_second = time + energy * auxiliary_w;
        let sum = Sum {
            segments: 0..joint,
            per_second,
            per_joule: energy,
            stops,
            per_standing_second: per_second,
            ..Sum::default()
        };
        // With marks, the last is the whole time.
        let sum = match self.clocks.last() {
            None => sum,
            Some((_, end)) if !by_charge => {
                return Sum {
                    segments: 0..joint,
                    per_joule: energy,
                    times: vec![(end.level, per_second)],
                    ..Sum::default()
                };
            }
            Some((_, end)) => {
                let times = vec![(end.level, time)];
                Sum { segments: 0..0, per_standing_second: energy * auxiliary_w, times, ..sum }
            }
        };
        if !by_charge || energy == 0.0 {
            return sum;
        }
        // With a battery, the energy is by how much the charge falls, which counts what is spilt.
        let end = if is_last { self.levels.len() - 1 } else { self.joints[joint] };
        let charged =
            self.stops[sum.stops.clone()].iter().flat_map(|stop| [(stop.arrival, -energy), (stop.arrival + 1, energy)]);
        Sum { per_second: time, per_joule: 0.0, levels: charged.chain([(0, energy), (end, -energy)]).collect(), ..sum }
    }

    /// The terms of the Lagrangian, each with its multiplier.
    fn terms(&self) -> impl Iterator<Item = (&Sum, f64)> {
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
    fn value(&self, sum: &Sum, segments: &[Reduced], of: fn(&Reduced) -> [f64; 2]) -> f64 {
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

    fn charge_j(&self, level: usize) -> f64 {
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
                <= 0.1 * MARGIN * full_j
    }

    /// The row of each level and each speed that `sum` depends on, with its slope by that level's θ or by that w.
    fn slopes(&self, sum: &Sum) -> impl Iterator<Item = (usize, f64)> {
        let stops = &self.stops[sum.stops.clone()];
        let whole = stops.iter().filter(|stop| stop.overlap.is_none()).map(|stop| (stop, sum.per_standing_second));
        let stays = whole.chain(sum.stay.map(|stop| (&self.stops[stop], 1.0)));
        let standing = stays.flat_map(|(&JointStop { outlet, arrival, .. }, weight)| {
            let spared = outlet.arrival(self.charge_j(arrival)).s_per_j;
            let added = outlet.departure(self.charge_j(arrival + 1)).s_per_j;
            [(arrival, -weight * spared), (arrival + 1, weight * added)]
        });
        let delays = stops.iter().filter_map(|stop| Some((stop.overlap?.delay, sum.per_standing_second)));
        let by_charge = sum.levels.iter().copied().chain(standing);
        let by_share = |level: &JointLevel, slope: f64| (level.row, slope * level.range);
        (by_charge.map(move |(level, slope)| by_share(&self.levels[level], slope)))
            .chain(
                sum.times.iter().copied().chain(delays).map(move |(level, slope)| by_share(&self.times[level], slope)),
            )
            .chain(sum.speeds.iter().map(|&(joint, slope)| (self.speeds.row(joint), slope)))
    }

    /// What a second at each stop costs. In a break that is the overlap's multiplier, and never more than outside it.
    fn standing_weights(&self) -> Vec<f64> {
        let mut weights = vec![0.0; self.stops.len()];
        for (sum, dual) in self.terms() {
            weights[sum.stops.clone()].iter_mut().for_each(|weight| *weight += dual * sum.per_standing_second);
        }
        for (weight, stop) in weights.iter_mut().zip(&self.stops) {
            *weight = stop.overlap.map_or(*weight, |overlap| weight.min(self.constraints[overlap.constraint].dual));
        }
        weights
    }

    /// Newton's system in the speeds of the joints, the levels and the multipliers.
    fn assemble(&self, system: &mut Skyline, segments: &[Reduced], barrier_s: f64) {
        system.clear();
        let mut touching: Vec<Vec<&Constraint>> = vec![Vec::new(); segments.len()];
        for constraint in &self.constraints {
            touching[constraint.sum.segments.clone()].iter_mut().for_each(|list| list.push(constraint));
            let value =
                self.value(&constraint.sum, segments, |segment| [segment.gradient[TIME], segment.gradient[ENERGY]]);
            system.gradient[constraint.row] = value - constraint.most;
            if constraint.name != Name::TimeBalance {
                system.gradient[constraint.row] += constraint.barrier_share * barrier_s / constraint.dual;
                system.add(constraint.row, constraint.row, -constraint.slack / constraint.dual);
            }
            self.slopes(&constraint.sum).for_each(|(row, slope)| system.add(constraint.row, row, slope));
        }
        for (segment, (reduced @ Reduced { hessian, .. }, touching)) in segments.iter().zip(&touching).enumerate() {
            self.speeds.add(system, segment, reduced);
            for (index, constraint) in touching.iter().enumerate() {
                let by = |unknown: usize| {
                    constraint.sum.per_joule * hessian[ENERGY][unknown]
                        + constraint.sum.per_second * hessian[TIME][unknown]
                };
                self.speeds.of(segment).for_each(|(speed, row)| system.add(constraint.row, row, by(speed)));
                for other in &touching[..=index] {
                    let coupling = other.sum.per_joule * by(ENERGY) + other.sum.per_second * by(TIME);
                    system.add(constraint.row, other.row, coupling);
                }
            }
        }
        for (sum, dual) in self.terms() {
            self.slopes(sum).for_each(|(row, slope)| system.gradient[row] += dual * slope);
        }
        for level in self.levels.iter().chain(&self.times) {
            let [slope, curvature] = level.barrier(self.joint_share() * barrier_s);
            system.gradient[level.row] += slope;
            system.add(level.row, level.row, curvature);
        }
        // Where the charging time is concave, its curvature is left out.
        for (&JointStop { outlet, arrival, .. }, weight) in self.stops.iter().zip(self.standing_weights()) {
            let (from, to) = (self.levels[arrival], self.levels[arrival + 1]);
            let curvatures = [-outlet.arrival(from.value()).curvature, outlet.departure(to.value()).curvature];
            for (level, curvature) in [from, to].into_iter().zip(curvatures) {
                system.add(level.row, level.row, weight * curvature.max(0.0) * level.range * level.range);
            }
        }
    }

    /// Takes Newton's step. The complementarity that it reports is scaled to compare with `damping`'s barrier.
    pub fn advance(&mut self, segments: &[Reduced], damping: Damping) -> Progress {
        let mut system = std::mem::take(&mut self.system);
        self.assemble(&mut system, segments, damping.barrier);
        let steps = system.solve();
        self.system = system;

        let (mut progress, mut shares) = (Progress::default(), 0.0);
        let joint_share = self.joint_share();
        for level in self.levels.iter_mut().chain(&mut self.times) {
            let damping = Damping { barrier: joint_share * damping.barrier, ..damping };
            progress = progress.and(level.advance(steps[level.row], damping));
            shares += 2.0 * joint_share;
        }
        let balances = self.constraints.iter().filter(|constraint| constraint.name == Name::ChargeBalance);
        let highest_price = balances.map(|balance| balance.dual).fold(0.0, f64::max);
        let weights = if self.has_marks() { self.weights() } else { Vec::new() };
        for constraint in &mut self.constraints {
            if constraint.name == Name::TimeBalance {
                let first_segment = constraint.sum.segments.clone().next();
                let price = first_segment.map_or(constraint.dual, |segment| weights[segment].step_time);
                let [least, most] = clocks::trusted_change(price, self.usual_price);
                constraint.dual += (damping.length * steps[constraint.row]).max(least).min(most);
                continue;
            }
            let (step, barrier_s) = (steps[constraint.row], constraint.barrier_share * damping.barrier);
            let slack_step = (barrier_s - constraint.slack * (constraint.dual + step)) / constraint.dual;
            let (least, most) = match constraint.name {
                Name::ChargeBalance => (KEPT * constraint.dual, MOST_GROWTH * highest_price),
                Name::StopCharges | Name::Overlap | Name::TimeBalance => (KEPT * constraint.dual, f64::INFINITY),
                Name::Cap => (constraint.dual / MOST_GROWTH, MOST_GROWTH * constraint.dual),
            };
            let fall = (-slack_step / constraint.slack).max((step / constraint.dual).abs());
            constraint.dual = (constraint.dual + damping.length * step).max(least).min(most);
            constraint.slack = (constraint.slack + damping.length * slack_step).max(KEPT * constraint.slack);
            let complementarity = constraint.slack * constraint.dual;
            progress = progress.and(Progress { complementarity, fall, ..Progress::default() });
            shares += constraint.barrier_share;
        }
        Progress { complementarity: progress.complementarity / shares, ..progress }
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
        let wait = |&(node, clock): &(usize, MarkClock)| Some((node, self.times[clock.wait?].value()));
        unknowns.waits = self.clocks.iter().filter_map(wait).collect();
        let slope = |(index, &(node, clock)): (usize, &(usize, MarkClock))| {
            Some((node, clock.per_w * (self.time_price(index + 1) - self.time_price(index))))
                .filter(|_| clock.per_w != 0.0)
        };
        unknowns.solution.mark_slopes = self.clocks.iter().enumerate().filter_map(slope).collect();
        for ((_, standing_s), &JointStop { outlet, arrival, .. }) in unknowns.charging.iter_mut().zip(&self.stops) {
            *standing_s = outlet.delay_s(self.charge_j(arrival), self.charge_j(arrival + 1));
        }
    }

    /// The least of the Lagrangian's terms that hold no speed, without the caps' own values.
    /// With the bound of the nodes, that bounds the objective plus each cap's total times its multiplier.
    pub fn least_s(&self, demands: &Demands) -> f64 {
        let waits = self.waits_s.iter().zip(&self.unspent_j).zip(self.weights());
        let waiting = waits.map(|((wait_s, unspent_j), weights)| weights.time() * wait_s - weights.energy * unspent_j);
        let balances = self.constraints.iter().filter(|constraint| constraint.name == Name::ChargeBalance);
        let mut least_s = waiting.sum::<f64>() - balances.map(|balance| balance.dual * balance.most).sum::<f64>();
        let mut time_slopes = vec![0.0; self.times.len()];
        for (sum, dual) in self.terms() {
            sum.times.iter().for_each(|&(level, coefficient)| time_slopes[level] += dual * coefficient);
        }
        for level in self.clocks.iter().flat_map(|(_, clock)| clock.wait.into_iter().chain([clock.level])) {
            let (JointLevel { least, range, .. }, slope) = (self.times[level], time_slopes[level]);
            least_s += slope * least + (slope * range).min(0.0);
        }
        let mut slopes = vec![0.0; self.levels.len()];
        // A stop's own bound keeps its charges in order.
        let relaxed = self.constraints.iter().filter(|constraint| constraint.name != Name::StopCharges);
        for (sum, dual) in relaxed.map(|Constraint { sum, dual, .. }| (sum, *dual)).chain([(&self.objective, 1.0)]) {
            sum.levels.iter().for_each(|&(level, coefficient)| slopes[level] += dual * coefficient);
        }
        let Some(pack) = demands.pack else { return least_s };
        // The first and the last level have bounds of their own. Their multipliers carry those into a stop there.
        let last = self.levels.len() - 1;
        for ((stop, weight), &(node, _)) in self.stops.iter().zip(self.standing_weights()).zip(&demands.stops) {
            // Before a red, time at a stop may cost less than nothing. It then lasts no longer than a whole charge.
            let (weight, gain) = (weight.max(LEAST_STANDING_WEIGHT), (weight - LEAST_STANDING_WEIGHT).min(0.0));
            least_s += gain * (stop.outlet.wait_s + stop.outlet.charging_s(0.0, stop.outlet.top_j));
            let mut arriving = std::mem::take(&mut slopes[stop.arrival]);
            let mut leaving = -std::mem::take(&mut slopes[stop.arrival + 1]);
            if stop.arrival == 0 {
                let spared = weight * stop.outlet.arrival(pack.start_j).s_per_j;
                (slopes[0], arriving) = (arriving - spared, spared);
            }
            if stop.arrival + 1 == last {
                let added = weight * stop.outlet.departure(self.charge_j(last)).s_per_j;
                (slopes[last], leaving) = (added - leaving, added);
            }
            let [arrival, departure] =
                [arriving, leaving].map(|price| stop.outlet.extremes(pack.least_j(node), price / weight));
            least_s += weight * (stop.outlet.least_stop_s(&arrival, &departure) - stop.outlet.break_s);
        }
        let least_of = |(level, slope): (usize, f64)| match level {
            0 => slope * pack.start_j,
            _ if slope < 0.0 => slope * pack.full_j,
            _ => slope * self.floors_j[level],
        };
        least_s + slopes.into_iter().enumerate().map(least_of).sum::<f64>()
    }
}
