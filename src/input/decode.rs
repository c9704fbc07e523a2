//! Turns a file into text, whatever its compression and encoding.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use crate::message::{Error, Result};

const MIB: usize = 1 << 20;
/// The limit for a route or a problem, both as stored and once decompressed.
pub const MAX_DATA_BYTES: usize = 256 * MIB;
/// The limit for a YAML file.
pub const MAX_SETTINGS_BYTES: usize = MIB;

pub struct Decoded {
    pub text: String,
    /// The first line that is not UTF-8, in a file that names no encoding. It is read as windows-1252.
    pub guessed_at_line: Option<usize>,
}

/// What messages call the file. `-` is standard input.
pub fn label(path: &Path) -> String {
    if path == Path::new("-") { "standard input".to_owned() } else { path.display().to_string() }
}

/// The text of the file at `path`. Errors leave it to the caller to name the file.
pub fn read(path: &Path, limit: usize) -> Result<String> {
    match decode(read_bytes(path, limit)?, limit)? {
        Decoded { text, guessed_at_line: None } => Ok(text),
        Decoded { guessed_at_line: Some(line), .. } => {
            Err(Error::input(format!("line {line} is not UTF-8: save the file as UTF-8")))
        }
    }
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

pub fn decode(bytes: Vec<u8>, limit: usize) -> Result<Decoded> {
    let mut bytes = gunzipped(bytes, limit)?;
    let refuse = |kind: &str, cure: &str| Err(Error::input(format!("this is {kind}: {cure}")));
    let mut guessed_at_line = None;
    let encoding = match &bytes[..] {
        [b'P', b'K', 3, 4, ..] => return refuse("a ZIP, KMZ or Excel file", "unpack it, or export it as text"),

        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return refuse("UTF-32 text", "save it as UTF-8"),
        [0xff, 0xfe, ..] | [1..=127, 0, 1..=127, 0, ..] => UTF_16LE,
        [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=127, ..] => UTF_16BE,
        _ => match String::from_utf8(bytes) {
            Ok(mut text) => {
                text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
                return Ok(Decoded { text: plain(text)?, guessed_at_line });
            }
            Err(error) => {
                let valid = error.utf8_error().valid_up_to();
                bytes = error.into_bytes();
                declared_encoding(&bytes).unwrap_or_else(|| {
                    guessed_at_line = Some(line_at(&bytes, valid));
                    WINDOWS_1252
                })
            }
        },
    };
    // Each byte can become three, which would defeat the limit.
    if bytes.len() > limit / 2 {
        return Err(Error::input(format!("over {} kB must be UTF-8: save it as UTF-8", limit / 2048)));
    }
    Ok(Decoded { text: plain(encoding.decode(&bytes).0.into_owned())?, guessed_at_line })
}

/// The number of the line that holds byte `offset`.
pub fn line_at(text: impl AsRef<[u8]>, offset: usize) -> usize {
    let text = text.as_ref();
    1 + text[..offset.min(text.len())].iter().filter(|&&byte| byte == b'\n').count()
}

/// A user's text, cut to a length that fits in a message.
pub fn quoted(text: &str) -> String {
    format!("{:?}", text.trim().chars().take(40).collect::<String>())
}

fn plain(mut text: String) -> Result<String> {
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

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let label = head.split_once("encoding=")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible() && *encoding != UTF_8)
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
