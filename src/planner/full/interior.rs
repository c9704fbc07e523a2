//! A primal-dual interior-point method for one stretch of road, whose first speed is given.

use std::ops::Range;

use multiversion::multiversion;

use super::barrier::{LANES, Stride};
use super::block::{Block, Edges, Round};
use super::newton::Progress;
use crate::planner::lanes::{clamp, max, min};
use crate::planner::problem::Problem;

/// Bounds that are closer than this share leave a node no choice.
const PINNED: f64 = 1e-9;

/// The upper bound is raised by this share where it only repeats a limit of force, which keeps the prices unique.
const SPARE_HEADROOM: f64 = 1e-3;
/// No slack or multiplier falls below this share of itself in one round.
const KEPT: f64 = 0.05;
/// The barrier of a start from a rough guess. Like every barrier here, it is a share of [`Task::scale`].
pub const COLD_BARRIER: f64 = 0.1;

/// What every stretch of one solve shares.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub problem: &'a Problem,
    pub lower: &'a [f64],
    pub upper: &'a [f64],
    pub drive: f64,
    /// A typical 1/v, which the barrier is measured against.
    pub scale: f64,
    /// Where the barrier ends. The gap is a few times as much.
    pub last_barrier: f64,
}

/// The iterate on a stretch. Its memory serves one stretch after another.
#[derive(Debug, Default)]
pub struct Stretch {
    blocks: Vec<Block>,
    first: usize,
    steps: usize,
    /// Whether the last speed is given. If not, the last price is.
    is_closed: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Pace {
    /// Full Newton steps, with each variable stopped short of its own bound.
    Bold,
    /// Steps that are shortened as a whole.
    Careful,
}

impl Pace {
    fn most_rounds(self) -> usize {
        if self == Self::Bold { 60 } else { 300 }
    }

    /// The barrier falls faster the better the last round went, and rises again while speeds still move far.
    fn next_barrier(self, barrier: f64, Outcome { progress, length }: Outcome) -> f64 {
        let share = match self {
            Self::Bold => clamp(0.2 * progress.moved.sqrt() + 0.1 * progress.clipped, KEPT, 0.8),
            Self::Careful => clamp((1.0 - length).powi(2), 0.1, 0.8),
        };
        max(share * progress.slackness, min(0.01 * min(progress.moved, 1.0).powi(2), 10.0 * barrier))
    }
}

/// How a round went, with its slackness as a mean and a share of the scale.
#[derive(Clone, Copy)]
struct Outcome {
    progress: Progress,
    /// The share of Newton's step that was taken.
    length: f64,
}

impl Stretch {
    /// Solves `steps` from `guess`, which gives w and the price at a node, and returns whether that converged.
    pub fn solve(&mut self, task: &Task, steps: Range<usize>, barrier: f64, guess: impl Fn(usize) -> [f64; 2]) -> bool {
        [(Pace::Bold, barrier), (Pace::Careful, COLD_BARRIER)].into_iter().any(|(pace, barrier)| {
            self.load(task, steps.clone(), &guess);
            iterate(self, task, barrier, pace)
        })
    }

    fn load(&mut self, task: &Task, steps: Range<usize>, guess: impl Fn(usize) -> [f64; 2]) {
        (self.first, self.steps, self.is_closed) = (steps.start, steps.len(), steps.end + 1 == task.problem.nodes());
        let count = self.steps / LANES + 1;
        self.blocks.reserve_exact(count.saturating_sub(self.blocks.len()));
        self.blocks.resize_with(count, Block::default);
        for (block, first) in self.blocks.iter_mut().zip((steps.start..).step_by(LANES)) {
            block.links.load(task.problem, first);
            block.has_bends = block.links.has_bends();
            for i in 0..LANES {
                let node = steps.end.min(first + i);
                let ([w, price], upper) = (guess(node), task.upper[node]);
                let is_inner = steps.start < node && node < steps.end;
                let is_pinned = upper - task.lower[node] <= PINNED * upper;
                block.w[i] = if is_pinned && node > steps.start { upper } else { w };
                let upper = min(upper * (1.0 + SPARE_HEADROOM), task.problem.w_max[node]);
                (block.price[i], block.headroom.slack[i], block.free[i]) =
                    (price, upper - w, f64::from(is_inner && !is_pinned));
            }
        }
    }

