//! A folder of tiles, and the heights that they give along a line.

use std::collections::{BTreeSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::hgt;
use super::raster::{Bounds, Raster};
use crate::input;
use crate::message::{Error, Notice, Result, Setting, say};
use crate::route::clean::centreline::Centreline;
use crate::route::clean::heights::ON_EARTH_M;
use crate::route::clean::tunnels::Samples;
use crate::route::series::Interpolator;

const TILES_HELD: usize = 4;
/// A tile is sampled about once for each value that it has, so that its noise shows as noise.
const SPACING_RANGE_M: [f64; 2] = [10.0, 90.0];
const M_PER_DEGREE: f64 = 111_200.0;

#[derive(Debug)]
pub struct Terrain {
    folder: PathBuf,
    tiles: Vec<Tile>,
    /// What is wrong with each file that is passed over.
    unusable: Vec<Error>,
    /// Those last used, by index.
    held: Mutex<VecDeque<(usize, Arc<Raster>)>>,
}

#[derive(Debug)]
struct Tile {
    bounds: Bounds,
    path: PathBuf,
    /// Its index in a ZIP file of many tiles.
    member: Option<usize>,
}

fn tiles_in(path: &Path) -> Result<Vec<Tile>> {
    let tile = |bounds, member| Tile { bounds, path: path.to_owned(), member };
    Ok(match hgt::bounds(&lower_name(path)) {
        _ if is_tiff(path) => vec![tile(tiff_bounds(path)?, None)],
        Some(bounds) => vec![tile(bounds, None)],
        None => hgt::members(path)?.into_iter().map(|(bounds, index)| tile(bounds, Some(index))).collect(),
    })
}

fn lower_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn is_tiff(path: &Path) -> bool {
    [".tif", ".tiff"].iter().any(|ending| lower_name(path).ends_with(ending))
}

/// The tiles at `path`: itself, or those in it and one folder down. Copernicus's masks of water and error are none.
pub fn tile_files(path: &Path) -> Vec<PathBuf> {
    let inside = |path: PathBuf| {
        fs::read_dir(&path).map_or(vec![path], |entries| entries.flatten().map(|entry| entry.path()).collect())
    };
    let is_tile = |path: &PathBuf| {
        let name = lower_name(path);
        let is_mask = ["_wbm.", "_edm.", "_flm.", "_hem.", "_num."].iter().any(|mark| name.contains(mark));
        let is_hgt = name.ends_with(".zip")
            || hgt::bounds(&name).is_some() && [".hgt", ".hgt.gz"].iter().any(|end| name.ends_with(end));
        !name.starts_with('.') && (is_hgt || is_tiff(path) && !is_mask)
    };
    let mut files: Vec<PathBuf> = inside(path.to_owned()).into_iter().flat_map(inside).filter(is_tile).collect();
    files.sort();
    files
}

#[cfg(feature = "geotiff")]
use super::geotiff::{bounds as tiff_bounds, read as read_tiff};
#[cfg(not(feature = "geotiff"))]
use {no_tiff as read_tiff, no_tiff as tiff_bounds};

#[cfg(not(feature = "geotiff"))]
fn no_tiff<T>(_: &Path) -> Result<T> {
    Err(Error::input("this is a GeoTIFF: build ecopace with its `geotiff` feature"))
}

impl Terrain {
    pub fn open(folder: &Path) -> Result<Self> {
        fs::metadata(folder).map_err(input::unreadable)?;
        let (mut tiles, mut unusable) = (Vec::new(), Vec::new());
        for path in tile_files(folder) {
            match tiles_in(&path) {
                Ok(found) => tiles.extend(found),
                Err(error) => unusable.push(error.within(path.display())),
            }
        }
        if tiles.is_empty() && !unusable.is_empty() {
            return Err(unusable.swap_remove(0));
        }
        Ok(Self { folder: folder.to_owned(), tiles, unusable, held: Mutex::default() })
    }

    /// The heights along `line`. Where there are none, the file's own fill in. `None` if only those are left.
    pub fn along(&self, line: &Centreline, notices: &mut Vec<Notice>) -> Result<Option<Samples>> {
        let mut samples = Samples::default();
        let mut missing = BTreeSet::new();
        let mut vertices = Interpolator::new(&line.distance_m);
        let file_heights = line.readings().filter_map(|reading| {
            Some((reading.at_m, reading.elevation_m.filter(|height| ON_EARTH_M.contains(height))?))
        });
        let (file_at_m, file_heights_m): (Vec<f64>, Vec<f64>) = file_heights.unzip();
        let mut in_file = Interpolator::new(&file_at_m);
        let (mut at_m, mut found, mut void_m) = (0.0, 0, 0.0);
        loop {
            let (index, share) = vertices.locate(at_m);
            let (from, to) = (&line.vertices[index], &line.vertices[index + 1]);
            let lon_deg = (from.lon_deg + share * (to.lon_deg - from.lon_deg) + 180.0).rem_euclid(360.0) - 180.0;
            let place_deg = [from.lat_deg + share * (to.lat_deg - from.lat_deg), lon_deg];
            let raster = self.raster_at(place_deg)?;
            let spacing_m = raster
                .as_ref()
                .map_or(f64::MAX, |raster| raster.spacing_deg[0] * M_PER_DEGREE)
                .clamp(SPACING_RANGE_M[0], SPACING_RANGE_M[1]);
            let height_m = match raster {
                Some(raster) => {
                    let height_m = self.height_m(&raster, place_deg)?;
                    if height_m.is_some() {
                        found += 1
                    } else {
                        void_m += spacing_m
                    }
                    height_m
                }
                None => {
                    missing.insert(hgt::name(place_deg));
                    (!file_heights_m.is_empty()).then(|| in_file.value(&file_heights_m, at_m))
                }
            };
            samples.at_m.extend(height_m.map(|_| at_m));
            samples.height_m.extend(height_m);
            if at_m == line.length_m() {
                break;
            }
            at_m = if at_m + 1.5 * spacing_m > line.length_m() { line.length_m() } else { at_m + spacing_m };
        }
        let folder = self.folder.display();
        let names = Vec::from_iter(missing.iter().take(30).map(String::as_str)).join(", ");
        if found == 0 && file_heights_m.is_empty() && !missing.is_empty() {
            return Err(Error::input(say!(
                "{folder} has no tile for {names}: download what is missing into it, or give another {}",
                Setting("terrain")
            )));
        } else if !missing.is_empty() {
            notices.push(Notice::TilesMissing {
                folder: folder.to_string(),
                tiles: names,
                has_file_heights: !file_heights_m.is_empty(),
            });
        }
        let unusable = |first: &Error| Notice::TileUnusable { count: self.unusable.len(), reason: first.message() };
        notices.extend(self.unusable.first().map(unusable));
        if void_m > 0.0 {
            notices.push(Notice::TerrainVoids { length_m: void_m });
        }
        if found > 0 && !file_heights_m.is_empty() {
            notices.push(Notice::TerrainReplacesHeights);
        }
        Ok((found > 0).then_some(samples))
    }

    /// Between the four values around a place, of which some may be in other tiles. `None` near a void.
    fn height_m(&self, raster: &Raster, place_deg: [f64; 2]) -> Result<Option<f64>> {
        let ([row, column], mut sum_m, mut total) = (raster.cell(place_deg), 0.0, 0.0);
        for corner in [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]]
            .map(|[down, east]| [row.floor() + down, column.floor() + east])
        {
            let corner_deg = raster.place_deg(corner);
            let weight = (1.0 - (row - corner[0]).abs()) * (1.0 - (column - corner[1]).abs());
            let height_m = match raster.nearest_m(corner_deg) {
                None => self.raster_at(corner_deg)?.and_then(|beside| beside.nearest_m(corner_deg)),
                in_tile_m => in_tile_m,
            };
            if let Some(height_m) = height_m.filter(|height_m| ON_EARTH_M.contains(height_m)) {
                (sum_m, total) = (sum_m + weight * height_m, total + weight);
            }
        }
        Ok((total >= 0.5).then(|| sum_m / total))
    }

    fn raster_at(&self, [lat, lon]: [f64; 2]) -> Result<Option<Arc<Raster>>> {
        let holds = |Tile { bounds: [south, west, north, east], .. }: &Tile| {
            (*south..=*north).contains(&lat) && (*west..=*east).contains(&lon)
        };
        let Some(index) = self.tiles.iter().position(holds) else { return Ok(None) };
        let mut held = self.held.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        let raster = match held.iter().position(|(tile, _)| *tile == index).and_then(|slot| held.remove(slot)) {
            Some((_, raster)) => raster,
            None => {
                let Tile { bounds, path, member } = &self.tiles[index];
                let raster = if is_tiff(path) { read_tiff(path) } else { hgt::read(path, *member, *bounds) };
                Arc::new(raster.map_err(|error| error.within(path.display()))?)
            }
        };
        held.push_front((index, raster.clone()));
        held.truncate(TILES_HELD);
        Ok(Some(raster))
    }
}
