//! The speeds that segments share, as unknowns of the system that joins them.

use super::reduced::{BEFORE_LEFT, BEFORE_RIGHT, LEFT, RIGHT, Reduced};
use super::skyline::Skyline;

/// For each joint, the row of its node and that of the node before it. Only jerk gives the second a row of its own.
#[derive(Debug, Clone)]
pub struct JointRows {
    rows: Vec<[usize; 2]>,
    has_jerk: bool,
}

impl JointRows {
    pub fn new(has_jerk: bool) -> Self {
        Self { rows: Vec::new(), has_jerk }
    }

    /// Adds the unknowns of the next of the `joints`.
    pub fn push(&mut self, system: &mut Skyline, joints: &[usize]) {
        let joint = self.rows.len();
        let before = match self.rows.last() {
            Some(&[row, _]) if !self.has_jerk || joints[joint] == joints[joint - 1] + 1 => Some(row),
            Some(_) => Some(system.push()),
            None => None,
        };
        let row = system.push();
        self.rows.push([row, before.unwrap_or(row)]);
    }

    /// The row of the speed at `joint`.
    pub fn row(&self, joint: usize) -> usize {
        self.rows[joint][0]
    }

    /// Each speed of a segment's [`Reduced`] system, with its row. Two may have the same.
    pub fn of(&self, segment: usize) -> impl Iterator<Item = (usize, usize)> + Clone + use<> {
        let ([left, before_left], [right, before_right]) = (self.rows[segment], self.rows[segment + 1]);
        let all = [(LEFT, left), (RIGHT, right), (BEFORE_LEFT, before_left), (BEFORE_RIGHT, before_right)];
        all.into_iter().take(if self.has_jerk { 4 } else { 2 })
    }

    /// Adds the terms of a segment that hold only speeds.
    pub fn add(&self, system: &mut Skyline, segment: usize, reduced: &Reduced) {
        for (speed, row) in self.of(segment) {
            system.gradient[row] += reduced.gradient[speed];
            for (other, column) in self.of(segment).filter(|&(_, column)| column <= row) {
                system.add(row, column, reduced.hessian[speed][other]);
            }
        }
    }
}
