//! The one place where a message becomes text.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::quantity::Units;
use super::sentence::{Message, Part};

/// Whom messages are worded for: in which units, and with which spelling of the options. The default is a Rust program.
///
/// ```
/// use ecopace::planner::{Planner, Problem};
/// use ecopace::{Units, Vehicle, Wording};
///
/// // A start at 72 km/h, under a limit of 36 km/h.
/// let problem = Problem::new(&Vehicle::default(), 10.0, &[0.0; 9], vec![50.0; 10])?.with_ends(200.0, 0.0)?;
/// let message = Planner::new(&problem).unwrap_err().message();
/// assert!(Wording::python(Units::Imperial).say(&message).contains("22.3 mph"));
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Wording {
    units: Units,
    /// The running command's flags, by the key of each.
    flags: Arc<BTreeMap<String, String>>,
    /// How the reader gives any other option.
    others: Spelling,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Spelling {
    #[default]
    Field,
    Keyword,
    Key,
    NotAtAll,
}

impl From<Units> for Wording {
    fn from(units: Units) -> Self {
        Self { units, ..Self::default() }
    }
}

impl Wording {
    /// With options as Python's keywords.
    pub fn python(units: Units) -> Self {
        Self { others: Spelling::Keyword, ..units.into() }
    }

    /// With options as the keys of a YAML file.
    pub(crate) fn file(units: Units) -> Self {
        Self { others: Spelling::Key, ..units.into() }
    }

    /// For a command with these flags. One that `takes_keys` reads the other options from a file.
    pub(crate) fn command(flags: BTreeMap<String, String>, takes_keys: bool) -> Self {
        let others = if takes_keys { Spelling::Key } else { Spelling::NotAtAll };
        Self { units: Units::Metric, flags: Arc::new(flags), others }
    }

    /// The same for the same reader in other units.
    pub fn in_units(&self, units: Units) -> Self {
        Self { units, ..self.clone() }
    }

    /// Those that it gives quantities in.
    pub fn units(&self) -> Units {
        self.units
    }

    /// `message` as text.
    pub fn say(&self, message: &Message) -> String {
        let text = |part: &Part| match part {
            Part::Words(words) => words.clone(),
            Part::Quantity(quantity) => quantity.text(self.units),
            Part::Setting { key, value } => self.spell(key, value.as_deref()),
            Part::Hint(hint) if self.can_follow(hint) => self.say(hint),
            Part::Hint(_) => String::new(),
        };
        message.0.iter().map(text).collect()
    }

    fn can_follow(&self, hint: &Message) -> bool {
        let is_lacking = |part: &Part| matches!(part, Part::Setting { key, .. } if !self.flags.contains_key(*key));
        self.others != Spelling::NotAtAll || !hint.0.iter().any(is_lacking)
    }

    fn spell(&self, key: &str, value: Option<&str>) -> String {
        match (self.flags.get(key), self.others, value) {
            // A switch's flag says which way it goes.
            (Some(flag), _, None | Some("false")) => format!("--{flag}"),
            (Some(flag), _, Some(value)) => format!("--{flag} {value}"),
            (None, Spelling::Field, None) => format!("`{key}`"),
            (None, Spelling::Field, Some(value)) => format!("`{key}` = {value}"),
            (None, Spelling::Keyword, _) => python_keyword(key, value),
            (None, Spelling::Key | Spelling::NotAtAll, None) => format!("the key {key}"),
            (None, Spelling::Key | Spelling::NotAtAll, Some(value)) => format!("the key {key}: {value}"),
        }
    }
}

fn python_keyword(key: &str, value: Option<&str>) -> String {
    let keyword = if key == "lambda" { "lambda_" } else { key };
    match value {
        None => format!("`{keyword}`"),
        Some("false") => format!("`{keyword}=False`"),
        Some(value) if value.parse::<f64>().is_ok() || value.starts_with('"') => format!("`{keyword}={value}`"),
        Some(value) => format!("`{keyword}={value:?}`"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::message::sentence::hint;
    use crate::message::{Setting, Unit, about, kmh, metres, place, say};

    #[test]
    fn quantities_follow_the_units_and_a_users_words_do_not() {
        let name = "Route 10 km";
        let message =
            say!("{name}: {} for {}, {} ahead, {} high", kmh(104.6), place(16_093.0), about(149.0), metres(305.0));
        let said = |message: &Message| [Units::Metric, Units::Imperial].map(|units| Wording::from(units).say(message));
        assert_eq!(
            said(&message),
            [
                "Route 10 km: 105 km/h for 16.09 km, 150 m ahead, 305 m high",
                "Route 10 km: 65 mph for 10.0 mi, 500 ft ahead, 1001 ft high"
            ]
        );
        let fuel =
            say!("{}, {}, {}", Unit::Litre.of(3.785, 2), Unit::LitresPer100Km.of(4.704, 1), Unit::Celsius.given(-40.0));
        assert_eq!(said(&fuel)[1], "1.00 US gal, 50.0 US mpg, -40 °F");
    }

    #[test]
    fn each_reader_gets_their_spelling_and_only_the_hints_that_they_can_follow() {
        let message = say!("lower {}{}", Setting("lambda"), hint!("; or give {}", Setting("clean").at(false)));
        let flags =
            |pairs: &[(&str, &str)]| pairs.iter().map(|&(key, flag)| (key.to_owned(), flag.to_owned())).collect();
        let readers = [
            (Wording::default(), "lower `lambda`; or give `clean` = false"),
            (Wording::python(Units::Metric), "lower `lambda_`; or give `clean=False`"),
            (Wording::file(Units::Metric), "lower the key lambda; or give the key clean: false"),
            (
                Wording::command(flags(&[("lambda", "lambda"), ("clean", "no-clean")]), false),
                "lower --lambda; or give --no-clean",
            ),
            (Wording::command(flags(&[("lambda", "lambda")]), false), "lower --lambda"),
        ];
        readers.iter().for_each(|(wording, text)| assert_eq!(wording.say(&message), *text));
    }
}
