//! The elimination of a segment's inner nodes.
//!
//! Within a segment Newton's system is tridiagonal, with a border: the segment's first speed and its two weights.
//! Gaussian elimination from left to right leaves a 4 × 4 system in its two end speeds and those weights.

use super::row::{BlockRow, ByWeights};
use crate::planner::interior::constants::NEGLIGIBLE;
use crate::planner::interior::step::element::{StepElement, StepElementLanes};
use crate::planner::interior::system::reduced::{ENERGY, LEFT, RIGHT, Reduced, TIME};
use crate::planner::parallel::lanewise::{LANES, Lanes, Lanewise};

/// The part of the system that is left when the nodes before the current one are eliminated: the upper triangle of
/// the Hessian, and the gradient. The current node is [`RIGHT`].
#[derive(Debug, Clone, Copy, Default)]
pub struct NarrowFront {
    hessian: [[Lanes; 4]; 4],
    gradient: [Lanes; 4],
    energy: Lanes,
    time: Lanes,
}

impl NarrowFront {
    /// That of a single step.
    pub fn of(step: &StepElementLanes) -> Self {
        let (StepElementLanes { gradient, by_here, by_next, .. }, none) = (*step, Lanes::default());
        Self {
            hessian: [
                [by_here.here, by_here.next, by_here.energy, by_here.time],
                [none, by_next.next, by_next.energy, by_next.time],
                [none, none, step.energy_energy, none],
                [none; 4],
            ],
            gradient: [gradient.here, gradient.next, gradient.energy, gradient.time],
            energy: step.energy,
            time: gradient.time,
        }
    }

    /// Adds the step that follows, and eliminates the node between the two into its `row`.
    #[inline(always)]
    pub fn join<const TOTALS: bool>(
        &mut self,
        steps: &StepElementLanes,
        row: &mut BlockRow,
        by_weights: &mut ByWeights,
    ) {
        let Self { hessian, gradient, .. } = self;
        for i in 0..LANES {
            let step = StepElement::get(steps, i);
            let inverse_pivot = 1.0 / (hessian[RIGHT][RIGHT][i] + step.by_here.here);
            let slope = gradient[RIGHT][i] + step.gradient.here;
            let (left, next) = (hessian[LEFT][RIGHT][i], step.by_here.next);
            let (by_left, by_next) = (left * inverse_pivot, next * inverse_pivot);
            (row.offset[i], row.by_left[i], row.by_next[i]) = (slope * inverse_pivot, by_left, by_next);
            hessian[LEFT][LEFT][i] -= by_left * left;
            hessian[LEFT][RIGHT][i] = if (by_next * left).abs() < NEGLIGIBLE { 0.0 } else { -by_next * left };
            hessian[RIGHT][RIGHT][i] = step.by_next.next - by_next * next;
            gradient[LEFT][i] -= by_left * slope;
            gradient[RIGHT][i] = step.gradient.next - by_next * slope;
            if TOTALS {
                let energy = hessian[RIGHT][ENERGY][i] + step.by_here.energy;
                let time = hessian[RIGHT][TIME][i] + step.by_here.time;
                let (by_energy, by_time) = (energy * inverse_pivot, time * inverse_pivot);
                (by_weights.w_by_energy[i], by_weights.w_by_time[i]) = (by_energy, by_time);
                hessian[LEFT][ENERGY][i] -= by_left * energy;
                hessian[LEFT][TIME][i] -= by_left * time;
                hessian[RIGHT][ENERGY][i] = step.by_next.energy - by_next * energy;
                hessian[RIGHT][TIME][i] = step.by_next.time - by_next * time;
                hessian[ENERGY][ENERGY][i] += step.energy_energy - by_energy * energy;
                hessian[ENERGY][TIME][i] -= by_energy * time;
                hessian[TIME][TIME][i] -= by_time * time;
                gradient[ENERGY][i] += step.gradient.energy - by_energy * slope;
                gradient[TIME][i] += step.gradient.time - by_time * slope;
                self.energy[i] += step.energy;
                self.time[i] += step.gradient.time;
            }
        }
    }

    pub fn reduced(&self, lane: usize) -> Reduced {
        let mut reduced = Reduced { energy: self.energy[lane], time: self.time[lane], ..Reduced::default() };
        for (i, gradient) in self.gradient.iter().enumerate() {
            reduced.gradient[i] = gradient[lane];
            (0..4).for_each(|j| reduced.hessian[i][j] = self.hessian[i.min(j)][i.max(j)][lane]);
        }
        reduced
    }
}
