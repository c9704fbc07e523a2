//! One file for each kind of experiment: its keys, its jobs, its tables and its figures.

mod accuracy;
mod max_slope;
mod savings;
mod scaling;
mod scenario_figures;
mod scenarios;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::job::Job;
use super::record::Input;
use crate::error::{Error, Result};
use crate::input::yaml::{self, Format};
use crate::output::chart::{BLUE, Colour, GREEN, ORANGE};
use crate::output::folder::Folder;
use crate::output::table::Schema;
use crate::planner::Solver;

pub struct Context<'a> {
    /// Where the experiment's own paths start.
    pub folder: &'a Path,
    /// From the command line, in place of the experiment's.
    pub routes: &'a [PathBuf],
    pub inputs: Vec<Input>,
}

pub trait Study: Sync {
    /// A few sentences for the report.
    fn description(&self) -> &'static str;

    /// Checks every value, and lists the work.
    fn jobs(&self, context: &mut Context) -> Result<Vec<Job<'_>>>;

    /// The tables that the jobs' rows go to.
    fn tables(&self) -> Vec<Schema>;

    /// Makes the summary table and the figures from the tables in `folder`. Returns the figures' names.
    fn draw(&self, folder: &Folder) -> Result<Vec<String>>;

    /// Whether jobs measure time, and so must run alone.
    fn is_timed(&self) -> bool {
        false
    }

    fn seed(&self) -> Option<u64> {
        None
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Kind {
    MaxSlope,
    Accuracy,
    Scaling,
    Scenarios,
    Savings,
}

#[derive(Deserialize)]
#[serde(expecting = "keys such as kind")]
struct Header {
    #[serde(default, rename = "format")]
    _format: Format,
    kind: Option<Kind>,
}

pub fn parse(text: &str) -> Result<Box<dyn Study>> {
    // The text is read twice, since serde's tagged enums would lose the line of an error.
    Ok(match yaml::parse::<Header>(text)?.kind.ok_or_else(|| missing_kind(text))? {
        Kind::MaxSlope => Box::new(yaml::parse::<max_slope::MaxSlope>(text)?),
        Kind::Accuracy => Box::new(yaml::parse::<accuracy::Accuracy>(text)?),
        Kind::Scaling => Box::new(yaml::parse::<scaling::Scaling>(text)?),
        Kind::Scenarios => Box::new(yaml::parse::<scenarios::Scenarios>(text)?),
        Kind::Savings => Box::new(yaml::parse::<savings::Savings>(text)?),
    })
}

fn missing_kind(text: &str) -> Error {
    let keys = yaml::parse::<BTreeMap<String, IgnoredAny>>(text).unwrap_or_default();
    let typo = keys.keys().find(|key| key.len() < 10 && strsim::damerau_levenshtein(&key.to_lowercase(), "kind") <= 2);
    Error::input(
        match typo.and_then(|key| Some((key, text.lines().position(|line| line.starts_with(key.as_str()))?))) {
            Some((key, index)) => format!("line {}: unknown key `{key}`: did you mean `kind`?", index + 1),
            None => {
                "the key `kind` is missing: add it, as max-slope, accuracy, scaling, scenarios or savings".to_owned()
            }
        },
    )
}

fn solver_colour(solver: Solver) -> Colour {
    match solver {
        Solver::Exact => BLUE,
        Solver::Dp => ORANGE,
        Solver::Conic => GREEN,
    }
}

fn solver_label(solver: Solver) -> &'static str {
    if solver == Solver::Conic { "conic (Clarabel)" } else { solver.name() }
}

/// The distinct values, in order of first appearance.
fn distinct<T: PartialEq>(values: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for value in values {
        if !seen.contains(&value) {
            seen.push(value);
        }
    }
    seen
}
