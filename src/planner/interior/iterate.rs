//! The iteration: Newton steps while the barrier falls.

use super::barrier::{Damping, Progress};
use super::block::Spare;
use super::chain::Chain;
use super::front::Reduced;
use super::given::Iteration;
use super::totals::Totals;
use crate::planner::full::task::{Solution, Stretch, Weights};
use crate::planner::lanes::{clamp, max, min};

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
/// No product of a share's slack and its multiplier counts as less than this share of the last barrier. Any lower, and
/// shares leave their bounds too readily.
const LEAST_PRODUCT_SHARE: f64 = 0.55;
/// What the running totals count for in the mean complementarity.
const TOTALS_SHARE: f64 = 0.09;
/// A step is never shortened to less than this, since most of the road has no need of it. A careful one may be to its cube.
const LEAST_LENGTH: f64 = 0.3;
/// The expansion holds while no w changes by more than about this share. After a longer step, the next is shortened.
const TRUSTED_MOVE: f64 = 0.35;
/// A bold step trusts the expansion this many times as far.
const BOLDNESS: f64 = 2.0;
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
    chain: Chain<'a>,
    pub totals: Option<Totals<'a>>,
    iteration: Iteration,
    /// The first step of each segment, and then the end.
    pub joints: Vec<usize>,
    pub weights: Vec<Weights>,
    /// A typical cost of a step, in J/h, at the start and now.
    first_scale: f64,
    scale: f64,
    length_m: f64,
}

impl<'a> Method<'a> {
    /// Starts from `guess`, near the central path of `barrier`. With no `totals`, the weights are the guess's.
    pub fn new(
        stretch: &Stretch,
        joints: Vec<usize>,
        guess: &Solution,
        totals: Option<Totals<'a>>,
        barrier: Barrier,
        scale: f64,
        spare: &'a Spare,
    ) -> Self {
        let weights = totals.as_ref().map_or_else(|| vec![guess.weights_at(0); joints.len() - 1], Totals::weights);
        let iteration = Iteration {
            terms: stretch.problem.terms(),
            has_totals: totals.is_some() || weights[0].step_time != 0.0,
            node_time: weights[0].node_time,
            inverse_scale: 1.0 / scale,
            rounding: 0.0,
            least_product: LEAST_PRODUCT_SHARE * barrier.0 * scale,
            damping: Damping { barrier: barrier.0 * scale, length: 1.0 },
        };
        let mut chain = Chain::new(stretch, &joints, guess, spare);
        chain.set_weights(&weights);
        chain.centre(&iteration, guess);
        let length_m = stretch.steps() as f64 * stretch.problem.step_m;
        Self { chain, totals, iteration, joints, weights, first_scale: scale, scale, length_m }
    }

    /// Goes on until it has converged at the barrier `last`.
    pub fn run(&mut self, last: Barrier) -> Ending {
        let (mut is_settled, mut is_careful, mut length) = (false, false, 1.0);
        for count in 0..MOST_ITERATIONS {
            let barrier = self.iteration.damping.barrier;
            self.iteration.rounding = if is_careful { min(barrier / self.scale, 1.0).sqrt() } else { 0.0 };
            let segments = self.chain.eliminate(&self.iteration);
            if !(barrier + segments.iter().flat_map(|own| own.gradient).sum::<f64>()).is_finite() {
                return Ending::Diverged;
            }
            if self.weights.iter().any(|own| own.time() > MOST_TIME_WEIGHT || own.energy > MOST_ENERGY_WEIGHT) {
                return Ending::Unbounded;
            }
            if is_settled && self.totals.as_ref().is_some_and(|totals| totals.is_met(&segments)) {
                return Ending::Converged;
            }
            let progress = self.step(&segments, length);
            self.iteration.least_product = LEAST_PRODUCT_SHARE * barrier;
            // A whole step meets every linear equation, and what it leaves of the others goes with its square.
            let least = last.0 * self.scale;
            let is_near = length == 1.0
                && max(4.0 * progress.moved * progress.moved, 0.01 * progress.circle_error) < last.0
                && max(barrier, 0.2 * progress.complementarity) < 1.1 * least;
            is_settled = is_near && progress.fall < 1.0;
            if (is_near && last.0 >= Barrier::ROUGH.0) || (is_settled && self.totals.is_none()) {
                return Ending::Converged;
            }
            let (next_length, mut next_barrier) = if is_careful { self.careful(progress) } else { self.bold(progress) };
            let patience = if barrier < NEARLY_DONE * self.scale { 2 * BOLD_ITERATIONS } else { BOLD_ITERATIONS };
            if !is_careful && count + 1 >= patience {
                (is_careful, next_barrier) = (true, CAREFUL_BARRIER * self.scale);
            }
            (length, self.iteration.damping.barrier) = (next_length, max(next_barrier, least));
        }
        Ending::IterationLimit
    }

