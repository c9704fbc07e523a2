//! From an OpenStreetMap extract to a track that follows its roads, with their limits, controls and charging stations.

mod access;
mod bans;
mod buildings;
mod controls;
mod corridor;
mod detours;
mod dijkstra;
mod extract;
mod feature;
mod follow;
mod matcher;
mod network;
mod path;
#[cfg(feature = "pbf")]
mod pbf;
mod posting;
mod read;
mod road_kinds;
mod space;
mod station_tags;
mod stations;
mod tags;
mod towns;
mod way;
mod xml;

pub use self::corridor::Corridor;
pub use self::network::Network;
