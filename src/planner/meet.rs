//! Plans under demands on the running totals: a deadline, a budget, a battery.

use std::ops::Range;

use super::full::bound;
use super::full::task::{Solution, Weights};
use super::interior::demands::{Demands, Total, Unknowns};
use super::interior::iterate::{Barrier, Ending};
use super::interior::{demanded, start};
use super::parallel::lanes::sum;
use super::plan::Totals;
use super::solve::Planner;
use crate::units::speed_mps;

/// The λ that a first guess is sought in, in s/J. Bisection of its logarithm gets within 1 % in this many steps.
const GUESSES: [f64; 2] = [1e-9, 100.0];
/// A guess seeks no more than this share of the change that the greatest λ brings.
const MOST_GUESSED_SHARE: f64 = 0.8;
const BISECTIONS: usize = 12;

pub type Rival<'a> = &'a dyn Fn(&[f64], f64) -> bool;

/// What a solve under demands leaves.
#[derive(Debug)]
pub struct Met {
    pub ending: Ending,
    pub unknowns: Unknowns,
    /// At λ = 0, if the profile keeps every limit of the road. The demands are the caller's to check.
    pub totals: Option<Totals>,
    /// No plan has less of the objective plus each cap's total times its multiplier. It holds however the solve ended.
    pub bound_s: f64,
    /// One for each stop, and one to the end of the road. `None` for one with no length, or with no battery.
    pub stages: Vec<Option<Stage>>,
}

/// What is proven of the drive from one stop to the next, whatever the other stops: its weighted time is at least
/// `least_s` + `last_price`·(the charge that it ends with) − `first_price`·(the charge that it starts with).
#[derive(Debug, Clone, Copy)]
pub struct Stage {
    pub least_s: f64,
    pub first_price: f64,
    pub last_price: f64,
}

impl Stage {
    /// `nodes_s` is the bound of the nodes at which `steps` start.
    fn new(demands: &Demands, solution: &Solution, steps: Range<usize>, nodes_s: f64) -> Option<Self> {
        let pack = demands.pack.filter(|_| !steps.is_empty())?;
        let price_at = |step: usize| solution.weights_at(step).energy;
        let waits = demands.waits_by_step(solution.prices.len()).filter(|(step, _)| steps.contains(step));
        let waiting_s: f64 = waits.map(|(step, wait_s)| solution.weights_at(step).time() * wait_s).sum();
        let parked = demands.unspent_by_step(solution.prices.len()).filter(|(step, _)| steps.contains(step));
        let unspent_s: f64 = parked.map(|(step, unspent_j)| price_at(step) * unspent_j).sum();
        let changes = solution.weights.iter().filter(|(step, _)| (steps.start + 1..steps.end).contains(step));
        let touching = |&(step, weights): &(usize, Weights)| {
            let fall = price_at(step - 1) - weights.energy;
            fall * if fall > 0.0 { pack.least_j(step) } else { pack.full_j }
        };
        let least_s = nodes_s + waiting_s - unspent_s + changes.map(touching).sum::<f64>();
        least_s.is_finite().then(|| Self {
            least_s,
            first_price: price_at(steps.start),
            last_price: price_at(steps.end - 1),
        })
    }

    /// The same in seconds, where a second had this `weight`.
    pub fn per(self, weight: f64) -> Self {
        Self {
            least_s: self.least_s / weight,
            first_price: self.first_price / weight,
            last_price: self.last_price / weight,
        }
    }
}

