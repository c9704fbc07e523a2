//! Coarser copies of the road, whose solutions start the finer ones close to the optimum.
//!
//! A coarse step is a block of fine ones. Its nodes sample the bounds, except that a dip of the
//! upper bound inside a block is coasted back to the block's start, because many coasts are
//! aimed at just such a dip. None of this affects the answer, only how soon it is reached.

use multiversion::multiversion;

use super::chain::Chain;
use super::window::cruise_and_price;
use crate::planner::envelope::Envelope;
use crate::planner::model::problem::{Prices, Problem};
use crate::planner::parallel::lanes::{clamp, max, min};

/// Fine steps per coarse step.
const BLOCK: usize = 8;
/// Shorter chains, and longer steps, gain nothing from a coarser copy.
const LEAST_STEPS: usize = 16 * BLOCK;
const LONGEST_STEP_M: f64 = 100.0;
/// A guess stays above this share of the cruise level, well clear of the pole of 1/v.
const LEAST_SHARE: f64 = 0.15;

#[derive(Debug)]
pub struct CoarseLevel {
    keep: f64,
    /// What share of the finer level's prices leaves the cruise levels as they are.
    price_share: f64,
    drop: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    /// Where in each block the upper bound dips, or 0.
    dip: Vec<u8>,
}

/// Ever coarser copies of the road. They serve every λ.
pub fn levels(problem: &Problem, envelope: &Envelope) -> Vec<CoarseLevel> {
    let mut levels: Vec<CoarseLevel> = Vec::new();
    let mut step_m = problem.step_m;
    loop {
        let (keep, drop, lower, upper) = match levels.last() {
            Some(level) => (level.keep, &level.drop, &level.lower, &level.upper),
            None => (problem.dynamics.keep, &problem.drop, &envelope.lower, &envelope.upper),
        };
        step_m *= BLOCK as f64;
        if drop.len() < LEAST_STEPS || step_m > LONGEST_STEP_M || keep < 0.95 {
            return levels;
        }
        levels.push(coarsen(keep, drop, lower, upper));
    }
}

fn powers(base: f64) -> [f64; BLOCK + 1] {
    let mut powers = [1.0; BLOCK + 1];
    for i in 0..BLOCK {
        powers[i + 1] = powers[i] * base;
    }
    powers
}

#[multiversion(targets("x86_64+avx2"))]
fn coarsen(keep: f64, drop: &[f64], lower: &[f64], upper: &[f64]) -> CoarseLevel {
    let (kept, restored) = (powers(keep), powers(1.0 / keep));
    let blocks = drop.len().div_ceil(BLOCK);
    let (whole, rest) = drop.as_chunks::<BLOCK>();
    let sampled =
        |values: &[f64]| -> Vec<f64> { (0..blocks + 1).map(|block| values[drop.len().min(block * BLOCK)]).collect() };
    let (mut coarse_lower, mut coarse_upper) = (sampled(lower), sampled(upper));
    let (mut coarse_drop, mut dips) = (vec![rest.iter().sum(); blocks], vec![0; blocks]);
    let inputs = whole.iter().zip(upper[1..].as_chunks::<BLOCK>().0);
    for (block, ((drop, upper_after), coarse_drop)) in inputs.zip(&mut coarse_drop).enumerate() {
        // The bound at each later node of the block, coasted back to the block's start.
        let (mut bounds, mut fallen) = ([0.0; BLOCK], 0.0);
        for i in 0..BLOCK {
            fallen += drop[i] * restored[i + 1];
            bounds[i] = upper_after[i] * restored[i + 1] + fallen;
        }
        *coarse_drop = fallen * kept[BLOCK];
        let lowest = bounds[..BLOCK - 1].iter().copied().fold(f64::INFINITY, min);
        if lowest < min(coarse_upper[block], bounds[BLOCK - 1]) && block > 0 {
            std::hint::cold_path();
            coarse_upper[block] = max(lowest, LEAST_SHARE * coarse_upper[block]);
            coarse_lower[block] = min(coarse_lower[block], coarse_upper[block]);
            dips[block] = 1 + bounds.iter().take_while(|&&bound| bound != lowest).count() as u8;
        }
    }
    let price_share = 1.0 / kept[..BLOCK].iter().sum::<f64>();
    CoarseLevel {
        keep: kept[BLOCK],
        price_share,
        drop: coarse_drop,
        lower: coarse_lower,
        upper: coarse_upper,
        dip: dips,
    }
}

