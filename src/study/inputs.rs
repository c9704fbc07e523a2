//! The files that a study reads, and their hashes.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Input {
    pub file: String,
    pub sha256: String,
}

impl Input {
    pub fn of_file(path: &Path) -> Self {
        Self { file: file_name(path), sha256: file_sha256(path) }
    }
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The entries of a folder, in order of name. There are none if it cannot be read.
pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

pub fn sha256(bytes: &[u8]) -> String {
    hexadecimal(&Sha256::digest(bytes))
}

/// For a file of any size. One that cannot be read still gets its jobs, which fail with the reason.
pub fn file_sha256(path: &Path) -> String {
    let hash = || {
        let (mut file, mut hasher) = (BufReader::with_capacity(1 << 16, fs::File::open(path).ok()?), Sha256::new());
        while let chunk @ [_, ..] = file.fill_buf().ok()? {
            let length = chunk.len();
            hasher.update(chunk);
            file.consume(length);
        }
        Some(hexadecimal(&hasher.finalize()))
    };
    hash().unwrap_or("unreadable".to_owned())
}

fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
