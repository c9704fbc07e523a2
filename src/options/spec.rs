//! What the declaration of an option says, and the macro that turns the declarations into `Options`.

use std::ops::RangeInclusive;

use super::places::SpeedLimit;
use crate::message::Setting;

/// All that is known of one option but its type.
#[derive(Debug)]
pub struct Spec {
    /// The field, the key of a scenario or an experiment, and Python's keyword.
    pub key: &'static str,
    /// Without its dashes. A switch whose flag begins with `no-` turns its option off.
    pub flag: &'static str,
    /// What help shows in place of the flag's value.
    pub value_name: &'static str,
    pub form: Form,
    pub group: Group,
    pub help: &'static str,
    pub default: fn() -> Option<serde_json::Value>,
}

impl Spec {
    pub fn setting(&self) -> Setting {
        Setting(self.key)
    }

    pub fn default_text(&self) -> Option<String> {
        (self.default)().map(|value| match value {
            serde_json::Value::String(word) => word,
            value => value.as_f64().map_or(value.to_string(), |number| number.to_string()),
        })
    }
}

/// How a value is written, and which values are allowed.
#[derive(Debug)]
pub enum Form {
    Number(RangeInclusive<f64>),
    /// A flag may add `%`.
    Percent(RangeInclusive<f64>),
    /// A flag may be like `1h10m`.
    Seconds(RangeInclusive<f64>),
    /// In km/h, or like `65mph`.
    Speed(RangeInclusive<f64>),
    /// A speed, or `none`.
    Limit,
    /// A whole number, from 1.
    Ordinal,
    Switch,
    /// One of these.
    Word(&'static [&'static str]),
    /// Whatever its type reads. Python's hint for it is given.
    Text(#[cfg_attr(not(test), expect(dead_code))] &'static str),
    /// Things along the road. The flag may be repeated.
    List,
}

impl Form {
    /// The numbers that are allowed, if it is of a number.
    pub fn range(&self) -> Option<RangeInclusive<f64>> {
        match self {
            Self::Number(range) | Self::Percent(range) | Self::Seconds(range) | Self::Speed(range) => {
                Some(range.clone())
            }
            Self::Limit => Some(SpeedLimit::RANGE_KMH),
            _ => None,
        }
    }
}

/// A heading of the help. A command takes whole groups.
#[derive(Debug, Clone, Copy, PartialEq, Eq, strum::IntoStaticStr)]
pub enum Group {
    Goal,
    Solver,
    Output,
    Driving,
    Comfort,
    Weather,
    Vehicle,
    Battery,
    Map,
    Road,
}

/// Each declaration is `key: Type = default, "flag" "VALUE", form;` under its help. A default gives the option a method
/// of its name that applies it.
macro_rules! declare_options {
    (
        $(#[$comfort_doc:meta])*
        pub struct ComfortOptions {
            $($(#[doc = $c_help:literal])+ $c_key:ident: $c_type:ty, $c_flag:literal $c_value:literal, $c_form:expr;)*
        }

        $(#[$doc:meta])*
        pub struct Options {
            $($group:ident {
                $(
                    $(#[doc = $help:literal])+
                    $key:ident: $holder:ident<$type:ty> $(= $default:expr)?, $flag:literal $value:literal, $form:expr;
                )*
            })*
        }
    ) => {
        $(#[$comfort_doc])*
        #[derive(Debug, Clone, Copy, Default, PartialEq)]
        #[non_exhaustive]
        pub struct ComfortOptions {
            $($(#[doc = $c_help])+ pub $c_key: $c_type,)*
        }

        $(#[$doc])*
        #[derive(Debug, Clone, Default, PartialEq)]
        #[non_exhaustive]
        pub struct Options {
            $($($(#[doc = $help])+ pub $key: $holder<$type>,)*)*
            /// Limits in place of the style's.
            pub comfort: ComfortOptions,
        }

        impl Options {
            pub(crate) const SPECS: &[Spec] = &[
                $($(Spec {
                    key: stringify!($key),
                    flag: $flag,
                    value_name: $value,
                    form: $form,
                    group: Group::$group,
                    help: concat!($($help),+).trim_ascii(),
                    default: || None$(.or(Some(serde_json::json!($default))))?,
                },)*)*
                $(Spec {
                    key: stringify!($c_key),
                    flag: $c_flag,
                    value_name: $c_value,
                    form: $c_form,
                    group: Group::Comfort,
                    help: concat!($($c_help),+).trim_ascii(),
                    default: || None,
                },)*
            ];

            $($($(
                /// The option of this name, or else its default.
                pub fn $key(&self) -> $type {
                    self.$key.unwrap_or($default)
                }
            )?)*)*

            pub(super) fn slots(&self) -> impl Iterator<Item = (&'static Spec, &dyn Slot)> {
                Self::SPECS.iter().zip([$($(&self.$key as &dyn Slot,)*)* $(&self.comfort.$c_key,)*])
            }

            pub(super) fn slots_mut(&mut self) -> impl Iterator<Item = (&'static Spec, &mut dyn Slot)> {
                Self::SPECS.iter().zip([$($(&mut self.$key as &mut dyn Slot,)*)* $(&mut self.comfort.$c_key,)*])
            }

            /// Sets the option of `spec` to the next value of `map`.
            pub(super) fn read_value<'de, A: MapAccess<'de>>(&mut self, spec: &Spec, map: &mut A) -> Result<(), A::Error> {
                match spec.key {
                    $($(stringify!($key) => self.$key = Slot::read(map, spec)?,)*)*
                    $(stringify!($c_key) => self.comfort.$c_key = Slot::read(map, spec)?,)*
                    _ => unreachable!("every spec is of a field"),
                }
                Ok(())
            }

            /// Each option by itself, with no regard for those that go together.
            pub(super) fn each_or(self, lower: Self) -> Self {
                Self {
                    $($($key: if self.$key.is_given() { self.$key } else { lower.$key },)*)*
                    comfort: ComfortOptions { $($c_key: self.comfort.$c_key.or(lower.comfort.$c_key),)* },
                }
            }
        }
    };
}

pub(super) use declare_options;
