//! One Newton pass with the force, power and comfort limits, each replaced by its tangent.
//!
//! It is the pass of [`super::relaxed`], except that the pieces of D beyond the two prices are
//! kept. Below `drive_to` the vehicle gives all it has, so those pieces are carried back through
//! the acceleration limit; above `brake_to`, through the braking limit; between, by coasting.
//!
//! Costs go backward and the profile forward because that is the stable way round: at full power
//! on a long climb all profiles merge, and could not be told apart again in reverse.

use std::collections::VecDeque;

use multiversion::multiversion;

use super::chain::{Chain, DAMPING, Policy, marginal_time};
use super::frame::Frame;
use super::window::Window;
use crate::planner::envelope::Envelope;
use crate::planner::model::dynamics::Affine;
use crate::planner::model::motion::Paper;
use crate::planner::model::problem::Problem;
use crate::planner::parallel::lanes::{clamp, max, min};

/// One pass lets w grow by this factor. The power limit's tangent reaches zero at 3.
const GROWTH: f64 = 2.5;

#[derive(Debug, Clone, Copy)]
struct LimitedPiece {
    from: f64,
    to: f64,
    line: Affine,
}

/// A run of pieces that move together. They go in and come out in terms of w.
#[derive(Debug)]
struct Zone {
    pieces: VecDeque<LimitedPiece>,
    frame: Frame,
}

impl Default for Zone {
    fn default() -> Self {
        Self { pieces: VecDeque::new(), frame: Frame::IDENTITY }
    }
}

impl Zone {
    #[inline(always)]
    fn load(frame: &Frame, piece: LimitedPiece) -> LimitedPiece {
        LimitedPiece { from: frame.w(piece.from), to: frame.w(piece.to), line: frame.load(piece.line) }
    }

    #[inline(always)]
    fn store(&self, piece: LimitedPiece) -> LimitedPiece {
        LimitedPiece { from: self.frame.x(piece.from), to: self.frame.x(piece.to), line: self.frame.store(piece.line) }
    }

    #[inline(always)]
    fn push_front(&mut self, piece: LimitedPiece) {
        self.pieces.push_front(self.store(piece));
    }

    #[inline(always)]
    fn push_back(&mut self, piece: LimitedPiece) {
        self.pieces.push_back(self.store(piece));
    }

    #[inline(always)]
    fn pop_front(&mut self) -> Option<LimitedPiece> {
        self.pieces.pop_front().map(|piece| Self::load(&self.frame, piece))
    }

    #[inline(always)]
    fn pop_back(&mut self) -> Option<LimitedPiece> {
        self.pieces.pop_back().map(|piece| Self::load(&self.frame, piece))
    }

    #[inline(always)]
    fn add(&mut self, marginal: Affine) {
        if self.frame.is_stale(marginal) {
            self.fold();
        }
        self.frame.add(marginal);
    }

    #[cold]
    fn fold(&mut self) {
        for piece in &mut self.pieces {
            *piece = Self::load(&self.frame, *piece);
        }
        self.frame = Frame::IDENTITY;
    }
}

/// The pieces of D, in order of w.
#[derive(Debug, Default)]
pub struct Zones {
    /// The slowest part of full traction, where both grip and power bind within reach of one pass.
    below_power: Zone,
    full_traction: Zone,
    coasting: Zone,
    full_braking: Zone,
}

/// Where D reaches `level`, sought between `bottom` and `top`.
#[derive(Clone, Copy)]
struct PriceCrossing {
    level: f64,
    bottom: f64,
    top: f64,
}

impl PriceCrossing {
    #[inline(always)]
    fn is_above(self, w: f64, line: Affine) -> bool {
        w < self.bottom || (w < self.top && line.at(w) < self.level)
    }

    #[inline(always)]
    fn within(self, piece: LimitedPiece) -> f64 {
        let root = (self.level - piece.line.offset) / piece.line.slope;
        clamp(clamp(root, piece.from, piece.to), self.bottom, self.top)
    }
}

