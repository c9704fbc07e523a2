//! What may be asked of a plan's running totals of time and energy.

use crate::planner::full::task::{Solution, Weights};
use crate::vehicle::Outlet;

/// A running total. Both count the waits and the charging stops, and energy counts the auxiliaries.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Total {
    TimeS,
    EnergyJ,
}

/// A total may be at most this on reaching `node`. At the last node, that is a deadline or a budget.
#[derive(Debug, Clone, Copy)]
pub struct Cap {
    pub total: Total,
    pub node: usize,
    pub most: f64,
    /// If the total may pass that after all: what each unit of the excess costs.
    pub penalty: Option<f64>,
}

/// Bounds on the time at `node`, less `per_w` times the w there and at the next node. That time counts a stop to charge
/// at the node, but not a wait of the road's, unless the road ends there.
#[derive(Debug, Clone, Copy)]
pub struct TimeMark {
    pub node: usize,
    pub per_w: [f64; 2],
    pub range_s: [f64; 2],
    pub guess_s: f64,
    /// If it may be earlier than its range after all: what each second of that costs.
    pub penalty: Option<f64>,
    /// If the vehicle is at rest there and may wait first: a guess at how long.
    pub wait_s: Option<f64>,
}

impl TimeMark {
    /// One on the time alone, with no wait.
    pub fn at(node: usize, range_s: [f64; 2], guess_s: f64) -> Self {
        Self { node, per_w: [0.0; 2], range_s, guess_s, penalty: None, wait_s: None }
    }

    /// Each node whose w counts, with its coefficient.
    pub fn speeds(&self) -> impl Iterator<Item = (usize, f64)> + Clone + use<> {
        (self.node..).zip(self.per_w).filter(|&(_, per_w)| per_w != 0.0)
    }
}

/// A battery and its bounds, in joules.
#[derive(Debug, Clone, Copy)]
pub struct Pack {
    pub full_j: f64,
    pub start_j: f64,
    pub reserve_j: f64,
    /// The least at the end of the road.
    pub arrival_j: f64,
    /// The reserve holds from this node on. Before it the battery may run empty.
    pub reserve_from: usize,
}

impl Pack {
    /// The least charge on reaching `node`.
    pub fn least_j(&self, node: usize) -> f64 {
        if node < self.reserve_from { 0.0 } else { self.reserve_j }
    }

    /// The least charge to leave `first` with, so that it lasts for `drains_j` and ends with `left_j`.
    pub fn need_j(&self, first: usize, drains_j: &[f64], left_j: f64) -> f64 {
        let before =
            |need_j: f64, (step, drain_j): (usize, &f64)| (need_j + drain_j).max(self.least_j(first + step.max(1)));
        drains_j.iter().enumerate().rev().fold(left_j, before)
    }
}

#[derive(Debug, Clone, Default)]
pub struct Demands<'a> {
    /// Its energy is all that the battery gives, with what it is too full to take back.
    pub objective: Weights,
    /// Leaves what it cannot take back out of the objective, so that energy is not free where the battery is full.
    pub ignores_spill: bool,
    pub caps: Vec<Cap>,
    /// In order. If there are any, the last is at the end of the road, as the caps must be.
    pub marks: Vec<TimeMark>,
    pub auxiliary_w: f64,
    /// Each node at which the road makes the vehicle wait, and for how many seconds, in order.
    pub waits: &'a [(usize, f64)],
    /// Those of the waits for which the vehicle is parked, with its auxiliaries off.
    pub parked: &'a [(usize, f64)],
    pub pack: Option<Pack>,
    /// The nodes at which it charges, in order. The problem must halt it there. One at the first node has no detour.
    pub stops: Vec<(usize, &'a Outlet)>,
}

impl Demands<'_> {
    /// Each wait with the step that it counts in: the one that starts there, or else the last.
    pub fn waits_by_step(&self, steps: usize) -> impl Iterator<Item = (usize, f64)> {
        self.waits.iter().map(move |&(node, wait_s)| (node.min(steps - 1), wait_s))
    }

    /// What the auxiliaries do not draw while parked, in joules, by step in the same way.
    pub fn unspent_by_step(&self, steps: usize) -> impl Iterator<Item = (usize, f64)> {
        self.parked.iter().map(move |&(node, wait_s)| (node.min(steps - 1), self.auxiliary_w * wait_s))
    }
}

/// All the unknowns of a plan under demands: a first guess on the way in, and the optimum on the way out.
#[derive(Debug, Clone, Default)]
pub struct Unknowns {
    pub solution: Solution,
    /// The multiplier of each cap.
    pub cap_duals: Vec<f64>,
    /// The charge on leaving each stop.
    pub departures_j: Vec<f64>,
    /// The nodes at which it waits for a mark, and those at which it charges, each with its seconds.
    pub waits: Vec<(usize, f64)>,
    pub charging: Vec<(usize, f64)>,
    /// The nodes at which the charge has been found to need its bounds.
    pub cuts: Vec<usize>,
}
