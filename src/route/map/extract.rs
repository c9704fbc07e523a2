//! What is kept of an extract as it streams past.

use rayon::prelude::*;

use super::access::{self, BanScope};
use super::feature::Feature;
use super::space::Place;
use super::tags::{Tags, get};
use super::way::Way;
use crate::message::Error;
use crate::route::law::CLASSES;
use crate::route::station::{Socket, Station};

/// A ban on turning, as a relation gives it.
#[derive(Debug, Clone)]
pub struct Restriction {
    /// Whether it names the only way on, and not one that is banned.
    pub is_only: bool,
    pub scopes: Vec<BanScope>,
    pub from_ways: Vec<i64>,
    pub via_node: Option<i64>,
    pub via_ways: Vec<i64>,
    pub to_ways: Vec<i64>,
}

/// A member of a relation.
pub struct Member<'a> {
    pub is_way: bool,
    pub id: i64,
    pub role: &'a str,
}

/// Some of a file: the nodes in the corridor, and any way that can be driven.
#[derive(Debug, Default)]
pub struct ExtractPart {
    pub nodes: Vec<(i64, Place)>,
    pub features: Vec<(i64, Feature)>,
    /// Each with its node, or with those of its outline.
    pub stations: Vec<(Station, Vec<i64>)>,
    /// Those that are multipolygons, each with its outer ways.
    pub station_areas: Vec<(Station, Vec<i64>)>,
    /// The ids and the nodes of ways with no tags, as those outer ways are.
    pub outlines: Vec<(i64, Vec<i64>)>,
    /// Each with its node.
    pub charge_points: Vec<(i64, Vec<Socket>)>,
    /// Each with its id and its nodes.
    pub ways: Vec<(i64, Way, Vec<i64>)>,
    /// One corner of each.
    pub buildings: Vec<i64>,
    pub restrictions: Vec<Restriction>,
}

/// For a file with each element's old versions beside its newest.
pub fn history_refused() -> Error {
    Error::input(
        "this is a history, with the map's old versions: give a current extract, or make one with osmium time-filter",
    )
}

impl ExtractPart {
    pub fn add_node(&mut self, id: i64, place_deg: [f64; 2], tags: &Tags) {
        self.nodes.push((id, place_deg.map(|angle| (angle * 1e7).round() as i32)));
        if !tags.is_empty() {
            self.features.extend(Feature::tagged(tags).map(|feature| (id, feature)));
            self.stations.extend(Station::tagged(tags).map(|station| (station, vec![id])));
            if get(tags, "man_made") == Some("charge_point") {
                self.charge_points.push((id, super::station_tags::sockets(tags)));
            }
        }
    }

    pub fn add_way(&mut self, id: i64, tags: &Tags, mut nodes: impl Iterator<Item = i64>) {
        if tags.is_empty() {
            self.outlines.push((id, nodes.collect()));
        } else if let Some(way) = Way::tagged(tags) {
            self.ways.push((id, way, nodes.collect()));
        } else if let Some(station) = Station::tagged(tags) {
            self.stations.push((station, nodes.collect()));
        } else if get(tags, "building").is_some() {
            self.buildings.extend(nodes.next());
        }
    }

    /// Keeps it if it bans a turn, or is a charging station.
    pub fn add_relation<'a>(&mut self, tags: &Tags, members: impl Iterator<Item = Member<'a>>) {
        let (bans, station) =
            (Vec::from_iter(CLASSES.into_iter().filter_map(|class| access::ban(tags, class))), Station::tagged(tags));
        if bans.is_empty() && station.is_none() {
            return;
        }
        let members = Vec::from_iter(members);
        let ids = |is_way: bool, role: &str| {
            let matching = members.iter().filter(|member| member.is_way == is_way && member.role == role);
            Vec::from_iter(matching.map(|member| member.id))
        };
        self.station_areas.extend(station.map(|station| (station, ids(true, "outer"))));
        for alike in bans.chunk_by(|a, b| a.0 == b.0) {
            self.restrictions.push(Restriction {
                is_only: alike[0].0.starts_with("only_"),
                scopes: alike.iter().map(|(_, scope)| scope.clone()).collect(),
                from_ways: ids(true, "from"),
                via_node: ids(false, "via").pop(),
                via_ways: ids(true, "via"),
                to_ways: ids(true, "to"),
            });
        }
    }
}

#[derive(Debug, Default)]
pub struct Extract {
    /// Only the ways that have a node in the corridor.
    pub kept: ExtractPart,
    /// The corners of `ExtractPart::buildings`, as places.
    pub buildings: Vec<Place>,
    sorted_nodes: usize,
    has_met_ways: bool,
    /// Whether nodes came after a way, which may then have been dropped for want of them.
    pub is_out_of_order: bool,
    /// On a second reading, only ways are wanted.
    has_all_nodes: bool,
}

impl Extract {
    pub fn absorb(&mut self, parts: Vec<ExtractPart>) {
        let mut rest = ExtractPart::default();
        for part in parts {
            if !self.has_all_nodes {
                self.is_out_of_order |= self.has_met_ways && !part.nodes.is_empty();
                self.kept.nodes.extend(part.nodes);
                self.kept.features.extend(part.features);
                self.kept.stations.extend(part.stations);
                self.kept.station_areas.extend(part.station_areas);
                self.kept.charge_points.extend(part.charge_points);
            }
            rest.outlines.extend(part.outlines);
            rest.ways.extend(part.ways);
            rest.buildings.extend(part.buildings);
            rest.restrictions.extend(part.restrictions);
        }
        let has_ways = !(rest.ways.is_empty()
            && rest.outlines.is_empty()
            && rest.buildings.is_empty()
            && rest.restrictions.is_empty());
        self.has_met_ways |= has_ways;
        if has_ways && !self.is_out_of_order {
            self.sort();
            let is_near = |id: &i64| self.index(*id).is_some();
            let ways: Vec<_> = rest.ways.into_par_iter().filter(|(.., ids)| ids.iter().any(is_near)).collect();
            let buildings: Vec<_> = rest.buildings.into_par_iter().filter_map(|id| self.place(id)).collect();
            rest.restrictions.retain(|restriction| restriction.via_node.as_ref().is_none_or(is_near));
            rest.outlines.retain(|(_, ids)| ids.first().is_some_and(is_near));
            self.kept.outlines.extend(rest.outlines);
            self.kept.ways.extend(ways);
            self.buildings.extend(buildings);
            self.kept.restrictions.extend(rest.restrictions);
        }
    }

    /// Prepares to read the same file again, now that every node is known.
    pub fn rewind(&mut self) {
        (self.has_all_nodes, self.is_out_of_order) = (true, false);
        self.kept.ways.clear();
        self.kept.outlines.clear();
        self.kept.restrictions.clear();
        self.buildings.clear();
    }

    pub fn sort(&mut self) {
        if self.sorted_nodes < self.kept.nodes.len() {
            self.kept.nodes.par_sort_unstable();
            self.sorted_nodes = self.kept.nodes.len();
        }
    }

    /// Call [`Self::sort`] first.
    pub fn index(&self, id: i64) -> Option<usize> {
        self.kept.nodes.binary_search_by_key(&id, |&(node_id, _)| node_id).ok()
    }

    /// Call [`Self::sort`] first.
    pub fn place(&self, id: i64) -> Option<Place> {
        self.index(id).map(|index| self.kept.nodes[index].1)
    }
}
