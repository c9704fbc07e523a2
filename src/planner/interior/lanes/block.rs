//! Segments of road of one length, side by side in vector lanes.

use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, Mutex};

use multiversion::multiversion;

use super::expansion::{self, Eliminated, Expansion};
use super::given::{Borders, Given, Iteration};
use super::optional::OptionalRows;
use super::row::{self, BlockRow, ByWeights, Substitution};
use super::wide_front::WideFront;
use crate::planner::full::links::{FIELDS, sources};
use crate::planner::full::task::{BoundedStretch, Solution};
use crate::planner::interior::barrier::{Progress, ProgressLanes};
use crate::planner::interior::constants::{MOST_CACHED_STEPS, PINNED, SPARE_HEADROOM};
use crate::planner::interior::step::element::{StepVariables, advanced_w};
use crate::planner::interior::system::reduced::{BEFORE_LEFT, RIGHT, Reduced};
use crate::planner::model::force_curve::ForceCurve;
use crate::planner::parallel::lanes::min;
use crate::planner::parallel::lanewise::{LANES, Lanes, Lanewise, fit, prefetch};

#[derive(Debug, Default)]
pub struct Block {
    /// The first step of each segment. Spare lanes repeat the last.
    firsts: [usize; LANES],
    pub segments: usize,
    /// Each field of the links, row by row. One that is the same all along the road has a single row.
    links: [Vec<Lanes>; FIELDS],
    curve: Option<Arc<ForceCurve>>,
    rows: Vec<BlockRow>,
    /// Empty without running totals.
    by_weights: Vec<ByWeights>,
    optional: OptionalRows,
    pub borders: Borders,
    is_out_of_cache: bool,
    front: Eliminated,
    progress: ProgressLanes,
}

/// Blocks that no solve is using. Fresh memory costs as much as several iterations on it.
#[derive(Debug, Default)]
pub struct Spare {
    blocks: Mutex<Vec<Block>>,
    /// Those of all the solves that have shared it.
    pub iterations: AtomicUsize,
}

impl Spare {
    fn blocks(&self) -> std::sync::MutexGuard<'_, Vec<Block>> {
        self.blocks.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    /// One with about this many `steps`, or else a new one.
    pub fn take(&self, steps: usize) -> Block {
        let mut blocks = self.blocks();
        let apart = |&index: &usize| blocks[index].rows.len().abs_diff(steps);
        let nearest = (0..blocks.len()).min_by_key(apart).filter(|index| 2 * apart(index) <= steps);
        nearest.map_or_else(Block::default, |index| blocks.swap_remove(index))
    }

    pub fn give(&self, blocks: &mut Vec<Block>) {
        self.blocks().append(blocks);
    }

    /// The heap memory held. Once all solves are over, that is the most that they held together.
    pub fn bytes(&self) -> usize {
        let bytes = |block: &Block| {
            size_of::<Block>()
                + block.links.iter().map(Vec::capacity).sum::<usize>() * size_of::<Lanes>()
                + block.rows.capacity() * size_of::<BlockRow>()
                + block.by_weights.capacity() * size_of::<ByWeights>()
                + block.optional.bytes()
        };
        self.blocks().iter().map(bytes).sum()
    }
}

/// w and its ceiling at `node`, with w below the ceiling unless it cannot move.
fn bounded_w(stretch: &BoundedStretch, guess: &Solution, node: usize) -> (f64, f64) {
    let ceiling = stretch.ceiling[node];
    if node == 0 || node == stretch.steps() {
        (guess.w[node], guess.w[node])
    } else if ceiling - stretch.lower[node] <= PINNED * ceiling {
        (ceiling, ceiling)
    } else {
        let headroom = if stretch.problem.has_jerk() { 0.0 } else { SPARE_HEADROOM };
        let ceiling = min(ceiling * (1.0 + headroom), stretch.problem.w_max[stretch.first + node]);
        (min(guess.w[node], ceiling * (1.0 - 4.0 * f64::EPSILON)), ceiling)
    }
}

#[inline(always)]
fn links_at(links: &[Vec<Lanes>; FIELDS], index: usize) -> [&Lanes; FIELDS] {
    std::array::from_fn(|field| &links[field][index.min(links[field].len() - 1)])
}

