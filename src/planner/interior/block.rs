//! Segments of road of one length, side by side in vector lanes, and the elimination of their inner nodes.
//!
//! Within a segment Newton's system is tridiagonal, with a border: the segment's first speed and its two weights.
//! Gaussian elimination from left to right leaves a 4 × 4 system in its two end speeds and those weights.

use multiversion::multiversion;

use super::element::{Context, Coupled, Step, advanced_w};
use super::limits::{Features, With};
use super::share::{Damping, Progress, Share};
use crate::planner::full::link::Terms;
use crate::planner::full::links::Links;
use crate::planner::full::task::{Solution, Stretch};
use crate::planner::lanes::min;

/// Enough independent work to hide the latency of a division, on vectors of four or eight.
pub const LANES: usize = 16;
type Lanes = [f64; LANES];

/// Bounds that are closer than this share leave a node no choice.
const PINNED: f64 = 1e-9;
/// The ceiling is raised by this share where it only repeats a limit of force, which keeps the prices unique.
const SPARE_HEADROOM: f64 = 1e-3;
/// A coupling below this is dropped before it becomes a subnormal number, which is slow.
const NEGLIGIBLE: f64 = 1e-60;

/// The unknowns that a segment leaves, as indices of [`Reduced`].
pub const LEFT: usize = 0;
pub const RIGHT: usize = 1;
pub const ENERGY: usize = 2;
pub const TIME: usize = 3;

/// A segment's share of Newton's system. Costs are in J/h, and work in J/kg.
#[derive(Debug, Clone, Copy, Default)]
pub struct Reduced {
    pub hessian: [[f64; 4]; 4],
    pub gradient: [f64; 4],
    /// The sums of e and of t, as they are now.
    pub energy: f64,
    pub time: f64,
}

/// One step of each segment.
#[derive(Debug, Clone, Default)]
struct Row {
    links: Links<LANES>,
    w: Lanes,
    ceiling: Lanes,
    ceiling_dual: Lanes,
    price: Lanes,
    shares: [[Lanes; 3]; 3],
    /// What elimination leaves: dw = −(offset + by_next·dw' + by_left·dw_left + by_energy·dp + by_time·dτ).
    offset: Lanes,
    by_next: Lanes,
    by_left: Lanes,
    by_energy: Lanes,
    by_time: Lanes,
}

impl Row {
    #[inline(always)]
    fn get(&self, lane: usize) -> Step {
        let share = |[value, lower, upper]: &[Lanes; 3]| Share {
            value: value[lane],
            lower_dual: lower[lane],
            upper_dual: upper[lane],
        };
        Step {
            w: self.w[lane],
            ceiling: self.ceiling[lane],
            ceiling_dual: self.ceiling_dual[lane],
            price: self.price[lane],
            shares: [share(&self.shares[0]), share(&self.shares[1]), share(&self.shares[2])],
        }
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, step: Step) {
        self.w[lane] = step.w;
        self.ceiling_dual[lane] = step.ceiling_dual;
        self.price[lane] = step.price;
        for ([value, lower, upper], share) in self.shares.iter_mut().zip(step.shares) {
            (value[lane], lower[lane], upper[lane]) = (share.value, share.lower_dual, share.upper_dual);
        }
    }
}

/// The [`Progress`] of each segment.
#[derive(Debug, Clone, Copy, Default)]
struct Progresses([Lanes; 5]);

impl Progresses {
    #[inline(always)]
    fn get(&self, i: usize) -> Progress {
        let [complementarity, moved, fall, clipped, circle_error] = &self.0;
        Progress {
            complementarity: complementarity[i],
            moved: moved[i],
            fall: fall[i],
            clipped: clipped[i],
            circle_error: circle_error[i],
        }
    }

    #[inline(always)]
    fn set(&mut self, i: usize, own: Progress) {
        let values = [own.complementarity, own.moved, own.fall, own.clipped, own.circle_error];
        self.0.iter_mut().zip(values).for_each(|(lanes, value)| lanes[i] = value);
    }
}

