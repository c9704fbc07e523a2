//! The drive that goes as fast as the limits allow, and charges where that is quickest.
//!
//! Its speeds are given, so it is a shortest path over the chargers and the charge on reaching them.

use super::pack::{Fit, Site};
use crate::error::Result;
use crate::planner::{Pack, Planner, Solver, Status};
use crate::trip::aim::{Aim, Candidate};
use crate::trip::drive::Drive;
use crate::trip::setup::Trip;

/// A stop charges to what the next stage needs, or to one of this many levels.
const LEVELS: usize = 200;
/// Far enough for a lorry to get back to its speed.
const HALT_REACH_M: f64 = 3000.0;
/// A stop gives this much more than is needed, against rounding.
const SPARE_J: f64 = 1e-2;

/// What some steps in a row do to the charge.
#[derive(Debug, Clone, Copy)]
struct Stage {
    time_s: f64,
    drain_j: f64,
    /// The least charge to start with, which is infinite if a full battery is not enough, and the most to end with.
    need_j: f64,
    most_left_j: f64,
}

impl Stage {
    fn none(pack: Pack) -> Self {
        Self { time_s: 0.0, drain_j: 0.0, need_j: pack.reserve_j, most_left_j: pack.full_j }
    }

    fn step(pack: Pack, time_s: f64, drain_j: f64) -> Self {
        Self { time_s, drain_j, need_j: pack.reserve_j + drain_j.max(0.0), most_left_j: pack.full_j - drain_j.max(0.0) }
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
struct Arrival {
    time_s: f64,
    charge_j: f64,
    /// Each site that it has stopped at, with the charge on leaving.
    stops: Vec<(usize, f64)>,
}

impl Trip<'_> {
    /// The drive that goes as fast as the limits allow, with the charging stops that are best for that.
    /// `None` if the battery does not last at that speed.
    pub fn flat_out(&self) -> Result<Option<Drive>> {
        let planner = self.planner()?;
        let free = self.unbounded(&planner, 0.0, Solver::Exact)?;
        let plan = match (self.pack(), self.fit(&free.w)) {
            (Some(pack), Fit::RunsShort { .. }) => self.flat_out_with_stops(&planner, pack, &free)?,
            _ => Some(Candidate { point: self.accounted_point(0.0, &free.w, &[], free.point.status), ..free }),
        };
        Ok(plan.map(|plan| Aim::Lambda(0.0).drive(plan, &self.noticed(Solver::Exact))))
    }

    fn stage(&self, pack: Pack, first: usize, w: &[f64]) -> Stage {
        let steps = self.legs(first, w).zip(self.drains_j(first, w));
        steps.fold(Stage::none(pack), |stage, (leg, drain_j)| stage.then(Stage::step(pack, leg.duration_s, drain_j)))
    }

    fn flat_out_with_stops(&self, planner: &Planner, pack: Pack, free: &Candidate) -> Result<Option<Candidate>> {
        let (sites, fastest) = (self.sites(pack), planner.upper());
        let Some(best) = self.quickest_stops(planner, pack, &sites) else { return Ok(None) };
        let stops = Vec::from_iter(best.stops.iter().map(|&(site, _)| &sites[site]));
        let mut problem = self.problem.clone();
        stops.iter().for_each(|site| problem.w_max[site.node] = 0.0);
        let halting = Planner::new(&problem)?;
        let plan = halting.certify(halting.upper().to_vec(), 0.0)?;
        // Each stop charges at least what the real drive to the next one needs.
        let ends =
            stops.iter().skip(1).map(|site| (site.node, pack.reserve_j)).chain([(fastest.len() - 1, pack.arrival_j)]);
        let departures = stops.iter().zip(&best.stops).zip(ends).map(|((site, &(_, chosen_j)), (end, least_j))| {
            let stage = self.stage(pack, site.node, &plan.w[site.node..=end]);
            chosen_j.max(stage.need_j.max(stage.drain_j + least_j) + SPARE_J).min(site.outlet.top_j)
        });
        let Some(stops) = self.settle(pack, &plan.w, &stops, &Vec::from_iter(departures)) else { return Ok(None) };
        let point = self.accounted_point(0.0, &plan.w, &stops, Status::Feasible);
        let objective_s = plan.objective_s + point.time_s - plan.time_s;
        Ok(Some(Candidate { w: plan.w, stops, point, objective_s, ..free.clone() }))
    }

    fn quickest_stops(&self, planner: &Planner, pack: Pack, sites: &[Site]) -> Option<Arrival> {
        let (fastest, reach) = (planner.upper(), (HALT_REACH_M / self.road.step_m).ceil() as usize + 2);
        // What a halt adds to the drive up to each site, and to the drive on from it.
        let halts = Vec::from_iter(sites.iter().map(|site| {
            let halt = planner.fastest_halt(site.node, reach)?;
            let added = |first: usize, w: &[f64]| {
                let (own, passing) =
                    (self.stage(pack, first, w), self.stage(pack, first, &fastest[first..][..w.len()]));
                Stage::step(pack, own.time_s - passing.time_s, own.drain_j - passing.drain_j)
            };
            Some([
                added(halt.first, &halt.w[..=site.node - halt.first]),
                added(site.node, &halt.w[site.node - halt.first..]),
            ])
        }));
        let nodes =
            Vec::from_iter([0].into_iter().chain(sites.iter().map(|site| site.node)).chain([fastest.len() - 1]));
        let between =
            Vec::from_iter(nodes.array_windows().map(|&[first, last]| self.stage(pack, first, &fastest[first..=last])));
        // The quickest arrival at each site in each band of charge, and then at the end of the road.
        let mut arrivals: Vec<Vec<Option<Arrival>>> = vec![vec![None; LEVELS + 1]; sites.len() + 1];
        for place in 0..=sites.len() {
            let from = place.checked_sub(1);
            let Some(mut stage) =
                from.map_or(Some(Stage::none(pack)), |from| halts[from].map(|[_, departure]| departure))
            else {
                continue;
            };
            let reached =
                from.map_or(Vec::new(), |from| std::mem::take(&mut arrivals[from]).into_iter().flatten().collect());
            let leave = |charge_j: f64| match from {
                None => (charge_j <= pack.start_j).then(|| Arrival {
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
                let is_end = to == sites.len();
                let last = if is_end {
                    Some(Stage { need_j: pack.arrival_j, ..Stage::none(pack) })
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
                for departure in leave(whole.need_j).iter().chain(enough) {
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
                        *band = Some(Arrival { time_s, charge_j, stops: departure.stops.clone() });
                    }
                }
            }
        }
        arrivals.pop()?.swap_remove(0)
    }
}

/// The soonest that any of `arrivals` can leave `site` with `charge_j`.
fn depart(site: &Site, index: usize, arrivals: &[Arrival], charge_j: f64) -> Option<Arrival> {
    let emptier = arrivals.iter().filter(|arrival| arrival.charge_j <= charge_j && charge_j <= site.outlet.top_j);
    let leaving = emptier.map(|arrival| {
        (arrival.time_s + site.outlet.wait_s + site.outlet.charging_s(arrival.charge_j, charge_j), arrival)
    });
    let (time_s, arrival) = leaving.min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(Arrival { time_s, charge_j, stops: [&arrival.stops[..], &[(index, charge_j)]].concat() })
}
