//! The best plan within the battery: branch and bound over the choices of stops.

use std::collections::BTreeMap;

use super::lattice::Lattice;
use super::pack::Site;
use super::sweep::{ChargeSweep, Itinerary};
use super::table::{ChargeTable, TableStation};
use crate::options::LAMBDA_RANGE;
use crate::planner::{Pack, Planner, Solver, Status, Total};
use crate::trip::aim::{Aim, Candidate, Fit};
use crate::trip::demands::{Battery, Guess, SolveOutcome};
use crate::trip::drive::{ChargingStop, FrontPoint};
use crate::trip::setup::Trip;
use crate::units::JOULES_PER_KWH;

/// While the gap is above each share, the search goes on until it has solved so many nodes, or the road so many times.
const EFFORTS: [(f64, usize, usize); 3] = [(1e-3, 6_000_000, 24), (1e-4, 250_000, 0), (3e-7, 150_000, 0)];
/// About this many bounds of a sweep take as long as solving one node.
const BOUNDS_PER_NODE: usize = 40;
/// The table starts with these multiples of the price of charging.
const FIRST_PRICES: [f64; 4] = [0.6, 1.0, 1.6, 3.0];
/// A column that the table has from another aim will do for a price within this factor.
const SAME_PRICE_FACTOR: f64 = 1.45;
/// A solve starts with the cuts of the one before, unless they are more than this share of the nodes.
const MOST_CUT_SHARE: f64 = 0.1;
/// Each choice has its own λ for a deadline or a budget, so these multiples of the best plan's are tried.
const LAMBDA_FACTORS: [f64; 9] = [0.0, 0.1, 0.4, 0.65, 0.85, 1.18, 1.5, 2.5, 12.0];
/// The labels of a station at first, and at most.
const WIDTHS: [usize; 2] = [12, 384];
/// Among more stations than this, a choice that one drops mostly lives on at its neighbour. So a quarter will do at first.
const MANY_STATIONS: usize = 64;
/// At first, a label is outclassed by one that costs this share of the whole trip less. It grows with the width.
const OUTCLASSED_SHARE: f64 = 2e-3;
/// With no plan after this many choices, the caller looks into whether there is one.
const MOST_FAILURES: usize = 6;
/// A spill that costs less than this share of J is not worth a solve.
const NEGLIGIBLE_SHARE: f64 = 1e-7;
/// The most by which the bound of a rough solve is too low.
const ROUGH_SHARE: f64 = 3e-4;
/// The greatest first guess at a price, in s/J. There a car cruises at under 20 km/h.
const MOST_GUESS: f64 = 1e-2;

/// The choices of stops, each with what no plan with those stops has less of, in the unit of the aim's value.
#[derive(Debug)]
pub struct Itineraries {
    pub ranked: Vec<(f64, Vec<Site>)>,
    /// The same for all choices that are not among those.
    pub others_bound: f64,
}

impl Itineraries {
    pub fn without_stops() -> Self {
        Self { ranked: vec![(f64::NEG_INFINITY, Vec::new())], others_bound: f64::INFINITY }
    }
}

pub struct Stopping<'a> {
    trip: &'a Trip,
    planner: &'a Planner<'a>,
    aim: Aim,
    /// What the choices are solved with.
    battery: Battery,
    /// No aim changes it, so it may serve one after another.
    pub table: Option<ChargeTable<'a>>,
    /// Without it, the search ends once the best choice is known to within the first of [`EFFORTS`].
    pub wants_proof: bool,
    pub solves: usize,
    /// As [`Self::best`] left them.
    pub itineraries: Itineraries,
    /// In nodes solved: so far, and for one price of the table.
    effort: usize,
    column_effort: usize,
    /// A value so far above that of any plan that only a choice with none has such a bound.
    hopeless: f64,
    /// Each choice of stations that has been solved.
    solved: BTreeMap<Vec<usize>, SolvedStops>,
    /// The λ of solved choices that their own solve did not rule out.
    open_lambdas: Vec<f64>,
    /// The best plan, with its stations.
    best: Option<(Candidate, Vec<usize>)>,
    /// What the solves leave out of its value, where they ignore what is spilt.
    left_out: f64,
}

