//! The keys that every kind of study on roads has: its routes and vehicles, what it sweeps, and any option.

use std::path::PathBuf;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::key::Key;
use super::lists::Lists;
use super::setting::{Equipment, Setting};
use super::sweep::Sweep;
use crate::input::yaml;
use crate::message::Result;
use crate::options::Options;

#[derive(Default, Clone, Deserialize)]
#[serde(default)]
pub struct RoadKeys {
    pub routes: Vec<PathBuf>,
    pub vehicles: Vec<String>,
    #[serde(skip)]
    lists: Lists,
    #[serde(skip)]
    pub sweep: Sweep,
    /// Those of the sweep, and any that are sampled.
    #[serde(skip)]
    pub keys: Vec<Key>,
    #[serde(skip)]
    pub options: Options,
    /// For a route whose scenario does not give them.
    #[serde(skip)]
    pub defaults: Options,
}

impl RoadKeys {
    /// A kind's keys, and these. One of the kind's takes the place of an option of its name. It reads `others` itself.
    pub fn parse<Kind: DeserializeOwned>(text: &str, others: &[&'static str]) -> Result<(Kind, Self)> {
        let own = [yaml::keys_of::<Self>(), yaml::keys_of::<Lists>(), yaml::keys_of::<Kind>(), others];
        let options = Options::from_yaml(text, &[&["format", "kind"], &own.concat()[..]].concat())?;
        let lists: Lists = yaml::parse(text)?;
        let sweep = lists.sweep()?;
        Ok((yaml::parse(text)?, Self { options, keys: sweep.keys(), sweep, lists, ..yaml::parse(text)? }))
    }

    pub fn equipment(&self) -> Result<Equipment> {
        self.lists.equipment()
    }

    /// One for each combination of the sweep.
    pub fn settings(&self) -> Result<Vec<Setting>> {
        let equipment = self.equipment()?;
        self.sweep.combinations()?.into_iter().map(|values| Setting::new(values, None, equipment)).collect()
    }
}
