//! The limit on jerk: |w₋ − 2w + w₊| ≤ limit/v at each inner node, and a quick way to lower a profile until it holds.
//!
//! Under that limit there is no highest profile, since a dip at one place lets the vehicle leave it faster. So [`ease`]
//! gives only one that is feasible and nearly the fastest.

use super::sweeps::Full;
use crate::planner::model::motion::Motion;
use crate::planner::parallel::lanes::{max, min};
use crate::planner::plan::ROUNDING;

/// The share by which a jerk may pass its limit.
const TOLERANCE: f64 = 1e-7;
/// A rounded peak can need more power than there is. It is then rounded again, with this share of the limit.
const GENTLER: f64 = 0.7;
const MOST_ROUNDS: usize = 50;

/// Whether the middle one of three nodes breaks the `limit`, which is in units of w·v.
#[inline(always)]
fn is_broken(limit: f64, [before, w, next]: [f64; 3], tolerance: f64) -> bool {
    let excess = max((before - 2.0 * w + next).abs() - 2.0 * ROUNDING * w, 0.0);
    excess * excess * (2.0 * w) > (limit * (1.0 + tolerance)).powi(2)
}

pub fn holds(limit: f64, w: &[f64]) -> bool {
    limit == f64::INFINITY
        || w.array_windows().fold(true, |holds, &three_w| holds & !is_broken(limit, three_w, TOLERANCE))
}

/// Lowers `w`, which keeps every other limit, until it keeps this one too. Its ends may be lowered with it.
/// It starts at the node `first`. An error gives the index at which that fails.
pub fn ease(motion: Full, limit: f64, first: usize, w: &mut [f64]) -> Result<(), usize> {
    let mut forced = Vec::new();
    for round in (0..MOST_ROUNDS).take_while(|_| limit < f64::INFINITY) {
        ease_off_braking(motion, limit, first, w, &forced);
        ease_into_speeding_up(motion, limit, first, w, &forced)?;
        forced = round_peaks(limit, if round == 0 { 1.0 } else { GENTLER }, w);
        forced.retain(|&step| {
            (motion.towards(first + step, w[step], w[step + 1]) - w[step + 1]).abs() > ROUNDING * w[step]
        });
        if forced.is_empty() && holds(limit, w) {
            return Ok(());
        }
    }
    if limit < f64::INFINITY { Err(forced.first().copied().unwrap_or(0)) } else { Ok(()) }
}

/// Gives an eased `w` back its `start_w`. It brakes as hard as it may until it is below `w`, and lets go by degrees
/// from there, which dips below what a slower start would need. It is to be eased again.
pub fn brake_into(motion: Full, limit: f64, start_w: f64, w: &mut [f64]) {
    let mut is_below = false;
    w[0] = start_w;
    for node in 0..w.len() - 2 {
        let (here, hardest) = (w[node], motion.brake(node, w[node]));
        let turn = (1.0 - TOLERANCE) * most_turn(limit, here);
        let straight = node.checked_sub(1).map_or(hardest, |before| 2.0 * here - w[before]);
        let next = if is_below { motion.rise_to(node, here, straight + turn) } else { max(hardest, straight - turn) };
        if (is_below && next >= w[node + 1]) || next <= 0.0 {
            return;
        }
        is_below = next < w[node + 1];
        w[node + 1] = next;
    }
}

/// The most by which one step's change of w may differ from the next's, at a node with this `w`.
fn most_turn(limit: f64, w: f64) -> f64 {
    limit / (2.0 * w).sqrt()
}

