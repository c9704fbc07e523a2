//! A matched track in the order and the direction in which it is driven.

use super::network::{Arc, Network};

/// A straight piece of it.
#[derive(Debug, Clone, Copy)]
pub struct PathLeg {
    /// `None` off the map.
    pub arc: Option<Arc>,
    /// Of the arc, where the leg begins and ends.
    pub shares: [f64; 2],
    /// The track's points at which it begins and ends.
    pub points: [usize; 2],
    /// From the start of the drive.
    pub from_m: f64,
    pub length_m: f64,
    /// What the route's file gives as the limit here.
    pub limit_kmh: Option<f64>,
}

impl PathLeg {
    pub fn end_m(&self) -> f64 {
        self.from_m + self.length_m
    }

    /// The share of its arc at a distance from the start of the drive.
    pub fn share_at(&self, at_m: f64) -> f64 {
        self.shares[0] + (self.shares[1] - self.shares[0]) * (at_m - self.from_m) / self.length_m.max(1e-9)
    }

    /// The track's point at that distance, as an index with a fraction.
    pub fn index_at(&self, at_m: f64) -> f64 {
        let [from, to] = self.points.map(|point| point as f64);
        from + (to - from) * ((at_m - self.from_m) / self.length_m.max(1e-9)).clamp(0.0, 1.0)
    }
}

/// A node of the map that the drive passes.
#[derive(Debug, Clone, Copy)]
pub struct MapTurn {
    pub node: u32,
    pub from: Arc,
    pub to: Arc,
    pub at_m: f64,
}

pub struct MatchedPath {
    pub legs: Vec<PathLeg>,
}

impl MatchedPath {
    /// The track's point at a distance from the start of the drive, as an index with a fraction.
    pub fn index_at(&self, at_m: f64) -> f64 {
        self.legs[self.legs.partition_point(|leg| leg.end_m() < at_m).min(self.legs.len() - 1)].index_at(at_m)
    }

    /// The legs that are on the map and have a length, each with its arc.
    pub fn on_map(&self) -> impl Iterator<Item = (&PathLeg, Arc)> {
        self.legs.iter().filter(|leg| leg.length_m > 0.0).filter_map(|leg| Some((leg, leg.arc?)))
    }

    pub fn turns(&self, network: &Network) -> Vec<MapTurn> {
        let driven = Vec::from_iter(self.on_map());
        let turn = |&[(before, from), (after, to)]: &[(&PathLeg, Arc); 2]| {
            let (node, at_m) = (network.head(from), after.from_m);
            (before.shares[1] == 1.0 && after.shares[0] == 0.0 && network.head(to ^ 1) == node).then_some(MapTurn {
                node,
                from,
                to,
                at_m,
            })
        };
        driven.array_windows().filter_map(turn).collect()
    }
}
