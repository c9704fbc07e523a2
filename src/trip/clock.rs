//! Times on the wall clock: when a trip leaves, and by when it is to arrive.

use std::str::FromStr;

use chrono::{DateTime, Days, FixedOffset, MappedLocalTime, NaiveDateTime, NaiveTime, TimeDelta, TimeZone, Timelike};

use crate::input::quoted;
use crate::message::{Error, Result, Setting, counted, say};
use crate::route::{Road, zone_at};

const DATE_FORMATS: [&str; 4] = ["%Y-%m-%dT%H:%M:%S%.f", "%Y-%m-%dT%H:%M", "%Y-%m-%d %H:%M:%S%.f", "%Y-%m-%d %H:%M"];
const TIME_FORMATS: [&str; 2] = ["%H:%M:%S%.f", "%H:%M"];

/// A date and a time, such as `2027-05-01T08:00`. With no offset it is on the clock of the place where the road starts.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Departure {
    time: NaiveDateTime,
    offset: Option<FixedOffset>,
}

/// A date and a time, or a time such as `08:30` for the next that the departure's clock shows so.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Arrival {
    Dated(Departure),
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

/// The clock that a trip's times are read on.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct WallClock {
    departure: DateTime<FixedOffset>,
    /// The place that keeps it, with its summer time. Without one, the departure's offset always holds.
    place_deg: Option<[f64; 2]>,
}

impl WallClock {
    pub fn new(departure: Departure, road: &Road) -> Result<Self> {
        // A table of distances is nowhere, so any offset will do.
        let place_deg = road.position_deg(0).filter(|_| departure.offset.is_none());
        let clock = Self { departure: DateTime::UNIX_EPOCH.fixed_offset(), place_deg };
        Ok(Self { departure: clock.instant(departure, Setting("depart"))?, ..clock })
    }

    fn instant(&self, Departure { time, offset }: Departure, setting: Setting) -> Result<DateTime<FixedOffset>> {
        let wrong = |fault: &str, cure: &str| Error::input(say!("{} {time} {fault}: {cure}", setting));
        let instants = match self.place_deg.filter(|_| offset.is_none()) {
            None => offset.unwrap_or(*self.departure.offset()).from_local_datetime(&time),
            Some(place_deg) => zone_at(place_deg)
                .ok_or_else(|| wrong("is at a place whose clock is not known", "add an offset, such as +02:00"))?
                .from_local_datetime(&time)
                .map(|instant| instant.fixed_offset()),
        };
        match instants {
            MappedLocalTime::Single(instant) => Ok(instant),
            MappedLocalTime::Ambiguous(first, second) => Err(wrong(
                "comes twice, as the clocks go back",
                &format!("add {} for the first, or {} for the second", first.offset(), second.offset()),
            )),
            MappedLocalTime::None => Err(wrong("is skipped as the clocks go forward", "give an hour later")),
        }
    }

    /// In seconds since 1970.
    pub fn departure_s(&self) -> f64 {
        self.departure.timestamp_micros() as f64 / 1e6
    }

    /// What it shows `after_s` into the drive.
    pub fn after(&self, after_s: f64) -> DateTime<FixedOffset> {
        let later = self.departure.checked_add_signed(TimeDelta::microseconds((1e6 * after_s).round() as i64));
        let later = later.unwrap_or(self.departure);
        self.place_deg.and_then(zone_at).map_or(later, |zone| later.with_timezone(&zone).fixed_offset())
    }

    /// Such as "08:31" or "01:05 +1 day".
    pub fn time_of_day(&self, after_s: f64) -> String {
        let nearest = self.after(after_s + 30.0);
        let time = format!("{:02}:{:02}", nearest.hour(), nearest.minute());
        match (nearest.date_naive() - self.departure.date_naive()).num_days() {
            ..=0 => time,
            days => format!("{time} +{}", counted(days as usize, "day")),
        }
    }

    pub fn seconds_until(&self, arrival: Arrival) -> Result<f64> {
        let arrival = match arrival {
            Arrival::Dated(arrival) => arrival,
            Arrival::Daily(time) => {
                let days = Days::new(u64::from(time <= self.departure.time()));
                Departure { time: (self.departure.date_naive() + days).and_time(time), offset: None }
            }
        };
        let seconds = (self.instant(arrival, Setting("arrive_at"))? - self.departure).as_seconds_f64();
        if seconds <= 0.0 {
            return Err(Error::input(say!(
                "{} {} is not after the departure: give a later time",
                Setting("arrive_at"),
                arrival.time
            )));
        }
        Ok(seconds)
    }
}
