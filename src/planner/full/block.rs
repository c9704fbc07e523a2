//! The interior-point method's variables for a block of nodes, and their first values.
//!
//! A step's work is traction − braking. Of the braking, the friction brakes take a part and the motor the rest.

use super::barrier::{Ceiling, LANES, Lanes, Pair};
use super::link::{Limit, State, Terms};
use super::links::Links;
use crate::planner::lanes::{clamp, max, min};

/// Limits are widened by this share of the grip, so that a road that only just suffices has an inside.
const WIDENING: f64 = 1e-10;

/// Traction or braking.
#[derive(Debug, Clone, Copy, Default)]
pub struct Part {
    /// The amount is the slack of amount ≥ 0.
    pub amount: Pair,
    pub limit: Ceiling,
    /// Only where the block has bends.
    pub circle: Ceiling,
    /// Newton's step is `alone` + `by_price`·dy + `by_w`·dw.
    pub alone: Lanes,
    pub by_price: Lanes,
    pub by_w: Lanes,
}

/// How braking is divided. Only where the motor wins anything back.
#[derive(Debug, Clone, Copy, Default)]
pub struct Split {
    pub friction: Pair,
    pub motor_limit: Ceiling,
    /// The friction's step is `alone` + `by_braking`·(the braking's step) + `by_w`·dw.
    pub alone: Lanes,
    pub by_braking: Lanes,
    pub by_w: Lanes,
}

#[derive(Debug, Clone, Default)]
pub struct Block {
    pub links: Links<LANES>,
    pub has_bends: bool,
    /// 1 where w may move, and 0 where it is given.
    pub free: Lanes,
    pub w: Lanes,
    pub price: Lanes,
    /// Of w ≤ its upper bound.
    pub headroom: Pair,
    pub traction: Part,
    pub braking: Part,
    pub split: Split,
    /// The sweep forward leaves dy_{j−1} = `price_carry`·dy_j + `price_step`, and dw_j = `w_step` + `give`·dy_{j−1}.
    /// The sweep back turns the two steps into dy_j and dw_j.
    pub price_carry: Lanes,
    pub price_step: Lanes,
    pub w_step: Lanes,
    pub give: Lanes,
}

/// What is the same for every block in one round.
#[derive(Debug, Clone, Copy)]
pub struct Round {
    pub terms: Terms,
    pub drive: f64,
    /// The barrier's weight, μ.
    pub barrier: f64,
}

/// The neighbours of a block.
#[derive(Debug, Clone, Copy)]
pub struct Edges {
    pub price_before: f64,
    pub w_after: f64,
}

/// A node at its present speed. Each limit has its value, slope and curvature by w, with no regard to bends.
pub struct Local {
    pub state: State,
    pub traction: [f64; 3],
    pub braking: [f64; 3],
    pub motor: [f64; 3],
    /// The motor's loss costs this times its work squared.
    pub loss_price: f64,
    /// 1/(v² + 1).
    pub inverse_square: f64,
}

impl Round {
    /// What a unit of the motor's braking earns.
    #[inline(always)]
    pub fn refund(&self) -> f64 {
        self.terms.regen * self.drive
    }

    #[inline(always)]
    pub fn local(&self, links: &Links<LANES>, i: usize, w: f64) -> Local {
        let (terms, link) = (&self.terms, links.get(i));
        let state = terms.at::<false>(link, w);
        let inverse_root = 1.0 / (2.0 * w + 1.0).sqrt();
        let expand = |limit: Limit| [limit.value + WIDENING * link.grip, state.slope(limit), state.curvature(limit)];
        Local {
            traction: expand(state.traction),
            braking: expand(state.braking),
            // Twice the grip is never reached, and keeps the limit finite.
            motor: expand(terms.regeneration(&state, Limit::constant(2.0 * link.grip))),
            state,
            loss_price: self.drive * terms.loss * inverse_root,
            inverse_square: inverse_root * inverse_root,
        }
    }
}

