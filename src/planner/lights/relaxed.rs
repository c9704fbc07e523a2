//! Bounds many choices of greens at once.

use super::light::{Light, leaves_s, step_s};
use super::timed::{Timed, after_s};
use super::timing::Green;
use crate::planner::full::bound;
use crate::planner::interior::demanded;
use crate::planner::interior::demands::{TimeMark, Unknowns};
use crate::planner::interior::iterate::Barrier;
use crate::planner::meet::Met;
use crate::planner::parallel::lanes::sum;
use crate::planner::solve::Planner;

const BARRIERS: [Barrier; 2] = [Barrier::COLD, Barrier::ROUGH];
/// A relaxed plan that waits for less than this needs no halt.
const NO_WAIT_S: f64 = 0.5;

/// The rough optimum where a light only has to be passed within a window, and can be waited for without halting.
#[derive(Debug)]
pub struct Relaxed {
    /// It has a bound, and no plan.
    pub met: Met,
    /// For each light, the latest that it can have committed, and when it crosses.
    pub passages_s: Vec<[f64; 2]>,
    /// The nodes of the lights at which it waits, each with its seconds.
    pub waits: Vec<(usize, f64)>,
}

impl Planner<'_> {
    /// Bounds every plan of at most `most_s` that takes a green within each of `windows`. `w` is a first guess.
    pub(crate) fn relax_greens(&self, timed: Timed, windows: &[Green], w: &[f64], most_s: f64) -> Relaxed {
        let Timed { lights, mut demands, cap_duals, charging, weights } = timed;
        let (stretch, spacing, last) = (self.envelope.stretch(self.problem), &self.problem.spacing, w.len() - 1);
        let solution = self.first_guess(lights, w, weights);
        let guess_s = leaves_s(spacing, &solution.w, demands.waits.iter().chain(&charging));
        let per_w =
            |light: &Light| if light.node < last { light.commit_s_per_w(self.problem, stretch.ceiling) } else { 0.0 };
        let (mut marks, mut waits, mut waited_s) = (Vec::<TimeMark>::new(), Vec::new(), 0.0);
        for (light, &[from_s, until_s]) in lights.iter().zip(windows) {
            let (node, per_w) = (light.node, if from_s > 0.0 { per_w(light) } else { 0.0 });
            let [from_s, until_s] = [from_s.max(-1.0), until_s].map(|time_s| time_s - after_s(&demands, node, last));
            // The mark at the line is on a time less some w, so the end of the window is held at the node before.
            if per_w > 0.0 && node > marks.last().map_or(1, |mark| mark.node + 1) && stretch.ceiling[node - 1] > 0.0 {
                let step_s = step_s(spacing, stretch.ceiling, node - 1);
                marks.push(TimeMark::at(node - 1, [0.0, until_s - step_s], guess_s[node - 1] + waited_s));
            }
            let unwaited_s = guess_s[node] + waited_s - after_s(&demands, node, last) - per_w * solution.w[node];
            let wait_s = (from_s - unwaited_s).max(0.0);
            let mark = TimeMark::at(node, [from_s, until_s], unwaited_s + wait_s);
            marks.push(TimeMark { per_w: [per_w, 0.0], wait_s: Some(wait_s), ..mark });
            waits.push((node, wait_s));
            waited_s += wait_s;
        }
        if marks.last().is_none_or(|mark| mark.node < last) {
            marks.push(TimeMark::at(last, [0.0, most_s + 1.0], guess_s[last] + waited_s));
        }
        demands.marks = marks;
        let mut unknowns = Unknowns { solution, cap_duals, waits, charging, ..Unknowns::default() };
        let (ending, least_s) = demanded::solve(&stretch, &demands, &mut unknowns, &self.spare, BARRIERS, |_, _| false);
        // A price of time below 0 has no bound on a single step, but all steps together take at most `most_s`.
        let lowest = unknowns.solution.weights.iter().fold(0.0, |lowest, (_, weights)| weights.step_time.min(lowest));
        unknowns.solution.weights.iter_mut().for_each(|(_, weights)| weights.step_time = weights.step_time.max(0.0));
        let bound_s =
            least_s + lowest * most_s + sum(&bound::node_bounds_s(&stretch, &unknowns.solution, bound::LOOSE));

        let w = &unknowns.solution.w;
        let times_s = leaves_s(spacing, w, demands.waits.iter().chain(&unknowns.waits).chain(&unknowns.charging));
        let passage_s = |light: &Light| [times_s[light.node] - per_w(light) * w[light.node], times_s[light.node]];
        let passages_s = lights.iter().map(passage_s).collect();
        let waits =
            unknowns.waits.iter().copied().filter(|&(node, wait_s)| wait_s > NO_WAIT_S || w[node] == 0.0).collect();
        // A sum that is not a number proves nothing.
        let met = Met { ending, unknowns, totals: None, bound_s: bound_s.max(f64::NEG_INFINITY), stages: Vec::new() };
        Relaxed { met, passages_s, waits }
    }
}
