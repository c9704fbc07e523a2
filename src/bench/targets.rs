//! The speed and memory targets, each measured beside its peer.

use std::fmt;

use super::jobs::{
    ELECTRIC_CAR, ELECTRIC_LORRY, Job, MANY_CHARGERS, PETROL_CAR, late_replan, plain_plan, winding_plan,
};
use super::workloads::{
    Instances, WINDING_VEHICLES, accuracy_instances, brisk, cars_on_snow, full_car, hills, instances,
    lorries_on_climbs, motorway, mountain_road, pool, seconds, winding_road,
};
use crate::experiment::statistics::{fastest_solve, median};
use crate::experiment::streets::Street;
use crate::explain::hurried_driver;
use crate::message::Result;
use crate::options::{DEFAULT_LAMBDA, Goal};
use crate::planner::{Planner, Problem, RandomRoads, Solver, Workspace};
use crate::trip::{Trip, lambda_grid};
use crate::vehicle::Vehicle;

/// Every solver gets the quickest of this many tries.
const REPEATS: usize = 3;
/// Other ratios are the median over this many turns.
const TURNS: usize = 15;
/// The same, for jobs that take about a second.
const LONG_TURNS: usize = 5;

pub struct Target {
    pub name: &'static str,
    pub value: f64,
    must_reach: Bound,
}

#[derive(Clone, Copy)]
enum Bound {
    AtLeast(f64),
    AtMost(f64),
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (words, bound, is_met) = match self.must_reach {
            Bound::AtLeast(bound) => ("at least", bound, self.value >= bound),
            Bound::AtMost(bound) => ("at most", bound, self.value <= bound),
        };
        write!(f, "{:8.2}  {}: {words} {bound}", self.value, if is_met { "met" } else { "MISSED" })
    }
}

pub fn measure() -> Result<Vec<Target>> {
    use Bound::{AtLeast, AtMost};
    let sized = |nodes: usize, count: usize| instances(&RandomRoads::new(nodes, 0.2), DEFAULT_LAMBDA, count);
    let [conic, dp, passes] = against_peers()?;
    // The short road gets more turns, or one bad second of the scheduler's would decide its ratios.
    let (paper, full) = (Vehicle::paper_500e(), full_car());
    let ([short_sharing, short_threads], [sharing, threads]) =
        (fronts(&paper, 1, 10 * TURNS)?, fronts(&paper, 20, TURNS)?);
    let ([full_sharing, full_short_threads], [_, full_threads]) = (fronts(&full, 1, TURNS)?, fronts(&full, 20, 1)?);
    let full_roads = |nodes: usize| RandomRoads { vehicle: full_car(), ..RandomRoads::new(nodes, 1.0) };
    let full_sized = |nodes: usize, count: usize| instances(&full_roads(nodes), DEFAULT_LAMBDA, count);
    let (paper_million, full_million) = (sized(1_000_000, 2)?, full_sized(1_000_000, 1)?);
    let easy = hills("paper-500e", 0.7, 0.08, DEFAULT_LAMBDA)?;
    let full_easy = full_sized(20_000, 3)?;
    let winding = |index: usize| cost_ratio(&winding_road(WINDING_VEHICLES[index])?, &full_easy);
    let (winding_car, winding_petrol, winding_lorry) = (winding(0)?, winding(1)?, winding(2)?);
    let [deadline, budget] = goal_ratios(&full)?;
    let whole = |job: Job| ratio(LONG_TURNS, || seconds(|| job.plan()), || seconds(plain_plan));
    let front = ratio(REPEATS, || seconds(|| ELECTRIC_CAR.front()), || seconds(plain_plan))?;
    let [lights, more_lights] = light_ratios()?;
    let [near_start, half_way] = replan_ratios()?;
    let targets = [
        ("719 km against a plain plan: a petrol car", whole(PETROL_CAR)?, AtMost(1.5)),
        ("the same: an electric car with two chargers", whole(ELECTRIC_CAR)?, AtMost(4.0)),
        ("the same: an electric lorry with three", whole(ELECTRIC_LORRY)?, AtMost(6.0)),
        ("the same: an electric car with eleven", whole(MANY_CHARGERS)?, AtMost(6.0)),
        ("the same: the front of an electric car with two", front, AtMost(25.0)),
        ("exact against Clarabel", conic, AtLeast(1000.0)),
        ("exact against dp", dp, AtLeast(30.0)),
        ("one solve in envelope passes", passes, AtMost(15.0)),
        ("time per node, 1e6 against 1e4", cost_ratio(&paper_million, &sized(10_000, 200)?)?, AtMost(1.5)),
        ("front against cold solves, 420 km", sharing, AtLeast(2.0)),
        ("front against cold solves, 21 km", short_sharing, AtLeast(2.0)),
        ("two threads against one, 420 km", threads, AtLeast(1.7)),
        ("two threads against one, 21 km", short_threads, AtLeast(1.7)),
        ("solver bytes per node", bytes_per_node(&paper_million[0].0)?, AtMost(120.0)),
        ("lorry on climbs against easy", cost_ratio(&lorries_on_climbs()?, &easy)?, AtMost(10.0)),
        ("car on snow against easy", cost_ratio(&cars_on_snow()?, &easy)?, AtMost(10.0)),
        (
            "full model: time per node, 1e6 against 1e4",
            cost_ratio(&full_million, &full_sized(10_000, 30)?)?,
            AtMost(1.3),
        ),
        ("full model: shared grip against easy, electric car", winding_car, AtMost(2.0)),
        ("full model: shared grip against easy, petrol car", winding_petrol, AtMost(2.0)),
        ("full model: shared grip against easy, lorry", winding_lorry, AtMost(2.0)),
        ("full model: extra time against one solve", deadline, AtMost(1.6)),
        ("full model: a budget against one solve", budget, AtMost(1.6)),
        ("full model: two threads against one, within one plan", threads_in_plan(&full)?, AtLeast(1.7)),
        ("full model: front against cold solves", full_sharing, AtLeast(3.0)),
        ("full model: two threads against one, 420 km", full_threads, AtLeast(1.7)),
        ("full model: two threads against one, 21 km", full_short_threads, AtLeast(1.7)),
        ("1,000 km with 50 chargers and a deadline", charging_ratio(1000, Some(5.0))?, AtMost(10.0)),
        ("1,000 km with 50 chargers against no battery", charging_ratio(1000, None)?, AtMost(30.0)),
        ("the same at 2,000 km with 100", charging_ratio(2000, None)?, AtMost(30.0)),
        ("eight timed lights against one solve of their street", lights, AtMost(30.0)),
        ("80 timed lights against eight", more_lights, AtMost(15.0)),
        ("a replan of 100 km from 5 km against the first call", near_start, AtMost(0.3)),
        ("the same from half way", half_way, AtMost(0.3)),
        ("full model: solver bytes per node", bytes_per_node(&full_million[0].0)?, AtMost(120.0)),
    ];
    Ok(targets.into_iter().map(|(name, value, must_reach)| Target { name, value, must_reach }).collect())
}

