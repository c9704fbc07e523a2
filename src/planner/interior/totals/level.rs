//! The charge or the time at a joint: a share θ of the way from its least to its most, with a multiplier for each bound.

use crate::planner::interior::barrier::{Damping, Progress};
use crate::planner::interior::constants::{BELOW_ONE, KEPT};
use crate::planner::interior::step::share;

#[derive(Debug, Clone, Copy)]
pub struct JointLevel {
    pub least: f64,
    pub range: f64,
    share: f64,
    lower_dual: f64,
    upper_dual: f64,
    /// Its place in Newton's system.
    pub row: usize,
}

impl JointLevel {
    /// Near `guess` and on the central path, where the cost has this `slope` in s/J.
    pub fn new([least, most]: [f64; 2], guess: f64, slope: f64, barrier_s: f64, row: usize) -> Self {
        let range = (most - least).max(0.0);
        let wanted = (guess - least) / range.max(f64::MIN_POSITIVE);
        // Where the cost has no slope, a level starts a hundredth of its range clear of a bound.
        let share = share::centred(wanted, slope * range, barrier_s, 100.0 * barrier_s);
        Self { least, range, share, lower_dual: barrier_s / share, upper_dual: barrier_s / (1.0 - share), row }
    }

    /// At `guess`, but clear of its bounds by about what `barrier_s` is worth, in a level of time.
    pub fn near([least, most]: [f64; 2], guess: f64, barrier_s: f64, row: usize) -> Self {
        let range = (most - least).max(1e-9);
        let clearance = (10.0 * barrier_s / range).min(0.3);
        let share = ((guess - least) / range).clamp(clearance, 1.0 - clearance);
        Self { least, range, share, lower_dual: barrier_s / share, upper_dual: barrier_s / (1.0 - share), row }
    }

    pub fn value(&self) -> f64 {
        self.least + self.range * self.share
    }

    /// The slope and the curvature of its barrier, by θ.
    pub fn barrier(&self, barrier_s: f64) -> [f64; 2] {
        let (below, above) = (self.share, 1.0 - self.share);
        [barrier_s / above - barrier_s / below, self.lower_dual / below + self.upper_dual / above]
    }

    /// Takes Newton's `step` of θ, but stops short of the bounds.
    pub fn advance(&mut self, step: f64, damping: Damping) -> Progress {
        let (below, above) = (self.share, 1.0 - self.share);
        let taken = (damping.length * step).max((KEPT - 1.0) * below).min((1.0 - KEPT) * above);
        self.share = (below + taken).min(BELOW_ONE);
        self.lower_dual = damping.next_dual(self.lower_dual, 1.0 / below, step / below);
        self.upper_dual = damping.next_dual(self.upper_dual, 1.0 / above, -step / above);
        Progress {
            complementarity: self.share * self.lower_dual + (1.0 - self.share) * self.upper_dual,
            // A slack that grows by more than itself takes its multiplier below 0, so that counts too.
            fall: step.abs() / below.min(above),
            clipped: (damping.length * step - taken).abs(),
            ..Progress::default()
        }
    }
}
