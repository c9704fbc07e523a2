//! Newton's system in the speeds of the joints, the levels and the multipliers of the running totals, and its step.

use super::clocks;
use super::level::JointLevel;
use super::running::{Constraint, JointStop, Name, RunningTotals, Sum};
use crate::planner::interior::barrier::{Damping, Progress};
use crate::planner::interior::constants::{KEPT, MOST_GROWTH};
use crate::planner::interior::system::reduced::{ENERGY, Reduced, TIME};
use crate::planner::interior::system::skyline::Skyline;

impl RunningTotals<'_> {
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
}
