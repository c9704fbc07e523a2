//! Bounds on when any plan can pass each light, from driving flat out between them.

use super::light::{Light, leaves_s};
use super::timing::Green;
use crate::planner::solve::Planner;

pub struct Reach<'a> {
    lights: &'a [Light],
    /// When the envelope leaves each node, if no light holds it up.
    pub flat_out_s: Vec<f64>,
    /// The least time from committing to each light to crossing it.
    committed_s: Vec<f64>,
}

impl<'a> Reach<'a> {
    pub fn new(planner: &Planner, lights: &'a [Light], waits: &[(usize, f64)]) -> Self {
        let (step_m, ceiling) = (planner.problem.step_m, planner.envelope.ceiling());
        let flat_out_s = leaves_s(step_m, ceiling, waits);
        let committed_s = lights.iter().map(|light| {
            let passage = light.passage(step_m, ceiling, &flat_out_s);
            passage.crosses_s - passage.commits_s
        });
        Self { lights, committed_s: committed_s.collect(), flat_out_s }
    }

    /// The soonest arrival, if `pick` gives each light's green from its index and the soonest time there.
    /// The error is the index of the light whose green cannot be reached.
    pub fn soonest_s(&self, mut pick: impl FnMut(usize, f64) -> Option<Green>) -> Result<f64, usize> {
        let mut delay_s = 0.0_f64;
        for (index, light) in self.lights.iter().enumerate() {
            let flat_out_s = self.flat_out_s[light.node];
            let green =
                pick(index, flat_out_s + delay_s).filter(|green| green[1] >= flat_out_s + delay_s).ok_or(index)?;
            delay_s = delay_s.max(green[0] - flat_out_s);
        }
        Ok(self.flat_out_s[self.flat_out_s.len() - 1] + delay_s)
    }

    /// The first greens that a vehicle reaches which is at full speed wherever it commits.
    pub fn first_greens(&self) -> Result<Vec<Green>, usize> {
        let mut delay_s = 0.0_f64;
        let green = |(index, (light, committed_s)): (usize, (&Light, &f64))| {
            let flat_out_s = self.flat_out_s[light.node];
            let green = light.timing.green_from(flat_out_s + delay_s).ok_or(index)?;
            delay_s = delay_s.max(green[0] + committed_s - flat_out_s);
            Ok(green)
        };
        self.lights.iter().zip(&self.committed_s).enumerate().map(green).collect()
    }

    /// For the road up to each light, and then for its end: how far behind the envelope a plan may be, and still arrive
    /// within `most_s`.
    pub fn most_delays_s(&self, most_s: f64) -> Vec<f64> {
        let mut delays_s = vec![most_s - self.flat_out_s[self.flat_out_s.len() - 1]];
        for light in self.lights.iter().rev() {
            let (flat_out_s, after_s) = (self.flat_out_s[light.node], delays_s[delays_s.len() - 1]);
            let green = light.timing.green_until((flat_out_s + after_s).min(1e9));
            delays_s.push(green.map_or(f64::NEG_INFINITY, |green| after_s.min(green[1] - flat_out_s)));
        }
        delays_s.reverse();
        delays_s
    }
}
