//! From an OpenStreetMap extract to a track that follows its roads, with their limits.

mod corridor;
mod extract;
mod follow;
pub mod law;
mod matcher;
mod network;
#[cfg(feature = "pbf")]
mod pbf;
mod posting;
mod read;
mod tags;
mod xml;

pub use self::corridor::Corridor;
pub use self::network::Network;
