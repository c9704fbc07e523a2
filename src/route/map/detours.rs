//! The charging stations that a drive can reach and come back from, and what that adds to it.
//!
//! From each station, one search goes with the traffic and one against it, until they meet the drive. A place to leave
//! the drive and a place to rejoin it make a detour.

use super::bans::Bans;
use super::dijkstra::{Dijkstra, Label};
use super::network::{Arc, NearestPlace, Network};
use super::path::{MapTurn, MatchedPath, PathLeg};
use super::space::{Xyz, between, do_cross, project};
use super::way::Rank;
use crate::message::Notice;
use crate::route::law::{Clearance, Traveller};
use crate::route::station::{Detour, Passing, Station};
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::Line;
use std::collections::{HashMap, HashSet};

/// A station is looked at within this of the drive, and the way to it or back may be as long as the second.
const NEAR_M: f64 = 1000.0;
const LONGEST_WAY_M: f64 = 3000.0;
/// A search goes on for this long after it first meets the drive.
const PATIENCE_S: f64 = 120.0;
/// A station this near to an ordinary road needs no way drawn to it. That bit is driven at this speed.
const FORECOURT_M: f64 = 60.0;
const FORECOURT_MPS: f64 = 5.0;
/// It is entered from the nearest road, or from one that is no more than this further off.
const AS_NEAR_M: f64 = 15.0;
/// Two detours to one station are from two passings if they are this far apart, and further than they are long.
const PASSINGS_APART_M: f64 = 500.0;

/// Where a station meets a road.
type Entrance = NearestPlace;

/// An arc, and whether the way to it has begun a run that is banned further on.
type SearchKey = (Arc, bool);

/// The way from a station to somewhere.
#[derive(Clone, Copy, Default)]
struct AccessWay {
    time_s: f64,
    length_m: f64,
    clearance: Clearance,
    before: Option<SearchKey>,
}

impl Label for AccessWay {
    fn cost(&self) -> f64 {
        self.time_s
    }
}

pub struct Detours<'a> {
    traveller: &'a Traveller,
    network: &'a Network,
    path: &'a MatchedPath,
    /// For searches with the traffic, and against it.
    bans: [Bans; 2],
    turns_at: HashMap<u32, Vec<MapTurn>>,
    /// The legs on each segment.
    legs_on: HashMap<Arc, Vec<&'a PathLeg>>,
    /// A router's time to the start of each leg.
    times_s: Vec<f64>,
}

impl<'a> Detours<'a> {
    /// Each passing of a station, with its distance from the start of the drive.
    pub fn find(
        network: &'a Network,
        traveller: &'a Traveller,
        path: &'a MatchedPath,
        turns: &[MapTurn],
        notices: &mut Vec<Notice>,
    ) -> Vec<(f64, Passing)> {
        if network.stations.is_empty() {
            return Vec::new();
        }
        let line = |(leg, arc): (&PathLeg, Arc)| {
            let ([from, to], [first, last]) = (network.ends(arc), leg.shares);
            Line::new(between(from, to, first), between(from, to, last))
        };
        let drive = RTree::bulk_load(path.on_map().map(line).collect());
        let is_near = |at: Xyz| drive.locate_within_distance(at, NEAR_M * NEAR_M).next().is_some();
        let near = network.stations.iter().filter(|(at, station)| !station.open_to.is_empty() && is_near(*at));
        let (known, unknown): (Vec<_>, Vec<_>) = near.partition(|(_, station)| !station.sockets.is_empty());
        let detours = Self::new(network, traveller, path, turns);
        let passings = |(at, station): &&(Xyz, std::sync::Arc<Station>)| {
            let found = detours.of_station(*at).into_iter();
            Vec::from_iter(found.map(|(at_m, detour)| (at_m, Passing { station: station.clone(), detour })))
        };
        let passings: Vec<Vec<_>> = known.par_iter().map(passings).collect();
        notices.extend((!unknown.is_empty()).then_some(Notice::ChargersWithoutPower { count: unknown.len() }));
        let count = passings.iter().filter(|of_station| of_station.is_empty()).count();
        notices.extend((count > 0).then_some(Notice::ChargersOutOfReach { count }));
        passings.concat()
    }

