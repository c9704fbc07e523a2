//! GeoTIFF tiles in degrees, with one band of heights.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::Tag;

use super::raster::{Bounds, Raster};
use crate::input::xml::{self, XmlEvent};
use crate::input::{self, number};
use crate::message::{Error, Result};
use crate::units::METRES_PER_FOOT;

/// Keys of the GeoTIFF standard, each with the value that matters here.
const IS_PROJECTED: (u16, u16) = (1024, 1);
const IS_POINT_SAMPLED: (u16, u16) = (1025, 2);
/// The tag in which GDAL keeps a band's scale, offset and unit, as XML.
const GDAL_METADATA: u16 = 42112;

fn damaged(error: tiff::TiffError) -> Error {
    let error: String = error.to_string().chars().take(120).collect();
    Error::input(format!(
        "this is no GeoTIFF that can be read ({error}): download it again, or convert it with gdal_translate"
    ))
}

/// The raster without its heights, and its number of rows.
fn open(path: &Path) -> Result<(Decoder<BufReader<File>>, Raster, usize)> {
    let mut decoder = Decoder::new(BufReader::new(File::open(path).map_err(input::unreadable)?)).map_err(damaged)?;
    let (columns, rows) = decoder.dimensions().map_err(damaged)?;
    let keys = decoder.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap_or_default();
    let holds = |(key, value)| {
        keys.as_chunks()
            .0
            .iter()
            .skip(1)
            .any(|&[entry_key, _, _, entry_value]| (entry_key, entry_value) == (key, value))
    };
    let [scale, tie] =
        [Tag::ModelPixelScaleTag, Tag::ModelTiepointTag].map(|tag| decoder.get_tag_f64_vec(tag).unwrap_or_default());
    match (&scale[..], &tie[..]) {
        (&[width, height, ..], &[column, row, _, lon, lat, ..])
            if !holds(IS_PROJECTED)
                && [width, height].iter().all(|size| (1e-8..=1.0).contains(size))
                && lat.abs() <= 91.0
                && lon.abs() <= 181.0 =>
        {
            // Unless it says otherwise, a tie point is at a pixel's corner and its value at the centre.
            let inset = if holds(IS_POINT_SAMPLED) { 0.0 } else { 0.5 };
            let first_deg = [lat + (row - inset) * height, lon - (column - inset) * width];
            Ok((
                decoder,
                Raster { first_deg, spacing_deg: [height, width], columns: columns as usize, heights_m: Vec::new() },
                rows as usize,
            ))
        }
        _ => Err(Error::input(
            "it is not on a grid of latitude and longitude: convert it with gdalwarp -t_srs EPSG:4326",
        )),
    }
}

pub fn bounds(path: &Path) -> Result<Bounds> {
    let (_, raster, rows) = open(path)?;
    let [north, west] = raster.place_deg([-0.5; 2]);
    let [south, east] = raster.place_deg([rows as f64 - 0.5, raster.columns as f64 - 0.5]);
    Ok([south, west, north, east])
}

pub fn read(path: &Path) -> Result<Raster> {
    let (mut decoder, mut raster, rows) = open(path)?;
    if rows.saturating_mul(raster.columns) > input::MAX_DATA_BYTES / size_of::<f32>() {
        return Err(Error::input(
            "it holds more than the limit of 256 MiB of heights: cut it into tiles with gdal_retile",
        ));
    }
    let void = decoder.get_tag_ascii_string(Tag::GdalNodata).ok().and_then(|text| number::decimal(&text));
    let metadata = decoder.get_tag_ascii_string(Tag::from_u16_exhaustive(GDAL_METADATA)).unwrap_or_default();
    raster.heights_m = match decoder.read_image().map_err(damaged)? {
        DecodingResult::F32(heights) => heights,
        DecodingResult::F64(heights) => heights.into_iter().map(|height| height as f32).collect(),
        DecodingResult::I32(heights) => heights.into_iter().map(|height| height as f32).collect(),
        DecodingResult::I16(heights) => heights.into_iter().map(f32::from).collect(),
        DecodingResult::U16(heights) => heights.into_iter().map(f32::from).collect(),
        _ => Vec::new(),
    };
    if raster.heights_m.is_empty() || raster.heights_m.len() != rows * raster.columns {
        return Err(Error::input("it is a picture, and not one band of heights: give an elevation model"));
    }
    let [scale, offset] = ["scale", "offset"].map(|role| number::decimal(&band_item(&metadata, role)?));
    let (scale, offset) = (scale.unwrap_or(1.0), offset.unwrap_or(0.0));
    let unit = band_item(&metadata, "unittype").unwrap_or_default().to_lowercase();
    let unit_m = match unit.trim() {
        "" | "m" => 1.0,
        unit if unit.starts_with("met") => 1.0,
        unit if ["ft", "foot", "feet"].iter().any(|foot| unit.contains(foot)) => METRES_PER_FOOT,
        unit => return Err(Error::input(format!("its heights are in {}: give metres or feet", input::quoted(unit)))),
    };
    for height in &mut raster.heights_m {
        let is_void = Some(*height) == void.map(|void| void as f32);
        *height = if is_void { f32::NAN } else { (unit_m * (scale * f64::from(*height) + offset)) as f32 };
    }
    Ok(raster)
}

/// What GDAL's `metadata` gives in `role`. The file has one band.
fn band_item(metadata: &str, role: &str) -> Option<String> {
    let (mut is_inside, mut value) = (false, None);
    let walked = xml::walk(metadata, |step| {
        match step {
            XmlEvent::Open(tag) => is_inside = xml::attribute(tag, "role").is_some_and(|stated| stated == role),
            XmlEvent::Text(text) if is_inside => value = Some(text.to_owned()),
            _ => is_inside = false,
        }
        Ok(())
    });
    walked.ok().and(value)
}