impl CoarseLevel {
    pub fn chain(&self, finer: &Chain) -> Chain<'_> {
        let Prices { drive, regen } = finer.prices;
        Chain {
            keep: self.keep,
            drop: &self.drop,
            lower: &self.lower,
            upper: &self.upper,
            prices: Prices { drive: drive * self.price_share, regen: regen * self.price_share },
            cruise_w: finer.cruise_w,
        }
    }

    pub fn bytes(&self) -> usize {
        (self.drop.capacity() + self.lower.capacity() + self.upper.capacity()) * size_of::<f64>() + self.dip.capacity()
    }
}

/// Puts each node that drives or brakes on both sides exactly on its cruise level, where a
/// rough solve leaves it only nearly there. The finer level can then pass over it as an anchor.
pub fn snap(chain: &Chain, w: &mut [f64]) {
    let mut work_in = 0.0;
    for (node, &drop) in chain.drop.iter().enumerate() {
        let work_out = w[node + 1] - chain.coast(w[node], drop);
        if let Some((cruise, _)) = cruise_and_price(chain, w[node], work_in, work_out) {
            w[node] = clamp(cruise, chain.lower[node], chain.upper[node]);
        }
        work_in = work_out;
    }
}

/// Fills `w` with a guess for `fine` from the solution of the level above it.
///
/// Within a block the profile lies between the coast from its start and the coast into its end,
/// and there it keeps as near to the cruise level as it can.
#[multiversion(targets("x86_64+avx2"))]
pub fn refine(level: &CoarseLevel, coarse_w: &[f64], fine: &Chain, w: &mut Vec<f64>) {
    let (kept, restored) = (powers(fine.keep), powers(1.0 / fine.keep));
    let cruise_for = |work: f64| if work > 0.0 { fine.cruise_w[0] } else { fine.cruise_w[1] };
    let steps = fine.drop.len();
    w.resize(steps + 1, 0.0);
    let (drops, _) = fine.drop.as_chunks::<BLOCK>();
    let bounds = fine.lower.as_chunks::<BLOCK>().0.iter().zip(fine.upper.as_chunks::<BLOCK>().0);
    let fine_blocks = drops.iter().zip(bounds).zip(w.as_chunks_mut::<BLOCK>().0);
    let coarse_steps = coarse_w.windows(2).zip(&level.drop).zip(level.dip.iter().zip(&level.upper));
    let (mut latest_work, slowest_cruise) = (0.0, fine.cruise_w[0]);
    for (((drop, (lower, upper)), guess), ((ends, coarse_drop), (&dip, &bound))) in fine_blocks.zip(coarse_steps) {
        let work = ends[1] - (level.keep * ends[0] - coarse_drop);
        let work_before = std::mem::replace(&mut latest_work, work);
        let cruise = cruise_for(work);
        if ends[0] == cruise && ends[1] == cruise {
            *guess = std::array::from_fn(|i| clamp(cruise, lower[i], upper[i]));
            continue;
        }
        let mut start = [ends[0]; BLOCK];
        for i in 1..BLOCK {
            start[i] = start[i - 1] - drop[i - 1] * restored[i];
        }
        let guess_at = |i: usize, spread: f64, cruise: f64| {
            let (one, other) = (start[i] * kept[i], (start[i] + spread) * kept[i]);
            let between = clamp(cruise, min(one, other), max(one, other));
            clamp(between, max(lower[i], LEAST_SHARE * min(slowest_cruise, upper[i])), upper[i])
        };
        let spread = work * restored[BLOCK];
        let mut block = [0.0; BLOCK];
        for (i, guess) in block.iter_mut().enumerate() {
            *guess = guess_at(i, spread, cruise);
        }
        *guess = block;
        // Up to a dip that holds the plan back, the block still belongs to the coarse step before it.
        let dip = if ends[0] < bound { 0 } else { dip };
        for (i, guess) in guess.iter_mut().enumerate().take(dip.into()) {
            *guess = guess_at(i, -work_before, cruise_for(work_before));
        }
    }
    // The last block is short, and has no dip of its own to mind.
    let mut coast = coarse_w[drops.len()];
    for (node, guess) in w.iter_mut().enumerate().skip(drops.len() * BLOCK) {
        let (lower, upper) = (fine.lower[node], fine.upper[node]);
        *guess = clamp(coast, max(lower, LEAST_SHARE * min(slowest_cruise, upper)), upper);
        coast = fine.coast(coast, fine.drop.get(node).copied().unwrap_or(0.0));
    }
}
