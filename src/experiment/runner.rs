//! Runs the jobs that are not yet in the store, and gathers all of them into tables.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use indicatif::ProgressBar;
use rayon::prelude::*;

use super::definition::Batch;
use super::job::{Job, Output, Store};
use super::record::{self, Record};
use super::shard::Shard;
use super::{kinds, report};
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

/// Opens an experiment's folder. A user's list of figures is refused now, since beside a record it would pass for ours.
pub fn open(experiment_folder: &Path) -> Result<Folder> {
    let folder = Folder::create(experiment_folder)?.holding_a_study();
    folder.check_free(report::FIGURE_LIST)?;
    Ok(folder)
}

pub fn run(batch: &Batch, out: &Path, shard: Option<Shard>, fresh: bool, progress: &ProgressBar) -> Result<Finished> {
    let path = out.join(&batch.record.name);
    let folder = batch.route_paths.iter().fold(open(&path)?, |folder, route| folder.sparing(route));
    // A name that is taken is refused before the work, and not after it.
    let tables = batch.study.tables().into_iter().map(|schema| schema.table).chain(["summary"]);
    tables.map(|table| format!("{table}.csv")).try_for_each(|name| folder.check_free(&name))?;
    let store = Store::within(&path);
    let taken: Vec<(usize, &Job)> =
        batch.jobs.iter().enumerate().filter(|(_, job)| shard.is_none_or(|shard| shard.takes(job.lane))).collect();
    progress.set_message(batch.record.name.clone());
    progress.set_length(taken.len() as u64);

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
        for (_, job) in &taken {
            let output = finish(job, before.as_ref().filter(|(lane, _)| *lane == job.lane).map(|(_, output)| output))?;
            failures.extend(output.failure.clone());
            before = Some((job.lane, output));
        }
    } else {
        // A thread that waits inside a job may take up another, so batches keep the number that
        // are open, and with it the memory, from growing with the study.
        for jobs in taken.chunks(4 * rayon::current_num_threads()) {
            let outcomes =
                jobs.par_iter().with_max_len(1).map(|(_, job)| finish(job, None).map(|output| output.failure));
            failures.extend(outcomes.collect::<Result<Vec<_>>>()?.into_iter().flatten());
        }
    }

    match shard {
        Some(shard) => shard.write_manifest(folder, batch, &taken)?,
        None => gather(folder, &batch.record, &taken.iter().map(|(_, job)| job.key.clone()).collect::<Vec<_>>())
            .map(drop)?,
    }
    Ok(Finished { folder: path, jobs: taken.len(), reused: reused.into_inner(), failures })
}

/// Writes the tables, with the jobs' rows in the order of `keys`. Returns the jobs' failures.
pub fn gather(folder: Folder, record: &Record, keys: &[String]) -> Result<Vec<String>> {
    let _lock = lock(folder.path())?;
    let store = Store::within(folder.path());
    retire_earlier_study(&folder, record);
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
    folder.write_json(record::FILE, &Record { failures: failures.clone(), ..record.clone() })?;
    folder.commit()?;
    store.keep_only(keys);
    Ok(failures)
}

/// If the folder holds another study than that of `record`, its tables and figures go unless they are written again.
fn retire_earlier_study(folder: &Folder, record: &Record) {
    let Some(earlier) = Record::read(folder.path()).ok().filter(|earlier| earlier.study_id != record.study_id) else {
        return;
    };
    let schemas = kinds::stored(&earlier).map(|study| study.tables()).unwrap_or_default();
    let tables = schemas.iter().map(|schema| schema.table).chain(["summary"]);
    folder.retire(tables.flat_map(|table| [format!("{table}.csv"), format!("{table}.parquet")]));
    report::retire_figures(folder);
    folder.retire([report::FIGURE_LIST]);
}
