//! One Newton pass on the relaxation, where only the envelope limits a step.
//!
//! D_j, the derivative of the best cost from node j on, is increasing and piecewise linear:
//!
//! ```text
//! D_j(w) = marginal_time_j(w) + keep·clamp(D_{j+1}(coast(w)), −drive price, −regen price)
//! ```
//!
//! The clamp drops pieces from both ends and adds one to each, so a pass takes linear time.
//! Where D_j meets the two prices is the policy at node j.

use multiversion::multiversion;

use super::chain::{Chain, DAMPING, Policy, marginal_time};
use super::frame::Frame;
use super::glide::{GlideRun, RUN};
use super::window::Window;
use crate::planner::model::dynamics::Affine;
use crate::planner::model::problem::Prices;
use crate::planner::parallel::lanes::{clamp, max, min};

/// One piece of D, from x = `from` to where the next piece begins.
#[derive(Debug, Clone, Copy)]
pub struct RelaxedPiece {
    from: f64,
    line: Affine,
}

const UNUSED: RelaxedPiece = RelaxedPiece { from: f64::INFINITY, line: Affine { slope: 0.0, offset: 0.0 } };

/// D, as `pieces[head..=tail]`. The piece after the tail begins at infinity.
struct CostSlope<'a> {
    pieces: &'a mut [RelaxedPiece],
    head: usize,
    tail: usize,
    frame: Frame,
}

impl CostSlope<'_> {
    #[inline(always)]
    fn add(&mut self, marginal: Affine) {
        if self.frame.is_stale(marginal) {
            fold(&mut self.pieces[self.head..=self.tail], self.frame);
            self.frame = Frame::IDENTITY;
        }
        self.frame.add(marginal);
    }

    /// Clamps D to the prices, and returns where it met them between `floor` and `ceiling`.
    #[inline(always)]
    fn clamp(&mut self, prices: Prices, floor: f64, ceiling: f64) -> (f64, f64) {
        let Self { pieces, head, tail, frame } = self;
        let (bottom, top) = (frame.x(floor), frame.x(ceiling));

        let level = -prices.drive * frame.scale;
        let mut from = f64::NEG_INFINITY;
        let (line, to) = loop {
            let (to, line) = (pieces[*head + 1].from, frame.in_x(pieces[*head].line));
            if to >= top || (to > bottom && line.at(to) >= level) {
                break (line, to);
            }
            from = to;
            *head += 1;
        };
        let crossing = clamp((level - line.offset) / line.slope, from, to);
        let drive_to = clamp(frame.w(crossing), floor, ceiling);
        let low = clamp(crossing, bottom, top);
        pieces[*head].from = low;

        let level = -prices.regen * frame.scale;
        let mut to = top;
        let (line, from) = loop {
            let (line, from) = (frame.in_x(pieces[*tail].line), pieces[*tail].from);
            if tail == head || (from < top && line.at(from) <= level) {
                break (line, from);
            }
            to = min(from, top);
            *tail -= 1;
        };
        let high = clamp((level - line.offset) / line.slope, from, to);
        let brake_to = if high >= top { ceiling } else { clamp(frame.w(high), drive_to, ceiling) };

        *tail += 1;
        if high <= low {
            // A piece of no width goes, since its value may lie outside the two prices. The hint
            // keeps this a branch, so that the next node need not wait for a division.
            std::hint::cold_path();
            *tail = *head;
        }
        *head -= 1;
        pieces[*head].line = frame.store_constant(-prices.drive);
        pieces[*tail + 1].from = f64::INFINITY;
        pieces[*tail] = RelaxedPiece { from: high, line: frame.store_constant(-prices.regen) };
        (drive_to, brake_to)
    }
}

