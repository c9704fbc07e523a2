//! Picks what to do on each stretch, as a shortest path in which a line has a cost. So a line is given only where it matters.
//!
//! A line either changes the manner or asks for a slowdown. The price of time is the one that arrives together with the plan.

use std::ops::Range;

use crate::planner::Cost;

/// A line has to be worth this many seconds, and one that departs from a habit this many more.
const LINE_S: f64 = 0.4;
const EXCEPTION_S: f64 = 0.4;
/// Where the plan glides, a lower set speed does much the same. But it does not tell the driver why, so it must be this much better.
const UNEXPLAINED_S: f64 = 1.0;
/// The range of λ, in s/J, and the bisections of its logarithm.
const LAMBDAS: [f64; 2] = [1e-10, 1.0];
const BISECTIONS: usize = 16;

/// What one stretch costs in each manner that is open to it.
#[derive(Debug, Clone, Default)]
pub struct Offers {
    pub plain: Vec<Option<Cost>>,
    /// With the plan's slowdown. It is empty if there is none.
    pub slowing: Vec<Option<Cost>>,
}

/// What is done on one stretch.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pick {
    pub manner: usize,
    pub slows: bool,
}

/// A pick for each stretch.
#[derive(Debug, Clone)]
pub struct Sequence {
    pub picks: Vec<Pick>,
    /// The seconds that a joule is worth in it.
    pub lambda: f64,
}

impl Offers {
    fn cost(&self, Pick { manner, slows }: Pick) -> Option<Cost> {
        *(if slows { &self.slowing } else { &self.plain }).get(manner)?
    }

    fn time_s(&self, pick: Pick) -> f64 {
        self.cost(pick).map_or(0.0, |[time_s, _]| time_s)
    }

    fn worth_s(&self, pick: Pick, lambda: f64) -> f64 {
        self.cost(pick).map_or(f64::INFINITY, |[time_s, energy_j]| time_s + lambda * energy_j)
    }

    /// The least time plus `lambda` times energy that one of `manners` comes to.
    pub fn least_s(&self, manners: Range<usize>, lambda: f64) -> f64 {
        let lambda = lambda.clamp(LAMBDAS[0], LAMBDAS[1]);
        manners.map(|manner| self.keeping(manner, lambda).1).fold(f64::INFINITY, f64::min)
    }

    /// The better pick that needs no new manner, and what it comes to.
    fn keeping(&self, manner: usize, lambda: f64) -> (Pick, f64) {
        let [plain, slowing] = [false, true].map(|slows| Pick { manner, slows });
        let (plain_s, slowing_s) = (self.worth_s(plain, lambda), self.worth_s(slowing, lambda) + LINE_S);
        if slowing_s < plain_s { (slowing, slowing_s) } else { (plain, plain_s) }
    }
}

/// The picks with the least time, lines and `lambda` times energy. The `usual` manners need no word on habits.
fn best_picks(offers: &[Offers], usual: &Range<usize>, lambda: f64) -> Vec<Pick> {
    let line_s = |manner: usize| LINE_S + if usual.contains(&manner) { 0.0 } else { EXCEPTION_S };
    let least = |sums: &[f64]| (0..sums.len()).min_by(|&a, &b| sums[a].total_cmp(&sums[b])).unwrap_or(0);
    let changing_s = |offers: &Offers, manner: usize| {
        let unexplained_s = if offers.slowing.is_empty() { 0.0 } else { UNEXPLAINED_S };
        offers.worth_s(Pick { manner, slows: false }, lambda) + line_s(manner) + unexplained_s
    };
    // Before each stretch, the least sum of a sequence that ends in each manner.
    let mut sums_s: Vec<Vec<f64>> = vec![(0..offers[0].plain.len()).map(line_s).collect()];
    for (offers, index) in offers.iter().zip(0..) {
        let best_s = sums_s[index][least(&sums_s[index])];
        let sum_s = |(manner, before_s): (usize, &f64)| {
            (before_s + offers.keeping(manner, lambda).1).min(best_s + changing_s(offers, manner))
        };
        sums_s.push(sums_s[index].iter().enumerate().map(sum_s).collect());
    }
    let (mut picks, mut manner) = (Vec::new(), least(&sums_s[offers.len()]));
    for (offers, before_s) in offers.iter().zip(&sums_s[..offers.len()]).rev() {
        let (best, (kept, kept_s)) = (least(before_s), offers.keeping(manner, lambda));
        let is_kept = before_s[manner] + kept_s <= before_s[best] + changing_s(offers, manner);
        picks.push(if is_kept { kept } else { Pick { manner, slows: false } });
        manner = if is_kept { manner } else { best };
    }
    picks.reverse();
    picks
}

/// The best sequence that takes about `planned_s`.
pub fn timely_sequence(offers: &[Offers], usual: &Range<usize>, planned_s: f64) -> Sequence {
    let time_s = |picks: &[Pick]| offers.iter().zip(picks).map(|(offers, &pick)| offers.time_s(pick)).sum::<f64>();
    let [mut low, mut high] = LAMBDAS;
    for _ in 0..BISECTIONS {
        let middle = (low * high).sqrt();
        *(if time_s(&best_picks(offers, usual, middle)) < planned_s { &mut low } else { &mut high }) = middle;
    }
    // On an even road all stretches change at one λ, so the early sequence gives way to the late one part of the way along.
    let [mut picks, late] = [low, high].map(|lambda| best_picks(offers, usual, lambda));
    let mut early_s = planned_s - time_s(&picks);
    for (index, offers) in offers.iter().enumerate().rev() {
        let lost_s = offers.time_s(late[index]) - offers.time_s(picks[index]);
        if early_s < 0.5 * lost_s {
            break;
        }
        (picks[index], early_s) = (late[index], early_s - lost_s);
    }
    Sequence { picks, lambda: high }
}
