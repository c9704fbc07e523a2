//! The limits that only some blocks have. One that a block lacks takes no memory and no time.

use super::given::Given;
use super::row::{BlockRow, JerkRow, Optional};
use crate::planner::full::task::{BoundedStretch, Solution};
use crate::planner::interior::step::circle::{Circle, CircleLanes};
use crate::planner::interior::step::jerk::Jerk;
use crate::planner::interior::step::linear::{Change, ChangeLanes, Floor, FloorLanes};
use crate::planner::parallel::lanewise::{LANES, Lanes, Lanewise, fit, prefetch};

/// Each has an entry for each row, or none.
#[derive(Debug, Default)]
pub struct OptionalRows {
    circles: Vec<CircleLanes>,
    floors: Vec<FloorLanes>,
    changes: Vec<ChangeLanes>,
    jerks: Vec<JerkRow>,
}

impl OptionalRows {
    /// For the segments that start at `firsts`, whose `rows` are already loaded.
    pub fn load(&mut self, stretch: &BoundedStretch, guess: &Solution, firsts: [usize; LANES], rows: &[BlockRow]) {
        let (extras, steps) = (&stretch.problem.extras, rows.len());
        let has_any = |values: &[f64]| {
            let has_any = |&first: &usize| values[stretch.first + first..][..steps].iter().any(|&value| value != 0.0);
            !values.is_empty() && firsts.iter().any(has_any)
        };
        let count = |is_used: bool| if is_used { steps } else { 0 };
        fit(&mut self.circles, count(has_any(&extras.bend)));
        fit(&mut self.changes, count(has_any(&extras.change_limit)));
        fit(&mut self.floors, count(stretch.problem.has_least_speed()));
        fit(&mut self.jerks, count(stretch.problem.has_jerk()));
        let nodes = |index: usize| firsts.into_iter().map(move |first| first + index).enumerate();
        for (index, changes) in self.changes.iter_mut().enumerate() {
            for (lane, step) in nodes(index) {
                let limit = if stretch.is_open(step) { 0.0 } else { extras.change_limit[stretch.first + step] };
                Change::new(limit).put(changes, lane);
            }
        }
        for (index, (floors, BlockRow { steps, .. })) in self.floors.iter_mut().zip(rows).enumerate() {
            for (lane, node) in nodes(index) {
                Floor::new(stretch.lower[node], steps.w[lane] < steps.ceiling[lane]).put(floors, lane);
            }
        }
        for (index, JerkRow { jerks, .. }) in self.jerks.iter_mut().enumerate() {
            for (lane, node) in nodes(index) {
                Jerk::new(stretch.turn(node), guess.jerk_price(node)).put(jerks, lane);
            }
        }
    }

    pub fn has_jerk(&self) -> bool {
        !self.jerks.is_empty()
    }

    #[inline(always)]
    pub fn at(&mut self, index: usize) -> Optional<'_> {
        Optional {
            circles: self.circles.get_mut(index),
            floors: self.floors.get_mut(index),
            changes: self.changes.get_mut(index),
            jerks: self.jerks.get_mut(index),
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        prefetch(&self.floors, index, |floors| &floors.least_w);
        prefetch(&self.jerks, index, |row| &row.jerks.limit);
    }

    /// Moves the limits of a row with these `w` near the central path.
    #[inline(always)]
    pub fn centre(&mut self, index: usize, given: &Given, w: &Lanes) {
        let Optional { circles, floors, changes, jerks } = self.at(index);
        if let Some(circles) = circles {
            (0..LANES).for_each(|i| Circle::centred(&given.context(i), w[i]).put(circles, i));
        }
        if let Some(floors) = floors {
            (0..LANES).for_each(|i| Floor::get(floors, i).centred(&given.context(i), w[i]).put(floors, i));
        }
        if let Some(changes) = changes {
            (0..LANES).for_each(|i| Change::get(changes, i).centred(&given.context(i), w[i]).put(changes, i));
        }
        if let Some(JerkRow { jerks, .. }) = jerks {
            (0..LANES)
                .for_each(|i| Jerk::get(jerks, i).centred(&given.context(i), given.before_w[i], w[i]).put(jerks, i));
        }
    }

    /// Adds the multipliers to `solution`, which already holds the prices of work.
    pub fn store(&self, firsts: &[usize], solution: &mut Solution) {
        for (lane, &first) in firsts.iter().enumerate() {
            for (price, circles) in solution.prices[first..].iter_mut().zip(&self.circles) {
                *price += Circle::get(circles, lane).price();
            }
            for (price, changes) in solution.change_prices.iter_mut().skip(first).zip(&self.changes) {
                *price = Change::get(changes, lane).price();
            }
            for (price, row) in solution.jerk_prices.iter_mut().skip(first).zip(&self.jerks) {
                *price = row.jerks.band.price[lane];
            }
        }
    }

    /// The heap memory held.
    pub fn bytes(&self) -> usize {
        self.circles.capacity() * size_of::<CircleLanes>()
            + self.floors.capacity() * size_of::<FloorLanes>()
            + self.changes.capacity() * size_of::<ChangeLanes>()
            + self.jerks.capacity() * size_of::<JerkRow>()
    }
}