    #[inline(always)]
    fn edges(&self, index: usize) -> Edges {
        Edges {
            price_before: index.checked_sub(1).map_or(0.0, |before| self.blocks[before].price[LANES - 1]),
            w_after: self.blocks.get(index + 1).map_or(1.0, |after| after.w[0]),
        }
    }

    #[inline(always)]
    fn count(&self, index: usize) -> usize {
        LANES.min(self.steps - index * LANES)
    }

    fn lane(&self, node: usize) -> (&Block, usize) {
        (&self.blocks[(node - self.first) / LANES], (node - self.first) % LANES)
    }

    /// w at `node`, and the price of the step that leaves it.
    pub fn at(&self, node: usize) -> [f64; 2] {
        let (block, i) = self.lane(node);
        [block.w[i], block.price[i]]
    }

    /// What holds `node` down to its upper bound. At a node that cannot move, any amount would.
    pub fn hold(&self, node: usize) -> f64 {
        let (block, i) = self.lane(node);
        if block.free[i] > 0.0 { block.headroom.dual[i] } else { f64::INFINITY }
    }

    /// The last of `nodes` that feels less than `share` of a change in the price at their end.
    pub fn last_unmoved(&self, nodes: Range<usize>, share: f64) -> Option<usize> {
        let mut felt = 1.0;
        nodes.rev().find(|&node| {
            let (block, i) = self.lane(node);
            felt = max(felt * block.price_carry[i].abs(), 0.5 * share);
            // With the speed given and the work at its limit, the step's price would be anyone's guess.
            felt < share && (block.free[i] == 0.0 || !block.is_at_limit(i))
        })
    }

    #[cfg(feature = "cli")]
    pub fn bytes(&self) -> usize {
        self.blocks.capacity() * size_of::<Block>()
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn iterate(stretch: &mut Stretch, task: &Task, barrier: f64, pace: Pace) -> bool {
    let mut barrier = max(barrier, task.last_barrier);
    let mut round = Round { terms: task.problem.terms(), drive: task.drive, barrier: barrier * task.scale };
    for index in 0..stretch.blocks.len() {
        let edges = stretch.edges(index);
        stretch.blocks[index].centre(&round, edges, task.scale);
    }
    for _ in 0..pace.most_rounds() {
        let mut outcome = take_step(stretch, &round, pace);
        outcome.progress.slackness /= stretch.steps as f64 * task.scale;
        let Progress { slackness, moved, is_whole, .. } = outcome.progress;
        if !slackness.is_finite() {
            return false;
        }
        // A whole step meets every linear equation, and what it leaves of the others goes with its square.
        let is_settled = is_whole && outcome.length > 0.9 && moved * moved < 10.0 * task.last_barrier;
        if is_settled && barrier == task.last_barrier && slackness < 2.0 * barrier {
            return true;
        }
        barrier = max(pace.next_barrier(barrier, outcome), task.last_barrier);
        round.barrier = barrier * task.scale;
    }
    false
}

#[inline(always)]
fn take_step(stretch: &mut Stretch, round: &Round, pace: Pace) -> Outcome {
    let (blocks, mut carry) = (stretch.blocks.len(), [0.0; 2]);
    for index in 0..blocks {
        let (edges, count) = (stretch.edges(index), stretch.count(index));
        carry = stretch.blocks[index].forward(round, edges, count, carry);
    }
    let mut price_step = if stretch.is_closed { -carry[0] / carry[1] } else { 0.0 };
    let mut stride = Stride { barrier: round.barrier, primal: 1.0, dual: 1.0, kept: KEPT };
    let mut progress = Progress { is_whole: true, ..Progress::default() };
    for index in (0..blocks).rev() {
        let (count, block) = (stretch.count(index), &mut stretch.blocks[index]);
        price_step = block.backward(count, price_step);
        if pace == Pace::Bold {
            progress.add(block.advance(round, stride, count));
        } else {
            let [primal, dual] = block.steepest_falls(round, count).map(|fall| (1.0 - KEPT) / max(fall, 0.5));
            (stride.primal, stride.dual) = (min(stride.primal, primal), min(stride.dual, dual));
        }
    }
    for index in (0..blocks).filter(|_| pace == Pace::Careful) {
        let count = stretch.count(index);
        progress.add(stretch.blocks[index].advance(round, stride, count));
    }
    if !price_step.is_finite() {
        progress.slackness = f64::NAN;
    }
    Outcome { progress, length: min(stride.primal, stride.dual) }
}