fn against_peers() -> Result<[f64; 3]> {
    let mut ratios = [const { Vec::new() }; 3];
    for (problem, lambda) in accuracy_instances(100)? {
        let time = |solver: Solver| fastest_solve(&problem, lambda, solver, REPEATS).map(|plan| plan.solve_seconds);
        let (conic, dp, exact) = (time(Solver::Conic)?, time(Solver::Dp)?, time(Solver::Exact)?);
        let envelope = (0..REPEATS)
            .try_fold(f64::INFINITY, |best, _| seconds(|| Planner::new(&problem)).map(|time| best.min(time)))?;
        for (ratios, ratio) in ratios.iter_mut().zip([conic / exact, dp / exact, exact / envelope]) {
            ratios.push(ratio);
        }
    }
    Ok(ratios.map(median))
}

/// The median over `turns` of one job's time over another's.
fn ratio(turns: usize, this: impl Fn() -> Result<f64>, that: impl Fn() -> Result<f64>) -> Result<f64> {
    Ok(median((0..turns).map(|_| Ok(this()? / that()?)).collect::<Result<Vec<_>>>()?))
}

/// The mean time per node on `these`, over that on `those`, on one thread.
fn cost_ratio(these: &Instances, those: &Instances) -> Result<f64> {
    let cost = |instances: &Instances| {
        let nodes: usize = instances.iter().map(|(problem, _)| problem.nodes()).sum();
        let solve =
            |(problem, lambda): &_| fastest_solve(problem, *lambda, Solver::Exact, 1).map(|plan| plan.solve_seconds);
        instances.iter().map(solve).sum::<Result<f64>>().map(|total| total / nodes as f64)
    };
    pool(1)?.install(|| ratio(TURNS, || cost(these), || cost(those)))
}

fn fronts(vehicle: &Vehicle, crossings: usize, turns: usize) -> Result<[f64; 2]> {
    let (road, lambdas) = (mountain_road(crossings)?, lambda_grid(45));
    let trip = Trip::new(&road, vehicle, brisk())?;
    let (one, two) = (pool(1)?, pool(2)?);
    let front = || seconds(|| trip.front(&lambdas, Solver::Exact));
    let cold = || {
        seconds(|| {
            lambdas.iter().try_for_each(|&lambda| Planner::new(&trip.problem)?.solve(lambda, Solver::Exact).map(drop))
        })
    };
    let (mut sharing, mut threads) = (Vec::new(), Vec::new());
    for _ in 0..turns {
        let (cold, alone, paired) = (one.install(cold)?, one.install(front)?, two.install(front)?);
        sharing.push(cold / alone);
        threads.push(alone / paired);
    }
    Ok([median(sharing), median(threads)])
}