struct SolvedStops {
    /// In the unit of the aim's value.
    bound: f64,
    /// That of its plan, if it has one.
    lambda: Option<f64>,
    /// At even distances, so that each counts as much as the road that it holds for.
    prices: Vec<f64>,
}

impl<'a> Stopping<'a> {
    pub fn new(trip: &'a Trip, planner: &'a Planner<'a>, aim: Aim, table: Option<ChargeTable<'a>>) -> Self {
        Self {
            trip,
            planner,
            aim,
            battery: Battery::Unbounded,
            table,
            wants_proof: true,
            solves: 0,
            itineraries: Itineraries::without_stops(),
            effort: 0,
            column_effort: 0,
            hopeless: f64::INFINITY,
            solved: BTreeMap::new(),
            open_lambdas: Vec::new(),
            best: None,
            left_out: 0.0,
        }
    }

    /// `free` is the plan that knows no battery, and `known` one within it that meets the aim.
    /// Every light is taken to be green. `None` says only that no plan was found.
    /// With `may_halts_pay`, stops are tried even if the battery needs none.
    pub fn best(
        &mut self,
        fit: Fit,
        free: Candidate,
        known: Option<&Candidate>,
        may_halts_pay: bool,
    ) -> Option<Candidate> {
        let (trip, lambda) = (self.trip, free.point.lambda);
        let Some(pack) = trip.pack().filter(|_| fit != Fit::Within || may_halts_pay) else { return Some(free) };
        // Lights cost energy, so a plan through them may need a stop that this one does not.
        let may_stop = (matches!(fit, Fit::RunsShort { .. }) || !trip.lights.is_empty() || may_halts_pay)
            && !trip.sites(pack).is_empty();
        self.hopeless =
            1e3 * (self.aim.value(&free).abs() + if let Aim::Deadline(_) = self.aim { pack.full_j } else { 0.0 });
        if let Fit::Spills { spilt_j } = fit
            && trip.lights.is_empty()
            && !may_halts_pay
            && lambda * spilt_j <= NEGLIGIBLE_SHARE * free.objective_s.abs()
        {
            let point = trip.accounted_point(lambda, &free.w, &[], free.point.status);
            if !matches!(self.aim, Aim::Deadline(_)) && self.aim.is_met_by(&point) {
                return Some(Candidate { point, objective_s: free.objective_s + lambda * spilt_j, ..free });
            }
        }
        // With no stop, the plan that may race gives the closer proof, and `free` is the one that does not.
        self.battery = match fit {
            Fit::RunsShort { .. } => trip.battery_like(self.aim, pack, &free),
            _ => Battery::Bounded(pack),
        };
        let plan = match fit {
            _ if may_stop => self.choose(pack, &free, known),
            _ => {
                let lack_j = if let Fit::RunsShort { lack_j } = fit { lack_j } else { 0.0 };
                let price = lambda.max(self.planner.lambda_for(Total::EnergyJ, lack_j)).min(MOST_GUESS);
                self.solves += 1;
                let trial =
                    trip.attempt(self.planner, self.aim, self.battery, &[], self.guess(self.aim, lambda, price));
                trial.and_then(|trial| trial.plan)
            }
        };
        match plan {
            None if fit == Fit::Within => Some(free),
            plan if !trip.shuns_racing(self.aim) || matches!(self.battery, Battery::IgnoringSpill(_)) => plan,
            None if matches!(fit, Fit::Spills { .. }) => Some(self.without_racing(free.clone(), pack, fit, free)),
            plan => plan.map(|plan| self.without_racing(plan, pack, fit, free)),
        }
    }

