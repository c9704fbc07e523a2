//! The maps and terrain of an experiment's routes, each read once.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use super::context::Context;
use super::inputs::{Input, file_name, file_sha256, sha256};
use crate::message::Result;
use crate::options::Options;
use crate::route::{Surroundings, tile_files};
use crate::trip::Scenario;

/// For each route, its surroundings and their hashes. `options` outrank each route's scenario.
pub fn surroundings(
    context: &mut Context,
    options: &Options,
    routes: &[(Scenario, PathBuf)],
) -> Result<Vec<(Arc<Surroundings>, Vec<String>)>> {
    let mut groups: BTreeMap<[Option<PathBuf>; 2], Vec<usize>> = BTreeMap::new();
    for (index, (scenario, _)) in routes.iter().enumerate() {
        let Options { map, terrain, .. } = options.clone().or(scenario.road_options());
        groups.entry([map, terrain]).or_default().push(index);
    }
    let mut settings = vec![Default::default(); routes.len()];
    for ([map, terrain], members) in groups {
        // A route that cannot be read fails in its own jobs.
        let tracks =
            members.iter().filter_map(|&index| routes[index].0.track(&routes[index].1, options.track_choice()).ok());
        let surroundings = Arc::new(Surroundings::read(map.as_deref(), terrain.as_deref(), tracks)?);
        let mut inputs = Vec::from_iter(map.as_deref().map(Input::of_file));
        inputs.extend(terrain.map(|folder| {
            let tiles: String = tile_files(&folder).iter().map(|tile| file_name(tile) + &file_sha256(tile)).collect();
            Input { file: file_name(&folder), sha256: sha256(tiles.as_bytes()) }
        }));
        let hashes: Vec<String> = inputs.iter().map(|input| input.sha256.clone()).collect();
        members.into_iter().for_each(|index| settings[index] = (surroundings.clone(), hashes.clone()));
        context.inputs.extend(inputs);
    }
    Ok(settings)
}
