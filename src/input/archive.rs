//! Unpacks gzip, ZIP and Excel's workbooks, within a limit on what comes out.

use std::io::{Cursor, Read, Seek};

use zip::ZipArchive;

use super::decode::{gunzipped, read_up_to, too_large};
use crate::message::{Error, Result};

/// A ZIP file, and the names of what it holds, in lower case.
pub struct Archive<R> {
    zip: ZipArchive<R>,
    pub names: Vec<String>,
}

impl<R: Read + Seek> Archive<R> {
    pub fn open(source: R) -> Result<Self> {
        let mut zip = ZipArchive::new(source).map_err(|error| damaged(&error))?;
        let count = zip.len();
        let name = |index| Some(zip.by_index_raw(index).ok()?.name().ok()?.to_lowercase());
        // A Mac adds a shadow of each file.
        let names = (0..count).map(name).map(|name| name.filter(|name| !name.starts_with("__macosx")));
        Ok(Self { names: names.map(Option::unwrap_or_default).collect(), zip })
    }

    pub fn read(&mut self, index: usize, limit: usize) -> Result<Vec<u8>> {
        let file = self.zip.by_index(index).map_err(|error| damaged(&error))?;
        read_up_to(file, 0, limit).map_err(|error| damaged(&error))?.ok_or_else(|| too_large(limit))
    }
}

fn damaged(error: &dyn std::fmt::Display) -> Error {
    Error::input(format!("the ZIP data is damaged or cut short ({error}): fetch the file again"))
}

/// `bytes` as they are, or unpacked. Of a ZIP it takes the file with the first of `endings` that any has.
/// Where a CSV file would do, so does a workbook.
pub fn unpack(bytes: Vec<u8>, endings: &[&str], limit: usize) -> Result<Vec<u8>> {
    let bytes = gunzipped(bytes, limit)?;
    if !bytes.starts_with(b"PK\x03\x04") {
        return Ok(bytes);
    }
    let mut archive = Archive::open(Cursor::new(&bytes))?;
    #[cfg(feature = "xlsx")]
    if endings.contains(&".csv") && archive.names.iter().any(|name| name == "xl/workbook.xml") {
        // The workbook's reader has no limit of its own.
        (0..archive.names.len()).try_fold(limit, |left, index| {
            archive.read(index, limit).and_then(|part| left.checked_sub(part.len()).ok_or_else(|| too_large(limit)))
        })?;
        return super::workbook::as_csv(&bytes, limit);
    }
    let names = &archive.names;
    let holding = |ending: &&str| Vec::from_iter((0..names.len()).filter(|&index| names[index].ends_with(ending)));
    let found = endings.iter().map(holding).find(|found| !found.is_empty()).unwrap_or_default();
    match found[..] {
        [] => {
            Err(Error::input(format!("this ZIP, KMZ or Excel file holds no {}: export it as one", endings.join(", "))))
        }
        // In a KMZ the first is the main document.
        [first, _, ..] if !names[first].ends_with(".kml") => {
            Err(Error::input(format!("this ZIP holds {} such files: unpack it, and give one", found.len())))
        }
        [first, ..] => archive.read(first, limit),
    }
}
