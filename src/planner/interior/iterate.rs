//! The iteration: Newton steps while the barrier falls.

use super::barrier::{Damping, Progress};
use super::block::Spare;
use super::chain::SegmentChain;
use super::given::{Iteration, LEAST_PRODUCT_SHARE};
use super::laggards::catch_up;
use super::reduced::LEFT;
use super::start;
use super::totals::RunningTotals;
use crate::planner::full::link::Terms;
use crate::planner::full::task::{BoundedStretch, Solution, Weights};
use crate::planner::parallel::lanes::{clamp, max, min};

/// Barriers are shares of a typical step's cost. The gap ends at a few times the last.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Barrier(pub f64);

impl Barrier {
    /// For a start from a rough guess.
    pub const COLD: Self = Self(0.1);
    /// Good to about 1e-4, in half of the iterations. The profile may still break a limit by a little.
    pub const ROUGH: Self = Self(1e-4);
    /// Any higher, and the bound has to search at most nodes.
    pub const FINE: Self = Self(2e-8);
}

/// Nearly all solves end within this many iterations. Of the rest, most are going in circles around a corner between
/// two limits. So from then on the corners are rounded, and the central path is followed down again with care.
const BOLD_ITERATIONS: usize = 30;
/// Below this barrier, the bold iterations may go on for twice as long.
const NEARLY_DONE: f64 = 1e-5;
const MOST_ITERATIONS: usize = 200;
/// Where the careful iterations begin. A rounded corner is √μ wide, as a share of the limit.
const CAREFUL_BARRIER: f64 = 1e-2;
/// The scale follows the cost of time no lower than this share of its first value, where slacks would be rounding error.
const LEAST_SCALE_SHARE: f64 = 1e-4;

/// Weights beyond these are a hundred times what any λ gives.
const MOST_TIME_WEIGHT: f64 = 1e9;
const MOST_ENERGY_WEIGHT: f64 = 1e4;

/// How a solve ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Converged,
    IterationLimit,
    /// The multipliers grow without end, as they do if the running totals cannot be met.
    Unbounded,
    /// A rough solution showed that the optimum is of no use to the caller.
    Beaten,
    /// A value overflowed.
    Diverged,
}

/// A solve in progress.
pub struct Method<'a> {
    chain: SegmentChain<'a>,
    pub totals: Option<RunningTotals<'a>>,
    iteration: Iteration,
    /// The first step of each segment, and then the end.
    pub joints: Vec<usize>,
    pub weights: Vec<Weights>,
    /// A typical cost of a step, in J/h, at the start and now.
    first_scale: f64,
    scale: f64,
    /// The least that it can be, for each unit of the weight of energy.
    held_up_scale: f64,
    length_m: f64,
    spare: &'a Spare,
}

impl<'a> Method<'a> {
    /// Starts from `guess`, near the central path of `barrier`. With no `totals`, the weights are the guess's.
    pub fn new(
        stretch: &BoundedStretch,
        joints: Vec<usize>,
        guess: &Solution,
        totals: Option<RunningTotals<'a>>,
        barrier: Barrier,
        scale: f64,
        spare: &'a Spare,
    ) -> Self {
        let weights =
            totals.as_ref().map_or_else(|| vec![guess.weights_at(0); joints.len() - 1], RunningTotals::weights);
        // Where energy costs nothing, the motor's braking is no different from friction.
        let terms = stretch.problem.terms();
        let is_energy_free = totals.is_none() && weights[0].energy == 0.0;
        let iteration = Iteration {
            terms: if is_energy_free { Terms { regen: 0.0, loss: 0.0, ..terms } } else { terms },
            has_totals: totals.is_some() || weights[0].step_time != 0.0,
            node_time: weights[0].node_time,
            inverse_scale: 1.0 / scale,
            rounding: 0.0,
            least_product: LEAST_PRODUCT_SHARE * barrier.0 * scale,
            damping: Damping { barrier: barrier.0 * scale, length: 1.0 },
        };
        let mut chain = SegmentChain::new(stretch, &joints, guess, spare);
        chain.set_weights(&weights);
        chain.centre(&iteration, guess);
        let length_m = stretch.steps() as f64 * stretch.problem.step_m;
        let held_up_scale = start::held_up_scale(stretch, Weights::of_travel(1.0));
        Self { chain, totals, iteration, joints, weights, first_scale: scale, scale, held_up_scale, length_m, spare }
    }

