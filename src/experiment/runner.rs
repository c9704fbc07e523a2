//! Runs the jobs that are not yet in the store, and gathers all of them into tables.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use indicatif::ProgressBar;
use rayon::prelude::*;

use super::definition::Batch;
use super::job::{Job, Output, Store};
use super::kinds;
use super::record::{self, Record};
use super::shard::Shard;
use crate::message::{Error, Result};
use crate::output::folder::{self, Folder};
use crate::output::table::TableWriter;

pub struct Finished {
    pub folder: PathBuf,
    pub jobs: usize,
    pub reused: usize,
    pub failures: Vec<String>,
}

/// Keeps two processes from writing one experiment's tables or figures at once.
pub fn lock(experiment_folder: &Path) -> Result<File> {
    folder::lock(&experiment_folder.join(".lock"))
}

pub fn run(batch: &Batch, out: &Path, shard: Option<Shard>, fresh: bool, progress: &ProgressBar) -> Result<Finished> {
    let path = out.join(&batch.record.name);
    let folder = batch.route_paths.iter().fold(Folder::create(&path)?, |folder, route| folder.sparing(route));
    // A name that is taken is refused before the work, and not after it.
    let tables = batch.study.tables().into_iter().map(|schema| schema.table).chain(["summary"]);
    tables.map(|table| format!("{table}.csv")).try_for_each(|name| folder.check_free(&name))?;
    let store = Store::within(&path);
    let own: Vec<(usize, &Job)> =
        batch.jobs.iter().enumerate().filter(|(_, job)| shard.is_none_or(|shard| shard.takes(job.lane))).collect();
    progress.set_message(batch.record.name.clone());
    progress.set_length(own.len() as u64);

    let reused = AtomicUsize::new(0);
    let finish = |job: &Job, before: Option<&Output>| -> Result<Output> {
        let output = if let Some(stored) = (!fresh).then(|| store.load(&job.key)).flatten() {
            reused.fetch_add(1, Ordering::Relaxed);
            stored
        } else {
            let output = (job.work)(before);
            store.save(&job.key, &output)?;
            output
        };
        progress.inc(1);
        Ok(output)
    };
    let mut failures = Vec::new();
    if batch.study.is_timed() {
        // One at a time, with nothing else running.
        let mut before: Option<(usize, Output)> = None;
        for (_, job) in &own {
            let output = finish(job, before.as_ref().filter(|(lane, _)| *lane == job.lane).map(|(_, output)| output))?;
            failures.extend(output.failure.clone());
            before = Some((job.lane, output));
        }
    } else {
        // A thread that waits inside a job may take up another, so batches keep the number that
        // are open, and with it the memory, from growing with the study.
        for jobs in own.chunks(4 * rayon::current_num_threads()) {
            let outcomes =
                jobs.par_iter().with_max_len(1).map(|(_, job)| finish(job, None).map(|output| output.failure));
            failures.extend(outcomes.collect::<Result<Vec<_>>>()?.into_iter().flatten());
        }
    }

    match shard {
        Some(shard) => shard.write_manifest(folder, batch, &own)?,
        None => {
            gather(folder, &batch.record, &own.iter().map(|(_, job)| job.key.clone()).collect::<Vec<_>>()).map(drop)?
        }
    }
    Ok(Finished { folder: path, jobs: own.len(), reused: reused.into_inner(), failures })
}

/// Writes the tables, with the jobs' rows in the order of `keys`. Returns the jobs' failures.
pub fn gather(folder: Folder, record: &Record, keys: &[String]) -> Result<Vec<String>> {
    let _lock = lock(folder.path())?;
    let store = Store::within(folder.path());
    // The record is committed first, since it is what shows the tables beside it to be ours.
    let mut record_file = folder.stage(record::FILE)?;
    let schemas = kinds::stored(record)?.tables().into_iter();
    let mut writers = schemas.map(|schema| TableWriter::new(&folder, schema)).collect::<Result<Vec<_>>>()?;
    let mut failures = Vec::new();
    for key in keys {
        let lost =
            || Error::input(format!("{}: job {key} has gone: run the experiment again", folder.path().display()));
        let mut output = store.load(key).ok_or_else(lost)?;
        for writer in &mut writers {
            output.tables.remove(writer.table()).into_iter().flatten().try_for_each(|cells| writer.push(cells))?;
        }
        failures.extend(output.failure);
    }
    writers.into_iter().try_for_each(TableWriter::finish)?;
    let text =
        serde_json::to_string_pretty(&Record { failures: failures.clone(), ..record.clone() }).unwrap_or_default();
    writeln!(record_file, "{text}").map_err(|error| folder::unwritable(&folder.path().join(record::FILE), error))?;
    folder.commit()?;
    store.keep_only(keys);
    Ok(failures)
}