/// 5 % of extra time, and a budget of what that plan uses, against one solve at the λ that they find.
fn goal_ratios(vehicle: &Vehicle) -> Result<[f64; 2]> {
    let road = mountain_road(1)?;
    let trip = Trip::new(&road, vehicle, brisk())?;
    let (extra_time, plan) = (Goal::ExtraTimePercent(5.0), |goal: Goal| seconds(|| trip.plan(goal, Solver::Exact)));
    let found = trip.plan(extra_time, Solver::Exact)?;
    let against_one = |goal: Goal| ratio(3 * TURNS, || plan(goal), || plan(Goal::Lambda(found.lambda)));
    Ok([against_one(extra_time)?, against_one(Goal::EnergyBudgetKwh(found.energy_kwh))?])
}

/// One plan of 420 km with 5 % of extra time.
fn threads_in_plan(vehicle: &Vehicle) -> Result<f64> {
    let (road, one, two) = (mountain_road(20)?, pool(1)?, pool(2)?);
    let trip = Trip::new(&road, vehicle, brisk())?;
    let plan = || seconds(|| trip.plan(Goal::ExtraTimePercent(5.0), Solver::Exact));
    ratio(LONG_TURNS, || one.install(plan), || two.install(plan))
}

/// A trip with a charger every 20 km, against one plan of the same car with no battery size. Its deadline is
/// `extra_percent` after the soonest arrival. With none, it seeks that arrival.
///
/// The plan with no battery has the λ of about the same speed, since at 0 it would need no solve at all.
fn charging_ratio(length_km: usize, extra_percent: Option<f64>) -> Result<f64> {
    let (road, car) = (motorway(length_km)?, Vehicle::built_in("tesla-model-3-2022")?);
    let (charged, free) =
        (Trip::new(&road, &car, brisk())?, Trip::new(&road, &Vehicle { battery_kwh: None, ..car }, brisk())?);
    let soonest = Goal::Lambda(0.0);
    let goal = match extra_percent {
        Some(percent) => Goal::ArriveInSeconds(charged.plan(soonest, Solver::Exact)?.time_s * (1.0 + percent / 100.0)),
        None => soonest,
    };
    let plan = |trip: &Trip, goal: Goal| seconds(|| trip.plan(goal, Solver::Exact));
    ratio(LONG_TURNS, || plan(&charged, goal), || plan(&free, Goal::Lambda(3e-5)))
}

/// A deadline through eight lights against one λ with none, and 80 lights against eight. Each is the sum over some
/// streets, on one thread. The deadline is that of a driver who stops at red.
fn light_ratios() -> Result<[f64; 2]> {
    let (car, one) = (Vehicle { battery_kwh: None, ..Vehicle::built_in("volkswagen-id4-2022")? }, pool(1)?);
    let cost = |lights: usize, is_timed: bool| {
        let of_street = |seed: u64| {
            let street =
                Street { seed, lights, spacing_m: 350.0, green_share: 0.5, speed_limit_kmh: 50.0, step_m: 1.0 };
            let road = street.road(if is_timed { street.signals() } else { Vec::new() })?;
            let trip = Trip::new(&road, &car, brisk())?;
            let driver = hurried_driver(&trip)?.filter(|_| is_timed);
            let goal = driver.map_or(Goal::Lambda(DEFAULT_LAMBDA), |driver| Goal::ArriveInSeconds(driver.time_s));
            seconds(|| trip.plan(goal, Solver::Exact))
        };
        one.install(|| (1..=6).map(of_street).sum::<Result<f64>>())
    };
    Ok([ratio(LONG_TURNS, || cost(8, true), || cost(8, false))?, ratio(REPEATS, || cost(80, true), || cost(8, true))?])
}

/// A replan that is 20 s late, with its advice, against the call that reads the road and makes the first plan.
fn replan_ratios() -> Result<[f64; 2]> {
    let planned = winding_plan()?;
    let from = |at_m: f64| ratio(TURNS, || seconds(|| late_replan(&planned, at_m)), || seconds(winding_plan));
    Ok([from(5000.0)?, from(0.5 * planned.trip.road.distance_m())?])
}

/// The envelope, the coarse levels, the workspace and the profile itself, at a million nodes.
fn bytes_per_node(problem: &Problem) -> Result<f64> {
    let (planner, mut workspace) = (Planner::new(problem)?, Workspace::default());
    planner.run(&mut workspace, DEFAULT_LAMBDA, Solver::Exact, true)?;
    Ok((planner.bytes() + workspace.bytes()) as f64 / problem.nodes() as f64)
}
