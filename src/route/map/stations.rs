//! Puts each charging station together from its node or its outline, and the charge points that stand in it.

use std::collections::HashMap;
use std::sync::Arc;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::extract::Extract;
use super::space::{Xyz, apart_m, degrees, in_space};
use crate::route::station::Station;

/// A charge point belongs to the nearest station whose middle is within this.
const SITE_M: f64 = 75.0;

/// Each with its middle. `extract` must be sorted.
pub fn placed(extract: &Extract) -> Vec<(Xyz, Arc<Station>)> {
    let middle = |ids: &[i64]| {
        let outline = Vec::from_iter(ids.iter().filter_map(|&id| extract.place(id)).map(degrees).map(in_space));
        let mean = |axis: usize| outline.iter().map(|at| at[axis]).sum::<f64>() / outline.len() as f64;
        (!outline.is_empty()).then(|| [0, 1, 2].map(mean))
    };
    let outlines: HashMap<i64, &[i64]> = extract.kept.outlines.iter().map(|(id, nodes)| (*id, &nodes[..])).collect();
    let nodes_of =
        |ways: &[i64]| Vec::from_iter(ways.iter().filter_map(|id| outlines.get(id)).copied().flatten().copied());
    let areas = extract.kept.station_areas.iter().map(|(station, ways)| (station, middle(&nodes_of(ways))));
    let all = extract.kept.stations.iter().map(|(station, nodes)| (station, middle(nodes))).chain(areas);
    let mut stations = Vec::from_iter(all.filter_map(|(station, at)| Some((at?, station.clone()))));

    let index =
        RTree::bulk_load(stations.iter().enumerate().map(|(index, (at, _))| GeomWithData::new(*at, index)).collect());
    for (id, sockets) in &extract.kept.charge_points {
        let Some(at) = middle(&[*id]) else { continue };
        let near = index.locate_within_distance(at, SITE_M * SITE_M);
        if let Some(nearest) = near.min_by(|a, b| apart_m(at, *a.geom()).total_cmp(&apart_m(at, *b.geom()))) {
            stations[nearest.data].1.sockets.extend(sockets);
        }
    }
    stations.into_iter().map(|(at, station)| (at, station.into())).collect()
}
