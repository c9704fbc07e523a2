//! Finds the likeliest way along the roads, as a hidden Markov model (Newson and Krumm, 2009).
//!
//! A state is a place on a road near a fix, or "off the map". Its cost grows with its distance from the fix.
//! Moving on costs the length driven, or across a gap the time. Since such costs add up, one search from all the
//! states of a fix finds the best way to each state of the next.

use std::collections::HashMap;

use super::bans::Bans;
use super::dijkstra::{Dijkstra, Label};
use super::network::{Arc, NearestPlace, Network};
use super::space::{Xyz, apart_m};
use super::way::Rank;
use crate::route::law::Traveller;
use crate::route::series::median;

/// Costs are negative logarithms of likelihood. A unit of cost is this much road, or across a gap this much time.
const UNIT_M: f64 = 10.0;
const UNIT_S: f64 = 2.0;
/// A longer step between fixes is a gap.
const GAP_M: f64 = 120.0;
const U_TURN: f64 = 12.0;
/// Across a gap, for turning back on a road that leads on, and for passing a barrier. Neither may get round a ban.
const LAST_RESORT: f64 = 150.0;
/// A ship may stray this far from the map's line. It then fits this share as badly as a fix that is off the map.
const ADRIFT_M: f64 = 10e3;
const ADRIFT_SHARE: f64 = 0.8;
/// For leaving the map's roads, and again for joining them.
const SWITCH: f64 = 20.0;
/// Off the map, a gap is crossed at this speed, so that any sensible detour is quicker.
const OFF_ROAD_MPS: f64 = 0.8;
/// States that cost this much more than the best are dropped.
const BEAM: f64 = 80.0;
const MOST_CANDIDATES: usize = 14;

/// A share of the way along an arc.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Spot {
    pub arc: Arc,
    pub share: f64,
}

/// Where a fix was, and how that was reached from the fix before.
#[derive(Debug, Clone)]
pub struct FixState {
    /// `None` off the map.
    pub spot: Option<Spot>,
    /// Each arc that was entered on the way, the last being the spot's own. With none, a spot on another arc is a jump.
    pub entered: Vec<Arc>,
    /// Whether it first turned round where it was.
    pub turned: bool,
    /// On a ferry, and far from its line. Such a state is reached and left only along that line.
    is_adrift: bool,
    cost: f64,
    before: usize,
}

pub struct Matcher<'a> {
    network: &'a Network,
    traveller: &'a Traveller,
    /// 1 if the track is driven from its end, so that each arc must be open the other way.
    flip: Arc,
    bans: Bans,
    /// The standard deviation of the fixes, and how far from every road a fix is off the map.
    noise_m: f64,
    astray_m: f64,
    /// Whether the fixes are via points, with a gap between any two.
    is_sparse: bool,
}

/// An arc, and whether the way to it has begun a banned run of several. Such a way must not crowd out a legal one.
type SearchKey = (Arc, bool);

/// The cheapest known way to the start of an arc.
#[derive(Clone, Copy)]
struct ArcLabel {
    cost: f64,
    /// The arc before, unless that is the one on which the state `origin` lies.
    through: Option<SearchKey>,
    origin: usize,
    turned: bool,
}

impl Label for ArcLabel {
    fn cost(&self) -> f64 {
        self.cost
    }
}

impl<'a> Matcher<'a> {
    pub fn new(network: &'a Network, traveller: &'a Traveller, fixes: &[Xyz], reverse: bool) -> Self {
        // Via points are put down by hand, beside the road that they mean.
        let is_sparse = median(&mut Vec::from_iter(fixes.array_windows().map(|&[a, b]| apart_m(a, b)))) > 2.0 * GAP_M;
        let (reach_m, least_astray_m) = if is_sparse { (300.0, 200.0) } else { (40.0, 25.0) };
        let sample = fixes.iter().step_by(fixes.len().div_ceil(500));
        let mut nearest_m = Vec::from_iter(
            sample.filter_map(|&fix| network.near(fix, reach_m).map(|place| place.off_m).reduce(f64::min)),
        );
        let noise_m = (2.0 * median(&mut nearest_m)).clamp(1.0, 0.4 * reach_m);
        let bans = Bans::new(network, traveller, reverse);
        let astray_m = (4.0 * noise_m).max(least_astray_m);
        Self { network, traveller, flip: Arc::from(reverse), bans, noise_m, astray_m, is_sparse }
    }

