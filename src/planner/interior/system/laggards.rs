//! Lets the few blocks whose step went badly catch up by themselves, so that they do not set the pace of a long road.
//!
//! Each goes on at a barrier of its own, until it is back at the common one and ready to go lower. Meanwhile the
//! weights stay as they are, and the other blocks take part only through their last expansion.

use super::chain::SegmentChain;
use crate::planner::full::task::Weights;
use crate::planner::interior::barrier::{Damping, Progress};
use crate::planner::interior::constants::{LAG, LAGGING_SHARE, MOST_TURNS, SETTLING_SHARE};
use crate::planner::interior::lanes::given::Iteration;
use crate::planner::parallel::lanes::max;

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
