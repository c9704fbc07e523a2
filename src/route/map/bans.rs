//! Bans on turning, as runs of arcs that may not be driven in a row.

use std::collections::{HashMap, HashSet};

use super::access::BanScope;
use super::extract::Restriction;
use super::network::{Arc, Network};
use crate::route::law::Traveller;

/// A via way that leads on for more segments than this is a ring.
const MOST_VIA_SEGMENTS: usize = 200;

/// By the last arc of each run, the arcs before it, the nearest first.
type Runs = HashMap<Arc, Vec<Vec<Arc>>>;

pub struct Bans {
    whole: Runs,
    /// The first two or more arcs of the longer runs.
    begun: Runs,
}

fn has(runs: &Runs, next: Arc, before: impl Iterator<Item = Arc> + Clone) -> bool {
    let matches = |run: &Vec<Arc>| before.clone().take(run.len()).eq(run.iter().copied());
    runs.get(&next).is_some_and(|runs| runs.iter().any(matches))
}

impl Bans {
    /// With `is_flipped`, for a search that goes against the direction of travel.
    pub fn new(network: &Network, traveller: &Traveller, is_flipped: bool) -> Self {
        let binds =
            |scope: &BanScope| scope.class == traveller.class && scope.condition.holds(traveller, None) != Some(false);
        let of_via_ways = network.restrictions.iter().filter(|(restriction, _)| restriction.via_node.is_none());
        let wanted: HashSet<i64> =
            of_via_ways.flat_map(|(restriction, _)| restriction.from_ways.iter().copied()).collect();
        let ends: HashMap<i64, [Arc; 2]> = network.way_ends().filter(|(id, _)| wanted.contains(id)).collect();
        let mut bans = Self { whole: Runs::new(), begun: Runs::new() };
        for (restriction, node) in
            network.restrictions.iter().filter(|(restriction, _)| restriction.scopes.iter().any(binds))
        {
            let arriving = node.iter().flat_map(|&node| network.leaving(node)).map(|arc| arc ^ 1);
            let by_node = arriving.filter(|&arc| restriction.from_ways.contains(&network.way_id(arc)));
            let by_ways = restriction.from_ways.iter().filter(|_| restriction.via_node.is_none());
            let firsts = by_node.chain(by_ways.filter_map(|id| ends.get(id)).flatten().copied());
            for mut run in firsts.flat_map(|first| network.banned_runs(restriction, first)) {
                if is_flipped {
                    run.iter_mut().for_each(|arc| *arc ^= 1);
                } else {
                    run.reverse();
                }
                for last in 0..run.len() - 1 {
                    let runs = if last == 0 { &mut bans.whole } else { &mut bans.begun };
                    runs.entry(run[last]).or_default().push(run[last + 1..].to_vec());
                }
            }
        }
        bans
    }

    /// Whether `next` may not follow the arcs `before`, which come the nearest first.
    pub fn forbid(&self, next: Arc, before: impl Iterator<Item = Arc> + Clone) -> bool {
        has(&self.whole, next, before)
    }

    /// Whether those arcs and `next` begin a run that is banned further on.
    pub fn are_begun(&self, next: Arc, before: impl Iterator<Item = Arc> + Clone) -> bool {
        has(&self.begun, next, before)
    }
}

impl Network {
    /// Those that begin with `first`, in the direction of travel.
    fn banned_runs(&self, restriction: &Restriction, first: Arc) -> Vec<Vec<Arc>> {
        let (mut run, mut last) = (vec![first], first);
        let onward = |last: Arc| self.leaving(self.head(last)).iter().copied();
        let (mut unused, mut banned) = (restriction.via_ways.clone(), Vec::new());
        while !unused.is_empty() && run.len() < MOST_VIA_SEGMENTS {
            let is_via = |&arc: &Arc| arc != last ^ 1 && restriction.via_ways.contains(&self.way_id(arc));
            let Some(next) = onward(last).find(is_via) else { return Vec::new() };
            // The only way on may be left nowhere along it.
            let branches = onward(last).filter(|&arc| restriction.is_only && arc != next);
            banned.extend(branches.map(|arc| [&run[..], &[arc]].concat()));
            run.push(next);
            last = next;
            if onward(last).all(|arc| arc == last ^ 1 || self.way_index(arc) != self.way_index(last)) {
                unused.retain(|&id| id != self.way_id(last));
            }
        }
        // From a way to itself is a turn back.
        let is_named = |&arc: &Arc| {
            restriction.to_ways.contains(&self.way_id(arc))
                && (self.way_index(arc) != self.way_index(last) || (arc == last ^ 1) != restriction.is_only)
        };
        if !onward(last).any(|arc| is_named(&arc)) {
            return Vec::new();
        }
        banned.extend(
            onward(last).filter(|arc| is_named(arc) != restriction.is_only).map(|arc| [&run[..], &[arc]].concat()),
        );
        banned
    }
}
