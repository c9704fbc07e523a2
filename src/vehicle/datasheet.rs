//! A vehicle together with where its numbers come from.

use std::collections::BTreeMap;

use serde::Serialize;

use super::catalogue::FILES;
use super::file::VehicleFile;
use super::model::Vehicle;
use crate::input::{quoted, yaml};
use crate::message::{Error, Result, findings};

const BASIC_TITLES: [(&str, &str); 7] = [
    ("fiat-500e", "Fiat 500e (basic model)"),
    ("fiat-panda", "Fiat Panda (basic model)"),
    ("citroen-ami", "Citroën Ami (basic model)"),
    ("truck-40t", "40 t lorry (basic model)"),
    ("paper-500e", "The paper’s Fiat 500e"),
    ("paper-panda", "The paper’s Fiat Panda"),
    ("paper-ami", "The paper’s Citroën Ami"),
];

/// What a vehicle file holds.
///
/// ```
/// use ecopace::{Datasheet, Vehicle};
///
/// let sheet = Datasheet::search("nissan-leaf-2022")?.remove(0);
/// assert_eq!(Vehicle::from_yaml(&sheet.to_yaml())?.mass_kg, sheet.vehicle.mass_kg);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Datasheet {
    /// The numbers.
    #[serde(flatten)]
    pub vehicle: Vehicle,
    /// What it is, in a few words.
    pub description: String,
    /// Keys of the file, with commas between them, and where their values come from.
    pub sources: BTreeMap<String, String>,
}

impl Datasheet {
    /// That of each vehicle in [`Vehicle::names`].
    pub fn all() -> Result<Vec<Self>> {
        let sheet = |name: &str| {
            Self::in_catalogue(name).or_else(|_| {
                let description = match name.starts_with("paper-") {
                    true => "As the paper computes it, with half the real drag",
                    false => "A basic model, with energy at the wheels",
                };
                Ok(Self {
                    vehicle: Vehicle::built_in(name)?,
                    description: description.to_owned(),
                    sources: BTreeMap::new(),
                })
            })
        };
        Vehicle::names().into_iter().map(sheet).collect()
    }

    /// The vehicle that is named `words`, or else those whose name and description hold all of them.
    pub fn search(words: &str) -> Result<Vec<Self>> {
        let (mut sheets, lower) = (Self::all()?, words.trim().to_lowercase());
        let is_name = sheets.iter().any(|sheet| sheet.vehicle.name == lower);
        sheets.retain(|sheet| {
            let text = format!("{} {}", sheet.vehicle.name, sheet.description.to_lowercase());
            if is_name { sheet.vehicle.name == lower } else { lower.split_whitespace().all(|word| text.contains(word)) }
        });
        if sheets.is_empty() { Err(unknown(words)) } else { Ok(sheets) }
    }

    /// That of a vehicle file, with every number that its base, its map and its full load come to.
    pub fn read(path: impl AsRef<std::path::Path>) -> Result<Self> {
        let (vehicle, description, mut sources) = VehicleFile::read(path.as_ref())?;
        let fits = findings(vehicle.map_fit.as_slice());
        sources.extend(fits.iter().map(|fit| ("its losses".to_owned(), fit.to_string())));
        Ok(Self { vehicle, description, sources })
    }

    /// The text of a vehicle file that holds all of it.
    pub fn to_yaml(&self) -> String {
        let mut keys = serde_json::json!(self);
        if let Some(keys) = keys.as_object_mut() {
            let is_empty = |value: &serde_json::Value| {
                value.is_null()
                    || value.as_array().is_some_and(Vec::is_empty)
                    || value.as_object().is_some_and(|map| map.is_empty())
            };
            keys.retain(|_, value| !is_empty(value));
        }
        yaml::write(&keys)
    }

    pub(crate) fn parse(text: &str, name: &str) -> Result<Self> {
        let file: VehicleFile = yaml::parse(text)?;
        Ok(Self { description: file.description.clone(), sources: file.sources.clone(), vehicle: file.vehicle(name)? })
    }

    pub(super) fn in_catalogue(name: &str) -> Result<Self> {
        let (_, text) = FILES.iter().find(|(listed, _)| *listed == name).ok_or_else(|| unknown(name))?;
        Self::parse(text, name)
    }
}

impl Vehicle {
    /// What people call the vehicle of this name, such as "Tesla Model 3 RWD". A user's own vehicle keeps its name.
    /// A study's conditions, after a comma, stay as they are.
    pub(crate) fn title_of(name: &str) -> String {
        if let Some((vehicle, conditions)) = name.split_once(", ") {
            return format!("{}, {conditions}", Self::title_of(vehicle));
        }
        if let Some((_, title)) = BASIC_TITLES.iter().find(|(listed, _)| *listed == name) {
            return (*title).to_owned();
        }
        let Ok(sheet) = Datasheet::in_catalogue(name) else { return name.to_owned() };
        match name.strip_prefix("generic-").and_then(|kind| kind.rsplit_once('-')) {
            Some((kind, _year)) => format!("Generic {}", kind.replace('-', " ")),
            None => sheet.description.split(',').next().unwrap_or(name).to_owned(),
        }
    }
}

fn unknown(name: &str) -> Error {
    let letters = |text: &str| text.to_lowercase().chars().filter(|c| c.is_alphanumeric()).take(60).collect::<String>();
    let wanted = letters(name);
    let likeness = |known: &str| {
        let known = letters(known);
        strsim::sorensen_dice(&known, &wanted) + f64::from(u8::from(known.contains(&wanted)))
    };
    let nearest =
        Vehicle::names().into_iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap_or_default();
    let hint = if likeness(nearest) > 0.3 {
        format!("did you mean {nearest}?")
    } else {
        format!("the default is {}.", Vehicle::USUAL)
    };
    Error::input(format!(
        "unknown vehicle {}: {hint} Give a name that `ecopace vehicles` lists, or a .yaml file",
        quoted(name)
    ))
}