impl Block {
    /// Takes the segments of this many `steps` that start at `firsts`, with the speeds and prices of `guess`.
    pub fn load(&mut self, stretch: &BoundedStretch, guess: &Solution, firsts: &[usize], steps: usize) {
        self.segments = firsts.len();
        self.curve.clone_from(&stretch.problem.extras.force_curve);
        self.is_out_of_cache = stretch.steps() > MOST_CACHED_STEPS;
        let firsts: [usize; LANES] = std::array::from_fn(|lane| firsts[lane.min(firsts.len() - 1)]);
        self.firsts = firsts;
        fit(&mut self.rows, steps);
        for (rows, (source, usual)) in self.links.iter_mut().zip(sources(stretch.problem)) {
            fit(rows, if source.is_empty() { 1 } else { steps });
            rows[0] = Lanes([usual; LANES]);
            for (lane, first) in firsts.into_iter().enumerate().filter(|_| !source.is_empty()) {
                rows.iter_mut().zip(&source[stretch.first + first..]).for_each(|(row, &value)| row[lane] = value);
            }
        }
        for (index, row) in self.rows.iter_mut().enumerate() {
            for (lane, first) in firsts.into_iter().enumerate() {
                (row.steps.w[lane], row.steps.ceiling[lane]) = bounded_w(stretch, guess, first + index);
                row.steps.price[lane] = guess.prices[first + index];
            }
        }
        for (lane, first) in firsts.into_iter().enumerate() {
            (self.borders.end_w[lane], self.borders.end_ceiling[lane]) = bounded_w(stretch, guess, first + steps);
            (self.borders.before_w[lane], self.borders.before_ceiling[lane]) =
                bounded_w(stretch, guess, first.saturating_sub(1));
            self.borders.tie[lane] = f64::from(!stretch.is_open(first));
        }
        self.optional.load(stretch, guess, firsts, &self.rows);
    }

    /// That of the segment's first and of its last step.
    pub fn outer_w(&self, lane: usize) -> [f64; 2] {
        [0, self.rows.len() - 1].map(|index| self.rows[index].steps.w[lane])
    }

    /// Moves each step near the central path. The caller then brings the copies in [`Borders`] up to date.
    pub fn centre(&mut self, iteration: &Iteration, guess: &Solution) {
        fit(&mut self.by_weights, if iteration.has_totals { self.rows.len() } else { 0 });
        // A segment's first node is not eliminated, so its dw is dw_left.
        self.rows[0] = BlockRow { steps: self.rows[0].steps, by_left: Lanes([-1.0; LANES]), ..BlockRow::default() };
        self.by_weights.first_mut().into_iter().for_each(|first| *first = ByWeights::default());
        centre(self, iteration, Lanes(self.firsts.map(|first| guess.prices[first.saturating_sub(1)])));
    }

    #[inline(always)]
    fn prefetch(&self, index: usize) {
        prefetch(&self.rows, index, |row| &row.steps.w);
        prefetch(&self.by_weights, index, |row| &row.w_by_energy);
        self.optional.prefetch(index);
    }

    pub fn eliminate(&mut self, iteration: &Iteration) {
        let eliminate = if iteration.has_totals { expansion::eliminate::<true> } else { expansion::eliminate::<false> };
        let (mut expansion, mut unused) = (Expansion::default(), ByWeights::default());
        self.front =
            if self.optional.has_jerk() { Eliminated::Wide(WideFront::default()) } else { Eliminated::Nothing };
        for index in 0..self.rows.len() {
            if self.is_out_of_cache {
                self.prefetch(index + 1);
                self.links.iter().for_each(|rows| prefetch(rows, index + 1, |row| row));
            }
            let (earlier, rest) = self.rows.split_at_mut(index);
            let Some((row, later)) = rest.split_first_mut() else { break };
            let given = Given {
                iteration,
                borders: &self.borders,
                curve: self.curve.as_deref(),
                links: links_at(&self.links, index),
                before_w: earlier.last().map_or(&self.borders.before_w, |row| &row.steps.w),
                next_w: later.first().map_or(&self.borders.end_w, |row| &row.steps.w),
            };
            let by_weights = self.by_weights.get_mut(index).unwrap_or(&mut unused);
            eliminate(&given, row, by_weights, self.optional.at(index), &mut expansion, &mut self.front);
        }
    }

