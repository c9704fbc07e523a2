//! One Newton step of the interior-point method, for a block of nodes at a time.
//!
//! Eliminating the work, every slack and every multiplier leaves, in the changes dw and dy of speed and price,
//!
//! ```text
//! dw_{j+1} = keep·dw_j + compliance·dy_j + shift,    stiffness·dw_j + dy_{j−1} − keep·dy_j = −gradient
//! ```
//!
//! which one sweep forward and one back solve. Every other loop runs on vector lanes.

use super::barrier::{LANES, Lanes, Pair, Quadratic, Stride};
use super::block::{Block, Edges, Local, Part, Round, Split, circle};
use super::links::Links;
use crate::planner::lanes::{clamp, max, min, peak, sum};

/// The stiffness that holds a node in place.
const RIGID: f64 = 1e100;
/// The problem is not convex, so a node's curvature is kept above this share of its time's.
const LEAST_CURVATURE: f64 = 0.02;
/// One step takes w no lower than this share of itself.
const LEAST_W_SHARE: f64 = 0.3;

/// The coefficients of the two equations above.
#[derive(Default)]
struct Rows {
    keep: Lanes,
    compliance: Lanes,
    shift: Lanes,
    stiffness: Lanes,
    gradient: Lanes,
}

/// How a step went.
#[derive(Debug, Clone, Copy, Default)]
pub struct Progress {
    /// The sum over the nodes of the mean product of a slack and its multiplier.
    pub slackness: f64,
    /// The largest step in w, relative to w.
    pub moved: f64,
    /// The most that was cut off a step in work, relative to the grip.
    pub clipped: f64,
    /// Whether every variable took its whole step.
    pub is_whole: bool,
}

impl Progress {
    #[inline(always)]
    pub fn add(&mut self, other: Self) {
        self.slackness += other.slackness;
        self.is_whole &= other.is_whole;
        self.moved = max(self.moved, other.moved);
        self.clipped = max(self.clipped, other.clipped);
    }
}

/// The motor's loss, `price`·x², whose price falls with w as 1/√(v² + 1).
#[inline(always)]
fn loss(x: f64, price: f64, inverse_square: f64) -> Quadratic {
    let (slope, by_w) = (2.0 * price * x, -price * x * x * inverse_square);
    Quadratic { x: slope, w: by_w, xx: 2.0 * price, xw: -slope * inverse_square, ww: -3.0 * by_w * inverse_square }
}

impl Part {
    /// Adds the limits to `cost`, and folds the part into `rows`. Its `sign` is that of its share in the work.
    #[inline(always)]
    fn eliminate<const BENDS: bool>(
        &mut self,
        (links, i, w): (&Links<LANES>, usize, f64),
        [sign, barrier, limit, slope]: [f64; 4],
        mut cost: Quadratic,
        rows: &mut Rows,
    ) {
        let (amount, [force, weight]) = (self.amount.slack[i], self.amount.push(i, barrier));
        cost.x -= force;
        cost.xx += weight;
        self.limit.impose(i, barrier, [amount - limit, 1.0, -slope], &mut cost);
        if BENDS {
            self.circle.impose(i, barrier, circle(links, i, amount, w), &mut cost);
            let (link, dual) = (links.get(i), self.circle.pair.dual[i]);
            cost.xx += dual / link.grip;
            cost.ww += dual / link.grip * link.bend * link.bend;
        }
        let inverse = 1.0 / cost.xx;
        let (alone, by_w) = (-cost.x * inverse, -cost.xw * inverse);
        (self.alone[i], self.by_price[i], self.by_w[i]) = (alone, sign * inverse, by_w);
        rows.keep[i] += sign * by_w;
        rows.compliance[i] += inverse;
        rows.shift[i] += sign * (amount + alone);
        rows.gradient[i] += cost.w + cost.xw * alone;
        rows.stiffness[i] += max(cost.ww + cost.xw * by_w, 0.0);
    }
}

impl Split {
    /// From the `cost` of the motor's share, that of the whole braking with the friction's share at its best.
    #[inline(always)]
    fn eliminate(&mut self, i: usize, barrier: f64, cost: Quadratic) -> Quadratic {
        let [force, weight] = self.friction.push(i, barrier);
        let inverse = 1.0 / (cost.xx + weight);
        let (alone, by_w) = ((cost.x + force) * inverse, cost.xw * inverse);
        (self.alone[i], self.by_braking[i], self.by_w[i]) = (alone, cost.xx * inverse, by_w);
        Quadratic {
            x: weight * alone - force,
            w: cost.w - cost.xw * alone,
            xx: cost.xx * weight * inverse,
            xw: weight * by_w,
            ww: cost.ww - cost.xw * by_w,
        }
    }
}

