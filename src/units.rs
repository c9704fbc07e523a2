//! Constants of physics and conversions between units.

pub const GRAVITY_MPS2: f64 = 9.81;
pub const JOULES_PER_KWH: f64 = 3.6e6;
pub const KMH_PER_MPS: f64 = 3.6;
pub const KM_PER_MILE: f64 = 1.609_344;
pub const METRES_PER_FOOT: f64 = 0.3048;
pub const KG_PER_POUND: f64 = 0.453_592_37;
pub const LITRES_PER_US_GALLON: f64 = 3.785_411_784;

/// The planner's variable, v²/2, for a speed in km/h.
pub fn w_from_kmh(speed_kmh: f64) -> f64 {
    0.5 * (speed_kmh / KMH_PER_MPS).powi(2)
}

pub fn speed_mps(w: f64) -> f64 {
    (2.0 * w).sqrt()
}

pub fn speed_kmh(w: f64) -> f64 {
    speed_mps(w) * KMH_PER_MPS
}

/// `value` rounded to so many significant digits, as it would be written.
#[cfg(feature = "route")]
pub fn to_digits(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}
