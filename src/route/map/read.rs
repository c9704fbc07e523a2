//! Tells an extract's format by its contents, and streams it.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use super::corridor::Corridor;
use super::extract::Extract;
use super::network::Network;
use super::xml;
use crate::input::unreadable;
use crate::message::{Error, Result};

const BUFFER_BYTES: usize = 1 << 18;

impl Network {
    pub fn read(path: &Path, corridor: &Corridor) -> Result<Self> {
        let mut extract = Extract::default();
        stream(path, corridor, &mut extract)?;
        if extract.is_out_of_order {
            extract.rewind();
            stream(path, corridor, &mut extract)?;
        }
        Ok(Self::new(path.file_name().unwrap_or_default().to_string_lossy().into_owned(), extract))
    }
}

fn stream(path: &Path, corridor: &Corridor, extract: &mut Extract) -> Result<()> {
    let mut source: Box<dyn BufRead + Send> =
        Box::new(BufReader::with_capacity(BUFFER_BYTES, File::open(path).map_err(unreadable)?));
    if source.fill_buf().map_err(unreadable)?.starts_with(&[0x1f, 0x8b]) {
        source = Box::new(BufReader::with_capacity(BUFFER_BYTES, MultiGzDecoder::new(source)));
    }
    let head = source.fill_buf().map_err(unreadable)?;
    match head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(head).trim_ascii_start() {
        [b'<', ..] => xml::read(source, corridor, extract),
        #[cfg(feature = "pbf")]
        [0, 0, ..] => super::pbf::read(source, corridor, extract),
        #[cfg(not(feature = "pbf"))]
        [0, 0, ..] => Err(Error::input("this is PBF: build ecopace with its `pbf` feature")),
        [b'B', b'Z', b'h', ..] => Err(Error::input("it is packed with bzip2: unpack it, or download the .osm.pbf")),
        _ => Err(Error::input("this is no OpenStreetMap extract: give an .osm.pbf, .osm or .osm.gz file")),
    }
}
