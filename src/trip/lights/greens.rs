//! The best plan through the timed lights: branch and bound over the greens and the charging stops together.
//!
//! One [`Queue`] holds every [`Lead`]. A coarse search suggests choices of greens, and the core solves them. Regions of
//! choices are bounded by a relaxation, and split until each is ruled out or the effort is spent.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::leads::{Entry, Lead, Queue};
use crate::planner::{Choice, Ending, FEW_LIGHTS, Green, Planner, Reach, Solver, Status, Timed, Wish};
use crate::trip::aim::{Aim, Candidate};
use crate::trip::battery::{Itineraries, Visit};
use crate::trip::demands::{Battery, Guess};
use crate::trip::drive::Crossing;
use crate::trip::setup::Trip;

/// Effort is counted in iterations times nodes. The budget is this many iterations of the road, or the least if that is more.
const BUDGET_ITERATIONS: usize = 200;
const LEAST_BUDGET: usize = 1_500_000;
/// What an iteration costs beside its nodes, in nodes.
const ITERATION_OVERHEAD: usize = 300;
/// So many sets of stops are tried for a first plan, even when the budget is spent.
const OWED_STOPS: usize = 6;
/// Among more lights than this, the few splits that the budget allows would not raise the bound.
const MOST_SPLIT_LIGHTS: usize = 16;
/// A lead whose bound is within this share of the best plan is not followed.
const CLOSE_GAP: f64 = 1e-3;
/// A rough solution is good to about this share.
const ROUGH_SHARE: f64 = 2e-3;

/// A search suggests this many choices over the number of lights. On a long street they differ too little to matter.
const CHOICES_TIMES_LIGHTS: usize = 16;
/// A search may offer a green that its grid reaches this much too late, on a street of few lights.
/// On a longer one, some such green would spoil most choices.
const GRACE_S: f64 = 0.6;

/// After a search that gave no plan, the next keeps this far from the end of a green, and makes energy this much dearer.
const WARY_S: f64 = -0.7;
const THRIFT: f64 = 5.0;
const MOST_ROUNDS: usize = 4;

/// At λ = 0 nothing would say how to lose time before a red. So a joule is worth this many seconds for each kg.
const LEAST_LAMBDA_KG: f64 = 1e-3;
/// About what it is worth in town, in the same unit.
const TOWN_LAMBDA_KG: f64 = 0.1;
/// With no plan in hand, none that is this much later than the envelope is sought.
const LONGEST_DELAY_S: f64 = 1e5;

pub struct Greens<'a> {
    trip: &'a Trip,
    planner: &'a Planner<'a>,
    aim: Aim,
    /// The best plan that knows no lights.
    unlit: &'a Candidate,
    battery: Battery,
    queue: Queue,
    /// The offers, the ends of the greens and the halts of each choice that has been suggested.
    suggested: BTreeSet<(Vec<usize>, Vec<u64>, Vec<usize>)>,
    best: Option<Candidate>,
    /// Whether any choice has given a plan. Until then, `best` is the one that was known.
    has_found: bool,
    /// The least bound of what has left the queue without being split.
    bound: f64,
    solves: usize,
}

impl<'a> Greens<'a> {
    pub fn new(trip: &'a Trip, planner: &'a Planner<'a>, aim: Aim, unlit: &'a Candidate, battery: Battery) -> Self {
        let (queue, suggested, bound) = (Queue::default(), BTreeSet::new(), f64::INFINITY);
        Self { trip, planner, aim, unlit, battery, queue, suggested, best: None, has_found: false, bound, solves: 0 }
    }

