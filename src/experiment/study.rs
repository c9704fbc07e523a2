//! What each kind of experiment must provide.

use std::path::Path;

use super::job::Job;
use crate::message::{Result, Unit, Units};
use crate::output::folder::Folder;
use crate::output::table::Schema;
use crate::study::{Context, Key};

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

    /// What it sweeps or samples. Each is a column of its tables.
    fn keys(&self) -> &[Key] {
        &[]
    }

    /// The table that a figure is drawn from.
    fn source_of(&self, _figure: &str) -> &'static str {
        self.tables()[0].table
    }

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
#[derive(Debug, Clone)]
pub struct Shown {
    pub column: String,
    pub heading: String,
    /// That of the heading, if readers differ in theirs.
    pub unit: Option<Unit>,
    /// From the stored unit to the heading's.
    pub factor: f64,
}

pub fn shown(column: &str, heading: &str) -> Shown {
    Shown { column: column.to_owned(), heading: heading.to_owned(), unit: None, factor: 1.0 }
}

impl Shown {
    /// Under the heading that the name of `like` gives.
    pub fn named(column: &str, like: &str) -> Self {
        let (heading, unit) = crate::study::heading(like);
        Self { unit, ..shown(column, &heading) }
    }

    pub fn of(self, unit: Unit) -> Self {
        Self { unit: Some(unit), ..self }
    }

    pub fn times(self, factor: f64) -> Self {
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