/// The friction circle as c ≤ 0, with c's slopes by the work and by w.
#[inline(always)]
pub fn circle(links: &Links<LANES>, i: usize, work: f64, w: f64) -> [f64; 3] {
    let link = links.get(i);
    let (cornering, inverse) = (link.bend * w, 1.0 / link.grip);
    let excess = 0.5 * (work * work + (cornering - link.grip) * (cornering + link.grip)) * inverse;
    // With no bend the circle would repeat the limit of grip, so it is moved out of the way.
    let spare = if link.bend > 0.0 { WIDENING } else { 1.0 };
    [excess - spare * link.grip, work * inverse, link.bend * cornering * inverse]
}

impl Block {
    /// The price before each node, and w after it.
    #[inline(always)]
    pub fn neighbours(&self, edges: Edges) -> [Lanes; 2] {
        let (mut price_in, mut next) = ([edges.price_before; LANES], [edges.w_after; LANES]);
        price_in[1..].copy_from_slice(&self.price[..LANES - 1]);
        next[..LANES - 1].copy_from_slice(&self.w[1..]);
        [price_in, next]
    }

    /// Sets slacks and multipliers to suit w and the prices: each slack at least μ over the force expected on it.
    #[inline(always)]
    pub fn centre(&mut self, round: &Round, edges: Edges, scale: f64) {
        let ([price_in, next], barrier) = (self.neighbours(edges), round.barrier);
        let softness = (barrier * scale).sqrt() + 2.0 * barrier;
        for i in 0..LANES {
            let (w, price, links) = (self.w[i], self.price[i], &self.links);
            let Local { state, traction, braking, motor, loss_price, inverse_square } = round.local(links, i, w);
            let work = next[i] - w + state.resistance;
            let size = min(links.get(i).grip, traction[0] + braking[0]);
            let clearance = |force: f64| barrier * size / (max(force, 0.0) * size + softness);
            let place = |part: &mut Part, wanted: f64, limit: f64, margin: f64| {
                let (floor, headroom) = (clearance(margin), clearance(-margin));
                let amount = max(min(wanted, limit - headroom), floor);
                part.amount.centre(i, amount, barrier);
                part.limit.pair.centre(i, max(limit - amount, headroom), barrier);
                part.circle.pair.centre(i, max(-circle(links, i, amount, w)[0], headroom), barrier);
                amount
            };
            let margin = round.drive - price + 2.0 * loss_price * max(work, 0.0);
            place(&mut self.traction, work, traction[0], margin);

            let recovered =
                min(max(-work, 0.0), min(motor[0], 0.5 * round.refund() / (loss_price + f64::MIN_POSITIVE)));
            let worth = max(round.refund() - 2.0 * loss_price * recovered, 0.0);
            let on_friction = if -work > 0.99 * motor[0] { clamp(price, 0.0, worth) } else { worth };
            let on_limit = worth - on_friction;
            let amount = place(&mut self.braking, -work, braking[0], price - on_friction);
            let friction = max(-work - recovered, 0.0) + clearance(on_friction);
            self.split.friction.centre(i, friction, barrier);
            self.split.motor_limit.pair.centre(i, max(motor[0] - amount + friction, clearance(on_limit)), barrier);

            let by_limits = max(-margin, 0.0) * traction[1] + max(-price, 0.0) * braking[1] + on_limit * motor[1];
            let by_loss = loss_price * inverse_square * (max(work, 0.0) + recovered).powi(2);
            let by_prices = price * (1.0 - state.resistance_slope) - price_in[i];
            let pull = state.slowness.powi(3) + by_prices + by_limits + by_loss;
            let (gap, is_free) = (self.headroom.slack[i], self.free[i] > 0.0);
            let widened = max(gap, barrier * w / (max(pull * w, 0.0) + softness));
            self.w[i] = if is_free { w - (widened - gap) } else { w };
            self.headroom.centre(i, if is_free { widened } else { 1.0 }, barrier);
        }
    }

    /// Whether step `i` uses all of the traction, or all of the brakes.
    pub fn is_at_limit(&self, i: usize) -> bool {
        [&self.traction, &self.braking].iter().any(|part| {
            let room = if self.has_bends { part.circle.pair.slack[i] } else { f64::INFINITY };
            min(part.limit.pair.slack[i], room) < 0.01 * self.links.get(i).grip
        })
    }
}
