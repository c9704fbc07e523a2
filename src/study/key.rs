//! What a study varies, as a column of its tables and in words.

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::statistics::distinct;
use crate::message::Unit;
use crate::output::number::readable;
use crate::vehicle::Vehicle;

/// A row of a table, by column. As an example of a row, its values show each column's type, and null stands for a number.
pub type Cells = Map<String, Value>;

/// The endings of keys, with the unit that each stands for. A longer one comes before any that it ends with.
const UNITS: [(&str, &str, Option<Unit>); 20] = [
    ("_kg_per_m", "kg/m", None),
    ("_kg_per_s", "kg/s", None),
    ("_j_per_m", "J/m", None),
    ("_j_per_kg", "J/kg", None),
    ("_w_per_k", "W/K", None),
    ("_w_per_n2", "W/N²", None),
    ("_percent", "%", None),
    ("_mps2", "m/s²", None),
    ("_mps3", "m/s³", None),
    ("_kmh", "km/h", Some(Unit::KmPerHour)),
    ("_kwh", "kWh", None),
    ("_kw", "kW", None),
    ("_km", "km", Some(Unit::Kilometre)),
    ("_kg", "kg", Some(Unit::Kilogram)),
    ("_m2", "m²", None),
    ("_m", "m", Some(Unit::Metre)),
    ("_c", "°C", Some(Unit::Celsius)),
    ("_l", "l", Some(Unit::Litre)),
    ("_s", "s", None),
    ("_w", "W", None),
];
/// The columns whose names do not read as words and a unit.
const NAMED: [(&str, &str, &str, Option<Unit>); 7] = [
    ("saving_percent", "saving over a steady driver", "%", None),
    ("saving_over_careful_percent", "saving over a careful driver", "%", None),
    ("kwh_per_100_km", "energy", "kWh/100 km", Some(Unit::KwhPer100Km)),
    ("l_per_100_km", "fuel", "l/100 km", Some(Unit::LitresPer100Km)),
    ("co2_g_per_km", "CO₂", "g/km", Some(Unit::GramsPerKm)),
    ("cost_per_100_km", "cost", "per 100 km", Some(Unit::Per100Km)),
    ("lambda", "λ", "s/J", None),
];

/// An option, or `vehicle.` and a key of the vehicle.
#[derive(Debug, Clone)]
pub struct Key {
    pub name: String,
    /// Shows the type of its column.
    pub example: Value,
    pub is_sampled: bool,
    /// A list of one value only sets it.
    pub is_varied: bool,
}

impl Key {
    /// Its column has the type that all of `values` have, or else is text.
    pub fn new(name: &str, values: &[Value], is_sampled: bool) -> Self {
        let are_all = |is: fn(&Value) -> bool| values.iter().all(|value| value.is_null() || is(value));
        let example = match () {
            () if are_all(Value::is_number) => Value::Null,
            () if are_all(Value::is_boolean) => json!(false),
            () => json!(""),
        };
        Self { name: name.to_owned(), example, is_sampled, is_varied: values.len() > 1 }
    }

    pub fn cell(&self, value: &Value) -> Value {
        match value {
            Value::Null | Value::String(_) => value.clone(),
            _ if self.example.is_string() => json!(value.to_string()),
            _ => value.as_f64().map_or(value.clone(), |number| json!(number)),
        }
    }

    /// An example of the cells of `keys`.
    pub fn examples(keys: &[Self]) -> Cells {
        keys.iter().map(|key| (key.name.clone(), key.example.clone())).collect()
    }
}

pub fn cells_of(row: &impl Serialize) -> Cells {
    match serde_json::to_value(row) {
        Ok(Value::Object(cells)) => cells,
        _ => unreachable!("a row is a struct of plain fields"),
    }
}

/// What a column holds, its unit, and that unit again if readers differ in theirs.
pub fn quantity(column: &str) -> (String, &'static str, Option<Unit>) {
    let name = column.strip_prefix("vehicle.").unwrap_or(column);
    let named = NAMED.iter().find(|named| named.0 == name).map(|&(_, name, symbol, unit)| (name, symbol, unit));
    let with_unit =
        || UNITS.iter().find_map(|&(ending, symbol, unit)| Some((name.strip_suffix(ending)?, symbol, unit)));
    let (name, symbol, unit) = named.or_else(with_unit).unwrap_or((name, "", None));
    (name.replace('_', " ").replace("co2", "CO₂"), symbol, unit)
}

/// What a column holds, as a sentence begins.
pub fn capitalised(column: &str) -> String {
    let mut name = quantity(column).0;
    name.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
    name
}

/// Such as "Max jerk (m/s³)". Where readers differ in their units, the unit is given apart.
pub fn heading(column: &str) -> (String, Option<Unit>) {
    let (name, (_, symbol, unit)) = (capitalised(column), quantity(column));
    (if symbol.is_empty() || unit.is_some() { name } else { format!("{name} ({symbol})") }, unit)
}

/// Such as "payload 200 kg".
pub fn words(column: &str, value: &Value) -> String {
    let (name, symbol, _) = quantity(column);
    match (column, value) {
        ("vehicle", Value::String(vehicle)) => Vehicle::title_of(vehicle),
        ("route", Value::String(route)) => route.clone(),
        (_, Value::String(text)) => format!("{name} {text}"),
        (_, Value::Null) => format!("default {name}"),
        (_, value) => {
            format!("{name} {} {symbol}", value.as_f64().map_or(value.to_string(), number)).trim_end().to_owned()
        }
    }
}

/// As it was typed, unless that is long.
fn number(value: f64) -> String {
    Some(value.to_string()).filter(|text| text.len() <= 7).unwrap_or_else(|| readable(value))
}

/// For a figure, from the style and the limits of each of its plans. Tables of earlier releases have neither.
pub fn setup_words<'a>(setups: impl IntoIterator<Item = [&'a str; 2]>) -> String {
    let setups = Vec::from_iter(setups);
    let known = |part: usize| setups.iter().map(move |setup| setup[part]).filter(|words| !words.is_empty());
    let (styles, first) = (distinct(known(0)).join(" or "), known(1).next());
    match first {
        None if styles.is_empty() => styles,
        Some(limits) if known(1).all(|other| other == limits) => format!("Style: {styles}. Limits: {limits}"),
        _ => format!("Style: {styles}. Limits: as the table gives for each plan"),
    }
}