    /// The state of each fix.
    pub fn run(&self, fixes: &[Xyz]) -> Vec<FixState> {
        let mut layers: Vec<Vec<FixState>> = Vec::with_capacity(fixes.len());
        for (index, &fix) in fixes.iter().enumerate() {
            let mut candidates = self.candidates(fix);
            let near = candidates.len();
            let is_on_ferry = |state: &FixState| state.spot.is_some_and(|spot| self.network.way(spot.arc).is_ferry());
            if layers.last().is_some_and(|before| near == 1 || before.iter().any(is_on_ferry)) {
                candidates.extend(self.candidates_adrift(fix));
            }
            let fresh = |(index, &(spot, _)): (usize, &(Option<Spot>, f64))| FixState {
                spot,
                entered: Vec::new(),
                turned: false,
                is_adrift: index >= near,
                cost: 0.0,
                before: 0,
            };
            let mut states: Vec<FixState> = candidates.iter().enumerate().map(fresh).collect();
            if let Some(before) = layers.last() {
                let straight_m = apart_m(fixes[index - 1], fix);
                self.connect(before, &mut states, straight_m);
                // A ship moves with its fixes, even where its place on the line does not.
                for state in states.iter_mut().filter(|state| state.is_adrift) {
                    let per_m = state.spot.map_or(0.0, |spot| self.cost_per_m(spot.arc, self.is_gap(straight_m)));
                    let from = &before[state.before];
                    let has_boarded = self.is_gap(straight_m) || is_on_ferry(from);
                    state.cost =
                        if has_boarded { state.cost.max(from.cost + straight_m * per_m) } else { f64::INFINITY };
                }
            }
            states.iter_mut().zip(candidates).for_each(|(state, (_, misfit))| state.cost += misfit);
            let best = states.iter().map(|state| state.cost).fold(f64::INFINITY, f64::min);
            states.retain(|state| state.cost <= best + BEAM || state.spot.is_none());
            states.shrink_to_fit();
            layers.push(states);
        }
        let last = layers.last().map_or(&[][..], Vec::as_slice);
        let mut index = (0..last.len())
            .filter(|&index| !last[index].is_adrift)
            .min_by(|&a, &b| last[a].cost.total_cmp(&last[b].cost))
            .unwrap_or(0);
        let mut best = Vec::from_iter(layers.into_iter().rev().map(|mut states| {
            let state = states.swap_remove(index);
            index = state.before;
            state
        }));
        best.reverse();
        best
    }

    fn is_open(&self, arc: Arc) -> bool {
        self.network.is_open(arc ^ self.flip, self.traveller)
    }

    /// A parabola near the road and a line farther off, since receivers have their bad moments.
    fn misfit(&self, off_m: f64) -> f64 {
        let deviations = off_m / self.noise_m;
        if deviations < 2.0 { 0.5 * deviations * deviations } else { 2.0 * deviations - 2.0 }
    }

    fn candidates(&self, fix: Xyz) -> Vec<(Option<Spot>, f64)> {
        let mut near = Vec::from_iter(self.network.near(fix, 2.0 * self.astray_m));
        near.sort_by(|a, b| a.off_m.total_cmp(&b.off_m).then(a.arc.cmp(&b.arc)));
        // A finely drawn road must not crowd out the one beside it.
        let mut taken: HashMap<usize, usize> = HashMap::new();
        near.retain(|&NearestPlace { arc, .. }| {
            *taken.entry(self.network.way_index(arc)).and_modify(|count| *count += 1).or_insert(1) <= 4
        });
        let both_ways = |&NearestPlace { arc, share, off_m }: &NearestPlace| {
            [(Spot { arc, share }, off_m), (Spot { arc: arc ^ 1, share: 1.0 - share }, off_m)]
        };
        let spots = near.iter().take(MOST_CANDIDATES).flat_map(both_ways).filter(|(spot, _)| self.is_open(spot.arc));
        spots
            .map(|(spot, off_m)| (Some(spot), self.misfit(off_m)))
            .chain([(None, self.misfit(self.astray_m))])
            .collect()
    }

    /// The nearest places on ferries' lines.
    fn candidates_adrift(&self, fix: Xyz) -> Vec<(Option<Spot>, f64)> {
        let mut near = Vec::from_iter(self.network.ferries_near(fix, ADRIFT_M));
        near.sort_by(|a, b| a.off_m.total_cmp(&b.off_m).then(a.arc.cmp(&b.arc)));
        let both_ways = |&NearestPlace { arc, share, .. }: &NearestPlace| {
            [Spot { arc, share }, Spot { arc: arc ^ 1, share: 1.0 - share }]
        };
        let spots = near.iter().take(MOST_CANDIDATES).flat_map(both_ways).filter(|spot| self.is_open(spot.arc));
        spots.map(|spot| (Some(spot), ADRIFT_SHARE * self.misfit(self.astray_m))).collect()
    }

    fn is_gap(&self, straight_m: f64) -> bool {
        self.is_sparse || straight_m > GAP_M
    }

    fn cost_per_m(&self, arc: Arc, is_gap: bool) -> f64 {
        let way = self.network.way(arc);
        if is_gap {
            1.0 / (UNIT_S * self.network.pace_mps(arc ^ self.flip, self.traveller))
        } else if way.rank == Rank::Service && !way.is_ferry() {
            1.3 / UNIT_M
        } else {
            1.0 / UNIT_M
        }
    }

