//! Stretches of road that can be solved on their own.
//!
//! Where a plan drives along w⁺ or brakes along w⁻, both clamped to the envelope, it is optimal as
//! it stands, the price of work is known, and nothing else passes from one side to the other.
//! Such a node is an anchor. A window runs between two anchors with those prices fixed. If its
//! solution leaves both where they were, it is optimal for the whole road; if not, it was too short.

use std::ops::RangeInclusive;

use multiversion::multiversion;

use super::chain::{Chain, Policy};
use crate::planner::parallel::lanes::clamp;

/// Relative distance within which a node counts as on a cruise level.
pub const ANCHOR_TOLERANCE: f64 = 1e-7;
/// Any anchor will do, so the search for one need not try every node.
const SEARCH_STRIDE: usize = 5;
/// Nodes that one vector test covers. Two groups must fit the bits of a `u64`.
const GROUP: usize = 32;

#[derive(Debug, Clone, Copy)]
pub struct Window {
    pub first: usize,
    pub last: usize,
    /// The price of work in the step into `first`.
    pub price_in: f64,
    /// The price of work in the step out of `last`.
    pub price_out: f64,
}

impl Window {
    pub fn nodes(&self) -> RangeInclusive<usize> {
        self.first..=self.last
    }

    /// The best w at the first node.
    #[inline(always)]
    pub fn entry(&self, chain: &Chain, policy: &Policy) -> f64 {
        if self.price_in == chain.prices.drive { policy.drive_to[0] } else { policy.brake_to[0] }
    }
}

/// Stretches that need a pass, in order.
#[derive(Debug, Default)]
pub struct Unsettled(Vec<(usize, usize)>);

impl Unsettled {
    #[inline(always)]
    pub fn mark(&mut self, mut first: usize, mut last: usize) {
        if let Some(latest) = self.0.last_mut().filter(|latest| (latest.0..=latest.1 + 1).contains(&first)) {
            latest.1 = latest.1.max(last);
            return;
        }
        while let Some(&(earlier_first, earlier_last)) = self.0.last()
            && first <= earlier_last + 1
        {
            (first, last) = (first.min(earlier_first), last.max(earlier_last));
            self.0.pop();
        }
        self.0.push((first, last));
    }

    /// Marks from the lowest set bit to the highest, where bit 0 stands for node `first`.
    #[inline(always)]
    fn mark_bits(&mut self, first: usize, bits: u64) {
        if bits != 0 {
            self.mark(first + bits.trailing_zeros() as usize, first + bits.ilog2() as usize);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Windows around the stretches. Padding gives room for each coast in them to grow.
    pub fn into_windows(self, chain: &Chain, w: &[f64], is_padded: bool) -> Vec<Window> {
        let end = w.len() - 1;
        let mut windows: Vec<Window> = Vec::new();
        for (first, last) in self.0 {
            let margin = if is_padded { 2 + (last - first) / 64 } else { 0 };
            let (first, last) = (first.saturating_sub(margin), end.min(last + margin));
            let covered = windows.last().map_or(0, |window| window.last);
            if last <= covered {
                continue;
            }
            let after = (last..end).step_by(SEARCH_STRIDE).chain([end]).find_map(|node| anchor(chain, w, node));
            let (last, price_out) = after.expect("the last node is an anchor");
            let mut earlier =
                (covered..=first).rev().step_by(SEARCH_STRIDE).chain((covered <= first).then_some(covered));
            match (earlier.find_map(|node| anchor(chain, w, node)), windows.last_mut()) {
                (Some((first, price_in)), _) => windows.push(Window { first, last, price_in, price_out }),
                (None, Some(window)) => (window.last, window.price_out) = (last, price_out),
                (None, None) => unreachable!("node 0 is an anchor"),
            }
        }
        windows
    }
}

/// Everything that is not plainly optimal already.
#[multiversion(targets("x86_64+avx2"))]
pub fn off_anchor(chain: &Chain, w: &[f64]) -> Unsettled {
    let mut unsettled = Unsettled::default();
    let end = w.len() - 1;
    let [traction_cruise, braking_cruise] = chain.cruise_w;
    let mut first = 1;
    while first + GROUP <= end {
        let group =
            |values: &[f64], from: usize| -> [f64; GROUP] { *values[from..].first_chunk().expect("a whole group") };
        let (before, here, after) = (group(w, first - 1), group(w, first), group(w, first + 1));
        let (drop_in, drop_out) = (group(chain.drop, first - 1), group(chain.drop, first));
        let (lower, upper) = (group(chain.lower, first), group(chain.upper, first));
        let mut loose = 0_u64;
        for i in 0..GROUP {
            let drives_in = here[i] > chain.coast(before[i], drop_in[i]);
            let drives_out = after[i] > chain.coast(here[i], drop_out[i]);
            let cruise = if drives_in { traction_cruise } else { braking_cruise };
            let is_level = (here[i] - clamp(cruise, lower[i], upper[i])).abs() <= 1e-3 * ANCHOR_TOLERANCE * here[i];
            loose |= u64::from(!is_level | (drives_in != drives_out)) << i;
        }
        unsettled.mark_bits(first, loose);
        first += GROUP;
    }
    unsettled.mark(first.min(end), end);
    unsettled
}

/// Marks where `proposal` differs from `present` by more than the share `tolerance`.
#[multiversion(targets("x86_64+avx2"))]
pub fn mark_moved(first: usize, present: &[f64], proposal: &[f64], tolerance: f64, unsettled: &mut Unsettled) {
    const SPAN: usize = 2 * GROUP;
    for (start, (present, proposal)) in (first..).step_by(SPAN).zip(present.chunks(SPAN).zip(proposal.chunks(SPAN))) {
        let has_moved = present.iter().zip(proposal).map(|(old, new)| u64::from((new - old).abs() > tolerance * old));
        unsettled.mark_bits(start, has_moved.enumerate().fold(0, |bits, (index, bit)| bits | (bit << index)));
    }
}

/// The cruise level and the price of work for a node at `w` that drives on both sides, or brakes on both.
#[inline(always)]
pub fn cruise_and_price(chain: &Chain, w: f64, work_in: f64, work_out: f64) -> Option<(f64, f64)> {
    let noise = ANCHOR_TOLERANCE * w;
    if work_in > noise && work_out > noise {
        Some((chain.cruise_w[0], chain.prices.drive))
    } else if work_in < -noise && work_out < -noise {
        Some((chain.cruise_w[1], chain.prices.regen))
    } else {
        None
    }
}

/// The node and the price of work on both sides of it, if it is an anchor.
#[inline(always)]
fn anchor(chain: &Chain, w: &[f64], node: usize) -> Option<(usize, f64)> {
    if node == 0 || node == w.len() - 1 || chain.upper[node] == 0.0 {
        return Some((node, chain.prices.drive));
    }
    let work = |step: usize| w[step + 1] - chain.coast(w[step], chain.drop[step]);
    let (cruise, price) = cruise_and_price(chain, w[node], work(node - 1), work(node))?;
    let noise = ANCHOR_TOLERANCE * w[node];
    // Its neighbours too, lest a profile that merely crosses the level passes for one on it.
    let on_level = |node: usize| (w[node] - clamp(cruise, chain.lower[node], chain.upper[node])).abs() <= noise;
    (node - 1..=node + 1).all(on_level).then_some((node, price))
}
