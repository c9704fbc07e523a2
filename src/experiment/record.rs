//! What a run stores about itself, in `run.json`.

use std::fs;
use std::path::{Path, PathBuf};

use chrono::{SecondsFormat, Utc};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::input;
use crate::input::yaml::FORMAT;
use crate::message::{Error, Result, Setting, say};
use crate::study::{Input, entries};

pub const FILE: &str = "run.json";

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Record {
    pub format: u32,
    pub name: String,
    /// A hash of every job. Shards of one study share it.
    pub study_id: String,
    pub seed: Option<u64>,
    /// The experiment file, word for word.
    pub experiment: String,
    /// What it came to, defaults included.
    #[serde(default)]
    pub settings: serde_json::Value,
    pub inputs: Vec<Input>,
    /// One for a single run, and one for each shard of a merged one.
    pub machines: Vec<Machine>,
    /// Why each job failed that did.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub failures: Vec<String>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Machine {
    pub date: String,
    pub version: String,
    /// A fingerprint of the source that the binary was built from.
    pub source: String,
    pub compiler: String,
    pub cpu: String,
    pub threads: usize,
}

impl Machine {
    pub fn this_one() -> Self {
        let cpu_info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let field = |name: &str| {
            cpu_info
                .lines()
                .filter_map(|line| line.split_once(':'))
                .find(|(key, _)| key.trim() == name)
                .map(|(_, value)| value.trim())
        };
        let cpu = match (field("model name"), field("cpu family"), field("model")) {
            // Virtual machines often give only a brand as the name.
            (Some(name), Some(family), Some(model)) => format!("{name} (family {family}, model {model})"),
            _ => format!("{} on {}", std::env::consts::ARCH, std::env::consts::OS),
        };
        Self {
            date: Utc::now().to_rfc3339_opts(SecondsFormat::Secs, true),
            version: env!("CARGO_PKG_VERSION").to_owned(),
            source: env!("ECOPACE_SOURCE").to_owned(),
            compiler: env!("ECOPACE_COMPILER").to_owned(),
            cpu,
            threads: rayon::current_num_threads(),
        }
    }
}

impl Record {
    pub fn read(folder: &Path) -> Result<Self> {
        read_versioned(&folder.join(FILE))
    }
}

/// Reads a JSON file of ours, whose `format` key is looked at before the rest.
pub fn read_versioned<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let damaged = |error: serde_json::Error| Error::input(format!("it is damaged ({error}): run the experiment again"));
    let parse = |text: String| {
        let value: serde_json::Value = serde_json::from_str(&text).map_err(damaged)?;
        match value["format"].as_u64() {
            Some(format) if format > u64::from(FORMAT) => {
                Err(Error::input(format!("format {format} is newer than {FORMAT}: upgrade ecopace")))
            }
            _ => serde_json::from_value(value).map_err(damaged),
        }
    };
    input::read(path, input::MAX_DATA_BYTES).and_then(parse).map_err(|error| error.within(path.display()))
}

/// `path` if it holds a run, or else the folders in it that do.
pub fn stored_runs(path: &Path) -> Result<Vec<PathBuf>> {
    let holds_run = |folder: &PathBuf| folder.join(FILE).is_file();
    let given = path.to_owned();
    let runs: Vec<PathBuf> =
        if holds_run(&given) { vec![given] } else { entries(path).into_iter().filter(holds_run).collect() };
    if runs.is_empty() {
        return Err(Error::input(say!(
            "{}: no {FILE} is there: give the {} folder of a finished run",
            path.display(),
            Setting("out")
        )));
    }
    Ok(runs)
}
