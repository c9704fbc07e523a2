//! The queue of what may yet give a better plan through the lights, each with a bound on what it can give.

use std::rc::Rc;

use crate::planner::{Choice, Green};
use crate::trip::battery::Visit;

#[derive(Debug, Clone)]
pub enum Lead {
    /// One green at each light, to be solved exactly. With `may_roll`, first with no halt that creeping can replace.
    Choice { choice: Choice, may_roll: bool },
    /// A coarse search for choices, with a joule worth about `lambda`. Each later `round` is more wary and thriftier.
    Search { lambda: f64, round: usize },
    /// The greens of a driver who goes flat out and stops at red.
    Driver,
    /// Every choice of greens, for charging stops that are yet to be looked into.
    Stops,
    /// Every choice with its greens in these windows, to be bounded and split. `w` is a first guess.
    Region { windows: Vec<Green>, w: Rc<[f64]> },
}

/// A lead, for some charging stops.
#[derive(Debug, Clone)]
pub struct Entry {
    pub lead: Lead,
    pub visits: Rc<[Visit]>,
    /// No plan that it leads to has a lower value.
    pub bound: f64,
    /// How many of the regions that it came from seemed to have no plan.
    pub doubts: usize,
    /// Whether it came of splitting a region.
    pub is_part: bool,
}

impl Entry {
    pub fn leading_to(&self, lead: Lead) -> Self {
        Self { lead, visits: self.visits.clone(), ..*self }
    }

    /// Whether it stands for all of its plans, so that its bound is part of the proof. The others only suggest some.
    pub fn is_exhaustive(&self) -> bool {
        matches!(self.lead, Lead::Stops | Lead::Region { .. })
    }
}

/// Suggestions come first, in the order that they came in, since a good plan rules out most of the rest.
/// Then come the least doubts, and of those the lowest bound.
#[derive(Debug, Default)]
pub struct Queue(Vec<Entry>);

impl Queue {
    pub fn push(&mut self, entry: Entry) {
        self.0.push(entry);
    }

    /// For what follows from the entry that was taken last.
    pub fn push_next(&mut self, entry: Entry) {
        self.0.insert(0, entry);
    }

    pub fn pop(&mut self) -> Option<Entry> {
        let rank =
            |index: usize| (self.0[index].is_exhaustive()).then_some((self.0[index].doubts, self.0[index].bound));
        let first = (0..self.0.len()).reduce(|first, index| if rank(index) < rank(first) { index } else { first })?;
        Some(self.0.remove(first))
    }
}