/// What is the same for every block in one iteration.
#[derive(Debug, Clone, Copy)]
pub struct Iteration {
    pub terms: Terms,
    pub has_totals: bool,
    pub node_time: f64,
    pub inverse_scale: f64,
    /// 0 for sharp corners.
    pub rounding: f64,
    pub damping: Damping,
}

/// What is the same along each segment.
#[derive(Debug, Clone, Copy, Default)]
pub struct Borders {
    /// p and τ.
    pub energy: Lanes,
    pub step_time: Lanes,
    tie: Lanes,
    /// A copy of the node after the last step, which the next segment owns.
    pub end_w: Lanes,
    end_ceiling: Lanes,
    /// Newton's step for each of the four unknowns.
    pub change: [Lanes; 4],
}

impl Borders {
    #[inline(always)]
    fn context<'a>(&self, iteration: &'a Iteration, row: &Row, next_w: &Lanes, lane: usize) -> Context<'a> {
        Context {
            terms: &iteration.terms,
            link: row.links.get(lane),
            next_w: next_w[lane],
            node_time: iteration.node_time,
            step_time: self.step_time[lane],
            energy: self.energy[lane],
            tie: self.tie[lane],
            barrier: iteration.damping.barrier,
            inverse_scale: iteration.inverse_scale,
            rounding: iteration.rounding,
        }
    }
}

#[derive(Debug)]
pub struct Block {
    /// The first step of each segment. Spare lanes repeat the last.
    firsts: [usize; LANES],
    pub segments: usize,
    rows: Vec<Row>,
    has_bends: bool,
    pub borders: Borders,
    front: Front,
    progress: Progresses,
}

/// The part of the system that is left when the nodes before the current one are eliminated: the upper triangle of
/// the Hessian, and the gradient. The current node is [`RIGHT`].
#[derive(Debug, Clone, Copy, Default)]
struct Front {
    hessian: [[Lanes; 4]; 4],
    gradient: [Lanes; 4],
    energy: Lanes,
    time: Lanes,
}

