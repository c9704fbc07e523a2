//! One solve of the core for an aim, within the battery if it is given, and with given stops.

use super::aim::{Aim, Candidate};
use super::battery::pack::Site;
use super::setup::Trip;
use crate::options::LAMBDA_RANGE;
use crate::planner::{Cap, Demands, Ending, Met, Pack, Planner, Precedent, Stage, Status, Total, Unknowns, Weights};
use crate::units::JOULES_PER_KWH;

/// What is known before a solve.
#[derive(Debug, Clone, Copy)]
pub struct Guess<'a> {
    /// About what a joule is worth, in s/J: to the goal, and on the way, where the battery makes it dearer.
    pub lambda: f64,
    pub price: f64,
    /// A plan whose value is not below this is of no use.
    pub cutoff: f64,
    /// The nodes at which the charge of a plan much like it needed its bounds.
    pub cuts: &'a [usize],
    pub precedent: Option<&'a Precedent>,
}

impl Guess<'_> {
    pub fn new(lambda: f64, price: f64) -> Self {
        Self { lambda, price, cutoff: f64::INFINITY, cuts: &[], precedent: None }
    }
}

/// What a solve knows of the battery.
#[derive(Debug, Clone, Copy)]
pub enum Battery {
    Unbounded,
    Bounded(Pack),
    /// The bounds hold, but what a full battery cannot take counts as won back.
    IgnoringSpill(Pack),
}

/// How a solve came out.
#[derive(Debug)]
pub struct SolveOutcome {
    /// If it keeps every limit and meets the aim, whether or not the solve converged.
    pub plan: Option<Candidate>,
    /// As in [`Candidate`], for plans with these stops.
    pub bound: f64,
    /// What a joule is worth from each of these steps on, in s/J.
    pub prices: Vec<(usize, f64)>,
    /// As in [`Met`], in seconds.
    pub stages: Vec<Option<Stage>>,
    /// As in [`Guess`].
    pub cuts: Vec<usize>,
}

impl Trip {
    /// The weights of a step where a joule is worth `price`, which the auxiliaries pay too.
    pub(super) fn weights(&self, price: f64) -> Weights {
        Weights { step_time: 1.0 + price * self.vehicle.auxiliary_power_w, ..Weights::of_travel(price) }
    }

    /// The battery for a solve whose plan will be much like `plan`.
    pub(super) fn battery_like(&self, aim: Aim, pack: Pack, plan: &Candidate) -> Battery {
        match self.shuns_racing(aim) && self.fills_up(&plan.w, &plan.stops) {
            true => Battery::IgnoringSpill(pack),
            false => Battery::Bounded(pack),
        }
    }

    /// `None` if the vehicle cannot make these stops at all.
    pub(super) fn attempt(
        &self,
        planner: &Planner,
        aim: Aim,
        battery: Battery,
        stops: &[&Site],
        guess: Guess,
    ) -> Option<SolveOutcome> {
        let trip = self.halting_at(stops.iter().map(|site| site.node));
        let halting =
            if stops.is_empty() { None } else { Some(trip.known_planner().ok()?.sharing_memory_with(planner)) };
        let planner = halting.as_ref().unwrap_or(planner);

        let (demands, cap_duals) = self.demands(aim, battery, stops, guess);
        let beats = |cap_duals: &[f64], bound_s: f64| {
            let [time_weight, lambda] = exchange(aim, &demands, cap_duals);
            aim.bound(lambda, bound_s / time_weight) > guess.cutoff
        };
        let rival = (guess.cutoff < f64::INFINITY).then_some(&beats as _);
        let unknowns = Unknowns { cap_duals, cuts: guess.cuts.to_vec(), ..Unknowns::default() };
        let met = planner.meet(&demands, self.weights(guess.price), unknowns, guess.precedent, rival);
        Some(self.trial(aim, &demands, stops, met))
    }

