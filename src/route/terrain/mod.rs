//! Heights from tiles of a terrain model.

mod folder;
#[cfg(feature = "geotiff")]
mod geotiff;
mod hgt;
mod raster;

pub use self::folder::Terrain;
#[cfg(feature = "study")]
pub use self::folder::tile_files;
