//! A stretch of road cut into segments, which blocks solve side by side. Segments meet at joints.

use super::joints::JointRows;
use super::reduced::{ENERGY, RIGHT, Reduced, TIME, UNKNOWNS};
use super::skyline::Skyline;
use crate::planner::full::task::{BoundedStretch, Solution, Weights};
use crate::planner::interior::barrier::Progress;
use crate::planner::interior::constants::{LONGEST_SEGMENT, PINNING_CURVATURE, SHORT_SEGMENT};
use crate::planner::interior::lanes::block::{Block, Spare};
use crate::planner::interior::lanes::given::Iteration;
use crate::planner::parallel::lanewise::LANES;
use crate::planner::parallel::threads;

/// The first step of each segment, and then the end. Each of the sorted `cuts` is among them.
pub fn joints(stretch: &BoundedStretch, cuts: &[usize]) -> Vec<usize> {
    let steps = stretch.steps();
    // An open step is a segment of its own.
    let first = usize::from(stretch.is_open(0));
    let last = (steps - usize::from(stretch.is_open(steps - 1))).max(first);
    // A length that fills whole blocks.
    let long = ((last - first) / (LANES * (last - first).div_ceil(LANES * LONGEST_SEGMENT).max(1))).max(1);
    let mut joints = vec![0];
    let mut node = 0;
    for &end in [first].iter().chain(cuts).chain(&[last, steps]) {
        // Single steps that fit into one row take less work than a block of short segments.
        for (length, least_left) in [(long, long), (SHORT_SEGMENT.min(long), LANES + 1), (1, 1)] {
            while node + least_left <= end {
                node += length;
                joints.push(node);
            }
        }
    }
    joints
}

/// The iteration that a block is to make, or `None` if it sits this one out.
pub type BlockTurn = Option<Iteration>;

pub struct SegmentChain<'a> {
    spare: &'a Spare,
    blocks: Vec<Block>,
    /// The block and the lane of each segment.
    places: Vec<(usize, usize)>,
    /// Each segment's system, with costs in seconds, energy in joules and time in seconds.
    pub segments: Vec<Reduced>,
    /// What is left of them in the speeds that they share.
    system: Skyline,
    rows: JointRows,
    pub has_jerk: bool,
    has_change_limits: bool,
    steps: usize,
    step_m: f64,
    /// Turns a weight for each joule into the price p.
    price_per_weight: f64,
    /// The motor's loss on each segment that no speed or force changes.
    spins_j: Vec<f64>,
}

impl Drop for SegmentChain<'_> {
    fn drop(&mut self) {
        self.spare.give(&mut self.blocks);
    }
}

