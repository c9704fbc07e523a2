//! Experiment files, and their expansion into jobs.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::job::Job;
use super::kinds;
use super::record::{Machine, Record};
use super::study::Study;
use crate::input;
use crate::input::yaml::FORMAT;
use crate::message::{Error, Result};
use crate::output::escape;
use crate::study::{Context, Input, sha256};

pub struct Experiment {
    name: String,
    path: PathBuf,
    text: String,
    study: Box<dyn Study>,
}

/// An experiment that is ready to run.
pub struct Batch<'a> {
    pub study: &'a dyn Study,
    pub jobs: Vec<Job<'a>>,
    pub record: Record,
    pub route_paths: Vec<PathBuf>,
}

impl Experiment {
    pub fn read_all(paths: &[PathBuf]) -> Result<Vec<Self>> {
        let experiments: Vec<Self> = paths
            .iter()
            .map(|path| Self::read(path).map_err(|error| error.within(path.display())))
            .collect::<Result<_>>()?;
        for (index, experiment) in experiments.iter().enumerate() {
            if experiments[..index].iter().any(|other| other.name == experiment.name) {
                return Err(Error::input(format!(
                    "two experiments would both write to {}: rename one",
                    experiment.name
                )));
            }
        }
        Ok(experiments)
    }

    fn read(path: &Path) -> Result<Self> {
        let text = input::read(path, input::MAX_SETTINGS_BYTES)?;
        Ok(Self { name: Self::name_of(path), path: path.to_owned(), study: kinds::parse(&text)?, text })
    }

    /// That of the folder of its results.
    pub fn name_of(path: &Path) -> String {
        escape::file_name(&path.file_stem().unwrap_or_default().to_string_lossy())
    }

    /// `routes`, if any, take the place of the experiment's own.
    pub fn expand(&self, routes: &[PathBuf]) -> Result<Batch<'_>> {
        let file = self.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let mut context = Context::new(self.path.parent().unwrap_or(Path::new("")), routes);
        context.inputs.push(Input { file, sha256: sha256(self.text.as_bytes()) });
        let jobs = self.study.jobs(&mut context).map_err(|error| error.within(self.path.display()))?;
        let keys: String = jobs.iter().map(|job| job.key.as_str()).collect();
        let record = Record {
            format: FORMAT,
            name: self.name.clone(),
            study_id: sha256(keys.as_bytes()),
            seed: self.study.seed(),
            experiment: self.text.clone(),
            settings: json!(Vec::from_iter(
                context.settings.iter().map(|(options, routes)| json!({"routes": routes, "options": options}))
            )),
            inputs: context.inputs,
            machines: vec![Machine::this_one()],
            failures: Vec::new(),
        };
        Ok(Batch { study: &*self.study, jobs, record, route_paths: context.route_paths })
    }
}