    /// In place of `best`, the plan that drives as if a full battery could take more. The bounds stay those of `best`,
    /// which hold for every plan, so the proof shows what not racing costs.
    fn without_racing(&mut self, best: Candidate, pack: Pack, fit: Fit, free: Candidate) -> Candidate {
        let (trip, aim) = (self.trip, self.aim);
        if let Fit::Spills { spilt_j } = fit
            && best.stops.is_empty()
        {
            let lambda = free.point.lambda;
            let point = trip.accounted_point(lambda, &free.w, &[], free.point.status);
            let lower_bound_s = if best.point.lambda == lambda { best.lower_bound_s } else { free.lower_bound_s };
            // The two accounts of the time differ by rounding, and the deadline was kept by the planner's.
            let point = FrontPoint { time_s: free.point.time_s, ..point };
            let objective_s = free.objective_s + lambda * spilt_j;
            return Candidate { point, objective_s, lower_bound_s, bound: best.bound, ..free };
        }
        if !trip.fills_up(&best.w, &best.stops) {
            return best;
        }
        self.solves += 1;
        let visits = trip.visits_of(&best.stops);
        let sites = Vec::from_iter(visits.iter().map(|visit| &visit.site));
        let lambda = best.point.lambda.min(MOST_GUESS);
        let guess = Guess::new(lambda, 2.0 * lambda);
        let trial = trip.attempt(self.planner, aim, Battery::IgnoringSpill(pack), &sites, guess);
        match trial.and_then(|trial| trial.plan) {
            Some(plan) => {
                // A deadline's λ is no longer that of the bound on J, so the plan that knows no battery gives one.
                let free_bound_s = || {
                    trip.unbounded(self.planner, plan.point.lambda, Solver::Exact)
                        .map_or(0.0, |free| free.lower_bound_s)
                };
                let lower_bound_s = if matches!(aim, Aim::Lambda(_)) { best.bound } else { free_bound_s() };
                Candidate { bound: best.bound, lower_bound_s, ..plan }
            }
            None => Candidate { point: FrontPoint { status: Status::Feasible, ..best.point }, ..best },
        }
    }

    /// What a rival's own solve has to beat.
    fn rival_value(&self, best: &Candidate) -> f64 {
        self.aim.value(best) - self.left_out
    }

    /// A choice with a higher bound is of no use.
    fn cutoff(&self) -> f64 {
        self.best.as_ref().map_or(self.hopeless, |(plan, _)| self.aim.value(plan))
    }

    /// A choice whose rough bound is higher is not solved further. That bound is a little low, so this is too where
    /// no more effort would be spent on the difference.
    fn rough_cutoff(&self) -> f64 {
        let Some((best, _)) = &self.best else { return f64::INFINITY };
        let (value, (_, finest_nodes, _)) = (self.rival_value(best), EFFORTS[2]);
        let is_spent = self.effort > finest_nodes && best.w.len() > finest_nodes / 3;
        if is_spent { value - ROUGH_SHARE * value.abs() } else { value }
    }

