//! The limit on jerk, and a quick way to lower a profile until it holds.
//!
//! At each inner node, |w₋ − (1 + r)·w + r·w₊| ≤ limit/v, where r is the step before over the step after.
//!
//! Under that limit there is no highest profile, since a dip at one place lets the vehicle leave it faster. So [`ease`]
//! gives only one that is feasible and nearly the fastest.

use super::sweeps::Full;
use crate::planner::model::motion::Motion;
use crate::planner::model::problem::Problem;
use crate::planner::parallel::lanes::{max, min};
use crate::planner::plan::ROUNDING;

/// The share by which a jerk may pass its limit.
const TOLERANCE: f64 = 1e-7;
/// A rounded peak can need more power than there is. It is then rounded again, with this share of the limit.
const GENTLER: f64 = 0.7;
/// At full power each change of grade is a jerk, and a round may mend only the first. After so many, [`reserves`] do.
const PATIENT_ROUNDS: usize = 8;
const MOST_ROUNDS: usize = 50;

/// The limit at one node.
#[derive(Debug, Clone, Copy)]
pub struct Turn {
    /// r.
    pub ratio: f64,
    /// In units of w·v.
    pub limit: f64,
}

impl Problem {
    /// `node` is an inner one.
    #[inline(always)]
    pub(crate) fn turn(&self, node: usize) -> Turn {
        let before = self.length(node.wrapping_sub(1));
        Turn {
            ratio: before * self.per_length(node),
            limit: self.extras.jerk * before * 0.5 * (before + self.length(node)),
        }
    }
}

impl Turn {
    /// Above 0 where the profile bends upwards.
    #[inline(always)]
    fn of(self, [before, w, next]: [f64; 3]) -> f64 {
        before - w + self.ratio * (next - w)
    }

    #[inline(always)]
    fn is_broken(self, three_w @ [_, w, _]: [f64; 3], tolerance: f64) -> bool {
        let excess = max(self.of(three_w).abs() - (1.0 + self.ratio) * ROUNDING * w, 0.0);
        excess * excess * (2.0 * w) > (self.limit * (1.0 + tolerance)).powi(2)
    }

    /// The most of [`Self::of`] at a node with this `w`.
    fn most(self, w: f64) -> f64 {
        self.limit / (2.0 * w).sqrt()
    }

    /// The next w for which [`Self::of`] is `turn`.
    fn next_w(self, before: f64, w: f64, turn: f64) -> f64 {
        w + (w - before + turn) / self.ratio
    }
}

/// `w` starts at the node `first`.
pub fn holds(problem: &Problem, first: usize, w: &[f64]) -> bool {
    let is_broken = |(node, &three_w): (usize, &[f64; 3])| problem.turn(node).is_broken(three_w, TOLERANCE);
    !problem.has_jerk() || (first + 1..).zip(w.array_windows()).fold(true, |holds, at| holds & !is_broken(at))
}

/// Lowers `w`, which keeps every other limit, until it keeps this one too. Its ends may be lowered with it.
/// It starts at the node `first`. An error gives the index at which that fails.
pub fn ease(motion: Full, first: usize, w: &mut [f64]) -> Result<(), usize> {
    let (problem, mut forced, mut reserves) = (motion.problem, Vec::new(), Vec::new());
    for round in (0..MOST_ROUNDS).take_while(|_| problem.has_jerk()) {
        ease_off_braking(motion, first, w, &forced, &reserves);
        ease_into_speeding_up(motion, first, w, &forced, &reserves)?;
        forced = round_peaks(problem, first, if round == 0 { 1.0 } else { GENTLER }, w);
        forced.retain(|&step| {
            (motion.towards(first + step, w[step], w[step + 1]) - w[step + 1]).abs() > ROUNDING * w[step]
        });
        if forced.is_empty() && holds(problem, first, w) {
            return Ok(());
        }
        if round == PATIENT_ROUNDS {
            reserves = self::reserves(problem, first, w);
        }
    }
    if problem.has_jerk() { Err(forced.first().copied().unwrap_or(0)) } else { Ok(()) }
}

/// Gives an eased `w` back its `start_w`. It brakes as hard as it may until it is below `w`, and lets go by degrees
/// from there, which dips below what a slower start would need. It is to be eased again.
pub fn brake_into(motion: Full, start_w: f64, w: &mut [f64]) {
    let mut is_below = false;
    w[0] = start_w;
    for node in 0..w.len() - 2 {
        let (here, hardest) = (w[node], motion.brake(node, w[node]));
        let (turn, before) = (motion.problem.turn(node), node.checked_sub(1).map(|before| w[before]));
        let turned = |sign: f64| {
            before.map_or(hardest, |before| turn.next_w(before, here, sign * (1.0 - TOLERANCE) * turn.most(here)))
        };
        let next = if is_below { motion.rise_to(node, here, turned(1.0)) } else { max(hardest, turned(-1.0)) };
        if (is_below && next >= w[node + 1]) || next <= 0.0 {
            return;
        }
        is_below = next < w[node + 1];
        w[node + 1] = next;
    }
}