    /// `known` keeps every limit and meets the aim. Adds its solves to `solves`.
    pub fn best(mut self, stops: Itineraries, known: Option<&Candidate>, solves: &mut usize) -> Option<Candidate> {
        (self.best, self.bound) = (known.cloned(), stops.others_bound);
        for (bound, sites) in stops.ranked {
            let visits = sites.into_iter().map(|site| Visit { site, least_j: 0.0 }).collect();
            self.queue.push(Entry { lead: Lead::Stops, visits, bound, doubts: 0, is_part: false });
        }
        let mut known = known.map(|known| self.lead_of(known));
        let budget = self.planner.iterations()
            + BUDGET_ITERATIONS.max(LEAST_BUDGET / (self.trip.road.nodes() + ITERATION_OVERHEAD));
        let mut stops_taken = 0;
        while let Some(entry) = self.queue.pop() {
            if entry.is_exhaustive() && self.solves > 0 {
                known.take().into_iter().for_each(|known| self.queue.push(known));
            }
            // Until there is a plan, suggestions are followed whatever they cost, for the first few sets of stops.
            stops_taken += usize::from(matches!(entry.lead, Lead::Stops));
            let is_owed = match entry.lead {
                Lead::Region { .. } => false,
                Lead::Stops => stops_taken <= OWED_STOPS,
                _ => true,
            };
            let is_futile = self.has_found && entry.is_part && self.trip.lights.len() > MOST_SPLIT_LIGHTS;
            let is_affordable = (self.planner.iterations() < budget && !is_futile) || (is_owed && !self.has_found);
            if is_affordable && self.is_open(entry.bound) {
                self.follow(&entry);
            } else if entry.is_exhaustive() {
                self.bound = self.bound.min(entry.bound);
                known.take_if(|_| !self.has_found).into_iter().for_each(|known| self.queue.push(known));
            }
        }
        *solves += self.solves;
        let mut plan = self.best.take()?;
        // This is the solver's own status, which says only whether it gave up.
        plan.point.status = Status::optimal_if(self.has_found);
        plan.bound = self.bound.min(self.aim.value(&plan)).max(self.unlit.bound);
        if !matches!(self.aim, Aim::Lambda(_)) {
            let unlit = self.trip.unbounded(self.planner, plan.point.lambda, Solver::Exact);
            plan.lower_bound_s = unlit.map_or(f64::NEG_INFINITY, |unlit| unlit.lower_bound_s);
        }
        Some(plan)
    }

    /// The greens and the stops of `plan`, to be solved for this aim.
    fn lead_of(&self, plan: &Candidate) -> Entry {
        let margin_s = self.trip.options.signal_margin_s();
        let green = |crossing: &Crossing| [crossing.green_from_s + margin_s, crossing.green_until_s - margin_s];
        let (greens, w) = (plan.crossings.iter().map(green).collect(), plan.w.clone());
        let stops = if matches!(self.battery, Battery::Unbounded) { &[][..] } else { &plan.stops };
        let lead = Lead::Choice { choice: Choice { greens, waits: plan.waits_at_lights(), w }, may_roll: true };
        Entry { lead, visits: self.trip.visits_of(stops).into(), bound: f64::NEG_INFINITY, doubts: 0, is_part: false }
    }

