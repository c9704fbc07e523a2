//! Picks a manner for each stretch, as a shortest path in which a change has a cost. So a line is given only where it matters.
//!
//! The price of time is the one that arrives together with the plan.

use crate::planner::Cost;

/// A change of manner has to be worth this many seconds.
const CHANGE_S: f64 = 0.4;
/// The range of λ, in s/J, and the bisections of its logarithm.
const LAMBDAS: [f64; 2] = [1e-10, 1.0];
const BISECTIONS: usize = 16;

/// The manner of each stretch with the least time, changes and `lambda` times energy.
fn best_sequence(costs: &[Vec<Option<Cost>>], lambda: f64) -> Vec<usize> {
    let least = |sums: &[f64]| (0..sums.len()).min_by(|&a, &b| sums[a].total_cmp(&sums[b])).unwrap_or(0);
    // After each stretch, the least sum of a sequence that ends in each manner.
    let mut sums_s: Vec<Vec<f64>> = vec![vec![0.0; costs[0].len()]];
    for (costs, index) in costs.iter().zip(0..) {
        let changed_s = sums_s[index][least(&sums_s[index])] + CHANGE_S;
        let sum_s = |(before_s, cost): (&f64, &Option<Cost>)| {
            cost.map_or(f64::INFINITY, |[time_s, energy_j]| before_s.min(changed_s) + time_s + lambda * energy_j)
        };
        sums_s.push(sums_s[index].iter().zip(costs).map(sum_s).collect());
    }
    let mut sequence: Vec<usize> = Vec::new();
    for sums_s in sums_s[1..].iter().rev() {
        let best = least(sums_s);
        sequence.push(sequence.last().copied().filter(|&next| sums_s[next] <= sums_s[best] + CHANGE_S).unwrap_or(best));
    }
    sequence.reverse();
    sequence
}

/// The best sequence that takes about `planned_s`. `costs` has each stretch's in each manner that is open to it.
pub fn timely_sequence(costs: &[Vec<Option<Cost>>], planned_s: f64) -> Vec<usize> {
    let stretch_s = |index: usize, manner: usize| costs[index][manner].map_or(0.0, |[time_s, _]| time_s);
    let time_s = |sequence: &[usize]| (0..).zip(sequence).map(|(index, &manner)| stretch_s(index, manner)).sum::<f64>();
    let [mut low, mut high] = LAMBDAS;
    for _ in 0..BISECTIONS {
        let middle = (low * high).sqrt();
        *(if time_s(&best_sequence(costs, middle)) < planned_s { &mut low } else { &mut high }) = middle;
    }
    // On an even road all stretches change at one λ, so the early sequence gives way to the late one part of the way along.
    let [mut sequence, late] = [low, high].map(|lambda| best_sequence(costs, lambda));
    let mut early_s = planned_s - time_s(&sequence);
    for (index, manner) in sequence.iter_mut().enumerate().rev() {
        let lost_s = stretch_s(index, late[index]) - stretch_s(index, *manner);
        if early_s < 0.5 * lost_s {
            break;
        }
        (*manner, early_s) = (late[index], early_s - lost_s);
    }
    sequence
}
