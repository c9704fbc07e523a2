//! Segments of road of one length, side by side in vector lanes.

use std::sync::Mutex;

use multiversion::multiversion;
use prefetch_index::prefetch_index;

use super::barrier::{Progress, ProgressLanes};
use super::circle::{Circle, CircleLanes};
use super::element::{CoupledLanes, Step, advanced_w};
use super::expansion::{self, Expansion};
use super::front::{Front, Reduced};
use super::given::{Borders, Given, Iteration};
use super::row::{self, ByWeights, Row};
use crate::planner::full::links::sources;
use crate::planner::full::task::{Solution, Stretch};
use crate::planner::lanes::min;
use crate::planner::lanewise::{LANES, Lanes, Lanewise};

/// Bounds that are closer than this share leave a node no choice.
const PINNED: f64 = 1e-9;
/// The ceiling is raised by this share where it only repeats a limit of force, which keeps the prices unique.
const SPARE_HEADROOM: f64 = 1e-3;

#[derive(Debug, Default)]
pub struct Block {
    /// The first step of each segment. Spare lanes repeat the last.
    firsts: [usize; LANES],
    pub segments: usize,
    /// Each field of the links, row by row. One that is the same all along the road has a single row.
    links: [Vec<Lanes>; 6],
    rows: Vec<Row>,
    /// Empty without running totals.
    by_weights: Vec<ByWeights>,
    /// Empty without bends.
    circles: Vec<CircleLanes>,
    pub borders: Borders,
    front: Option<Front>,
    progress: ProgressLanes,
}

/// Blocks that no solve is using. Fresh memory costs as much as several iterations on it.
#[derive(Debug, Default)]
pub struct Spare(Mutex<Vec<Block>>);

impl Spare {
    fn blocks(&self) -> std::sync::MutexGuard<'_, Vec<Block>> {
        self.0.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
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
    #[cfg(feature = "cli")]
    pub fn bytes(&self) -> usize {
        let bytes = |block: &Block| {
            size_of::<Block>()
                + block.links.iter().map(Vec::capacity).sum::<usize>() * size_of::<Lanes>()
                + block.rows.capacity() * size_of::<Row>()
                + block.by_weights.capacity() * size_of::<ByWeights>()
                + block.circles.capacity() * size_of::<CircleLanes>()
        };
        self.blocks().iter().map(bytes).sum()
    }
}

/// w and its ceiling at `node`, with w below the ceiling unless it cannot move.
fn bounded_w(stretch: &Stretch, guess: &Solution, node: usize) -> (f64, f64) {
    let ceiling = stretch.ceiling[node];
    if node == 0 || node == stretch.steps() {
        (guess.w[node], guess.w[node])
    } else if ceiling - stretch.lower[node] <= PINNED * ceiling {
        (ceiling, ceiling)
    } else {
        let ceiling = min(ceiling * (1.0 + SPARE_HEADROOM), stretch.problem.w_max[stretch.first + node]);
        (min(guess.w[node], ceiling * (1.0 - 4.0 * f64::EPSILON)), ceiling)
    }
}

#[inline(always)]
fn links_at(links: &[Vec<Lanes>; 6], index: usize) -> [&Lanes; 6] {
    std::array::from_fn(|field| &links[field][index.min(links[field].len() - 1)])
}

/// Asks for the memory of `rows[index]`, if there is one. `first` gives the field that it starts with.
/// A row is read in an order that processors do not foresee, which costs a long road a quarter of its time.
#[inline(always)]
fn prefetch<T>(rows: &[T], index: usize, first: impl Fn(&T) -> &Lanes) {
    const NUMBERS_IN_LINE: usize = 8;
    if let Some(row) = rows.get(index) {
        (0..size_of::<T>() / size_of::<f64>())
            .step_by(NUMBERS_IN_LINE)
            .for_each(|at| prefetch_index(first(row).0.as_slice(), at));
    }
}

/// Gives `values` this `length`, and no more room than that.
fn fit<T: Clone + Default>(values: &mut Vec<T>, length: usize) {
    values.reserve_exact(length.saturating_sub(values.len()));
    values.resize(length, T::default());
}

