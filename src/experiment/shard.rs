//! One machine's part of a study.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::definition::Batch;
use super::job::Job;
use super::record::Record;
use crate::input::quoted;
use crate::message::{Error, Result, Setting, say};
use crate::output::folder::Folder;
use crate::study::MAX_JOBS;

/// Part `index` of `count`, from 1.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

/// Written last, so it shows that the shard has finished.
#[derive(Serialize, Deserialize)]
pub struct Manifest {
    format: u32,
    pub shard: Shard,
    pub record: Record,
    /// Each job's place in the whole study, and its key.
    pub jobs: Vec<(usize, String)>,
}

impl Shard {
    pub fn parse(text: &str) -> Result<Self> {
        let shard = text
            .split_once('/')
            .and_then(|(index, count)| Some(Self { index: index.parse().ok()?, count: count.parse().ok()? }));
        let wrong =
            || Error::input(say!("{} is not K/N: give K from 1 to N, such as 2/8", Setting("shard").at(quoted(text))));
        shard.filter(|shard| (1..=shard.count).contains(&shard.index) && shard.count <= MAX_JOBS).ok_or_else(wrong)
    }

    pub fn takes(self, lane: usize) -> bool {
        lane % self.count + 1 == self.index
    }

    fn manifest_name(self) -> String {
        format!("shard-{}-of-{}.json", self.index, self.count)
    }

    /// Marks an earlier run of this shard as unfinished, so that a merge cannot take it for one that fails now.
    pub fn withdraw(self, experiment_folder: &Path) -> Result<()> {
        if !experiment_folder.is_dir() {
            return Ok(());
        }
        let folder = Folder::reopen(experiment_folder)?;
        folder.retire([self.manifest_name()]);
        folder.commit()
    }

    pub fn write_manifest(self, folder: Folder, batch: &Batch, taken: &[(usize, &Job)]) -> Result<()> {
        let jobs = taken.iter().map(|(place, job)| (*place, job.key.clone())).collect();
        let manifest = Manifest { format: batch.record.format, shard: self, record: batch.record.clone(), jobs };
        folder.write_json(&self.manifest_name(), &manifest)?;
        folder.commit()
    }
}
