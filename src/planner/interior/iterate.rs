//! The iteration: Newton steps while the barrier falls.

use std::sync::atomic::Ordering::Relaxed;

use super::barrier::{Damping, Progress};
use super::constants::{
    BARRIER_SLACK, BOLD_ITERATIONS, CAREFUL_BARRIERS, COLD_BARRIER, FINE_BARRIER, HARMLESS_RESTRAINT,
    LEAST_PRODUCT_SHARE, LEAST_SCALE_SHARE, MOST_ENERGY_WEIGHT, MOST_ITERATIONS, MOST_SCALE_LAG, MOST_TIME_WEIGHT,
    NEARLY_DONE, ROUGH_BARRIER, ROUGH_MOVE,
};
use super::lanes::block::Spare;
use super::lanes::given::Iteration;
use super::pace::restraint;
use super::start;
use super::system::chain::SegmentChain;
use super::system::laggards::catch_up;
use super::system::reduced::LEFT;
use super::totals::running::RunningTotals;
use crate::planner::full::task::{BoundedStretch, Solution, Weights};
use crate::planner::parallel::lanes::{clamp, max, min};

/// Barriers are shares of a typical step's cost. The gap ends at a few times the last.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Barrier(pub f64);

impl Barrier {
    pub const COLD: Self = Self(COLD_BARRIER);
    pub const ROUGH: Self = Self(ROUGH_BARRIER);
    pub const FINE: Self = Self(FINE_BARRIER);

    fn is_rough(self) -> bool {
        self.0 >= Self::ROUGH.0
    }
}

/// How a solve ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Converged,
    /// It came to rest only under a restraint. Every equation holds, but it may be short of the optimum.
    Stalled,
    IterationLimit,
    /// The multipliers grow without end, as they do if the running totals cannot be met.
    Unbounded,
    /// A rough solution showed that the optimum is of no use to the caller.
    Beaten,
    /// A value overflowed.
    Diverged,
}

