//! SRTM's tiles: a square of big-endian metres over one degree, named for its south-west corner.

use std::fs::File;
use std::path::Path;

use super::raster::{Bounds, Raster};
use crate::input::{self, Archive};
use crate::message::{Error, Result};

/// The name of the tile that holds a place.
pub fn name([lat, lon]: [f64; 2]) -> String {
    let (north, east) = (if lat < 0.0 { 'S' } else { 'N' }, if lon < 0.0 { 'W' } else { 'E' });
    format!("{north}{:02}{east}{:03}", lat.floor().abs(), lon.floor().abs())
}

/// From a name such as `n46e011.hgt.zip`, `m32/n50e011.hgt` or `nasadem_hgt_n50e011.zip`, in lower case.
pub fn bounds(name: &str) -> Option<Bounds> {
    let signed = |part: &str, sides: [char; 2]| {
        let sign = [1.0, -1.0][sides.iter().position(|&side| part.starts_with(side))?];
        Some(sign * f64::from(part[1..].parse::<u8>().ok()?))
    };
    name.rsplit(['/', '\\']).next()?.split('_').find_map(|word| {
        let (south, west) = (signed(word.get(..3)?, ['n', 's'])?, signed(word.get(3..7)?, ['e', 'w'])?);
        Some([south, west, south + 1.0, west + 1.0])
    })
}

fn archive(path: &Path) -> Result<Archive<File>> {
    Archive::open(File::open(path).map_err(input::unreadable)?)
}

/// The tiles in a ZIP file that holds many, each with its index there.
pub fn members(path: &Path) -> Result<Vec<(Bounds, usize)>> {
    let tile = |(index, name): (usize, &String)| Some((bounds(name).filter(|_| name.ends_with(".hgt"))?, index));
    Ok(archive(path)?.names.iter().enumerate().filter_map(tile).collect())
}

pub fn read(path: &Path, member: Option<usize>, [_, west, north, _]: Bounds) -> Result<Raster> {
    let bytes = match member {
        Some(index) => archive(path)?.read(index, input::MAX_DATA_BYTES)?,
        None => input::unpack(input::read_bytes(path, input::MAX_DATA_BYTES)?, &[".hgt"], input::MAX_DATA_BYTES)?,
    };
    let side = (bytes.len() / 2).isqrt();
    if side < 2 || 2 * side * side != bytes.len() {
        return Err(Error::input(format!(
            "its {} bytes are no square of heights: download the tile again",
            bytes.len()
        )));
    }
    let heights_m = bytes.as_chunks().0.iter().map(|&pair| f32::from(i16::from_be_bytes(pair))).collect();
    Ok(Raster { first_deg: [north, west], spacing_deg: [1.0 / (side - 1) as f64; 2], columns: side, heights_m })
}
