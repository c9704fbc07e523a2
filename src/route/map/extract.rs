//! What is kept of an extract as it streams past.

use rayon::prelude::*;

use super::tags::{Feature, Tags, Way};

/// Latitude and longitude in ten-millionths of a degree, as OpenStreetMap stores them.
pub type Place = [i32; 2];

pub fn degrees(place: Place) -> [f64; 2] {
    place.map(|angle| f64::from(angle) / 1e7)
}

/// Some of a file: the nodes in the corridor, and any way that can be driven.
#[derive(Debug, Default)]
pub struct Part {
    pub nodes: Vec<(i64, Place)>,
    pub features: Vec<(i64, Feature)>,
    pub ways: Vec<(Way, Vec<i64>)>,
}

impl Part {
    pub fn add_node(&mut self, id: i64, place_deg: [f64; 2], tags: &Tags) {
        self.nodes.push((id, place_deg.map(|angle| (angle * 1e7).round() as i32)));
        self.features.extend(Feature::tagged(tags).map(|feature| (id, feature)));
    }

    pub fn add_way(&mut self, tags: &Tags, mut nodes: impl Iterator<Item = i64>) {
        match (Way::tagged(tags), Feature::tagged(tags)) {
            (Some(way), _) => self.ways.push((way, nodes.collect())),
            // A charging station may be drawn as an area.
            (None, Some(charger @ Feature::Charger { .. })) => {
                self.features.extend(nodes.next().map(|id| (id, charger)))
            }
            _ => {}
        }
    }
}

#[derive(Debug, Default)]
pub struct Extract {
    /// Only the ways that have a node in the corridor.
    pub kept: Part,
    sorted_nodes: usize,
    has_met_ways: bool,
    /// Whether nodes came after a way, which may then have been dropped for want of them.
    pub is_out_of_order: bool,
    /// On a second reading, only ways are wanted.
    has_all_nodes: bool,
}

impl Extract {
    pub fn absorb(&mut self, parts: Vec<Part>) {
        let mut ways = Vec::new();
        for part in parts {
            if !self.has_all_nodes {
                self.is_out_of_order |= self.has_met_ways && !part.nodes.is_empty();
                self.kept.nodes.extend(part.nodes);
                self.kept.features.extend(part.features);
            }
            ways.extend(part.ways);
        }
        self.has_met_ways |= !ways.is_empty();
        if !ways.is_empty() && !self.is_out_of_order {
            self.sort();
            let is_near = |(_, ids): &(Way, Vec<i64>)| ids.iter().any(|&id| self.index(id).is_some());
            let near: Vec<_> = ways.into_par_iter().filter(is_near).collect();
            self.kept.ways.extend(near);
        }
    }

    /// Prepares to read the same file again, now that every node is known.
    pub fn rewind(&mut self) {
        (self.has_all_nodes, self.is_out_of_order) = (true, false);
        self.kept.ways.clear();
    }

    pub fn sort(&mut self) {
        if self.sorted_nodes < self.kept.nodes.len() {
            self.kept.nodes.par_sort_unstable();
            self.sorted_nodes = self.kept.nodes.len();
        }
    }

    /// Call [`Self::sort`] first.
    pub fn index(&self, id: i64) -> Option<usize> {
        self.kept.nodes.binary_search_by_key(&id, |&(own, _)| own).ok()
    }
}
