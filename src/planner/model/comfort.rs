//! Holds a problem to what its driver puts up with.

use super::problem::Problem;

use crate::planner::envelope::Envelope;
use crate::planner::full::link::resistance_range;
use crate::planner::parallel::lanes::{max, min};
use crate::vehicle::{Comfort, Style};

/// A vehicle that lacks the power to keep a limit may pass it by this factor more than it must, which leaves it a choice.
const SPARE: f64 = 1.02;

impl Problem {
    /// Keeps the limits of `style`, but for the sideways one, which belongs in `w_max`. Call it after setting the ends and
    /// the wind.
    pub fn with_style(self, style: Style) -> Self {
        let comfort = style.comfort(self.mass_kg, self.lasting_braking_w);
        let mut problem = self.with_comfort(comfort);
        problem.restrain_coasting(comfort);
        problem
    }

    /// Coasting is still allowed, until [`Self::restrain_coasting`].
    pub(crate) fn with_comfort(mut self, comfort: Comfort) -> Self {
        self.dynamics.comfort_gain = self.step_m * comfort.acceleration_mps2;
        self.dynamics.comfort_loss = self.step_m * comfort.braking_mps2;
        self.extras.jerk = min(self.extras.jerk, self.step_m * self.step_m * comfort.jerk_mps3);
        self.extras.braking_power = self.step_m * comfort.braking_power_w / self.inertia_kg;
        self.set_least_speed_share(comfort.least_speed_share);
        self
    }

    /// Of the fastest profile's speed at each place.
    pub(crate) fn set_least_speed_share(&mut self, share: f64) {
        self.extras.least_w_share = share * share;
    }

    /// Lets the least speed give way from `before_m` before each of `nodes` to `after_m` after it.
    pub(crate) fn allow_dawdling(&mut self, nodes: impl Iterator<Item = usize>, [before_m, after_m]: [f64; 2]) {
        let around = |node: usize| {
            let at_m = self.spacing.at_m(node);
            self.spacing.touching(at_m - before_m, at_m + after_m)
        };
        self.extras.unhurried = nodes.map(around).collect();
    }

    pub(crate) fn least_speed_share(&self) -> Option<f64> {
        self.has_least_speed().then(|| self.extras.least_w_share.sqrt())
    }

    /// Limits the change of w on each step that is so steep that coasting would break a limit of `comfort`.
    /// Where the fastest profile lacks the power or the grip for that, the limit is what it can do.
    pub(crate) fn restrain_coasting(&mut self, comfort: Comfort) {
        self.extras.change_limit.clear();
        if !comfort.holds_when_coasting {
            return;
        }
        // A road that cannot be driven says so when it is planned.
        let Ok(flat_out) = Envelope::flat_out(self) else { return };
        let (terms, steps) = (self.terms(), self.nodes() - 1);
        let mut limits = Vec::new();
        for (step, &w) in flat_out[..steps].iter().enumerate() {
            let link = self.link(step);
            let [least, most] = resistance_range(&terms, link, [0.0, (2.0 * w).sqrt()]);
            if -least > terms.comfort_gain || most > terms.comfort_loss {
                let state = terms.at::<true>(link, w).under(self.force_curve());
                limits.resize(steps, 0.0);
                let limit = match most > terms.comfort_loss {
                    true => -max(terms.comfort_loss, SPARE * (most - state.traction.value)),
                    false => max(terms.comfort_gain, SPARE * (-least - state.braking.value)),
                };
                limits[step] = link.length * limit;
            }
        }
        self.extras.change_limit = limits;
    }
}
