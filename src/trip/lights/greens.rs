//! The best plan through the timed lights: the core solves the choices of greens that a coarse search ranks first.

use crate::message::{Error, place, say};
use crate::planner::{Choice, Planner, Reach, Weights, Wish};
use crate::trip::aim::{Aim, Candidate};
use crate::trip::battery::Fit;
use crate::trip::demands::{Battery, Guess};
use crate::trip::drive::Crossing;
use crate::trip::setup::Trip;
use crate::units::JOULES_PER_KWH;

/// The choices that are asked for, and the most that are solved once one has given a plan.
pub(super) const CHOICES: usize = 8;
pub(super) const MOST_RIVALS: usize = 3;
/// A choice is solved if the search puts it within this share of the best, on a street of up to so many lights.
/// On a longer one, the search is off by about as many joules, which are a smaller share, and each solve costs more.
const DOUBT: (f64, usize) = (0.05, 6);
/// A rough solution is good to about this share.
pub(super) const ROUGH_SHARE: f64 = 2e-3;
/// At λ = 0 nothing would say how to lose time before a red. So a joule is worth this many seconds for each kg.
const LEAST_LAMBDA_KG: f64 = 1e-3;
/// Where no plan keeps to a budget or the battery, the search goes on with energy this many times as dear.
const THRIFT: [f64; 4] = [1.0, 4.0, 20.0, 200.0];

/// The search first offers greens that may just be out of reach. If the core finds its first choices so, it is wary.
const GRACES_S: [f64; 2] = [0.6, -0.7];
/// With more lights than this, some such green would spoil most choices. So the search offers none, and soon gives up.
const MANY_LIGHTS: usize = 12;
const GRACES_ON_LONG_STREETS_S: [f64; 2] = [0.0, -0.7];
const MOST_FAILURES: usize = 2;
/// A plan that keeps to the lights.
#[derive(Debug, Clone)]
pub struct Passed {
    pub plan: Candidate,
    pub crossings: Vec<Crossing>,
    pub(super) choice: Choice,
}

/// The road with its charging stops: its planner, its bounds on time, and the waits that the lights have no part in.
pub(super) type HaltingRoad<'a> = (&'a Planner<'a>, &'a Reach<'a>, &'a [(usize, f64)]);

pub struct Greens<'a> {
    pub trip: &'a Trip,
    pub planner: &'a Planner<'a>,
    pub solves: usize,
}

