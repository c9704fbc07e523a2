//! Gets a vehicle up a climb that only the length of the step would stall it on.
//!
//! The cap on traction keeps a faster start to a step from giving a slower end, and falls as the step grows. On a climb
//! that takes more than the cap, the vehicle slows to its crawl speed, where full power just holds it. From there on the
//! cap is lifted and the speed is limited to the crawl's. Under that limit a faster start is never slower either.

use super::link::Link;
use super::sweeps::Full;
use crate::planner::model::motion::Motion;
use crate::planner::model::problem::Problem;
use crate::planner::parallel::lanes::min;

/// Resistance hardly changes with speed at a crawl, so each of these gains about two digits.
const CRAWL_ITERATIONS: usize = 8;
/// A step that keeps less than this share of its w is about to stall.
const STALLING_SHARE: f64 = 0.1;

impl Problem {
    /// At the limit of a slippery bend, cornering leaves no grip to climb with, and a long step would stall there.
    /// Such a bend gets the limit from which the step keeps half of its w.
    pub(crate) fn keep_grip_for_climbs(&mut self) {
        let terms = self.terms();
        for step in (0..self.extras.bend.len()).filter(|&step| self.extras.bend[step] > 0.0) {
            let (link, limit) = (self.link(step), self.w_max[step]);
            let state = terms.at::<true>(link, limit);
            if state.traction.grip > 0.0
                && limit + link.length * (state.traction.value - state.resistance) < STALLING_SHARE * limit
            {
                // The greater root of grip² = (bend·w)² + (R − half·w)².
                let (half, resistance) = (0.5 * link.per_length, state.resistance);
                let square = link.bend * link.bend + half * half;
                let root = (square * link.grip * link.grip - (link.bend * resistance).powi(2)).sqrt();
                self.w_max[step] = min((half * resistance + root) / square, limit);
            }
        }
    }

    pub(crate) fn allow_crawling(&mut self) {
        let (terms, cap, steps) = (self.terms(), self.dynamics.traction_cap, self.nodes() - 1);
        // The w below which the cap binds before the power does.
        let capped_w = |link: Link| 0.5 * (terms.power / link.traction_cap).powi(2);
        let resistance = |link: Link, w: f64| terms.at::<false>(link, w).resistance;
        let is_steep = |link: Link| {
            link.traction_cap < link.grip && (link.traction_cap..link.grip).contains(&resistance(link, capped_w(link)))
        };
        if !(0..steps).any(|step| is_steep(self.link(step))) {
            return;
        }
        let (motion, mut w) = (Full::new(self), self.w_start);
        let mut crawls = Vec::new();
        for step in 0..steps {
            let (link, limit) = (self.link(step), self.w_max[step + 1]);
            w = motion.rise_to(step, w, limit);
            if is_steep(link) {
                let crawl_w = (0..CRAWL_ITERATIONS)
                    .fold(capped_w(link), |w, _| 0.5 * (terms.power / resistance(link, w)).powi(2));
                if w < min(crawl_w, limit) {
                    crawls.push((step, crawl_w));
                    w = min(crawl_w, limit);
                }
            }
            w = w.max(0.0);
        }
        for (step, crawl_w) in crawls {
            self.extras.traction_cap.resize(steps, cap);
            self.extras.traction_cap[step] = f64::INFINITY;
            // The start keeps the speed that it is given.
            (step.max(1)..=step + 1).for_each(|node| self.w_max[node] = min(self.w_max[node], crawl_w));
        }
    }
}
