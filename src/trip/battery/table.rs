//! The time and energy of each stretch of the road, at each price of energy.
//!
//! Energies here count the vehicle's motion as charge, so that a change of price from one cell to the next
//! neither makes nor loses any.

use rayon::prelude::*;

use super::pack::{Outlet, Pack};
use crate::error::Result;
use crate::planner::{Planner, Solver, Workspace};
use crate::trip::setup::{LAMBDA_RANGE, Trip};
use crate::units::JOULES_PER_KWH;

/// About this many cells empty the battery, or make up a shorter road.
const CELLS_PER_CHARGE: f64 = 24.0;
/// The road is solved for these cruising speeds, as shares of the top speed, besides the fastest and the thriftiest.
const SPEED_SHARES: [f64; 9] = [1.5, 1.05, 0.85, 0.68, 0.54, 0.41, 0.29, 0.17, 0.07];
/// This many options stand for the step from one solved price to the next.
const BETWEEN: usize = 5;
const CHAINS: usize = 2;
/// A stop is felt over this much road on each side.
const STOP_REACH_M: f64 = 1500.0;
/// The thriftiest way to stop is priced as taking this much longer, so that it is only a last resort.
const LAST_RESORT_S: f64 = 600.0;

/// One way to drive a cell.
#[derive(Debug, Clone, Copy, Default)]
pub struct Way {
    pub price: f64,
    pub time_s: f64,
    pub energy_j: f64,
    /// The least charge above the reserve at its start, and the most above full at its end.
    pub need_j: f64,
    pub ceiling_j: f64,
}

/// A charger at the start of a cell, with what stopping there adds to the drive up to it and the drive on from it.
#[derive(Debug, Clone)]
pub struct Station {
    pub node: usize,
    pub outlet: Outlet,
    pub approach: Vec<Way>,
    pub departure: Vec<Way>,
}

#[derive(Debug)]
pub struct Table {
    /// The nodes at which the cells meet, with both ends of the road.
    pub nodes: Vec<usize>,
    /// For each cell, in order of price.
    pub ways: Vec<Vec<Way>>,
    /// For each of `nodes`.
    pub stations: Vec<Vec<Station>>,
    /// The energy of the motion at each end of the road.
    pub motion_j: [f64; 2],
}

