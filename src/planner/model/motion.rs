//! What the sweeps along a road ask of a model, and the paper's answers.

use super::dynamics::{Dynamics, RoadStep};
use super::problem::Problem;
use crate::planner::parallel::lanes::{max, min};

/// What the vehicle can do in the step with a given index.
pub trait Motion: Copy {
    fn coast(&self, step: usize, w: f64) -> f64;
    /// The lowest next w, which may be negative.
    fn brake(&self, step: usize, w: f64) -> f64;
    /// The lesser of `target` and the highest next w.
    fn rise_to(&self, step: usize, w: f64, target: f64) -> f64;
    /// The highest w from which braking gets down to `next`. Anything from `limit` up means the same.
    fn before_braking(&self, step: usize, next: f64, limit: f64) -> f64;
    /// The lowest w from which accelerating gets up to `next`. Anything from `limit` up means the same.
    fn before_accelerating(&self, step: usize, next: f64, limit: f64) -> f64;
    fn can_start(&self, step: usize) -> bool;
    fn can_stop(&self, step: usize) -> bool;
    /// Whether it can do both on every step.
    fn is_gentle(&self) -> bool;

    /// The reachable next w that is nearest to `target`.
    #[inline(always)]
    fn towards(&self, step: usize, w: f64, target: f64) -> f64 {
        self.rise_to(step, w, max(target, self.brake(step, w)))
    }
}

#[derive(Clone, Copy)]
pub struct Paper<'a> {
    dynamics: Dynamics,
    drop: &'a [f64],
    grip: &'a [f64],
}

impl<'a> Paper<'a> {
    #[inline(always)]
    pub fn new(problem: &'a Problem) -> Self {
        Self { dynamics: problem.dynamics, drop: &problem.drop, grip: &problem.grip }
    }

    #[inline(always)]
    fn step(&self, step: usize) -> RoadStep {
        RoadStep { drop: self.drop[step], grip: self.grip[step] }
    }
}

impl Motion for Paper<'_> {
    #[inline(always)]
    fn coast(&self, step: usize, w: f64) -> f64 {
        self.dynamics.coast(w, self.drop[step])
    }

    #[inline(always)]
    fn brake(&self, step: usize, w: f64) -> f64 {
        self.dynamics.brake(w, self.step(step))
    }

    #[inline(always)]
    fn rise_to(&self, step: usize, w: f64, target: f64) -> f64 {
        self.dynamics.rise_to(w, target, self.step(step))
    }

    #[inline(always)]
    fn before_braking(&self, step: usize, next: f64, _: f64) -> f64 {
        self.dynamics.before_braking(next, self.step(step))
    }

    #[inline(always)]
    fn before_accelerating(&self, step: usize, next: f64, _: f64) -> f64 {
        self.dynamics.before_accelerating(next, self.step(step))
    }

    #[inline(always)]
    fn can_start(&self, step: usize) -> bool {
        self.drop[step] <= min(self.grip[step], self.dynamics.traction_cap)
    }

    #[inline(always)]
    fn can_stop(&self, step: usize) -> bool {
        -self.drop[step] <= self.grip[step]
    }

    #[inline(always)]
    fn is_gentle(&self) -> bool {
        let (steps, cap) = (self.drop.iter().zip(self.grip), self.dynamics.traction_cap);
        steps.fold(true, |gentle, (drop, &grip)| gentle & (drop.abs() <= min(grip, cap)))
    }
}
