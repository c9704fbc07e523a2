//! The workloads that the history follows, each timed in turns with a fixed baseline.

use std::collections::BTreeMap;
use std::hint::black_box;

use super::jobs::{ELECTRIC_CAR, ELECTRIC_LORRY, MANY_CHARGERS, PETROL_CAR, late_replan, winding_plan};
use super::workloads::{
    Instances, WINDING_VEHICLES, accuracy_instances, brisk, cars_on_snow, full_car, lorries_on_climbs, mountain_road,
    pool, seconds, winding_road,
};
use crate::experiment::statistics::median;
use crate::message::Result;
use crate::options::Goal;
use crate::planner::{Planner, Solver};
use crate::trip::{Trip, lambda_grid};
use crate::vehicle::Vehicle;

const ROUNDS: usize = 31;
/// A workload that has taken this long in all gets no more than the least number of rounds.
const ENOUGH_S: f64 = 3.0;
const LEAST_ROUNDS: usize = 3;

/// Each workload's time as a multiple of the baseline's.
pub fn measure() -> Result<BTreeMap<String, f64>> {
    let easy = accuracy_instances(100)?;
    let hard: Instances = lorries_on_climbs()?.into_iter().chain(cars_on_snow()?).collect();
    let winding = WINDING_VEHICLES.into_iter().map(winding_road).collect::<Result<Vec<_>>>()?.concat();
    let road = mountain_road(1)?;
    let real = Trip::new(&road, &full_car(), brisk())?;
    let trip = Trip::new(&road, &Vehicle::paper_500e(), brisk())?;
    let solve_all = |instances: &[_], solver: Solver| {
        instances.iter().try_for_each(|(problem, lambda)| Planner::new(problem)?.solve(*lambda, solver).map(drop))
    };
    let planned = winding_plan()?;
    let workloads: [(&str, &(dyn Fn() -> Result<()> + Sync)); 13] = [
        ("whole plan, petrol car", &|| PETROL_CAR.plan().map(drop)),
        ("whole plan, electric car", &|| ELECTRIC_CAR.plan().map(drop)),
        ("whole plan, electric lorry", &|| ELECTRIC_LORRY.plan().map(drop)),
        ("whole plan, eleven chargers", &|| MANY_CHARGERS.plan().map(drop)),
        ("whole front, electric car", &|| ELECTRIC_CAR.front().map(drop)),
        ("replan", &|| late_replan(&planned, 5000.0).map(drop)),
        ("exact", &|| solve_all(&easy, Solver::Exact)),
        ("exact at the limits", &|| solve_all(&hard, Solver::Exact)),
        ("full model, extra time", &|| real.plan(Goal::ExtraTimePercent(5.0), Solver::Exact).map(drop)),
        ("full model, shared grip", &|| solve_all(&winding, Solver::Exact)),
        ("dp", &|| solve_all(&easy[..5], Solver::Dp)),
        ("front", &|| trip.front(&lambda_grid(45), Solver::Exact).map(drop)),
        ("road building", &|| (0..4).try_for_each(|_| mountain_road(1).map(drop))),
    ];
    pool(1)?.install(|| {
        let (mut ratios, mut spent_s) = (workloads.map(|_| Vec::new()), workloads.map(|_| 0.0));
        for round in 0..ROUNDS {
            for (((_, workload), ratios), spent_s) in workloads.iter().zip(&mut ratios).zip(&mut spent_s) {
                if round >= LEAST_ROUNDS && *spent_s > ENOUGH_S {
                    continue;
                }
                let took_s = seconds(workload)?;
                *spent_s += took_s;
                ratios.push(took_s / seconds(|| Ok(baseline()))?);
            }
        }
        Ok(workloads.iter().zip(ratios).map(|((name, _), ratios)| ((*name).to_owned(), median(ratios))).collect())
    })
}

/// Roots, divisions, branches and short sweeps, as in the solvers, but sharing no code with them.
///
/// Never change it: every stored history is in multiples of its time.
#[inline(never)]
fn baseline() -> f64 {
    let mut values: Vec<f64> = (0..4096).map(|index| 1.0 + f64::from(index * 37 % 101)).collect();
    let mut sums = [0.0; 4];
    for _ in 0..400 {
        for (index, value) in black_box(&mut values).iter_mut().enumerate() {
            let moved = black_box(0.75 * *value + 1.0 / value.sqrt());
            sums[index % 4] += black_box(moved.min(60.0)) * black_box(moved.max(2.0));
            *value = if black_box(index) % 64 < 48 { moved + 9.0 } else { 0.5 * moved + 1.0 };
        }
    }
    sums.iter().sum()
}
