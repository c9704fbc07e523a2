//! The elimination of a segment's inner nodes where jerk is limited.
//!
//! Newton's system then has five bands, and a segment reaches back to the node before its first. Each step that is added
//! completes the node before its own. That leaves a 6 × 6 system in two speeds at each end, and the two weights.

use super::row::{BlockRow, ByWeights, JerkRow};
use crate::planner::interior::constants::NEGLIGIBLE;
use crate::planner::interior::step::element::{StepElement, StepElementLanes};
use crate::planner::interior::step::jerk::{Jerk, JerkLanes};
use crate::planner::interior::system::reduced::{BEFORE_LEFT, BEFORE_RIGHT, ENERGY, LEFT, RIGHT, Reduced, TIME};
use crate::planner::parallel::lanewise::{LANES, Lanes, Lanewise};

/// The unknowns that every node is coupled to. Without running totals, only the first two.
const BORDERS: [usize; 4] = [BEFORE_LEFT, LEFT, ENERGY, TIME];
/// The other entries of a node's column: the two nodes after it, and the gradient.
const HERE: usize = 4;
const NEXT: usize = 5;
const SLOPE: usize = 6;

/// The row of a node that is not yet complete.
#[derive(Debug, Clone, Copy, Default)]
struct Open {
    by_borders: [Lanes; 4],
    diagonal: Lanes,
    slope: Lanes,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct WideFront {
    /// The upper triangle of the Hessian in the borders, and their gradient.
    hessian: [[Lanes; 4]; 4],
    gradient: [Lanes; 4],
    /// The last two nodes, and the entry between them.
    before: Open,
    here: Open,
    between: Lanes,
    energy: Lanes,
    time: Lanes,
    steps: usize,
}

impl WideFront {
    /// Adds the next step, and eliminates the node before it into its row.
    #[inline(always)]
    pub fn join<const TOTALS: bool>(
        &mut self,
        steps: &StepElementLanes,
        rows: (&mut BlockRow, &mut ByWeights, &mut JerkRow),
    ) {
        match self.steps {
            0 | 1 => self.join_as::<TOTALS, true>(steps, rows),
            _ => self.join_as::<TOTALS, false>(steps, rows),
        }
        self.steps += 1;
    }

    /// The first two nodes are borders themselves. For them the change is that of the border, not the best one.
    #[inline(always)]
    fn join_as<const TOTALS: bool, const IS_BORDER: bool>(
        &mut self,
        steps: &StepElementLanes,
        (row, by_weights, jerk_row): (&mut BlockRow, &mut ByWeights, &mut JerkRow),
    ) {
        let Self { hessian, gradient, before, here, between, .. } = self;
        let (jerks, borders): (&JerkLanes, _) = (&jerk_row.jerks, if TOTALS { 4 } else { 2 });
        for i in 0..LANES {
            let (step, jerk) = (StepElement::get(steps, i), Jerk::get(jerks, i));
            let pivot = before.diagonal[i] + jerk.band.curvature;
            let [first, second, energy, time] = before.by_borders.each_ref().map(|lanes| lanes[i]);
            let by_here = between[i] + jerk.band.curvature * jerk.by_here;
            let column = [
                first,
                second,
                energy,
                time,
                by_here,
                jerk.band.curvature * jerk.ratio,
                before.slope[i] + jerk.band.slope(),
            ];
            let (mut factors, inverse) = ([0.0; 7], 1.0 / pivot);
            for index in 0..7 {
                factors[index] = if IS_BORDER { -f64::from(index == self.steps) } else { column[index] * inverse };
            }
            let lost = |a: usize, b: usize| match IS_BORDER {
                true => factors[a] * column[b] + (column[a] - pivot * factors[a]) * factors[b],
                false => factors[a] * column[b],
            };
            let of_here = [0.0, 0.0, step.by_here.energy, step.by_here.time];
            let of_next = [0.0, 0.0, step.by_next.energy, step.by_next.time];
            for a in 0..borders {
                for (b, entry) in hessian[a].iter_mut().enumerate() {
                    if a <= b && b < borders {
                        entry[i] -= lost(a, b);
                    }
                }
                gradient[a][i] -= lost(a, SLOPE);
                let coupling = here.by_borders[a][i] + of_here[a] - lost(a, HERE);
                before.by_borders[a][i] = if a < 2 && coupling.abs() < NEGLIGIBLE { 0.0 } else { coupling };
                here.by_borders[a][i] = of_next[a] - lost(a, NEXT);
            }
            before.diagonal[i] = here.diagonal[i] + step.by_here.here - lost(HERE, HERE);
            before.slope[i] = here.slope[i] + step.gradient.here - lost(HERE, SLOPE);
            between[i] = step.by_here.next - lost(HERE, NEXT);
            here.diagonal[i] = step.by_next.next - lost(NEXT, NEXT);
            here.slope[i] = step.gradient.next - lost(NEXT, SLOPE);
            (jerk_row.by_before_left[i], row.by_left[i]) = (factors[0], factors[1]);
            (jerk_row.by_here[i], row.by_next[i], row.offset[i]) = (factors[HERE], factors[NEXT], factors[SLOPE]);
            if TOTALS {
                (by_weights.w_by_energy[i], by_weights.w_by_time[i]) = (factors[2], factors[3]);
                hessian[2][2][i] += step.energy_energy;
                gradient[2][i] += step.gradient.energy;
                gradient[3][i] += step.gradient.time;
                self.energy[i] += step.energy;
                self.time[i] += step.gradient.time;
            }
        }
    }

    pub fn reduced(&self, lane: usize) -> Reduced {
        let mut reduced = Reduced { energy: self.energy[lane], time: self.time[lane], ..Reduced::default() };
        let mut set = |a: usize, b: usize, value: &Lanes| {
            (reduced.hessian[a][b], reduced.hessian[b][a]) = (value[lane], value[lane])
        };
        set(BEFORE_RIGHT, RIGHT, &self.between);
        for (a, border) in BORDERS.into_iter().enumerate() {
            (a..4).for_each(|b| set(border, BORDERS[b], &self.hessian[a][b]));
            reduced.gradient[border] = self.gradient[a][lane];
        }
        for (node, open) in [(BEFORE_RIGHT, &self.before), (RIGHT, &self.here)] {
            BORDERS.into_iter().zip(&open.by_borders).for_each(|(border, value)| set(node, border, value));
            set(node, node, &open.diagonal);
            reduced.gradient[node] = open.slope[lane];
        }
        reduced
    }
}