    /// For a solve of `aim`. The best plan so far is a rival only if that is the aim that it was made for.
    fn guess(&self, aim: Aim, lambda: f64, price: f64) -> Guess<'static> {
        // A budget's multiplier has to start above 0.
        let lambda = lambda.max(0.01 * price).min(0.1 * LAMBDA_RANGE.end());
        Guess { cutoff: if aim == self.aim { self.rough_cutoff() } else { f64::INFINITY }, ..Guess::new(lambda, price) }
    }

    fn choose(&mut self, pack: Pack, free: &Candidate, known: Option<&Candidate>) -> Option<Candidate> {
        let (trip, aim) = (self.trip, self.aim);
        let mut table = self.table.take().unwrap_or_else(|| ChargeTable::new(trip, self.planner, pack, &free.w));
        self.column_effort = table.effort();
        let half_full = |station: &TableStation| station.site.outlet.departure(0.5 * pack.full_j).s_per_j;
        let pace = table.stations.iter().map(half_full).fold(MOST_GUESS, f64::min);
        let first_lambda =
            if let Aim::Lambda(lambda) = aim { lambda } else { free.point.lambda.clamp(0.3 * pace, 3.0 * pace) };
        let charging = first_lambda + trip.weights(first_lambda).time() * pace;
        // At the highest price the vehicle is as thrifty as it gets, so that column shows what is out of reach.
        let highest = (10.0 * charging.max(free.point.lambda)).max(1.0);
        let prices = [0.0].into_iter().chain(FIRST_PRICES.map(|factor| factor * charging)).chain([highest]);
        for price in Vec::from_iter(prices.filter(|&price| !table.spans(price, SAME_PRICE_FACTOR))) {
            self.add_column(&mut table, price);
        }
        let (highest, slowest_s) = (table.columns[table.columns.len() - 1].0, table.slowest_s);
        if let Some(known) = known {
            let station =
                |stop: &ChargingStop| table.stations.iter().position(|station| station.site.offer == stop.offer);
            let stations = known.stops.iter().filter_map(station).collect();
            self.solve(&mut table, stations, first_lambda);
        }
        let mut width = if table.stations.len() > MANY_STATIONS { WIDTHS[0] / 4 } else { WIDTHS[0] };
        loop {
            let centre = self.best.as_ref().map_or(first_lambda, |(plan, ..)| plan.point.lambda);
            let lambdas = self.lambdas(centre, pace, 0.5 * highest);
            let at_centre = lambdas.iter().position(|&lambda| lambda == centre);
            let lattices =
                Vec::from_iter(lambdas.iter().map(|&lambda| Lattice::new(&table, lambda, trip.weights(lambda).time())));
            let hopeless_s =
                free.objective_s.abs() * f64::from(lambdas[0] > 0.0) * 10.0 + 30.0 * slowest_s.max(pack.full_j * pace);
            let trip_s = free.point.time_s + centre.min(highest) * JOULES_PER_KWH * free.point.energy_kwh.abs();
            let outclassed_s = OUTCLASSED_SHARE * trip_s * (width / WIDTHS[0]).max(1).pow(2) as f64;
            let centre = at_centre.unwrap_or(lambdas.len() - 1);
            let (choices, bounds) =
                ChargeSweep { table: &table, lattices: &lattices, width, hopeless_s, centre, outclassed_s }.choices();
            self.effort += bounds / BOUNDS_PER_NODE;
            match self.branch(&mut table, &lambdas, &choices) {
                Next::AddPrices(prices) => {
                    for price in prices {
                        self.add_column(&mut table, price);
                    }
                }
                Next::Widen if width < WIDTHS[1] => width *= 2,
                Next::Widen | Next::Finish => {
                    self.itineraries = self.ranked(&table, &lambdas, &choices);
                    self.table = Some(table);
                    return self.proven(at_centre, &choices);
                }
            }
        }
    }

    /// The λ to bound choices at, in order. `pace` is that of the quickest charger.
    fn lambdas(&self, centre: f64, pace: f64, most: f64) -> Vec<f64> {
        if let Aim::Lambda(lambda) = self.aim {
            return vec![lambda];
        }
        let around = LAMBDA_FACTORS.map(|factor| factor * centre.clamp(0.03 * pace, 300.0 * pace));
        let lambdas = around.into_iter().chain([centre]).chain(self.open_lambdas.iter().copied());
        let mut lambdas = Vec::from_iter(lambdas.map(|lambda| lambda.min(most)));
        lambdas.sort_by(f64::total_cmp);
        lambdas.dedup();
        lambdas
    }

    fn add_column(&mut self, table: &mut ChargeTable, price: f64) {
        self.solves += 1;
        self.effort += self.column_effort;
        table.add(price);
    }

    /// The best of the aim's bounds that follow from `least_s` at each of `lambdas`, and the λ that gives it.
    fn bound(&self, lambdas: &[f64], least_s: &[f64]) -> (f64, f64) {
        let bounds = lambdas.iter().zip(least_s).map(|(&lambda, &least_s)| (self.aim.bound(lambda, least_s), lambda));
        bounds.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
    }

    /// Whether a choice with this bound is worth more effort.
    fn is_open(&self, bound: f64) -> bool {
        let Some((best, ..)) = &self.best else { return bound < f64::INFINITY && self.solved.len() < MOST_FAILURES };
        let gap = (self.aim.value(best) - bound) / self.aim.value(best).abs();
        let efforts = if self.wants_proof { &EFFORTS[..] } else { &EFFORTS[..1] };
        efforts.iter().any(|&(share, nodes, roads)| gap > share && self.effort < nodes.max(roads * self.column_effort))
    }

    /// Solves the choices with the lowest bounds, until the table has to change or none is worth it.
    fn branch(&mut self, table: &mut ChargeTable, lambdas: &[f64], choices: &[Itinerary]) -> Next {
        let mut ranked = Vec::from_iter(choices.iter().map(|choice| (self.bound(lambdas, &choice.least_s), choice)));
        ranked.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
        for &((bound, lambda), choice) in &ranked {
            if !self.is_open(bound) {
                break;
            }
            if !self.solved.contains_key(&choice.stations) {
                let is_better = self.solve(table, choice.stations.clone(), lambda);
                let solved = &self.solved[&choice.stations];
                let is_rival =
                    |&((bound, _), other): &(_, &Itinerary)| other.stations != choice.stations && self.is_open(bound);
                if !self.wants_proof && !ranked.iter().any(is_rival) {
                    break;
                }
                if is_better || self.is_open(bound.max(solved.bound + self.left_out)) {
                    // Its rivals drive at much the same prices, and a column costs less than solving one of them.
                    return Next::AddPrices(if is_better { table.missing_prices(&solved.prices) } else { Vec::new() });
                }
            }
            let solved = &self.solved[&choice.stations];
            let missing = table.missing_prices(&solved.prices);
            let lambda =
                solved.lambda.filter(|lambda| !lambdas.contains(lambda) && !self.open_lambdas.contains(lambda));
            if self.is_open(bound.max(solved.bound + self.left_out)) && (lambda.is_some() || !missing.is_empty()) {
                self.open_lambdas.extend(lambda);
                return Next::AddPrices(missing);
            }
        }
        let others = choices.iter().map(|choice| self.bound(lambdas, &choice.others_s).0).fold(f64::INFINITY, f64::min);
        if self.is_open(others) { Next::Widen } else { Next::Finish }
    }

    /// Gives whether its plan is the best so far.
    fn solve(&mut self, table: &mut ChargeTable, stations: Vec<usize>, lambda: f64) -> bool {
        let (trip, aim) = (self.trip, self.aim);
        let sites = Vec::from_iter(stations.iter().map(|&station| &table.stations[station].site));
        let paces = sites.iter().map(|site| site.outlet.departure(0.6 * table.pack.full_j).s_per_j);
        let pace = if sites.is_empty() { table.columns[2].0 } else { paces.sum::<f64>() / sites.len() as f64 };
        let cutoff = self.cutoff().min(self.rough_cutoff());
        let mut attempt = |aim: Aim, lambda: f64| {
            let price = lambda + trip.weights(lambda).time() * pace.min(MOST_GUESS);
            self.solves += 1;
            self.effort += 2 * table.nodes;
            trip.attempt(
                self.planner,
                aim,
                self.battery,
                &sites,
                Guess { cuts: &table.cuts, ..self.guess(aim, lambda, price) },
            )
        };
        let mut trial = attempt(aim, lambda);
        if let (Aim::Deadline(_), Some(SolveOutcome { plan: None, bound, .. })) = (aim, &trial)
            && *bound <= cutoff
        {
            // Multipliers that grow without end prove nothing. The soonest arrival shows that the choice is late.
            let late = |soonest: SolveOutcome| SolveOutcome {
                plan: None,
                bound: bound.max(aim.bound(0.0, soonest.bound)),
                ..soonest
            };
            trial = attempt(Aim::SOONEST, 0.0).map(late);
        }
        let Some(SolveOutcome { plan, bound, prices, stages, cuts }) = trial else {
            self.solved.insert(stations, SolvedStops { bound: f64::INFINITY, lambda: None, prices: Vec::new() });
            return false;
        };
        log::debug!("the stops {stations:?}: value {:?}, bound {bound}", plan.as_ref().map(|plan| aim.value(plan)));
        if let (Battery::IgnoringSpill(_), None, Some(plan)) = (self.battery, &self.best, &plan) {
            self.left_out = aim.value_of(0.0, trip.spilt_j(&plan.w, &plan.stops));
        }
        table.cuts = if cuts.len() as f64 <= MOST_CUT_SHARE * table.nodes as f64 { cuts } else { Vec::new() };
        let ends = Vec::from_iter([None].into_iter().chain(stations.iter().copied().map(Some)).chain([None]));
        table.stages.extend(ends.array_windows().zip(stages).filter_map(|(&ends, stage)| Some((ends, stage?))));
        let at = |step: usize| prices[prices.partition_point(|&(first, _)| first <= step) - 1].1;
        let count = 2 * stations.len() + 4;
        let prices = Vec::from_iter((0..count).map(|part| at((2 * part + 1) * table.nodes / (2 * count))));
        self.solved.insert(
            stations.clone(),
            SolvedStops { bound, lambda: plan.as_ref().map(|plan| plan.point.lambda), prices },
        );
        let better = plan.filter(|plan| self.best.as_ref().is_none_or(|(best, _)| aim.value(plan) < aim.value(best)));
        better.map(|plan| self.best = Some((plan, stations))).is_some()
    }

    fn ranked(&self, table: &ChargeTable, lambdas: &[f64], choices: &[Itinerary]) -> Itineraries {
        let bounded = |choice: &Itinerary| {
            let solved = self.solved.get(&choice.stations).map_or(f64::NEG_INFINITY, |solved| solved.bound);
            let sites = choice.stations.iter().map(|&station| table.stations[station].site.clone()).collect();
            (self.bound(lambdas, &choice.least_s).0.max(solved), sites)
        };
        let mut ranked = Vec::from_iter(choices.iter().map(bounded));
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let others = choices.iter().map(|choice| self.bound(lambdas, &choice.others_s).0);
        Itineraries { ranked, others_bound: others.fold(f64::INFINITY, f64::min) }
    }

    /// The best plan, with bounds that hold for every choice. `centre` is the index of its λ.
    fn proven(&mut self, centre: Option<usize>, choices: &[Itinerary]) -> Option<Candidate> {
        let (plan, stations) = self.best.take()?;
        let Itineraries { ranked, others_bound } = &self.itineraries;
        let bound = ranked.iter().fold(self.aim.value(&plan).min(*others_bound), |least, (bound, _)| least.min(*bound));
        let mut lower_bound_s = plan.objective_s;
        for choice in choices {
            let at_centre = |least_s: &[f64]| centre.map_or(f64::NEG_INFINITY, |centre| least_s[centre]);
            let solved_s = if choice.stations == stations { plan.lower_bound_s } else { f64::NEG_INFINITY };
            lower_bound_s =
                lower_bound_s.min(at_centre(&choice.least_s).max(solved_s)).min(at_centre(&choice.others_s));
        }
        Some(Candidate { bound, lower_bound_s, ..plan })
    }
}

enum Next {
    /// Sweep again, with these in the table.
    AddPrices(Vec<f64>),
    /// Sweep again, with more labels.
    Widen,
    Finish,
}
