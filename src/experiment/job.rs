//! A unit of work, and the store that lets a finished one be reused.

use std::collections::{BTreeMap, HashSet};
use std::fs;

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::message::{Error, Result, Units, Wording};
use crate::output::folder::Folder;
use crate::output::table::{Row, Schema};
use crate::study::{Case, Cells, sha256};

/// What a job is given: the output of the job before it in its lane.
type Work<'a> = Box<dyn Fn(Option<&Output>) -> Output + Sync + 'a>;

pub struct Job<'a> {
    /// A hash of all that the output depends on.
    pub key: String,
    /// Jobs in one lane go to one shard, and if timed they run in order.
    pub lane: usize,
    pub work: Work<'a>,
}

impl<'a> Job<'a> {
    pub fn new(lane: usize, depends_on: Value, work: impl Fn(Option<&Output>) -> Output + Sync + 'a) -> Self {
        let key = sha256(json!([env!("CARGO_PKG_VERSION"), env!("ECOPACE_SOURCE"), depends_on]).to_string().as_bytes());
        Self { key: key[..32].to_owned(), lane, work: Box::new(work) }
    }
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Output {
    /// Rows by table.
    pub tables: BTreeMap<String, Vec<Vec<Value>>>,
    pub failure: Option<String>,
    /// Whether the rest of its lane should be skipped.
    pub ends_lane: bool,
}

impl Output {
    pub fn push<R: Row>(&mut self, row: &R) {
        self.tables.entry(R::TABLE.to_owned()).or_default().push(row.cells());
    }

    pub fn push_cells(&mut self, schema: &Schema, cells: &Cells) {
        self.tables.entry(schema.table.to_owned()).or_default().push(schema.cells(cells));
    }

    /// The one row of a plan, and why there is none if so.
    pub fn of_plan(schema: &Schema, case: &Case, (cells, error): (Cells, Option<Error>)) -> Self {
        let mut output = Self { failure: error.map(|error| case.blame(&error)), ..Self::default() };
        output.push_cells(schema, &cells);
        output
    }

    /// What `fill` pushes, and its error if it fails.
    pub fn of(fill: impl FnOnce(&mut Self) -> Result<()>) -> Self {
        let mut output = Self::default();
        output.failure = fill(&mut output).err().map(|error| Wording::file(Units::Metric).say(&error.message()));
        output
    }
}

/// One file for each finished job, each written whole or not at all.
pub struct Store(PathBuf);

impl Store {
    pub fn within(experiment_folder: &Path) -> Self {
        Self(experiment_folder.join("jobs"))
    }

    /// A damaged file counts as missing.
    pub fn load(&self, key: &str) -> Option<Output> {
        // Keys also come from shard files, and must not lead out of the folder.
        key.bytes().all(|byte| byte.is_ascii_hexdigit()).then_some(())?;
        serde_json::from_slice(&fs::read(self.0.join(format!("{key}.json"))).ok()?).ok()
    }

    pub fn save(&self, key: &str, output: &Output) -> Result<()> {
        // The name is the job's hash, so whatever has it is this job, if only a damaged copy.
        let folder = Folder::reopen(&self.0)?.replacing_anything();
        folder.write_with(&format!("{key}.json"), |writer| Ok(serde_json::to_writer(writer, output)?))?;
        folder.commit()
    }

    /// Removes the jobs of inputs that have since changed, and those that a killed run left half written.
    pub fn keep_only(&self, keys: &[String]) {
        drop(Folder::create(&self.0));
        let keys: HashSet<&str> = keys.iter().map(String::as_str).collect();
        for entry in fs::read_dir(&self.0).into_iter().flatten().flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            let is_hash = |key: &str| key.len() == 32 && key.bytes().all(|byte| byte.is_ascii_hexdigit());
            if name.strip_suffix(".json").is_some_and(|key| is_hash(key) && !keys.contains(key)) {
                // What cannot be removed does no harm.
                let _ = fs::remove_file(entry.path());
            }
        }
    }
}
