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
use super::window::Window;
use crate::planner::dynamics::Line;
use crate::planner::lanes::{BATCH, clamp, max, min};

/// One piece of D, from x = `from` to where the next piece begins.
#[derive(Debug, Clone, Copy)]
struct Piece {
    from: f64,
    line: Line,
}

const UNUSED: Piece = Piece { from: f64::INFINITY, line: Line { slope: 0.0, offset: 0.0 } };

/// The pieces of D, and one batch of nodes prepared for the sweep.
#[derive(Debug)]
pub struct Message {
    pieces: Vec<Piece>,
    batch: [[f64; BATCH]; 4],
}

impl Default for Message {
    fn default() -> Self {
        Self { pieces: Vec::new(), batch: [[0.0; BATCH]; 4] }
    }
}

impl Message {
    pub fn bytes(&self) -> usize {
        self.pieces.capacity() * size_of::<Piece>()
    }
}

/// Leaves the next iterate for `window` in `policy.drive_to`.
#[multiversion(targets("x86_64+avx2"))]
pub fn propose(chain: &Chain, w: &[f64], window: &Window, message: &mut Message, policy: &mut Policy) {
    let Message { pieces, batch } = message;
    let (keep, inverse_keep) = (chain.keep, 1.0 / chain.keep);
    let (drive, regen) = (-chain.prices.drive, -chain.prices.regen);
    let mut frame = Frame::IDENTITY;
    pieces.resize(pieces.len().max(4 * BATCH), UNUSED);
    let mut head = pieces.len() / 2;
    let mut tail = head;
    let beyond = frame.store_constant(-keep * window.price_out);
    pieces[head] = Piece { from: f64::NEG_INFINITY, line: beyond };
    pieces[head + 1] = UNUSED;

    let [slope, offset, floor, drop] = batch;
    let mut end = window.last + 1;
    while end > window.first {
        let count = BATCH.min(end - window.first);
        let first = end - count;
        let (here, lower) = (&w[first..end], &chain.lower[first..end]);
        let upper = &chain.upper[first..end];
        for i in 0..count {
            Line { slope: slope[i], offset: offset[i] } = marginal_time(here[i]);
            floor[i] = max(lower[i], DAMPING * here[i]);
        }
        let skipped = usize::from(first == 0);
        drop[skipped..count].copy_from_slice(&chain.drop[first + skipped - 1..end - 1]);
        (head, tail) = recentre(pieces, head, tail);
        let pieces = pieces.as_mut_slice();
        let drive_to = &mut policy.drive_to[first - window.first..][..count];
        let brake_to = &mut policy.brake_to[first - window.first..][..count];

        for i in (0..count).rev() {
            let marginal = Line { slope: slope[i], offset: offset[i] };
            if frame.is_stale(marginal) {
                fold(&mut pieces[head..=tail], frame);
                frame = Frame::IDENTITY;
            }
            frame.add(marginal);
            let (bottom, top) = (frame.x(floor[i]), frame.x(upper[i]));

            let level = drive * frame.scale;
            let mut from = f64::NEG_INFINITY;
            let (line, to) = loop {
                let (line, to) = (frame.in_x(pieces[head].line), pieces[head + 1].from);
                if to >= top || (to > bottom && line.at(to) >= level) {
                    break (line, to);
                }
                from = to;
                head += 1;
            };
            let crossing = clamp((level - line.offset) / line.slope, from, to);
            drive_to[i] = clamp(frame.w(crossing), floor[i], upper[i]);
            let low = clamp(crossing, bottom, top);
            pieces[head].from = low;

            let level = regen * frame.scale;
            let mut to = top;
            let (line, from) = loop {
                let (line, from) = (frame.in_x(pieces[tail].line), pieces[tail].from);
                if tail == head || (from < top && line.at(from) <= level) {
                    break (line, from);
                }
                to = min(from, top);
                tail -= 1;
            };
            let high = clamp((level - line.offset) / line.slope, from, to);
            brake_to[i] = if high >= top { upper[i] } else { clamp(frame.w(high), drive_to[i], upper[i]) };

            tail += 1;
            if high <= low {
                // A piece of no width goes, since its value may lie outside the two prices. The
                // hint keeps this a branch, so that the next node need not wait for a division.
                std::hint::cold_path();
                tail = head;
            }
            head -= 1;
            pieces[head].line = frame.store_constant(drive);
            pieces[tail] = Piece { from: high, line: frame.store_constant(regen) };
            pieces[tail + 1].from = f64::INFINITY;
            frame.step_back(Line { slope: keep, offset: -drop[i] }, inverse_keep);
        }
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

/// Makes sure that a batch of pieces can be added at both ends.
fn recentre(pieces: &mut Vec<Piece>, head: usize, tail: usize) -> (usize, usize) {
    if head > BATCH && tail + BATCH + 2 < pieces.len() {
        return (head, tail);
    }
    let span = tail - head;
    pieces.resize(pieces.len().max(2 * span + 4 * BATCH), UNUSED);
    let new_head = (pieces.len() - span) / 2;
    pieces.copy_within(head..=tail + 1, new_head);
    (new_head, new_head + span)
}

#[cold]
fn fold(pieces: &mut [Piece], frame: Frame) {
    for piece in pieces {
        *piece = Piece { from: frame.w(piece.from), line: frame.load(piece.line) };
    }
}