    fn new(network: &'a Network, traveller: &'a Traveller, path: &'a MatchedPath, turns: &[MapTurn]) -> Self {
        let (mut turns_at, mut legs_on) = (HashMap::<_, Vec<_>>::new(), HashMap::<_, Vec<_>>::new());
        turns.iter().for_each(|&turn| turns_at.entry(turn.node).or_default().push(turn));
        path.on_map().for_each(|(leg, arc)| legs_on.entry(arc & !1).or_default().push(leg));
        let times_s = path.legs.iter().scan(0.0, |time_s, leg| {
            let leg_s = leg.length_m / leg.arc.map_or(FORECOURT_MPS, |arc| network.pace_mps(arc, traveller));
            Some(std::mem::replace(time_s, *time_s + leg_s))
        });
        let bans = [false, true].map(|is_flipped| Bans::new(network, traveller, is_flipped));
        Self { traveller, network, path, bans, turns_at, legs_on, times_s: times_s.collect() }
    }

    /// For each passing: where it is, and the quickest detour.
    fn of_station(&self, station: Xyz) -> Vec<(f64, Detour)> {
        let all = self.entrances(station);
        let nearest = &all[..all.partition_point(|entrance| entrance.off_m <= all[0].off_m + AS_NEAR_M)];
        let by_nearest = self.passings(station, nearest);
        if by_nearest.is_empty() && nearest.len() < all.len() { self.passings(station, &all) } else { by_nearest }
    }

    /// The nearest first, and one for each way.
    fn entrances(&self, station: Xyz) -> Vec<Entrance> {
        let network = self.network;
        let mut near = Vec::from_iter(network.near(station, FORECOURT_M));
        near.sort_by(|a, b| a.off_m.total_cmp(&b.off_m).then(a.arc.cmp(&b.arc)));
        let is_in_the_way = |other: Arc| {
            let way = network.way(other);
            way.structure.is_none() && (way.is_fast() || (way.rank >= Rank::Primary && way.is_one_way()))
        };
        let is_entrance = |&NearestPlace { arc, share, off_m }: &NearestPlace| {
            let (way, [from, to]) = (network.way(arc), network.ends(arc));
            let is_beyond = |&NearestPlace { arc: other, .. }: &NearestPlace| {
                network.way_index(other) != network.way_index(arc)
                    && is_in_the_way(other)
                    && do_cross([station, between(from, to, share)], network.ends(other))
            };
            // Only a car park's own way may be under the ground or over it.
            let is_level =
                way.structure.is_none() || (way.rank == Rank::Service && !way.is_ferry() && off_m < AS_NEAR_M);
            is_level && !way.is_fast() && way.clearance.admits(self.traveller) && !near.iter().any(is_beyond)
        };
        let mut ways = HashSet::new();
        near.iter().copied().filter(|place| is_entrance(place) && ways.insert(network.way_index(place.arc))).collect()
    }

    fn passings(&self, station: Xyz, entrances: &[Entrance]) -> Vec<(f64, Detour)> {
        let (beside, aside): (Vec<Entrance>, Vec<Entrance>) =
            entrances.iter().partition(|entrance| self.passes(entrance).next().is_some());
        // Each with how long it is off the drive.
        let mut found: Vec<(f64, Detour, f64)> = Vec::new();
        for entrance in &beside {
            let (length_m, speed_mps) = (2.0 * entrance.off_m, FORECOURT_MPS);
            let detour = Detour { length_m, time_s: length_m / speed_mps, speed_mps, clearance: Clearance::default() };
            found.extend(self.passes(entrance).map(|at_m| (at_m, detour, length_m)));
        }
        let [exits, returns] = [false, true].map(|is_outward| self.search(&aside, is_outward));
        for (&(exit_m, there), &(return_m, back)) in
            exits.iter().flat_map(|exit| returns.iter().map(move |rejoining| (exit, rejoining)))
        {
            let length_m = there.length_m + back.length_m;
            let time_s = there.time_s + back.time_s;
            let skipped_m = return_m - exit_m;
            // One that is far shorter than what it skips is a short cut, and no longer the user's route.
            if (-LONGEST_WAY_M..1.1 * length_m).contains(&skipped_m) {
                let detour = Detour {
                    length_m: (length_m - skipped_m).max(0.0),
                    time_s: (time_s - self.time_at_s(return_m) + self.time_at_s(exit_m)).max(0.0),
                    speed_mps: length_m / time_s,
                    clearance: there.clearance.and(back.clearance),
                };
                found.push((self.nearest_m(station, exit_m.min(return_m), exit_m.max(return_m)), detour, length_m));
            }
        }
        found.sort_by(|a, b| a.1.time_s.total_cmp(&b.1.time_s).then(a.0.total_cmp(&b.0)));
        let mut kept: Vec<(f64, Detour)> = Vec::new();
        for (at_m, detour, length_m) in found {
            if kept.iter().all(|(other_m, _)| (at_m - other_m).abs() > length_m.max(PASSINGS_APART_M)) {
                kept.push((at_m, detour));
            }
        }
        kept
    }