impl Greens<'_> {
    /// `free` is the best plan that knows no lights, and its proof is kept. `known` meets the aim.
    /// Lights cost time and energy, so the charging stops of `fastest` are tried beside its own.
    pub fn best(
        &mut self,
        aim: Aim,
        free: &Candidate,
        fastest: Option<&Candidate>,
        known: Option<&Passed>,
    ) -> Option<Passed> {
        if let Some(crossings) = self.trip.crossings(&free.w, &free.stops, &[]) {
            return Some(self.as_passed(free.clone(), crossings));
        }
        let offers = |plan: &Candidate| Vec::from_iter(plan.stops.iter().map(|stop| stop.offer));
        let other = fastest.filter(|plan| offers(plan) != offers(free));
        let other = other.map(|plan| Candidate { stops: plan.stops.clone(), ..free.clone() });
        let plans =
            [Some(free), other.as_ref()].into_iter().flatten().filter_map(|plan| self.with_stops_of(aim, plan, known));
        plans.min_by(|a, b| aim.value(&a.plan).total_cmp(&aim.value(&b.plan)))
    }

    fn with_stops_of(&mut self, aim: Aim, free: &Candidate, known: Option<&Passed>) -> Option<Passed> {
        let waits = self.trip.waits(&free.stops);
        let halting = self.trip.halting_at(free.stops.iter().map(|stop| stop.node));
        let planner = halting.known_planner().ok()?;
        let reach = Reach::new(&planner, &self.trip.lights, &waits);
        let (way, wish) = ((&planner, &reach, &waits[..]), self.wish(aim, free));
        let mut best = self.searched(aim, free, way);
        // The search's grid can miss a green that only just is in reach.
        let last_resorts = match known {
            Some(known) => vec![known.choice.clone()],
            None if wish.per_joule < wish.lambda || best.is_none() => self.first_choices(way),
            None => Vec::new(),
        };
        for choice in last_resorts.iter().filter(|choice| is_in_reach(&reach, choice, wish.most_s)) {
            let is_for_time = matches!(aim, Aim::Lambda(0.0) | Aim::Budget(_));
            if best.as_ref().is_none_or(|best| is_for_time && best.choice.greens.last() > choice.greens.last()) {
                let mut last_resort = None;
                self.improve(&mut last_resort, aim, free, choice, wish.lambda);
                self.roll_through(&mut last_resort, aim, free, planner.upper(), wish.lambda);
                best = best
                    .into_iter()
                    .chain(last_resort)
                    .min_by(|a, b| aim.value(&a.plan).total_cmp(&aim.value(&b.plan)));
            }
        }
        if let Aim::Budget(_) = aim {
            self.hasten(&mut best, aim, free, way);
        }
        let plans = best.into_iter().chain(known.cloned());
        let Passed { plan, crossings, choice } =
            plans.min_by(|a, b| aim.value(&a.plan).total_cmp(&aim.value(&b.plan)))?;
        let lower_bound_s =
            if plan.point.lambda == free.point.lambda { free.lower_bound_s } else { self.bound_s(&plan) };
        Some(Passed { plan: Candidate { bound: free.bound, lower_bound_s, ..plan }, crossings, choice })
    }

    /// The best of the choices that the search ranks first.
    pub(super) fn searched(
        &mut self,
        aim: Aim,
        free: &Candidate,
        (planner, reach, waits): HaltingRoad,
    ) -> Option<Passed> {
        let (wish, mut best) = (self.wish(aim, free), None);
        let (count, is_long) = (self.trip.lights.len() as f64, self.trip.lights.len() > MANY_LIGHTS);
        let doubt = DOUBT.0 * (DOUBT.1 as f64 / count).min(1.0) * (MANY_LIGHTS as f64 / count).min(1.0);
        for factor in THRIFT.into_iter().take(if wish.most_j.is_finite() { THRIFT.len() } else { 1 }) {
            let lambda = (factor * wish.lambda).min(1.0);
            for grace_s in if is_long { GRACES_ON_LONG_STREETS_S } else { GRACES_S } {
                let choices = planner.choices(&self.trip.lights, waits, Wish { lambda, grace_s, ..wish }, CHOICES);
                let (mut rivals, mut failures, mut least_excess) = (0, 0, 0.0);
                for choice in choices.iter().filter(|choice| is_in_reach(reach, choice, wish.most_s)) {
                    rivals += usize::from(best.is_some());
                    if best.is_none() {
                        least_excess = choice.excess;
                    } else if rivals > MOST_RIVALS || choice.excess > least_excess + doubt {
                        break;
                    }
                    self.improve(&mut best, aim, free, choice, lambda);
                    failures += usize::from(best.is_none());
                    if is_long && failures == MOST_FAILURES && grace_s >= 0.0 {
                        break;
                    }
                }
                if best.is_some() && least_excess <= doubt {
                    break;
                }
            }
            if best.is_some() {
                break;
            }
        }
        self.roll_through(&mut best, aim, free, planner.upper(), wish.lambda);
        best
    }

    /// What no plan has less J than, at the λ of `plan`.
    fn bound_s(&mut self, plan: &Candidate) -> f64 {
        self.solves += 1;
        let free = self.trip.unbounded(self.planner, plan.point.lambda, crate::planner::Solver::Exact);
        free.map_or(0.0, |free| free.lower_bound_s)
    }

    fn as_passed(&self, plan: Candidate, crossings: Vec<Crossing>) -> Passed {
        let margin_s = self.trip.options.signal_margin_s();
        let greens = crossings
            .iter()
            .map(|crossing| [crossing.green_from_s + margin_s, crossing.green_until_s - margin_s])
            .collect();
        let waits = crossings
            .iter()
            .filter(|crossing| crossing.speed_kmh == 0.0)
            .map(|crossing| (crossing.node, crossing.wait_s))
            .collect();
        Passed { choice: Choice { greens, waits, w: plan.w.clone(), excess: 0.0 }, plan, crossings }
    }

    pub(super) fn wish(&self, aim: Aim, free: &Candidate) -> Wish {
        let vehicle = &self.trip.vehicle;
        let lambda = free.point.lambda.clamp(LEAST_LAMBDA_KG / vehicle.mass_kg, 0.1);
        let usable_j = self.trip.pack().filter(|_| free.stops.is_empty()).map(|pack| pack.start_j - pack.arrival_j);
        // A battery that holds twice what the free plan takes is no bound on the choice.
        let usable_j = usable_j.filter(|&usable_j| usable_j < 2.0 * JOULES_PER_KWH * free.point.energy_kwh.abs());
        let (most_s, most_j, auxiliary_w) =
            (f64::INFINITY, usable_j.unwrap_or(f64::INFINITY), vehicle.auxiliary_power_w);
        let soonest =
            Wish { per_second: 1.0, per_joule: 0.0, most_s, most_j, lambda, auxiliary_w, grace_s: GRACES_S[0] };
        // The search runs the auxiliaries all the time.
        let unspent_j = self.trip.unspent_j(self.trip.road.nodes());
        let soonest = Wish { most_j: most_j + unspent_j, ..soonest };
        let thrifty = 0.1 / vehicle.mass_kg;
        match aim {
            Aim::Lambda(per_joule) => {
                Wish { per_joule, lambda: usable_j.map_or(lambda, |_| lambda.max(thrifty)), ..soonest }
            }
            Aim::Deadline(most_s) => {
                Wish { per_second: 0.0, per_joule: 1.0, most_s, lambda: lambda.min(20.0 * thrifty), ..soonest }
            }
            Aim::Budget(budget_j) => {
                Wish { most_j: most_j.min(budget_j) + unspent_j, lambda: lambda.max(thrifty), ..soonest }
            }
        }
    }

    /// Solves `choice`, and keeps its plan if that is better. `lambda` is a guess at what a joule is worth.
    pub(super) fn improve(
        &mut self,
        best: &mut Option<Passed>,
        aim: Aim,
        free: &Candidate,
        choice: &Choice,
        lambda: f64,
    ) {
        let cutoff = best.as_ref().map_or(f64::INFINITY, |best| rough_value(aim, &best.plan));
        let guess = Guess { lambda, price: lambda, cutoff: cutoff + ROUGH_SHARE * cutoff.abs() };
        let mut passed = self.solve(aim, free, choice, guess, !free.stops.is_empty());
        let is_within = |passed: &Passed| self.trip.waiting_at(&passed.choice.waits).fit(&passed.plan.w) == Fit::Within;
        if free.stops.is_empty() && passed.as_ref().is_some_and(|passed| !is_within(passed)) {
            passed = self.solve(aim, free, choice, guess, true);
        }
        if let Some(passed) =
            passed.filter(|passed| best.as_ref().is_none_or(|best| aim.value(&passed.plan) < aim.value(&best.plan)))
        {
            *best = Some(passed);
        }
    }

    fn solve(&mut self, aim: Aim, free: &Candidate, choice: &Choice, guess: Guess, has_pack: bool) -> Option<Passed> {
        self.solves += 1;
        let trip = self.trip;
        let visits = trip.visits_of(&free.stops);
        let sites = Vec::from_iter(visits.iter().map(|visit| &visit.site));
        let halts = sites.iter().map(|site| site.node).chain(choice.waits.iter().map(|&(node, _)| node));
        let halting = trip.halting_at(halts.filter(|&node| self.planner.upper()[node] > 0.0));
        let halting_planner =
            matches!(halting, std::borrow::Cow::Owned(_)).then(|| self.planner.beside(&halting.problem));
        let halting_planner = halting_planner.transpose().ok()?;

        let battery = match trip.pack().filter(|_| has_pack) {
            Some(pack) if trip.shuns_racing(aim) && trip.fills_up(&free.w, &free.stops) => Battery::IgnoringSpill(pack),
            Some(pack) => Battery::Bounded(pack),
            None => Battery::Unbounded,
        };
        let (mut demands, cap_duals) = trip.demands(aim, battery, &sites, guess);
        if let Aim::Lambda(lambda) = aim {
            // By the paper's clock a plan could lose time for nothing.
            let energy = lambda.max(LEAST_LAMBDA_KG / trip.vehicle.mass_kg);
            demands.objective = Weights { node_time: 0.0, step_time: 1.0, energy };
        }
        let is_beaten = |time_s: f64, energy_j: f64| value_of(aim, time_s, energy_j) > guess.cutoff;
        let charging = Vec::from_iter(free.stops.iter().map(|stop| (stop.node, stop.delay_s())));
        let (planner, weights) =
            (halting_planner.as_ref().unwrap_or(self.planner), trip.weights(Aim::SOONEST, guess.price));
        let met =
            planner.meet_greens((&trip.lights, choice), (demands.clone(), cap_duals), &charging, weights, is_beaten)?;

        let waits = met.unknowns.waits.clone();
        let plan = trip.waiting_at(&waits).trial(aim, &demands, &sites, met).plan?;
        let crossings = trip.crossings(&plan.w, &plan.stops, &waits)?;
        Some(self.as_passed(plan, crossings))
    }

    /// Why no plan was found at all.
    pub fn failure(&self) -> Error {
        let (trip, lights) = (self.trip, &self.trip.lights);
        let reach = Reach::new(self.planner, lights, &trip.stops);
        let start_w = trip.problem.w_start;
        let is_red = |light: &&crate::planner::Light| {
            let green = light.timing.green_from(reach.flat_out_s[light.node]);
            start_w > light.stopping_w(0) && green.is_none_or(|green| green[0] > 0.0)
        };
        let at = |node: usize| place(trip.road.distance_at_m(node));
        Error::OutOfReach(match (lights.iter().find(is_red), reach.first_greens()) {
            (Some(light), _) => say!("cannot stop for the red light at {}: start at a lower speed", at(light.node)),
            (_, Err(light)) => {
                say!("cannot reach the light at {} by its last green: give it a later one", at(lights[light].node))
            }
            _ if trip.pack().is_some() => {
                "no plan through the lights was found that the battery lasts for: start with more charge".into()
            }
            _ => "no plan was found that reaches a green at each light: give them later or longer greens".into(),
        })
    }
}

fn is_in_reach(reach: &Reach, choice: &Choice, most_s: f64) -> bool {
    reach.soonest_s(|light, _| Some(choice.greens[light])).is_ok_and(|soonest_s| soonest_s <= most_s)
}

/// What `aim` minimises, by travel time.
fn value_of(aim: Aim, time_s: f64, energy_j: f64) -> f64 {
    match aim {
        Aim::Lambda(lambda) => time_s + lambda * energy_j,
        Aim::Deadline(_) => energy_j,
        Aim::Budget(_) => time_s,
    }
}

fn rough_value(aim: Aim, plan: &Candidate) -> f64 {
    value_of(aim, plan.point.time_s, JOULES_PER_KWH * plan.point.energy_kwh)
}
