//! Options from flags, from a YAML file, and from Python's keywords.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error as _, IgnoredAny, MapAccess, Visitor};

use super::declared::Options;
use super::spec::Spec;
use crate::input::{quoted, yaml};
use crate::message::{Error, Result, Units};

impl Options {
    /// From a JSON object whose keys are those of a scenario.
    pub fn from_json(object: serde_json::Map<String, serde_json::Value>) -> Result<Self> {
        // One key at a time, since serde's message would not name the one with a wrong value.
        let options = object.into_iter().try_fold(Self::default(), |options, (key, value)| {
            let read = Reader { options, other_keys: &[] }.deserialize(serde_json::json!({ &key: value }));
            read.map_err(|error| {
                Error::input(format!("option {}: {}", quoted(&key), yaml::explain(&error.to_string())))
            })
        })?;
        options.check().and(options.check_cleaning()).map(|()| options)
    }

    /// From a file that has `other_keys` too, which are passed over. Any key that is neither is refused.
    pub(crate) fn from_yaml(text: &str, other_keys: &[&'static str]) -> Result<Self> {
        yaml::parse_with(text, Reader { options: Self::default(), other_keys })
    }

    /// Sets the option `key` to what follows its flag, or adds that to its list.
    pub(crate) fn take_flag(&mut self, key: &str, text: &str, units: Units) -> Result<()> {
        let mut slots = self.slots_mut().filter(|(spec, _)| spec.key == key);
        slots.try_for_each(|(spec, slot)| slot.take_flag(text, spec, units))
    }
}

struct Reader<'a> {
    options: Options,
    other_keys: &'a [&'static str],
}

impl<'de> DeserializeSeed<'de> for Reader<'_> {
    type Value = Options;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> std::result::Result<Options, D::Error> {
        deserializer.deserialize_map(self)
    }
}

impl<'de> Visitor<'de> for Reader<'_> {
    type Value = Options;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("keys such as vehicle")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> std::result::Result<Options, A::Error> {
        let mut seen = Vec::new();
        while let Some(key) = map.next_key_seed(Key { other_keys: self.other_keys })? {
            match key {
                Some(spec) if seen.contains(&spec.key) => return Err(A::Error::duplicate_field(spec.key)),
                Some(spec) => self.options.read_value(spec, &mut map).map(|()| seen.push(spec.key))?,
                None => map.next_value::<IgnoredAny>().map(drop)?,
            }
        }
        Ok(self.options)
    }
}

/// Refuses an unknown key while the parser still knows its line. One of `other_keys` reads as `None`.
struct Key<'a> {
    other_keys: &'a [&'static str],
}

impl<'de> DeserializeSeed<'de> for Key<'_> {
    type Value = Option<&'static Spec>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> std::result::Result<Self::Value, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for Key<'_> {
    type Value = Option<&'static Spec>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a key")
    }

    fn visit_str<E: serde::de::Error>(self, key: &str) -> std::result::Result<Self::Value, E> {
        if self.other_keys.contains(&key) {
            return Ok(None);
        }
        Options::SPECS.iter().find(|spec| spec.key == key).map(Some).ok_or_else(|| {
            let options = Options::SPECS.iter().map(|spec| spec.key).filter(|key| !self.other_keys.contains(key));
            let known = Vec::from_iter(self.other_keys.iter().copied().chain(options));
            E::custom(format_args!("unknown field `{key}`, expected one of `{}`", known.join("`, `")))
        })
    }
}
