//! The drive from one halt to the next, on a given charge.

use std::ops::ControlFlow;

use super::pack::{Ledger, Outlet, Pack};
use crate::error::Result;
use crate::planner::{Planner, Solver, Store, Supply, Workspace};
use crate::trip::search::search;
use crate::trip::setup::{LAMBDA_RANGE, Trip};
use crate::units::speed_mps;

/// A stage leaves at most this share of its energy unused.
const UNUSED_SHARE: f64 = 1e-4;
/// Its price is within this share of what the last joule charged was worth.
const PRICE_TOLERANCE: f64 = 4e-3;
const LEAST_PRICE: f64 = 1e-9;
/// About how the logarithm of the energy falls with that of the price.
const USUAL_SLOPE: f64 = 0.4;
/// Where a bound is touched, the plan is solved anew over this much road around it.
const REACH_M: f64 = 3000.0;
/// What a low battery changes is spread over this many times as much road before it.
const TAIL_REACHES: usize = 8;
/// That solve keeps this share of the battery in hand, for its own rounding.
const SPARE_SHARE: f64 = 1e-6;

#[derive(Debug, Clone, Copy)]
pub struct Stage<'a> {
    pub first: usize,
    pub last: usize,
    pub ends_w: [f64; 2],
    /// From a charger, this is only the scheme's estimate: the stage takes what is worth its time there.
    pub start_j: f64,
    pub source: Option<&'a Outlet>,
    pub lambda: f64,
    pub least_end_j: f64,
    /// What a joule is worth at its end, and about what it is worth on the way.
    pub end_price: f64,
    pub guess: f64,
}

pub struct Driven {
    pub w: Vec<f64>,
    pub price: f64,
}

