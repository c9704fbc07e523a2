//! Writes a vehicle file, which may hold a user's own numbers and so is replaced only on demand.

use std::path::{Path, PathBuf};

use super::folder::Folder;
use crate::message::{Error, Result, Setting, say};
use crate::vehicle::Vehicle;

pub struct VehicleDestination {
    path: PathBuf,
    may_replace: bool,
}

impl VehicleDestination {
    /// Refuses at once a path that holds anything but a vehicle.
    pub fn new(path: &Path, may_replace: bool) -> Result<Self> {
        if path.metadata().is_ok_and(|file| file.len() > 0) && Vehicle::read(path).is_err() {
            return Err(Error::input(say!(
                "{} is there already, and is no vehicle file: give {} a new name, such as my-car.yaml",
                path.display(),
                Setting("out")
            )));
        }
        Ok(Self { path: path.to_owned(), may_replace })
    }

    pub fn write(&self, yaml: &str) -> Result<()> {
        let is_lost = std::fs::read(&self.path).is_ok_and(|held| !held.is_empty() && held != yaml.as_bytes());
        if is_lost && !self.may_replace {
            return Err(Error::input(say!(
                "{} holds another vehicle: give {} a new name, or add {} to replace it",
                self.path.display(),
                Setting("out"),
                Setting("force")
            )));
        }
        let parent = self.path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let folder = Folder::create(parent)?.replacing_anything();
        folder.write(&self.path.file_name().unwrap_or_default().to_string_lossy(), yaml)?;
        folder.commit()
    }
}
