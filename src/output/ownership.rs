//! Tells the files that ecopace wrote from a user's own of the same name. Only the first are ever replaced or removed.

use std::fs::File;
use std::io::Read;
use std::path::Path;

/// Every mark below lies this near to the start of its file.
const HEAD_BYTES: u64 = 4096;

/// How each table begins, in every release. Later ones only add columns at the end.
const TABLE_OPENINGS: [&str; 5] = [
    "distance_m,time_s,speed_mps,limit_mps,elevation_m,grade,",
    "distance_m,elevation_m,raw_elevation_m,grade,curvature_per_m,",
    "distance_m,time_s,speed_kmh,text",
    "lambda,time_s,energy_j_per_kg,energy_kwh,",
    "time_s,speed_mps,model_power_kw,measured_power_kw,",
];
const PAGE_OPENINGS: [&str; 2] = [
    "<!DOCTYPE html><html lang=\"en\"><meta charset=\"utf-8\"><meta name=\"generator\" content=\"ecopace\">",
    "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\"",
];
const FIGURE_MARK: &str = r#"" stroke-linejoin="round" stroke-linecap="round" viewBox="0 0 "#;
/// Keys of a plan's summary, a replay's, a run's record or a shard's, and a finished job.
const JSON_KEYS: [&str; 4] = ["\"energy_j_per_kg\":", "\"energy_basis\":", "\"study_id\":", "{\"tables\":"];

pub fn is_ours(path: &Path) -> bool {
    let mut head = Vec::new();
    if File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head)).is_err() {
        return false;
    }
    // Git on Windows may have changed the line ends.
    let head = String::from_utf8_lossy(&head).replace('\r', "");
    let is_of_a_run = || is_ours(&path.with_file_name("run.json"));
    match path.extension().and_then(|ending| ending.to_str()).unwrap_or_default() {
        "csv" => TABLE_OPENINGS.iter().any(|opening| head.starts_with(opening)) || is_cycle(&head) || is_of_a_run(),
        "parquet" => is_ours(&path.with_extension("csv")) || is_of_a_run(),
        "txt" => is_of_a_run(),
        "svg" => head.starts_with("<svg width=") && head.contains(FIGURE_MARK),
        "png" => is_ours(&path.with_extension("svg")) || is_of_a_run(),
        "html" => PAGE_OPENINGS.iter().any(|opening| head.starts_with(opening)),
        "gpx" => head.contains("creator=\"ecopace\""),
        "geojson" => has_cues(path),
        "json" => JSON_KEYS.iter().any(|key| head.contains(key)),
        // The benchmark's history is read whole before it is written again with one more line.
        "jsonl" => true,
        _ => false,
    }
}

/// A drive cycle has another tool's headings, so it is known by the decimals of its first row.
fn is_cycle(head: &str) -> bool {
    let first_row = head.lines().take(2).find(|line| line.starts_with("0,") || line.starts_with("0;"));
    let decimals = |cell: &str| cell.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    let cells = first_row.into_iter().flat_map(|row| row.split([',', ';']));
    matches!(Vec::from_iter(cells.map(decimals))[..], [0, 4, 6] | [0, 4, 4, 4])
}

/// A feature's properties follow its line, which can be long.
fn has_cues(path: &Path) -> bool {
    std::fs::read_to_string(path).is_ok_and(|text| text.contains("\"properties\":{\"cue\":"))
}
