//! Lists of values, and every combination of them.

use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{Error as _, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::{Value, json};

use super::context::{MAX_JOBS, check_job_count};
use super::key::{Cells, Key};
use crate::input::yaml::Entries;
use crate::message::Result;

/// Each key with its values. The last one changes fastest.
#[derive(Debug, Clone, Default, Deserialize)]
pub struct Sweep(pub Entries<Values>);

/// No value comes twice.
#[derive(Debug, Clone)]
pub struct Values(Vec<Value>);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Range {
    from: f64,
    to: f64,
    count: usize,
    #[serde(default)]
    log: bool,
}

impl Sweep {
    pub fn keys(&self) -> Vec<Key> {
        self.0.iter().map(|(name, values)| Key::new(name, &values.0, false)).collect()
    }

    pub fn combinations(&self) -> Result<Vec<Cells>> {
        check_job_count(&Vec::from_iter(self.0.iter().map(|(_, values)| values.0.len())))?;
        let crossed = |all: Vec<Cells>, (name, values): &(String, Values)| {
            let with =
                |one: &Cells, value: &Value| one.clone().into_iter().chain([(name.clone(), value.clone())]).collect();
            all.iter().flat_map(|one| values.0.iter().map(move |value| with(one, value))).collect()
        };
        Ok(self.0.iter().fold(vec![Cells::new()], crossed))
    }
}

impl FromIterator<Value> for Values {
    fn from_iter<I: IntoIterator<Item = Value>>(values: I) -> Self {
        let mut seen = std::collections::HashSet::new();
        let is_new = |value: &Value| seen.insert(value.as_f64().map_or(value.to_string(), |number| number.to_string()));
        Self(values.into_iter().filter(is_new).collect())
    }
}

impl<'de> Deserialize<'de> for Values {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(ListOrRange)
    }
}

struct ListOrRange;

impl<'de> Visitor<'de> for ListOrRange {
    type Value = Values;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("a list such as [1, 2], or a range such as {from: 1, to: 2, count: 5}")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> std::result::Result<Values, A::Error> {
        match Vec::<Value>::deserialize(SeqAccessDeserializer::new(list))? {
            values if values.is_empty() => Err(A::Error::custom("the list is empty, and needs a value")),
            values => Ok(values.into_iter().collect()),
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, keys: A) -> std::result::Result<Values, A::Error> {
        let Range { from, to, count, log } = Range::deserialize(MapAccessDeserializer::new(keys))?;
        if !(2..=MAX_JOBS).contains(&count) || !(to - from).is_finite() || (log && from.min(to) <= 0.0) {
            let needs =
                format!("a range needs a count from 2 to {MAX_JOBS} and finite ends, which for `log` are above 0");
            return Err(A::Error::custom(needs));
        }
        let value = |index: usize| {
            let share = index as f64 / (count - 1) as f64;
            let value = if log { from * (to / from).powf(share) } else { from * (1.0 - share) + to * share };
            // Twelve digits, so that 0.7 is not 0.7000000000000001.
            let is_zero = !log && value.abs() < 1e-12 * (to - from).abs();
            json!(if is_zero { 0.0 } else { format!("{value:.11e}").parse().unwrap_or(value) })
        };
        Ok((0..count).map(value).collect())
    }
}
