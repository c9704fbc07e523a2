//! The limits of comfort that a user can set in place of the style's.

use serde::Serialize;

use crate::message::{Message, Result, Setting, in_range};
use crate::vehicle::{BRAKING_POWER_RANGE_W, Comfort, JERK_RANGE_MPS3, Style, Vehicle};

/// Each holds in any style. One that is not set is the style's.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ComfortOptions {
    /// The most by which the speed rises. With this or the next, both hold when coasting too.
    pub max_acceleration_mps2: Option<f64>,
    /// The most by which the speed falls.
    pub max_braking_mps2: Option<f64>,
    /// The most in a bend.
    pub max_sideways_mps2: Option<f64>,
    /// The most by which the acceleration changes.
    pub max_jerk_mps3: Option<f64>,
    /// The most that the brakes, the retarder and the motor take together.
    pub max_braking_power_w: Option<f64>,
    /// The least speed, as a share of the fastest plan's at each place.
    pub min_speed_percent: Option<f64>,
}

/// The [`ComfortOptions`] of anything with fields of the same names. Serde cannot both flatten a struct and refuse
/// unknown keys, so requests, scenarios and experiments each have their own.
macro_rules! comfort_options {
    ($keys:expr) => {
        ComfortOptions {
            max_acceleration_mps2: $keys.max_acceleration_mps2,
            max_braking_mps2: $keys.max_braking_mps2,
            max_sideways_mps2: $keys.max_sideways_mps2,
            max_jerk_mps3: $keys.max_jerk_mps3,
            max_braking_power_w: $keys.max_braking_power_w,
            min_speed_percent: $keys.min_speed_percent,
        }
    };
}
pub(crate) use comfort_options;

impl ComfortOptions {
    /// These, and `others` where one is not set.
    pub(crate) fn or(self, others: Self) -> Self {
        Self {
            max_acceleration_mps2: self.max_acceleration_mps2.or(others.max_acceleration_mps2),
            max_braking_mps2: self.max_braking_mps2.or(others.max_braking_mps2),
            max_sideways_mps2: self.max_sideways_mps2.or(others.max_sideways_mps2),
            max_jerk_mps3: self.max_jerk_mps3.or(others.max_jerk_mps3),
            max_braking_power_w: self.max_braking_power_w.or(others.max_braking_power_w),
            min_speed_percent: self.min_speed_percent.or(others.min_speed_percent),
        }
    }

    /// `name` gives what an error calls a setting.
    pub(crate) fn check(self, name: impl Fn(Setting) -> Message) -> Result<()> {
        let all = [
            (Setting("max_acceleration_mps2"), self.max_acceleration_mps2, 0.05..=50.0),
            (Setting("max_braking_mps2"), self.max_braking_mps2, 0.05..=50.0),
            (Setting("max_sideways_mps2"), self.max_sideways_mps2, 0.05..=50.0),
            (Setting("max_jerk_mps3"), self.max_jerk_mps3, JERK_RANGE_MPS3),
            (Setting("max_braking_power_w"), self.max_braking_power_w, BRAKING_POWER_RANGE_W),
            (Setting("min_speed_percent"), self.min_speed_percent, 0.0..=95.0),
        ];
        all.into_iter().try_for_each(|(setting, value, range)| {
            value.map_or(Ok(()), |value| in_range(name(setting), value, range).map(drop))
        })
    }

    /// What they come to for `vehicle` in `style`.
    pub(super) fn over(self, style: Style, vehicle: &Vehicle) -> Comfort {
        let own = style.comfort(vehicle.mass_kg, vehicle.max_braking_power_w);
        Comfort {
            acceleration_mps2: self.max_acceleration_mps2.unwrap_or(own.acceleration_mps2),
            braking_mps2: self.max_braking_mps2.unwrap_or(own.braking_mps2),
            holds_when_coasting: own.holds_when_coasting
                || self.max_acceleration_mps2.or(self.max_braking_mps2).is_some(),
            sideways_mps2: self.max_sideways_mps2.unwrap_or(own.sideways_mps2),
            jerk_mps3: self.max_jerk_mps3.unwrap_or(own.jerk_mps3),
            braking_power_w: self.max_braking_power_w.unwrap_or(own.braking_power_w),
            least_speed_share: self.min_speed_percent.map_or(own.least_speed_share, |percent| percent / 100.0),
        }
    }
}