    /// What it costs to go on from the end of `from` to `to`.
    fn turn_cost(&self, from: Arc, to: Arc, is_gap: bool) -> f64 {
        let node = self.network.head(from);
        let leads_on = || self.network.leaving(node).iter().any(|&arc| arc != to && self.is_open(arc));
        match to == from ^ 1 {
            true if is_gap && leads_on() => LAST_RESORT,
            true => U_TURN,
            false if is_gap && !self.network.clearance_at(node).admits(self.traveller) => LAST_RESORT,
            false => 0.0,
        }
    }

    /// Gives each of `states` its cheapest way from one of `before`.
    fn connect(&self, before: &[FixState], states: &mut [FixState], straight_m: f64) {
        let (network, is_gap) = (self.network, self.is_gap(straight_m));
        let cost = |arc: Arc| network.length_m(arc) * self.cost_per_m(arc, is_gap);
        let off_road =
            if is_gap { straight_m.max(4.0 * GAP_M) / (UNIT_S * OFF_ROAD_MPS) } else { 1.5 * straight_m / UNIT_M };
        for state in states.iter_mut() {
            let switches = |from: &FixState| {
                if from.spot.is_some() { 2 - u8::from(state.spot.is_none()) } else { u8::from(state.spot.is_some()) }
            };
            let jumps = before
                .iter()
                .enumerate()
                .filter(|(_, from)| !from.is_adrift && !state.is_adrift)
                .map(|(index, from)| (from.cost + off_road + SWITCH * f64::from(switches(from)), index));
            (state.cost, state.before) = jumps.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f64::INFINITY, 0));
        }

        let mut search = Dijkstra::<SearchKey, ArcLabel>::new();
        let offer_turns = |from: Arc, label: ArcLabel, search: &mut Dijkstra<SearchKey, ArcLabel>| {
            for &arc in network.leaving(network.head(from)).iter().filter(|&&arc| self.is_open(arc)) {
                // The label's `through` is `from`, unless the search begins there.
                let entered = std::iter::successors(label.through, |key| search.best(key).through).skip(1);
                let first = label.through.and(before[label.origin].spot).map(|spot| spot.arc ^ Arc::from(label.turned));
                let driven = [from].into_iter().chain(entered.map(|(arc, _)| arc)).chain(first);
                // A track with no gap shows what was driven, so no ban counts there.
                if is_gap && self.bans.forbid(arc, driven.clone()) {
                    continue;
                }
                let key = (arc, is_gap && self.bans.are_begun(arc, driven));
                let cost = label.cost + self.turn_cost(from, arc, is_gap);
                search.offer(key, ArcLabel { cost, ..label });
            }
        };
        for (origin, (from, spot)) in
            before.iter().enumerate().filter_map(|(index, from)| Some((index, (from, from.spot?))))
        {
            let starts = [(spot, false), (Spot { arc: spot.arc ^ 1, share: 1.0 - spot.share }, true)];
            for (Spot { arc, share }, turned) in starts.into_iter().filter(|(spot, _)| self.is_open(spot.arc)) {
                let base = from.cost + if turned { U_TURN } else { 0.0 };
                for state in states.iter_mut() {
                    // Noise can put a fix a little behind the one before.
                    let ahead = state.spot.filter(|to| to.arc == arc).map(|to| to.share - share);
                    let ahead = ahead.filter(|ahead| ahead * network.length_m(arc) > -self.astray_m.min(30.0));
                    if let Some(total) = ahead
                        .map(|ahead| base + ahead.max(-2.0 * ahead) * cost(arc))
                        .filter(|&total| total < state.cost)
                    {
                        (state.cost, state.before, state.turned) = (total, origin, turned);
                    }
                }
                offer_turns(
                    arc,
                    ArcLabel { cost: base + (1.0 - share) * cost(arc), through: None, origin, turned },
                    &mut search,
                );
            }
        }
        let on_roads = |states: &[FixState]| {
            let costs = || states.iter().filter(|state| state.spot.is_some()).map(|state| state.cost);
            costs()
                .fold(0.0, f64::max)
                .min(costs().fold(f64::INFINITY, f64::min) + BEAM + self.misfit(2.0 * self.astray_m))
        };
        let mut limit = on_roads(states);
        while let Some((key @ (arc, _), label)) = search.settle()
            && label.cost < limit
        {
            for index in 0..states.len() {
                let total = states[index].spot.filter(|to| to.arc == arc).map(|to| label.cost + to.share * cost(arc));
                if let Some(total) = total.filter(|&total| total < states[index].cost) {
                    let mut entered = Vec::from_iter(
                        std::iter::successors(Some(key), |key| search.best(key).through).map(|(arc, _)| arc),
                    );
                    entered.reverse();
                    states[index] =
                        FixState { entered, turned: label.turned, cost: total, before: label.origin, ..states[index] };
                    limit = on_roads(states);
                }
            }
            offer_turns(arc, ArcLabel { cost: label.cost + cost(arc), through: Some(key), ..label }, &mut search);
        }
    }
}
