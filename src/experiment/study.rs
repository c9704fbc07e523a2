//! What each kind of experiment must provide.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::job::Job;
use super::record::Input;
use crate::message::{Result, Unit, Units};
use crate::output::folder::Folder;
use crate::output::table::Schema;

/// What stands between two notices in a table's cell.
pub const BETWEEN_NOTICES: &str = " | ";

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

impl Context<'_> {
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

pub trait Study: Sync {
    /// Checks every value, and lists the work.
    fn jobs(&self, context: &mut Context) -> Result<Vec<Job<'_>>>;

    /// The tables that the jobs' rows go to. Nothing can be drawn without the first.
    fn tables(&self) -> Vec<Schema>;

    /// Makes the summary table and the figures from the tables in `folder`. Returns the figures' names.
    fn draw(&self, folder: &Folder) -> Result<Vec<String>>;

    /// How the report presents it.
    fn section(&self) -> Section;

    /// What the summary table in `run` shows, in sentences.
    fn conclusions(&self, run: &Path) -> Result<Vec<String>>;

    /// Whether jobs measure time, and so must run alone.
    fn is_timed(&self) -> bool {
        false
    }

    /// Those of its figures and of its part of the report.
    fn units(&self) -> Units {
        Units::Metric
    }

    fn seed(&self) -> Option<u64> {
        None
    }
}

/// A column of a stored table, as the report shows it.
#[derive(Debug, Clone, Copy)]
pub struct Shown {
    pub column: &'static str,
    pub heading: &'static str,
    /// That of the heading, if readers differ in theirs.
    pub unit: Option<Unit>,
    /// From the stored unit to the heading's.
    pub factor: f64,
}

pub const fn shown(column: &'static str, heading: &'static str) -> Shown {
    Shown { column, heading, unit: None, factor: 1.0 }
}

impl Shown {
    pub const fn of(self, unit: Unit) -> Self {
        Self { unit: Some(unit), ..self }
    }

    pub const fn times(self, factor: f64) -> Self {
        Self { factor, ..self }
    }
}

pub struct Section {
    pub title: &'static str,
    pub method: &'static str,
    pub table_caption: &'static str,
    /// Those of the summary.
    pub columns: Vec<Shown>,
    /// Those of the first table, which is shown route by route if there are any.
    pub route_columns: Vec<Shown>,
    /// Whether the report has to say what the paper and its solvers are.
    pub is_of_the_paper: bool,
    /// The end of a figure's name, and its caption.
    pub captions: &'static [(&'static str, &'static str)],
}
