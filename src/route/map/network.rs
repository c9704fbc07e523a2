//! The roads of a map as a graph, with an index of where they are.
//!
//! Places are points in space, on a sphere, so that no latitude and no meridian is special.

use std::collections::HashMap;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};

use super::extract::{Extract, Place, degrees};
use super::tags::{Feature, Way};
use crate::route::track::TrackPoint;

const EARTH_RADIUS_M: f64 = 6_371_000.0;

pub type Xyz = [f64; 3];
/// Twice the index of a segment, plus 1 if it is followed against its way.
pub type Arc = u32;

pub fn in_space([lat_deg, lon_deg]: [f64; 2]) -> Xyz {
    let ((up, out), (east, front)) = (lat_deg.to_radians().sin_cos(), lon_deg.to_radians().sin_cos());
    [out * front, out * east, up].map(|part| EARTH_RADIUS_M * part)
}

pub fn apart_m(a: Xyz, b: Xyz) -> f64 {
    (0..3).map(|axis| (a[axis] - b[axis]).powi(2)).sum::<f64>().sqrt()
}

/// The share of the way from `from` to `to` that is nearest to `point`, and how far off that is.
pub fn project(point: Xyz, from: Xyz, to: Xyz) -> (f64, f64) {
    let along: f64 = (0..3).map(|axis| (point[axis] - from[axis]) * (to[axis] - from[axis])).sum();
    let share = (along / apart_m(from, to).powi(2).max(1e-12)).clamp(0.0, 1.0);
    (share, apart_m(point, std::array::from_fn(|axis| from[axis] + share * (to[axis] - from[axis]))))
}

/// From one node of a way to the next.
#[derive(Debug)]
struct Segment {
    nodes: [u32; 2],
    way: u32,
    length_m: f32,
}

#[derive(Debug)]
pub struct Network {
    /// The file, for messages.
    pub source: String,
    places: Vec<Place>,
    ways: Vec<Way>,
    segments: Vec<Segment>,
    /// Every arc, open or not, in order of the node that it leaves, and where each node's begin.
    arcs: Vec<Arc>,
    first_arcs: Vec<u32>,
    index: RTree<GeomWithData<Line<Xyz>, u32>>,
    pub stop_signs: HashMap<u32, Feature>,
    /// With their power in kW, if it is tagged.
    pub chargers: Vec<(Xyz, Option<f64>)>,
}

impl Network {
    pub fn new(source: String, mut extract: Extract) -> Self {
        extract.sort();
        let (mut places, mut renumbered) = (Vec::new(), vec![u32::MAX; extract.kept.nodes.len()]);
        let (mut ways, mut segments) = (Vec::new(), Vec::new());
        for (way, ids) in std::mem::take(&mut extract.kept.ways) {
            let mut node = |&id: &i64| {
                let index = extract.index(id)?;
                if renumbered[index] == u32::MAX {
                    renumbered[index] = places.len() as u32;
                    places.push(extract.kept.nodes[index].1);
                }
                Some(renumbered[index])
            };
            let nodes: Vec<Option<u32>> = ids.iter().map(&mut node).collect();
            for nodes in
                nodes.array_windows().filter_map(|[from, to]| Some([(*from)?, (*to)?])).filter(|[from, to]| from != to)
            {
                let [from, to] = nodes.map(|node| in_space(degrees(places[node as usize])));
                segments.push(Segment { nodes, way: ways.len() as u32, length_m: apart_m(from, to) as f32 });
            }
            ways.push(way);
        }
        let (mut stop_signs, mut chargers) = (HashMap::new(), Vec::new());
        for (index, feature) in
            extract.kept.features.iter().filter_map(|&(id, feature)| Some((extract.index(id)?, feature)))
        {
            match feature {
                Feature::Charger { power_kw } => {
                    chargers.push((in_space(degrees(extract.kept.nodes[index].1)), power_kw))
                }
                Feature::StopSign { .. } => drop(stop_signs.insert(renumbered[index], feature)),
            }
        }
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
        Self { source, places, ways, segments, arcs, first_arcs, index, stop_signs, chargers }
    }

    fn segment(&self, arc: Arc) -> &Segment {
        &self.segments[arc as usize / 2]
    }

    pub fn way(&self, arc: Arc) -> &Way {
        &self.ways[self.way_index(arc)]
    }

    pub fn way_index(&self, arc: Arc) -> usize {
        self.segment(arc).way as usize
    }

    pub fn length_m(&self, arc: Arc) -> f64 {
        f64::from(self.segment(arc).length_m)
    }

    /// The node that it leads to.
    pub fn head(&self, arc: Arc) -> u32 {
        self.segment(arc).nodes[1 - arc as usize % 2]
    }

    pub fn leaving(&self, node: u32) -> &[Arc] {
        &self.arcs[self.first_arcs[node as usize] as usize..self.first_arcs[node as usize + 1] as usize]
    }

    /// The point at a share of the way along an arc.
    pub fn point(&self, arc: Arc, share: f64) -> TrackPoint {
        let [from, to] = [arc ^ 1, arc].map(|arc| degrees(self.places[self.head(arc) as usize]));
        TrackPoint {
            lat_deg: from[0] + share * (to[0] - from[0]),
            lon_deg: from[1] + share * (to[1] - from[1]),
            ..TrackPoint::default()
        }
    }

    /// Each segment within `radius_m`, as its arc along its way, the share of it that is nearest, and how far that is.
    pub fn near(&self, point: Xyz, radius_m: f64) -> impl Iterator<Item = (Arc, f64, f64)> {
        self.index.locate_within_distance(point, radius_m * radius_m).map(move |found| {
            let (share, off_m) = project(point, found.geom().from, found.geom().to);
            (2 * found.data, share, off_m)
        })
    }
}
