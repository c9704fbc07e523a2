//! Where the nodes of a road are: evenly spaced, or graded, with each step as long as its place allows.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

/// Places that differ by less than this differ by the rounding of a table.
const ROUNDING_M: f64 = 2e-6;

#[derive(Debug, Clone)]
pub struct Spacing {
    pub mean_m: f64,
    steps: usize,
    /// The distance to each node. Empty if they are evenly spaced.
    places_m: Arc<[f64]>,
}

impl Spacing {
    pub fn even(step_m: f64, steps: usize) -> Self {
        Self { mean_m: step_m, steps, places_m: [].into() }
    }

    /// Two or more places, which rise from 0.
    pub fn of(places_m: Vec<f64>) -> Self {
        let steps = places_m.len() - 1;
        let even = Self::even(places_m[steps] / steps as f64, steps);
        let is_even = places_m.iter().enumerate().all(|(node, at_m)| (at_m - even.at_m(node)).abs() < ROUNDING_M);
        if is_even { even } else { Self { places_m: places_m.into(), ..even } }
    }

    pub fn is_graded(&self) -> bool {
        !self.places_m.is_empty()
    }

    #[inline(always)]
    pub fn at_m(&self, node: usize) -> f64 {
        self.places_m.get(node.min(self.steps)).copied().unwrap_or(node as f64 * self.mean_m)
    }

    pub fn places_m(&self) -> impl Iterator<Item = f64> {
        (0..=self.steps).map(|node| self.at_m(node))
    }

    pub fn length_m(&self) -> f64 {
        self.at_m(self.steps)
    }

    #[inline(always)]
    pub fn step_m(&self, step: usize) -> f64 {
        self.between_m(step, step + 1)
    }

    #[inline(always)]
    pub fn between_m(&self, from: usize, to: usize) -> f64 {
        if self.is_graded() { self.at_m(to) - self.at_m(from) } else { (to - from) as f64 * self.mean_m }
    }

    /// The step that a place is in, and at what share of it. The first and the last step reach on beyond the road.
    pub fn locate(&self, at_m: f64) -> (usize, f64) {
        let step = match self.is_graded() {
            true => self.places_m.partition_point(|&place_m| place_m <= at_m).saturating_sub(1),
            false => (at_m / self.mean_m) as usize,
        };
        let step = step.min(self.steps - 1);
        (step, (at_m - self.at_m(step)) / self.step_m(step))
    }

    pub fn nearest(&self, at_m: f64) -> usize {
        let (step, share) = self.locate(at_m);
        step + usize::from(share >= 0.5)
    }

    /// Both nodes of every step that touches the stretch.
    pub fn touching(&self, from_m: f64, to_m: f64) -> RangeInclusive<usize> {
        let [(from, from_share), (to, to_share)] =
            [from_m + ROUNDING_M, to_m - ROUNDING_M].map(|at_m| self.locate(at_m));
        let first = from + usize::from(from_share >= 1.0);
        first..=(to + usize::from(to_share > 0.0)).max(first)
    }

    /// The nodes as far as `reach_m` from `node`, and any part of a step more.
    pub fn around(&self, node: usize, reach_m: f64) -> RangeInclusive<usize> {
        self.touching(self.at_m(node) - reach_m, self.at_m(node) + reach_m)
    }

    /// About `count` of `steps`, at even distances. A long step may come more than once.
    pub fn samples(&self, steps: Range<usize>, count: usize) -> Vec<usize> {
        if !self.is_graded() {
            return steps.clone().step_by(steps.len() / count + 1).collect();
        }
        let (from_m, apart_m) = (self.at_m(steps.start), self.between_m(steps.start, steps.end) / count as f64);
        (0..count).map(|index| self.locate(from_m + (index as f64 + 0.5) * apart_m).0).collect()
    }

    /// Those from `first` on, counted from there.
    pub fn from(&self, first: usize) -> Self {
        match self.is_graded() {
            true => Self::of((first..=self.steps).map(|node| self.between_m(first, node)).collect()),
            false => Self::even(self.mean_m, self.steps - first),
        }
    }
}
