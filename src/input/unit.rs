//! The units that tables come in.

use crate::units::{KM_PER_MILE, KMH_PER_MPS, LITRES_PER_US_GALLON, METRES_PER_FOOT};

/// Converts a value to its dimension's own unit.
pub type ColumnUnit = fn(f64) -> f64;

/// What a column measures. Values are kept in degrees, m, m/s, s, W, V, A, °C, rise over run, and l/s.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dimension {
    Angle,
    Length,
    Speed,
    Time,
    Power,
    Voltage,
    Current,
    Temperature,
    Grade,
    Flow,
}

impl Dimension {
    /// The unit that is spelt `word`, in lower case and without punctuation.
    pub fn unit(self, word: &str) -> Option<ColumnUnit> {
        Some(match (self, word) {
            (Self::Angle, "deg" | "degree" | "degrees" | "dd")
            | (Self::Length, "m" | "metres" | "meters" | "metre" | "meter" | "masl")
            | (Self::Speed, "mps" | "ms" | "meterspersecond" | "metrespersecond" | "meterssecond")
            | (Self::Time, "s" | "sec" | "secs" | "seconds" | "unixtime")
            | (Self::Power, "w" | "watts")
            | (Self::Voltage, "v" | "volts")
            | (Self::Current, "a" | "amps")
            | (Self::Temperature, "c" | "degc" | "celsius")
            | (Self::Grade, "ratio" | "fraction" | "dec") => |value| value,
            (Self::Angle, "semicircles") => |value| value * 180.0 / 2_f64.powi(31),
            (Self::Length, "ft" | "feet") => |value| value * METRES_PER_FOOT,
            (Self::Length, "km") | (Self::Power, "kw") => |value| value * 1000.0,
            (Self::Length, "mi" | "miles") => |value| value * (1000.0 * KM_PER_MILE),
            (Self::Speed, "kmh" | "kph" | "kmph") => |value| value / KMH_PER_MPS,
            (Self::Speed, "mph") => |value| value * KM_PER_MILE / KMH_PER_MPS,
            (Self::Speed, "kn" | "kt" | "knots") => |value| value * 1.852 / KMH_PER_MPS,
            (Self::Time, "ms" | "millis" | "milliseconds") | (Self::Current, "ma") => |value| value / 1000.0,
            (Self::Time, "min" | "minutes") => |value| value * 60.0,
            (Self::Time, "h" | "hours") => |value| value * 3600.0,
            (Self::Temperature, "f" | "degf") => |value| (value - 32.0) / 1.8,
            (Self::Temperature, "k") => |value| value - 273.15,
            (Self::Grade, "percent" | "pct") => |value| value / 100.0,
            (Self::Grade, "deg" | "degrees") => |value| value.to_radians().tan(),
            (Self::Grade, "rad") => f64::tan,
            (Self::Flow, "lperh" | "lph" | "lh" | "lhr" | "lperhour") => |value| value / 3600.0,
            (Self::Flow, "galhr" | "galh" | "gph") => |value| value * LITRES_PER_US_GALLON / 3600.0,
            (Self::Flow, "lpers" | "lps" | "ls") => |value| value,
            (Self::Flow, "mlpers" | "mls" | "ccs") => |value| value / 1000.0,
            (Self::Flow, "mlmin" | "ccmin") => |value| value / 60_000.0,
            _ => return None,
        })
    }

    /// Some of its units, for a message.
    pub fn examples(self) -> &'static str {
        [
            "deg",
            "m, km, ft or mi",
            "kmh, mph or mps",
            "s, ms or min",
            "kw or w",
            "v",
            "a",
            "c or f",
            "percent, ratio or deg",
            "lph, mls or ccmin",
        ][self as usize]
    }
}
