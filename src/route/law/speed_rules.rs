//! All that bears on the limit of one stretch, and the limit that it comes to.

use super::condition::Condition;
use super::road_kind::RoadKind;
use super::signs::SpeedSign;
use super::table::Law;
use super::traveller::{PassageTimes, Traveller};
use crate::route::rules::{LimitSource, Posted};

#[derive(Debug, Clone)]
pub struct SpeedRules {
    pub signs: Vec<SpeedSign>,
    /// What the route's own file says.
    pub in_file_kmh: Option<f64>,
    /// What holds if neither says anything.
    pub assumed_kmh: f64,
    /// That of the place, and that across any border close by.
    pub laws: [&'static Law; 2],
    /// Its kind, and the kind that it would be out of town. A sign may allow a lorry more than a town does, but never
    /// more than the open road.
    pub kinds: [RoadKind; 2],
}

/// The limit for one traveller.
#[derive(Debug, Clone, Copy)]
pub struct Ruling {
    pub limit: Posted,
    /// Whether it would be higher if all conditions were known.
    pub is_cautious: bool,
}

impl SpeedRules {
    pub fn is_timed(&self) -> bool {
        self.signs.iter().flat_map(|sign| &sign.condition).any(Condition::is_timed)
    }

    /// Nobody may drive faster at any time.
    pub fn highest_kmh(&self) -> f64 {
        self.signs.iter().map(|sign| sign.kmh).fold(self.general().kmh, f64::max)
    }

    /// For everybody, where no condition holds.
    pub fn general(&self) -> Posted {
        let signed = self.signs.iter().filter(|sign| sign.is_general()).map(|sign| sign.kmh).reduce(f64::min);
        let sources = [(signed, LimitSource::Tagged), (self.in_file_kmh, LimitSource::File)];
        let known = sources.into_iter().find_map(|(kmh, source)| Some(Posted { kmh: kmh?, source }));
        known.unwrap_or(Posted { kmh: self.assumed_kmh, source: LimitSource::Assumed })
    }

    /// With no `passage`, the hour is not known. Wherever a condition is in doubt, the lower limit holds.
    pub fn ruling(&self, traveller: &Traveller, passage: Option<PassageTimes>) -> Ruling {
        let is_for_traveller =
            |sign: &&SpeedSign| sign.mode.as_ref().is_none_or(|mode| traveller.is_of_mode(mode) == Some(true));
        let judged = |sign: &SpeedSign| {
            sign.condition.as_ref().map_or(Some(true), |condition| condition.holds(traveller, passage))
        };
        let verdicts = Vec::from_iter(self.signs.iter().filter(is_for_traveller).map(|sign| (sign, judged(sign))));
        let lowest = |is_wanted: &dyn Fn(&SpeedSign, Option<bool>) -> bool| {
            let wanted = verdicts.iter().filter(|&&(sign, holds)| is_wanted(sign, holds));
            wanted.map(|(sign, _)| sign.kmh).reduce(f64::min).map(|kmh| Posted { kmh, source: LimitSource::Tagged })
        };
        // A sign whose condition holds takes the place of the one with none, even if it is higher.
        let in_force = |is_for_all: bool, is_conditional: bool| {
            lowest(&|sign, holds| {
                holds == Some(true)
                    && !sign.only_lowers
                    && (sign.mode.is_none(), sign.condition.is_some()) == (is_for_all, is_conditional)
            })
        };
        let for_all = in_force(true, true).unwrap_or(self.general());
        let most_kmh = self.laws.iter().flat_map(|law| self.kinds.map(|kind| law.most_kmh(kind, traveller)));
        let by_law = Posted { kmh: most_kmh.fold(f64::INFINITY, f64::min), source: LimitSource::Assumed };
        let for_class = match (in_force(false, true), in_force(false, false)) {
            (Some(conditional), None) => by_law.or_lower(conditional),
            (conditional, unconditional) => conditional.or(unconditional).unwrap_or(by_law),
        };
        let lowering = lowest(&|sign, holds| sign.only_lowers && holds == Some(true));
        let sure = lowering.into_iter().fold(for_all.or_lower(for_class), Posted::or_lower);
        let limit = lowest(&|_, holds| holds.is_none()).into_iter().fold(sure, Posted::or_lower);
        let could_rise = verdicts.iter().any(|(sign, holds)| holds.is_none() && sign.kmh > limit.kmh);
        Ruling { limit, is_cautious: limit.kmh < sure.kmh || (could_rise && for_class.kmh > limit.kmh) }
    }
}
