//! The lowest limit that a driver has in sight.

use std::collections::VecDeque;

use crate::planner::model::spacing::Spacing;
use crate::planner::parallel::lanes::{max, min};

/// The limit at each node. The lowest of a stretch is at one of its ends or at a dip, and a road has few of those.
#[derive(Debug)]
pub struct Outlook {
    limits: Vec<f64>,
    dips: Vec<usize>,
    spacing: Spacing,
}

impl Outlook {
    /// `end_w` takes the place of the last limit, and holds beyond it.
    pub fn new(limits: &[f64], end_w: f64, spacing: Spacing) -> Self {
        let limits = [&limits[..limits.len() - 1], &[end_w; 2]].concat();
        let is_dip = |&node: &usize| limits[node] < limits[node - 1] && limits[node] <= limits[node + 1];
        Self { dips: (1..limits.len() - 1).filter(is_dip).collect(), limits, spacing }
    }

    /// For a driver who sets out at `node`.
    pub fn seen_from(&self, node: usize) -> Sight<'_> {
        let unseen = &self.dips[self.dips.partition_point(|&dip| dip <= node)..];
        Sight {
            limits: &self.limits,
            spacing: &self.spacing,
            unseen,
            dips: VecDeque::new(),
            horizon_m: 0.0,
            seen: node,
        }
    }
}

/// It is asked in the order of the road.
pub struct Sight<'a> {
    limits: &'a [f64],
    spacing: &'a Spacing,
    unseen: &'a [usize],
    /// Those in sight that have no lower one beyond them, so the lowest is at the front.
    dips: VecDeque<usize>,
    /// What has been seen stays in sight.
    horizon_m: f64,
    /// The last node before that.
    seen: usize,
}

impl Sight<'_> {
    /// Among the next node after `node`, and `reach_m` more.
    #[inline(always)]
    pub fn lowest_w(&mut self, node: usize, reach_m: f64) -> f64 {
        let (limits, spacing, last) = (self.limits, self.spacing, self.limits.len() - 2);
        self.horizon_m = max(self.horizon_m, spacing.at_m(node + 1) + reach_m);
        while self.seen < last && spacing.at_m(self.seen + 1) <= self.horizon_m {
            self.seen += 1;
        }
        let seen = self.seen;
        while let [dip, rest @ ..] = self.unseen
            && *dip <= seen
        {
            while self.dips.pop_back_if(|nearer| limits[*nearer] >= limits[*dip]).is_some() {}
            self.dips.push_back(*dip);
            self.unseen = rest;
        }
        while self.dips.pop_front_if(|passed| *passed <= node).is_some() {}
        let at_ends = min(limits[node + 1], limits[seen]);
        let lowest_w = self.dips.front().map_or(at_ends, |&dip| min(limits[dip], at_ends));
        // The next limit comes into sight by degrees, so that the travel time has no jumps.
        match lowest_w - limits[seen + 1] {
            fall if fall > 0.0 && seen < last => {
                lowest_w - fall * (self.horizon_m - spacing.at_m(seen)) / spacing.step_m(seen)
            }
            _ => lowest_w,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_the_least_of_all_the_limits_in_reach() {
        let limits = Vec::from_iter((0..500_u32).map(|node| f64::from((node / 3 * 7919) % 23)));
        let outlook = Outlook::new(&limits, limits[499], Spacing::even(1.0, 499));
        for (first, reach) in [(0, 0), (0, 1), (7, 5), (100, 40), (300, 900)] {
            let mut sight = outlook.seen_from(first);
            for node in first..499 {
                let least = limits[node + 1..].iter().take(reach + 1).copied().fold(f64::INFINITY, f64::min);
                assert_eq!(sight.lowest_w(node, reach as f64), least, "at {node}, for {reach} more");
            }
        }
    }
}
