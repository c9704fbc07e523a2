//! Holds given speeds against the limits of force, power and jerk.

use super::breach::{Breaches, Limit};
use super::given::{Point, Sample};
use crate::trip::setup::Trip;
use crate::units::speed_mps;

/// A plan's forces are those at the start of each step, and a table has rounded speeds. So a limit may be passed by this
/// share, and by this much more.
const FORCE_SHARE: f64 = 0.05;
const FORCE_MPS2: f64 = 0.05;
const JERK_SHARE: f64 = 0.15;
/// Jerk is taken between samples that are about this far apart, since between nearer ones it is mostly rounding.
const JERK_S: f64 = 0.9;

impl Trip {
    pub(super) fn check_forces(&self, points: &[Point], found: &mut Breaches) {
        let (problem, mut at_node_w) = (&self.problem, 0.0);
        // The cap on traction is the grid's, and no limit of the vehicle.
        let mut terms = problem.terms();
        terms.cap_at_rest = f64::INFINITY;
        for [from, to] in points.array_windows() {
            at_node_w = if from.is_node { from.w } else { at_node_w };
            let mut link = problem.link(from.step);
            link.traction_cap = f64::INFINITY;
            let gain = problem.step_m * (to.w - from.w) / (to.at_m - from.at_m);
            // As work in a mean step: what it does, the most that it may, and which limit that is.
            let strain = |w: f64| {
                let unlimited = terms.at::<true>(link, w);
                let state = unlimited.under(problem.force_curve());
                let work = gain + state.resistance;
                let (most, by_power, by_style) = match work > 0.0 {
                    true => (state.traction, Limit::Power, Limit::Acceleration),
                    false => (state.braking, Limit::BrakingPower, Limit::Braking),
                };
                let limit = match most {
                    _ if most.power > 0.0 || (work > 0.0 && most.value < unlimited.traction.value) => by_power,
                    _ if most.grip > 0.0 => Limit::Grip,
                    _ => by_style,
                };
                (work.abs(), most.value, limit)
            };
            let excess = |(work, most, _): (f64, f64, Limit)| work - (1.0 + FORCE_SHARE) * most;
            let (work, most, limit) = strain(from.w);
            if excess((work, most, limit)).min(excess(strain(at_node_w))) > FORCE_MPS2 * problem.step_m {
                let [value, allowed] = match limit {
                    Limit::Power | Limit::BrakingPower => {
                        [work, most].map(|work| work * problem.inertia_kg * speed_mps(from.w) / 1000.0)
                    }
                    Limit::Grip => [work, most],
                    _ => [gain.abs(), gain.abs() - (work - most)],
                };
                found.add(limit, from.at_m, value / problem.step_m, allowed / problem.step_m);
            }
        }
    }

    pub(super) fn check_jerk(&self, samples: &[Sample], found: &mut Breaches) {
        let most_mps3 = self.options.comfort_of(&self.vehicle).jerk_mps3;
        // From each halt on: the place, the time and the speed of samples that are far enough apart.
        let (mut kept, mut time_s) = (vec![[0.0, 0.0, speed_mps(samples[0].w)]], 0.0);
        for [from, to] in samples.array_windows() {
            time_s += from.time_to_s(*to);
            if to.w == 0.0 {
                kept.clear();
            } else if kept.last().is_none_or(|&[_, last_s, _]| time_s - last_s >= JERK_S) {
                kept.push([to.at_m, time_s, speed_mps(to.w)]);
                let [.., [_, first_s, first_mps], [at_m, middle_s, middle_mps], [_, last_s, last_mps]] = kept[..]
                else {
                    continue;
                };
                let change_mps2 =
                    (last_mps - middle_mps) / (last_s - middle_s) - (middle_mps - first_mps) / (middle_s - first_s);
                // Where the speed changes much from one sample to the next, a plan counts that of the middle one.
                let slowness = (middle_mps / (0.25 * (first_mps + 2.0 * middle_mps + last_mps))).min(1.0);
                let jerk_mps3 = slowness * 2.0 * change_mps2.abs() / (last_s - first_s);
                if jerk_mps3 > (1.0 + JERK_SHARE) * most_mps3 {
                    found.add(Limit::Jerk, at_m, jerk_mps3, most_mps3);
                }
            }
        }
    }
}