impl<'a> SegmentChain<'a> {
    pub fn new(stretch: &BoundedStretch, joints: &[usize], guess: &Solution, spare: &'a Spare) -> Self {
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
        let spin_j = stretch.problem.drawn_kg * stretch.problem.extras.spin;
        let spin_j = |&[first, end]: &[usize; 2]| {
            spin_j * stretch.problem.spacing.between_m(stretch.first + first, stretch.first + end) / step_m
        };
        let spins_j = joints.array_windows().map(spin_j).collect();
        let segments = vec![Reduced::default(); places.len()];
        let has_jerk = stretch.problem.has_jerk();
        let has_change_limits = !stretch.problem.extras.change_limit.is_empty();
        let (mut system, mut rows) = (Skyline::default(), JointRows::new(has_jerk));
        joints.iter().for_each(|_| rows.push(&mut system, joints));
        Self {
            spare,
            blocks,
            places,
            segments,
            system,
            rows,
            has_jerk,
            has_change_limits,
            steps: stretch.steps(),
            step_m,
            price_per_weight,
            spins_j,
        }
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

    /// Brings each segment's copies of its neighbours' speeds up to date.
    pub fn join_ends(&mut self) {
        let outer_w = Vec::from_iter(self.places.iter().map(|&(block, lane)| self.blocks[block].outer_w(lane)));
        self.for_each_lane(|segment, block, lane| {
            outer_w.get(segment + 1).into_iter().for_each(|&[first, _]| block.borders.end_w[lane] = first);
            outer_w[..segment].last().into_iter().for_each(|&[_, last]| block.borders.before_w[lane] = last);
        });
    }

    /// Every block's turn at the same `iteration`.
    pub fn turns(&self, iteration: Iteration) -> Vec<BlockTurn> {
        vec![Some(iteration); self.blocks.len()]
    }

    /// Each block that has a turn, and how many steps they have together.
    fn taking<'t>(&mut self, turns: &'t [BlockTurn]) -> (Vec<(&mut Block, &'t Iteration)>, usize) {
        let taking = self.blocks.iter_mut().zip(turns).filter_map(|(block, turn)| Some((block, turn.as_ref()?)));
        let taking = Vec::from_iter(taking);
        let steps = self.steps * taking.len() / turns.len();
        (taking, steps)
    }

    /// Brings [`Self::segments`] up to date in the blocks that have a turn.
    pub fn eliminate(&mut self, turns: &[BlockTurn]) {
        // Blocks share nothing, so the result does not depend on the threads.
        let (mut taking, steps) = self.taking(turns);
        threads::for_each(&mut taking, steps, |(block, iteration)| block.eliminate(iteration));
        let units = [1.0, 1.0, self.price_per_weight, 1.0, 1.0, 1.0];
        let last = self.places.len() - 1;
        for (segment, &(block, lane)) in
            self.places.iter().enumerate().filter(|&(_, &(block, _))| turns[block].is_some())
        {
            let reduced = self.blocks[block].reduced(lane);
            let row = |i: usize| std::array::from_fn(|j| self.step_m * units[i] * units[j] * reduced.hessian[i][j]);
            self.segments[segment] = Reduced {
                hessian: std::array::from_fn(row),
                gradient: std::array::from_fn(|i| self.step_m * units[i] * reduced.gradient[i]),
                energy: self.step_m * self.price_per_weight * reduced.energy,
                time: self.step_m * reduced.time,
                w: self.blocks[block].outer_w(lane)[0],
            };
            self.segments[segment].energy += self.spins_j[segment];
            self.segments[segment].gradient[ENERGY] += self.spins_j[segment];
            // No step starts at the last node, so none has pinned it.
            self.segments[segment].hessian[RIGHT][RIGHT] += if segment == last { PINNING_CURVATURE } else { 0.0 };
        }
    }

    /// Takes Newton's step for the speeds, given that of each segment's weights. Gives how each block's turn went.
    pub fn advance(&mut self, turns: &[BlockTurn], changes: &[Weights]) -> Vec<Progress> {
        let changes = self.solve_joints(changes);
        let price_per_weight = self.price_per_weight;
        self.for_each_lane(|segment, block, lane| {
            block.borders.change.iter_mut().zip(changes[segment]).for_each(|(lanes, change)| lanes[lane] = change);
            block.borders.change[ENERGY][lane] *= price_per_weight;
        });
        let (mut taking, steps) = self.taking(turns);
        threads::for_each_back(&mut taking, steps, |(block, iteration)| block.advance(iteration));
        self.blocks.iter().map(Block::progress).collect()
    }

    /// The most that is unmet of a balance of work, in m/s², and the mean gap of a step, in J/h.
    pub fn residual_and_gap(&self, iteration: &Iteration) -> [f64; 2] {
        let steps = self.blocks.iter().flat_map(|block| block.residuals_and_gaps(iteration));
        let [most, sum] = steps.fold([0.0_f64; 2], |[most, sum], [residual, gap]| [most.max(residual), sum + gap]);
        [most / self.step_m, sum / self.steps as f64]
    }

    pub fn store(&self, solution: &mut Solution) {
        solution.jerk_prices.resize(if self.has_jerk { self.steps } else { 0 }, 0.0);
        solution.change_prices = vec![0.0; if self.has_change_limits { self.steps } else { 0 }];
        self.blocks.iter().for_each(|block| block.store(solution));
    }

    /// Newton's step for each segment's unknowns, given that of its weights.
    ///
    /// The gradients by the speeds follow it, which is all that a segment does while it sits out.
    fn solve_joints(&mut self, changes: &[Weights]) -> Vec<[f64; UNKNOWNS]> {
        self.system.clear();
        for (segment, (reduced, change)) in self.segments.iter_mut().zip(changes).enumerate() {
            for (speed, _) in self.rows.of(segment) {
                reduced.gradient[speed] +=
                    reduced.hessian[speed][ENERGY] * change.energy + reduced.hessian[speed][TIME] * change.step_time;
            }
            self.rows.add(&mut self.system, segment, reduced);
        }
        let steps = self.system.solve();
        let follow = |(segment, (reduced, weights)): (usize, (&mut Reduced, &Weights))| {
            let mut change = [0.0; UNKNOWNS];
            (change[ENERGY], change[TIME]) = (weights.energy, weights.step_time);
            for (speed, row) in self.rows.of(segment) {
                change[speed] = steps[row];
                self.rows
                    .of(segment)
                    .for_each(|(other, _)| reduced.gradient[other] += reduced.hessian[other][speed] * steps[row]);
            }
            change
        };
        self.segments.iter_mut().zip(changes).enumerate().map(follow).collect()
    }
}
