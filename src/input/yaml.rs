//! The one place that knows the YAML library, which is no longer maintained.

use std::path::Path;

use serde::de::{DeserializeOwned, DeserializeSeed, Visitor, value};
use serde::{Deserialize, Deserializer, Serialize};

use super::decode;
use crate::message::{Error, Result};

/// The version of the vehicle, scenario and experiment files that this release writes and reads.
pub const FORMAT: u32 = 1;
/// The parser is quadratic in the depth of brackets, and expands aliases, so both are counted first.
const MAX_NESTING: usize = 64;
const MAX_ALIASES: usize = 16;

/// The optional `format` key. A newer version is refused as it is read, ahead of any key it added.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Format;

impl<'de> Deserialize<'de> for Format {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        match u32::deserialize(deserializer)? {
            FORMAT => Ok(Self),
            other => Err(serde::de::Error::custom(format!("format {other} is not {FORMAT}, so upgrade ecopace"))),
        }
    }
}

impl Serialize for Format {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        FORMAT.serialize(serializer)
    }
}

/// The keys and values of a mapping, in the file's order. A key that comes twice is refused.
#[derive(Debug, Clone)]
pub struct Entries<T>(pub Vec<(String, T)>);

impl<T> Default for Entries<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> std::ops::Deref for Entries<T> {
    type Target = [(String, T)];

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Entries<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Entries<T> {
    type Value = Self;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("keys with their values")
    }

    fn visit_map<A: serde::de::MapAccess<'de>>(mut self, mut map: A) -> std::result::Result<Self, A::Error> {
        while let Some((key, value)) = map.next_entry::<String, T>()? {
            if self.iter().any(|(known, _)| *known == key) {
                return Err(serde::de::Error::custom(format_args!("duplicate field `{key}`")));
            }
            self.0.push((key, value));
        }
        Ok(self)
    }
}

/// The error for a word that is none of `known`, with the nearest that is.
pub fn unknown_key(word: &str, known: &[&str]) -> Error {
    Error::input(explain(&format!("unknown field `{word}`, expected one of `{}`", known.join("`, `"))))
}

pub fn read<T: DeserializeOwned>(path: &Path) -> Result<T> {
    decode::read(path, decode::MAX_SETTINGS_BYTES)
        .and_then(|text| parse(&text))
        .map_err(|error| error.within(decode::label(path)))
}

pub fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    parse_with(text, std::marker::PhantomData)
}

pub fn parse_with<'a, S: DeserializeSeed<'a>>(text: &'a str, seed: S) -> Result<S::Value> {
    check_size(text)?;
    seed.deserialize(serde_yaml::Deserializer::from_str(text)).map_err(|error| {
        let message = error.to_string();
        let (line, message) = match error.location() {
            Some(at) => (at.line(), message.replacen(&format!(" at line {} column {}", at.line(), at.column()), "", 1)),
            None => (1, message),
        };
        Error::input(format!("line {line}: {}", explain(&message)))
    })
}

/// The keys of a struct. Serde cannot both flatten structs and refuse unknown keys, so a file that holds several is read
/// once for each, and its keys are held against these.
pub fn keys_of<T: DeserializeOwned>() -> &'static [&'static str] {
    struct Asker<'a>(&'a mut &'static [&'static str]);
    impl<'de> Deserializer<'de> for Asker<'_> {
        type Error = value::Error;

        fn deserialize_struct<V: Visitor<'de>>(
            self,
            _: &str,
            keys: &'static [&'static str],
            visitor: V,
        ) -> std::result::Result<V::Value, value::Error> {
            *self.0 = keys;
            self.deserialize_any(visitor)
        }

        fn deserialize_any<V: Visitor<'de>>(self, _: V) -> std::result::Result<V::Value, value::Error> {
            Err(serde::de::Error::custom("only the keys were asked for"))
        }

        serde::forward_to_deserialize_any! {
            bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit unit_struct
            newtype_struct seq tuple tuple_struct map enum identifier ignored_any
        }
    }
    let mut keys: &[&str] = &[];
    drop(T::deserialize(Asker(&mut keys)));
    keys
}

/// Rewords one of serde's messages, and gives the nearest right word for an unknown one.
pub fn explain(message: &str) -> String {
    for (marker, noun) in [("unknown field `", "key"), ("unknown variant `", "value")] {
        if let Some((wrong, rest)) = message.split_once(marker).and_then(|(_, rest)| rest.split_once("`, ")) {
            let known: Vec<&str> = rest.split('`').skip(1).step_by(2).collect();
            let wrong: String = wrong.chars().take(60).collect();
            let likeness = |word: &&&str| (1e6 * strsim::jaro_winkler(word, &wrong.to_lowercase())) as u32;
            if let Some(nearest) = known.iter().max_by_key(likeness) {
                return format!(
                    "unknown {noun} `{wrong}`: did you mean `{nearest}`? The {noun}s are {}",
                    known.join(", ")
                );
            }
        }
    }
    if let Some((_, key)) = message.split_once("missing field ") {
        return format!("the key {key} is missing: add it");
    }
    let cures = [
        ("\\u{a0}", "replace the no-break space by a plain one"),
        ("expected f64", "give a plain number, with no quotes or unit"),
        ("expected u", "give a whole number, with no quotes"),
        ("expected a YAML tag", "give one word"),
        ("expected a sequence", "give a list, in [brackets]"),
        ("cannot start any token", "indent with spaces and not tabs, and remove any stray mark"),
        ("expected value", "JSON has no NaN, infinity or comments, so give a plain value"),
        ("EOF while", "the file is empty or cut short, so write it again"),
    ];
    let cure = cures.iter().find(|(symptom, _)| message.contains(symptom)).map_or("correct it there", |(_, cure)| cure);
    format!("{}: {cure}", message.chars().take(240).collect::<String>())
}

fn check_size(text: &str) -> Result<()> {
    let (mut depth, mut aliases) = (0_usize, 0);
    for (index, pair) in text.as_bytes().windows(2).enumerate() {
        match pair {
            [b'[' | b'{', _] => depth += 1,
            [b']' | b'}', _] => depth = depth.saturating_sub(1),
            [b'*', next] if next.is_ascii_alphanumeric() || *next == b'_' => aliases += 1,
            _ => {}
        }
        if depth > MAX_NESTING || aliases > MAX_ALIASES {
            return Err(Error::input(format!(
                "line {}: over the limit of {MAX_NESTING} nested brackets or {MAX_ALIASES} aliases: write it out flat",
                decode::line_at(text, index)
            )));
        }
    }
    Ok(())
}

/// `value` as the text of a file of this format.
pub fn write(value: &impl Serialize) -> String {
    format!("format: {FORMAT}\n{}", serde_yaml::to_string(value).unwrap_or_default())
}