impl Ending {
    /// Whether it left a plan that meets the demands.
    pub fn is_settled(self) -> bool {
        matches!(self, Self::Converged | Self::Stalled)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Pace {
    Bold,
    /// Corners between limits are rounded, and the central path is followed down again in shorter steps.
    Careful,
}

/// How near a step has come to the end. Each stage includes those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Nearness {
    Far,
    AtLastBarrier,
    Still,
    Settled,
}

/// How a step went: for the totals, with their mean complementarity, and for each block.
struct Step {
    of_totals: Progress,
    of_blocks: Vec<Progress>,
}

impl Step {
    fn progress(&self) -> Progress {
        self.of_blocks.iter().copied().fold(self.of_totals, Progress::and)
    }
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
            terms: if is_energy_free { terms.without_energy() } else { terms },
            has_totals: totals.is_some() || weights[0].step_time != 0.0,
            is_graded: stretch.problem.spacing.is_graded(),
            node_time: weights[0].node_time,
            inverse_scale: 1.0 / scale,
            rounding: 0.0,
            restraint: 0.0,
            least_product: LEAST_PRODUCT_SHARE * barrier.0 * scale,
            damping: Damping { barrier: barrier.0 * scale, length: 1.0 },
        };
        let mut chain = SegmentChain::new(stretch, &joints, guess, spare);
        chain.set_weights(&weights);
        chain.centre(&iteration, guess);
        let length_m = stretch.length_m();
        let held_up_scale = start::held_up_scale(stretch, Weights::of_travel(1.0));
        Self { chain, totals, iteration, joints, weights, first_scale: scale, scale, held_up_scale, length_m, spare }
    }

    /// Goes on until it has converged at the barrier `last`.
    pub fn run(&mut self, last: Barrier) -> Ending {
        let mut nearness = Nearness::Far;
        for count in 1..=MOST_ITERATIONS {
            let pace = if count <= BOLD_ITERATIONS { Pace::Bold } else { Pace::Careful };

            let settled = if restraint(count) > HARMLESS_RESTRAINT { Ending::Stalled } else { Ending::Converged };
            self.expand(pace, restraint(count));
            if let Some(ending) = self.breakdown() {
                return ending;
            }
            // The totals of a step are known only once it has been expanded.
            if nearness == Nearness::Settled
                && self.totals.as_ref().is_some_and(|totals| totals.is_met(&self.chain.segments))
            {
                return settled;
            }
            let (damping, mut step) = (self.iteration.damping, self.step());
            self.log(count, step.progress());
            nearness = self.nearness(step.progress(), last);
            let is_sketched = nearness > Nearness::Far && step.progress().moved < ROUGH_MOVE && !self.has_marks();
            if (last.is_rough() && (nearness >= Nearness::Still || is_sketched))
                || (self.totals.is_none() && nearness == Nearness::Settled)
            {
                self.iteration = self.iteration.followed_by(damping);
                return settled;
            }
            if pace == Pace::Bold && nearness < Nearness::Settled {
                self.let_laggards_catch_up(&mut step, nearness, last);
            }
            let mut next = match pace {
                Pace::Bold => damping.bold(step.progress(), self.scale, self.chain.has_jerk),
                Pace::Careful => damping.careful(step.progress()),
            };
            if count == BOLD_ITERATIONS {
                next.barrier = self.scale * CAREFUL_BARRIERS[usize::from(damping.barrier < NEARLY_DONE * self.scale)];
            }
            self.iteration =
                self.iteration.followed_by(Damping { barrier: max(next.barrier, last.0 * self.scale), ..next });
        }
        Ending::IterationLimit
    }

    /// Sets up Newton's system at the present point, and eliminates all within the segments.
    fn expand(&mut self, pace: Pace, restraint: f64) {
        self.iteration.restraint = restraint * self.scale;
        let share = min(self.iteration.damping.barrier / self.scale, 1.0);
        self.iteration.rounding = if pace == Pace::Careful { share.sqrt() } else { 0.0 };
        self.chain.eliminate(&self.chain.turns(self.iteration));
    }

    fn has_marks(&self) -> bool {
        self.totals.as_ref().is_some_and(RunningTotals::has_marks)
    }

    fn breakdown(&self) -> Option<Ending> {
        let gradients: f64 = self.chain.segments.iter().flat_map(|segment| segment.gradient).sum();
        if !(self.iteration.damping.barrier + gradients).is_finite() {
            return Some(Ending::Diverged);
        }
        let is_runaway =
            |weights: &Weights| weights.time().abs() > MOST_TIME_WEIGHT || weights.energy > MOST_ENERGY_WEIGHT;
        self.weights.iter().any(is_runaway).then_some(Ending::Unbounded)
    }

    fn nearness(&self, progress: Progress, last: Barrier) -> Nearness {
        let Iteration { damping, least_product, .. } = self.iteration;
        // The step on which the barrier falls holds shares on their bounds, and a jerk may yet have to leave its own.
        let may_move = self.chain.has_jerk && least_product > BARRIER_SLACK * LEAST_PRODUCT_SHARE * damping.barrier;
        if !damping.is_last(progress, last.0 * self.scale) {
            Nearness::Far
        } else if !progress.is_still(last.0) {
            Nearness::AtLastBarrier
        } else if !progress.is_settled(last.0) || may_move {
            Nearness::Still
        } else {
            Nearness::Settled
        }
    }

    fn let_laggards_catch_up(&mut self, step: &mut Step, nearness: Nearness, last: Barrier) {
        // A battery gives each segment a weight of its own, which has to follow what that segment does. So do marks.
        if !self.totals.as_ref().is_some_and(|totals| totals.has_battery() || totals.has_marks()) {
            let is_settled = (nearness > Nearness::Far && !last.is_rough())
                .then_some(|progress: &Progress| progress.is_settled(last.0));
            catch_up(&mut self.chain, self.iteration, &mut step.of_blocks, last.0 * self.scale, self.scale, is_settled);
        }
    }

    fn log(&self, count: usize, Progress { moved, .. }: Progress) {
        self.spare.iterations.fetch_add(1, Relaxed);
        if log::log_enabled!(log::Level::Debug) {
            let ([residual, gap], Damping { barrier, length }) =
                (self.chain.residual_and_gap(&self.iteration), self.iteration.damping);
            let [barrier, gap] = [barrier, gap].map(|cost| cost / self.scale);
            log::debug!(
                "iteration {count:3}  barrier {barrier:7.1e}  step {length:.2}  move {moved:7.1e}  residual {residual:7.1e}  gap {gap:7.1e}"
            );
        }
    }

    /// Solves Newton's system, and takes the step.
    fn step(&mut self) -> Step {
        let Damping { barrier, length } = self.iteration.damping;
        let (mut of_totals, mut changes) = (Progress::default(), vec![Weights::default(); self.weights.len()]);
        if let Some(totals) = &mut self.totals {
            let slopes = totals.speed_slopes();
            of_totals = totals.advance(&self.chain.segments, Damping { barrier: barrier * self.length_m, length });
            of_totals.complementarity /= self.length_m;
            for ((joint, old), (_, new)) in slopes.into_iter().zip(totals.speed_slopes()) {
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
                max(self.first_scale, time_cost_s / self.length_m / MOST_SCALE_LAG),
            );
        }
        Step { of_totals, of_blocks: self.chain.advance(&self.chain.turns(self.iteration), &changes) }
    }

    pub fn store(&self, solution: &mut Solution) {
        self.chain.store(solution);
        solution.weights = self.joints.iter().copied().zip(self.weights.iter().copied()).collect();
        solution.weights.dedup_by_key(|(_, weights)| *weights);
    }
}
