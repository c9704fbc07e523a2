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
    /// A start at or below the reserve may use it on the first leg. So that more charge is no reason to refuse, a start
    /// above it may too, if the reserve alone would cover that leg, cannot be kept on it, and was not asked for.
    pub(crate) fn with_reserve_in_reach(mut self) -> Self {
        self.leeway.lifts_reserve = self.leeway.lifts_reserve || self.needs_reserve() == Some(true);
        self
    }

    fn needs_reserve(&self) -> Option<bool> {
        let pack = self.pack().filter(|_| !self.is_reserve_given())?;
        let (above_j, spare_j) = (pack.start_j - pack.reserve_j, SPARE_SHARE * pack.full_j);
        if pack.reserve_j == 0.0 || above_j <= 0.0 || above_j > pack.reserve_j + 2.0 * spare_j {
            return Some(false);
        }
        let halting = self.halting_at(self.sites(pack).into_iter().take(1).map(|site| site.node)).into_owned();
        let need_j = self.first_leg_j(pack, &halting.thriftiest_drains_j().ok()?, 0.0);
        Some(need_j <= pack.reserve_j + spare_j && above_j < need_j + spare_j)
    }

    fn is_reserve_given(&self) -> bool {
        self.options.reserve_percent.is_some()
    }

    /// The charge that it takes with no reserve to reach the first charger, or else to end the road with `arrival_j`.
    fn first_leg_j(&self, pack: Pack, drains_j: &[f64], arrival_j: f64) -> f64 {
        let (end, left_j) =
            self.sites(pack).first().map_or((drains_j.len(), arrival_j), |site| (site.node, site.outlet.detour_j));
        Pack { reserve_j: 0.0, ..pack }.need_j(0, &drains_j[..end], left_j)
    }

    fn thriftiest_drains_j(&self) -> Result<Vec<f64>> {
        let mut workspace = Workspace::default();
        self.known_planner()?.run(&mut workspace, self.folded_lambda(*LAMBDA_RANGE.end()), Solver::Exact, false)?;
        let drains_j: Vec<f64> = self.drains_j(0, workspace.w()).collect();
        Ok(drains_j)
    }

    /// The least start charge that works. From `keeping_percent` on, the reserve is kept too.
    fn start_cure(&self, pack: Pack, drains_j: &[f64], keeping_percent: f64) -> Message {
        let (options, start) = (&self.options, Setting("start_charge_percent"));
        let need_j = self.first_leg_j(pack, drains_j, pack.full_j * options.arrival_charge_percent() / 100.0);
        let percent = suggested_percent(pack, need_j);
        let is_covered = pack.percent(self.first_leg_j(pack, drains_j, 0.0)) <= options.reserve_percent();
        let may_use_reserve = is_covered && options.start_charge_percent() < percent && percent < keeping_percent;
        if may_use_reserve && !self.is_reserve_given() {
            say!("give {} or more", start.at(percent))
        } else if may_use_reserve && percent <= options.reserve_percent() {
            say!("give {}, which uses the reserve, or {keeping_percent} or more to keep it", start.at(percent))
        } else {
            say!("give {} or more", start.at(keeping_percent))
        }
    }

    /// `None` if the thriftiest plan gets there, both past the chargers and with a halt at each. Unless it fails both
    /// ways, a plan that halts at only some may exist, and the failure is the solver's.
    pub(crate) fn battery_refusal(&self) -> Result<Option<Error>> {
        let Some(pack) = self.pack() else { return Ok(None) };
        let halting = self.halting_at(self.sites(pack).into_iter().map(|site| site.node));
        let (passing, halted) = (self.shortfall(pack)?, halting.shortfall(pack));
        let is_proven = passing.is_some() && !matches!(halted, Ok(None));
        let refusal = |message: Message| match is_proven {
            true => Error::OutOfReach(message),
            false => Error::Solver(say!("the solver found no plan, but one may exist: {}", message)),
        };
        let Some([fault, cure]) = halted.ok().flatten().or(passing) else { return Ok(None) };
        let Some(share) = self.problem.least_speed_share() else {
            return Ok(Some(refusal(say!("{}: {}", fault, cure))));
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
        Ok(Some(refusal(say!("{} {least}: {}{}", fault, cure, slower))))
    }

    /// Follows the thriftiest plan, which fills up at every charger. Gives what goes wrong, and the cure.
    fn shortfall(&self, pack: Pack) -> Result<Option<[Message; 2]>> {
        let drains_j = self.thriftiest_drains_j()?;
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
        let percent = suggested_percent(pack, need_j.max(pack.start_j) + detour_j);
        let is_enough =
            stage == 0 && percent <= 100.0 && most_j <= pack.full_j && self.is_passable_from(pack, &drains_j, &ends);
        let cure = match is_enough {
            true => self.start_cure(pack, &drains_j, percent),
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
            charge_j = pack.follow_over(first..node, charge_j, 0.0, drains_j).end_j;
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
            pack.follow_over(first..last.max(first), top_j, least_end_j, drains_j).margin_j >= 0.0
        })
    }
}

/// `need_j` with a little to spare, rounded up to a tenth of a percent.
fn suggested_percent(pack: Pack, need_j: f64) -> f64 {
    (10.0 * pack.percent(need_j + SPARE_SHARE * pack.full_j)).ceil() / 10.0
}
