//! The paper's dynamic programme (its Algorithms 2 and 3), with the corrected cruise speeds.
//!
//! A node has up to four states: the two bounds and the two cruise levels. A move coasts from a
//! state for any number of steps, inside the envelope, and then takes one step onto a state.
//!
//! All coasts advance together, node by node. Coasts never cross, so they stay sorted: those
//! that leave the envelope are at the ends, those in reach of a state are found by bisection,
//! and the rest is one vector loop. A coast that is too slow ever to be in reach of a state is dropped at once.

use std::collections::VecDeque;

use multiversion::multiversion;

use crate::planner::envelope::Envelope;
use crate::planner::model::dynamics::Dynamics;
use crate::planner::model::problem::Problem;

const STATES: usize = 4;
/// Relative slack on a step's reach, without which rounding would forbid riding a bound.
const RIDING_TOLERANCE: f64 = 1e-13;
/// Far more than a step's rounding, so that no coast is dropped for that.
const USEFUL_SLACK_W: f64 = 1e-9;

/// The coasts that are under way, in order of w.
#[derive(Default)]
struct Coasts {
    w: VecDeque<f64>,
    cost: VecDeque<f64>,
    /// The state where each began, as node·`STATES` + state.
    origin: VecDeque<u32>,
}

impl Coasts {
    fn begin(&mut self, w: f64, cost: f64, origin: usize) {
        let index = self.w.partition_point(|&other| other < w);
        self.w.insert(index, w);
        self.cost.insert(index, cost);
        self.origin.insert(index, origin as u32);
    }

    /// Takes every coast through one step, and pays for the time at the node that it reaches.
    #[inline(always)]
    fn advance(&mut self, dynamics: Dynamics, drop: f64) {
        // The three queues grow and shrink alike, so they wrap at the same place.
        let (w, cost) = (self.w.as_mut_slices(), self.cost.as_mut_slices());
        assert_eq!(w.0.len(), cost.0.len());
        for (w, cost) in [(w.0, cost.0), (w.1, cost.1)] {
            for (w, cost) in w.iter_mut().zip(cost) {
                *w = dynamics.coast(*w, drop);
                *cost += slowness(*w);
            }
        }
    }

    fn keep_between(&mut self, lower: f64, upper: f64) {
        while self.w.front().is_some_and(|&w| w < lower || w <= 0.0) {
            self.w.pop_front();
            self.cost.pop_front();
            self.origin.pop_front();
        }
        while self.w.back().is_some_and(|&w| w > upper) {
            self.w.pop_back();
            self.cost.pop_back();
            self.origin.pop_back();
        }
    }
}

/// 1/v, to 14 digits. Nearly all of the programme's time goes here, and a root and a division in single precision with one
/// Newton step are quicker than in double.
#[inline(always)]
fn slowness(w: f64) -> f64 {
    let rough = f64::from(1.0 / (2.0 * w as f32).sqrt());
    rough * (1.5 - w * rough * rough)
}

/// The best profile among those that the programme explores.
#[multiversion(targets("x86_64+avx2"))]
pub fn solve(problem: &Problem, envelope: &Envelope, lambda: f64) -> Vec<f64> {
    let dynamics = problem.dynamics;
    let prices = problem.prices(lambda);
    let [traction_cruise, braking_cruise] = prices.cruise_w(&dynamics);
    let states = |node: usize| [envelope.upper[node], envelope.lower[node], traction_cruise, braking_cruise];
    let nodes = problem.nodes();
    let is_distinct = |[upper, lower, ..]: [f64; STATES], state: usize, level: f64| {
        state == 0 || (level < upper && level > 0.0 && (state == 1 || level > lower))
    };
    // The least w at the node before from which one step gets to `level`.
    let slowest_to = |node: usize, level: f64| {
        let slowest = dynamics.before_accelerating(level, problem.step(node - 1)) - RIDING_TOLERANCE * (level + 1.0);
        // Inverting the power limit magnifies rounding, so the envelope's own step is let in.
        slowest.min(envelope.upper[node - 1])
    };
    // The least w at each node from which a coast ever comes in reach of a state.
    let mut useful = envelope.lower.clone();
    for node in (1..nodes).rev() {
        let levels = states(node);
        let distinct = (0..STATES).filter(|&state| is_distinct(levels, state, levels[state]));
        let stepping = slowest_to(node, distinct.map(|state| levels[state]).fold(f64::INFINITY, f64::min));
        let coasting = (useful[node] + problem.drop[node - 1]) * dynamics.inverse_keep;
        useful[node - 1] = useful[node - 1].max(stepping.min(coasting) - USEFUL_SLACK_W);
    }
    let mut came_from = vec![0_u32; nodes * STATES];
    let mut coasts = Coasts::default();
    coasts.begin(problem.w_start, 0.0, 0);

    for node in 1..nodes {
        let step = problem.step(node - 1);
        let levels = states(node);
        let (upper, timed) = (levels[0], problem.is_timed(node));
        let mut costs = [f64::INFINITY; STATES];
        for (state, &level) in levels.iter().enumerate() {
            if !is_distinct(levels, state, level) {
                continue;
            }
            let slowest = slowest_to(node, level);
            let fastest = dynamics.before_braking(level, step) + RIDING_TOLERANCE * (level + 1.0);
            let from = coasts.w.partition_point(|&w| w < slowest);
            let to = coasts.w.partition_point(|&w| w <= fastest).max(from);
            let mut best = None;
            for (index, (&w, &cost)) in (from..).zip(coasts.w.range(from..to).zip(coasts.cost.range(from..to))) {
                let cost = cost + prices.cost(level - dynamics.coast(w, step.drop));
                if cost < costs[state] {
                    (costs[state], best) = (cost, Some(index));
                }
            }
            if let Some(index) = best {
                came_from[node * STATES + state] = coasts.origin[index];
            }
        }
        coasts.advance(dynamics, step.drop);
        coasts.keep_between(useful[node], upper);
        for (state, (level, cost)) in levels.into_iter().zip(costs).enumerate() {
            if cost.is_finite() {
                let time = if timed { 1.0 / (2.0 * level).sqrt() } else { 0.0 };
                coasts.begin(level, cost + time, node * STATES + state);
            }
        }
    }

    let mut w = vec![problem.w_end; nodes];
    let mut state = (nodes - 1) * STATES;
    while state >= STATES {
        let origin = came_from[state] as usize;
        let start = origin / STATES;
        w[start] = states(start)[origin % STATES];
        for node in start + 1..state / STATES {
            w[node] = dynamics.coast(w[node - 1], problem.drop[node - 1]);
        }
        state = origin;
    }
    w
}
