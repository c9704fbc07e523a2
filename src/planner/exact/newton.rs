//! Newton's method on the relaxation, and then with the limits in place.

use multiversion::multiversion;

use super::chain::{Chain, Policy};
use super::coarse::{self, CoarseLevel};
use super::window::{self, ANCHOR_TOLERANCE, Unsettled, Window};
use super::{glide, limited, relaxed};
use crate::planner::envelope::Envelope;
use crate::planner::model::problem::Problem;
use crate::planner::parallel::lanes::{clamp, max, sum_of};
use crate::planner::proof::audit::breaks_limit;

/// A node has settled when a pass moves it by less than this share of its w. The error left is
/// about the square of it in w, and the fourth power in J.
const SETTLED: f64 = 5e-4;
const _: () = assert!(SETTLED < glide::CLEARANCE);
/// The same on a coarse level, which only has to give a good start.
const ROUGHLY_SETTLED: f64 = 0.2;
/// The same with the limits in place, where the error falls more slowly.
const SETTLED_AT_LIMITS: f64 = 2e-4;
/// With the limits in place, a pass that gains less than this share of a window's time is its last.
const LEAST_GAIN: f64 = 1e-10;
/// The share of the cruise level by which a first guess exceeds a run-up that the road forces.
const RUN_UP_SHARE: f64 = 0.5;
/// On the relaxation, full Newton steps are taken on trust for this many rounds. Later ones must lower J.
const TRUSTED_ROUNDS: usize = 8;
/// Far more than any problem has needed. The certificate would show an unfinished solve.
const MAX_ROUNDS: usize = 300;

#[derive(Clone, Copy)]
enum PassKind<'a> {
    Coarse,
    Relaxed,
    Limited(&'a Problem, &'a Envelope),
}

/// The solver's memory, which can serve one λ after another. No result depends on an earlier one.
#[derive(Debug, Default)]
pub struct NewtonWorkspace {
    /// The latest iterate.
    pub w: Vec<f64>,
    /// Those on the road's own grid, since they were last taken.
    pub rounds: usize,
    coarse_w: Vec<Vec<f64>>,
    policy: Policy,
    pieces: Vec<relaxed::RelaxedPiece>,
    zones: limited::Zones,
}

impl NewtonWorkspace {
    /// Leaves the relaxation's optimum in `self.w`.
    pub fn solve_relaxation(&mut self, chain: &Chain, levels: &[CoarseLevel]) {
        if chain.prices.drive == 0.0 {
            return chain.upper.clone_into(&mut self.w);
        }
        self.coarse_w.resize(levels.len(), Vec::new());
        self.solve_level(chain, levels, PassKind::Relaxed);
    }

    /// Turns the relaxation's optimum into one that keeps to every limit.
    pub fn enforce_limits(&mut self, chain: &Chain, problem: &Problem, envelope: &Envelope) {
        let mut breaches = Unsettled::default();
        let mut run_up_end = 0;
        for step in (0..problem.nodes() - 1).filter(|&step| breaks_limit(problem, &self.w, step)).collect::<Vec<_>>() {
            // The relaxation takes a run-up that only just suffices, and then crests the hill by a
            // leap. Without the leap it would crest at a crawl, from which Newton's method is slow.
            let mut first = step;
            while first > run_up_end && chain.lower[first] > 0.0 {
                let ample =
                    chain.lower[first] + RUN_UP_SHARE * chain.cruise_w[0].min(chain.upper[first] - chain.lower[first]);
                self.w[first] = self.w[first].max(ample);
                first -= 1;
            }
            run_up_end = step;
            breaches.mark(first, step + 1);
        }
        self.settle(chain, breaches, PassKind::Limited(problem, envelope));
    }

    /// The heap memory held.
    pub fn bytes(&self) -> usize {
        let arrays = [&self.w, &self.policy.drive_to, &self.policy.brake_to].into_iter().chain(&self.coarse_w);
        arrays.map(Vec::capacity).sum::<usize>() * size_of::<f64>()
            + self.pieces.capacity() * size_of::<relaxed::RelaxedPiece>()
            + self.zones.bytes()
    }

    fn solve_level(&mut self, chain: &Chain, levels: &[CoarseLevel], kind: PassKind) {
        if let Some((level, coarser)) = levels.split_first() {
            let (slot, coarse) = (coarser.len(), level.chain(chain));
            std::mem::swap(&mut self.w, &mut self.coarse_w[slot]);
            self.solve_level(&coarse, coarser, PassKind::Coarse);
            coarse::snap(&coarse, &mut self.w);
            std::mem::swap(&mut self.w, &mut self.coarse_w[slot]);
            coarse::refine(level, &self.coarse_w[slot], chain, &mut self.w);
        } else {
            self.w.clear();
            let bounds = chain.lower.iter().zip(chain.upper);
            self.w.extend(bounds.map(|(&lower, &upper)| clamp(chain.cruise_w[0], lower, upper)));
        }
        self.settle(chain, window::off_anchor(chain, &self.w), kind);
    }