/// Calls a kernel that is compiled with just the features that the block needs.
macro_rules! with_features {
    ($kernel:ident($block:expr, $iteration:expr)) => {
        match ($block.has_bends, $iteration.terms.regen > 0.0, $iteration.has_totals) {
            _ if $iteration.rounding > 0.0 => $kernel::<With<true, true, true, true>>($block, $iteration),
            (false, false, false) => $kernel::<With<false, false, false>>($block, $iteration),
            (false, false, true) => $kernel::<With<false, false, true>>($block, $iteration),
            (false, true, false) => $kernel::<With<false, true, false>>($block, $iteration),
            (false, true, true) => $kernel::<With<false, true, true>>($block, $iteration),
            (true, false, false) => $kernel::<With<true, false, false>>($block, $iteration),
            (true, false, true) => $kernel::<With<true, false, true>>($block, $iteration),
            (true, true, false) => $kernel::<With<true, true, false>>($block, $iteration),
            (true, true, true) => $kernel::<With<true, true, true>>($block, $iteration),
        }
    };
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

impl Block {
    /// The segments of this many `steps` that start at `firsts`, with the speeds and prices of `guess`.
    pub fn new(stretch: &Stretch, guess: &Solution, firsts: &[usize], steps: usize) -> Self {
        let segments = firsts.len();
        let firsts: [usize; LANES] = std::array::from_fn(|lane| firsts[lane.min(segments - 1)]);
        let mut rows = vec![Row::default(); steps];
        let mut borders = Borders::default();
        for (index, row) in rows.iter_mut().enumerate() {
            row.links.gather(stretch.problem, &firsts, stretch.first + index);
            for (lane, &first) in firsts.iter().enumerate() {
                (row.w[lane], row.ceiling[lane]) = bounded_w(stretch, guess, first + index);
                row.price[lane] = guess.prices[first + index];
            }
        }
        for (lane, &first) in firsts.iter().enumerate() {
            (borders.end_w[lane], borders.end_ceiling[lane]) = bounded_w(stretch, guess, first + steps);
            borders.tie[lane] = f64::from(!stretch.is_open(first));
        }
        let has_bends = stretch.problem.shares_grip() && rows.iter().any(|row| row.links.has_bends());
        Self { firsts, segments, rows, has_bends, borders, front: Front::default(), progress: Default::default() }
    }

    pub fn first_w(&self, lane: usize) -> f64 {
        self.rows[0].w[lane]
    }

    /// Moves each step near the central path. The caller then brings [`Borders::end_w`] up to date.
    pub fn centre(&mut self, iteration: &Iteration, guess: &Solution) {
        centre(self, iteration, self.firsts.map(|first| guess.prices[first.saturating_sub(1)]));
    }

    pub fn eliminate(&mut self, iteration: &Iteration) {
        with_features!(eliminate(self, iteration));
    }

    pub fn reduced(&self, lane: usize) -> Reduced {
        let Front { hessian, gradient, energy, time } = &self.front;
        Reduced {
            hessian: std::array::from_fn(|i| std::array::from_fn(|j| hessian[i.min(j)][i.max(j)][lane])),
            gradient: std::array::from_fn(|i| gradient[i][lane]),
            energy: energy[lane],
            time: time[lane],
        }
    }

    /// Substitutes [`Borders::change`] back, and takes the step.
    pub fn advance(&mut self, iteration: &Iteration) {
        with_features!(advance(self, iteration));
    }

    pub fn progress(&self, lane: usize) -> Progress {
        self.progress.get(lane)
    }

    pub fn store(&self, solution: &mut Solution) {
        for (index, row) in self.rows.iter().enumerate() {
            for (lane, &first) in self.firsts.iter().enumerate() {
                solution.w[first + index] = row.w[lane];
                solution.prices[first + index] = row.price[lane];
            }
        }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.rows.capacity() * size_of::<Row>()
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn centre(block: &mut Block, iteration: &Iteration, mut price_before: Lanes) {
    let (borders, iteration) = (block.borders, *iteration);
    for index in 0..block.rows.len() {
        let next_w = block.rows.get(index + 1).map_or(borders.end_w, |row| row.w);
        let row = &mut block.rows[index];
        for (lane, &price_before) in price_before.iter().enumerate() {
            row.set(lane, borders.context(&iteration, row, &next_w, lane).centred(&row.get(lane), price_before));
        }
        price_before = row.price;
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn eliminate<F: Features>(block: &mut Block, iteration: &Iteration) {
    let (borders, iteration, mut front) = (block.borders, *iteration, Front::default());
    for index in 0..block.rows.len() {
        let next_w = block.rows.get(index + 1).map_or(borders.end_w, |row| row.w);
        let row = &mut block.rows[index];
        // The step by itself is a front too, with its own node on the left.
        let mut step = Front::default();
        for lane in 0..LANES {
            let expansion = borders.context(&iteration, row, &next_w, lane).expand::<F>(&row.get(lane));
            let element = expansion.element();
            step.hessian[LEFT][LEFT][lane] = element.by_here.here;
            step.hessian[LEFT][RIGHT][lane] = element.by_here.next;
            step.hessian[RIGHT][RIGHT][lane] = element.by_next.next;
            step.gradient[LEFT][lane] = element.gradient.here;
            step.gradient[RIGHT][lane] = element.gradient.next;
            if F::TOTALS {
                step.hessian[LEFT][ENERGY][lane] = element.by_here.energy;
                step.hessian[LEFT][TIME][lane] = element.by_here.time;
                step.hessian[RIGHT][ENERGY][lane] = element.by_next.energy;
                step.hessian[RIGHT][TIME][lane] = element.by_next.time;
                step.hessian[ENERGY][ENERGY][lane] = element.energy_energy;
                step.gradient[ENERGY][lane] = element.gradient.energy;
                step.gradient[TIME][lane] = element.gradient.time;
                step.energy[lane] = element.energy;
                step.time[lane] = element.gradient.time;
            }
        }
        if index == 0 {
            front = step;
        } else {
            front.join::<F>(&step, row);
        }
    }
    block.front = front;
}

impl Front {
    /// Adds the `step` that follows, and eliminates the node between the two into its `row`.
    #[inline(always)]
    fn join<F: Features>(&mut self, step: &Front, row: &mut Row) {
        let Self { hessian, gradient, .. } = self;
        for i in 0..LANES {
            let inverse_pivot = 1.0 / (hessian[RIGHT][RIGHT][i] + step.hessian[LEFT][LEFT][i]);
            let slope = gradient[RIGHT][i] + step.gradient[LEFT][i];
            let (left, next) = (hessian[LEFT][RIGHT][i], step.hessian[LEFT][RIGHT][i]);
            let (by_left, by_next) = (left * inverse_pivot, next * inverse_pivot);
            (row.offset[i], row.by_left[i], row.by_next[i]) = (slope * inverse_pivot, by_left, by_next);
            hessian[LEFT][LEFT][i] -= by_left * left;
            hessian[LEFT][RIGHT][i] = if (by_next * left).abs() < NEGLIGIBLE { 0.0 } else { -by_next * left };
            hessian[RIGHT][RIGHT][i] = step.hessian[RIGHT][RIGHT][i] - by_next * next;
            gradient[LEFT][i] -= by_left * slope;
            gradient[RIGHT][i] = step.gradient[RIGHT][i] - by_next * slope;
            if F::TOTALS {
                let energy = hessian[RIGHT][ENERGY][i] + step.hessian[LEFT][ENERGY][i];
                let time = hessian[RIGHT][TIME][i] + step.hessian[LEFT][TIME][i];
                let (by_energy, by_time) = (energy * inverse_pivot, time * inverse_pivot);
                (row.by_energy[i], row.by_time[i]) = (by_energy, by_time);
                hessian[LEFT][ENERGY][i] -= by_left * energy;
                hessian[LEFT][TIME][i] -= by_left * time;
                hessian[RIGHT][ENERGY][i] = step.hessian[RIGHT][ENERGY][i] - by_next * energy;
                hessian[RIGHT][TIME][i] = step.hessian[RIGHT][TIME][i] - by_next * time;
                hessian[ENERGY][ENERGY][i] += step.hessian[ENERGY][ENERGY][i] - by_energy * energy;
                hessian[ENERGY][TIME][i] -= by_energy * time;
                hessian[TIME][TIME][i] -= by_time * time;
                gradient[ENERGY][i] += step.gradient[ENERGY][i] - by_energy * slope;
                gradient[TIME][i] += step.gradient[TIME][i] - by_time * slope;
                self.energy[i] += step.energy[i];
                self.time[i] += step.time[i];
            }
        }
    }
}

/// Each step is expanded again, which is quicker than reading that back from memory.
#[multiversion(targets("x86_64+avx2"))]
fn advance<F: Features>(block: &mut Block, iteration: &Iteration) {
    let (borders, iteration) = (block.borders, *iteration);
    let [left, mut next_change, energy, time] = borders.change;
    let mut progress = Progresses::default();
    let mut next_w = borders.end_w;
    for (index, row) in block.rows.iter_mut().enumerate().rev() {
        let (w, mut change) = (row.w, left);
        if index > 0 {
            for i in 0..LANES {
                let by_weights = if F::TOTALS { row.by_energy[i] * energy[i] + row.by_time[i] * time[i] } else { 0.0 };
                change[i] = -(row.offset[i] + row.by_next[i] * next_change[i] + row.by_left[i] * left[i] + by_weights);
            }
        }
        for i in 0..LANES {
            let step = row.get(i);
            let expansion = borders.context(&iteration, row, &next_w, i).expand::<F>(&step);
            let coupled = Coupled { here: change[i], next: next_change[i], energy: energy[i], time: time[i] };
            let (step, own) = expansion.advanced::<F>(&step, coupled, iteration.damping);
            row.set(i, step);
            progress.set(i, own.and(progress.get(i)));
        }
        (next_w, next_change) = (w, change);
    }
    for i in 0..LANES {
        let change = iteration.damping.length * borders.change[RIGHT][i];
        block.borders.end_w[i] = advanced_w(borders.end_w[i], borders.end_ceiling[i], change);
    }
    block.progress = progress;
}
