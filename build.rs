//! Records which compiler and which source made the binary, for the results that it writes.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

fn main() {
    let compiler = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into())).arg("--version").output();
    let compiler = compiler.map(|output| String::from_utf8_lossy(&output.stdout).trim().to_owned());
    println!("cargo::rustc-env=ECOPACE_COMPILER={}", compiler.unwrap_or_default());
    println!("cargo::rustc-env=ECOPACE_SOURCE={:016x}", fingerprint(Path::new("src"), 0xcbf2_9ce4_8422_2325));
    println!("cargo::rerun-if-changed=src");
}

/// FNV-1a over the code and its data files, in order of name. Finished jobs are reused only while it holds.
fn fingerprint(path: &Path, hash: u64) -> u64 {
    if let Ok(entries) = fs::read_dir(path) {
        let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
        paths.sort();
        return paths.iter().fold(hash, |hash, path| fingerprint(path, hash));
    }
    // Editors and file managers leave files of their own, with other endings.
    let is_source = path.extension().is_some_and(|end| ["rs", "yaml", "csv", "txt"].iter().any(|known| end == *known));
    let source = if is_source { fs::read(path).unwrap_or_default() } else { Vec::new() };
    source
        .iter()
        .filter(|&&byte| byte != b'\r')
        .fold(hash, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
}