    fn cutoff(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| self.aim.value(best))
    }

    /// What every plan's value has of the road's own waits. Shares are of the rest, so that a night's rest changes no choice.
    fn fixed_value(&self) -> f64 {
        if matches!(self.aim, Aim::Deadline(_)) { 0.0 } else { self.trip.waiting_s() }
    }

    /// The cutoff, raised by this share.
    fn beyond_cutoff(&self, share: f64) -> f64 {
        let cutoff = self.cutoff();
        if cutoff.is_finite() { cutoff + share * (cutoff - self.fixed_value()).abs() } else { cutoff }
    }

    fn is_open(&self, bound: f64) -> bool {
        bound.max(self.unlit.bound) < self.beyond_cutoff(-CLOSE_GAP)
    }

    fn follow(&mut self, entry: &Entry) {
        let (trip, lights) = (self.trip, &self.trip.lights[..]);
        let halting = trip.halting_at(entry.visits.iter().map(|visit| visit.site.node));
        let Some(planner) = self.planner_of(&halting) else { return };
        let delays = entry.visits.iter().map(|visit| (visit.site.node, visit.site.least_delay_s()));
        let reach = Reach::new(&planner, lights, &Vec::from_iter(trip.stops.iter().copied().chain(delays)));
        let most_s = self.most_s(&reach);
        let waits = || trip.waits(&trip.stops_of(&entry.visits, &self.unlit.w));

        match &entry.lead {
            Lead::Stops => {
                let Ok(windows) = reach.all_greens(most_s) else { return };
                self.queue.push(entry.leading_to(Lead::Search { lambda: self.first_lambda(), round: 0 }));
                self.queue.push(entry.leading_to(Lead::Region { windows, w: self.unlit.w[..].into() }));
            }
            Lead::Search { round: 1.., .. } | Lead::Driver if self.has_found => {}
            &Lead::Search { lambda, round } => {
                let wish = self.wish(entry, lambda, round);
                let count = CHOICES_TIMES_LIGHTS.div_ceil(lights.len()).min(4);
                planner.choices(lights, &waits(), wish, count).into_iter().for_each(|it| self.suggest(entry, it));
                let lambda = if wish.most_j.is_finite() { (THRIFT * lambda).min(1.0) } else { lambda };
                let has_next = round == 0 || (wish.most_j.is_finite() && round + 1 < MOST_ROUNDS);
                self.queue.push(entry.leading_to(if has_next {
                    Lead::Search { lambda, round: round + 1 }
                } else {
                    Lead::Driver
                }));
            }
            Lead::Driver => {
                planner.choice_flat_out(lights, &waits()).into_iter().for_each(|it| self.suggest(entry, it))
            }
            Lead::Choice { choice, .. } if reach.narrowed(choice.greens.clone(), most_s).is_err() => {}
            Lead::Choice { choice, may_roll } => {
                let rolled = may_roll.then(|| planner.rolling_through(lights, choice)).flatten();
                if self.solve(entry, rolled.as_ref().unwrap_or(choice)).is_none() && rolled.is_some() {
                    self.queue.push_next(entry.leading_to(Lead::Choice { choice: choice.clone(), may_roll: false }));
                }
            }
            Lead::Region { windows, w } => {
                // Where nothing is left in time, the region has no plan that beats the best.
                let Ok(windows) = reach.narrowed(windows.clone(), most_s) else { return };
                self.split(entry, &planner, windows, w, most_s);
            }
        }
    }

    fn suggest(&mut self, entry: &Entry, choice: Choice) {
        let offers = entry.visits.iter().map(|visit| visit.site.offer).collect();
        // Rounding differs with the way that a green was found.
        let greens = choice.greens.iter().map(|green| (10.0 * green[1]).round() as u64).collect();
        if self.suggested.insert((offers, greens, choice.waits.iter().map(|&(node, _)| node).collect())) {
            self.queue.push(entry.leading_to(Lead::Choice { choice, may_roll: true }));
        }
    }

    /// `halting` is this trip, or a copy with more halts. `None` if the vehicle cannot make those.
    fn planner_of<'t>(&self, halting: &'t Trip) -> Option<Planner<'t>> {
        halting.known_planner().ok().map(|planner| planner.sharing_memory_with(self.planner))
    }

    /// No plan that takes longer meets the aim and beats the best.
    fn most_s(&self, reach: &Reach) -> f64 {
        let (trip, cutoff) = (self.trip, self.cutoff());
        let most_s = match self.aim {
            Aim::Deadline(most_s) => return most_s,
            Aim::Budget(_) => cutoff,
            Aim::Lambda(lambda) => {
                let won_j = trip.problem.most_regained_j() + trip.unspent_j(trip.road.nodes());
                (cutoff + lambda * won_j) / (1.0 + lambda * trip.vehicle.auxiliary_power_w)
            }
        };
        if self.best.is_some() { most_s } else { reach.flat_out_s[trip.road.nodes() - 1] + LONGEST_DELAY_S }
    }

    /// A guess at what a joule is worth on the way.
    fn first_lambda(&self) -> f64 {
        let [least, town] = [LEAST_LAMBDA_KG, TOWN_LAMBDA_KG].map(|lambda| lambda / self.trip.vehicle.mass_kg);
        let lambda = self.unlit.point.lambda.clamp(least, 0.1);
        match self.aim {
            Aim::Deadline(_) => lambda.min(20.0 * town),
            Aim::Lambda(_) if matches!(self.battery, Battery::Unbounded) => lambda,
            _ => lambda.max(town),
        }
    }

    fn wish(&self, entry: &Entry, lambda: f64, round: usize) -> Wish {
        let (trip, auxiliary_w) = (self.trip, self.trip.vehicle.auxiliary_power_w);
        let usable_j = match self.battery {
            Battery::Bounded(pack) if entry.visits.is_empty() => pack.start_j - pack.arrival_j,
            _ => f64::INFINITY,
        };
        let (per_second, per_joule, most_s, most_j) = match self.aim {
            Aim::Lambda(per_joule) => (1.0, per_joule, f64::INFINITY, usable_j),
            Aim::Deadline(most_s) => (0.0, 1.0, most_s, usable_j),
            Aim::Budget(most_j) => (1.0, 0.0, f64::INFINITY, usable_j.min(most_j)),
        };
        let grace_s = match round {
            0 if trip.lights.len() <= FEW_LIGHTS => GRACE_S,
            0 => 0.0,
            _ => WARY_S,
        };
        // The search runs the auxiliaries all the time.
        let most_j = most_j + trip.unspent_j(trip.road.nodes());
        Wish { per_second, per_joule, most_s, most_j, lambda, auxiliary_w, grace_s }
    }

    /// What the core is asked for the stops of `entry`.
    fn timed<'e>(&self, entry: &'e Entry, battery: Battery) -> Timed<'e>
    where
        'a: 'e,
    {
        let (trip, lambda) = (self.trip, self.first_lambda());
        let sites = Vec::from_iter(entry.visits.iter().map(|visit| &visit.site));
        let guess = Guess::new(lambda, lambda);
        let (demands, cap_duals) = trip.demands(self.aim, battery, &sites, guess);
        let charging =
            trip.stops_of(&entry.visits, &self.unlit.w).iter().map(|stop| (stop.node, stop.delay_s())).collect();
        Timed { lights: &trip.lights, demands, cap_duals, charging, weights: trip.weights(lambda) }
    }

    /// Keeps the plan of `choice` if it is the best so far. `None` if the solve gave up.
    fn solve(&mut self, entry: &Entry, choice: &Choice) -> Option<()> {
        let (trip, aim, fixed) = (self.trip, self.aim, self.fixed_value());
        let sites = Vec::from_iter(entry.visits.iter().map(|visit| &visit.site));
        self.solves += 1;
        let halts = sites.iter().map(|site| site.node).chain(choice.waits.iter().map(|&(node, _)| node));
        let halting = trip.halting_at(halts.filter(|&node| self.planner.upper()[node] > 0.0));
        let planner = self.planner_of(&halting)?;
        let mut timed = self.timed(
            entry,
            match self.battery {
                Battery::Bounded(pack) => trip.battery_like(aim, pack, self.unlit),
                battery => battery,
            },
        );
        if let Aim::Lambda(lambda) = aim {
            timed.demands.objective.energy = lambda.max(LEAST_LAMBDA_KG / trip.vehicle.mass_kg);
        }
        let value = |time_s: f64, energy_j: f64| aim.value_of(time_s, energy_j) - fixed;
        let cutoff = if self.has_found { self.beyond_cutoff(ROUGH_SHARE) - fixed } else { f64::INFINITY };
        let met = planner.meet_greens(timed.clone(), choice, value, cutoff);
        log::debug!(
            "greens {:.1?} with the waits {:.1?} and {} stops: {:?}",
            choice.greens,
            choice.waits,
            sites.len(),
            met.as_ref().map(|met| met.ending)
        );
        let met = match met {
            Err(ending) => return (ending == Ending::Beaten).then_some(()),
            Ok(met) => met,
        };
        let waits = met.unknowns.waits.clone();
        let plan = trip.waiting_at(&waits).trial(aim, &timed.demands, &sites, met).plan?;
        let plan = Candidate { crossings: trip.crossings(&plan.w, &plan.stops, &waits)?, ..plan };
        (self.best, self.has_found) = (aim.best_of([plan].into_iter().chain(self.best.take())), true);
        Some(())
    }

    /// Bounds the region of `windows`. Unless that rules it out, its parts take its place in the queue.
    fn split(&mut self, entry: &Entry, planner: &Planner, windows: Vec<Green>, w: &[f64], most_s: f64) {
        self.solves += 1;
        let (lights, timed) = (&self.trip.lights[..], self.timed(entry, self.battery));
        let relaxed = planner.relax_greens(timed.clone(), &windows, w, most_s);
        let relaxed_bound = self.aim.bound_of(&timed.demands, &relaxed.met);
        log::debug!("region {windows:.1?}: {:?}, bound {relaxed_bound}, best {}", relaxed.met.ending, self.cutoff());
        let bound = entry.bound.max(relaxed_bound);
        if !self.is_open(bound) {
            self.bound = self.bound.min(bound);
            return;
        }
        let w: Rc<[f64]> =
            if relaxed.met.ending.is_settled() { relaxed.met.unknowns.solution.w[..].into() } else { w.into() };
        let doubts = entry.doubts + usize::from(!relaxed.met.ending.is_settled());
        let mut push = |lead: Lead| self.queue.push(Entry { bound, doubts, is_part: true, ..entry.leading_to(lead) });
        let mut push_part = |windows: &[Green], light: usize, window: Green| {
            let mut windows = windows.to_vec();
            windows[light] = window;
            if window[0] < window[1] {
                push(Lead::Region { windows, w: w.clone() });
            }
        };
        // Each light's green that the relaxation is nearest to, and by how much it misses that.
        let nearest =
            Vec::from_iter((0..lights.len()).map(|at| lights[at].timing.nearest(windows[at], relaxed.passages_s[at])));
        let worst = (0..lights.len())
            .filter(|&at| nearest[at].0 != windows[at])
            .max_by(|&a, &b| nearest[a].1.abs().total_cmp(&nearest[b].1.abs()));
        if let Some(light) = worst.filter(|&light| nearest[light].1 != 0.0) {
            // The red that it runs cuts the window in two.
            let ((green, late_s), [from_s, until_s]) = (nearest[light], windows[light]);
            let cut_s = if late_s > 0.0 { green[1] + APART_S } else { green[0] - APART_S };
            push_part(&windows, light, [from_s, cut_s]);
            return push_part(&windows, light, [cut_s, until_s]);
        }
        // It finds each light green, so that is a choice. Every other one first differs from it at some light.
        let mut greens = windows;
        for (light, &(green, _)) in nearest.iter().enumerate() {
            let [from_s, until_s] = std::mem::replace(&mut greens[light], green);
            push_part(&greens, light, [from_s, green[0] - APART_S]);
            push_part(&greens, light, [green[1] + APART_S, until_s]);
        }
        // A search may have suggested it too, but from another start it can come to a better plan.
        push(Lead::Choice { choice: Choice { greens, waits: relaxed.waits, w: w.to_vec() }, may_roll: true });
        self.bound = self.bound.min(bound);
    }
}

/// A window that ends this far before a green, or starts this far after it, leaves it out.
const APART_S: f64 = 1e-4;
