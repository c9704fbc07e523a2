//! The limit that is assumed where none is known: the general one out of town, by the law of the place.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::law::{Law, RoadKind, Traveller};
use super::limits::Limits;
use super::road::{Road, holding_at};
use super::rules::{LimitSource, Posted};
use crate::message::Notice;
use crate::vehicle::Vehicle;

/// The law is looked up this often, which is well within the 750 m from a border in which both laws hold.
const LOOKUP_M: f64 = 250.0;

impl Road {
    /// Finds whose law holds along the road. `given` holds everywhere, if there is one.
    pub(super) fn find_laws(&mut self, given: Option<&'static Law>) {
        let mut first = 0;
        while first + 1 < self.nodes() {
            let laws = match self.position_deg(first) {
                Some(position_deg) => Law::around(position_deg, given),
                None => [given.unwrap_or_else(Law::of_unknown_place); 2],
            };
            let end = self.node_at(self.distance_at_m(first) + LOOKUP_M).max(first + 1);
            match self.laws.last_mut() {
                Some((nodes, known)) if known.map(|law| law.place) == laws.map(|law| law.place) => {
                    *nodes = *nodes.start()..=end;
                }
                _ => self.laws.push((first..=end, laws)),
            }
            first = end;
        }
    }

    /// Gives each node that has no limit the general one for `vehicle`.
    pub(crate) fn assume_limits(&self, limits: &mut Arc<Limits>, vehicle: &Vehicle) -> Option<Notice> {
        let (known, traveller) = (limits.clone(), Traveller::of(vehicle));
        let (mut countries, mut highest_kmh) = (BTreeSet::new(), 0.0_f64);
        for (nodes, laws) in &self.laws {
            let of_law = |law: &Law| law.general_kmh(RoadKind::Rural).min(law.most_kmh(RoadKind::Rural, &traveller));
            let limit = Posted { kmh: of_law(laws[0]).min(of_law(laws[1])), source: LimitSource::Assumed };
            let mut unknown = nodes.clone().filter(|&node| known.source[node].is_none()).peekable();
            if unknown.peek().is_some() {
                countries.extend(laws[0].is_of_a_country().then(|| laws[0].name()));
                highest_kmh = highest_kmh.max(limit.kmh);
                let limits = Arc::make_mut(limits);
                unknown.for_each(|node| limits.lower(node..=node, limit));
            }
        }
        (highest_kmh > 0.0).then(|| Notice::GeneralLimitAssumed {
            length_m: known.share(None) * self.distance_m(),
            is_whole_road: known.share(None) == 1.0,
            highest_kmh,
            countries: countries.into_iter().collect(),
        })
    }

    /// Whether a map has told what kind of road `node` is on. Elsewhere an assumed limit knows nothing of towns.
    pub(crate) fn is_on_map(&self, node: usize) -> bool {
        self.is_mapped && (self.rules.is_empty() || holding_at(&self.rules, node).next().is_some())
    }
}