    fn settle(&mut self, chain: &Chain, mut unsettled: Unsettled, kind: PassKind) {
        for round in 0..MAX_ROUNDS {
            let is_padded = round == 0 || !matches!(kind, PassKind::Limited(..));
            let windows = std::mem::take(&mut unsettled).into_windows(chain, &self.w, is_padded);
            if windows.is_empty() {
                return;
            }
            if !matches!(kind, PassKind::Coarse) {
                self.rounds += 1;
                let unsettled = || windows.iter().map(|window| window.last + 1 - window.first).sum::<usize>();
                log::debug!("round {:3}: {} of {} nodes are yet to settle", round + 1, unsettled(), self.w.len());
            }
            for window in &windows {
                self.improve(chain, window, kind, round >= TRUSTED_ROUNDS, &mut unsettled);
            }
        }
    }

    /// One Newton pass over one window.
    fn improve(&mut self, chain: &Chain, window: &Window, kind: PassKind, cautious: bool, unsettled: &mut Unsettled) {
        let nodes = window.last - window.first + 1;
        let anchors = [self.w[window.first], self.w[window.last]];
        self.policy.make_room(nodes);
        if let PassKind::Limited(problem, envelope) = kind {
            envelope.repair(problem, window.first, &mut self.w[window.nodes()]);
            limited::propose(chain, problem, envelope, &self.w, window, &mut self.zones, &mut self.policy);
        } else {
            relaxed::propose(chain, &self.w, window, !cautious, &mut self.pieces, &mut self.policy);
        }
        let (present, proposal) = (&mut self.w[window.nodes()], &mut self.policy.drive_to[..nodes]);
        let displaced = |anchor: f64, w: f64| (w - anchor).abs() > 2.0 * ANCHOR_TOLERANCE * anchor;
        let widen = [displaced(anchors[0], proposal[0]), displaced(anchors[1], proposal[nodes - 1])];

        // Widening by a share of the window keeps the total work linear in its final length.
        let reach = nodes / 2;
        if widen[0] {
            unsettled.mark(window.first.saturating_sub(reach), window.first);
        }
        match kind {
            PassKind::Limited(..) => {
                // A price at the limits carries along the whole window, so it is never cut up.
                let mut moved = Unsettled::default();
                window::mark_moved(window.first, present, proposal, SETTLED_AT_LIMITS, &mut moved);
                let gaining = descend(chain, window, kind, present, proposal);
                if (gaining && !moved.is_empty()) || widen.contains(&true) {
                    unsettled.mark(window.first, window.last);
                }
            }
            PassKind::Coarse | PassKind::Relaxed => {
                let tolerance = if matches!(kind, PassKind::Coarse) { ROUGHLY_SETTLED } else { SETTLED };
                window::mark_moved(window.first, present, proposal, tolerance, unsettled);
                if cautious {
                    descend(chain, window, kind, present, proposal);
                }
            }
        }
        if widen[1] {
            unsettled.mark(window.last, window.last + reach);
        }
        present.copy_from_slice(proposal);
    }
}

/// Halves the step to `proposal` until it lowers J. Returns whether another pass could gain more.
fn descend(chain: &Chain, window: &Window, kind: PassKind, present: &[f64], proposal: &mut [f64]) -> bool {
    let WindowCost { total: before, time } = window_cost(chain, window, present);
    let noise = 1e-13 * max(time, before.abs());
    for _ in 0..30 {
        let gain = before - window_cost(chain, window, proposal).total;
        if gain >= -noise {
            return gain > LEAST_GAIN * time;
        }
        for (new, old) in proposal.iter_mut().zip(present) {
            *new = 0.5 * (*new + old);
        }
        if let PassKind::Limited(problem, envelope) = kind {
            envelope.repair(problem, window.first, proposal);
        }
    }
    proposal.copy_from_slice(present);
    false
}

/// A window's share of J/h, with work across its ends at the anchors' prices; and of time alone.
struct WindowCost {
    total: f64,
    time: f64,
}

#[multiversion(targets("x86_64+avx2"))]
fn window_cost(chain: &Chain, window: &Window, w: &[f64]) -> WindowCost {
    let (lower, upper) = (&chain.lower[window.nodes()], &chain.upper[window.nodes()]);
    let drop = &chain.drop[window.first..window.last];
    let time = sum_of([w, lower, upper], |[w, lower, upper]| if lower < upper { 1.0 / (2.0 * w).sqrt() } else { 0.0 });
    let energy = sum_of([drop, w, &w[1..]], |[drop, here, next]| chain.prices.cost(next - chain.coast(here, drop)));
    let ends = window.price_in * w[0] - window.price_out * chain.keep * w[w.len() - 1];
    WindowCost { total: time + energy + ends, time }
}
