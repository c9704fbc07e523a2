//! The relaxation at one λ, and what a Newton pass on it reads and writes.

use crate::planner::envelope::Envelope;
use crate::planner::model::dynamics::Affine;
use crate::planner::model::problem::{Prices, Problem};

/// One pass lets w fall to this share of its value. The model ignores that 1/v has a pole at 0.
pub const DAMPING: f64 = 0.4;

/// Minimise Σ 1/v_j + Σ cost(work_j), with each w between its bounds.
#[derive(Clone, Copy)]
pub struct Chain<'a> {
    pub keep: f64,
    pub drop: &'a [f64],
    pub lower: &'a [f64],
    pub upper: &'a [f64],
    pub prices: Prices,
    /// w⁺ and w⁻.
    pub cruise_w: [f64; 2],
}

impl<'a> Chain<'a> {
    pub fn new(problem: &'a Problem, envelope: &'a Envelope, lambda: f64) -> Self {
        let prices = problem.prices(lambda);
        Self {
            keep: problem.dynamics.keep,
            drop: &problem.drop,
            lower: &envelope.lower,
            upper: &envelope.upper,
            prices,
            cruise_w: prices.cruise_w(&problem.dynamics),
        }
    }

    #[inline(always)]
    pub fn coast(&self, w: f64, drop: f64) -> f64 {
        self.keep * w - drop
    }
}

/// The best way to reach each node of a window: coast, unless that ends below `drive_to` or
/// above `brake_to`.
#[derive(Debug, Default)]
pub struct Policy {
    pub drive_to: Vec<f64>,
    pub brake_to: Vec<f64>,
}

impl Policy {
    pub fn make_room(&mut self, nodes: usize) {
        if self.drive_to.len() < nodes {
            self.drive_to.resize(nodes, 0.0);
            self.brake_to.resize(nodes, 0.0);
        }
    }
}

/// The tangent at `w` to the derivative of 1/v.
#[inline(always)]
pub fn marginal_time(w: f64) -> Affine {
    // A node at rest is held there by its bounds, so any finite line will do for it.
    let inverse_square = 0.5 / if w > 0.0 { w } else { 100.0 };
    let inverse_cube = inverse_square * inverse_square.sqrt();
    Affine { slope: 3.0 * inverse_cube * inverse_square, offset: -2.5 * inverse_cube }
}