impl Trip<'_> {
    /// With `only_fastest`, the one way to drive is flat out.
    pub(super) fn table(&self, planner: &Planner, pack: Pack, only_fastest: bool) -> Result<Table> {
        let last = self.road.nodes() - 1;
        let sites: Vec<usize> = self.road.chargers.iter().map(|&(node, _)| self.site(node)).collect();
        let fastest_j: f64 = self.drains_j(0, planner.upper()).map(f64::abs).sum();
        let charges = (fastest_j / (pack.full_j - pack.reserve_j).max(1.0)).clamp(1.0, 2.0 + 2.0 * sites.len() as f64);
        let cell_steps = (last as f64 / (CELLS_PER_CHARGE * charges)).max(200.0 / self.road.step_m).ceil() as usize;
        let mut nodes: Vec<usize> = (0..last).step_by(cell_steps).chain(sites.iter().copied()).chain([last]).collect();
        nodes.sort_unstable();
        nodes.dedup();

        let prices = if only_fastest { vec![0.0] } else { self.prices(planner) };
        let chain = |prices: &[f64]| {
            let mut workspace = Workspace::default();
            workspace.is_rough = true;
            let solve = |&price: &f64| {
                planner.run(&mut workspace, self.folded_lambda(price), Solver::Exact, false)?;
                Ok(Vec::from_iter(
                    nodes.array_windows().map(|&[from, to]| self.way(price, from, &workspace.w()[from..=to])),
                ))
            };
            prices.iter().map(solve).collect::<Result<Vec<_>>>()
        };
        let solved = prices.par_chunks(prices.len().div_ceil(CHAINS)).map(chain).collect::<Result<Vec<_>>>()?.concat();
        let ways =
            (0..nodes.len() - 1).map(|cell| refined(&Vec::from_iter(solved.iter().map(|ways| ways[cell])))).collect();

        let found: Vec<Option<Station>> = (self.road.chargers.par_iter().zip(sites))
            .map(|(&(_, charger), node)| self.station(planner, node, self.outlet(pack, charger), only_fastest))
            .collect();
        let mut stations = vec![Vec::new(); nodes.len()];
        found
            .into_iter()
            .flatten()
            .for_each(|station| stations[nodes.partition_point(|&node| node < station.node)].push(station));
        let motion_j = [self.problem.w_start, self.problem.w_end].map(|w| self.vehicle.inertia_kg() * w);
        Ok(Table { nodes, ways, stations, motion_j })
    }

    /// Where a vehicle halts for a charger at `node`. It cannot halt beside another halt, so it uses that.
    pub(super) fn site(&self, node: usize) -> usize {
        let (problem, last) = (&self.problem, self.road.nodes() - 1);
        let is_at_rest = |&node: &usize| {
            problem.w_max[node] == 0.0
                || (node == 0 && problem.w_start == 0.0)
                || (node == last && problem.w_end == 0.0)
        };
        (node.saturating_sub(1)..=last.min(node + 1)).find(is_at_rest).unwrap_or(node)
    }

    fn prices(&self, planner: &Planner) -> Vec<f64> {
        let (vehicle, top_mps) =
            (&self.vehicle, crate::units::speed_mps(planner.upper().iter().copied().fold(0.5, f64::max)));
        // At this price, a level road is best driven at that speed.
        let price = |speed_mps: f64| {
            let power_w =
                vehicle.drag_kg_per_m.max(1e-5 * vehicle.mass_kg) * speed_mps.powi(3) / vehicle.drivetrain_efficiency;
            1.0 / (power_w - vehicle.auxiliary_power_w)
        };
        let between = SPEED_SHARES
            .into_iter()
            .map(|share| price(share * top_mps))
            .filter(|price| (0.0..*LAMBDA_RANGE.end()).contains(price));
        [0.0].into_iter().chain(between).chain([*LAMBDA_RANGE.end()]).collect()
    }

    fn way(&self, price: f64, first: usize, w: &[f64]) -> Way {
        let (mut time_s, mut drawn_j, mut most_j, mut least_j) = (0.0, 0.0, 0.0_f64, 0.0_f64);
        for leg in self.legs(first, w) {
            (time_s, drawn_j) =
                (time_s + leg.duration_s, drawn_j + JOULES_PER_KWH * self.vehicle.spend(leg).total_kwh());
            // The vehicle can coast, so its motion too may carry it over the tightest place.
            (most_j, least_j) =
                (most_j.max(drawn_j + self.vehicle.inertia_kg() * (w[0] - leg.to_w)), least_j.min(drawn_j));
        }
        let [from_j, to_j] = [w[0], w[w.len() - 1]].map(|w| self.vehicle.inertia_kg() * w);
        Way { price, time_s, energy_j: drawn_j + from_j - to_j, need_j: most_j, ceiling_j: to_j - (drawn_j - least_j) }
    }

    /// `None` if the vehicle cannot halt there.
    fn station(&self, planner: &Planner, node: usize, outlet: Outlet, only_fastest: bool) -> Option<Station> {
        let (reach, last) = ((STOP_REACH_M / self.road.step_m).ceil() as usize + 2, self.road.nodes() - 1);
        let (first, end) = (node.saturating_sub(reach), last.min(node + reach));
        let ends = |node: usize, price: f64| {
            let cruise_w = 0.5
                * (self.folded_lambda(price) * self.vehicle.drag_kg_per_m / self.vehicle.drivetrain_efficiency)
                    .powf(-2.0 / 3.0);
            cruise_w.min(planner.upper()[node]).max(planner.lower()[node])
        };
        let sides = |price: f64| {
            let solve = |from: usize, to: usize, ends: [f64; 2]| self.solve_part(from, to, ends, price, true);
            let (from_w, to_w) = (ends(first, price), ends(end, price));
            let (passing, up_to, on_from) = (
                solve(first, end, [from_w, to_w])?,
                solve(first, node, [from_w, 0.0])?,
                solve(node, end, [0.0, to_w])?,
            );
            let extra = |from: usize, halting: &[f64], passing: &[f64]| {
                let (halting, passing) = (self.way(price, from, halting), self.way(price, from, passing));
                Way {
                    price,
                    time_s: halting.time_s - passing.time_s,
                    energy_j: halting.energy_j - passing.energy_j,
                    need_j: 0.0,
                    ceiling_j: f64::INFINITY,
                }
            };
            Some([extra(first, &up_to, &passing[..=node - first]), extra(node, &on_from, &passing[node - first..])])
        };
        let usual = sides(if only_fastest { 0.0 } else { outlet.quickest_pace() }).or_else(|| sides(0.0))?;
        let [approach, departure] = usual.map(|usual| {
            let thrifty = Way { time_s: usual.time_s + LAST_RESORT_S, energy_j: 0.0, ..usual };
            if only_fastest || usual.energy_j <= 0.0 { vec![usual] } else { vec![usual, thrifty] }
        });
        Some(Station { node, outlet, approach, departure })
    }

    /// The profile between two nodes at one price. A part with no length can only be stood on.
    pub(super) fn solve_part(
        &self,
        first: usize,
        last: usize,
        ends: [f64; 2],
        price: f64,
        is_rough: bool,
    ) -> Option<Vec<f64>> {
        if first == last {
            return (ends == [0.0; 2]).then(|| vec![0.0]);
        }
        let (problem, mut workspace) = (self.problem.part(first, last, ends), Workspace::default());
        workspace.is_rough = is_rough;
        Planner::new(&problem).ok()?.run(&mut workspace, self.folded_lambda(price), Solver::Exact, false).ok()?;
        Some(workspace.w().to_vec())
    }
}

/// Adds ways between those that were solved. A way's price is the slope of time by energy there, so the curve
/// between two is close to the parabola that has those tangents.
fn refined(solved: &[Way]) -> Vec<Way> {
    let mut ways = vec![solved[0]];
    for &[fast, slow] in solved.array_windows() {
        let (saved_j, lost_s) = (fast.energy_j - slow.energy_j, slow.time_s - fast.time_s);
        let corner = (slow.price * saved_j - lost_s) / ((slow.price - fast.price) * saved_j);
        let [by_energy, by_time] =
            if (0.0..=1.0).contains(&corner) { [corner, fast.price * corner * saved_j / lost_s] } else { [0.5; 2] };
        for share in
            (1..=BETWEEN).map(|index| index as f64 / BETWEEN as f64).filter(|&share| share == 1.0 || lost_s > 1e-3)
        {
            let [energy, time] = [by_energy, by_time]
                .map(|corner| if share == 1.0 { 1.0 } else { 2.0 * share * (1.0 - share) * corner + share * share });
            let mixed = |value: fn(&Way) -> f64, share: f64| value(&fast) + share * (value(&slow) - value(&fast));
            ways.push(Way {
                price: if fast.price > 0.0 {
                    fast.price * (slow.price / fast.price).powf(share)
                } else {
                    share * slow.price
                },
                time_s: mixed(|way| way.time_s, time),
                energy_j: mixed(|way| way.energy_j, energy),
                need_j: mixed(|way| way.need_j, energy),
                ceiling_j: mixed(|way| way.ceiling_j, energy),
            });
        }
    }
    ways
}