impl Block {
    #[inline(always)]
    fn linearise<const BENDS: bool, const REGEN: bool>(&mut self, round: &Round, edges: Edges) -> Rows {
        let ([price_in, next], barrier, mut rows) = (self.neighbours(edges), round.barrier, Rows::default());
        let ([mut loss_prices, mut inverse_squares], mut limits) = ([[0.0; LANES]; 2], [[[0.0; LANES]; 2]; 3]);
        for i in 0..LANES {
            let (w, price) = (self.w[i], self.price[i]);
            let Local { state, traction, braking, motor, loss_price, inverse_square } = round.local(&self.links, i, w);
            (loss_prices[i], inverse_squares[i]) = (loss_price, inverse_square);
            [limits[0][0][i], limits[1][0][i], limits[2][0][i]] = [traction[0], braking[0], motor[0]];
            [limits[0][1][i], limits[1][1][i], limits[2][1][i]] = [traction[1], braking[1], motor[1]];
            let pull = state.slowness.powi(3);
            let time_curvature = 3.0 * pull * state.slowness * state.slowness;
            let curvature = time_curvature + price * state.resistance_curvature
                - self.traction.limit.pair.dual[i] * traction[2]
                - self.braking.limit.pair.dual[i] * braking[2]
                - if REGEN { self.split.motor_limit.pair.dual[i] * motor[2] } else { 0.0 };
            let [force, weight] = self.headroom.push(i, barrier);
            rows.keep[i] = 1.0 - state.resistance_slope;
            rows.shift[i] = w - state.resistance - next[i];
            rows.gradient[i] = (price_in[i] - price) + price * state.resistance_slope - pull + force;
            let stiffness = max(curvature, LEAST_CURVATURE * time_curvature) + weight;
            rows.stiffness[i] = if self.free[i] > 0.0 { stiffness } else { RIGID };
        }
        let [traction, braking, motor] = &limits;
        for i in 0..LANES {
            let mut cost = loss(self.traction.amount.slack[i], loss_prices[i], inverse_squares[i]);
            cost.x += round.drive - self.price[i];
            let limit = [1.0, barrier, traction[0][i], traction[1][i]];
            self.traction.eliminate::<BENDS>((&self.links, i, self.w[i]), limit, cost, &mut rows);
        }
        for i in 0..LANES {
            let mut cost = Quadratic::default();
            if REGEN {
                let recovered = self.braking.amount.slack[i] - self.split.friction.slack[i];
                cost = loss(recovered, loss_prices[i], inverse_squares[i]);
                cost.x -= round.refund();
                self.split.motor_limit.impose(i, barrier, [recovered - motor[0][i], 1.0, -motor[1][i]], &mut cost);
                cost = self.split.eliminate(i, barrier, cost);
            }
            cost.x += self.price[i];
            let limit = [-1.0, barrier, braking[0][i], braking[1][i]];
            self.braking.eliminate::<BENDS>((&self.links, i, self.w[i]), limit, cost, &mut rows);
        }
        rows
    }

    /// Linearises the first `count` steps, and carries dw = `carry[0]` + `carry[1]`·dy through them.
    #[inline(always)]
    pub fn forward(&mut self, round: &Round, edges: Edges, count: usize, carry: [f64; 2]) -> [f64; 2] {
        let rows = match (self.has_bends, round.refund() > 0.0) {
            (false, false) => self.linearise::<false, false>(round, edges),
            (false, true) => self.linearise::<false, true>(round, edges),
            (true, false) => self.linearise::<true, false>(round, edges),
            (true, true) => self.linearise::<true, true>(round, edges),
        };
        let [mut w_step, mut give] = carry;
        for i in 0..count.min(LANES) {
            let (keep, stiffness, gradient) = (rows.keep[i], rows.stiffness[i], rows.gradient[i]);
            let yielding = 1.0 / (1.0 + stiffness * give);
            (self.w_step[i], self.give[i]) = (w_step, give);
            (self.price_carry[i], self.price_step[i]) = (yielding * keep, -yielding * (gradient + stiffness * w_step));
            w_step = keep * (w_step - give * gradient) * yielding + rows.shift[i];
            give = keep * keep * give * yielding + rows.compliance[i];
        }
        [w_step, give]
    }

    /// From the last step's dy, finds every dy and dw. Returns the dy of the step before the block.
    #[inline(always)]
    pub fn backward(&mut self, count: usize, mut price_step: f64) -> f64 {
        for i in (0..count.min(LANES)).rev() {
            let before = self.price_carry[i] * price_step + self.price_step[i];
            self.price_step[i] = price_step;
            self.w_step[i] = (self.w_step[i] + self.give[i] * before) * self.free[i];
            price_step = before;
        }
        price_step
    }

