//! A driver who knows no timing, and brakes for each red until it turns green.

use super::light::{Light, leaves_s, step_s};
use super::search::Choice;
use crate::planner::halts::Halt;
use crate::planner::model::spacing::Spacing;
use crate::planner::solve::Planner;

/// Easing the jerk can move a driver into the red again, so a light may take this many tries.
const MOST_TRIES: usize = 3;

type Waits = Vec<(usize, f64)>;

/// A profile that is changed near one light after another, and timed only as far as is needed.
struct Run<'a> {
    spacing: &'a Spacing,
    w: Vec<f64>,
    waits_s: Vec<f64>,
    leaves_s: Vec<f64>,
}

impl Run<'_> {
    /// When it leaves each node up to `last`.
    fn times_s(&mut self, last: usize) -> &[f64] {
        for node in self.leaves_s.len()..=last {
            let arrives_s =
                node.checked_sub(1).map_or(0.0, |from| self.leaves_s[from] + step_s(self.spacing, &self.w, from));
            self.leaves_s.push(arrives_s + self.waits_s[node]);
        }
        &self.leaves_s[..=last]
    }

    /// Puts `part` in, and gives what was there.
    fn swap(&mut self, mut part: Halt) -> Halt {
        self.w[part.first..][..part.w.len()].swap_with_slice(&mut part.w);
        self.leaves_s.truncate(part.first);
        part
    }
}

impl Planner<'_> {
    /// `w` as that driver drives it, and each node at which they wait for a light, with its seconds.
    /// `waits` are those that the lights have no part in.
    pub(crate) fn stopping_at_red(
        &self,
        lights: &[Light],
        waits: &[(usize, f64)],
        w: Vec<f64>,
    ) -> Option<(Vec<f64>, Waits)> {
        if lights.is_empty() {
            return Some((w, Vec::new()));
        }
        let (spacing, mut at_lights) = (&self.problem.spacing, Vec::new());
        let mut run = Run { spacing, waits_s: vec![0.0; w.len()], w, leaves_s: Vec::new() };
        waits.iter().for_each(|&(node, wait_s)| run.waits_s[node] += wait_s);
        for light in lights {
            for tries in 1..=MOST_TRIES {
                let passes_s = run.times_s(light.node)[light.node];
                if light.green_of(light.passage(spacing, &run.w, &run.leaves_s)).is_some() {
                    break;
                }
                let green_s = light.timing.green_from(passes_s)?[0];
                let passing = run.swap(self.held(&run.w, light.node, 0.0)?);
                let released = run.times_s(light.node).partition_point(|&time_s| time_s < green_s);
                if released < light.node && tries < MOST_TRIES {
                    let released_w = run.w[released];
                    run.swap(passing);
                    run.swap(self.held(&run.w, released, released_w)?);
                } else {
                    let there_s = run.leaves_s[light.node];
                    let wait_s = (light.timing.green_from(there_s)?[0] - there_s).max(0.0);
                    at_lights.push((light.node, wait_s));
                    run.waits_s[light.node] += wait_s;
                    run.leaves_s.truncate(light.node);
                }
            }
        }
        Some((run.w, at_lights))
    }

    /// The greens that such a driver takes who goes flat out.
    pub(crate) fn choice_flat_out(&self, lights: &[Light], waits: &[(usize, f64)]) -> Option<Choice> {
        let (w, at_lights) = self.stopping_at_red(lights, waits, self.upper().to_vec())?;
        let leaves_s = leaves_s(&self.problem.spacing, &w, waits.iter().chain(&at_lights));
        let greens = lights.iter().map(|light| light.timing.green_from(leaves_s[light.node] - 1e-6));
        let wait_s = |node: usize| at_lights.iter().filter(|wait| wait.0 == node).map(|wait| wait.1).sum();
        let at_rest = lights.iter().filter(|light| w[light.node] == 0.0);
        let waits = at_rest.map(|light| (light.node, wait_s(light.node))).collect();
        Some(Choice { greens: greens.collect::<Option<_>>()?, waits, w })
    }
}
