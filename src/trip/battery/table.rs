//! Lower bounds on time plus a price times energy, for the stretches of road between chargers.
//!
//! The bound of a plan is a sum of one term for each node. So one solve of the whole road at a price, and one of the
//! road around each charger with a halt, bound the drive between any two stops.

use std::ops::Range;

use rayon::prelude::*;

use super::pack::Site;
use crate::planner::{Halt, Pack, Planner, Stage, Workspace};
use crate::trip::setup::Trip;

/// A halt is solved over this much road on each side. What it changes beyond that only loosens the bound.
const HALT_REACH_M: f64 = 1500.0;
/// The charge is bounded on the way where it turns by at least this share of the battery, as at a summit.
const LEAST_TURN: f64 = 2e-3;
/// A price gets a column if the straight line between its neighbours loses more than about this share of the bound.
const LINE_LOSS: f64 = 2e-5;

/// A charger that the vehicle can halt at.
pub struct TableStation {
    pub site: Site,
    /// `None` if the road stops there anyway.
    halt: Option<Halt>,
    /// The nodes whose terms the halt changes.
    pub felt: Range<usize>,
}

/// A node at which the charge is at its lowest or its highest for a while.
#[derive(Debug, Clone, Copy)]
pub struct Turn {
    pub node: usize,
    pub is_low: bool,
}

/// What the table holds at each price, in seconds. Indices are those of stations and of turns.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum TableEntry {
    /// The terms of all nodes before this one, with no halt.
    Before(usize),
    /// The most that the motion at a turn is worth.
    Motion(usize),
    /// What a station's halt adds to the terms of these nodes.
    Halting { station: usize, from: usize, until: usize },
}

pub struct ChargeTable<'a> {
    trip: &'a Trip,
    planner: &'a Planner<'a>,
    pub pack: Pack,
    pub stations: Vec<TableStation>,
    pub turns: Vec<Turn>,
    pub nodes: usize,
    /// About how many of them a full battery lasts for.
    pub range_nodes: usize,
    /// In order.
    pub entries: Vec<TableEntry>,
    /// Each price, in order, with the value of each entry.
    pub columns: Vec<(f64, Vec<f64>)>,
    /// What solved choices have proven of the drive between two stations. `None` stands for an end of the road.
    pub stages: Vec<([Option<usize>; 2], Stage)>,
    /// Where the charge of the last of those needed its bounds.
    pub cuts: Vec<usize>,
    /// The travel time at the highest price.
    pub slowest_s: f64,
    workspace: Workspace,
}

impl<'a> ChargeTable<'a> {
    /// `w` is a profile much like the plan.
    pub fn new(trip: &'a Trip, planner: &'a Planner<'a>, pack: Pack, w: &[f64]) -> Self {
        let nodes = w.len();
        let station = |site: Site| match planner.upper()[site.node] {
            0.0 => Some(TableStation { felt: site.node..site.node, halt: None, site }),
            _ => planner.halt_ceiling(site.node, HALT_REACH_M).map(|halt| TableStation {
                felt: halt.first..halt.first + halt.w.len(),
                halt: Some(halt),
                site,
            }),
        };
        let stations = Vec::from_iter(trip.sites(pack).into_iter().filter_map(station));
        let drains_j = trip.planned_drains_j(w);
        let drawn_j: f64 = drains_j.iter().map(|drain_j| drain_j.max(0.0)).sum();
        let turns = turns(drains_j.into_iter(), LEAST_TURN * pack.full_j);
        let of_station =
            |station: &TableStation| [station.felt.start + 1, station.site.node, station.felt.end.saturating_sub(1)];
        let seams = stations.iter().flat_map(of_station).chain(turns.iter().map(|turn| turn.node)).collect();
        let mut table = Self {
            trip,
            planner,
            pack,
            stations,
            turns,
            nodes,
            range_nodes: (nodes as f64 * (pack.full_j / drawn_j).min(1.0)) as usize,
            entries: Vec::new(),
            columns: Vec::new(),
            stages: Vec::new(),
            cuts: Vec::new(),
            slowest_s: 0.0,
            workspace: Workspace::with_seams(seams),
        };
        let places =
            table.stations.iter().map(|station| station.site.node).chain(table.turns.iter().map(|turn| turn.node));
        let mut entries = Vec::from_iter(places.chain([0, nodes]).map(TableEntry::Before));
        entries.extend((0..table.turns.len()).map(TableEntry::Motion));
        for from in (0..table.stations.len()).map(Some).chain([None]) {
            entries.extend(table.halts(from, None).into_iter().chain(table.halts(None, from)).flatten());
            // Only stations that are near each other change what their halts add.
            let Some(from) = from else { continue };
            let farthest = *planner.felt((table.stations[from].felt.end + 2).min(nodes - 1), HALT_REACH_M).end();
            let is_near = |&to: &usize| table.stations[to].site.node <= farthest;
            let near = (from + 1..table.stations.len()).take_while(is_near);
            entries.extend(near.flat_map(|to| table.halts(Some(from), Some(to))).flatten());
        }
        entries.sort_unstable();
        entries.dedup();
        table.entries = entries;
        table
    }