/// Leaves the next iterate for `window` in `policy.drive_to`. `may_glide` allows [`GlideRun`].
#[multiversion(targets("x86_64+avx2"))]
pub fn propose(
    chain: &Chain,
    w: &[f64],
    window: &Window,
    may_glide: bool,
    pieces: &mut Vec<RelaxedPiece>,
    policy: &mut Policy,
) {
    let (keep, inverse_keep) = (chain.keep, 1.0 / chain.keep);
    let glide = GlideRun::new(keep);
    let mut frame = Frame::IDENTITY;
    pieces.resize(pieces.len().max(16 * RUN), UNUSED);
    let mut head = pieces.len() / 2;
    let mut tail = head;
    pieces[head] = RelaxedPiece { from: f64::NEG_INFINITY, line: frame.store_constant(-keep * window.price_out) };
    pieces[head + 1] = UNUSED;

    let mut end = window.last + 1;
    while end > window.first {
        let count = RUN.min(end - window.first);
        let first = end - count;
        let (here, lower, upper) = (run(w, first), run(chain.lower, first), run(chain.upper, first));
        let [mut slope, mut offset, mut floor] = [[0.0; RUN]; 3];
        for i in 0..RUN {
            Affine { slope: slope[i], offset: offset[i] } = marginal_time(here[i]);
            floor[i] = max(lower[i], DAMPING * here[i]);
        }
        (head, tail) = recentre(pieces, head, tail);
        let mut message = CostSlope { pieces, head, tail, frame };
        let drive_to = &mut policy.drive_to[first - window.first..][..count];
        let brake_to = &mut policy.brake_to[first - window.first..][..count];

        let mut swept = count;
        if may_glide && count == RUN && first > window.first && GlideRun::applies(chain, w, first) {
            let (marginal, coast) = glide.pooled(&here, &slope, &offset);
            message.add(marginal);
            message.frame.step_back(coast, glide.inverse_keep);
            drive_to.copy_from_slice(&floor);
            brake_to.copy_from_slice(&upper);
            swept = 1;
        }
        for i in (0..swept).rev() {
            message.add(Affine { slope: slope[i], offset: offset[i] });
            (drive_to[i], brake_to[i]) = message.clamp(chain.prices, floor[i], upper[i]);
            let drop = chain.drop.get((first + i).wrapping_sub(1)).copied().unwrap_or(0.0);
            message.frame.step_back(Affine { slope: keep, offset: -drop }, inverse_keep);
        }
        (head, tail, frame) = (message.head, message.tail, message.frame);
        end = first;
    }

    let steps = window.last - window.first;
    let mut here = window.entry(chain, policy);
    policy.drive_to[0] = here;
    let targets = policy.drive_to[1..=steps].iter_mut().zip(&policy.brake_to[1..=steps]);
    for ((drive_to, &brake_to), &drop) in targets.zip(&chain.drop[window.first..]) {
        here = clamp(chain.coast(here, drop), *drive_to, brake_to);
        *drive_to = here;
    }
}

/// A run's worth of values from `first`, padded at the end of the road.
#[inline(always)]
fn run(values: &[f64], first: usize) -> [f64; RUN] {
    let values = &values[first..];
    values.first_chunk().copied().unwrap_or_else(|| std::array::from_fn(|i| values[i.min(values.len() - 1)]))
}

/// Makes sure that a run's pieces can be added at both ends.
#[inline(always)]
fn recentre(pieces: &mut Vec<RelaxedPiece>, head: usize, tail: usize) -> (usize, usize) {
    if head > RUN && tail + RUN + 2 < pieces.len() {
        return (head, tail);
    }
    let span = tail - head;
    pieces.resize(pieces.len().max(2 * span + 16 * RUN), UNUSED);
    let new_head = (pieces.len() - span) / 2;
    pieces.copy_within(head..=tail + 1, new_head);
    (new_head, new_head + span)
}

#[cold]
fn fold(pieces: &mut [RelaxedPiece], frame: Frame) {
    for piece in pieces {
        *piece = RelaxedPiece { from: frame.w(piece.from), line: frame.load(piece.line) };
    }
}
