//! The quickest charging stops for a drive whose speeds are given: a shortest path over the chargers, and the charge on
//! reaching them.

use super::pack::Site;
use super::visits::Visit;
use crate::planner::{Pack, Planner};
use crate::trip::setup::Trip;

/// A stop charges to what the next stage needs, or to one of this many levels.
const LEVELS: usize = 200;
/// With more sites than this, a driver weighs only one in each stretch of this length.
const MANY_SITES: usize = 64;
const STRETCH_M: f64 = 5000.0;
/// Far enough for a lorry to get back to its speed.
const HALT_REACH_M: f64 = 3000.0;

/// What some steps in a row do to the charge.
#[derive(Debug, Clone, Copy)]
struct Haul {
    time_s: f64,
    drain_j: f64,
    /// The least charge to start with, which is infinite if a full battery is not enough, and the most to end with.
    need_j: f64,
    most_left_j: f64,
}

impl Haul {
    /// `end` is a node that it reaches.
    fn none(pack: Pack, end: usize) -> Self {
        Self::step(pack, end, 0.0, 0.0)
    }

    fn step(pack: Pack, end: usize, time_s: f64, drain_j: f64) -> Self {
        let (need_j, most_left_j) = (pack.least_j(end) + drain_j.max(0.0), pack.full_j - drain_j.max(0.0));
        Self { time_s, drain_j, need_j, most_left_j }
    }

    fn then(self, next: Self) -> Self {
        Self {
            time_s: self.time_s + next.time_s,
            drain_j: self.drain_j + next.drain_j,
            need_j: if self.most_left_j < next.need_j {
                f64::INFINITY
            } else {
                self.need_j.max(self.drain_j + next.need_j)
            },
            most_left_j: next.most_left_j.min(self.most_left_j - next.drain_j),
        }
    }
}

/// One way to get to a site.
#[derive(Debug, Clone)]
struct StopArrival {
    time_s: f64,
    charge_j: f64,
    /// Each site that it has stopped at, with the charge on leaving, or 0 for what the next stage needs.
    stops: Vec<(usize, f64)>,
}

impl Trip {
    fn stage(&self, pack: Pack, first: usize, w: &[f64]) -> Haul {
        let steps = self.legs(first, w).zip(self.drains_j(first, w));
        let end = first + w.len() - 1;
        steps.fold(Haul::none(pack, end), |stage, (leg, drain_j)| {
            stage.then(Haul::step(pack, end, leg.duration_s, drain_j))
        })
    }

    /// Where there are many, only the first, and the quickest of each stretch.
    fn sites_worth_trying(&self, pack: Pack) -> Vec<Site> {
        let sites = self.sites(pack);
        if sites.len() <= MANY_SITES {
            return sites;
        }
        let stretch = |site: &Site| (self.road.distance_at_m(site.node) / STRETCH_M) as usize;
        let delay_s = |site: &Site| {
            site.outlet.delay_s(0.0, 0.5 * pack.full_j) + site.outlet.detour_j * site.outlet.departure(0.0).s_per_j
        };
        let stretches = sites[1..].chunk_by(|a, b| stretch(a) == stretch(b));
        let quickest = stretches.filter_map(|alike| alike.iter().min_by(|a, b| delay_s(a).total_cmp(&delay_s(b))));
        sites[..1].iter().chain(quickest).cloned().collect()
    }

