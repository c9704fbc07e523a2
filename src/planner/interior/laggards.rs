//! Lets the few blocks whose step went badly catch up by themselves, so that they do not set the pace of a long road.
//!
//! Each goes on at a barrier of its own, until it is back at the common one and ready to go lower. Meanwhile the
//! weights stay as they are, and the other blocks take part only through their last expansion.

use super::barrier::{Damping, Progress};
use super::chain::SegmentChain;
use super::given::Iteration;
use crate::planner::full::task::Weights;
use crate::planner::parallel::lanes::max;

/// The pace is that of the worst block outside this share of them.
const LAGGING_SHARE: f64 = 0.3;
/// A block lags if its next barrier would be this many times as high.
const LAG: f64 = 1.5;
/// At the last barrier, blocks settle by themselves once no more than this share of them has yet to.
const SETTLING_SHARE: f64 = 0.6;
/// A block that needs more turns than this holds the others back after all.
const MOST_TURNS: usize = 16;

/// `of_blocks` says how `iteration` went in each block, and is left with how its last turn did.
/// The solve ends at the barrier `least`. If that has been reached, `is_settled` tells a block that is done.
pub fn catch_up(
    chain: &mut SegmentChain,
    iteration: Iteration,
    of_blocks: &mut Vec<Progress>,
    least: f64,
    scale: f64,
    is_settled: Option<impl Fn(&Progress) -> bool>,
) {
    let (common, count) = (iteration.damping.barrier, of_blocks.len() as f64);
    let most_lagging = (LAGGING_SHARE * count) as usize;
    if most_lagging == 0 {
        return;
    }
    let mut wanted = Vec::from_iter(
        of_blocks.iter().map(|&progress| iteration.damping.bold(progress, scale, chain.has_jerk).barrier),
    );
    wanted.sort_by(|a, b| b.total_cmp(a));
    let enough = max(LAG * wanted[most_lagging], least);
    let is_settled = is_settled.filter(|is_settled| {
        of_blocks.iter().filter(|progress| !is_settled(progress)).count() as f64 <= SETTLING_SHARE * count
    });

    let mut turns = chain.turns(iteration);
    let same_weights = vec![Weights::default(); chain.segments.len()];
    for _ in 0..MOST_TURNS {
        for (turn, progress) in turns.iter_mut().zip(&*of_blocks) {
            *turn = turn.and_then(|previous| {
                let next = previous.damping.bold(*progress, scale, chain.has_jerk);
                let is_ready = previous.damping.barrier == common
                    && next.barrier <= enough
                    && is_settled.as_ref().is_none_or(|is_settled| is_settled(progress));
                (!is_ready).then(|| previous.followed_by(Damping { barrier: max(next.barrier, common), ..next }))
            });
        }
        if turns.iter().all(Option::is_none) {
            break;
        }
        chain.eliminate(&turns);
        *of_blocks = chain.advance(&turns, &same_weights);
    }
    chain.join_ends();
}
