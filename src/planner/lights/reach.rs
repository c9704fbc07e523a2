//! Bounds on when any plan can pass each light, from driving flat out between them.

use super::light::{Light, leaves_s};
use super::timing::{Green, ROUNDING_S};
use crate::planner::solve::Planner;

/// Stands for no bound on a time. It is over thirty years.
const LATEST_S: f64 = 1e9;

pub struct Reach<'a> {
    lights: &'a [Light],
    /// When the envelope leaves each node, if no light holds it up.
    pub flat_out_s: Vec<f64>,
}

impl<'a> Reach<'a> {
    pub fn new(planner: &Planner, lights: &'a [Light], waits: &[(usize, f64)]) -> Self {
        Self { lights, flat_out_s: leaves_s(&planner.problem.spacing, planner.envelope.ceiling(), waits) }
    }

    /// For each light, from the start of the first green that a plan of at most `most_s` may take to the end of the last.
    pub fn all_greens(&self, most_s: f64) -> Result<Vec<Green>, usize> {
        self.narrowed(vec![[0.0, LATEST_S]; self.lights.len()], most_s)
    }

    /// The same, of the greens that reach into `windows`. The error is the index of a light that has none.
    pub fn narrowed(&self, mut windows: Vec<Green>, most_s: f64) -> Result<Vec<Green>, usize> {
        let mut delay_s = 0.0_f64;
        for (index, (light, window)) in self.lights.iter().zip(&mut windows).enumerate() {
            let soonest_s = (self.flat_out_s[light.node] + delay_s).max(window[0] + ROUNDING_S);
            window[0] =
                light.timing.green_from(soonest_s).filter(|green| green[0].max(soonest_s) <= window[1]).ok_or(index)?
                    [0];
            delay_s = delay_s.max(window[0] - self.flat_out_s[light.node]);
        }
        let mut most_delay_s = most_s - self.flat_out_s[self.flat_out_s.len() - 1];
        for (index, (light, window)) in self.lights.iter().zip(&mut windows).enumerate().rev() {
            let latest_s = (self.flat_out_s[light.node] + most_delay_s).min(window[1] - ROUNDING_S);
            window[1] = light
                .timing
                .green_until(latest_s)
                .filter(|green| green[1] > window[0] && most_delay_s >= 0.0)
                .ok_or(index)?[1];
            most_delay_s = most_delay_s.min(window[1] - self.flat_out_s[light.node]);
        }
        Ok(windows)
    }

    /// For the road up to each light, and then for its end: how far behind the envelope a plan may be, and still arrive
    /// within `most_s`.
    pub fn most_delays_s(&self, most_s: f64) -> Vec<f64> {
        let mut delays_s = vec![most_s - self.flat_out_s[self.flat_out_s.len() - 1]];
        for light in self.lights.iter().rev() {
            let (flat_out_s, after_s) = (self.flat_out_s[light.node], delays_s[delays_s.len() - 1]);
            let green = light.timing.green_until((flat_out_s + after_s).min(LATEST_S));
            delays_s.push(green.map_or(f64::NEG_INFINITY, |green| after_s.min(green[1] - flat_out_s)));
        }
        delays_s.reverse();
        delays_s
    }
}
