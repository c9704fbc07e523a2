//! When a trip leaves, and by when it is to arrive.

use std::str::FromStr;

use chrono::{DateTime, FixedOffset, NaiveDateTime, NaiveTime};
use serde::{Deserialize, Serialize};

use crate::input::quoted;
use crate::message::{Error, Result, Setting, say};

const DATE_FORMATS: [&str; 4] = ["%Y-%m-%dT%H:%M:%S%.f", "%Y-%m-%dT%H:%M", "%Y-%m-%d %H:%M:%S%.f", "%Y-%m-%d %H:%M"];
const TIME_FORMATS: [&str; 2] = ["%H:%M:%S%.f", "%H:%M"];

/// A date and a time, such as `2027-05-01T08:00`. With no offset it is on the clock of the place where the road starts.
///
/// ```
/// let departure: ecopace::trip::Departure = "2027-05-01 08:00+0200".parse()?;
/// assert_eq!(String::from(departure), "2027-05-01 08:00:00+02:00");
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Departure {
    pub(crate) time: NaiveDateTime,
    pub(crate) offset: Option<FixedOffset>,
}

/// A date and a time, or a time such as `08:30` for the next that the departure's clock shows so.
///
/// ```
/// let arrival: ecopace::trip::Arrival = "08:30".parse()?;
/// assert_eq!(String::from(arrival), "08:30:00");
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum Arrival {
    /// With its date.
    Dated(Departure),
    /// Without.
    Daily(NaiveTime),
}

impl Departure {
    fn parse(text: &str) -> Option<Self> {
        let text = text.trim().to_uppercase();
        DATE_FORMATS.iter().find_map(|format| {
            let local = NaiveDateTime::parse_from_str(&text, format).map(|time| Self { time, offset: None });
            local.or_else(|_| DateTime::parse_from_str(&text, &format!("{format} %#z")).map(Self::from)).ok()
        })
    }
}

impl From<DateTime<FixedOffset>> for Departure {
    fn from(time: DateTime<FixedOffset>) -> Self {
        Self { time: time.naive_local(), offset: Some(*time.offset()) }
    }
}

impl FromStr for Departure {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text).ok_or_else(|| {
            Error::input(say!(
                "{} {} is not a date and a time: write it like 2027-05-01T08:00",
                Setting("depart"),
                quoted(text)
            ))
        })
    }
}

impl FromStr for Arrival {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let daily = TIME_FORMATS.iter().find_map(|format| NaiveTime::parse_from_str(text.trim(), format).ok());
        daily.map(Self::Daily).or_else(|| Departure::parse(text).map(Self::Dated)).ok_or_else(|| {
            Error::input(say!(
                "{} {} is not a time: write it like 08:30 or 2027-05-01T08:30",
                Setting("arrive_at"),
                quoted(text)
            ))
        })
    }
}

impl TryFrom<String> for Departure {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl TryFrom<String> for Arrival {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Departure> for String {
    fn from(Departure { time, offset }: Departure) -> Self {
        format!("{time}{}", offset.map(|offset| offset.to_string()).unwrap_or_default())
    }
}

impl From<Arrival> for String {
    fn from(arrival: Arrival) -> Self {
        match arrival {
            Arrival::Dated(time) => time.into(),
            Arrival::Daily(time) => time.to_string(),
        }
    }
}
