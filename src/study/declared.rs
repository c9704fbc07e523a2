//! A figure as a study declares it.

use serde::Deserialize;

use super::key::Cells;
use crate::input::{quoted, yaml};
use crate::message::{Error, Result};
use crate::output::escape;

/// The figure that every study with two keys or more gets besides.
pub const SENSITIVITY: &str = "sensitivity";

/// Each key but its name is a column.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, expecting = "name and y, and perhaps x, colour and panel")]
pub struct Declared {
    pub name: String,
    /// Without it, the figure shows how `y` is spread.
    pub x: Option<String>,
    pub y: String,
    #[serde(alias = "color")]
    pub colour: Option<String>,
    pub panel: Option<String>,
}

/// `example` is a row of the study's table.
pub fn check(figures: &[Declared], example: &Cells) -> Result<()> {
    let mut taken = vec![SENSITIVITY.to_owned()];
    for figure in figures {
        let name = &figure.name;
        let within = |error: Error| error.within(format_args!("the figure {}", quoted(name)));
        if escape::file_name(name) != *name || taken.contains(&name.to_lowercase()) {
            return Err(within(Error::input(
                "its name is taken, or is no file's: give it its own, of letters, digits and dashes",
            )));
        }
        taken.push(name.to_lowercase());
        let mut columns = [&figure.x, &figure.colour, &figure.panel].into_iter().flatten().chain([&figure.y]);
        if let Some(unknown) = columns.find(|&column| !example.contains_key(column)) {
            return Err(within(yaml::unknown_key(unknown, &Vec::from_iter(example.keys().map(String::as_str)))));
        } else if !example[&figure.y].is_null() {
            return Err(within(Error::input(format!(
                "its y, {}, is not a number: give one such as energy_kwh",
                figure.y
            ))));
        }
    }
    Ok(())
}
