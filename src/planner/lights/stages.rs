//! The road as a few long stages, which are shortest near the lights, and the ways to drive one.

use super::light::{Light, step_s};
use crate::planner::full::link::{Link, Terms};
use crate::planner::model::force_curve::ForceCurve;
use crate::planner::parallel::lanes::{clamp, max, min};
use crate::planner::solve::Planner;
use crate::units::speed_mps;

/// A stage is at least this long, in metres and in seconds at the limit.
const SHORTEST: [f64; 2] = [18.0, 1.3];
/// Away from the lights and the ends, it is this share of the distance to the nearest.
const GROWTH: f64 = 0.3;
const LONGEST_M: f64 = 250.0;
/// On a very long road, stages are longer, so that there are about this many between the lights.
const MOST_LONG_STAGES: f64 = 1500.0;
/// Nobody rolls slower than 1 m/s. They wait at the line instead.
pub const CREEP_W: f64 = 0.5;

pub struct SearchStage {
    pub first: usize,
    pub last: usize,
    /// With the stage's mean slope.
    link: Link,
    terms: Terms,
    curve: Option<std::sync::Arc<ForceCurve>>,
    steps: f64,
    length_m: f64,
    drawn_kg: f64,
    /// The envelope's w at its two ends, and its time between them.
    upper_w: [f64; 2],
    least_s: f64,
    lower_w: f64,
}

/// One way to drive a stage.
#[derive(Clone, Copy)]
pub struct Move {
    pub w: f64,
    pub speed_mps: f64,
    pub time_s: f64,
    /// Without the auxiliaries.
    pub energy_j: f64,
}

pub fn stages(planner: &Planner, lights: &[Light]) -> Vec<SearchStage> {
    let (problem, upper) = (planner.problem, planner.upper());
    let (spacing, last) = (&problem.spacing, problem.nodes() - 1);
    let near = Vec::from_iter([0].into_iter().chain(lights.iter().map(|light| light.node)).chain([last]));
    let longest_m = max(LONGEST_M, spacing.length_m() / MOST_LONG_STAGES);
    let (mut stages, mut first) = (Vec::new(), 0);
    while first < last {
        let next = near.partition_point(|&node| node <= first);
        let apart_m = min(spacing.between_m(near[next - 1], first), spacing.between_m(first, near[next]));
        let shortest_m = max(SHORTEST[0], SHORTEST[1] * speed_mps(upper[first]));
        let from_m = spacing.at_m(first);
        let length_m = max(shortest_m, min(GROWTH * apart_m, longest_m));
        let steps = spacing.nearest(from_m + length_m).saturating_sub(first).max(2);
        let end = near[next].min(spacing.nearest(from_m + 1.5 * length_m).max(first + steps + 1));
        let halt = (first + 1..end).find(|&node| upper[node] == 0.0).or((end == near[next]).then_some(end));
        // A stage from rest to rest could not move.
        let end = match halt {
            Some(halt) if upper[first] + upper[halt] == 0.0 || halt - first > steps => {
                spacing.nearest(0.5 * (from_m + spacing.at_m(halt))).clamp(first + 1, (halt - 1).max(first + 1))
            }
            halt => halt.unwrap_or(first + steps),
        };
        let steps = spacing.between_m(first, end) / problem.step_m;
        let drop = (first..end).map(|step| problem.length(step) * problem.drop[step]).sum::<f64>() / steps;
        stages.push(SearchStage {
            first,
            last: end,
            link: Link { drop, ..problem.link((first + end) / 2) },
            terms: problem.terms(),
            curve: problem.extras.force_curve.clone(),
            steps,
            length_m: spacing.between_m(first, end),
            drawn_kg: problem.drawn_kg,
            upper_w: [upper[first], upper[end]],
            least_s: (first..end).map(|step| step_s(spacing, upper, step)).sum(),
            lower_w: min(max(planner.lower()[end], CREEP_W), upper[end]),
        });
        first = end;
    }
    stages
}

impl SearchStage {
    /// Gives `take` each way on from `w`, from full power down to full braking. With `may_halt`, the last ends at rest.
    #[inline(always)]
    pub fn each_move(&self, w: f64, speed: f64, may_halt: bool, mut take: impl FnMut(Move)) {
        let (terms, steps) = (&self.terms, self.steps);
        let state = terms.at::<false>(self.link, w).under(self.curve.as_deref());
        let rough_w = clamp(w + 0.5 * steps * (state.traction.value - state.resistance), CREEP_W, 2.0 * w + 100.0);
        let halfway = terms.at::<false>(self.link, rough_w).under(self.curve.as_deref());
        let is_flat_out = w == self.upper_w[0];
        let rise = steps * (halfway.traction.value - halfway.resistance);
        let rise = if is_flat_out { max(rise, self.upper_w[1] - w) } else { rise };
        let glide = -steps * terms.gliding_loss(&state);
        let fall = -steps * (state.resistance + state.braking.value);
        let changes = [rise, 0.4 * rise, 0.12 * rise, min(rise, 0.0), glide, glide + 0.35 * (fall - glide), fall];
        let ends_w = changes.map(|change| clamp(w + change, self.lower_w, self.upper_w[1]));
        let mut before_w = f64::NAN;
        for next_w in ends_w.into_iter().chain((may_halt && w > 0.0).then_some(0.0)) {
            if next_w == std::mem::replace(&mut before_w, next_w) {
                continue;
            }
            let (change, next_speed) = (next_w - w, speed_mps(next_w));
            let work = change / steps + state.resistance + 0.5 * change * state.resistance_slope;
            let even_s =
                if is_flat_out && next_w == self.upper_w[1] { 0.0 } else { 2.0 * self.length_m / (speed + next_speed) };
            let energy_j = self.drawn_kg * steps * terms.energy(&state, w + 0.5 * change, work);
            take(Move { w: next_w, speed_mps: next_speed, time_s: max(even_s, self.least_s), energy_j });
        }
    }
}
