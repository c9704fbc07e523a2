//! The keys that every kind of experiment on roads has: its routes and vehicles, what it sweeps, and any option.

use std::path::PathBuf;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::conditions::Sweep;
use crate::input::yaml;
use crate::message::Result;
use crate::options::Options;

#[derive(Default, Clone, Deserialize)]
#[serde(default)]
pub struct RoadKeys {
    pub routes: Vec<PathBuf>,
    pub vehicles: Vec<String>,
    #[serde(skip)]
    pub sweep: Sweep,
    #[serde(skip)]
    pub options: Options,
}

impl RoadKeys {
    /// A kind's keys, and these. One of the kind's takes the place of an option of its name.
    pub fn parse<Kind: DeserializeOwned>(text: &str) -> Result<(Kind, Self)> {
        let others = [&["format", "kind"], yaml::keys_of::<Self>(), yaml::keys_of::<Sweep>(), yaml::keys_of::<Kind>()];
        let options = Options::from_yaml(text, &others.concat())?;
        Ok((yaml::parse(text)?, Self { options, sweep: yaml::parse(text)?, ..yaml::parse(text)? }))
    }
}
