//! Which vehicle drives.

use std::path::{Path, PathBuf};

use serde::de::value::MapAccessDeserializer;
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::slot::OptionValue;
use crate::message::Result;
use crate::vehicle::Vehicle;

/// A vehicle by its name, or the vehicle itself.
///
/// ```
/// let mut options = ecopace::Options::default();
/// (options.vehicle, options.battery_kwh) = (Some("kia-ev6-2022".into()), Some(50.0));
/// assert_eq!(options.chosen_vehicle()?.battery_kwh, Some(50.0));
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum VehicleChoice {
    /// A built-in name, or the path of a vehicle file.
    Named {
        /// That name or path.
        name: String,
        /// The file that names it, from whose folder a path starts.
        named_in: Option<PathBuf>,
    },
    /// One that a program made, or whose keys stand in place of a name.
    Given(Box<Vehicle>),
}

impl VehicleChoice {
    pub(crate) fn find(&self) -> Result<Vehicle> {
        match self {
            Self::Given(vehicle) => Ok(Vehicle::clone(vehicle)),
            Self::Named { name, named_in: None } => Vehicle::find(name, ""),
            Self::Named { name, named_in: Some(file) } => Vehicle::find(name, file.parent().unwrap_or(Path::new("")))
                .map_err(|error| error.within(file.display())),
        }
    }
}

impl From<&str> for VehicleChoice {
    fn from(name: &str) -> Self {
        Self::Named { name: name.to_owned(), named_in: None }
    }
}

impl From<Vehicle> for VehicleChoice {
    fn from(vehicle: Vehicle) -> Self {
        Self::Given(Box::new(vehicle))
    }
}

impl OptionValue for VehicleChoice {}

impl Serialize for VehicleChoice {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        match self {
            Self::Named { name, .. } => name.serialize(serializer),
            Self::Given(vehicle) => vehicle.serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for VehicleChoice {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(NameOrKeys)
    }
}

struct NameOrKeys;

impl<'de> Visitor<'de> for NameOrKeys {
    type Value = VehicleChoice;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("a vehicle's name, its file, or the keys of such a file")
    }

    fn visit_str<E>(self, name: &str) -> std::result::Result<VehicleChoice, E> {
        Ok(name.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, keys: A) -> std::result::Result<VehicleChoice, A::Error> {
        Vehicle::from_keys(MapAccessDeserializer::new(keys)).map(VehicleChoice::from)
    }
}