impl Planner<'_> {
    /// Starts from `precedent`, or else from cruising at `weights`, with the multipliers of the caps and the cuts of `guess`.
    /// If there is a `rival`, it is given the multipliers and the bound of a rough solution, and says if it beats that.
    pub(crate) fn meet(
        &self,
        demands: &Demands,
        weights: Weights,
        guess: Unknowns,
        precedent: Option<&start::Precedent>,
        rival: Option<Rival>,
    ) -> Met {
        let stretch = self.envelope.stretch(self.problem);
        // A lower first barrier saves a precedent a few iterations on open roads, and costs as many on winding ones.
        let solution = match precedent {
            Some(precedent) => precedent.solution(self.problem, &self.envelope, weights),
            None => start::cold(self.problem, &self.envelope, weights),
        };
        let mut unknowns = Unknowns { solution, ..guess };
        let is_beaten = |unknowns: &Unknowns, least_s: f64| {
            let nodes_s = || sum(&bound::node_bounds_s(&stretch, &unknowns.solution, bound::LOOSE));
            rival.is_some_and(|beats| beats(&unknowns.cap_duals, least_s + nodes_s()))
        };
        let barriers = [Barrier::COLD, Barrier::FINE];
        let (ending, least_s) = demanded::solve(&stretch, demands, &mut unknowns, &self.spare, barriers, is_beaten);
        let (totals, tolerance) = match ending {
            Ending::Beaten => (None, bound::LOOSE),
            _ => (self.checked(&mut unknowns.solution.w, 0.0), bound::TIGHT),
        };
        let stops = Vec::from_iter(demands.stops.iter().map(|&(node, _)| node));
        let nodes_s = bound::node_bounds_s(&stretch, &unknowns.solution, tolerance);
        let cuts = [&[0], &stops[..], &[nodes_s.len()]].concat();
        let parts_s = Vec::from_iter(cuts.array_windows().map(|&[first, end]| sum(&nodes_s[first..end])));
        let ends = [&[0], &stops[..], &[stretch.steps()]].concat();
        let stage = |(&[first, end], &nodes_s): (&[usize; 2], &f64)| {
            Stage::new(demands, &unknowns.solution, first..end, nodes_s)
        };
        let stages = ends.array_windows().zip(&parts_s).map(stage).collect();
        // A sum that is not a number proves nothing.
        let bound_s = (least_s + parts_s.iter().sum::<f64>()).max(f64::NEG_INFINITY);
        Met { ending, unknowns, totals, bound_s, stages }
    }

    /// About the λ at which `total` differs by `change` from that of the fastest profile, by cruising alone.
    /// A plan also coasts, so it may get there where cruising cannot, and with a lower λ.
    pub(crate) fn lambda_for(&self, total: Total, change: f64) -> f64 {
        let (problem, terms, upper) = (self.problem, self.problem.terms(), &self.envelope.upper);
        let steps = start::samples(&self.envelope.stretch(problem));
        let steps_each = (problem.nodes() - 1) as f64 / steps.len() as f64;
        // What a step adds to the total, signed to grow with λ. Kinetic energy is left out, since it sums to nothing.
        let of_step = |step: usize, cruise_w: f64| {
            let [w, next_w] = [step, step + 1].map(|node| upper[node].min(cruise_w.max(self.envelope.lower[node])));
            match total {
                Total::TimeS => 2.0 * problem.step_m / (speed_mps(w) + speed_mps(next_w)),
                Total::EnergyJ => {
                    let link = problem.link(step);
                    let state = terms.at::<false>(link, w);
                    let work = link.work(w, next_w, state.resistance);
                    problem.drawn_kg * (work - state.resistance - terms.energy(&state, w, work))
                }
            }
        };
        let sum_at = |cruise_w: f64| steps_each * steps.iter().map(|&step| of_step(step, cruise_w)).sum::<f64>();
        let fastest = sum_at(f64::INFINITY);
        let change_at = |lambda: f64| sum_at(start::cruise_w(problem, Weights::of_travel(lambda))) - fastest;
        let [mut low, mut high] = GUESSES;
        let change = change.min(MOST_GUESSED_SHARE * change_at(high));
        for _ in 0..BISECTIONS {
            let middle = (low * high).sqrt();
            *(if change_at(middle) < change { &mut low } else { &mut high }) = middle;
        }
        high
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Vehicle;
    use crate::planner::{Cap, Problem};

    #[test]
    fn a_deadline_half_way_hurries_the_first_half_alone() {
        let (vehicle, lambda, steps) = (Vehicle::paper_500e(), 5e-4, 4000);
        let (hurried_mps, cruise_mps) = (20.0, (lambda * vehicle.drag_kg_per_m).powf(-1.0 / 3.0));
        let problem = Problem::new(&vehicle, 50.0, &vec![0.0; steps], vec![800.0; steps + 1]).unwrap();
        let problem = problem.with_ends(200.0, 0.5 * cruise_mps * cruise_mps).unwrap();
        let objective = Weights { node_time: 0.0, step_time: 1.0, energy: lambda };
        let caps = vec![Cap { total: Total::TimeS, node: steps / 2, most: 100e3 / hurried_mps, penalty: None }];
        let demands = Demands { objective, caps, ..Demands::default() };
        let met = Planner::new(&problem).unwrap().meet(
            &demands,
            objective,
            Unknowns { cap_duals: vec![1.0], ..Unknowns::default() },
            None,
            None,
        );

        assert_eq!(met.ending, Ending::Converged);
        let speeds = Vec::from_iter(met.unknowns.solution.w.iter().copied().map(speed_mps));
        let half_s: f64 = speeds[..=steps / 2].array_windows().map(|[from, to]| 100.0 / (from + to)).sum();
        assert!((half_s / 5000.0 - 1.0).abs() < 1e-7 && (speeds[steps / 4] / hurried_mps - 1.0).abs() < 2e-3);
        assert!((speeds[3 * steps / 4] / cruise_mps - 1.0).abs() < 1e-5);
        // A second is worth more by as much as makes that speed the best.
        assert!(((1.0 + met.unknowns.cap_duals[0]) * (cruise_mps / speeds[steps / 4]).powi(3) - 1.0).abs() < 1e-4);
    }
}
