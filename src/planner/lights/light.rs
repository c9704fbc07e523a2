//! A light on a problem's road, and the audit of a profile against it.
//!
//! A vehicle *commits* to a light when it can no longer stop at the line. It has to commit and cross within one green.

use super::timing::{Green, ROUNDING_S, Timing};
use crate::planner::full::sweeps::Full;
use crate::planner::model::motion::Motion;
use crate::planner::model::problem::Problem;
use crate::planner::model::spacing::Spacing;
use crate::units::speed_mps;

/// By this much w may pass the curve of stopping, for rounding.
const ROUNDING_W: f64 = 1e-6;

#[derive(Debug, Clone)]
pub struct Light {
    pub node: usize,
    /// Less the margins.
    pub timing: Timing,
    /// The most w from which the vehicle can stop at the line: there, and at each node back to where every w can.
    stopping_w: Vec<f64>,
}

/// How a profile passes a light.
#[derive(Debug, Clone, Copy)]
pub struct LightPassage {
    /// The step in which it can no longer stop, and at what share of that. `None` if that is at the line or the start.
    pub committing: Option<(usize, f64)>,
    pub commits_s: f64,
    /// After any wait at the line.
    pub crosses_s: f64,
}

impl Light {
    pub fn new(problem: &Problem, node: usize, timing: Timing) -> Self {
        let (motion, mut stopping_w) = (Full::new(problem), vec![0.0]);
        for step in (0..node).rev() {
            let (next_w, above_w) = (stopping_w[node - 1 - step], 2.0 * problem.w_max[step] + 1e3);
            stopping_w.push(motion.before_braking(step, next_w, above_w).max(0.0));
            if next_w > problem.w_max[step + 1] {
                break;
            }
        }
        Self { node, timing, stopping_w }
    }

    /// Far from the line it is infinite.
    pub fn stopping_w(&self, node: usize) -> f64 {
        self.stopping_w.get(self.node - node).copied().unwrap_or(f64::INFINITY)
    }

    /// The first node at which a profile may be unable to stop.
    pub fn first_node(&self) -> usize {
        self.node + 1 - self.stopping_w.len()
    }

    /// A plan that crosses the line with w has committed at least this many times w seconds before. Its excess over
    /// the curve of stopping grows from 0 to w, and no faster than full traction and that curve's fall make it.
    pub fn commit_s_per_w(&self, problem: &Problem, ceiling: &[f64]) -> f64 {
        let (motion, steps) = (Full::new(problem).relaxed(), self.first_node()..self.node);
        let growth = |step: usize| {
            let rise = |w: f64| motion.rise_to(step, w, f64::INFINITY) - w;
            (rise(0.0).max(rise(ceiling[step])) + self.stopping_w(step) - self.stopping_w(step + 1))
                * problem.per_length(step)
        };
        let top_w = ceiling[self.first_node()..=self.node].iter().copied().fold(0.0, f64::max);
        let per_w = problem.step_m / (speed_mps(top_w) * steps.map(growth).fold(0.0, f64::max));
        if per_w.is_finite() && ceiling[self.node] > 0.0 { per_w } else { 0.0 }
    }

    /// `leaves_s` is when `w` leaves each node.
    pub fn passage(&self, spacing: &Spacing, w: &[f64], leaves_s: &[f64]) -> LightPassage {
        let excess = |node: usize| w[node] - self.stopping_w(node) - ROUNDING_W;
        let committed = (self.first_node()..=self.node).find(|&node| excess(node) > 0.0);
        let crosses_s = leaves_s[self.node];
        let (committing, commits_s) = match committed {
            None => (None, crosses_s),
            Some(0) => (None, 0.0),
            Some(node) => {
                let share = 1.0 - excess(node) / (excess(node) - excess(node - 1));
                let (from_w, there_w) = (w[node - 1], w[node - 1] + share * (w[node] - w[node - 1]));
                let within_s = 2.0 * share * spacing.step_m(node - 1) / (speed_mps(from_w) + speed_mps(there_w));
                (Some((node - 1, share)), leaves_s[node - 1] + within_s)
            }
        };
        LightPassage { committing, commits_s, crosses_s }
    }

    /// The green that `passage` lies in, if it does.
    pub fn green_of(&self, passage: LightPassage) -> Option<Green> {
        self.timing
            .green_from(passage.crosses_s - ROUNDING_S)
            .filter(|green| green[0] <= passage.commits_s + ROUNDING_S)
    }
}

/// How long `w` takes for `step`.
#[inline(always)]
pub fn step_s(spacing: &Spacing, w: &[f64], step: usize) -> f64 {
    2.0 * spacing.step_m(step) / (speed_mps(w[step]) + speed_mps(w[step + 1]))
}

/// When `w` leaves each node. Each of `waits` is a node and its seconds.
pub fn leaves_s<'a>(spacing: &Spacing, w: &[f64], waits: impl IntoIterator<Item = &'a (usize, f64)>) -> Vec<f64> {
    let steps_s = (0..w.len() - 1).map(|step| step_s(spacing, w, step));
    let mut times_s = Vec::from_iter([0.0].into_iter().chain(steps_s));
    waits.into_iter().for_each(|&(node, wait_s)| times_s[node] += wait_s);
    (1..times_s.len()).for_each(|node| times_s[node] += times_s[node - 1]);
    times_s
}
