//! A driver who knows no timing, and brakes for each red until it turns green.

use super::light::{Light, leaves_s};
use crate::planner::envelope::fastest_under;
use crate::planner::solve::Planner;

/// Easing the jerk can move a driver into the red again, so a light may take this many tries.
const MOST_TRIES: usize = 3;

type Waits = Vec<(usize, f64)>;

impl Planner<'_> {
    /// `w` as that driver drives it, and each node at which they wait for a light, with its seconds.
    /// `waits` are those that the lights have no part in.
    pub(crate) fn stopping_at_red(
        &self,
        lights: &[Light],
        waits: &[(usize, f64)],
        mut w: Vec<f64>,
    ) -> Option<(Vec<f64>, Waits)> {
        let (step_m, mut at_lights) = (self.problem.step_m, Vec::new());
        let times_s = |w: &[f64], at_lights: &[_]| leaves_s(step_m, w, waits.iter().chain(at_lights));
        let held = |w: &[f64], node: usize, most_w: f64| {
            let mut limits = w.to_vec();
            limits[node] = limits[node].min(most_w);
            fastest_under(self.problem, limits).ok()
        };
        for light in lights {
            for tries in 1..=MOST_TRIES {
                if light.green_of(light.passage(step_m, &w, &times_s(&w, &at_lights))).is_some() {
                    break;
                }
                let halting = held(&w, light.node, 0.0)?;
                let (passing_s, halting_s) = (times_s(&w, &at_lights), times_s(&halting, &at_lights));
                let green_s = light.timing.green_from(passing_s[light.node])?[0];
                let released = halting_s.partition_point(|&time_s| time_s < green_s);
                if released < light.node && tries < MOST_TRIES {
                    w = held(&w, released, halting[released])?;
                } else {
                    let there_s = halting_s[light.node];
                    at_lights.push((light.node, (light.timing.green_from(there_s)?[0] - there_s).max(0.0)));
                    w = halting;
                }
            }
        }
        Some((w, at_lights))
    }
}
