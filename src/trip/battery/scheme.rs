//! Where to charge and how much: a shortest path over the cells of the road and levels of charge.
//!
//! It sweeps back from the end with the cost to go from each level. A stop's time is the difference of two values of
//! one function of charge, so the best level to leave with is a running minimum. The time is linear in the cells.

use super::pack::Pack;
use super::table::{Station, Table, Way};

const LEVELS: usize = 400;

/// A stop, and the drive up to it.
#[derive(Debug, Clone, Copy)]
pub struct Halt<'a> {
    pub station: &'a Station,
    pub arrival_j: f64,
    pub departure_j: f64,
}

#[derive(Debug, Clone)]
pub struct Scheme<'a> {
    pub halts: Vec<Halt<'a>>,
    /// About what a joule is worth on the way to each halt, and to the end.
    pub prices: Vec<f64>,
    /// As the table has them.
    pub time_s: f64,
    pub energy_j: f64,
}

/// The cost to go, at even levels from the least charge that gets there. It is infinite below that.
#[derive(Clone)]
struct ToGo {
    least_j: f64,
    spacing_j: f64,
    costs_s: Vec<f64>,
}

impl ToGo {
    fn new(least_j: f64, most_j: f64, cost_s: impl Fn(f64) -> f64) -> Self {
        let spacing_j = ((most_j - least_j) / LEVELS as f64).max(1e-6);
        // A hair above each level, so that rounding cannot put the first out of reach.
        let costs_s = (0..=LEVELS).map(|level| cost_s(least_j + (level as f64 + 1e-6) * spacing_j)).collect();
        Self { least_j: if least_j > most_j { f64::INFINITY } else { least_j }, spacing_j, costs_s }
    }

    fn at(&self, charge_j: f64) -> f64 {
        let position = ((charge_j - self.least_j) / self.spacing_j).min(LEVELS as f64);
        if position < 0.0 {
            return f64::INFINITY;
        }
        let level = (position as usize).min(LEVELS - 1);
        let (below, above) = (self.costs_s[level], self.costs_s[level + 1]);
        if below.is_finite() { below + (position - level as f64) * (above - below) } else { below }
    }
}

struct Search<'a> {
    table: &'a Table,
    pack: Pack,
    lambda: f64,
    /// What a second of standing costs, with the auxiliaries' energy.
    standing: f64,
    auxiliary_w: f64,
    /// The most charge and motion together.
    most_j: f64,
}

/// For one station: the cost of leaving it with each charge, and of the best stop with each charge on arrival.
struct Stop {
    leaving: ToGo,
    arriving: ToGo,
}

impl Table {
    /// `None` if no way gets there without the `shunned` station.
    pub fn scheme(&self, pack: Pack, lambda: f64, auxiliary_w: f64, shunned: Option<&Station>) -> Option<Scheme<'_>> {
        let motion_j = self.ways.iter().flatten().map(|way| way.ceiling_j).fold(self.motion_j[0], f64::max);
        let search = Search {
            table: self,
            pack,
            lambda,
            standing: 1.0 + lambda * auxiliary_w,
            auxiliary_w,
            most_j: pack.full_j + motion_j,
        };
        // For each node of the table: on from it, its stops, and the best of those.
        let mut layers: Vec<(ToGo, Vec<Stop>, ToGo)> = Vec::new();
        for cell in (0..self.nodes.len()).rev() {
            let onward = match layers.last() {
                None => ToGo::new(pack.arrival_j + self.motion_j[1], search.most_j, |_| 0.0),
                Some((.., next)) => search.through(&self.ways[cell], next),
            };
            let closed = ToGo { least_j: f64::INFINITY, ..onward.clone() };
            let stop = |station| {
                search.stop(
                    station,
                    if shunned.is_some_and(|shunned| std::ptr::eq(shunned, station)) { &closed } else { &onward },
                )
            };
            let stops: Vec<Stop> = self.stations[cell].iter().map(stop).collect();
            let halting = Vec::from_iter(
                self.stations[cell]
                    .iter()
                    .zip(&stops)
                    .map(|(station, stop)| search.through(&station.approach, &stop.arriving)),
            );
            let all = || halting.iter().chain([&onward]);
            let least_j = all().map(|to_go| to_go.least_j).fold(f64::INFINITY, f64::min);
            let best = ToGo::new(least_j, search.most_j, |charge_j| {
                all().map(|to_go| to_go.at(charge_j)).fold(f64::INFINITY, f64::min)
            });
            layers.push((onward, stops, best));
        }
        layers.reverse();
        search.follow(&layers)
    }
}

impl<'a> Search<'a> {
    /// The cost from `charge_j` by `way`, and the charge that it ends with.
    fn drive(&self, way: &Way, charge_j: f64, next: &ToGo) -> (f64, f64) {
        let end_j = (charge_j - way.energy_j).min(self.pack.full_j + way.ceiling_j);
        let is_enough = charge_j >= self.pack.reserve_j + way.need_j;
        (if is_enough { way.time_s + self.lambda * (charge_j - end_j) + next.at(end_j) } else { f64::INFINITY }, end_j)
    }

