//! The units that people read. Sentences and headings are written in metric ones, and converted here.

use serde::Deserialize;

use crate::text::number::KM_PER_MILE;

const METRES_PER_FOOT: f64 = 0.3048;
const LITRES_PER_US_GALLON: f64 = 3.785_411_784;
const KG_PER_POUND: f64 = 0.453_592_37;

/// The units of summaries, pages and figures. Tables and JSON always have those that their names end in.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Units {
    /// Kilometres, km/h and litres.
    #[default]
    Metric,
    /// Miles, mph and US gallons.
    Imperial,
}

pub type Conversion = fn(f64) -> f64;

/// Each metric unit, what takes its place, and the least decimals of a value in that. Longer ones come first.
const IMPERIAL: [(&str, &str, Conversion, usize); 10] = [
    ("kWh/100 km", "kWh/100 mi", |value| value * KM_PER_MILE, 0),
    ("l/100 km", "US mpg", |value| 100.0 * LITRES_PER_US_GALLON / (KM_PER_MILE * value), 0),
    ("per 100 km", "per 100 mi", |value| value * KM_PER_MILE, 0),
    ("g/km", "g/mi", |value| value * KM_PER_MILE, 0),
    ("km/h", "mph", |value| value / KM_PER_MILE, 0),
    ("km", "mi", |value| value / KM_PER_MILE, 1),
    ("kg", "lb", |value| value / KG_PER_POUND, 0),
    ("°C", "°F", |value| 32.0 + 1.8 * value, 0),
    ("m", "ft", |value| value / METRES_PER_FOOT, 0),
    ("l", "US gal", |value| value / LITRES_PER_US_GALLON, 2),
];

impl Units {
    /// What stands for the metric `unit`, and how its values change.
    pub(crate) fn of(self, unit: &str) -> (&str, Conversion) {
        let other = IMPERIAL.iter().find(|(metric, ..)| self == Self::Imperial && *metric == unit);
        other.map_or((unit, |value| value), |&(_, name, convert, _)| (name, convert))
    }

    /// The same for a heading that ends in its unit, such as "Speed (km/h)".
    pub(crate) fn heading(self, heading: &str) -> (String, Conversion) {
        let parts = heading.strip_suffix(')').and_then(|rest| rest.rsplit_once('('));
        let Some((quantity, unit)) = parts else { return (heading.to_owned(), |value| value) };
        let (unit, convert) = self.of(unit);
        (format!("{quantity}({unit})"), convert)
    }

    /// `sentence`, with each number that has a space and a metric unit after it converted.
    pub(crate) fn said(self, sentence: &str) -> String {
        let (mut said, mut rest) = (String::new(), sentence);
        while let Some(start) = rest.find(|letter: char| letter.is_ascii_digit()).filter(|_| self == Self::Imperial) {
            let start = start - usize::from(rest[..start].ends_with(" -"));
            let length = rest[start + 1..].find(|letter: char| !letter.is_ascii_digit() && letter != '.');
            let (number, after) = rest[start..].split_at(length.map_or(rest.len() - start, |length| length + 1));
            said += &rest[..start];
            let is_in_word = said.ends_with(|letter: char| letter.is_alphanumeric() || letter == '/');
            let (words, after) = imperial(number, after).filter(|_| !is_in_word).unwrap_or((number.to_owned(), after));
            said += &words;
            rest = after;
        }
        said + rest
    }
}

/// `number` with the unit that `after` begins with, and the text that is left.
fn imperial<'a>(number: &str, after: &'a str) -> Option<(String, &'a str)> {
    let (value, after) = (number.parse::<f64>().ok()?, after.strip_prefix(' ')?);
    let ends_word = |rest: &&str| !rest.starts_with(|letter: char| letter.is_alphanumeric() || letter == '/');
    let (rest, &(metric, name, convert, least_decimals)) =
        IMPERIAL.iter().find_map(|unit| Some((after.strip_prefix(unit.0).filter(ends_word)?, unit)))?;
    let decimals = number.split_once('.').map_or(0, |(_, decimals)| decimals.len()).max(least_decimals);
    // A round number of metres is a rough one, and stays so.
    let is_rough = metric == "m" && decimals == 0 && value % 50.0 == 0.0;
    let value = if is_rough { 50.0 * (convert(value) / 50.0).round() } else { convert(value) };
    Some((format!("{value:.decimals$} {name}"), rest))
}

#[cfg(test)]
mod tests {
    use super::Units;

    #[test]
    fn quantities_are_converted_and_all_else_stays() {
        let sentences = [
            ("drive up to 105 km/h for 16.09 km, 150 m ahead", "drive up to 65 mph for 10.00 mi, 500 ft ahead"),
            ("3.79 l of petrol, 4.7 l/100 km, at -40 °C", "1.00 US gal of petrol, 50.0 US mpg, at -40 °F"),
            ("10.0 kWh/100 km and 305 m.", "16.1 kWh/100 mi and 1001 ft."),
            ("A1 m, 2.5 m/s², 3 minutes, 5 lights, 0:25:00, 7", "A1 m, 2.5 m/s², 3 minutes, 5 lights, 0:25:00, 7"),
        ];
        for (metric, imperial) in sentences {
            assert_eq!([Units::Metric, Units::Imperial].map(|units| units.said(metric)), [metric, imperial]);
        }
    }
}
