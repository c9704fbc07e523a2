//! The roads of a map as a graph, with an index of where they are.

use std::collections::HashMap;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};

use super::buildings::Buildings;
use super::extract::{Extract, Restriction};
use super::feature::Feature;
use super::space::{Place, Xyz, apart_m, degrees, in_space, project, toward};
use super::way::Way;
use crate::route::law::{Clearance, Traveller};
use crate::route::station::Station;
use crate::route::track::TrackPoint;

/// A way that is shut counts as this many times slower. A recording may lead over it, but via points should not.
const SHUT_SLOWING: f64 = 5.5;

/// Twice the index of a segment, plus 1 if it is followed against its way.
pub type Arc = u32;
type Index = RTree<GeomWithData<Line<Xyz>, u32>>;

/// From one node of a way to the next.
#[derive(Debug)]
struct Segment {
    nodes: [u32; 2],
    way: u32,
    length_m: f32,
}

/// The place on a segment that is nearest to some point.
#[derive(Clone, Copy)]
pub struct NearestPlace {
    /// The segment, followed along its way.
    pub arc: Arc,
    pub share: f64,
    /// How far it is from the point.
    pub off_m: f64,
}

#[derive(Debug)]
pub struct Network {
    /// The file, for messages.
    pub source: String,
    places: Vec<Place>,
    /// Each with its id.
    ways: Vec<(i64, Way)>,
    segments: Vec<Segment>,
    /// Every arc, open or not, in order of the node that it leaves, and where each node's begin.
    arcs: Vec<Arc>,
    first_arcs: Vec<u32>,
    index: Index,
    ferries: Index,
    pub(super) features: HashMap<u32, Feature>,
    pub(super) stations: Vec<(Xyz, std::sync::Arc<Station>)>,
    pub(super) buildings: Buildings,
    /// Each with the node that it names, if it names one.
    pub(super) restrictions: Vec<(Restriction, Option<u32>)>,
}

impl Network {
    pub fn new(source: String, mut extract: Extract) -> Self {
        extract.sort();
        let (mut places, mut renumbered) = (Vec::new(), vec![u32::MAX; extract.kept.nodes.len()]);
        let (mut ways, mut segments) = (Vec::new(), Vec::new());
        for (id, way, ids) in std::mem::take(&mut extract.kept.ways) {
            let mut node = |&id: &i64| {
                let index = extract.index(id)?;
                if renumbered[index] == u32::MAX {
                    renumbered[index] = places.len() as u32;
                    places.push(extract.kept.nodes[index].1);
                }
                Some(renumbered[index])
            };
            let mut nodes: Vec<Option<u32>> = ids.iter().map(&mut node).collect();
            // A ferry's line may leave the corridor of the ship's own track, and come back.
            nodes.retain(|node| node.is_some() || !way.is_ferry());
            for nodes in
                nodes.array_windows().filter_map(|[from, to]| Some([(*from)?, (*to)?])).filter(|[from, to]| from != to)
            {
                let [from, to] = nodes.map(|node| in_space(degrees(places[node as usize])));
                segments.push(Segment { nodes, way: ways.len() as u32, length_m: apart_m(from, to) as f32 });
            }
            ways.push((id, way));
        }
        let on_road = |id: i64| extract.index(id).map(|index| renumbered[index]).filter(|&node| node != u32::MAX);
        let features =
            extract.kept.features.iter().filter_map(|&(id, feature)| Some((on_road(id)?, feature))).collect();
        let restrictions = extract
            .kept
            .restrictions
            .iter()
            .map(|restriction| (restriction.clone(), restriction.via_node.and_then(on_road)))
            .collect();
        let stations = super::stations::placed(&extract);
        let buildings = Buildings::new(std::mem::take(&mut extract.buildings));
        drop((extract, renumbered));

        let tail = |arc: &Arc| segments[*arc as usize / 2].nodes[*arc as usize % 2];
        let mut arcs: Vec<Arc> = (0..2 * segments.len() as u32).collect();
        arcs.sort_by_key(tail);
        let first_arcs =
            (0..=places.len() as u32).map(|node| arcs.partition_point(|arc| tail(arc) < node) as u32).collect();
        let line = |(index, segment): (usize, &Segment)| {
            let [from, to] = segment.nodes.map(|node| in_space(degrees(places[node as usize])));
            GeomWithData::new(Line::new(from, to), index as u32)
        };
        let index = RTree::bulk_load(segments.iter().enumerate().map(line).collect());
        let of_ferries = segments.iter().enumerate().filter(|(_, segment)| ways[segment.way as usize].1.is_ferry());
        let ferries = RTree::bulk_load(of_ferries.map(line).collect());
        Self {
            source,
            places,
            ways,
            segments,
            arcs,
            first_arcs,
            index,
            ferries,
            features,
            stations,
            buildings,
            restrictions,
        }
    }

