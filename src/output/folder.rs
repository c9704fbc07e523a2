//! Writes a set of files so that a failure leaves the earlier set whole, and no file of the user's is lost.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use tempfile::{NamedTempFile, TempPath};

use super::ownership::{is_of_a_study, is_ours};
use super::print::Print;
use crate::message::{Error, Result, Setting, Wording, say};

const TEMPORARY_PREFIX: &str = ".ecopace-";
const RANDOM_LETTERS: usize = 6;

/// Files are written under temporary names, and take their own only in [`Folder::commit`].
#[derive(Debug)]
pub struct Folder {
    path: PathBuf,
    staged: Mutex<Vec<(TempPath, PathBuf)>>,
    /// Those of an earlier set, which go unless they are written again.
    stale: Mutex<Vec<PathBuf>>,
    protected: Vec<PathBuf>,
    replaces_anything: bool,
    pub holds_a_study: bool,
    /// For the figures and the pages in it.
    pub wording: Wording,
    /// Without it, its figures are for a screen.
    pub print: Option<Print>,
    /// Every run that writes here shares a lock on the folder, which ends with its process.
    _in_use: Option<File>,
}

impl Folder {
    /// Creates the folder, and finds out at once whether it can be written. Clears what a killed run left in it.
    pub fn create(path: &Path) -> Result<Self> {
        Self::open(path, true)
    }

    /// The same without the clearing, for a large folder that is opened once for each of its files.
    pub fn reopen(path: &Path) -> Result<Self> {
        Self::open(path, false)
    }

    fn open(path: &Path, clears: bool) -> Result<Self> {
        fs::create_dir_all(path).map_err(|error| unwritable(path, error))?;
        // Where a folder cannot be locked, as on Windows, nothing shows that a temporary file is left over.
        let handle = File::open(path).ok();
        if let Some(handle) = &handle
            && clears
            && handle.try_lock().is_ok()
        {
            remove_temporaries(path);
        }
        let _in_use = handle.filter(|handle| handle.lock_shared().is_ok());
        let folder = Self {
            path: path.to_owned(),
            staged: Mutex::default(),
            stale: Mutex::default(),
            protected: Vec::new(),
            replaces_anything: false,
            holds_a_study: false,
            wording: Wording::default(),
            print: None,
            _in_use,
        };
        folder.temporary().map_err(|error| unwritable(path, error))?;
        Ok(folder)
    }

    /// Refuses to overwrite `input`.
    pub fn sparing(mut self, input: &Path) -> Self {
        self.protected.extend(input.canonicalize());
        self
    }

    /// For a caller who has made sure that what it replaces may go.
    pub fn replacing_anything(self) -> Self {
        Self { replaces_anything: true, ..self }
    }

    /// For a study, which alone may replace or remove a study's tables and its list of figures.
    pub fn holding_a_study(self) -> Self {
        Self { holds_a_study: true, ..self }
    }

    pub fn worded(self, wording: impl Into<Wording>) -> Self {
        Self { wording: wording.into(), ..self }
    }

    pub fn printing(self, print: Option<Print>) -> Self {
        Self { print, ..self }
    }

    /// The files that [`Self::commit`] will write.
    pub fn staged(&self) -> Vec<PathBuf> {
        self.staged.lock().unwrap_or_else(PoisonError::into_inner).iter().map(|(_, target)| target.clone()).collect()
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    fn is_input(&self, path: &Path) -> bool {
        !self.protected.is_empty() && path.canonicalize().is_ok_and(|path| self.protected.contains(&path))
    }

    fn owns(&self, path: &Path) -> bool {
        is_ours(path) || (self.holds_a_study && is_of_a_study(path))
    }

    /// Refuses `name` if writing it would lose an input, or a file that ecopace did not write.
    pub fn check_free(&self, name: &str) -> Result<()> {
        let target = self.path.join(name);
        if self.is_input(&target) {
            return Err(Error::input(say!(
                "{} is the input, and would be overwritten: give another {}",
                target.display(),
                Setting("out")
            )));
        }
        if target.is_dir() {
            return Err(unwritable(&target, "a folder has that name"));
        }
        if !self.replaces_anything && target.metadata().is_ok_and(|file| file.len() > 0) && !self.owns(&target) {
            let whose = if is_of_a_study(&target) { "belongs to a study" } else { "is not a file that ecopace wrote" };
            return Err(Error::input(say!(
                "{} {}, and would be overwritten: move it, or give another {}",
                target.display(),
                whose,
                Setting("out")
            )));
        }
        Ok(())
    }

    /// Removes those of `names` that ecopace wrote earlier and does not write now, when the rest is committed.
    pub fn retire(&self, names: impl IntoIterator<Item = impl AsRef<Path>>) {
        let paths = names.into_iter().map(|name| self.path.join(name));
        let stale = paths.filter(|path| self.owns(path) && !self.is_input(path));
        self.stale.lock().unwrap_or_else(PoisonError::into_inner).extend(stale);
    }

    /// An open file that will become `name`.
    pub fn stage(&self, name: &str) -> Result<File> {
        self.check_free(name)?;
        let target = self.path.join(name);
        let (file, temporary) = self.temporary().map_err(|error| unwritable(&target, error))?.into_parts();
        self.staged.lock().unwrap_or_else(|poisoned| poisoned.into_inner()).push((temporary, target));
        Ok(file)
    }

    pub fn write_with(&self, name: &str, fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) -> Result<()> {
        let mut writer = BufWriter::new(self.stage(name)?);
        fill(&mut writer).and_then(|()| writer.flush()).map_err(|error| unwritable(&self.path.join(name), error))
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        self.write_with(name, |writer| writer.write_all(contents.as_ref()))
    }

    pub fn write_json(&self, name: &str, value: &impl serde::Serialize) -> Result<()> {
        self.write_with(name, |writer| {
            serde_json::to_writer_pretty(&mut *writer, value)?;
            writeln!(writer)
        })
    }

    pub fn commit(self) -> Result<()> {
        let staged = self.staged.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut stale = self.stale.into_inner().unwrap_or_else(PoisonError::into_inner);
        stale.sort_unstable();
        stale.dedup();
        for (temporary, target) in staged {
            temporary.persist(&target).map_err(|error| unwritable(&target, error))?;
            stale.retain(|path| *path != target);
        }
        stale.iter().try_for_each(|path| fs::remove_file(path).map_err(|error| unwritable(path, error)))
    }

    fn temporary(&self) -> io::Result<NamedTempFile> {
        // Opened the ordinary way, so that it gets the ordinary permissions.
        tempfile::Builder::new()
            .prefix(TEMPORARY_PREFIX)
            .rand_bytes(RANDOM_LETTERS)
            .make_in(&self.path, |path| File::create_new(path))
    }
}

fn remove_temporaries(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let is_random = |end: &str| end.len() == RANDOM_LETTERS && end.chars().all(char::is_alphanumeric);
        if entry.file_name().to_string_lossy().strip_prefix(TEMPORARY_PREFIX).is_some_and(is_random) {
            // What cannot be removed does no harm.
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// Waits until no other process holds the lock at `path`. It ends with the file, or the process.
pub fn lock(path: &Path) -> Result<File> {
    let file = File::options().create(true).append(true).open(path);
    file.and_then(|file| file.lock().map(|()| file)).map_err(|error| unwritable(path, error))
}

pub fn unwritable(path: &Path, error: impl std::fmt::Display) -> Error {
    Error::input(say!(
        "{}: cannot be written ({error}): give {} a writable folder with free space",
        path.display(),
        Setting("out")
    ))
}
