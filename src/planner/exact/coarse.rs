//! Coarser copies of the road, whose solutions start the finer ones close to the optimum.
//!
//! A coarse step is a block of fine ones. Its nodes sample the bounds, except that a dip of the
//! upper bound inside a block is coasted back to the block's start, because many coasts are
//! aimed at just such a dip. None of this affects the answer, only how soon it is reached.

use multiversion::multiversion;

use super::chain::Chain;
use crate::planner::envelope::Envelope;
use crate::planner::lanes::{clamp, max, min};
use crate::planner::problem::{Prices, Problem};

/// Fine steps per coarse step.
const BLOCK: usize = 8;
/// Shorter chains, and longer steps, gain nothing from a coarser copy.
const LEAST_STEPS: usize = 16 * BLOCK;
const LONGEST_STEP_M: f64 = 100.0;
/// A guess stays above this share of the cruise level, well clear of the pole of 1/v.
const LEAST_SHARE: f64 = 0.02;

#[derive(Debug)]
pub struct Level {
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
pub fn levels(problem: &Problem, envelope: &Envelope) -> Vec<Level> {
    let mut levels: Vec<Level> = Vec::new();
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
fn coarsen(keep: f64, drop: &[f64], lower: &[f64], upper: &[f64]) -> Level {
    let (kept, restored) = (powers(keep), powers(1.0 / keep));
    let blocks = drop.len().div_ceil(BLOCK);
    let mut level = Level {
        keep: kept[BLOCK],
        price_share: 1.0 / kept[..BLOCK].iter().sum::<f64>(),
        drop: Vec::with_capacity(blocks),
        lower: Vec::with_capacity(blocks + 1),
        upper: Vec::with_capacity(blocks + 1),
        dip: Vec::with_capacity(blocks),
    };
    let (whole, rest) = drop.as_chunks::<BLOCK>();
    for (block, drop) in whole.iter().enumerate() {
        let first = block * BLOCK;
        // The bound at each node of the block, coasted back to the block's start.
        let mut bounds = [upper[first]; BLOCK + 1];
        let (mut fallen, mut lowest) = (0.0, upper[first]);
        let upper_after: &[f64; BLOCK] = upper[first + 1..].first_chunk().expect("the block is whole");
        for i in 1..=BLOCK {
            fallen += drop[i - 1] * restored[i];
            bounds[i] = upper_after[i - 1] * restored[i] + fallen;
            lowest = min(lowest, bounds[i]);
        }
        let dips = lowest < min(bounds[0], bounds[BLOCK]) && block > 0;
        let dip = if dips { bounds.iter().position(|&bound| bound == lowest).unwrap_or(0) } else { 0 };
        let ceiling = if dips { max(lowest, LEAST_SHARE * upper[first]) } else { upper[first] };
        level.drop.push(fallen * kept[BLOCK]);
        level.lower.push(min(lower[first], ceiling));
        level.upper.push(ceiling);
        level.dip.push(dip as u8);
    }
    if !rest.is_empty() {
        level.drop.push(rest.iter().sum());
        level.lower.push(lower[drop.len() - rest.len()]);
        level.upper.push(upper[drop.len() - rest.len()]);
    }
    level.lower.push(lower[drop.len()]);
    level.upper.push(upper[drop.len()]);
    level
}

impl Level {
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

/// Fills `w` with a guess for `fine` from the solution of the level above it.
///
/// Within a block the profile lies between the coast from its start and the coast into its end,
/// and there it keeps as near to the cruise level as it can.
#[multiversion(targets("x86_64+avx2"))]
pub fn refine(level: &Level, coarse_w: &[f64], fine: &Chain, w: &mut Vec<f64>) {
    let (kept, restored) = (powers(fine.keep), powers(1.0 / fine.keep));
    let cruise_for = |work: f64| if work > 0.0 { fine.cruise_w[0] } else { fine.cruise_w[1] };
    let steps = fine.drop.len();
    w.clear();
    w.reserve_exact(steps + 1);
    let (drops, _) = fine.drop.as_chunks::<BLOCK>();
    let bounds = fine.lower.as_chunks::<BLOCK>().0.iter().zip(fine.upper.as_chunks::<BLOCK>().0);
    let mut work_before = 0.0;
    for (block, (drop, (lower, upper))) in drops.iter().zip(bounds).enumerate() {
        let start = coarse_w[block];
        let work = coarse_w[block + 1] - (level.keep * start - level.drop[block]);
        let mut fallen = [0.0; BLOCK];
        for i in 1..BLOCK {
            fallen[i] = fallen[i - 1] + drop[i - 1] * restored[i];
        }
        let dip = f64::from(level.dip[block]);
        let (before_dip, after_dip) =
            ((-work_before, cruise_for(work_before)), (work * restored[BLOCK], cruise_for(work)));
        w.extend_from_slice(&std::array::from_fn::<_, BLOCK, _>(|i| {
            // Up to a dip, the block still belongs to the coarse step before it.
            let (spread, cruise) = if (i as f64) < dip { before_dip } else { after_dip };
            let one = (start - fallen[i]) * kept[i];
            let other = one + spread * kept[i];
            let between = clamp(min(cruise, upper[i]), min(one, other), max(one, other));
            clamp(between, max(lower[i], LEAST_SHARE * min(fine.cruise_w[0], upper[i])), upper[i])
        }));
        work_before = work;
    }
    // The last block is short, and has no dip of its own to mind.
    let mut coast = coarse_w[drops.len()];
    for node in w.len()..=steps {
        let (lower, upper) = (fine.lower[node], fine.upper[node]);
        w.push(clamp(coast, max(lower, LEAST_SHARE * min(fine.cruise_w[0], upper)), upper));
        coast = fine.coast(coast, fine.drop.get(node).copied().unwrap_or(0.0));
    }
}
