//! Numbers as people type them after a flag.

use super::spec::Form;
use crate::input::speed::{parse_kmh, parse_limit_kmh};
use crate::message::{Error, Result, Setting, Units, say};

impl Form {
    /// The error goes on from the option and its text.
    pub fn number(&self, text: &str) -> std::result::Result<f64, &'static str> {
        let no_speed = "is not a speed: give a number of km/h, or write it like 65mph";
        match self {
            Self::Percent(_) => parse_percent(text).ok_or("is not a share: give it like 5%"),
            Self::Seconds(_) => parse_duration_s(text).ok_or(NO_DURATION),
            Self::Speed(_) => parse_kmh(text).ok_or(no_speed),
            Self::Limit => parse_limit_kmh(text).ok_or(no_speed),
            _ => text.trim().parse().map_err(|_| "is not a number: give it like 2.5, with no unit"),
        }
    }
}

pub const NO_DURATION: &str = "is not a duration: give seconds, or write it like 25m or 1h10m";

/// `10%`, or `10`.
pub fn parse_percent(text: &str) -> Option<f64> {
    text.trim().trim_end_matches('%').trim().parse().ok()
}

/// `90`, `25m`, `1h10m`, `1h10m30s`, or `1:10` and `1:10:30` as on a clock.
pub fn parse_duration_s(text: &str) -> Option<f64> {
    let amount = |text: &str| text.trim().parse::<f64>().ok().filter(|amount| amount.is_finite() && *amount >= 0.0);
    if text.contains(':') {
        let mut units_s = [3600.0, 60.0, 1.0].into_iter();
        return text.split(':').map(|part| Some(amount(part)? * units_s.next()?)).sum();
    }
    amount(text).or_else(|| {
        let text = text.trim().replace("min", "m");
        let (mut rest, mut total_s) = (text.as_str(), None);
        for (unit, unit_s) in [('h', 3600.0), ('m', 60.0), ('s', 1.0)] {
            if let Some((number, after)) = rest.split_once(unit) {
                (rest, total_s) = (after, Some(total_s.unwrap_or(0.0) + amount(number)? * unit_s));
            }
        }
        total_s.filter(|_| rest.is_empty())
    })
}

/// Someone who reads miles may mean either unit by a bare number.
pub fn refuse_bare_speed(setting: Setting, speed: &str, units: Units) -> Result<()> {
    match speed.trim().parse::<f64>() {
        Ok(bare) if bare != 0.0 && units == Units::Imperial => Err(Error::input(say!(
            "{} has the speed {bare} with no unit, and the units are imperial: write {bare}mph or {bare}km/h",
            setting
        ))),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_read_as_people_write_them() {
        let good = [
            ("90", 90.0),
            ("25m", 1500.0),
            ("25 min", 1500.0),
            ("1h10m", 4200.0),
            ("1.5h", 5400.0),
            ("2m30.5s", 150.5),
            ("1:10", 4200.0),
            ("0:01:05", 65.0),
        ];
        for (text, seconds) in good {
            assert_eq!(parse_duration_s(text), Some(seconds), "{text}");
        }
        for text in ["", "soon", "-5", "nan", "1h10", "m", "10m1h", "1:2:3:4"] {
            assert_eq!(parse_duration_s(text), None, "{text}");
        }
    }
}
