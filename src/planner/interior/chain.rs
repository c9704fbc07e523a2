//! A stretch of road cut into segments, which blocks solve side by side. Segments meet at joints.

use super::barrier::Progress;
use super::block::{Block, Spare};
use super::element::RIGID;
use super::front::{ENERGY, LEFT, RIGHT, Reduced, TIME};
use super::given::Iteration;
use crate::planner::full::task::{Solution, Stretch, Weights};
use crate::planner::lanewise::LANES;
use crate::planner::threads;

/// The most steps of a segment. A block of them fills about the second-level cache.
const LONGEST: usize = 192;
/// What is left between two cuts is made up of segments of this many steps, and then of single steps.
const SHORT: usize = 12;

/// The first step of each segment, and then the end. Each of the sorted `cuts` is among them.
pub fn joints(stretch: &Stretch, cuts: &[usize]) -> Vec<usize> {
    let steps = stretch.steps();
    // An open step is a segment of its own.
    let first = usize::from(stretch.is_open(0));
    let last = (steps - usize::from(stretch.is_open(steps - 1))).max(first);
    // A length that fills whole blocks.
    let long = ((last - first) / (LANES * (last - first).div_ceil(LANES * LONGEST).max(1))).max(1);
    let mut joints = vec![0];
    let mut node = 0;
    for &end in [first].iter().chain(cuts).chain(&[last, steps]) {
        // Single steps that fit into one row take less work than a block of short segments.
        for (length, least_left) in [(long, long), (SHORT.min(long), LANES + 1), (1, 1)] {
            while node + least_left <= end {
                node += length;
                joints.push(node);
            }
        }
    }
    joints
}

/// The iteration that a block is to make, or `None` if it sits this one out.
pub type Turn = Option<Iteration>;

pub struct Chain<'a> {
    spare: &'a Spare,
    blocks: Vec<Block>,
    /// The block and the lane of each segment.
    places: Vec<(usize, usize)>,
    /// Each segment's system, with costs in seconds, energy in joules and time in seconds.
    pub segments: Vec<Reduced>,
    steps: usize,
    step_m: f64,
    /// Turns a weight for each joule into the price p.
    price_per_weight: f64,
}

impl Drop for Chain<'_> {
    fn drop(&mut self) {
        self.spare.give(&mut self.blocks);
    }
}

impl<'a> Chain<'a> {
    pub fn new(stretch: &Stretch, joints: &[usize], guess: &Solution, spare: &'a Spare) -> Self {
        let length = |segment: usize| joints[segment + 1] - joints[segment];
        let mut order = Vec::from_iter(0..joints.len() - 1);
        order.sort_by_key(|&segment| length(segment));
        let groups: Vec<&[usize]> =
            order.chunk_by(|&a, &b| length(a) == length(b)).flat_map(|alike| alike.chunks(LANES)).collect();
        let mut places = vec![(0, 0); order.len()];
        for (block, group) in groups.iter().enumerate() {
            group.iter().enumerate().for_each(|(lane, &segment)| places[segment] = (block, lane));
        }
        let load = |group: &&[usize]| {
            let firsts = Vec::from_iter(group.iter().map(|&segment| joints[segment]));
            let mut block = spare.take(length(group[0]));
            block.load(stretch, guess, &firsts, length(group[0]));
            block
        };
        let blocks = threads::map(&groups, stretch.steps(), load);
        let (step_m, price_per_weight) = (stretch.problem.step_m, stretch.problem.prices(1.0).drive);
        let segments = vec![Reduced::default(); places.len()];
        Self { spare, blocks, places, segments, steps: stretch.steps(), step_m, price_per_weight }
    }

    /// Calls `set` with each segment's block and lane. The spare lanes of a block get what its last segment does.
    fn for_each_lane(&mut self, set: impl Fn(usize, &mut Block, usize)) {
        for (segment, &(block, lane)) in self.places.iter().enumerate() {
            let block = &mut self.blocks[block];
            (lane..if lane + 1 == block.segments { LANES } else { lane + 1 })
                .for_each(|lane| set(segment, block, lane));
        }
    }

    pub fn set_weights(&mut self, weights: &[Weights]) {
        let price_per_weight = self.price_per_weight;
        self.for_each_lane(|segment, block, lane| {
            block.borders.energy[lane] = price_per_weight * weights[segment].energy;
            block.borders.step_time[lane] = weights[segment].step_time;
        });
    }

    pub fn centre(&mut self, iteration: &Iteration, guess: &Solution) {
        threads::for_each(&mut self.blocks, self.steps, |block| block.centre(iteration, guess));
        self.join_ends();
    }

