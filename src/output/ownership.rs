//! Tells the files that ecopace wrote from a user's own of the same name. Only the first are ever replaced or removed.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

/// Every mark below lies this near to the start of its file, or of a Parquet file's footer.
const HEAD_BYTES: u64 = 4096;

/// How each table begins, in every release. Later ones only add columns at the end.
const TABLE_OPENINGS: [&str; 6] = [
    "distance_m,time_s,speed_mps,limit_mps,best_speed_mps,",
    "distance_m,time_s,speed_mps,limit_mps,elevation_m,grade,",
    "distance_m,elevation_m,raw_elevation_m,grade,curvature_per_m,",
    "distance_m,time_s,speed_kmh,text",
    "lambda,time_s,energy_j_per_kg,energy_kwh,",
    "time_s,speed_mps,model_power_kw,measured_power_kw,",
];
/// The same for each kind of study: its tables, and then its summary.
const STUDY_TABLE_OPENINGS: [&str; 19] = [
    "route,vehicle,style,energy_basis,status,",
    "route,vehicle,style,energy_basis,plans,",
    "route,vehicle,battery_kwh,charger_kw,temperature_c,status,",
    "vehicle,speed_kmh,max_slope_deg,max_grade",
    "vehicle,max_grade_at_rest,top_speed_kmh,",
    "instance,solver,solve_seconds,objective_s,",
    "solver,median_seconds,median_speedup_over_conic,",
    "solver,nodes,instance,objective_s,solve_seconds",
    "solver,nodes,instances,least_seconds,",
    "route,vehicle,step_m,solver,lambda,time_s,",
    "route,distance_m,elevation_m,lat_deg,lon_deg",
    "route,vehicle,lambda,distance_m,time_s,speed_mps,limit_mps",
    "route,vehicle,step_m,solver,status,reason,",
    "route,vehicle,extra_time_percent,status,reason,",
    "vehicle,extra_time_percent,routes,least_saving_percent,",
    "route,vehicle,group,battery_kwh,charger_kw,temperature_c,",
    "vehicle,battery_kwh,charger_kw,temperature_c,routes,",
    "vehicle,spacing_m,green_share,horizon_m,street,",
    "vehicle,factor,value,drives,saving_percent,",
];
/// A page names what made it. One from before that mark has our style sheet, whose first rule is this.
const PAGE_MARKS: [&str; 2] = [
    "<meta name=\"generator\" content=\"ecopace\">",
    "</title>\n<style>\nbody { font: 16px/1.5 system-ui, sans-serif; color: #222; ",
];
const FIGURE_MARK: &str = r#"" stroke-linejoin="round" stroke-linecap="round" viewBox="0 0 "#;
/// The keyword and the text of a PNG's `tEXt` chunk.
pub const PNG_MARK: [&str; 2] = ["Software", "ecopace"];
/// Keys of a plan's summary, a replay's, a run's record or a shard's, a finished job, and a plan's problem.
const JSON_KEYS: [&str; 5] =
    ["\"energy_j_per_kg\":", "\"energy_basis\":", "\"study_id\":", "{\"tables\":", "\"allows_crawling\":"];

/// Whether any command may replace the file. A study's tables are a study's alone: see [`is_of_a_study`].
pub fn is_ours(path: &Path) -> bool {
    let Some(head) = head(path) else { return false };
    match ending(path) {
        "csv" => begins_as(&head, &TABLE_OPENINGS) || is_cycle(&head),
        "parquet" => parquet_columns(path).is_some_and(|columns| begins_as(&columns, &TABLE_OPENINGS)),
        "svg" => head.starts_with("<svg width=") && head.contains(FIGURE_MARK),
        "pdf" => head.contains("/Producer (ecopace)"),
        "png" => {
            head.contains(&format!("tEXt{}", PNG_MARK.join("\0")))
                || (is_bare_png(path) && is_ours(&path.with_extension("svg")))
        }
        "html" => PAGE_MARKS.iter().any(|mark| head.contains(mark)),
        "gpx" => head.contains("creator=\"ecopace\""),
        "geojson" => has_cues(path),
        "json" => JSON_KEYS.iter().any(|key| head.contains(key)),
        // The benchmark's history is read whole before it is written again with one more line.
        "jsonl" => true,
        _ => false,
    }
}

/// Whether the file is one of those that only a study writes.
pub fn is_of_a_study(path: &Path) -> bool {
    let list = path.with_file_name("figures.txt");
    let is_listed = |names: String| names.lines().any(|name| path.ends_with(format!("{name}.png")));
    match ending(path) {
        "csv" => head(path).is_some_and(|head| begins_as(&head, &STUDY_TABLE_OPENINGS)),
        "parquet" => parquet_columns(path).is_some_and(|columns| begins_as(&columns, &STUDY_TABLE_OPENINGS)),
        "png" => is_bare_png(path) && is_of_a_study(&list) && std::fs::read_to_string(&list).is_ok_and(is_listed),
        // The list has no mark, so it goes by its name and the record beside it.
        _ => path == list && path.is_file() && is_ours(&path.with_file_name("run.json")),
    }
}

fn ending(path: &Path) -> &str {
    path.extension().and_then(|ending| ending.to_str()).unwrap_or_default()
}

fn head(path: &Path) -> Option<String> {
    let mut head = Vec::new();
    File::open(path).ok()?.take(HEAD_BYTES).read_to_end(&mut head).ok()?;
    // Git on Windows may have changed the line ends.
    Some(String::from_utf8_lossy(&head).replace('\r', ""))
}

fn begins_as(text: &str, openings: &[&str]) -> bool {
    openings.iter().any(|opening| text.starts_with(opening))
}

/// Earlier releases wrote no mark, and nothing else between a PNG's header and its pixels.
fn is_bare_png(path: &Path) -> bool {
    let mut start = [0_u8; 41];
    File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start.ends_with(b"IDAT")
}

/// The first columns' names, with commas between. They are the first words after `root` in the file's footer.
fn parquet_columns(path: &Path) -> Option<String> {
    let (mut file, mut length, mut footer) = (File::open(path).ok()?, [0_u8; 4], Vec::new());
    // The footer is followed by its length, and by four letters.
    file.seek(SeekFrom::End(-8)).ok()?;
    file.read_exact(&mut length).ok()?;
    file.seek(SeekFrom::End(-8 - i64::from(u32::from_le_bytes(length)))).ok()?;
    file.take(HEAD_BYTES).read_to_end(&mut footer).ok()?;
    let footer = String::from_utf8_lossy(&footer);
    let words = footer.split_once("root")?.1.split(|letter: char| !matches!(letter, 'a'..='z' | '0'..='9' | '_'));
    Some(Vec::from_iter(words.filter(|word| word.len() > 2)).join(","))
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
