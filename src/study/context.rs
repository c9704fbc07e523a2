//! What a study is expanded in, and how large it may get.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::inputs::Input;
use crate::message::{Error, Result, in_range};

/// The most jobs that one experiment may expand into.
pub const MAX_JOBS: usize = 200_000;

pub struct Context<'a> {
    /// Where the experiment's own paths start.
    pub folder: &'a Path,
    /// From the command line, in place of the experiment's.
    pub routes: &'a [PathBuf],
    pub inputs: Vec<Input>,
    /// The route files, which no result may replace.
    pub route_paths: Vec<PathBuf>,
    /// Each distinct set of options, with the routes that come to it.
    pub settings: Vec<(Value, Vec<String>)>,
}

impl<'a> Context<'a> {
    pub fn new(folder: &'a Path, routes: &'a [PathBuf]) -> Self {
        Self { folder, routes, inputs: Vec::new(), route_paths: Vec::new(), settings: Vec::new() }
    }

    /// Records `value` for a key of the study's that takes the place of the options `replaced`.
    pub fn note_instead(&mut self, replaced: &[&str], key: &str, value: Value) {
        for settings in self.settings.iter_mut().filter_map(|(settings, _)| settings.as_object_mut()) {
            settings.retain(|key, _| !replaced.contains(&key.as_str()));
            settings.insert(key.to_owned(), value.clone());
        }
    }

    pub fn note_settings(&mut self, route: &str, settings: Value) {
        match self.settings.iter_mut().find(|(known, _)| *known == settings) {
            Some((_, routes)) => routes.push(route.to_owned()),
            None => self.settings.push((settings, vec![route.to_owned()])),
        }
    }
}

/// Refuses a sweep whose `sizes` multiply to nothing, or to too much.
pub fn check_job_count(sizes: &[usize]) -> Result<()> {
    match sizes.iter().fold(1_usize, |product, &size| product.saturating_mul(size)) {
        0 => {
            Err(Error::input("a list is empty or a count is 0, so there is nothing to run: give at least one of each"))
        }
        count if count > MAX_JOBS => {
            Err(Error::input(format!("{count} jobs are over the limit of {MAX_JOBS}: split the experiment")))
        }
        _ => Ok(()),
    }
}

pub fn check_each(name: &str, values: &[f64], range: RangeInclusive<f64>) -> Result<()> {
    values.iter().try_for_each(|&value| in_range(name, value, range.clone()).map(drop))
}