    /// Each distance at which the drive itself passes `entrance`.
    fn passes(&self, entrance: &Entrance) -> impl Iterator<Item = f64> {
        self.legs_on.get(&entrance.arc).into_iter().flatten().filter_map(|leg| {
            let share = if leg.arc == Some(entrance.arc) { entrance.share } else { 1.0 - entrance.share };
            let past_m = (share - leg.shares[0]) * self.network.length_m(entrance.arc);
            let length_m = leg.length_m;
            (-FORECOURT_M..length_m + FORECOURT_M).contains(&past_m).then(|| leg.from_m + past_m.clamp(0.0, length_m))
        })
    }

    /// Each distance at which the drive is met, with the way from the station to there, or from there to the station.
    fn search(&self, entrances: &[Entrance], is_outward: bool) -> Vec<(f64, AccessWay)> {
        let (network, flip) = (self.network, Arc::from(!is_outward));
        let bans = &self.bans[flip as usize];
        // The best way to the end of each arc.
        let mut search = Dijkstra::<SearchKey, AccessWay>::new();
        let offer = |key @ (arc, _): SearchKey, share: f64, so_far: AccessWay, search: &mut Dijkstra<_, _>| {
            let (way, length_m) = (network.way(arc), share * network.length_m(arc));
            let reached = AccessWay {
                time_s: so_far.time_s + length_m / network.pace_mps(arc ^ flip, self.traveller),
                length_m: so_far.length_m + length_m,
                clearance: so_far.clearance.and(way.clearance),
                before: so_far.before,
            };
            let is_allowed = network.is_open(arc ^ flip, self.traveller)
                && !way.is_ferry()
                && reached.clearance.admits(self.traveller);
            if is_allowed && reached.length_m < LONGEST_WAY_M {
                search.offer(key, reached);
            }
        };
        for &Entrance { arc, share, off_m } in entrances {
            // A stop is never quite on the spot, so that no way takes no time.
            let length_m = off_m.max(1.0);
            let forecourt = AccessWay { time_s: length_m / FORECOURT_MPS, length_m, ..AccessWay::default() };
            offer((arc, false), 1.0 - share, forecourt, &mut search);
            offer((arc ^ 1, false), share, forecourt, &mut search);
        }
        let mut met: Vec<(f64, AccessWay)> = Vec::new();
        while let Some((key @ (arc, _), so_far)) = search.settle()
            && met.first().is_none_or(|(_, first)| so_far.time_s < first.time_s + PATIENCE_S)
        {
            let node = network.head(arc);
            let so_far = AccessWay { clearance: so_far.clearance.and(network.clearance_at(node)), ..so_far };
            let driven = std::iter::successors(Some(key), |key| search.best(key).before).map(|(arc, _)| arc);
            let may_take = |next: Arc| next != arc ^ 1 && !bans.forbid(next, driven.clone());
            match self.turns_at.get(&node) {
                _ if !so_far.clearance.admits(self.traveller) => {}
                Some(turns) => {
                    let joined = turns.iter().filter(|turn| may_take(if is_outward { turn.to } else { turn.from ^ 1 }));
                    met.extend(joined.map(|turn| (turn.at_m, so_far)));
                }
                None => {
                    let onward = network.leaving(node).iter().filter(|&&next| may_take(next));
                    for next in Vec::from_iter(onward.map(|&next| (next, bans.are_begun(next, driven.clone())))) {
                        offer(next, 1.0, AccessWay { before: Some(key), ..so_far }, &mut search);
                    }
                }
            }
        }
        met
    }

    fn time_at_s(&self, at_m: f64) -> f64 {
        self.times_s[self.path.legs.partition_point(|leg| leg.from_m < at_m).min(self.times_s.len() - 1)]
    }

    /// The place of the drive between two distances that is nearest to `station`.
    fn nearest_m(&self, station: Xyz, from_m: f64, to_m: f64) -> f64 {
        let legs = self.path.legs[self.path.legs.partition_point(|leg| leg.from_m < from_m)..].iter();
        let places = legs.take_while(|leg| leg.from_m < to_m).filter_map(|leg| {
            let [from, to] = self.network.ends(leg.arc?);
            let (share, off_m) = project(station, from, to);
            Some((leg.from_m + share * leg.length_m, off_m))
        });
        places.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(from_m, |(at_m, _)| at_m)
    }
}
