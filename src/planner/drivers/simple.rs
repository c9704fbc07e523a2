//! The profiles of drivers who follow a simple rule, under the same limits as a plan.

use super::sight::Outlook;
use crate::planner::envelope;
use crate::planner::full::sweeps::Full;
use crate::planner::model::extras::Model;
use crate::planner::model::motion::{Motion, Paper};
use crate::planner::parallel::lanes::{max, min};
use crate::planner::proof::audit::audit;
use crate::planner::solve::Planner;
use crate::units::speed_mps;

/// Coasting takes the careful driver no lower than this share of the steady one's w, or 70 % of its speed.
const LEAST_SHARE: f64 = 0.5;
/// The share of the way from the least speed to the greatest that a driver stays above.
const CLEARANCE: f64 = 0.1;
/// The nodes from which a driver's speed is first guessed.
const SAMPLES: usize = 2048;

impl Planner<'_> {
    /// `target`, moved inside the envelope. Easing the jerk lowers a profile, so this stays clear of the least speed.
    #[inline(always)]
    pub(crate) fn admit(&self, node: usize, target: f64) -> f64 {
        let (lower, upper) = (self.envelope.lower[node], self.envelope.upper[node]);
        let is_eased = self.problem.has_least_speed() && self.problem.has_jerk();
        self.envelope.admit(node, if is_eased { max(target, lower + CLEARANCE * (upper - lower)) } else { target })
    }

    pub(crate) fn outlook(&self) -> &Outlook {
        self.outlook.get_or_init(|| Outlook::new(&self.problem.w_max, self.problem.w_end, self.problem.spacing.clone()))
    }

    /// The profile of a driver who holds `cruise_w` wherever the limits allow.
    pub(crate) fn steady(&self, cruise_w: f64) -> Option<Vec<f64>> {
        let limits = (0..self.problem.nodes()).map(|node| self.admit(node, cruise_w));
        envelope::fastest_under(self.problem, limits.collect()).ok()
    }

    /// The same for one who lets the vehicle run on downhill, and brakes only for the limits.
    pub(crate) fn rolling(&self, cruise_w: f64) -> Option<Vec<f64>> {
        let limits = match self.problem.model() {
            Model::Full => self.rolled(Full::new(self.problem), cruise_w),
            Model::Basic => self.rolled(Paper::new(self.problem), cruise_w),
        };
        envelope::fastest_under(self.problem, limits).ok()
    }

    fn rolled(&self, motion: impl Motion, cruise_w: f64) -> Vec<f64> {
        let mut limits = Vec::from_iter((0..self.problem.nodes()).map(|node| self.admit(node, cruise_w)));
        limits[0] = self.problem.w_start;
        for node in 0..limits.len() - 1 {
            // Below the set speed a driver uses power, so only from there on does rolling count.
            let may_roll = limits[node] > limits[node + 1] || self.problem.drop[node] < 0.0;
            if may_roll && limits[node + 1] < self.envelope.upper[node + 1] {
                limits[node + 1] =
                    min(max(motion.coast(node, limits[node]), limits[node + 1]), self.envelope.upper[node + 1]);
            }
        }
        limits
    }

    /// `steady`, driven by someone who looks `look_ahead_s` ahead, and uses no power to go faster than
    /// the lowest limit in sight.
    pub(crate) fn lifting_off(&self, steady: Vec<f64>, look_ahead_s: f64) -> Option<Vec<f64>> {
        let mut w = match self.problem.model() {
            Model::Full => self.lift_off(Full::new(self.problem), steady, look_ahead_s),
            Model::Basic => self.lift_off(Paper::new(self.problem), steady, look_ahead_s),
        };
        if !self.problem.extras.change_limit.is_empty() {
            return envelope::fastest_under(self.problem, w).ok();
        }
        envelope::ease(self.problem, &mut w).ok().map(|()| w)
    }

    fn lift_off(&self, motion: impl Motion, mut steady: Vec<f64>, look_ahead_s: f64) -> Vec<f64> {
        let last = steady.len() - 1;
        let (mut sight, mut steady_w) = (self.outlook().seen_from(0), steady[0]);
        for node in 0..last {
            let lowest_w = sight.lowest_w(node, look_ahead_s * speed_mps(steady_w));
            let is_on_steady = steady[node] == std::mem::replace(&mut steady_w, steady[node + 1]);
            if is_on_steady && lowest_w >= steady_w {
                continue;
            }
            let coast_w = motion.coast(node, steady[node]);
            let least_w = self.admit(node + 1, max(lowest_w, LEAST_SHARE * steady_w));
            // No limit of force rules out coasting.
            steady[node + 1] = if least_w <= coast_w && coast_w <= steady_w {
                coast_w
            } else {
                self.envelope.follow(motion, node, steady[node], min(max(coast_w, least_w), steady_w))
            };
        }
        steady
    }

    /// About the logarithm of the w at which a driver who is nowhere above the fastest profile takes `time_s`,
    /// and how the logarithm of the time falls with it.
    pub(crate) fn cruise_for(&self, time_s: f64) -> [f64; 2] {
        let upper = &self.envelope.upper;
        let samples = self.problem.spacing.samples(0..upper.len() - 1, SAMPLES);
        let moving = samples.into_iter().map(|node| &upper[node]).filter(|&&w| w > 0.0);
        let mut slownesses = Vec::from_iter(moving.map(|&w| 1.0 / speed_mps(w)));
        slownesses.sort_by(|a, b| b.total_cmp(a));
        let total = time_s / self.problem.spacing.length_m() * slownesses.len() as f64;
        // The slowest places keep their own speed, and the others share the time that is left.
        let (mut left, mut cruising) = (total, slownesses.len().max(1) as f64);
        for &slowness in slownesses.iter().take(slownesses.len() * 19 / 20) {
            if slowness * cruising <= left || slowness >= left {
                break;
            }
            (left, cruising) = (left - slowness, cruising - 1.0);
        }
        [(0.5 * (cruising / left).powi(2)).ln(), 0.5 * left / total]
    }

    /// The travel time of `w`, or `None` if it breaks a limit.
    pub(crate) fn time_s(&self, w: &[f64]) -> Option<f64> {
        audit(self.problem, w, 0.0).map(|totals| totals.time_s)
    }
}
