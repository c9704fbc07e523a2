//! Says where the battery runs out when no plan exists, and what would do.

use super::pack::Site;
use crate::message::{Error, Message, Result, Setting, place, say};
use crate::options::LAMBDA_RANGE;
use crate::planner::{Pack, Solver, Workspace};
use crate::trip::setup::Trip;
use crate::units::JOULES_PER_KWH;

/// What is suggested has this share of the battery to spare, so that it works.
const SPARE_SHARE: f64 = 1e-3;
/// The least speeds that are tried as a cure.
const LOWER_LEAST_PERCENTS: [f64; 5] = [60.0, 50.0, 40.0, 25.0, 0.0];

impl Trip {
    /// `None` if the thriftiest plan gets there, even when it halts at every charger.
    pub(super) fn refusal(&self, pack: Pack) -> Result<Option<Error>> {
        let halting = self.halting_at(self.sites(pack).into_iter().map(|site| site.node));
        let found = self.shortfall(pack)?.or_else(|| halting.shortfall(pack).ok().flatten());
        let Some([fault, cure]) = found else { return Ok(None) };
        let Some(share) = self.problem.least_speed_share() else {
            return Ok(Some(Error::OutOfReach(say!("{}: {}", fault, cure))));
        };
        let lasts_at = |&percent: &f64| {
            let mut slower = halting.clone().into_owned();
            slower.changed().set_least_speed_share(percent / 100.0);
            percent < 100.0 * share && matches!(slower.shortfall(pack), Ok(None))
        };
        let slower = LOWER_LEAST_PERCENTS.into_iter().find(lasts_at);
        let slower = slower.map_or(Message::default(), |percent| {
            say!("; or drive slower, with {}", Setting("min_speed_percent").at(percent))
        });
        let least = format!("at the least speed, {:.0} % of the fastest plan's", 100.0 * share);
        Ok(Some(Error::OutOfReach(say!("{} {least}: {}{}", fault, cure, slower))))
    }

    /// Follows the thriftiest plan, which fills up at every charger. Gives what goes wrong, and the cure.
    fn shortfall(&self, pack: Pack) -> Result<Option<[Message; 2]>> {
        let mut workspace = Workspace::default();
        self.known_planner()?.run(&mut workspace, self.folded_lambda(*LAMBDA_RANGE.end()), Solver::Exact, false)?;
        let drains_j: Vec<f64> = self.drains_j(0, workspace.w()).collect();
        let reserve_j = pack.full_j * self.options.reserve_percent() / 100.0;
        let mut ends = self.fillings(pack, &drains_j);
        ends.push((drains_j.len(), 0.0));
        let (mut first, mut charge_j, mut tightest) = (0, pack.start_j, None::<(f64, _, _, _, _)>);
        for (index, &(last, top_j)) in ends.iter().enumerate() {
            let least_end_j = if index + 1 == ends.len() { pack.arrival_j } else { pack.least_j(last) };
            let drains = || drains_j[first..last.max(first)].iter().copied();
            let ledger = pack.follow(first, charge_j, least_end_j, drains());
            if tightest.is_none_or(|(margin_j, ..)| margin_j >= 0.0 && ledger.margin_j < margin_j) {
                // A start charge that is enough to keep the reserve has to keep it.
                let (need_j, most_j) =
                    drains().rev().fold((least_end_j.max(reserve_j), least_end_j), |(need_j, most_j), drain_j| {
                        ((need_j + drain_j).max(reserve_j), most_j.max(need_j + drain_j))
                    });
                tightest = Some((
                    ledger.margin_j,
                    ledger.first_breach.map(|steps| first + steps),
                    first + ledger.tightest,
                    [need_j, most_j],
                    index,
                ));
            }
            (first, charge_j) = (last.max(first), ledger.end_j.max(top_j));
        }
        let (margin_j, runs_out, lowest, [need_j, most_j], stage) = tightest.unwrap_or_default();
        if margin_j >= 0.0 {
            return Ok(None);
        }
        let node = runs_out.unwrap_or(lowest);
        let at = place(self.road.distance_at_m(node));
        let fault = match runs_out {
            None if pack.arrival_j > pack.reserve_j => say!("runs out at {} of the charge asked for on arrival", at),
            _ if pack.least_j(node) > 0.0 => say!("runs out at {}, where it is down to the reserve,", at),
            _ => say!("runs out at {}", at),
        };
        let detour_j = self.chargers.iter().map(|offer| offer.detour_j()).fold(0.0, f64::max);
        let percent =
            (10.0 * pack.percent(need_j.max(pack.start_j) + detour_j + SPARE_SHARE * pack.full_j)).ceil() / 10.0;
        let is_enough =
            stage == 0 && percent <= 100.0 && most_j <= pack.full_j && self.is_passable_from(pack, &drains_j, &ends);
        let cure = match is_enough {
            true => say!("give {} or more", Setting("start_charge_percent").at(percent)),
            false => {
                say!("no start charge would do, so raise {} or add {}", Setting("battery_kwh"), Setting("chargers"))
            }
        };
        let lack_kwh = -margin_j / JOULES_PER_KWH;
        Ok(Some([say!("the battery {} even on the thriftiest plan, which lacks {lack_kwh:.2} kWh", fault), cure]))
    }

    /// Where a plan that drains `drains_j` can fill up, and to how much. It passes a station whose detour it cannot afford.
    fn fillings(&self, pack: Pack, drains_j: &[f64]) -> Vec<(usize, f64)> {
        let (mut first, mut charge_j, mut fillings) = (0, pack.start_j, Vec::new());
        for Site { node, outlet, .. } in self.sites(pack) {
            charge_j = pack.follow(first, charge_j, 0.0, drains_j[first..node].iter().copied()).end_j;
            if !(pack.least_j(node)..pack.least_j(node) + outlet.detour_j).contains(&charge_j) {
                charge_j = charge_j.max(outlet.top_j);
                fillings.push((node, outlet.top_j));
            }
            first = node;
        }
        fillings
    }

    /// Whether the road from the first charger on can be driven.
    fn is_passable_from(&self, pack: Pack, drains_j: &[f64], ends: &[(usize, f64)]) -> bool {
        ends.array_windows().enumerate().all(|(index, &[(first, top_j), (last, _)])| {
            let least_end_j = if index + 2 == ends.len() { pack.arrival_j } else { pack.reserve_j };
            pack.follow(first, top_j, least_end_j, drains_j[first..last.max(first)].iter().copied()).margin_j >= 0.0
        })
    }
}