    /// Shows `visitor` each slack of the work with its Newton step, and returns how many there are at a node.
    #[inline(always)]
    fn visit(&mut self, round: &Round, visitor: &mut impl Visitor) -> f64 {
        let (dw, dy, links) = (&self.w_step, &self.price_step, &self.links);
        let [mut step, mut change] = [[0.0; LANES]; 2];
        for part in [&mut self.traction, &mut self.braking] {
            for i in 0..LANES {
                step[i] = part.alone[i] + part.by_price[i] * dy[i] + part.by_w[i] * dw[i];
                change[i] = part.limit.change(i, step[i], dw[i]);
            }
            visitor.see(&mut part.limit.pair, &change);
            if self.has_bends {
                for i in 0..LANES {
                    change[i] = part.circle.change(i, part.amount.slack[i] / links.get(i).grip * step[i], dw[i]);
                }
                visitor.see(&mut part.circle.pair, &change);
            }
            visitor.see(&mut part.amount, &step);
        }
        if round.refund() > 0.0 {
            let split = &mut self.split;
            for i in 0..LANES {
                let braking_step = step[i];
                step[i] = split.alone[i] + split.by_braking[i] * braking_step + split.by_w[i] * dw[i];
                change[i] = split.motor_limit.change(i, braking_step - step[i], dw[i]);
            }
            visitor.see(&mut split.friction, &step);
            visitor.see(&mut split.motor_limit.pair, &change);
        }
        4.0 + 2.0 * f64::from(self.has_bends) + 2.0 * f64::from(round.refund() > 0.0)
    }

    /// Takes the step, but stops each variable short of its own bound.
    #[inline(always)]
    pub fn advance(&mut self, round: &Round, stride: Stride, count: usize) -> Progress {
        let mut mover = Mover { stride, products: [0.0; LANES], clipped: [0.0; LANES], falls: [0.0; LANES] };
        let pairs = self.visit(round, &mut mover) + 1.0;
        let [mut moved, mut change] = [[0.0; LANES]; 2];
        for i in 0..LANES {
            let (w, dw, room) = (self.w[i], self.w_step[i], (1.0 - stride.kept) * self.headroom.slack[i]);
            moved[i] = if self.free[i] > 0.0 { dw.abs() / w } else { 0.0 };
            change[i] = min(-dw, (1.0 - LEAST_W_SHARE) / stride.primal * w);
            self.w[i] += clamp(stride.primal * dw, (LEAST_W_SHARE - 1.0) * w, room);
            self.price[i] += stride.dual * self.price_step[i];
            mover.clipped[i] /= self.links.get(i).grip;
        }
        self.headroom.advance(&change, stride, &mut mover.products, &mut mover.falls);
        let (slackness, clipped) = (sum(&mover.products[..count]) / pairs, peak(&mover.clipped[..count]));
        Progress { slackness, moved: peak(&moved[..count]), clipped, is_whole: peak(&mover.falls[..count]) < 1.0 }
    }

    /// The greatest share of itself by which the step lowers a slack, and a multiplier.
    #[inline(always)]
    pub fn steepest_falls(&mut self, round: &Round, count: usize) -> [f64; 2] {
        let mut prober = Prober { barrier: round.barrier, lowest: [[0.0; LANES]; 2] };
        self.visit(round, &mut prober);
        prober.see(&mut self.headroom, &self.w_step.map(|dw| -dw));
        for i in 0..LANES {
            let relative = self.w_step[i] / ((1.0 - LEAST_W_SHARE) * self.w[i] + f64::MIN_POSITIVE);
            prober.lowest[0][i] = min(prober.lowest[0][i], relative);
        }
        prober.lowest.map(|lowest| peak(&lowest.map(|change| -change)[..count]))
    }
}

/// A trait, since a closure would not be compiled for the caller's vector instructions.
trait Visitor {
    fn see(&mut self, pair: &mut Pair, change: &Lanes);
}

struct Mover {
    stride: Stride,
    products: Lanes,
    clipped: Lanes,
    falls: Lanes,
}

impl Visitor for Mover {
    #[inline(always)]
    fn see(&mut self, pair: &mut Pair, change: &Lanes) {
        for ((clipped, slack), change) in self.clipped.iter_mut().zip(&pair.slack).zip(change) {
            *clipped = max(*clipped, -slack - change);
        }
        pair.advance(change, self.stride, &mut self.products, &mut self.falls);
    }
}

struct Prober {
    barrier: f64,
    lowest: [Lanes; 2],
}

impl Visitor for Prober {
    #[inline(always)]
    fn see(&mut self, pair: &mut Pair, change: &Lanes) {
        pair.probe(change, self.barrier, &mut self.lowest);
    }
}
