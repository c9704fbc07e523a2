//! Bounds every choice of stops, in one sweep along the road.
//!
//! A label is one choice of the stops so far, with its bounds. Only some labels leave each station, and only some drive
//! on, so the work grows in step with the stations. One that is dropped at a station is nowhere better than a kept one
//! by more than a known margin, so that one bounds it too. Those that are dropped on the road are bounded by their hull.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::lattice::Lattice;
use super::table::{ChargeTable, TableEntry};

/// Labels on the road compete with those that last stopped in the same part of it. A battery lasts for so many parts.
const PARTS_IN_RANGE: usize = 16;
/// Comparing two labels takes about as long as adding to this many bounds.
const BOUNDS_PER_COMPARISON: usize = 20;
/// A later station may be in reach on the motion that a halt would lose, which is less than this share of the battery.
const MOTION_SHARE: f64 = 0.05;

#[derive(Debug, Clone)]
struct SweepLabel {
    stations: Vec<usize>,
    /// For each lattice, at each price. On the road they are less the terms of all nodes before the label's place, so
    /// that driving changes nothing.
    bounds_s: Vec<Vec<f64>>,
    /// Those on leaving its last station.
    leaving_s: Arc<[Vec<f64>]>,
    /// For each lattice: the dropped choices that it stands for cost at least this much more.
    margins_s: Vec<f64>,
    /// Whether it is no choice, but the least bounds of many at each price.
    is_hull: bool,
}

/// A choice of stops for the whole road.
#[derive(Debug, Clone)]
pub struct Itinerary {
    pub stations: Vec<usize>,
    /// For each lattice: a bound on its time plus λ times energy, and one on that of the choices that it stands for.
    pub least_s: Vec<f64>,
    pub others_s: Vec<f64>,
}

pub struct ChargeSweep<'a> {
    pub table: &'a ChargeTable<'a>,
    pub lattices: &'a [Lattice<'a>],
    /// The most labels of a station.
    pub width: usize,
    /// The first lattice has the least λ. A choice that costs more than this by it has run out of charge.
    pub hopeless_s: f64,
    /// The lattice of the best plan's λ. Where a station has too many labels, those that cost `outclassed_s` more
    /// than another by it are dropped before any work is spent on their other lattices.
    pub centre: usize,
    pub outclassed_s: f64,
}

