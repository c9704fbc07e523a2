//! The wall clock of a trip.

use chrono::{DateTime, Days, FixedOffset, MappedLocalTime, TimeDelta, TimeZone, Timelike};

use crate::message::{Error, Result, Setting, counted, say};
use crate::options::{Arrival, Departure};
use crate::route::{Road, zone_at};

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