    /// For a drive that passes the other chargers as `passing` does. `None` if the battery does not last at that speed.
    pub(crate) fn quickest_visits(&self, planner: &Planner, pack: Pack, passing: &[f64]) -> Option<Vec<Visit>> {
        let sites = self.sites_worth_trying(pack);
        // What a halt adds to the drive up to each site, and to the drive on from it.
        let halts = Vec::from_iter(sites.iter().map(|site| {
            let halt = planner.fastest_halt(passing, site.node, HALT_REACH_M)?;
            let added = |first: usize, w: &[f64]| {
                let (halting, passing) =
                    (self.stage(pack, first, w), self.stage(pack, first, &passing[first..][..w.len()]));
                Haul::step(
                    pack,
                    first + w.len() - 1,
                    halting.time_s - passing.time_s,
                    halting.drain_j - passing.drain_j,
                )
            };
            Some([
                added(halt.first, &halt.w[..=site.node - halt.first]).then(Haul::step(
                    pack,
                    site.node,
                    0.0,
                    site.outlet.detour_j,
                )),
                added(site.node, &halt.w[site.node - halt.first..]),
            ])
        }));
        let nodes =
            Vec::from_iter([0].into_iter().chain(sites.iter().map(|site| site.node)).chain([passing.len() - 1]));
        // The time between the sites is the same for every choice.
        let drains_j = self.planned_drains_j(passing);
        let between = |&[first, last]: &[usize; 2]| {
            let driven = |stage: Haul, &drain_j: &f64| stage.then(Haul::step(pack, last, 0.0, drain_j));
            drains_j[first..last].iter().fold(Haul::none(pack, last), driven)
        };
        let between = Vec::from_iter(nodes.array_windows().map(between));
        // The quickest arrival at each site in each band of charge, and then at the end of the road.
        let mut arrivals: Vec<Vec<Option<StopArrival>>> = vec![vec![None; LEVELS + 1]; sites.len() + 1];
        for place in 0..=sites.len() {
            let from = place.checked_sub(1);
            let Some(mut stage) =
                from.map_or(Some(Haul::none(pack, 0)), |from| halts[from].map(|[_, departure]| departure))
            else {
                continue;
            };
            let reached =
                from.map_or(Vec::new(), |from| std::mem::take(&mut arrivals[from]).into_iter().flatten().collect());
            let leave = |charge_j: f64| match from {
                None => (charge_j <= pack.start_j).then(|| StopArrival {
                    time_s: 0.0,
                    charge_j: pack.start_j,
                    stops: Vec::new(),
                }),
                Some(from) => depart(&sites[from], from, &reached, charge_j),
            };
            let levels =
                Vec::from_iter((0..=LEVELS).filter_map(|level| leave(pack.full_j * level as f64 / LEVELS as f64)));
            for to in place..=sites.len() {
                stage = stage.then(between[to]);
                if stage.need_j == f64::INFINITY {
                    break;
                }
                let is_end = to == sites.len();
                let last = if is_end {
                    Some(Haul { need_j: pack.arrival_j, ..Haul::none(pack, 0) })
                } else {
                    halts[to].map(|[approach, _]| approach)
                };
                let Some(whole) = last
                    .filter(|_| is_end || from.is_none() || nodes[to + 1] > nodes[place] + 1)
                    .map(|last| stage.then(last))
                else {
                    continue;
                };
                let enough = levels.iter().filter(|level| level.charge_j >= whole.need_j);
                let just_enough = leave(whole.need_j).map(|mut departure| {
                    departure.stops.last_mut().into_iter().for_each(|(_, least_j)| *least_j = 0.0);
                    departure
                });
                for departure in just_enough.iter().chain(enough) {
                    let charge_j = (departure.charge_j - whole.drain_j).min(whole.most_left_j);
                    let time_s = departure.time_s + whole.time_s;
                    let worth_s = |time_s: f64, charge_j: f64| {
                        time_s - sites.get(to).map_or(0.0, |site| site.outlet.arrival(charge_j).time_s)
                    };
                    let band =
                        &mut arrivals[to][if is_end { 0 } else { (LEVELS as f64 * charge_j / pack.full_j) as usize }];
                    if band
                        .as_ref()
                        .is_none_or(|known| worth_s(time_s, charge_j) < worth_s(known.time_s, known.charge_j))
                    {
                        *band = Some(StopArrival { time_s, charge_j, stops: departure.stops.clone() });
                    }
                }
            }
        }
        let stops = arrivals.pop()?.swap_remove(0)?.stops;
        Some(stops.into_iter().map(|(site, least_j)| Visit { site: sites[site].clone(), least_j }).collect())
    }
}

/// The soonest that any of `arrivals` can leave `site` with `charge_j`.
fn depart(site: &Site, index: usize, arrivals: &[StopArrival], charge_j: f64) -> Option<StopArrival> {
    let emptier = arrivals.iter().filter(|arrival| arrival.charge_j <= charge_j && charge_j <= site.outlet.top_j);
    let leaving = emptier.map(|arrival| (arrival.time_s + site.outlet.delay_s(arrival.charge_j, charge_j), arrival));
    let (time_s, arrival) = leaving.min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(StopArrival { time_s, charge_j, stops: [&arrival.stops[..], &[(index, charge_j)]].concat() })
}