    /// Goes on until it has converged at the barrier `last`.
    pub fn run(&mut self, last: Barrier) -> Ending {
        let (mut is_settled, mut is_careful) = (false, false);
        // A whole step meets every linear equation, and what it leaves of the others goes with its square.
        let is_still =
            |progress: &Progress| max(4.0 * progress.moved * progress.moved, 0.01 * progress.circle_error) < last.0;
        let has_settled = |progress: &Progress| is_still(progress) && progress.fall < 1.0;
        for count in 0..MOST_ITERATIONS {
            let damping @ Damping { barrier, length } = self.iteration.damping;
            self.iteration.rounding = if is_careful { min(barrier / self.scale, 1.0).sqrt() } else { 0.0 };
            self.chain.eliminate(&self.chain.turns(self.iteration));
            let segments = &self.chain.segments;
            if !(barrier + segments.iter().flat_map(|segment| segment.gradient).sum::<f64>()).is_finite() {
                return Ending::Diverged;
            }
            let is_runaway =
                |weights: &Weights| weights.time().abs() > MOST_TIME_WEIGHT || weights.energy > MOST_ENERGY_WEIGHT;
            if self.weights.iter().any(is_runaway) {
                return Ending::Unbounded;
            }
            if is_settled && self.totals.as_ref().is_some_and(|totals| totals.is_met(segments)) {
                return Ending::Converged;
            }
            let (of_totals, mut of_blocks) = self.step();
            self.spare.iterations.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
            let progress = of_blocks.iter().copied().fold(of_totals, Progress::and);
            let (least, is_rough) = (last.0 * self.scale, last.0 >= Barrier::ROUGH.0);
            let is_last = length == 1.0 && max(barrier, 0.2 * progress.complementarity) < 1.1 * least;
            // The step on which the barrier falls holds shares on their bounds, and a jerk may yet have to leave its own.
            let has_just_fallen = self.iteration.least_product > 1.1 * LEAST_PRODUCT_SHARE * barrier;
            is_settled = is_last && has_settled(&progress) && !(self.chain.has_jerk && has_just_fallen);
            if (is_last && is_rough && is_still(&progress)) || (is_settled && self.totals.is_none()) {
                self.iteration = self.iteration.followed_by(damping);
                return Ending::Converged;
            }
            // A battery gives each segment a weight of its own, which has to follow what that segment does. So do marks.
            if !is_careful
                && !is_settled
                && !self.totals.as_ref().is_some_and(|totals| totals.has_battery() || totals.has_marks())
            {
                let has_settled = (is_last && !is_rough).then_some(has_settled);
                catch_up(&mut self.chain, self.iteration, &mut of_blocks, least, self.scale, has_settled);
            }
            let progress = of_blocks.into_iter().fold(of_totals, Progress::and);
            let mut next = if is_careful {
                damping.careful(progress)
            } else {
                damping.bold(progress, self.scale, self.chain.has_jerk)
            };
            let patience = if barrier < NEARLY_DONE * self.scale { 2 * BOLD_ITERATIONS } else { BOLD_ITERATIONS };
            if !is_careful && count + 1 >= patience {
                (is_careful, next.barrier) = (true, CAREFUL_BARRIER * self.scale);
            }
            self.iteration = self.iteration.followed_by(Damping { barrier: max(next.barrier, least), ..next });
        }
        Ending::IterationLimit
    }

    /// Takes Newton's step. Gives how that went for the totals, with their mean complementarity, and for each block.
    fn step(&mut self) -> (Progress, Vec<Progress>) {
        let Damping { barrier, length } = self.iteration.damping;
        let (mut of_totals, mut changes) = (Progress::default(), vec![Weights::default(); self.weights.len()]);
        if let Some(totals) = &mut self.totals {
            let forces = totals.forces();
            of_totals = totals.advance(&self.chain.segments, Damping { barrier: barrier * self.length_m, length });
            of_totals.complementarity /= self.length_m;
            for ((joint, old), (_, new)) in forces.into_iter().zip(totals.forces()) {
                self.chain.segments[joint].gradient[LEFT] += old + (new - old) / length;
            }
            let before = std::mem::replace(&mut self.weights, totals.weights());
            self.chain.set_weights(&self.weights);
            for ((change, new), old) in changes.iter_mut().zip(&self.weights).zip(before) {
                change.step_time = (new.step_time - old.step_time) / length;
                change.energy = (new.energy - old.energy) / length;
            }
            // Where time turns out to cost less than was guessed, the barrier has to end lower.
            let weighted = self.chain.segments.iter().zip(&self.weights);
            let time_cost_s: f64 = weighted.map(|(segment, weights)| segment.time * weights.time()).sum();
            self.scale = clamp(
                if totals.has_marks() { self.first_scale } else { time_cost_s / self.length_m },
                max(LEAST_SCALE_SHARE * self.first_scale, self.held_up_scale * self.weights[0].energy),
                max(self.first_scale, time_cost_s / self.length_m / 30.0),
            );
        }
        (of_totals, self.chain.advance(&self.chain.turns(self.iteration), &changes))
    }

    pub fn store(&self, solution: &mut Solution) {
        self.chain.store(solution);
        solution.weights = self.joints.iter().copied().zip(self.weights.iter().copied()).collect();
        solution.weights.dedup_by_key(|(_, weights)| *weights);
    }
}