impl Zones {
    pub fn bytes(&self) -> usize {
        let zones = [&self.below_power, &self.full_traction, &self.coasting, &self.full_braking];
        zones.iter().map(|zone| zone.pieces.capacity() * size_of::<LimitedPiece>()).sum()
    }

    /// Moves the border between full traction and coasting to `crossing`. `piece` lies on it.
    #[inline(always)]
    fn split_for_traction(&mut self, mut piece: LimitedPiece, crossing: PriceCrossing) -> f64 {
        while !crossing.is_above(piece.from, piece.line)
            && let Some(before) = self.full_traction.pop_back().or_else(|| self.below_power.pop_back())
        {
            self.coasting.push_front(piece);
            piece = before;
        }
        while crossing.is_above(piece.to, piece.line)
            && let Some(after) = self.coasting.pop_front().or_else(|| self.full_braking.pop_front())
        {
            self.full_traction.push_back(piece);
            piece = after;
        }
        let border = crossing.within(piece);
        if border > max(piece.from, crossing.bottom) {
            self.full_traction.push_back(LimitedPiece { to: border, ..piece });
        }
        self.coasting.push_front(LimitedPiece { from: border, ..piece });
        border
    }

    /// Moves the border between coasting and full braking to `crossing`.
    #[inline(always)]
    fn split_for_braking(&mut self, crossing: PriceCrossing) -> f64 {
        let Some(mut piece) = self.coasting.pop_back() else { return crossing.bottom };
        while !crossing.is_above(piece.from, piece.line)
            && let Some(before) = self.coasting.pop_back()
        {
            if piece.from < crossing.top {
                self.full_braking.push_front(piece);
            }
            piece = before;
        }
        while crossing.is_above(piece.to, piece.line)
            && let Some(after) = self.full_braking.pop_front()
        {
            self.coasting.push_back(piece);
            piece = after;
        }
        let border = crossing.within(piece);
        if border < min(piece.to, crossing.top) {
            self.full_braking.push_front(LimitedPiece { from: border, ..piece });
        }
        if border > piece.from {
            self.coasting.push_back(LimitedPiece { to: border, ..piece });
        }
        border
    }

    /// Moves the border inside full traction to `border`.
    fn split_for_power(&mut self, border: f64) {
        let (low, high) = (&mut self.below_power, &mut self.full_traction);
        while low.pieces.back().is_some_and(|piece| low.frame.w(piece.to) > border)
            && let Some(piece) = low.pop_back()
        {
            high.push_front(piece);
        }
        while high.pieces.front().is_some_and(|piece| high.frame.w(piece.from) < border)
            && let Some(piece) = high.pop_front()
        {
            low.push_back(LimitedPiece { to: min(piece.to, border), ..piece });
            if piece.to > border {
                return high.push_front(LimitedPiece { from: border, ..piece });
            }
        }
    }

    /// Empties each zone that has no width. What rounding left in it could be out of order.
    #[inline(always)]
    fn drop_slivers(&mut self, [bottom, drive_to, brake_to, top]: [f64; 4]) {
        if drive_to <= bottom {
            self.below_power.pieces.clear();
            self.full_traction.pieces.clear();
        }
        if brake_to <= drive_to {
            self.coasting.pieces.clear();
        }
        if top <= brake_to {
            self.full_braking.pieces.clear();
        }
    }

    #[inline(always)]
    fn forget_outside(&mut self, bottom: f64, top: f64) {
        for low in [&mut self.below_power, &mut self.full_traction] {
            while low.pieces.front().is_some_and(|piece| low.frame.w(piece.to) <= bottom) {
                low.pieces.pop_front();
            }
        }
        let high = &mut self.full_braking;
        while high.pieces.back().is_some_and(|piece| high.frame.w(piece.from) >= top) {
            high.pieces.pop_back();
        }
    }
}

