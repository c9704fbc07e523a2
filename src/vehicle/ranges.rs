//! The values of a vehicle that an option may change too.

use std::ops::RangeInclusive;

pub const FRICTION: RangeInclusive<f64> = 0.01..=5.0;
pub const DRIVETRAIN_EFFICIENCY: RangeInclusive<f64> = 0.1..=1.0;
pub const AUXILIARY_POWER_W: RangeInclusive<f64> = 0.0..=1e6;
pub const BATTERY_KWH: RangeInclusive<f64> = 0.001..=1e5;
pub const DRAG_COEFFICIENT: RangeInclusive<f64> = 0.0..=3.0;
pub const FRONTAL_AREA_M2: RangeInclusive<f64> = 0.0..=25.0;