impl ChargeSweep<'_> {
    /// Every choice that may get there is among these, or is stood for by one. Also gives how many bounds that took.
    pub fn choices(&self) -> (Vec<Itinerary>, usize) {
        let (table, count) = (self.table, self.table.stations.len());
        let (bounds_s, margins_s) =
            (self.lattices.iter().map(Lattice::start).collect(), vec![f64::INFINITY; self.lattices.len()]);
        let start = SweepLabel { stations: Vec::new(), bounds_s, leaving_s: [].into(), margins_s, is_hull: false };
        // For each station, and the end: the first node at which its halt or a later one is felt.
        let mut unfelt = Vec::from_iter(table.stations.iter().map(|station| station.felt.start).chain([table.nodes]));
        (0..count).rev().for_each(|to| unfelt[to] = unfelt[to].min(unfelt[to + 1]));

        let (mut driving, mut effort, mut has_dropped) = (vec![self.leave(start)], 0, false);
        let mut turns = table.turns.iter().enumerate().peekable();
        let mut arrived = Vec::new();
        for (to, &unfelt) in unfelt.iter().enumerate() {
            // The price may change only where no halt is felt, or the terms on its two sides would not join up.
            while let Some((index, turn)) = turns.next_if(|(_, turn)| turn.node < unfelt) {
                self.turn(driving.iter_mut().filter(|label| self.clear_from(label) < turn.node), index);
            }
            driving = self.thinned_on_road(driving, unfelt, &mut effort);
            effort += driving.iter().flat_map(|label| &label.bounds_s).map(Vec::len).sum::<usize>();
            arrived = self.arrivals(&mut driving, (to < count).then_some(to));
            if to < count {
                let (hulls, real): (Vec<_>, Vec<_>) = arrived.drain(..).partition(|label| label.is_hull);
                let (arrivals, leaving) = (real.len(), self.after_stop(real, to, self.width));
                has_dropped |= leaving.len() < arrivals;
                let (mut kept, dropped) = self.thinned(leaving, &mut effort);
                dropped.into_iter().for_each(|(stand_in, label)| kept[stand_in].stand_for(&label));
                kept.extend(hull(self.after_stop(hulls, to, usize::MAX)));
                driving.extend(kept.into_iter().map(|label| self.leave(label)));
            }
        }
        let (hulls, real): (Vec<_>, Vec<_>) = arrived.into_iter().partition(|label| label.is_hull);
        let mut choices = Vec::from_iter(real.into_iter().map(|label| self.choice(label)));
        if let Some(any) = choices.first().cloned() {
            let of_hull = |label: SweepLabel| Itinerary { others_s: self.choice(label).others_s, ..any.clone() };
            choices.extend(hulls.into_iter().map(of_hull));
        }
        let least_s = choices.iter().map(|choice| choice.least_s[self.centre].min(choice.others_s[self.centre]));
        let least_s = least_s.fold(f64::INFINITY, f64::min);
        if let Some(any) = choices.first().filter(|_| has_dropped) {
            let mut others_s = vec![f64::NEG_INFINITY; self.lattices.len()];
            others_s[self.centre] = least_s + self.outclassed_s;
            choices.push(Itinerary { others_s, ..any.clone() });
        }
        (choices, effort)
    }

    fn choice(&self, label: SweepLabel) -> Itinerary {
        let cost_s = |(lattice, least_s): (&Lattice, &Vec<f64>)| lattice.cost_s(least_s, self.table.pack.arrival_j);
        let least_s = Vec::from_iter(self.lattices.iter().zip(&label.bounds_s).map(cost_s));
        let others_s = least_s.iter().zip(&label.margins_s).map(|(least_s, margin_s)| least_s + margin_s).collect();
        Itinerary { stations: label.stations, least_s, others_s }
    }

    /// The `labels` that have reached `station`, as they leave it, less the outclassed if there are over `width`.
    fn after_stop(&self, mut labels: Vec<SweepLabel>, station: usize, width: usize) -> Vec<SweepLabel> {
        let stop = |label: &mut SweepLabel, lattice: usize| {
            label.bounds_s[lattice] = self.lattices[lattice].stop(&label.bounds_s[lattice], station);
        };
        labels.par_iter_mut().with_min_len(16).for_each(|label| stop(label, self.centre));
        if labels.len() > width {
            labels.sort_by(|a, b| a.bounds_s[self.centre][0].total_cmp(&b.bounds_s[self.centre][0]));
            for label in std::mem::take(&mut labels) {
                let (bounds_s, most_s) =
                    (&label.bounds_s[self.centre], self.outclassed_s - label.margins_s[self.centre].min(0.0));
                let outclasses =
                    |kept: &SweepLabel| least_excess(bounds_s, &kept.bounds_s[self.centre], most_s) > most_s;
                if !labels.iter().take(self.width).any(outclasses) {
                    labels.push(label);
                }
            }
        }
        labels.par_iter_mut().for_each(|label| {
            (0..self.lattices.len()).filter(|&lattice| lattice != self.centre).for_each(|lattice| stop(label, lattice));
        });
        labels
    }

    /// The first node at which the last halt of `label` is no longer felt.
    fn clear_from(&self, label: &SweepLabel) -> usize {
        label.stations.last().map_or(0, |&from| self.table.stations[from].felt.end)
    }

    /// Puts a label that has just stopped on the road.
    fn leave(&self, mut label: SweepLabel) -> SweepLabel {
        let from = label.stations.last().copied();
        let before = TableEntry::Before(from.map_or(0, |from| self.table.stations[from].site.node));
        label.leaving_s = label.bounds_s.clone().into();
        for (lattice, bounds_s) in self.lattices.iter().zip(&mut label.bounds_s) {
            add(bounds_s, 1.0, &lattice.sum([(self.table.halts(from, None)[0], 1.0), (Some(before), -1.0)]));
        }
        label
    }

    fn turn<'l>(&self, labels: impl Iterator<Item = &'l mut SweepLabel>, index: usize) {
        let before = TableEntry::Before(self.table.turns[index].node);
        let before_s = Vec::from_iter(self.lattices.iter().map(|lattice| lattice.row(before)));
        for label in labels {
            for ((lattice, bounds_s), before_s) in self.lattices.iter().zip(&mut label.bounds_s).zip(&before_s) {
                add(bounds_s, 1.0, before_s);
                lattice.turn(bounds_s, index);
                add(bounds_s, -1.0, before_s);
            }
        }
    }

    /// The labels on halting at the station `to`, or at the end of the road. Those that have run out leave `driving`.
    fn arrivals(&self, driving: &mut Vec<SweepLabel>, to: Option<usize>) -> Vec<SweepLabel> {
        let (table, mut arrived) = (self.table, Vec::new());
        let end = to.map_or(table.nodes, |to| table.stations[to].site.node);
        let least_j = if to.is_some() { table.pack.least_j(end) } else { table.pack.arrival_j };
        // Most labels add the same entries as the one before them.
        let mut added: Option<(_, Vec<Vec<f64>>)> = None;
        driving.retain(|label| {
            let from = label.stations.last().copied();
            if to.is_some() && from.is_some_and(|from| end <= table.stations[from].site.node + 1) {
                return true;
            }
            let (whole, [departure, approach]) = (table.halts(from, None)[0], table.halts(from, to));
            let [whole, departure] = if whole == departure { [None; 2] } else { [whole, departure] };
            let entries = [(Some(TableEntry::Before(end)), 1.0), (approach, 1.0), (departure, 1.0), (whole, -1.0)];
            added.take_if(|(known, _)| *known != entries);
            let sums = || (entries, self.lattices.iter().map(|lattice| lattice.sum(entries)).collect());
            let (_, added_s) = added.get_or_insert_with(sums);

            let mut there = label.clone();
            there.stations.extend(to);
            for (index, (lattice, bounds_s)) in self.lattices.iter().zip(&mut there.bounds_s).enumerate() {
                add(bounds_s, 1.0, &added_s[index]);
                // What is proven of this stage need not hold for the labels that this one stands for.
                for &(_, stage) in table.stages.iter().filter(|(ends, _)| *ends == [from, to] && !label.is_hull) {
                    there.margins_s[index] -= lattice.tighten(bounds_s, &label.leaving_s[index], stage);
                }
            }
            let lasts = |least_j: f64| self.lattices[0].cost_s(&there.bounds_s[0], least_j) <= self.hopeless_s;
            let (lasts_here, may_last) = (lasts(least_j), lasts(least_j - MOTION_SHARE * table.pack.full_j));
            arrived.extend(lasts_here.then_some(there));
            may_last
        });
        arrived
    }

    /// Thins each part of the road that has crowded labels, of those whose halts are not felt at `node` or beyond.
    fn thinned_on_road(&self, driving: Vec<SweepLabel>, node: usize, effort: &mut usize) -> Vec<SweepLabel> {
        let part_nodes = self.table.range_nodes.div_ceil(PARTS_IN_RANGE).max(1);
        let mut parts = BTreeMap::<Option<usize>, Vec<SweepLabel>>::new();
        for label in driving {
            let last = label.stations.last().filter(|_| self.clear_from(&label) < node);
            parts.entry(last.map(|&last| self.table.stations[last].site.node / part_nodes)).or_default().push(label);
        }
        let thinned = |(part, labels): (Option<usize>, Vec<SweepLabel>)| {
            if part.is_none() || labels.len() <= 2 * (self.width + 1) {
                return labels;
            }
            let (hulls, real): (Vec<_>, Vec<_>) = labels.into_iter().partition(|label| label.is_hull);
            let (mut kept, dropped) = self.thinned(real, effort);
            kept.extend(hull(hulls.into_iter().chain(dropped.into_iter().map(|(_, label)| label))));
            kept
        };
        parts.into_iter().flat_map(thinned).collect()
    }

    /// Keeps the cheapest label, and then each time the one that those kept stand for worst where chargers sell.
    /// Also gives the others, each with the index of the kept one that stands for it best.
    fn thinned(&self, labels: Vec<SweepLabel>, effort: &mut usize) -> (Vec<SweepLabel>, Vec<(usize, SweepLabel)>) {
        if labels.len() <= self.width {
            return (labels, Vec::new());
        }
        *effort += self.width * labels.len() * BOUNDS_PER_COMPARISON;
        // Each label that is left, with its rank and the kept one that stands for it best.
        let mut left = Vec::from_iter(labels.into_iter().map(|label| (label.bounds_s[self.centre][0], None, label)));
        let mut kept: Vec<SweepLabel> = Vec::new();
        while kept.len() < self.width {
            let Some(next) = (0..left.len()).min_by(|&a, &b| left[a].0.total_cmp(&left[b].0)) else { break };
            let (.., keeper) = left.swap_remove(next);
            left.par_iter_mut().with_min_len(64).for_each(|(rank_s, stand_in, label)| {
                let floor_s = if stand_in.is_some() { *rank_s } else { f64::NEG_INFINITY };
                let margin_s = self.lattices.iter().enumerate().try_fold(f64::INFINITY, |least_s, (index, lattice)| {
                    let (these, those) = (&label.bounds_s[index][..lattice.selling], &keeper.bounds_s[index]);
                    Some(least_excess(these, those, floor_s).min(least_s)).filter(|&least_s| least_s > floor_s)
                });
                if let Some(margin_s) = margin_s.or(stand_in.is_none().then_some(floor_s)) {
                    (*rank_s, *stand_in) = (margin_s, Some(kept.len()));
                }
            });
            kept.push(keeper);
        }
        (kept, left.into_iter().map(|(_, stand_in, label)| (stand_in.unwrap_or(0), label)).collect())
    }
}

