//! The envelope's sweeps under the full model.

use super::link::{StepState, Terms};
use crate::planner::model::force_curve::ForceCurve;
use crate::planner::model::motion::Motion;
use crate::planner::model::problem::Problem;
use crate::planner::parallel::lanes::{clamp, max, min};

/// Bisection alone would need about 60.
const MOST_ROOT_STEPS: usize = 100;

#[derive(Clone, Copy)]
pub struct Full<'a> {
    pub problem: &'a Problem,
    terms: Terms,
    curve: Option<&'a ForceCurve>,
    /// Whether cornering takes from the grip for traction. It always does for braking.
    shares_traction: bool,
}

impl<'a> Full<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self { problem, terms: problem.terms(), curve: problem.force_curve(), shares_traction: true }
    }

    /// In a bend, or where the curve of force falls steeply, a slower start can give a faster end. With the whole grip for
    /// traction and an eased curve it cannot, so the sweeps of this vehicle bound every profile of the real one.
    pub fn relaxed(self) -> Self {
        Self { shares_traction: false, curve: self.problem.extras.eased_curve.as_deref().or(self.curve), ..self }
    }

    #[inline(always)]
    fn state(&self, step: usize, w: f64, shares_grip: bool) -> StepState {
        let link = self.problem.link(step);
        if shares_grip && link.bend > 0.0 { self.terms.at::<true>(link, w) } else { self.terms.at::<false>(link, w) }
    }

    #[inline(always)]
    fn change_limit(&self, step: usize) -> f64 {
        self.problem.extras.change_limit.get(step).copied().unwrap_or(0.0)
    }

    /// The lowest next w, and its slope.
    #[inline(always)]
    fn braking(&self, step: usize, w: f64) -> [f64; 2] {
        let (state, limit) = (self.state(step, w, true), self.change_limit(step));
        let length = self.problem.length(step);
        match w - length * (state.resistance + state.braking.value) {
            next if limit < 0.0 && next < w + limit => [w + limit, 1.0],
            next => [next, 1.0 - length * (state.resistance_slope + state.slope(state.braking))],
        }
    }

    /// The highest next w, and its slope.
    #[inline(always)]
    fn accelerating(&self, step: usize, w: f64) -> [f64; 2] {
        let (state, limit) = (self.state(step, w, self.shares_traction).under(self.curve), self.change_limit(step));
        let length = self.problem.length(step);
        match w + length * (state.traction.value - state.resistance) {
            next if limit > 0.0 && next > w + limit => [w + limit, 1.0],
            next => [next, 1.0 + length * (state.slope(state.traction) - state.resistance_slope)],
        }
    }
}

impl Motion for Full<'_> {
    #[inline(always)]
    fn coast(&self, step: usize, w: f64) -> f64 {
        w - self.problem.length(step) * self.terms.gliding_loss(&self.state(step, w, self.terms.is_overrun))
    }

    #[inline(always)]
    fn brake(&self, step: usize, w: f64) -> f64 {
        self.braking(step, w)[0]
    }

    #[inline(always)]
    fn rise_to(&self, step: usize, w: f64, target: f64) -> f64 {
        min(target, self.accelerating(step, w)[0])
    }

    #[inline(always)]
    fn before_braking(&self, step: usize, next: f64, limit: f64) -> f64 {
        // Most nodes are at their limit, and that test need not wait for the node after it.
        if limit == 0.0 || self.brake(step, limit) <= next {
            return if limit == 0.0 && self.brake(step, 0.0) > next { -1.0 } else { limit };
        }
        if next < self.problem.length(step) * self.problem.drop[step].abs() + 1.0 && self.brake(step, 0.0) > next {
            return -1.0;
        }
        root(
            next,
            [0.0, limit],
            next,
            #[inline(always)]
            |w| self.braking(step, w),
        )
    }

    fn before_accelerating(&self, step: usize, next: f64, limit: f64) -> f64 {
        // Only a stop is at rest, and the traction cap holds just above it.
        let least = min(f64::MIN_POSITIVE, limit);
        if self.accelerating(step, least)[0] >= next {
            return 0.0;
        }
        root(next, [0.0, limit], next, |w| self.accelerating(step, w))
    }

    fn can_start(&self, step: usize) -> bool {
        let link = self.problem.link(step);
        let by_curve = self.curve.map_or(f64::INFINITY, |curve| curve.line(0.0).at_rest);
        link.drop + 0.5 * link.air * link.wind * link.wind.abs() <= min(min(link.grip, link.traction_cap), by_curve)
    }

    fn can_stop(&self, step: usize) -> bool {
        let link = self.problem.link(step);
        -link.drop - 0.5 * link.air * link.wind * link.wind.abs() <= link.grip
    }

    fn is_gentle(&self) -> bool {
        (0..self.problem.nodes() - 1).all(|step| self.can_start(step) && self.can_stop(step))
    }
}

/// Where `function`, which gives a value and a slope, rises through `target`. If it never does, the top of the bracket.
#[inline(always)]
fn root(target: f64, [mut low, mut high]: [f64; 2], guess: f64, function: impl Fn(f64) -> [f64; 2]) -> f64 {
    let mut w = clamp(guess, low, high);
    for _ in 0..MOST_ROOT_STEPS {
        let [value, slope] = function(w);
        let miss = value - target;
        if miss.abs() <= 4.0 * f64::EPSILON * max(w, target) {
            return w;
        }
        *(if miss > 0.0 { &mut high } else { &mut low }) = w;
        let newton = w - miss / slope;
        w = if low < newton && newton < high { newton } else { 0.5 * (low + high) };
        if w <= low || w >= high {
            break;
        }
    }
    low
}
