//! Limits that hold at some hours. When a plan meets them is known only once it is made, so it may be made again.

use std::borrow::Cow;
use std::sync::Arc;

use super::drive::Drive;
use super::options::TripOptions;
use super::setup::Trip;
use crate::error::{Error, Result, Setting};
use crate::route::Schedule;
use crate::text::number::{timestamp, timestamp_s};
use crate::units::w_from_kmh;

impl TripOptions {
    /// With the departure at `time`, if one is given. A time with no offset is UTC.
    pub(crate) fn departing(self, time: Option<&str>) -> Result<Self> {
        let Some(text) = time else { return Ok(self) };
        let wrong =
            || Error::input(format!("{} is not a time: write it like 2027-05-01T08:00:00+02:00", Setting::DEPART));
        let utc_offset_s = f64::from(timestamp(text).ok_or_else(wrong)?.offset().whole_seconds());
        Ok(Self { departure_s: timestamp_s(text), utc_offset_s, ..self })
    }

    /// What the clock of the departure shows `after_s` into the drive, such as "08:31" or "01:05 +1 day".
    #[cfg(feature = "export")]
    pub(crate) fn time_of_day(&self, after_s: f64) -> Option<String> {
        let minutes =
            (((self.departure_s? + self.utc_offset_s).rem_euclid(86_400.0) + after_s) / 60.0).round() as usize;
        let time = format!("{:02}:{:02}", minutes / 60 % 24, minutes % 60);
        Some(match minutes / 1440 {
            0 => time,
            days => format!("{time} +{}", crate::units::counted(days, "day")),
        })
    }
}

impl Trip<'_> {
    /// This trip, if its limits hold for a drive that leaves each node by `latest_s`, and else one with lower limits.
    /// They only ever fall, so planning again comes to an end.
    pub(super) fn as_late_as(&self, latest_s: &dyn Fn(usize) -> f64) -> Cow<'_, Self> {
        let Some(departure_s) = self.options.departure_s.filter(|_| self.road.has_timed_limits()) else {
            return Cow::Borrowed(self);
        };
        let (later, notice) = self.road.limits(&self.vehicle, Some(&Schedule { departure_s, latest_s }));
        let mut trip = Cow::Borrowed(self);
        for node in (0..self.road.nodes()).filter(|&node| later.kmh[node] < self.limits.kmh[node]) {
            let own = trip.to_mut();
            let limits = Arc::make_mut(&mut own.limits);
            (limits.kmh[node], limits.source[node]) = (later.kmh[node], later.source[node]);
            let w_max = &mut own.changed().w_max[node];
            *w_max = w_max.min(w_from_kmh(later.kmh[node]));
        }
        if let Cow::Owned(own) = &mut trip {
            own.limits_notice = notice;
        }
        trip
    }

    /// This trip, with the limits that hold at the hours at which `drive` meets them.
    pub(crate) fn at_hours_of(&self, drive: &Drive) -> Result<Cow<'_, Self>> {
        if self.options.departure_s.is_none() || !self.road.has_timed_limits() {
            return Ok(Cow::Borrowed(self));
        }
        let profile = self.profile(drive)?;
        Ok(self.as_late_as(&|node| profile.time_s[node] + profile.wait_s(node)))
    }
}
