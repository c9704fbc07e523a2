//! What a road's rules of speed come to, for one vehicle on one drive.

use std::sync::Arc;

use super::law::Traveller;
use super::limits::Limits;
use super::road::{Road, holding_at};
use super::rules::{LimitSource, Posted};
use crate::message::Notice;
use crate::units::KMH_PER_MPS;
use crate::vehicle::Vehicle;

/// When a drive passes each place. It is never sooner than at the limits.
pub(crate) struct Schedule<'a> {
    /// In seconds since 1970.
    pub departure_s: f64,
    /// The most seconds after that at which it leaves a node.
    pub latest_s: &'a dyn Fn(usize) -> f64,
}

impl Road {
    /// The legal limit for `vehicle` at a node, in km/h and before bends, and where it comes from.
    /// Where it depends on the hour, it is the lower.
    pub fn posted(&self, vehicle: &Vehicle, node: usize) -> Option<(f64, LimitSource)> {
        let (kmh, traveller) = (*self.limits.kmh.get(node)?, Traveller::of(vehicle));
        let given = self.limits.source[node].map(|source| Posted { kmh, source });
        let of_map = holding_at(&self.rules, node).map(|rules| rules.ruling(&traveller, None).limit);
        given.into_iter().chain(of_map).reduce(Posted::or_lower).map(|limit| (limit.kmh, limit.source))
    }

    pub(crate) fn has_timed_limits(&self) -> bool {
        self.rules.iter().any(|(_, rules)| rules.is_timed())
    }

    /// With no `schedule`, the hour is not known. The notice is of limits that are low for want of knowing more.
    pub(crate) fn limits(&self, vehicle: &Vehicle, schedule: Option<&Schedule>) -> (Arc<Limits>, Option<Notice>) {
        let (mut limits, traveller) = (self.limits.clone(), Traveller::of(vehicle));
        let (mut earliest_s, mut cautious, mut is_timed) = (0.0, Vec::new(), false);
        for (nodes, rules) in &self.rules {
            // Its first and last steps may be those of its neighbours too.
            let inner_m = self.between_m(nodes.start() + 1, nodes.end().saturating_sub(1).max(nodes.start() + 1));
            let entered_s = earliest_s;
            earliest_s += inner_m * KMH_PER_MPS / rules.highest_kmh().min(vehicle.top_speed_kmh);
            let passage = schedule.map(|Schedule { departure_s, latest_s }| {
                [departure_s + entered_s, departure_s + latest_s(*nodes.end()).max(earliest_s)]
            });
            let ruling = rules.ruling(&traveller, passage);
            Arc::make_mut(&mut limits).lower(nodes.clone(), ruling.limit);
            if ruling.is_cautious {
                cautious.push(nodes);
                is_timed |= rules.is_timed();
            }
        }
        let notice = cautious.first().map(|first| Notice::ConditionalLimits {
            distance_m: self.distance_at_m(*first.start()),
            length_m: cautious.iter().map(|nodes| self.between_m(*nodes.start(), *nodes.end())).sum(),
            needs_departure: is_timed && schedule.is_none(),
        });
        (limits, notice)
    }
}