impl SweepLabel {
    fn stand_for(&mut self, dropped: &Self) {
        for (lattice, margin_s) in self.margins_s.iter_mut().enumerate() {
            let excess_s = least_excess(&dropped.bounds_s[lattice], &self.bounds_s[lattice], f64::NEG_INFINITY);
            *margin_s = margin_s.min(excess_s + dropped.margins_s[lattice].min(0.0));
        }
    }
}

/// One label that bounds all of `labels`, and all that they stand for.
fn hull(labels: impl IntoIterator<Item = SweepLabel>) -> Option<SweepLabel> {
    let lowered = |mut label: SweepLabel| {
        for (bounds_s, margin_s) in label.bounds_s.iter_mut().zip(&mut label.margins_s) {
            let lowering_s = std::mem::take(margin_s).min(0.0);
            bounds_s.iter_mut().for_each(|bound_s| *bound_s += lowering_s);
        }
        SweepLabel { is_hull: true, ..label }
    };
    labels.into_iter().map(lowered).reduce(|mut hull, label| {
        let pairs = hull.bounds_s.iter_mut().flatten().zip(label.bounds_s.iter().flatten());
        pairs.for_each(|(least_s, bound_s)| *least_s = least_s.min(*bound_s));
        hull
    })
}

fn add(values: &mut [f64], sign: f64, others: &[f64]) {
    values.iter_mut().zip(others).for_each(|(value, other)| *value += sign * other);
}

/// The least by which `values` exceed `others`. If that is not above `floor`, it may give any value that is not.
fn least_excess(values: &[f64], others: &[f64], floor: f64) -> f64 {
    let mut least = f64::INFINITY;
    for (value, other) in values.iter().zip(others) {
        if value - other < least {
            least = value - other;
            if least <= floor {
                break;
            }
        }
    }
    least
}