impl Trip<'_> {
    /// `None` if the charge is not enough.
    pub(super) fn drive_stage(&self, pack: Pack, stage: Stage) -> Result<Option<Driven>> {
        let problem = self.problem.part(stage.first, stage.last, stage.ends_w);
        let (planner, mut workspace) = (Planner::new(&problem)?, Workspace::default());
        let range = stage.end_price.clamp(LEAST_PRICE, *LAMBDA_RANGE.end()).ln()..=LAMBDA_RANGE.end().ln();
        let most_j = stage.source.map_or(stage.start_j, |outlet| outlet.top_j);
        let (floor, scale_j) = (*range.start(), (most_j - pack.reserve_j).max(0.02 * pack.full_j));
        // The try that is nearest to the root, of those with enough charge if there are any.
        let mut best: Option<((bool, f64), Driven, Stage)> = None;
        search(stage.guess.max(LEAST_PRICE).ln(), Some(USUAL_SLOPE), range, |x| {
            let price = if x <= floor { stage.end_price } else { x.exp() };
            planner.run(&mut workspace, self.folded_lambda(price), Solver::Exact, false)?;
            let drains_j: Vec<f64> = self.drains_j(stage.first, workspace.w()).collect();
            let spare = (pack.follow(most_j, stage.least_end_j, drains_j.iter().copied()).margin_j / scale_j).min(1.0);
            let needed_j = pack.needed_j(stage.least_end_j, &drains_j).min(most_j);
            let too_thrifty =
                stage.source.map_or(f64::INFINITY, |outlet| (price / outlet.worth(needed_j, stage.lambda)).ln());
            let miss = (spare - 0.5 * UNUSED_SHARE).min(USUAL_SLOPE * too_thrifty);
            let is_met = spare >= 0.0
                && ((x <= floor && miss >= 0.0)
                    || too_thrifty.abs() < PRICE_TOLERANCE
                    || miss.abs() <= 0.5 * UNUSED_SHARE);
            let rank = (spare < 0.0, if is_met { 0.0 } else { miss.abs() + 1e-9 * (x - floor) });
            if best.as_ref().is_none_or(|(known, ..)| rank < *known) {
                let start_j = if stage.source.is_some() && x > floor { needed_j } else { needed_j.max(stage.start_j) };
                best = Some((rank, Driven { w: workspace.w().to_vec(), price }, Stage { start_j, ..stage }));
            }
            Ok(if is_met { ControlFlow::Break(()) } else { ControlFlow::Continue(miss) })
        })?;
        // One price for the whole stage can fall just short where a price for each stretch does not.
        let Some((_, driven, stage)) = best.filter(|((is_short, miss), ..)| !is_short || *miss < 0.02) else {
            return Ok(None);
        };
        let ledger = self.ledger(pack, stage, &driven.w);
        let driven = self.polished(pack, stage, driven, ledger);
        Ok((self.ledger(pack, Stage { start_j: most_j, ..stage }, &driven.w).margin_j >= 0.0).then_some(driven))
    }

    fn ledger(&self, pack: Pack, stage: Stage, w: &[f64]) -> Ledger {
        pack.follow(stage.start_j, stage.least_end_j, self.drains_j(stage.first, w))
    }

    /// One price is the optimum only if no bound is touched on the way. This solves anew around those that are.
    pub(super) fn polished(&self, pack: Pack, stage: Stage, mut driven: Driven, ledger: Ledger) -> Driven {
        let (steps, reach) = (driven.w.len() - 1, (REACH_M / self.road.step_m) as usize + 8);
        // Even at the end of a stage the charge is mostly lowest before it, since the last braking wins some back.
        let low_from = match ledger.margin_j < 0.0 {
            true => Some(0),
            false => (driven.price > stage.end_price && ledger.tightest < steps)
                .then(|| ledger.tightest.saturating_sub(TAIL_REACHES * reach)),
        };
        let full_to = (ledger.spilt_j * driven.price > 1e-3).then(|| steps.min(ledger.last_spill + reach));
        let windows = match (full_to, low_from) {
            (Some(to), Some(from)) if from <= to => vec![(0, steps)],
            _ => full_to.map(|to| (0, to)).into_iter().chain(low_from.map(|from| (from, steps))).collect(),
        };
        for window in windows {
            if let Some(w) = self.solved_anew(pack, stage, &driven, window) {
                driven.w = w;
            }
        }
        driven
    }

    /// The profile with its part between two of its nodes solved with the bounds written out, if that is better.
    fn solved_anew(&self, pack: Pack, stage: Stage, driven: &Driven, (from, to): (usize, usize)) -> Option<Vec<f64>> {
        let steps = driven.w.len() - 1;
        let end_price = if to == steps { stage.end_price } else { driven.price };
        let (first, spare_j) = (stage.first + from, SPARE_SHARE * pack.full_j);
        let waiting_j = |node: usize| self.vehicle.auxiliary_power_w * self.road.wait_at_s(node);
        let is_end = |node: usize| f64::from(u8::from(node + 1 == self.road.nodes()));
        let source = stage.source.filter(|_| driven.price > stage.end_price && (from, to) == (0, steps));
        // What follows a window must still get the charge that it needs.
        let least_last_j =
            pack.needed_j(stage.least_end_j, &Vec::from_iter(self.drains_j(stage.first + to, &driven.w[to..])));
        let supply = source.map(|outlet| {
            let [price, below] =
                [0.0, 0.05].map(|share| outlet.worth(stage.start_j - share * pack.full_j, stage.lambda));
            Supply { price, rise: (price - below).max(0.0) / (0.05 * pack.full_j), most_j: outlet.top_j }
        });
        let store = Store {
            supply,
            first_j: self.ledger(pack, stage, &driven.w[..=from]).end_j,
            least_j: pack.reserve_j + spare_j,
            least_last_j: least_last_j + spare_j,
            most_j: pack.full_j,
            auxiliary_w: self.vehicle.auxiliary_power_w,
            standing_j: (first..stage.first + to)
                .map(|node| waiting_j(node) + is_end(node + 1) * waiting_j(node + 1))
                .collect(),
        };
        let problem = self.problem.part(first, stage.first + to, [driven.w[from], driven.w[to]]);
        let part = Planner::new(&problem).ok()?.solve_stored(&store, end_price, driven.price, &driven.w[from..=to])?;
        let w = [&driven.w[..from], &part, &driven.w[to + 1..]].concat();
        let cost_s = |w: &[f64]| {
            let drains_j: Vec<f64> = self.drains_j(stage.first, w).collect();
            let start_j =
                source.map_or(stage.start_j, |outlet| pack.needed_j(stage.least_end_j, &drains_j).min(outlet.top_j));
            let ledger = pack.follow(start_j, stage.least_end_j, drains_j.into_iter());
            let bought_s = source.map_or(0.0, |outlet| {
                (start_j - stage.start_j) * outlet.worth(0.5 * (start_j + stage.start_j), stage.lambda)
            });
            let time_s: f64 =
                w.array_windows().map(|&[from, to]| 2.0 * self.road.step_m / (speed_mps(from) + speed_mps(to))).sum();
            if ledger.margin_j >= 0.0 { time_s + bought_s - end_price * ledger.end_j } else { f64::INFINITY }
        };
        (cost_s(&w) < cost_s(&driven.w)).then_some(w)
    }
}