    fn segment(&self, arc: Arc) -> &Segment {
        &self.segments[arc as usize / 2]
    }

    pub fn way(&self, arc: Arc) -> &Way {
        &self.ways[self.way_index(arc)].1
    }

    pub fn way_index(&self, arc: Arc) -> usize {
        self.segment(arc).way as usize
    }

    pub fn way_id(&self, arc: Arc) -> i64 {
        self.ways[self.way_index(arc)].0
    }

    /// For each way, its id and the two arcs that lead to its ends.
    pub fn way_ends(&self) -> impl Iterator<Item = (i64, [Arc; 2])> {
        self.segments.chunk_by(|a, b| a.way == b.way).scan(0, |first: &mut Arc, segments| {
            let ends = [2 * *first + 1, 2 * (*first + segments.len() as Arc - 1)];
            *first += segments.len() as Arc;
            Some((self.way_id(ends[0]), ends))
        })
    }

    /// Each unbroken piece of a public way, the greatest first: whether it is a main road, and its positions.
    #[cfg(feature = "export")]
    pub fn lines(&self) -> impl Iterator<Item = (bool, Vec<[f64; 2]>)> {
        use super::way::Rank;
        let rank = |piece: &[Segment]| self.ways[piece[0].way as usize].1.rank;
        let pieces = self.segments.chunk_by(|a, b| a.way == b.way && a.nodes[1] == b.nodes[0]);
        let mut pieces = Vec::from_iter(pieces.filter(|piece| rank(piece) > Rank::Pedestrian));
        pieces.sort_by_key(|piece| std::cmp::Reverse(rank(piece)));
        pieces.into_iter().map(move |piece| {
            let nodes = [piece[0].nodes[0]].into_iter().chain(piece.iter().map(|segment| segment.nodes[1]));
            (rank(piece) >= Rank::Secondary, nodes.map(|node| degrees(self.places[node as usize])).collect())
        })
    }

    /// Whether no one-way sign is against it.
    pub fn is_open(&self, arc: Arc, traveller: &Traveller) -> bool {
        self.way(arc).directions[arc as usize % 2].has(traveller.class)
    }

    pub fn length_m(&self, arc: Arc) -> f64 {
        f64::from(self.segment(arc).length_m)
    }

    pub fn pace_mps(&self, arc: Arc, traveller: &Traveller) -> f64 {
        let way = self.way(arc);
        f64::from(way.pace_mps[arc as usize % 2]) / if way.clearance.admits(traveller) { 1.0 } else { SHUT_SLOWING }
    }

    /// The node that it leads to.
    pub fn head(&self, arc: Arc) -> u32 {
        self.segment(arc).nodes[1 - arc as usize % 2]
    }

    pub fn leaving(&self, node: u32) -> &[Arc] {
        &self.arcs[self.first_arcs[node as usize] as usize..self.first_arcs[node as usize + 1] as usize]
    }

    pub fn clearance_at(&self, node: u32) -> Clearance {
        self.features.get(&node).and_then(|feature| feature.barrier).unwrap_or_default()
    }

    /// Where it begins and ends.
    pub fn ends(&self, arc: Arc) -> [Xyz; 2] {
        [arc ^ 1, arc].map(|arc| in_space(degrees(self.places[self.head(arc) as usize])))
    }

    pub fn heading(&self, arc: Arc) -> Xyz {
        let [from, to] = self.ends(arc);
        toward(from, to)
    }

    /// The latitude and the longitude at a share of the way along an arc.
    pub fn position_deg(&self, arc: Arc, share: f64) -> [f64; 2] {
        let [from, to] = [arc ^ 1, arc].map(|arc| degrees(self.places[self.head(arc) as usize]));
        [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]))
    }

    pub fn point(&self, arc: Arc, share: f64) -> TrackPoint {
        let [lat_deg, lon_deg] = self.position_deg(arc, share);
        TrackPoint { lat_deg, lon_deg, ..TrackPoint::default() }
    }

    /// One for each segment within `radius_m`.
    pub fn near(&self, point: Xyz, radius_m: f64) -> impl Iterator<Item = NearestPlace> {
        near_in(&self.index, point, radius_m)
    }

    /// The same for ferries alone.
    pub fn ferries_near(&self, point: Xyz, radius_m: f64) -> impl Iterator<Item = NearestPlace> {
        near_in(&self.ferries, point, radius_m)
    }
}

fn near_in(index: &Index, point: Xyz, radius_m: f64) -> impl Iterator<Item = NearestPlace> {
    index.locate_within_distance(point, radius_m * radius_m).map(move |found| {
        let (share, off_m) = project(point, found.geom().from, found.geom().to);
        NearestPlace { arc: 2 * found.data, share, off_m }
    })
}