    /// Makes each segment end at the speed that the next one starts with.
    pub fn join_ends(&mut self) {
        let first_w = Vec::from_iter(self.places.iter().map(|&(block, lane)| self.blocks[block].first_w(lane)));
        self.for_each_lane(|segment, block, lane| {
            first_w.get(segment + 1).into_iter().for_each(|&w| block.borders.end_w[lane] = w);
        });
    }

    /// Every block's turn at the same `iteration`.
    pub fn turns(&self, iteration: Iteration) -> Vec<Turn> {
        vec![Some(iteration); self.blocks.len()]
    }

    /// Each block that has a turn, and how many steps they have together.
    fn taking<'t>(&mut self, turns: &'t [Turn]) -> (Vec<(&mut Block, &'t Iteration)>, usize) {
        let taking = self.blocks.iter_mut().zip(turns).filter_map(|(block, turn)| Some((block, turn.as_ref()?)));
        let taking = Vec::from_iter(taking);
        let steps = self.steps * taking.len() / turns.len();
        (taking, steps)
    }

    /// Brings [`Self::segments`] up to date in the blocks that have a turn.
    pub fn eliminate(&mut self, turns: &[Turn]) {
        // Blocks share nothing, so the result does not depend on the threads.
        let (mut taking, steps) = self.taking(turns);
        threads::for_each(&mut taking, steps, |(block, iteration)| block.eliminate(iteration));
        let (units, last) = ([1.0, 1.0, self.price_per_weight, 1.0], self.places.len() - 1);
        for (segment, &(block, lane)) in self.places.iter().enumerate().filter(|(_, at)| turns[at.0].is_some()) {
            let own = self.blocks[block].reduced(lane);
            let row = |i: usize| std::array::from_fn(|j| self.step_m * units[i] * units[j] * own.hessian[i][j]);
            self.segments[segment] = Reduced {
                hessian: std::array::from_fn(row),
                gradient: std::array::from_fn(|i| self.step_m * units[i] * own.gradient[i]),
                energy: self.step_m * self.price_per_weight * own.energy,
                time: self.step_m * own.time,
            };
            // No step starts at the last node, so none has pinned it.
            self.segments[segment].hessian[RIGHT][RIGHT] += if segment == last { RIGID } else { 0.0 };
        }
    }

    /// Takes Newton's step for the speeds, given that of each segment's weights. Gives how each block's turn went.
    pub fn advance(&mut self, turns: &[Turn], changes: &[Weights]) -> Vec<Progress> {
        let (joints, price_per_weight) = (joint_changes(&self.segments, changes), self.price_per_weight);
        self.for_each_lane(|segment, block, lane| {
            let change = &mut block.borders.change;
            change[LEFT][lane] = joints[segment];
            change[RIGHT][lane] = joints[segment + 1];
            change[ENERGY][lane] = price_per_weight * changes[segment].energy;
            change[TIME][lane] = changes[segment].step_time;
        });
        // A segment that sits out the next turn is taken to have followed its expansion.
        for ((own, &[left, right]), weights) in self.segments.iter_mut().zip(joints.array_windows()).zip(changes) {
            let change = [left, right, weights.energy, weights.step_time];
            for end in [LEFT, RIGHT] {
                own.gradient[end] += own.hessian[end].iter().zip(change).map(|(a, b)| a * b).sum::<f64>();
            }
        }
        let (mut taking, steps) = self.taking(turns);
        threads::for_each_back(&mut taking, steps, |(block, iteration)| block.advance(iteration));
        self.blocks.iter().map(Block::progress).collect()
    }

    pub fn store(&self, solution: &mut Solution) {
        self.blocks.iter().for_each(|block| block.store(solution));
    }
}

/// Solves the tridiagonal system that is left in the speeds of the joints.
fn joint_changes(segments: &[Reduced], changes: &[Weights]) -> Vec<f64> {
    let (mut pivot, mut slope) = (0.0, 0.0);
    let mut eliminated = Vec::with_capacity(segments.len());
    for (Reduced { hessian, gradient, .. }, change) in segments.iter().zip(changes) {
        let slope_at =
            |end: usize| gradient[end] + hessian[end][ENERGY] * change.energy + hessian[end][TIME] * change.step_time;
        let inverse = 1.0 / (pivot + hessian[LEFT][LEFT]);
        let (offset, by_next) = ((slope + slope_at(LEFT)) * inverse, hessian[LEFT][RIGHT] * inverse);
        pivot = hessian[RIGHT][RIGHT] - by_next * hessian[LEFT][RIGHT];
        slope = slope_at(RIGHT) - offset * hessian[LEFT][RIGHT];
        eliminated.push((offset, by_next));
    }
    let mut joints = vec![0.0; segments.len() + 1];
    for (joint, (offset, by_next)) in eliminated.into_iter().enumerate().rev() {
        joints[joint] = -offset - by_next * joints[joint + 1];
    }
    joints
}
