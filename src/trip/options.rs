//! How a trip is driven.

use super::clock::Departure;
use super::comfort::ComfortOptions;
use super::wind::Wind;
use crate::message::{Result, Setting, in_range, say};
use crate::vehicle::Style;
use crate::vehicle::climate::TEMPERATURE_RANGE_C;

/// How a trip is driven, and how it starts and ends.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct TripOptions {
    /// How hard to accelerate, brake and corner.
    pub style: Style,
    /// Limits in place of the style's.
    pub comfort: ComfortOptions,
    /// The speed at the first node.
    pub start_speed_kmh: f64,
    /// The speed at the last node.
    pub end_speed_kmh: f64,
    /// How full the battery is at the start, if the vehicle has one.
    pub start_charge_percent: f64,
    /// The least charge anywhere on the way.
    pub reserve_percent: f64,
    /// The least charge at the end.
    pub arrival_charge_percent: f64,
    /// With it, the air's density follows temperature and height, and the vehicle heats or cools.
    pub temperature_c: Option<f64>,
    /// Without it, the air is still.
    pub wind: Option<Wind>,
    /// When the drive starts. Without it, a limit that depends on the hour is always the lower.
    pub depart: Option<Departure>,
    /// The seconds at both ends of each green that count as red.
    pub signal_margin_s: f64,
    /// Whether nobody named the vehicle, and whether its battery then does not bound the plan.
    pub(crate) is_vehicle_assumed: bool,
    pub(crate) ignores_battery: bool,
    /// Whether the reserve is given up as far as the first charger, even from a start above it.
    pub(crate) lifts_reserve: bool,
    /// Whether a start that is too fast is braked down from, in the place of an error, and with what if not the style's limit.
    pub(crate) sheds_speed: bool,
    pub(crate) hardest_braking_mps2: Option<f64>,
}

impl Default for TripOptions {
    fn default() -> Self {
        Self::in_style(Style::default())
    }
}

impl TripOptions {
    /// The defaults of `style`.
    pub fn in_style(style: Style) -> Self {
        Self {
            style,
            comfort: ComfortOptions::default(),
            start_speed_kmh: 0.0,
            end_speed_kmh: 0.0,
            start_charge_percent: 100.0,
            reserve_percent: 10.0,
            arrival_charge_percent: 0.0,
            temperature_c: None,
            wind: None,
            depart: None,
            is_vehicle_assumed: false,
            ignores_battery: false,
            signal_margin_s: 0.5,
            lifts_reserve: false,
            sheds_speed: false,
            hardest_braking_mps2: None,
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        let all = [
            (Setting("start_speed_kmh"), Some(self.start_speed_kmh), 0.0..=1000.0),
            (Setting("end_speed_kmh"), Some(self.end_speed_kmh), 0.0..=1000.0),
            (Setting("start_charge_percent"), Some(self.start_charge_percent), 0.0..=100.0),
            (Setting("reserve_percent"), Some(self.reserve_percent), 0.0..=100.0),
            (Setting("arrival_charge_percent"), Some(self.arrival_charge_percent), 0.0..=100.0),
            (Setting("temperature_c"), self.temperature_c, TEMPERATURE_RANGE_C),
            (Setting("signal_margin_s"), Some(self.signal_margin_s), 0.0..=3600.0),
        ];
        for (setting, value, range) in all {
            value.map(|value| in_range(setting, value, range)).transpose()?;
        }
        self.comfort.check(|setting| say!("{}", setting))
    }
}
