//! What each type of option can do: be read from a flag or a file, be checked, and be recorded.

use std::path::PathBuf;

use serde::Serialize;
use serde::de::{DeserializeOwned, MapAccess};
use serde_json::json;

use super::departure::{Arrival, Departure};
use super::flag_values::refuse_bare_speed;
use super::spec::{Form, Spec};
use super::wind::Wind;
use crate::input::quoted;
use crate::input::speed::Kmh;
use crate::message::{Error, Result, Units, in_range, say};
use crate::planner::Solver;
use crate::vehicle::Style;

/// One value of an option.
pub trait OptionValue: Serialize + DeserializeOwned {
    /// `units` are those that whoever typed it reads.
    fn from_flag(text: &str, spec: &Spec, _units: Units) -> Result<Self> {
        serde_json::from_value(json!(text)).map_err(|error| Error::input(error).within(spec.setting()))
    }

    fn read<'de, A: MapAccess<'de>>(map: &mut A, _spec: &Spec) -> std::result::Result<Option<Self>, A::Error> {
        map.next_value()
    }

    fn check_as(&self, _spec: &Spec) -> Result<()> {
        Ok(())
    }

    fn json(&self) -> serde_json::Value {
        json!(self)
    }
}

/// A field of `Options`.
pub trait Slot {
    fn is_given(&self) -> bool;
    fn clear(&mut self);
    fn take_flag(&mut self, text: &str, spec: &Spec, units: Units) -> Result<()>;
    fn check(&self, spec: &Spec) -> Result<()>;
    fn json(&self) -> serde_json::Value;
    fn read<'de, A: MapAccess<'de>>(map: &mut A, spec: &Spec) -> std::result::Result<Self, A::Error>
    where
        Self: Sized;
}

impl<T: OptionValue> Slot for Option<T> {
    fn is_given(&self) -> bool {
        self.is_some()
    }

    fn clear(&mut self) {
        *self = None;
    }

    fn take_flag(&mut self, text: &str, spec: &Spec, units: Units) -> Result<()> {
        T::from_flag(text, spec, units).map(|value| *self = Some(value))
    }

    fn check(&self, spec: &Spec) -> Result<()> {
        self.iter().try_for_each(|value| value.check_as(spec))
    }

    fn json(&self) -> serde_json::Value {
        self.as_ref().map(T::json).unwrap_or_default()
    }

    fn read<'de, A: MapAccess<'de>>(map: &mut A, spec: &Spec) -> std::result::Result<Self, A::Error> {
        T::read(map, spec)
    }
}

impl<T: OptionValue> Slot for Vec<T> {
    fn is_given(&self) -> bool {
        !self.is_empty()
    }

    fn clear(&mut self) {
        Vec::clear(self);
    }

    fn take_flag(&mut self, text: &str, spec: &Spec, units: Units) -> Result<()> {
        T::from_flag(text, spec, units).map(|value| self.push(value))
    }

    fn check(&self, spec: &Spec) -> Result<()> {
        self.iter().try_for_each(|value| value.check_as(spec))
    }

    fn json(&self) -> serde_json::Value {
        json!(self)
    }

    fn read<'de, A: MapAccess<'de>>(map: &mut A, _: &Spec) -> std::result::Result<Self, A::Error> {
        map.next_value()
    }
}

impl OptionValue for f64 {
    fn from_flag(text: &str, spec: &Spec, units: Units) -> Result<Self> {
        if matches!(spec.form, Form::Speed(_) | Form::Limit) {
            refuse_bare_speed(spec.setting(), text, units)?;
        }
        spec.form.number(text).map_err(|cure| Error::input(say!("{} {} {cure}", spec.setting(), quoted(text))))
    }

    fn read<'de, A: MapAccess<'de>>(map: &mut A, spec: &Spec) -> std::result::Result<Option<Self>, A::Error> {
        match spec.form {
            Form::Speed(_) | Form::Limit => Ok(map.next_value::<Option<Kmh>>()?.map(|Kmh(kmh)| kmh)),
            _ => map.next_value(),
        }
    }

    fn check_as(&self, spec: &Spec) -> Result<()> {
        let is_no_limit = matches!(spec.form, Form::Limit) && *self == f64::INFINITY;
        spec.form
            .range()
            .filter(|_| !is_no_limit)
            .map_or(Ok(()), |range| in_range(spec.setting(), *self, range).map(drop))
    }

    fn json(&self) -> serde_json::Value {
        if self.is_finite() { json!(self) } else { json!("none") }
    }
}

impl OptionValue for usize {
    fn from_flag(text: &str, spec: &Spec, _: Units) -> Result<Self> {
        text.parse().map_err(|error| Error::input(error).within(spec.setting()))
    }
}

impl OptionValue for bool {
    fn from_flag(_: &str, spec: &Spec, _: Units) -> Result<Self> {
        Ok(!spec.flag.starts_with("no-"))
    }
}

impl OptionValue for Wind {
    fn from_flag(text: &str, spec: &Spec, units: Units) -> Result<Self> {
        refuse_bare_speed(spec.setting(), text.split([':', '@']).next().unwrap_or(text), units)?;
        text.parse()
    }
}

impl OptionValue for Departure {
    fn from_flag(text: &str, _: &Spec, _: Units) -> Result<Self> {
        text.parse()
    }
}

impl OptionValue for Arrival {
    fn from_flag(text: &str, _: &Spec, _: Units) -> Result<Self> {
        text.parse()
    }
}

impl OptionValue for PathBuf {
    fn json(&self) -> serde_json::Value {
        // A record names the file alone, so that it is the same on every machine.
        json!(self.file_name().unwrap_or_default().to_string_lossy())
    }
}

impl OptionValue for String {}
impl OptionValue for Solver {}
impl OptionValue for Style {}
impl OptionValue for Units {}
