//! From the `kind` of an experiment file to its study.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::{accuracy, max_slope, savings, scaling, scenarios, signals, sizing};
use crate::experiment::record::Record;
use crate::experiment::study::Study;
use crate::input::yaml::{self, Format};
use crate::message::{Error, Result};

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Kind {
    MaxSlope,
    Accuracy,
    Scaling,
    Scenarios,
    Plans,
    Savings,
    Sizing,
    Signals,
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
        Kind::Scenarios => Box::new(scenarios::Scenarios::parse(text)?),
        Kind::Plans => Box::new(crate::study::Plans::from_yaml(text, "")?),
        Kind::Sizing => Box::new(sizing::Sizing::parse(text)?),
        Kind::Signals => Box::new(yaml::parse::<signals::Signals>(text)?),
        Kind::Savings => Box::new(savings::Savings::parse(text)?),
    })
}

/// The study that a stored run was of.
pub fn stored(record: &Record) -> Result<Box<dyn Study>> {
    parse(&record.experiment).map_err(|error| error.within(format_args!("the stored experiment {}", record.name)))
}

fn missing_kind(text: &str) -> Error {
    let keys = yaml::parse::<BTreeMap<String, IgnoredAny>>(text).unwrap_or_default();
    let line_of = |key: &str| text.lines().position(|line| line.starts_with(key)).map(|index| index + 1);
    let is_like = |key: &&String| key.len() < 10 && strsim::damerau_levenshtein(&key.to_lowercase(), "kind") <= 2;
    let typo = keys.keys().filter(|key| !key.starts_with("wind")).find(is_like);
    let kinds = "plans, max-slope, accuracy, scaling, scenarios, savings, signals or sizing";
    Error::input(match typo.and_then(|key| Some((key, line_of(key)?))) {
        Some((key, line)) if key == "kind" => format!("line {line}: `kind` is empty: give it as {kinds}"),
        Some((key, line)) => format!("line {line}: unknown key `{key}`: did you mean `kind`?"),
        None => format!("the key `kind` is missing: add it, as {kinds}"),
    })
}
