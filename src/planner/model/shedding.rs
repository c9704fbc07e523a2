//! A start that is too fast for what lies ahead.

use super::motion::Motion;
use super::problem::Problem;
use crate::planner::full::sweeps::Full;
use crate::planner::parallel::lanes::max;

/// The speed is shed with this share of the braking that is allowed, which leaves the solver some room.
const BRAKING_SHARE: f64 = 0.9;

impl Problem {
    /// Lifts the limits near the start to what braking can reach, at up to `hardest_mps2` if that is given. Beyond
    /// there, no limit needs harder braking than before. Gives each node whose limit is broken, with that limit.
    pub(crate) fn shed_speed(&mut self, hardest_mps2: Option<f64>) -> Vec<(usize, f64)> {
        let (last, mut usual_w) = (self.nodes() - 1, self.w_max.clone());
        usual_w[last] = usual_w[last].min(self.w_end);
        let motion = Full::new(self);
        for node in (0..last).rev() {
            usual_w[node] = motion.before_braking(node, usual_w[node + 1], usual_w[node]).clamp(0.0, usual_w[node]);
        }
        if let Some(hardest_mps2) = hardest_mps2 {
            self.dynamics.comfort_loss = self.step_m * hardest_mps2;
            self.extras.braking_power = f64::INFINITY;
        }
        let (motion, mut shedding_w) = (Full::new(self), vec![self.w_start]);
        for node in 0..last {
            let w = shedding_w[node];
            if w <= usual_w[node] {
                break;
            }
            shedding_w.push(max(w + BRAKING_SHARE * (motion.brake(node, w) - w), 0.0));
        }
        let limit_w = |node: usize| if node == last { usual_w[last] } else { self.w_max[node] };
        let broken = Vec::from_iter(
            (0..shedding_w.len()).filter(|&node| shedding_w[node] > limit_w(node)).map(|node| (node, limit_w(node))),
        );
        if hardest_mps2.is_some() {
            self.w_max[..last].copy_from_slice(&usual_w[..last]);
        }
        self.w_max.iter_mut().zip(&shedding_w).for_each(|(limit, &w)| *limit = max(*limit, w));
        self.w_end = shedding_w.get(last).map_or(self.w_end, |&w| max(self.w_end, w));
        broken
    }
}