    /// What the halts at its two ends add to the drive between two stations. `None` stands for an end of the road.
    pub fn halts(&self, from: Option<usize>, to: Option<usize>) -> [Option<TableEntry>; 2] {
        let first = from.map_or(0, |from| self.stations[from].site.node);
        let end = to.map_or(self.nodes, |to| self.stations[to].site.node);
        let entry = |station: usize| {
            let felt = &self.stations[station].felt;
            let (from, until) = (felt.start.max(first), felt.end.min(end));
            (from < until).then_some(TableEntry::Halting { station, from, until })
        };
        match [from.and_then(entry), to.and_then(entry)] {
            // A node has one term, so of two halts that are felt at the same nodes only the first counts.
            [departure @ Some(TableEntry::Halting { until, .. }), Some(TableEntry::Halting { from, .. })]
                if from < until =>
            {
                [departure, None]
            }
            both => both,
        }
    }

    /// Solves the road at `price`.
    pub fn add(&mut self, price: f64) {
        let (trip, planner, weights) = (self.trip, self.planner, self.trip.weights(price));
        let (passing_s, accuracy) = planner.passing_bounds_s(&mut self.workspace, weights);
        let halting = |station: &TableStation| {
            station.halt.as_ref().map_or(Vec::new(), |halt| planner.halting_bounds_s(halt, &self.workspace, accuracy))
        };
        let halting_s: Vec<Vec<f64>> = self.stations.par_iter().map(halting).collect();
        // `Before` comes first, and in order.
        let (mut reached, mut before_s) = (0, 0.0);
        let value = |entry: &TableEntry| match *entry {
            TableEntry::Before(node) => {
                before_s += passing_s[reached..node].iter().sum::<f64>();
                reached = node;
                let waits = trip.stops.iter().filter(|&&(at, _)| at.min(self.nodes - 2) < node);
                before_s + weights.time() * waits.map(|(_, wait_s)| wait_s).sum::<f64>() - price * trip.unspent_j(node)
            }
            TableEntry::Motion(turn) => planner.motion_worth_s(&self.workspace, self.turns[turn].node),
            TableEntry::Halting { station, from, until } => {
                let halted_s = &halting_s[station][from - self.stations[station].felt.start..];
                halted_s
                    .iter()
                    .zip(&passing_s[from..until])
                    .map(|(halted_s, passing_s)| halted_s - passing_s)
                    .filter(|added_s| !added_s.is_nan())
                    .sum()
            }
        };
        let column = (price, self.entries.iter().map(value).collect());
        self.columns.insert(self.columns.partition_point(|(known, _)| *known < price), column);
        self.slowest_s = self.slowest_s.max(trip.legs(0, self.workspace.w()).map(|leg| leg.duration_s).sum());
    }

    /// Whether a column is within this `factor` of `price`.
    pub fn spans(&self, price: f64, factor: f64) -> bool {
        self.columns.iter().any(|(known, _)| (price / factor..=price * factor).contains(known))
    }

    /// Up to two of `prices` whose columns would raise the bounds most.
    pub fn missing_prices(&self, prices: &[f64]) -> Vec<f64> {
        let (mut known, mut missing) = (Vec::from_iter(self.columns.iter().map(|(price, _)| *price)), Vec::new());
        for _ in 0..2 {
            // A bound goes with about the cube root of the price.
            let loss = |price: f64| {
                let above = known.partition_point(|&known| known <= price);
                let [below, above] = [known.get(above.wrapping_sub(1)), known.get(above)];
                let worth = |price: f64| (price + 0.1 * self.columns[1].0).cbrt();
                let line = |(&below, &above): (&f64, &f64)| {
                    worth(below) + (worth(above) - worth(below)) * (price - below) / (above - below)
                };
                below.zip(above).map_or(0.0, |ends| 1.0 - line(ends) / worth(price))
            };
            let worst = prices
                .iter()
                .copied()
                .filter(|&price| loss(price) > LINE_LOSS)
                .max_by(|&a, &b| loss(a).total_cmp(&loss(b)));
            missing.extend(worst);
            known.extend(worst);
            known.sort_by(f64::total_cmp);
        }
        missing
    }

    /// About how many nodes [`Self::add`] solves.
    pub fn effort(&self) -> usize {
        self.nodes + self.stations.iter().map(|station| station.felt.len()).sum::<usize>()
    }
}

/// Each node from which the charge goes on to turn back by more than `least_j`.
fn turns(drains_j: impl Iterator<Item = f64>, least_j: f64) -> Vec<Turn> {
    let (mut turns, mut next) = (Vec::new(), Turn { node: 0, is_low: true });
    let mut turned_j = 0.0;
    for (step, drain_j) in drains_j.enumerate() {
        turned_j += if next.is_low { -drain_j } else { drain_j };
        if turned_j > least_j {
            turns.extend((next.node > 0).then_some(next));
            next.is_low = !next.is_low;
        }
        if turned_j > least_j || turned_j < 0.0 {
            (next.node, turned_j) = (step + 1, 0.0);
        }
    }
    turns
}
