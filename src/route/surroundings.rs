//! A map and terrain, read once for any number of tracks.

use std::borrow::Borrow;
use std::path::Path;
use std::sync::Arc;

use super::clean::false_fixes;
use super::map::{Corridor, Network};
use super::terrain::Terrain;
use super::track::Track;
use crate::message::Result;

/// The roads near some tracks, and the terrain. The default has neither.
#[derive(Debug, Default)]
pub struct Surroundings {
    pub(super) network: Option<Arc<Network>>,
    pub(super) terrain: Option<Terrain>,
}

impl Surroundings {
    /// Keeps of the extract at `map` only what lies near `tracks`. Terrain tiles are read as they are needed.
    pub fn read(
        map: Option<&Path>,
        terrain: Option<&Path>,
        tracks: impl IntoIterator<Item = impl Borrow<Track>>,
    ) -> Result<Self> {
        let terrain =
            terrain.map(|path| Terrain::open(path).map_err(|error| error.within(path.display()))).transpose()?;
        let network = map.map(|path| {
            let mut corridor = Corridor::new();
            tracks.into_iter().for_each(|track| corridor.add(&false_fixes::without(track.borrow()).points));
            Network::read(path, &corridor).map(Arc::new).map_err(|error| error.within(path.display()))
        });
        Ok(Self { network: network.transpose()?, terrain })
    }
}