    fn best<'w>(&self, ways: &'w [Way], charge_j: f64, next: &ToGo) -> (f64, f64, &'w Way) {
        let outcomes = ways.iter().map(|way| (self.drive(way, charge_j, next), way));
        outcomes.fold(
            (f64::INFINITY, charge_j, &ways[0]),
            |best, ((cost_s, end_j), way)| if cost_s < best.0 { (cost_s, end_j, way) } else { best },
        )
    }

    fn through(&self, ways: &[Way], next: &ToGo) -> ToGo {
        let fits = ways.iter().filter(|way| self.pack.full_j + way.ceiling_j >= next.least_j);
        let least_j = fits
            .map(|way| (self.pack.reserve_j + way.need_j).max(next.least_j + way.energy_j))
            .fold(f64::INFINITY, f64::min);
        ToGo::new(least_j, self.most_j, |charge_j| self.best(ways, charge_j, next).0)
    }

    fn stop(&self, station: &Station, onward: &ToGo) -> Stop {
        let (outlet, moving_off) = (&station.outlet, self.through(&station.departure, onward));
        let leaving = ToGo::new(moving_off.least_j, outlet.top_j, |charge_j| {
            self.standing * outlet.filled_s(charge_j) + moving_off.at(charge_j)
        });
        let mut from_here = leaving.clone();
        (0..LEVELS)
            .rev()
            .for_each(|level| from_here.costs_s[level] = from_here.costs_s[level].min(from_here.costs_s[level + 1]));
        let least_j = if leaving.least_j.is_finite() { self.pack.reserve_j } else { f64::INFINITY };
        let cost_s = |charge_j: f64| {
            let spared_s = outlet.spared_s(charge_j.min(outlet.top_j));
            self.standing * (outlet.charger.wait_s - spared_s) + from_here.at(charge_j.max(leaving.least_j))
        };
        Stop { arriving: ToGo::new(least_j, self.most_j, cost_s), leaving }
    }

    /// Drives forward by the costs to go.
    fn follow(&self, layers: &[(ToGo, Vec<Stop>, ToGo)]) -> Option<Scheme<'a>> {
        let table = self.table;
        let mut scheme = Scheme {
            halts: Vec::new(),
            prices: Vec::new(),
            time_s: 0.0,
            energy_j: table.motion_j[1] - table.motion_j[0],
        };
        let (mut charge_j, mut prices) = (self.pack.start_j + table.motion_j[0], Vec::new());
        let take = |ways: &[Way], charge_j: &mut f64, next: &ToGo, totals: &mut [f64; 2]| {
            let (cost_s, end_j, way) = self.best(ways, *charge_j, next);
            (totals[0], totals[1], *charge_j) = (totals[0] + way.time_s, totals[1] + *charge_j - end_j, end_j);
            cost_s.is_finite().then_some(way.price)
        };
        let mut totals = [0.0; 2];
        for (cell, (onward, stops, _)) in layers.iter().enumerate() {
            let halting = table.stations[cell]
                .iter()
                .zip(stops)
                .map(|(station, stop)| (self.best(&station.approach, charge_j, &stop.arriving).0, station, stop));
            if let Some((_, station, stop)) =
                halting.filter(|(cost_s, ..)| *cost_s < onward.at(charge_j)).min_by(|a, b| a.0.total_cmp(&b.0))
            {
                take(&station.approach, &mut charge_j, &stop.arriving, &mut totals)?;
                let ToGo { least_j, spacing_j, costs_s } = &stop.leaving;
                let lowest = (((charge_j - least_j) / spacing_j).ceil() as usize).min(LEVELS);
                let level = (lowest..=LEVELS).min_by(|&a, &b| costs_s[a].total_cmp(&costs_s[b]))?;
                let (outlet, departure_j) =
                    (&station.outlet, (least_j + (level as f64 + 1e-6) * spacing_j).max(charge_j));
                let standing_s = outlet.charger.wait_s + outlet.filled_s(departure_j) - outlet.spared_s(charge_j);
                totals = [totals[0] + standing_s, totals[1] + standing_s * self.auxiliary_w];
                scheme.halts.push(Halt {
                    station,
                    arrival_j: charge_j,
                    departure_j: departure_j.min(self.pack.full_j),
                });
                scheme.prices.push(crate::route::median(&mut std::mem::take(&mut prices)));
                charge_j = departure_j;
                take(&station.departure, &mut charge_j, onward, &mut totals)?;
            }
            match layers.get(cell + 1) {
                Some((.., next)) => prices.push(take(&table.ways[cell], &mut charge_j, next, &mut totals)?),
                None => scheme.prices.push(crate::route::median(&mut prices)),
            }
        }
        Some(Scheme { time_s: totals[0], energy_j: scheme.energy_j + totals[1], ..scheme })
    }
}
