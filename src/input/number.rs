//! Numbers, times and speed limits as other programs spell them.

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime};

use super::speed::parse_kmh;

/// A finite number, with a decimal point or comma and any space around it.
pub fn decimal(text: &str) -> Option<f64> {
    let text = text.trim();
    let value: f64 = text.parse().or_else(|_| text.replace(',', ".").replace('−', "-").parse()).ok()?;
    value.is_finite().then_some(value)
}

/// A number with the decimal mark `mark`, and perhaps its thousands in groups.
pub fn grouped(cell: &str, mark: char) -> Option<f64> {
    let cell = cell.trim();
    let (whole, fraction) = cell.split_once(mark).unwrap_or((cell, ""));
    let is_separator = |c: char| matches!(c, '.' | ',' | '\'' | '’') || c.is_whitespace();
    if !whole.contains(is_separator) {
        return decimal(cell);
    }
    let mut groups = whole.split(is_separator);
    let leading = groups.next()?.trim_start_matches(['-', '−', '+']);
    let grouped = (1..=3).contains(&leading.len()) && !leading.starts_with('0');
    let grouped = grouped && groups.all(|group| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit()));
    decimal(&format!("{}.{fraction}", whole.replace(is_separator, ""))).filter(|_| grouped)
}

/// Degrees with minutes, and perhaps seconds: `52 35.29686`, `-0 7.5` or `52°35'17.8"`.
pub fn sexagesimal(text: &str, mark: char) -> Option<f64> {
    let unsigned = text.trim_start_matches(['-', '−']);
    let parts = unsigned.split([' ', '°', 'º', '\'', '′', '"', '″']).filter(|part| !part.is_empty());
    let parts: Vec<f64> = parts.map(|part| grouped(part, mark)).collect::<Option<_>>()?;
    let (degrees, rest) = parts.split_first()?;
    let is_sound = degrees.fract() == 0.0 && (1..=2).contains(&rest.len());
    let size = degrees + rest.iter().rev().fold(0.0, |smaller, part| (part + smaller) / 60.0);
    (is_sound && rest.iter().all(|part| (0.0..60.0).contains(part))).then_some(if unsigned.len() < text.len() {
        -size
    } else {
        size
    })
}

/// Whether `text` is one of the usual ways to say that there is no value.
pub fn is_blank(text: &str) -> bool {
    let blanks = ["", "-", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "undefined", "inf", "-inf", "infinity"];
    blanks.iter().any(|blank| text.trim().eq_ignore_ascii_case(blank))
}

/// Seconds since 1970. A time with no zone is read as UTC.
pub fn timestamp_s(text: &str) -> Option<f64> {
    let text = text.trim();
    let time = match DateTime::parse_from_rfc3339(text) {
        Ok(time) => time.to_utc(),
        Err(_) => without_zone(text)?.and_utc(),
    };
    Some(time.timestamp() as f64 + f64::from(time.timestamp_subsec_nanos()) * 1e-9)
}

fn without_zone(text: &str) -> Option<NaiveDateTime> {
    let (date, rest) = NaiveDate::parse_and_remainder(text, "%Y-%m-%d").ok()?;
    let time = NaiveTime::parse_from_str(rest.get(1..)?, "%H:%M:%S%.f").ok()?;
    // `31-12-24` is not in the year 31.
    (text.find('-') == Some(4)).then(|| date.and_time(time))
}

/// An OpenStreetMap `maxspeed` value in km/h. Words and zones, such as `none` or `DE:urban`, give none.
pub fn maxspeed_kmh(text: &str) -> Option<f64> {
    parse_kmh(&text.replace("_mph", "mph").replace(',', ".")).filter(|kmh| (1.0..=1000.0).contains(kmh))
}
