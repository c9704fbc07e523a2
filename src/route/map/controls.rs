//! The controls that a drive meets, in its own direction, and one for each place.

use super::feature::{Feature, calming};
use super::network::{Arc, Network};
use super::path::MapTurn;
use super::space::angle_deg;
use super::way::Rank;
use crate::options::ControlKind;

/// Lights, or tracks, that are this near to the first belong to one junction or one crossing.
const JUNCTION_M: f64 = 60.0;
/// Barriers this near to each other are one place to stop, and a sign this near to a junction is its sign.
const TOGETHER_M: f64 = 30.0;
/// A road runs through a junction if its two arms are this far apart.
const THROUGH_DEG: f64 = 100.0;
/// A slip road that meets a road at less than this merges with it.
const MERGING_DEG: f64 = 45.0;
/// A sign's junction is sought over this many segments.
const MOST_SEGMENTS: usize = 50;

impl Network {
    /// Each with its distance from the start of the drive, in order.
    pub(super) fn controls(&self, turns: &[MapTurn]) -> Vec<(f64, ControlKind)> {
        let mut found: Vec<(f64, ControlKind)> = Vec::new();
        for turn in turns {
            let of_node = self.features.get(&turn.node).and_then(|feature| self.facing(feature, turn));
            let is_new_way = self.way_index(turn.from) != self.way_index(turn.to);
            let of_way = self.way(turn.to).tag("traffic_calming").filter(|_| is_new_way).and_then(calming);
            let of_junction = self.meets_greater_road(turn).then_some(ControlKind::GreaterRoad);
            for kind in [of_node, of_way, of_junction].into_iter().flatten() {
                add(&mut found, turn.at_m, kind);
            }
        }
        found
    }

    /// The control of `feature`, if it holds for a vehicle that makes `turn`.
    fn facing(&self, feature: &Feature, turn: &MapTurn) -> Option<ControlKind> {
        let holds = match (feature.control?, feature.is_forward) {
            (_, Some(is_forward)) => is_forward == turn.from.is_multiple_of(2),
            (ControlKind::StopSign | ControlKind::GiveWay, None) => feature.is_for_all || self.sign_faces(turn),
            _ => true,
        };
        feature.control.filter(|_| holds).or(feature.calming)
    }

    /// For a sign whose direction is not tagged.
    fn sign_faces(&self, turn: &MapTurn) -> bool {
        let arms = self.leaving(turn.node);
        if arms.len() > 2 {
            return arms.iter().all(|&other| self.standing(other).max(1) >= self.standing(turn.from));
        }
        // A sign stands just before the junction that it guards.
        self.way(turn.from).is_one_way() || self.to_junction_m(turn.to) <= self.to_junction_m(turn.from ^ 1)
    }

    fn to_junction_m(&self, first: Arc) -> f64 {
        let onward = |&arc: &Arc| match *self.leaving(self.head(arc)) {
            [a, b] => Some(if a == arc ^ 1 { b } else { a }),
            _ => None,
        };
        let arcs = Vec::from_iter(std::iter::successors(Some(first), onward).take(MOST_SEGMENTS));
        let is_dead_end = self.leaving(self.head(arcs[arcs.len() - 1])).len() < 3;
        if is_dead_end { f64::MAX } else { arcs.into_iter().map(|arc| self.length_m(arc)).sum() }
    }

    /// A road gives way to one of higher standing.
    fn standing(&self, arc: Arc) -> u8 {
        let way = self.way(arc);
        match way.rank {
            Rank::Service | Rank::Pedestrian | Rank::LivingStreet => 0,
            _ if way.is_link => 1,
            Rank::Residential | Rank::Unclassified => 1,
            rank => rank as u8,
        }
    }

    /// Whether a greater road runs through the junction, so that the vehicle must look before it joins or crosses that.
    fn meets_greater_road(&self, turn: &MapTurn) -> bool {
        let (approach, arms) = (self.way(turn.from), self.leaving(turn.node));
        if arms.len() < 3 || approach.is_roundabout || self.way(turn.to).is_fast() && !self.way(turn.to).is_link {
            return false;
        }
        if approach.is_link
            && angle_deg(self.heading(turn.from), self.heading(turn.to)) < MERGING_DEG
            && self.standing(turn.to) > self.standing(turn.from)
        {
            return false;
        }
        let is_greater = |arc: &&Arc| self.standing(**arc) > self.standing(turn.from);
        let greater = Vec::from_iter(arms.iter().filter(is_greater).map(|&arc| self.heading(arc)));
        greater.iter().any(|&one| greater.iter().any(|&other| angle_deg(one, other) > THROUGH_DEG))
    }
}

/// Adds a control, unless one just before it is the same thing. Of two that are, the one that says more stays.
fn add(found: &mut Vec<(f64, ControlKind)>, at_m: f64, kind: ControlKind) {
    use ControlKind::*;
    let is_barrier = |kind| matches!(kind, TollBooth | Gate | BorderPost);
    let rules_junction = |kind| matches!(kind, StopSign | GiveWay | MiniRoundabout | Light | GreaterRoad);
    let are_one = |&(before_m, before): &(f64, ControlKind)| match (before, kind) {
        (Light, Light | GreaterRoad) | (GreaterRoad, Light) | (LevelCrossing, LevelCrossing) => true,
        _ if at_m - before_m > TOGETHER_M => false,
        (GreaterRoad, other) | (other, GreaterRoad) => rules_junction(other),
        (GiveWay, MiniRoundabout) => true,
        _ => (is_barrier(before) && is_barrier(kind)) || (before == kind && at_m - before_m < 0.3 * TOGETHER_M),
    };
    let near = found.partition_point(|&(before_m, _)| at_m - before_m > JUNCTION_M);
    match found[near..].iter().rposition(are_one).map(|index| near + index) {
        Some(index) => {
            let before = found[index].1;
            if before != kind && kind != GreaterRoad && (matches!(before, GreaterRoad | GiveWay) || kind < before) {
                found.remove(index);
                found.push((at_m, kind));
            }
        }
        None => found.push((at_m, kind)),
    }
}