impl Block {
    /// Takes the segments of this many `steps` that start at `firsts`, with the speeds and prices of `guess`.
    pub fn load(&mut self, stretch: &Stretch, guess: &Solution, firsts: &[usize], steps: usize) {
        self.segments = firsts.len();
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
            self.borders.tie[lane] = f64::from(!stretch.is_open(first));
        }
        let [.., bends, _] = &self.links;
        fit(&mut self.circles, if bends.iter().flat_map(|row| row.0).any(|bend| bend > 0.0) { steps } else { 0 });
    }

    pub fn first_w(&self, lane: usize) -> f64 {
        self.rows[0].steps.w[lane]
    }

    /// Moves each step near the central path. The caller then brings [`Borders::end_w`] up to date.
    pub fn centre(&mut self, iteration: &Iteration, guess: &Solution) {
        fit(&mut self.by_weights, if iteration.has_totals { self.rows.len() } else { 0 });
        // A segment's first node is not eliminated, so its dw is dw_left.
        self.rows[0] = Row { steps: self.rows[0].steps, by_left: Lanes([-1.0; LANES]), ..Row::default() };
        self.by_weights.first_mut().into_iter().for_each(|first| *first = ByWeights::default());
        centre(self, iteration, Lanes(self.firsts.map(|first| guess.prices[first.saturating_sub(1)])));
    }

    pub fn eliminate(&mut self, iteration: &Iteration) {
        let eliminate = if iteration.has_totals { expansion::eliminate::<true> } else { expansion::eliminate::<false> };
        let (mut expansion, mut unused) = (Expansion::default(), ByWeights::default());
        self.front = None;
        for index in 0..self.rows.len() {
            prefetch(&self.rows, index + 1, |row| &row.steps.w);
            prefetch(&self.by_weights, index + 1, |row| &row.w_by_energy);
            self.links.iter().for_each(|rows| prefetch(rows, index + 1, |row| row));
            let (so_far, rest) = self.rows.split_at_mut(index + 1);
            let next_w = rest.first().map_or(&self.borders.end_w, |row| &row.steps.w);
            let given = Given { iteration, borders: &self.borders, links: links_at(&self.links, index), next_w };
            let by_weights = self.by_weights.get_mut(index).unwrap_or(&mut unused);
            eliminate(
                &given,
                &mut so_far[index],
                by_weights,
                self.circles.get_mut(index),
                &mut expansion,
                &mut self.front,
            );
        }
    }

    pub fn reduced(&self, lane: usize) -> Reduced {
        self.front.as_ref().map_or_else(Reduced::default, |front| front.reduced(lane))
    }

    /// Substitutes [`Borders::change`] back, and takes the step.
    pub fn advance(&mut self, iteration: &Iteration) {
        let advance = if iteration.has_totals { row::advance::<true> } else { row::advance::<false> };
        let ([left, right, energy, time], unused) = (self.borders.change, ByWeights::default());
        let mut change = CoupledLanes { here: right, next: right, energy, time };
        self.progress = ProgressLanes::default();
        for index in (0..self.rows.len()).rev() {
            prefetch(&self.rows, index.wrapping_sub(1), |row| &row.steps.w);
            prefetch(&self.by_weights, index.wrapping_sub(1), |row| &row.w_by_energy);
            let row = &mut self.rows[index];
            let (by_weights, circles) = (self.by_weights.get(index).unwrap_or(&unused), self.circles.get_mut(index));
            advance(iteration, row, by_weights, circles, &left, &mut change, &mut self.progress);
        }
        let Borders { end_w, end_ceiling, .. } = &mut self.borders;
        (0..LANES).for_each(|i| end_w[i] = advanced_w(end_w[i], end_ceiling[i], iteration.damping.length * right[i]));
    }

    pub fn progress(&self) -> Progress {
        (0..self.segments).map(|lane| Progress::get(&self.progress, lane)).fold(Progress::default(), Progress::and)
    }

    pub fn store(&self, solution: &mut Solution) {
        for (index, row) in self.rows.iter().enumerate() {
            for (lane, &first) in self.firsts.iter().enumerate() {
                solution.w[first + index] = row.steps.w[lane];
                solution.prices[first + index] = row.steps.price[lane]
                    + self.circles.get(index).map_or(0.0, |circles| Circle::get(circles, lane).price());
            }
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn centre(block: &mut Block, iteration: &Iteration, mut price_before: Lanes) {
    let (borders, iteration) = (block.borders, *iteration);
    for index in 0..block.rows.len() {
        let next_w = block.rows.get(index + 1).map_or(borders.end_w, |row| row.steps.w);
        let given =
            Given { iteration: &iteration, borders: &borders, links: links_at(&block.links, index), next_w: &next_w };
        let steps = block.rows[index].steps;
        let mut centred = steps;
        for i in 0..LANES {
            given.context(i).centred(&Step::get(&steps, i), price_before[i]).put(&mut centred, i);
        }
        if let Some(circles) = block.circles.get_mut(index) {
            (0..LANES).for_each(|i| Circle::centred(&given.context(i), centred.w[i]).put(circles, i));
        }
        (block.rows[index].steps, price_before) = (centred, steps.price);
    }
}
