//! A speed as a user gives it: a number of km/h, or one with its unit, such as `65mph`.

use std::fmt;

use serde::de::{Deserialize, Deserializer, Error, Unexpected, Visitor};

use crate::units::KM_PER_MILE;

const UNITS: [(&str, f64); 4] = [("mph", KM_PER_MILE), ("km/h", 1.0), ("kmh", 1.0), ("kph", 1.0)];

pub fn parse_kmh(text: &str) -> Option<f64> {
    let text = text.trim().to_lowercase();
    let with_unit = UNITS.iter().find_map(|&(unit, kmh)| Some((text.strip_suffix(unit)?, kmh)));
    let (number, kmh_per_unit) = with_unit.unwrap_or((&text, 1.0));
    number.trim().parse::<f64>().ok().map(|speed| speed * kmh_per_unit)
}

/// A limit, which may be `none`, and is then infinite.
pub fn parse_limit_kmh(text: &str) -> Option<f64> {
    if text.trim().eq_ignore_ascii_case("none") {
        Some(f64::INFINITY)
    } else {
        parse_kmh(text).filter(|kmh| !kmh.is_infinite())
    }
}

/// For serde's `deserialize_with`.
pub fn kmh<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    deserializer.deserialize_any(Speed)
}

/// The same for a key that may be left out.
pub fn optional_kmh<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<f64>, D::Error> {
    Ok(Option::<Kmh>::deserialize(deserializer)?.map(|Kmh(kmh)| kmh))
}

/// The same as a type.
#[derive(serde::Deserialize)]
#[serde(transparent)]
pub struct Kmh(#[serde(deserialize_with = "kmh")] pub f64);

struct Speed;

impl Visitor<'_> for Speed {
    type Value = f64;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a speed, such as 100 or 65mph")
    }

    fn visit_f64<E>(self, kmh: f64) -> Result<f64, E> {
        Ok(kmh)
    }

    fn visit_i64<E>(self, kmh: i64) -> Result<f64, E> {
        Ok(kmh as f64)
    }

    fn visit_u64<E>(self, kmh: u64) -> Result<f64, E> {
        Ok(kmh as f64)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<f64, E> {
        parse_limit_kmh(text).ok_or_else(|| E::invalid_value(Unexpected::Str(text), &self))
    }
}