    /// Takes `length` of Newton's step. The complementarity that it reports is the mean of the running totals.
    fn step(&mut self, segments: &[Reduced], length: f64) -> Progress {
        self.iteration.damping.length = length;
        let (mut of_totals, mut changes) = (Progress::default(), vec![Weights::default(); segments.len()]);
        if let Some(totals) = &mut self.totals {
            let barrier = self.iteration.damping.barrier * self.length_m;
            of_totals = totals.advance(segments, Damping { barrier, length });
            let before = std::mem::replace(&mut self.weights, totals.weights());
            self.chain.set_weights(&self.weights);
            for ((change, new), old) in changes.iter_mut().zip(&self.weights).zip(before) {
                change.step_time = (new.step_time - old.step_time) / length;
                change.energy = (new.energy - old.energy) / length;
            }
            // Where time turns out to cost less than was guessed, the barrier has to end lower.
            let time_cost_s: f64 =
                segments.iter().zip(&self.weights).map(|(own, weights)| own.time * weights.time()).sum();
            self.scale = clamp(
                time_cost_s / self.length_m,
                LEAST_SCALE_SHARE * self.first_scale,
                max(self.first_scale, time_cost_s / self.length_m / 30.0),
            );
        }
        let of_steps = self.chain.advance(&self.iteration, segments, &changes);
        let complementarity = of_totals.complementarity / self.length_m;
        Progress { complementarity, ..of_steps.and(of_totals) }
    }

    /// The next length and barrier. That falls faster the better the last step went, by factors that are fitted to
    /// the reference problems and to real roads.
    fn bold(&self, progress: Progress) -> (f64, f64) {
        // The totals' multipliers may lag behind the barrier, and then hold it back.
        let barrier = self.iteration.damping.barrier;
        let present = barrier + TOTALS_SHARE * max(progress.complementarity - barrier, 0.0);
        let share = clamp(0.24 * progress.moved.sqrt() + 0.11 * progress.clipped, 0.04, 0.8);
        // It stays above the error of the linearisation, or else slacks jam at their bounds.
        let error = 0.018 * min(progress.moved, 1.0).powi(2) * self.scale;
        let barrier = max(share * present, min(error, 10.0 * barrier));
        (clamp(BOLDNESS * TRUSTED_MOVE / progress.moved, BOLDNESS * LEAST_LENGTH, 1.0), barrier)
    }

    /// The same, where a step that ran into a bound shortens the next too, and the barrier waits for a whole step.
    fn careful(&self, progress: Progress) -> (f64, f64) {
        let Damping { barrier, length } = self.iteration.damping;
        let by_move = clamp(TRUSTED_MOVE / progress.moved, LEAST_LENGTH.powi(3), 1.0);
        let by_fall = max(1.0 / progress.fall.sqrt(), LEAST_LENGTH);
        (min(by_move, by_fall), barrier * if length == 1.0 { 0.3 } else { 0.9 })
    }

    pub fn store(&self, solution: &mut Solution) {
        self.chain.store(solution);
        solution.weights = self.joints.iter().copied().zip(self.weights.iter().copied()).collect();
        solution.weights.dedup_by_key(|(_, weights)| *weights);
    }
}