/// Leaves the next iterate for `window` in `policy.drive_to`. `w` must be feasible in the window,
/// and so is the result.
#[multiversion(targets("x86_64+avx2"))]
pub fn propose(
    chain: &Chain,
    problem: &Problem,
    envelope: &Envelope,
    w: &[f64],
    window: &Window,
    zones: &mut Zones,
    policy: &mut Policy,
) {
    let prices = chain.prices;
    let dynamics = problem.dynamics;
    let keep = dynamics.keep;
    for zone in [&mut zones.below_power, &mut zones.full_traction, &mut zones.coasting, &mut zones.full_braking] {
        zone.pieces.clear();
        zone.frame = Frame::IDENTITY;
    }
    let flat = |from: f64, to: f64, price: f64, marginal: Affine| LimitedPiece {
        from,
        to,
        line: Affine { offset: marginal.offset - keep * price, ..marginal },
    };

    let (mut bottom, mut top) = (0.0, envelope.upper[window.last]);
    let mut marginal = marginal_time(w[window.last]);
    let mut border_piece = flat(bottom, top, window.price_out, marginal);
    for node in (window.first..=window.last).rev() {
        // The present w is feasible, so only rounding could put it outside.
        bottom = min(max(max(bottom, envelope.lower[node]), DAMPING * w[node]), w[node]);
        top = max(min(min(top, envelope.upper[node]), GROWTH * w[node]), w[node]);
        let drive_to = zones.split_for_traction(border_piece, PriceCrossing { level: -prices.drive, bottom, top });
        let brake_to = zones.split_for_braking(PriceCrossing { level: -prices.regen, bottom: drive_to, top });
        zones.forget_outside(bottom, top);
        zones.drop_slivers([bottom, drive_to, brake_to, top]);
        policy.drive_to[node - window.first] = drive_to;
        policy.brake_to[node - window.first] = brake_to;
        if node == window.first {
            break;
        }

        let (before, step) = (w[node - 1], problem.step(node - 1));
        marginal = marginal_time(before);
        let carry = |zone: &mut Zone, map: Affine, price: f64| {
            let inverse_slope = 1.0 / map.slope;
            zone.frame.step_back(map, inverse_slope);
            zone.add(Affine { offset: marginal.offset + price * (map.slope - keep), ..marginal });
            move |next: f64| (next - map.offset) * inverse_slope
        };
        let [unpowered, powered] = dynamics.accelerate_tangents(before, step);
        let handover = unpowered.at((powered.offset - unpowered.offset) / (unpowered.slope - powered.slope));
        let (slow, fast) = if handover <= bottom {
            (powered, powered)
        } else if handover < drive_to {
            zones.split_for_power(handover);
            (unpowered, powered)
        } else {
            (unpowered, unpowered)
        };
        let by_slow_traction = carry(&mut zones.below_power, slow, prices.drive);
        let by_traction = carry(&mut zones.full_traction, fast, prices.drive);
        let by_coasting = carry(&mut zones.coasting, Affine { slope: keep, offset: -step.drop }, 0.0);
        let by_braking = carry(&mut zones.full_braking, dynamics.brake_tangent(before, step), prices.regen);
        border_piece = flat(by_traction(drive_to), by_coasting(drive_to), prices.drive, marginal);
        zones.coasting.push_back(flat(by_coasting(brake_to), by_braking(brake_to), prices.regen, marginal));
        (bottom, top) = (by_slow_traction(bottom), by_braking(top));
    }

    let mut here = window.entry(chain, policy);
    policy.drive_to[0] = here;
    for (index, node) in (1..).zip(window.first..window.last) {
        let coast = dynamics.coast(here, problem.drop[node]);
        here = envelope.follow(
            Paper::new(problem),
            node,
            here,
            clamp(coast, policy.drive_to[index], policy.brake_to[index]),
        );
        policy.drive_to[index] = here;
    }
}
