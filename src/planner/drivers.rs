//! The profiles of drivers who follow a simple rule, under the same limits as a plan.

use std::collections::VecDeque;

use super::audit::audit;
use super::envelope;
use super::full::sweeps::Full;
use super::motion::{Motion, Paper};
use super::solve::Planner;
use crate::units::speed_mps;

/// Coasting takes the careful driver no lower than this share of the steady one's w, or 70 % of its speed.
const LEAST_SHARE: f64 = 0.5;

impl Planner<'_> {
    /// The profile of a driver who holds `cruise_w` wherever the limits allow.
    pub(crate) fn steady(&self, cruise_w: f64) -> Option<Vec<f64>> {
        let limits = (0..self.problem.nodes()).map(|node| self.envelope.admit(node, cruise_w));
        envelope::fastest_under(self.problem, limits.collect()).ok()
    }

    /// `steady`, driven by someone who looks `look_ahead_s` ahead, and uses no power to go faster than
    /// the lowest limit in sight.
    pub(crate) fn lifting_off(&self, steady: Vec<f64>, look_ahead_s: f64) -> Vec<f64> {
        match self.problem.is_full() {
            true => self.lift_off(Full::new(self.problem), steady, look_ahead_s),
            false => self.lift_off(Paper::new(self.problem), steady, look_ahead_s),
        }
    }

    fn lift_off(&self, motion: impl Motion, mut steady: Vec<f64>, look_ahead_s: f64) -> Vec<f64> {
        let (problem, last) = (self.problem, steady.len() - 1);
        let limit = |node: usize| if node < last { problem.w_max[node] } else { problem.w_end };
        // The nodes in sight that have no lower limit beyond them, so the lowest is at the front.
        let mut in_sight = VecDeque::new();
        let (mut horizon, mut seen, mut steady_w) = (0.0_f64, 0, steady[0]);
        for node in 0..last {
            let reach = look_ahead_s / problem.step_m * speed_mps(steady_w);
            horizon = horizon.max((node + 1) as f64 + reach).min(last as f64);
            while seen < horizon as usize {
                seen += 1;
                while in_sight.back().is_some_and(|&nearer| limit(nearer) >= limit(seen)) {
                    in_sight.pop_back();
                }
                in_sight.push_back(seen);
            }
            in_sight.pop_front_if(|passed| *passed <= node);
            // The next limit comes into sight by degrees, so that the travel time has no jumps.
            let lowest_w = limit(in_sight[0]);
            let lowest_w = lowest_w - (horizon - seen as f64) * (lowest_w - limit(seen + 1)).max(0.0);
            steady_w = steady[node + 1];
            let coast_w = motion.coast(node, steady[node]);
            let wanted_w = self.envelope.admit(node + 1, coast_w.max(lowest_w).max(LEAST_SHARE * steady_w));
            steady[node + 1] = self.envelope.follow(motion, node, steady[node], wanted_w.min(steady_w));
        }
        steady
    }

    /// The travel time of `w`, or `None` if it breaks a limit.
    pub(crate) fn time_s(&self, w: &[f64]) -> Option<f64> {
        audit(self.problem, w, 0.0).map(|totals| totals.time_s)
    }
}
