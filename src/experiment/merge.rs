//! Joins the shards of a study again.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::job::Store;
use super::record::{Record, read_versioned};
use super::runner::{Finished, gather, open};
use super::shard::Manifest;
use crate::input::quoted;
use crate::message::{Error, Result, Setting, say};
use crate::output::escape;
use crate::study::{entries, sha256};

struct StoredShard {
    /// That of the manifest.
    path: PathBuf,
    manifest: Manifest,
}

/// Joins the shards found in `folders`, or one level below, into `out`.
pub fn merge(folders: &[PathBuf], out: &Path) -> Result<Vec<Finished>> {
    let is_manifest = |path: &PathBuf| {
        path.file_name().is_some_and(|name| name.to_string_lossy().starts_with("shard-"))
            && path.extension().is_some_and(|end| end == "json")
    };
    let mut studies: BTreeMap<String, Vec<StoredShard>> = BTreeMap::new();
    for folder in folders {
        let inside =
            entries(folder).into_iter().flat_map(|path| if path.is_dir() { entries(&path) } else { vec![path] });
        let paths: Vec<PathBuf> = inside.filter(is_manifest).collect();
        if paths.is_empty() {
            return Err(Error::input(say!(
                "{}: no finished shard is there: give the {} folder of a run with {}",
                folder.display(),
                Setting("out"),
                Setting("shard")
            )));
        }
        for path in paths {
            let manifest: Manifest = read_versioned(&path)?;
            studies.entry(escape::file_name(&manifest.record.name)).or_default().push(StoredShard { path, manifest });
        }
    }
    // Every study is checked before any is written.
    studies.values_mut().try_for_each(|shards| check(shards))?;
    studies.iter().map(|(name, shards)| join(shards, &out.join(name))).collect()
}

fn store_of(manifest_path: &Path) -> Store {
    Store::within(manifest_path.parent().unwrap_or(Path::new("")))
}

fn check(shards: &mut [StoredShard]) -> Result<()> {
    shards.sort_by_key(|stored| stored.manifest.shard.index);
    let StoredShard { path: first_path, manifest: first } = &shards[0];
    let count = first.shard.count;
    for StoredShard { path, manifest } in shards.iter() {
        if manifest.record.study_id != first.record.study_id || manifest.shard.count != count {
            return Err(Error::input(format!(
                "{} is foreign to {}: their experiment, inputs, version or number of shards differ, so remove one or run it again",
                path.display(),
                first_path.display()
            )));
        }
        if let Some((_, key)) = manifest.jobs.iter().find(|(_, key)| store_of(path).load(key).is_none()) {
            return Err(Error::input(format!(
                "{}: job {} is missing or damaged: run this shard again",
                path.display(),
                quoted(key)
            )));
        }
    }
    if let Some(pair) = shards.windows(2).find(|pair| pair[0].manifest.shard == pair[1].manifest.shard) {
        return Err(Error::input(format!(
            "{} and {} are the same shard: give it once",
            pair[0].path.display(),
            pair[1].path.display()
        )));
    }
    if let Some(index) =
        (1..=count).find(|&index| shards.get(index - 1).is_none_or(|stored| stored.manifest.shard.index != index))
    {
        return Err(Error::input(say!(
            "shard {index}/{count} of {} is missing: run it with {}",
            first.record.name,
            Setting("shard").at(format_args!("{index}/{count}"))
        )));
    }
    if sha256(keys_in_order(shards).concat().as_bytes()) != first.record.study_id {
        return Err(Error::input(format!(
            "the shards of {} do not add up to their study: run them again",
            first.record.name
        )));
    }
    Ok(())
}

fn keys_in_order(shards: &[StoredShard]) -> Vec<String> {
    let mut jobs: Vec<&(usize, String)> = shards.iter().flat_map(|stored| &stored.manifest.jobs).collect();
    jobs.sort();
    jobs.into_iter().map(|(_, key)| key.clone()).collect()
}

fn join(shards: &[StoredShard], path: &Path) -> Result<Finished> {
    let folder = open(path)?;
    let store = Store::within(path);
    for StoredShard { path: manifest_path, manifest } in shards {
        for (_, key) in &manifest.jobs {
            store_of(manifest_path).load(key).map_or(Ok(()), |output| store.save(key, &output))?;
        }
    }
    let machines = shards.iter().flat_map(|stored| stored.manifest.record.machines.clone()).collect();
    let keys = keys_in_order(shards);
    let failures = gather(folder, &Record { machines, ..shards[0].manifest.record.clone() }, &keys)?;
    Ok(Finished { folder: path.to_owned(), jobs: keys.len(), reused: keys.len(), failures })
}
