//! Turns a file into text, whatever its compression and encoding.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};
use flate2::read::MultiGzDecoder;
use quick_xml::Reader;
use quick_xml::events::Event;

use crate::message::{Error, Result};

const MIB: usize = 1 << 20;
/// The limit for a route or a problem, both as stored and once decompressed.
pub const MAX_DATA_BYTES: usize = 256 * MIB;
/// The limit for a YAML file.
pub const MAX_SETTINGS_BYTES: usize = MIB;
/// The detector sees this much past the end of the UTF-8. It takes a longer column of degree signs for Japanese.
const SAMPLE_BYTES: usize = 256;

/// What messages call the file. `-` is standard input.
pub fn label(path: &Path) -> String {
    if path == Path::new("-") { "standard input".to_owned() } else { path.display().to_string() }
}

/// The text of the file at `path`. Errors leave it to the caller to name the file.
pub fn read(path: &Path, limit: usize) -> Result<String> {
    decode(read_bytes(path, limit)?, limit)
}

pub fn unreadable(error: io::Error) -> Error {
    Error::input(format!("cannot be read ({error}): give the path of a readable file"))
}

pub fn read_bytes(path: &Path, limit: usize) -> Result<Vec<u8>> {
    if path == Path::new("-") {
        return read_up_to(io::stdin().lock(), 0, limit).map_err(unreadable)?.ok_or_else(|| too_large(limit));
    }
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size > limit as u64 {
        return Err(too_large(limit));
    }
    read_up_to(file, size as usize, limit).map_err(unreadable)?.ok_or_else(|| too_large(limit))
}

pub(super) fn gunzipped(bytes: Vec<u8>, limit: usize) -> Result<Vec<u8>> {
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(bytes);
    }
    let damaged =
        |error| Error::input(format!("the gzip data is damaged or cut short ({error}): fetch the file again"));
    read_up_to(MultiGzDecoder::new(&bytes[..]), 0, limit).map_err(damaged)?.ok_or_else(|| too_large(limit))
}

pub fn decode(bytes: Vec<u8>, limit: usize) -> Result<String> {
    let bytes = gunzipped(bytes, limit)?;
    if bytes.starts_with(b"PK\x03\x04") {
        return Err(Error::input("this is a ZIP, KMZ or Excel file: unpack it, or export it as text"));
    }
    match String::from_utf8(bytes) {
        Ok(text) => plain(text),
        // Each byte can become three, which would defeat the limit.
        Err(error) if error.as_bytes().len() > limit / 2 => {
            Err(Error::input(format!("over {} kB must be UTF-8: save it as UTF-8", limit / 2048)))
        }
        Err(error) => {
            let (bytes, valid) = (error.as_bytes(), error.utf8_error().valid_up_to());
            let sample = &bytes[..bytes.len().min(valid + SAMPLE_BYTES)];
            let encoding = declared_encoding(&bytes[..valid]).unwrap_or_else(|| detected_encoding(sample));
            // A byte order mark overrides `encoding`.
            plain(encoding.decode(bytes).0.into_owned())
        }
    }
}

/// What XML says of itself, unless that cannot be true of a file that begins in ASCII and is not UTF-8.
fn declared_encoding(head: &[u8]) -> Option<&'static Encoding> {
    let Ok(Event::Decl(declaration)) = Reader::from_reader(head.trim_ascii_start()).read_event() else { return None };
    declaration.encoder().filter(|encoding| encoding.is_ascii_compatible() && *encoding != UTF_8)
}

fn detected_encoding(sample: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    // A western domain settles a close call for windows-1252.
    detector.guess(Some(b"fr".as_slice()), Utf8Detection::Deny)
}

/// The number of the line that holds byte `offset`.
pub fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// A user's text, cut to a length that fits in a message.
pub fn quoted(text: &str) -> String {
    format!("{:?}", text.trim().chars().take(40).collect::<String>())
}

fn plain(mut text: String) -> Result<String> {
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    // Some tools pad a file with NUL, or end it with DOS's end-of-file mark.
    text.truncate(text.trim_end_matches(['\0', '\u{1a}']).len());
    if !text.contains('\0') {
        return Ok(text);
    }
    // Some loggers pad their cells with NUL. A binary file has other codes too.
    if text.bytes().take(1024).any(|byte| (1..b'\t').contains(&byte)) || !text.contains(['\n', '\r']) {
        return Err(Error::input("this is not a text file: export it again as text"));
    }
    Ok(text.replace('\0', ""))
}

/// `None` if there is more than `limit`.
pub(super) fn read_up_to(source: impl Read, expected: usize, limit: usize) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::with_capacity(expected + 1);
    let mut source = source.take(limit as u64);
    source.read_to_end(&mut bytes)?;
    Ok((source.into_inner().read(&mut [0])? == 0).then_some(bytes))
}

pub(super) fn too_large(limit: usize) -> Error {
    Error::input(format!("it holds more than the limit of {} MiB: split it or thin it out", limit / MIB))
}
