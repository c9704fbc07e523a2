//! The hours at which a limit holds, by the clock of its place.

use chrono::{DateTime, TimeZone};
use chrono_tz::Tz;
use opening_hours::localization::{Coordinates, TzLocation};
use opening_hours::{Context, OpeningHours, RuleKind};

use super::time_zone::zone_at;
use super::traveller::PassageTimes;

/// A passage that may be longer than this meets every hour of the week.
const LONGEST_PASSAGE_S: f64 = 7.0 * 86_400.0;

#[derive(Debug, Clone)]
pub struct Hours {
    /// `None` if they hang on holidays, which are not known.
    calendar: Option<OpeningHours<TzLocation<Tz>>>,
    zone: Tz,
    spares_holidays: bool,
}

impl Hours {
    /// From text in the form of OpenStreetMap's `opening_hours`, at a latitude and a longitude.
    pub fn read(text: &str, [lat_deg, lon_deg]: [f64; 2]) -> Option<Self> {
        let zone = zone_at([lat_deg, lon_deg])?;
        let locale = TzLocation::new(zone).with_coords(Coordinates::new(lat_deg, lon_deg)?);
        let calendar = text.parse::<OpeningHours>().ok()?.with_context(Context::default().with_locale(locale));
        let mut of_holidays = text.split(';').filter(|rule| rule.contains("PH") || rule.contains("SH")).peekable();
        let spares_holidays = of_holidays.peek().is_some();
        let is_known = of_holidays.all(|rule| rule.trim_end().ends_with("off"));
        Some(Self { calendar: is_known.then_some(calendar), zone, spares_holidays })
    }

    /// Whether they hold for all of `passage` or for none of it. `None` if neither is sure.
    pub fn hold(&self, [from_s, to_s]: PassageTimes) -> Option<bool> {
        let calendar = self.calendar.as_ref().filter(|_| to_s - from_s < LONGEST_PASSAGE_S)?;
        let local = |time_s: f64| {
            DateTime::from_timestamp(time_s as i64, 0).map(|time| self.zone.from_utc_datetime(&time.naive_utc()))
        };
        let kinds = Vec::from_iter(calendar.iter_range(local(from_s)?, local(to_s + 1.0)?).map(|range| range.kind));
        let are_all = |kind: RuleKind| !kinds.is_empty() && kinds.iter().all(|&found| found == kind);
        match (are_all(RuleKind::Open) && !self.spares_holidays, are_all(RuleKind::Closed)) {
            (false, false) => None,
            (holds, _) => Some(holds),
        }
    }
}
