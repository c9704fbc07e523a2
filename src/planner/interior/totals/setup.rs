//! Turns demands into constraints on running totals, with a start near the central path.

use super::clocks;
use super::level::JointLevel;
use super::running::{Constraint, JointStop, Name, Overlap, RunningTotals, Sum};
use crate::planner::full::task::Weights;
use crate::planner::interior::constants::{BOUND_MARGIN, MOST_EXCESS_SHARE, TOTALS_BARRIER_SHARE, UNMET_S};
use crate::planner::interior::demands::{Demands, TimeMark, Total, Unknowns};
use crate::planner::interior::system::joints::JointRows;
use crate::planner::interior::system::skyline::Skyline;
use crate::vehicle::Outlet;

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
        let Weights { node_time, step_time, energy } = demands.objective;
        totals.objective = totals.sum_until(segments, step_time, energy, demands.auxiliary_w, !demands.ignores_spill);
        totals.objective.per_standing_second += node_time;
        totals.objective.times.extend(totals.clocks.iter().filter_map(|clock| clock.earliness.zip(clock.mark.penalty)));
        for (cap, &dual) in demands.caps.iter().zip(&guess.cap_duals) {
            let joint = joints.partition_point(|&node| node < cap.node);
            let mut sum = match cap.total {
                Total::TimeS => totals.sum_until(joint, 1.0, 0.0, demands.auxiliary_w, true),
                Total::EnergyJ => totals.sum_until(joint, 0.0, 1.0, demands.auxiliary_w, true),
            };
            let unmet: f64 = sum.times.iter().map(|(_, per_second)| 2.0 * UNMET_S * per_second).sum();
            if let Some(penalty) = cap.penalty {
                let (excess, barrier_s) = (totals.times.len(), totals.joint_share() * barrier_s);
                let range = [0.0, MOST_EXCESS_SHARE * cap.most.abs()];
                totals.times.push(JointLevel::new(range, 0.0, penalty - dual, barrier_s, totals.system.push()));
                sum.times.push((excess, -1.0));
                totals.objective.times.push((excess, penalty));
            }
            let most = cap.most - BOUND_MARGIN * cap.most.abs() - unmet;
            totals.constrain(Name::Cap, sum, most, dual, TOTALS_BARRIER_SHARE);
        }
        for constraint in totals.constraints.iter_mut().filter(|constraint| constraint.name != Name::TimeBalance) {
            constraint.slack = constraint.barrier_share * barrier_s / constraint.dual;
        }
        totals
    }

    fn constrain(&mut self, name: Name, sum: Sum, most: f64, dual: f64, barrier_share: f64) {
        self.constraints.push(Constraint { name, sum, most, slack: 0.0, dual, barrier_share, row: self.system.push() });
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
        let before = self.clocks.last().copied();
        let first = before.map_or(0, |before| before.joint);
        let ends = before.map(|before| (before, 1.0)).into_iter().chain([(clock, -1.0)]);
        let earliness = ends.clone().filter_map(|(end, sign)| Some((end.earliness?, -sign)));
        let times = ends.clone().map(|(end, sign)| (end.level, sign)).chain(clock.wait.map(|wait| (wait, 1.0)));
        let times = times.chain(earliness);
        let speeds = ends.flat_map(|(end, sign)| {
            end.mark.speeds().map(move |(node, per_w)| (end.joint + node - end.mark.node, sign * per_w))
        });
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
        self.clocks.push(clock);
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
            let least_j = (least_j + BOUND_MARGIN * pack.full_j).min(most_j.max(least_j));
            totals.levels.push(JointLevel::new([least_j, most_j], charge_j, slope, barrier_s, totals.system.push()));
        };
        let least_at = |node: usize| if is_last { pack.arrival_j } else { pack.least_j(node) };
        if joint == 0 {
            add_level(self, pack.start_j, pack.start_j, pack.start_j, 0.0);
        } else {
            let (segments, level) = (joint - 1..joint, self.levels.len());
            let levels = vec![(level - 1, -1.0), (level, 1.0)];
            let wait = self.clocks.last().filter(|clock| clock.joint + 1 == joint).and_then(|clock| clock.wait);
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
        let longest_s = outlet.longest_stay_s();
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
            Some(end) if !by_charge => {
                return Sum {
                    segments: 0..joint,
                    per_joule: energy,
                    times: vec![(end.level, per_second)],
                    ..Sum::default()
                };
            }
            Some(end) => {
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
}