/// For each step, the work to leave unused of the traction before the road steepens, and of the brakes after it.
fn reserves(problem: &Problem, first: usize, w: &[f64]) -> Vec<[f64; 2]> {
    let (steps, mut reserves) = (w.len() - 1, vec![[0.0; 2]; w.len() - 1]);
    let excess = |node: usize| {
        problem.drop[first + node]
            - problem.drop[first + node - 1]
            - GENTLER * most_fall(problem, first + node, w[node])
    };
    (1..steps).rev().for_each(|node| reserves[node - 1][0] = max(reserves[node][0] + excess(node), 0.0));
    (1..steps).for_each(|node| reserves[node][1] = max(reserves[node - 1][1] + excess(node), 0.0));
    (first..).zip(reserves).map(|(step, both)| both.map(|reserve| problem.length(step) * reserve)).collect()
}

/// The most by which the change of w for each mean step may fall at `node`.
fn most_fall(problem: &Problem, node: usize, w: f64) -> f64 {
    problem.turn(node).most(w) * problem.per_length(node - 1)
}

/// From the end back, lets go of the brakes by degrees before each dip. `forced` steps may break a limit of force.
fn ease_off_braking(motion: Full, first: usize, w: &mut [f64], forced: &[usize], reserves: &[[f64; 2]]) {
    let mut is_lowered = false;
    for node in (1..w.len()).rev() {
        let (known, here) = (w[node - 1], w[node]);
        let (mut before, turn) = (known, motion.problem.turn(first + node));
        if let Some(&next) = w.get(node + 1)
            && turn.is_broken([before, here, next], 0.5 * TOLERANCE)
            && turn.of([before, here, next]) > 0.0
        {
            // The bottom of a dip gets half of the turn, and the way forward does the rest.
            let eased = here + max(turn.ratio * (here - next) + turn.most(here), 0.5 * turn.most(here));
            before = min(before, max(eased, motion.before_accelerating(first + node - 1, here, before)));
        }
        let reserve = reserves.get(node - 1).map_or(0.0, |&[_, of_brakes]| of_brakes);
        if is_lowered || reserve > 0.0 || forced.binary_search(&(node - 1)).is_ok() {
            before = min(before, max(motion.before_braking(first + node - 1, here - reserve, before), 0.0));
        }
        is_lowered = before < known;
        if is_lowered {
            w[node - 1] = before;
        }
    }
}

/// From the start on, raises the acceleration by degrees after each dip.
fn ease_into_speeding_up(
    motion: Full,
    first: usize,
    w: &mut [f64],
    forced: &[usize],
    reserves: &[[f64; 2]],
) -> Result<(), usize> {
    let mut is_lowered = false;
    for node in 0..w.len() - 1 {
        let (here, known) = (w[node], w[node + 1]);
        let (mut next, turn) = (known, motion.problem.turn(first + node));
        if node > 0 && turn.is_broken([w[node - 1], here, next], 0.5 * TOLERANCE) {
            next = min(next, turn.next_w(w[node - 1], here, turn.most(here)));
        }
        // The way back has lowered nodes too, but none to below where the next is in reach.
        let reserve = reserves.get(node).map_or(0.0, |&[of_traction, _]| of_traction);
        if is_lowered || reserve > 0.0 || forced.binary_search(&node).is_ok() {
            next = min(next, motion.rise_to(first + node, here, f64::INFINITY) - reserve);
        }
        is_lowered = next < known;
        if is_lowered {
            w[node + 1] = if next > 0.0 { next } else { return Err(node + 1) };
        }
    }
    Ok(())
}

/// Neighbouring steps whose change of w for each mean step falls as fast as the jerk allows.
#[derive(Clone, Copy)]
struct PeakArc {
    first: usize,
    end: usize,
    /// In mean steps.
    length: f64,
    /// By how much the change has fallen in its last step, and the sum of that along it.
    fall: f64,
    falls: f64,
}

impl PeakArc {
    fn first_change(self, w: &[f64]) -> f64 {
        (w[self.end] - w[self.first] + self.falls) / self.length
    }

    /// The two as one, with the change falling by `turn` at the node between them.
    fn joined(self, turn: f64, next: Self) -> Self {
        let (offset, length) = (self.fall + turn, self.length + next.length);
        Self {
            end: next.end,
            length,
            fall: offset + next.fall,
            falls: self.falls + next.falls + offset * next.length,
            ..self
        }
    }
}

/// Cuts off each peak with an arc at this `share` of the limit, and gives the steps that changed.
///
/// That is the pool-adjacent-violators algorithm on the changes of w.
fn round_peaks(problem: &Problem, first: usize, share: f64, w: &mut [f64]) -> Vec<usize> {
    let length = |step: usize| problem.length(first + step);
    let single = |step: usize| PeakArc { first: step, end: step + 1, length: length(step), fall: 0.0, falls: 0.0 };

    let mut arcs: Vec<PeakArc> = Vec::new();
    for step in 1..w.len() - 1 {
        let follows_arc = arcs.last().is_some_and(|arc| arc.end == step);
        if !follows_arc && !problem.turn(first + step).is_broken([w[step - 1], w[step], w[step + 1]], 0.5 * TOLERANCE) {
            continue;
        }
        let mut arc = single(step);
        while arc.first > 0 {
            let known = arcs.last().copied().filter(|before| before.end == arc.first);
            let before = known.unwrap_or(single(arc.first - 1));
            let turn = most_fall(problem, first + arc.first, w[arc.first]);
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
            let turn = share * most_fall(problem, first + node, w[node]);
            w[node] = min(w[node], w[node - 1] + length(node - 1) * change);
            change -= turn;
        }
    }
    arcs.into_iter().flat_map(|arc| arc.first..arc.end).collect()
}
