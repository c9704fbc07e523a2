//! The part of the lower bound that comes from the running totals.

use super::level::JointLevel;
use super::running::{Constraint, Name, RunningTotals};
use crate::planner::interior::constants::LEAST_STANDING_WEIGHT;
use crate::planner::interior::demands::Demands;

impl RunningTotals<'_> {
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
        for level in self.clocks.iter().flat_map(|clock| clock.wait.into_iter().chain([clock.level])) {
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
            least_s += gain * stop.outlet.longest_stay_s();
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