/// From the end back, lets go of the brakes by degrees before each dip. `forced` steps may break a limit of force.
fn ease_off_braking(motion: Full, limit: f64, first: usize, w: &mut [f64], forced: &[usize]) {
    let mut is_lowered = false;
    for node in (1..w.len()).rev() {
        let (known, here) = (w[node - 1], w[node]);
        let mut before = known;
        if let Some(&next) = w.get(node + 1)
            && is_broken(limit, [before, here, next], 0.5 * TOLERANCE)
            && before + next > 2.0 * here
        {
            // The bottom of a dip gets half of the turn, and the way forward does the rest.
            let eased = here + max(here - next + most_turn(limit, here), 0.5 * most_turn(limit, here));
            before = min(before, max(eased, motion.before_accelerating(first + node - 1, here, before)));
        }
        if is_lowered || forced.binary_search(&(node - 1)).is_ok() {
            before = min(before, max(motion.before_braking(first + node - 1, here, before), 0.0));
        }
        is_lowered = before < known;
        if is_lowered {
            w[node - 1] = before;
        }
    }
}

/// From the start on, raises the acceleration by degrees after each dip.
fn ease_into_speeding_up(motion: Full, limit: f64, first: usize, w: &mut [f64], forced: &[usize]) -> Result<(), usize> {
    let mut is_lowered = false;
    for node in 0..w.len() - 1 {
        let (here, known) = (w[node], w[node + 1]);
        let mut next = known;
        if node > 0 && is_broken(limit, [w[node - 1], here, next], 0.5 * TOLERANCE) {
            next = min(next, 2.0 * here - w[node - 1] + most_turn(limit, here));
        }
        // The way back has lowered nodes too, but none to below where the next is in reach.
        if is_lowered || forced.binary_search(&node).is_ok() {
            next = motion.rise_to(first + node, here, next);
        }
        is_lowered = next < known;
        if is_lowered {
            w[node + 1] = if next > 0.0 { next } else { return Err(node + 1) };
        }
    }
    Ok(())
}

/// Neighbouring steps whose change of w falls evenly, as fast as the jerk allows.
#[derive(Clone, Copy)]
struct PeakArc {
    first: usize,
    end: usize,
    /// By how much the change has fallen in its last step, and the sum of that over its steps.
    fall: f64,
    falls: f64,
}

impl PeakArc {
    fn first_change(self, w: &[f64]) -> f64 {
        (w[self.end] - w[self.first] + self.falls) / (self.end - self.first) as f64
    }

    /// The two as one, with this `turn` at the node between them.
    fn joined(self, turn: f64, next: Self) -> Self {
        let (offset, steps) = (self.fall + turn, (next.end - next.first) as f64);
        Self { end: next.end, fall: offset + next.fall, falls: self.falls + next.falls + offset * steps, ..self }
    }
}

/// Cuts off each peak with an arc at this `share` of the limit, and gives the steps that changed.
///
/// That is the pool-adjacent-violators algorithm on the changes of w.
fn round_peaks(limit: f64, share: f64, w: &mut [f64]) -> Vec<usize> {
    let single = |step: usize| PeakArc { first: step, end: step + 1, fall: 0.0, falls: 0.0 };
    let mut arcs: Vec<PeakArc> = Vec::new();
    for step in 1..w.len() - 1 {
        let follows_arc = arcs.last().is_some_and(|arc| arc.end == step);
        if !follows_arc && !is_broken(limit, [w[step - 1], w[step], w[step + 1]], 0.5 * TOLERANCE) {
            continue;
        }
        let mut arc = single(step);
        while arc.first > 0 {
            let known = arcs.last().copied().filter(|before| before.end == arc.first);
            let before = known.unwrap_or(single(arc.first - 1));
            let turn = most_turn(limit, w[arc.first]);
            if before.first_change(w) - before.fall - arc.first_change(w) <= turn {
                break;
            }
            arcs.truncate(arcs.len() - usize::from(known.is_some()));
            arc = before.joined(share * turn, arc);
        }
        arcs.extend((arc.first < step).then_some(arc));
    }
    for &arc in &arcs {
        let mut change = arc.first_change(w);
        for node in arc.first + 1..arc.end {
            let turn = share * most_turn(limit, w[node]);
            w[node] = min(w[node], w[node - 1] + change);
            change -= turn;
        }
    }
    arcs.into_iter().flat_map(|arc| arc.first..arc.end).collect()
}
