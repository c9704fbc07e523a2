//! The inequalities of the interior-point method: each has a slack and a multiplier, whose product tends to μ.

use crate::planner::lanes::{max, min};

pub const LANES: usize = 32;
pub type Lanes = [f64; LANES];

#[derive(Debug, Clone, Copy, Default)]
pub struct Pair {
    pub slack: Lanes,
    pub dual: Lanes,
}

/// A limit c(x, w) ≤ 0. It may be broken on the way, so its slack is a variable of its own.
#[derive(Debug, Clone, Copy, Default)]
pub struct Ceiling {
    pub pair: Pair,
    /// c + slack, which Newton's step takes to 0.
    excess: Lanes,
    by_w: Lanes,
}

/// The gradient and Hessian of a node's Lagrangian in one kind of work x, and in w.
#[derive(Debug, Clone, Copy, Default)]
pub struct Quadratic {
    pub x: f64,
    pub w: f64,
    pub xx: f64,
    pub xw: f64,
    pub ww: f64,
}

/// How much of Newton's step to take.
#[derive(Debug, Clone, Copy)]
pub struct Stride {
    pub barrier: f64,
    pub primal: f64,
    pub dual: f64,
    /// No slack or multiplier falls below this share of what it was.
    pub kept: f64,
}

impl Pair {
    #[inline(always)]
    pub fn centre(&mut self, i: usize, slack: f64, barrier: f64) {
        (self.slack[i], self.dual[i]) = (slack, barrier / slack);
    }

    /// The barrier's slope and curvature.
    #[inline(always)]
    pub fn push(&self, i: usize, barrier: f64) -> [f64; 2] {
        let inverse = 1.0 / self.slack[i];
        [barrier * inverse, self.dual[i] * inverse]
    }

    /// Moves each slack by its `change`, and adds each product with its multiplier to `products`.
    #[inline(always)]
    pub fn advance(&mut self, change: &Lanes, stride: Stride, products: &mut Lanes, falls: &mut Lanes) {
        for i in 0..LANES {
            let (slack, dual) = (self.slack[i], self.dual[i]);
            let inverse = 1.0 / slack;
            let dual_change = (stride.barrier - dual * change[i]) * inverse - dual;
            falls[i] = max(falls[i], (change[i] * inverse).abs());
            self.slack[i] = max(slack + stride.primal * change[i], stride.kept * slack);
            self.dual[i] = max(dual + stride.dual * dual_change, stride.kept * dual);
            products[i] += self.slack[i] * self.dual[i];
        }
    }

    /// Lowers `lowest` to the change of each slack and of each multiplier, relative to itself.
    #[inline(always)]
    pub fn probe(&self, change: &Lanes, barrier: f64, lowest: &mut [Lanes; 2]) {
        for i in 0..LANES {
            let relative = change[i] / self.slack[i];
            lowest[0][i] = min(lowest[0][i], relative);
            lowest[1][i] = min(lowest[1][i], barrier / (self.slack[i] * self.dual[i]) - relative - 1.0);
        }
    }
}

impl Ceiling {
    /// Adds the limit to `sum`, given c and its slopes by x and by w.
    #[inline(always)]
    pub fn impose(&mut self, i: usize, barrier: f64, [value, by_x, by_w]: [f64; 3], sum: &mut Quadratic) {
        let ([force, weight], excess) = (self.pair.push(i, barrier), value + self.pair.slack[i]);
        let force = force + weight * excess;
        (self.excess[i], self.by_w[i]) = (excess, by_w);
        sum.x += force * by_x;
        sum.w += force * by_w;
        sum.xx += weight * by_x * by_x;
        sum.xw += weight * by_x * by_w;
        sum.ww += weight * by_w * by_w;
    }

    /// The slack's step, where x's step raises c by `rise`.
    #[inline(always)]
    pub fn change(&self, i: usize, rise: f64, w_step: f64) -> f64 {
        -self.excess[i] - rise - self.by_w[i] * w_step
    }
}