    pub fn reduced(&self, lane: usize) -> Reduced {
        match &self.front {
            Eliminated::Nothing => Reduced::default(),
            Eliminated::Narrow(front) => front.reduced(lane),
            Eliminated::Wide(front) => front.reduced(lane),
        }
    }

    /// Substitutes [`Borders::change`] back, and takes the step.
    pub fn advance(&mut self, iteration: &Iteration) {
        let advance = if iteration.has_totals { row::advance::<true> } else { row::advance::<false> };
        let (mut substitution, unused) = (Substitution::new(self.borders.change), ByWeights::default());
        self.progress = ProgressLanes::default();
        for index in (0..self.rows.len()).rev() {
            if self.is_out_of_cache {
                self.prefetch(index.wrapping_sub(1));
            }
            let (row, by_weights) = (&mut self.rows[index], self.by_weights.get(index).unwrap_or(&unused));
            advance(iteration, row, by_weights, self.optional.at(index), &mut substitution, &mut self.progress);
        }
        let Borders { end_w, end_ceiling, before_w, before_ceiling, change, .. } = &mut self.borders;
        for (w, ceiling, node) in [(end_w, end_ceiling, RIGHT), (before_w, before_ceiling, BEFORE_LEFT)] {
            (0..LANES).for_each(|i| w[i] = advanced_w(w[i], ceiling[i], iteration.damping.length * change[node][i]));
        }
    }

    pub fn progress(&self) -> Progress {
        (0..self.segments).map(|lane| Progress::get(&self.progress, lane)).fold(Progress::default(), Progress::and)
    }

    /// Those of each of its steps.
    pub fn residuals_and_gaps<'b>(&'b self, iteration: &'b Iteration) -> impl Iterator<Item = [f64; 2]> + 'b {
        self.rows.iter().enumerate().flat_map(move |(index, row)| {
            let next_w = self.rows.get(index + 1).map_or(&self.borders.end_w, |row| &row.steps.w);
            let (borders, links) = (&self.borders, links_at(&self.links, index));
            let given =
                Given { iteration, borders, curve: self.curve.as_deref(), links, before_w: &borders.before_w, next_w };
            (0..self.segments)
                .map(move |i| given.context(i).residual_and_gap(&StepVariables::get(&row.steps, i), given.curve))
        })
    }

    pub fn store(&self, solution: &mut Solution) {
        for (index, row) in self.rows.iter().enumerate() {
            for (lane, &first) in self.firsts.iter().enumerate() {
                solution.w[first + index] = row.steps.w[lane];
                solution.prices[first + index] = row.steps.price[lane];
            }
        }
        self.optional.store(&self.firsts[..self.segments], solution);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn centre(block: &mut Block, iteration: &Iteration, mut price_before: Lanes) {
    let (borders, iteration) = (block.borders, *iteration);
    // The limits are centred for the speeds as they were, which unlike the centred ones are all at hand and smooth.
    let mut before_w = borders.before_w;
    for index in 0..block.rows.len() {
        let next_w = block.rows.get(index + 1).map_or(borders.end_w, |row| row.steps.w);
        let links = links_at(&block.links, index);
        let given = Given {
            iteration: &iteration,
            borders: &borders,
            curve: block.curve.as_deref(),
            links,
            before_w: &before_w,
            next_w: &next_w,
        };
        let steps = &mut block.rows[index].steps;
        let (w, price) = (steps.w, steps.price);
        // Without a curve, the loop is vector code.
        if given.curve.is_some() {
            for i in 0..LANES {
                given.context(i).centred(&StepVariables::get(steps, i), price_before[i], given.curve).put(steps, i);
            }
        } else {
            for i in 0..LANES {
                given.context(i).centred(&StepVariables::get(steps, i), price_before[i], None).put(steps, i);
            }
        }
        block.optional.centre(index, &given, &w);
        (price_before, before_w) = (price, w);
    }
}
