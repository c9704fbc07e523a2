//! What the core is given for a solve through lights, and where it starts.

use super::light::{Light, step_s};
use super::search::Choice;
use super::stages::CREEP_W;
use crate::planner::full::task::{Solution, Weights};
use crate::planner::interior::demands::Demands;
use crate::planner::parallel::lanes::{clamp, max};
use crate::planner::solve::Planner;
use crate::units::speed_mps;

/// A solve through lights, but for their greens.
#[derive(Debug, Clone)]
pub struct Timed<'a> {
    pub lights: &'a [Light],
    pub demands: Demands<'a>,
    /// Guesses: at the multipliers of the caps, at how long each stop of the demands takes, and at the last weights.
    pub cap_duals: Vec<f64>,
    pub charging: Vec<(usize, f64)>,
    pub weights: Weights,
}

impl Planner<'_> {
    /// `w`, within the envelope. Up to each light, time has the price at which its speed would be the best to cruise at.
    pub(super) fn first_guess(&self, lights: &[Light], w: &[f64], weights: Weights) -> Solution {
        let (problem, envelope) = (self.problem, &self.envelope);
        let admitted = |(node, &w): (usize, &f64)| clamp(max(w, 0.1), envelope.lower[node], envelope.upper[node]);
        let w = Vec::from_iter(w.iter().enumerate().map(admitted));
        let drive = problem.prices(weights.energy).drive;
        let firsts = Vec::from_iter([0].into_iter().chain(lights.iter().map(|light| light.node)));
        let until_light = |&[first, last]: &[usize; 2]| {
            let time_s: f64 = (first..last).map(|step| problem.spacing.step_m(step) / speed_mps(w[step] + 0.5)).sum();
            let slowness = if first < last { time_s / problem.spacing.between_m(first, last) } else { 1.0 };
            let step_time =
                (drive * problem.extras.standard_air / slowness.powi(3)).clamp(0.02 * weights.time(), weights.time());
            (first, Weights { step_time, ..weights })
        };
        let weights = firsts.array_windows().map(until_light).chain([(firsts[lights.len()], weights)]).collect();
        Solution { prices: vec![drive; w.len() - 1], w, weights, ..Solution::default() }
    }

    /// `choice` without each halt whose wait can be spent on the way there, at no less than a creep. `None` if it has none.
    pub(crate) fn rolling_through(&self, lights: &[Light], choice: &Choice) -> Option<Choice> {
        let (mut rolling, spacing) = (choice.clone(), &self.problem.spacing);
        rolling.waits.retain(|&(node, wait_s)| {
            let before = lights[..lights.partition_point(|light| light.node < node)].last();
            let first = before.map_or(0, |light| light.node);
            let time_s = wait_s + (first..node).map(|step| step_s(spacing, &choice.w, step)).sum::<f64>();
            let steady_w = 0.5 * (spacing.between_m(first, node) / time_s).powi(2);
            let rolls = self.upper()[node] > 0.0 && node > 0 && steady_w >= CREEP_W;
            if rolls {
                let after = choice.w[node + 1..].iter().take_while(|&&w| w < steady_w).count();
                rolling.w[first + 1..=node + after].fill(steady_w);
            }
            !rolls
        });
        (rolling.waits.len() < choice.waits.len()).then_some(rolling)
    }
}

/// A wait that the road itself makes at a node counts in the step after it, and so after a mark there.
pub(super) fn after_s(demands: &Demands, node: usize, last: usize) -> f64 {
    let wait = demands.waits.binary_search_by_key(&node, |&(at, _)| at).ok().filter(|_| node < last);
    wait.map_or(0.0, |index| demands.waits[index].1)
}
