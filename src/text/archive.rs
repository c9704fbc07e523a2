//! Unpacks gzip and ZIP, within a limit on what comes out.

use std::io::Cursor;

use zip::ZipArchive;

use super::decode::{gunzipped, read_up_to, too_large};
use crate::error::{Error, Result};

/// `bytes` as they are, or unpacked. Of a ZIP it takes the file with the first of `endings` that any has.
pub fn unpack(bytes: Vec<u8>, endings: &[&str], limit: usize) -> Result<Vec<u8>> {
    let bytes = gunzipped(bytes, limit)?;
    if !bytes.starts_with(b"PK\x03\x04") {
        return Ok(bytes);
    }
    let damaged = |error: &dyn std::fmt::Display| {
        Error::input(format!("the ZIP data is damaged or cut short ({error}): fetch the file again"))
    };
    let mut archive = ZipArchive::new(Cursor::new(&bytes)).map_err(|error| damaged(&error))?;
    let names: Vec<String> = (0..archive.len())
        .map(|index| {
            archive.by_index_raw(index).ok().and_then(|file| Some(file.name().ok()?.to_lowercase())).unwrap_or_default()
        })
        .collect();
    let holding = |ending: &&str| {
        Vec::from_iter(
            (0..names.len()).filter(|&index| names[index].ends_with(ending) && !names[index].starts_with("__macosx")),
        )
    };
    let found = endings.iter().map(holding).find(|found| !found.is_empty()).unwrap_or_default();
    let index = match found[..] {
        [] => {
            return Err(Error::input(format!(
                "this ZIP, KMZ or Excel file holds no {}: export it as one",
                endings.join(", ")
            )));
        }
        // In a KMZ the first is the main document.
        [first, _, ..] if !names[first].ends_with(".kml") => {
            return Err(Error::input(format!("this ZIP holds {} such files: unpack it, and give one", found.len())));
        }
        [first, ..] => first,
    };
    let file = archive.by_index(index).map_err(|error| damaged(&error))?;
    read_up_to(file, 0, limit).map_err(|error| damaged(&error))?.ok_or_else(|| too_large(limit))
}