    /// What the core is asked, and a guess at the multipliers of its caps.
    pub(super) fn demands<'d>(
        &'d self,
        aim: Aim,
        battery: Battery,
        stops: &[&'d Site],
        guess: Guess,
    ) -> (Demands<'d>, Vec<f64>) {
        let cap = |total: Total, most: f64| vec![Cap { total, node: self.road.nodes() - 1, most, penalty: None }];
        let (objective, caps, cap_duals) = match aim {
            Aim::Lambda(lambda) => (Weights::of_travel(lambda), Vec::new(), Vec::new()),
            // Time keeps the least weight that a λ may give it, so that a deadline that is far off has a best plan.
            Aim::Deadline(most_s) => {
                let objective =
                    Weights { node_time: 0.0, step_time: guess.lambda / LAMBDA_RANGE.end(), energy: guess.lambda };
                (objective, cap(Total::TimeS, most_s), vec![1.0])
            }
            Aim::Budget(most_j) => (Weights::of_travel(0.0), cap(Total::EnergyJ, most_j), vec![guess.lambda]),
        };
        let stops = stops.iter().map(|site| (site.node, &site.outlet)).collect();
        let demands = Demands {
            objective,
            ignores_spill: matches!(battery, Battery::IgnoringSpill(_)),
            caps,
            marks: Vec::new(),
            auxiliary_w: self.vehicle.auxiliary_power_w,
            waits: &self.stops,
            parked: &self.parked,
            pack: match battery {
                Battery::Unbounded => None,
                Battery::Bounded(pack) | Battery::IgnoringSpill(pack) => Some(pack),
            },
            stops,
        };
        (demands, cap_duals)
    }

    /// Puts what the core found into the user's terms, and checks it by the vehicle's own account.
    pub(super) fn trial(&self, aim: Aim, demands: &Demands, sites: &[&Site], met: Met) -> SolveOutcome {
        let bound = aim.bound_of(demands, &met);
        let Met { ending, unknowns, totals, bound_s, stages } = met;
        let [time_weight, lambda] = exchange(aim, demands, &unknowns.cap_duals);
        let lower_bound_s = bound_s / time_weight;
        let prices =
            unknowns.solution.weights.iter().map(|(step, weights)| (*step, weights.energy / time_weight)).collect();
        let is_precedent = demands.pack.is_none() && demands.marks.is_empty() && matches!(aim, Aim::Deadline(_));
        let price_shares =
            if is_precedent { Precedent::shares_of(&self.problem, &unknowns.solution) } else { Vec::new() };
        let plan = || {
            let (totals, w, status) = (totals?, unknowns.solution.w, Status::optimal_if(ending == Ending::Converged));
            let (stops, point) = match demands.pack {
                None => (Vec::new(), self.point(lambda, &w, totals, status)),
                Some(pack) => {
                    let mut stops = self.settle(pack, &w, sites, &unknowns.departures_j)?;
                    // Before a red, the core may stay at a charger for longer than the charge takes.
                    for (stop, &(_, delay_s)) in stops.iter_mut().zip(&unknowns.charging) {
                        stop.wait_s += (delay_s - stop.delay_s()).max(0.0);
                    }
                    let point = self.accounted_point(lambda, &w, &stops, status);
                    (stops, point)
                }
            };
            let objective_s = point.time_s + lambda * JOULES_PER_KWH * point.energy_kwh;
            aim.is_met_by(&point).then(|| Candidate {
                stops,
                bound,
                price_shares,
                ..Candidate::new(w, point, objective_s, lower_bound_s)
            })
        };
        let stages = stages.into_iter().map(|stage| Some(stage?.per(time_weight))).collect();
        SolveOutcome { plan: plan(), bound, prices, stages, cuts: unknowns.cuts }
    }
}

impl Aim {
    /// What the bound of a solve under `demands` means for the aim's value.
    pub(super) fn bound_of(self, demands: &Demands, met: &Met) -> f64 {
        let [time_weight, lambda] = exchange(self, demands, &met.unknowns.cap_duals);
        self.bound(lambda, met.bound_s / time_weight)
    }
}

/// The weight of a second and the λ that go with these multipliers of the caps.
fn exchange(aim: Aim, demands: &Demands, cap_duals: &[f64]) -> [f64; 2] {
    match aim {
        Aim::Lambda(lambda) => [1.0, lambda],
        Aim::Deadline(_) => {
            let time_weight = demands.objective.step_time + cap_duals[0];
            [time_weight, demands.objective.energy / time_weight]
        }
        Aim::Budget(_) => [1.0, cap_duals[0]],
    }
}
