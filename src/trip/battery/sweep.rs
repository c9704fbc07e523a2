//! Bounds every choice of stops, in one sweep along the road.
//!
//! A label is one choice of the stops so far, with its bounds on leaving the last. Each station keeps only some labels.
//! One that is dropped is nowhere better than a kept one by less than a known margin, so that one bounds it too.

use rayon::prelude::*;

use super::lattice::Lattice;
use super::table::ChargeTable;

#[derive(Debug, Clone)]
struct SweepLabel {
    stations: Vec<usize>,
    /// For each lattice, at each price.
    bounds_s: Vec<Vec<f64>>,
    /// For each lattice: the dropped choices that it stands for cost at least this much more.
    margins_s: Vec<f64>,
}

/// A choice of stops for the whole road.
#[derive(Debug, Clone)]
pub struct Itinerary {
    pub stations: Vec<usize>,
    /// For each lattice: a bound on its time plus λ times energy, and one on that of the choices that it stands for.
    pub own_s: Vec<f64>,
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
        let count = self.table.stations.len();
        let bounds_s = self.lattices.iter().map(Lattice::start).collect();
        let start = SweepLabel { stations: Vec::new(), bounds_s, margins_s: vec![f64::INFINITY; self.lattices.len()] };
        // The labels that reach each station, and then the end of the road.
        let mut reached: Vec<Vec<SweepLabel>> = vec![Vec::new(); count + 1];
        let (mut labels, mut effort, mut has_dropped) = (vec![start], 0, false);
        for next in 0..=count {
            let extended: Vec<_> = labels.par_iter().flat_map_iter(|label| self.extend(label)).collect();
            for (station, label) in extended {
                effort += label.bounds_s.iter().map(Vec::len).sum::<usize>();
                reached[station].push(label);
            }
            labels = std::mem::take(&mut reached[next]);
            if next < count {
                let arrived = labels.len();
                labels = self.after_stop(labels, next);
                has_dropped |= labels.len() < arrived;
                labels = self.thinned(labels);
            }
        }
        let mut choices = Vec::from_iter(labels.into_iter().map(|label| self.choice(label)));
        let least_s = choices.iter().map(|choice| choice.own_s[self.centre].min(choice.others_s[self.centre]));
        let least_s = least_s.fold(f64::INFINITY, f64::min);
        if let Some(any) = choices.first().filter(|_| has_dropped) {
            let mut others_s = vec![f64::NEG_INFINITY; self.lattices.len()];
            others_s[self.centre] = least_s + self.outclassed_s;
            choices.push(Itinerary { others_s, ..any.clone() });
        }
        (choices, effort)
    }

    fn choice(&self, label: SweepLabel) -> Itinerary {
        let cost_s = |(lattice, own_s): (&Lattice, &Vec<f64>)| lattice.cost_s(own_s, self.table.pack.arrival_j);
        let own_s = Vec::from_iter(self.lattices.iter().zip(&label.bounds_s).map(cost_s));
        let others_s = own_s.iter().zip(&label.margins_s).map(|(own_s, margin_s)| own_s + margin_s).collect();
        Itinerary { stations: label.stations, own_s, others_s }
    }

    /// The `labels` that have reached `station`, as they leave it, less those that are outclassed.
    fn after_stop(&self, mut labels: Vec<SweepLabel>, station: usize) -> Vec<SweepLabel> {
        let stop = |label: &mut SweepLabel, lattice: usize| {
            label.bounds_s[lattice] = self.lattices[lattice].stop(&label.bounds_s[lattice], station);
        };
        labels.par_iter_mut().with_min_len(16).for_each(|label| stop(label, self.centre));
        if labels.len() > self.width {
            labels.sort_by(|a, b| a.bounds_s[self.centre][0].total_cmp(&b.bounds_s[self.centre][0]));
            for label in std::mem::take(&mut labels) {
                let excess_s =
                    |kept: &SweepLabel| least_excess(&label.bounds_s[self.centre], &kept.bounds_s[self.centre]);
                let margin_s = label.margins_s[self.centre].min(0.0);
                if labels.iter().take(self.width).all(|kept| excess_s(kept) + margin_s < self.outclassed_s) {
                    labels.push(label);
                }
            }
        }
        labels.par_iter_mut().for_each(|label| {
            (0..self.lattices.len()).filter(|&lattice| lattice != self.centre).for_each(|lattice| stop(label, lattice));
        });
        labels
    }

    /// Drives on from `label` to each later station that is in reach, and to the end of the road.
    fn extend(&self, label: &SweepLabel) -> Vec<(usize, SweepLabel)> {
        let (table, from) = (self.table, label.stations.last().copied());
        let (first, clear) =
            from.map_or((0, 0), |from| (table.stations[from].site.node, table.stations[from].felt.end));
        let (mut passing_s, mut reached) = (label.bounds_s.clone(), first);
        let mut turns = table.turns.iter().enumerate().filter(|(_, turn)| turn.node > clear.max(first)).peekable();
        let mut extended = Vec::new();
        for to in from.map_or(0, |from| from + 1)..=table.stations.len() {
            let station = table.stations.get(to);
            let end = station.map_or(table.nodes, |station| station.site.node);
            if from.is_some() && station.is_some() && end <= first + 1 {
                continue;
            }
            // The price may change only where no halt is felt, or the terms on its two sides would not join up.
            let unfelt = table.stations[to.min(table.stations.len())..].iter().map(|later| later.felt.start).min();
            let passed =
                Vec::from_iter(std::iter::from_fn(|| turns.next_if(|(_, turn)| turn.node < unfelt.unwrap_or(end))));
            let halts = table.halts(from, station.map(|_| to));
            let stages = table.stages.iter().filter(|(ends, _)| *ends == [from, station.map(|_| to)]);
            let mut bounds_s = Vec::new();
            for ((lattice, passing_s), leaving_s) in self.lattices.iter().zip(&mut passing_s).zip(&label.bounds_s) {
                let mut node = reached;
                if let Some(departure) = table.halts(from, None)[0].filter(|_| reached == first && !passed.is_empty()) {
                    lattice.add(passing_s, departure);
                }
                for &(index, turn) in &passed {
                    lattice.drive(passing_s, node, turn.node);
                    lattice.turn(passing_s, index);
                    node = turn.node;
                }
                let mut own_s = passing_s.clone();
                lattice.drive(&mut own_s, node, end);
                // Once a turn is passed, the departure is in the passing bounds.
                halts[usize::from(node > first)..].iter().flatten().for_each(|&halt| lattice.add(&mut own_s, halt));
                stages.clone().for_each(|&(_, stage)| lattice.tighten(&mut own_s, leaving_s, stage));
                bounds_s.push(own_s);
            }
            reached = passed.last().map_or(reached, |(_, turn)| turn.node);
            let least_j = if station.is_some() { table.pack.least_j(end) } else { table.pack.arrival_j };
            if self.lattices[0].cost_s(&bounds_s[0], least_j) > self.hopeless_s {
                // A later station may be in reach on the motion that a halt would lose, but not one that is far off.
                match self.lattices[0].cost_s(&bounds_s[0], least_j - 0.05 * table.pack.full_j) > self.hopeless_s {
                    true => break,
                    false => continue,
                }
            }
            let stations = label.stations.iter().copied().chain(station.map(|_| to)).collect();
            extended.push((to, SweepLabel { stations, bounds_s, margins_s: label.margins_s.clone() }));
        }
        extended
    }

    /// Keeps the cheapest label, and then each time the one that those kept stand for worst.
    fn thinned(&self, labels: Vec<SweepLabel>) -> Vec<SweepLabel> {
        if labels.len() <= self.width {
            return labels;
        }
        let least = |values: &mut dyn Iterator<Item = f64>| values.fold(f64::INFINITY, f64::min);
        let margins_s = |label: &SweepLabel, kept: &SweepLabel| {
            Vec::from_iter(label.bounds_s.iter().zip(&kept.bounds_s).map(|(own_s, kept_s)| least_excess(own_s, kept_s)))
        };
        // Each label that is left, with its rank and the kept one that stands for it best.
        let mut left = Vec::from_iter(labels.into_iter().map(|label| (label.bounds_s[self.centre][0], None, label)));
        let mut kept: Vec<SweepLabel> = Vec::new();
        while kept.len() < self.width {
            let Some(next) = (0..left.len()).min_by(|&a, &b| left[a].0.total_cmp(&left[b].0)) else { break };
            let (.., keeper) = left.swap_remove(next);
            left.par_iter_mut().with_min_len(64).for_each(|(rank_s, stand_in, label)| {
                let margin_s = least(&mut margins_s(label, &keeper).into_iter());
                if stand_in.is_none() || margin_s > *rank_s {
                    (*rank_s, *stand_in) = (margin_s, Some(kept.len()));
                }
            });
            kept.push(keeper);
        }
        for (_, stand_in, label) in left {
            let keeper = &mut kept[stand_in.unwrap_or(0)];
            for (lattice, margin_s) in margins_s(&label, keeper).into_iter().enumerate() {
                let own_s = margin_s + label.margins_s[lattice].min(0.0);
                keeper.margins_s[lattice] = keeper.margins_s[lattice].min(own_s);
            }
        }
        kept
    }
}

/// The least by which `values` exceed `others`, on four lanes.
fn least_excess(values: &[f64], others: &[f64]) -> f64 {
    let mut least = [f64::INFINITY; 4];
    for (values, others) in values.chunks(4).zip(others.chunks(4)) {
        for ((least, value), other) in least.iter_mut().zip(values).zip(others) {
            *least = if value - other < *least { value - other } else { *least };
        }
    }
    least.into_iter().fold(f64::INFINITY, f64::min)
}
