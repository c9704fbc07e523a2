//! Numbers that people read, and the units that they read them in.

use serde::{Deserialize, Serialize};

use crate::units::{KG_PER_POUND, KM_PER_MILE, LITRES_PER_US_GALLON, METRES_PER_FOOT};

/// A longer way is said in miles.
const MOST_FEET: f64 = 1000.0;
const US_FLUID_OUNCES_PER_GALLON: f64 = 128.0;
/// Less than this is said in fluid ounces.
const LEAST_GALLONS: f64 = 0.1;

/// The units of summaries, messages, pages and figures. Tables and JSON always have those that their names end in.
///
/// ```
/// let wording = ecopace::Wording::from(ecopace::Units::Imperial);
/// # assert_eq!(wording.units(), ecopace::Units::Imperial);
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, strum::VariantNames)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Units {
    /// Kilometres, km/h and litres.
    #[default]
    Metric,
    /// Miles, mph and US gallons.
    Imperial,
}

/// A metric unit. Values are always kept in it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Metre,
    Kilometre,
    KmPerHour,
    Kilogram,
    Celsius,
    Kwh,
    Litre,
    KwhPer100Km,
    LitresPer100Km,
    Per100Km,
    GramsPerKm,
    MinutesPerLitre,
}

impl Unit {
    pub fn symbol(self, units: Units) -> &'static str {
        let symbols = match self {
            Self::Metre => ["m", "ft"],
            Self::Kilometre => ["km", "mi"],
            Self::KmPerHour => ["km/h", "mph"],
            Self::Kilogram => ["kg", "lb"],
            Self::Celsius => ["°C", "°F"],
            Self::Kwh => ["kWh", "kWh"],
            Self::Litre => ["l", "US gal"],
            Self::KwhPer100Km => ["kWh/100 km", "kWh/100 mi"],
            Self::LitresPer100Km => ["l/100 km", "US mpg"],
            Self::Per100Km => ["per 100 km", "per 100 mi"],
            Self::GramsPerKm => ["g/km", "g/mi"],
            Self::MinutesPerLitre => ["minutes for each litre", "minutes for each US gallon"],
        };
        symbols[units as usize]
    }

    /// `value` as the reader of `units` gets it.
    pub fn convert(self, value: f64, units: Units) -> f64 {
        match self {
            _ if units == Units::Metric => value,
            Self::Metre => value / METRES_PER_FOOT,
            Self::Kilometre | Self::KmPerHour => value / KM_PER_MILE,
            Self::Kilogram => value / KG_PER_POUND,
            Self::Celsius => 32.0 + 1.8 * value,
            Self::Kwh => value,
            Self::Litre => value / LITRES_PER_US_GALLON,
            Self::KwhPer100Km | Self::Per100Km | Self::GramsPerKm => value * KM_PER_MILE,
            Self::MinutesPerLitre => value * LITRES_PER_US_GALLON,
            Self::LitresPer100Km => 100.0 * LITRES_PER_US_GALLON / (KM_PER_MILE * value),
        }
    }

    /// Such as "Speed (km/h)".
    pub fn heading(self, quantity: &str, units: Units) -> String {
        format!("{quantity} ({})", self.symbol(units))
    }

    pub fn of(self, value: f64, decimals: usize) -> Quantity {
        Quantity::Rounded { value, unit: self, decimals }
    }

    /// Rounded down in the reader's own unit, so that a bound stays a bound.
    pub fn at_most(self, value: f64, decimals: usize) -> Quantity {
        Quantity::RoundedDown { value, unit: self, decimals }
    }

    pub fn to_digits(self, value: f64, digits: i32) -> Quantity {
        Quantity::Significant { value, unit: self, digits }
    }

    /// A value that the user gave, with no more decimals than it needs.
    pub fn given(self, value: f64) -> Quantity {
        Quantity::Given { value, unit: self }
    }
}

/// A number with its unit, and how closely to say it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Quantity {
    Rounded {
        value: f64,
        unit: Unit,
        decimals: usize,
    },
    RoundedDown {
        value: f64,
        unit: Unit,
        decimals: usize,
    },
    /// To so many digits in the reader's unit, and no more than three decimals.
    Significant {
        value: f64,
        unit: Unit,
        digits: i32,
    },
    Given {
        value: f64,
        unit: Unit,
    },
    Place {
        distance_m: f64,
    },
    About {
        length_m: f64,
    },
}

/// A distance along the road, or a length of it: "340 m" or "3.2 km".
pub fn place(distance_m: f64) -> Quantity {
    Quantity::Place { distance_m }
}

/// A distance as a driver would judge it: to 50 m or 50 ft, or to a tenth of a kilometre or a mile.
pub fn about(length_m: f64) -> Quantity {
    Quantity::About { length_m }
}

pub fn kmh(speed_kmh: f64) -> Quantity {
    Unit::KmPerHour.of(speed_kmh, 0)
}

pub fn metres(length_m: f64) -> Quantity {
    Unit::Metre.of(length_m, 0)
}

impl Quantity {
    pub(super) fn text(self, units: Units) -> String {
        let written = |number: String, unit: Unit| format!("{number} {}", unit.symbol(units));
        let is_little = |litres: f64| units == Units::Imperial && litres.abs() < LEAST_GALLONS * LITRES_PER_US_GALLON;
        let tenths_of_ounces = |litres: f64| 10.0 * US_FLUID_OUNCES_PER_GALLON * litres / LITRES_PER_US_GALLON;
        match self {
            Self::Rounded { value, unit: Unit::Litre, .. } | Self::Significant { value, unit: Unit::Litre, .. }
                if is_little(value) =>
            {
                format!("{:.1} US fl oz", 0.1 * tenths_of_ounces(value))
            }
            Self::RoundedDown { value, unit: Unit::Litre, .. } if is_little(value) => {
                format!("{:.1} US fl oz", 0.1 * tenths_of_ounces(value).floor())
            }
            Self::Rounded { value, unit, decimals } => {
                written(format!("{:.decimals$}", unit.convert(value, units)), unit)
            }
            Self::RoundedDown { value, unit, decimals } => {
                let scale = 10_f64.powi(decimals as i32);
                written(format!("{:.decimals$}", (scale * unit.convert(value, units)).floor() / scale), unit)
            }
            Self::Significant { value, unit, digits } => {
                let size = unit.convert(value, units).abs();
                let decimals = (digits - 1 - size.log10().floor().max(-9.0) as i32).clamp(0, 3) as usize;
                if size < 5e-4 { written("0".to_owned(), unit) } else { unit.of(value, decimals).text(units) }
            }
            Self::Given { value, unit } => {
                written(((1e3 * unit.convert(value, units)).round() / 1e3).to_string(), unit)
            }
            Self::Place { distance_m } if units == Units::Metric && distance_m < 999.5 => {
                metres(distance_m).text(units)
            }
            Self::Place { distance_m } if units == Units::Imperial && distance_m < MOST_FEET * METRES_PER_FOOT => {
                written((10.0 * (0.1 * distance_m / METRES_PER_FOOT).round()).to_string(), Unit::Metre)
            }
            Self::Place { distance_m } => {
                let number = format!("{:.2}", Unit::Kilometre.convert(distance_m / 1000.0, units));
                written(number.strip_suffix('0').unwrap_or(&number).to_owned(), Unit::Kilometre)
            }
            Self::About { length_m } if length_m < [975.0, MOST_FEET * METRES_PER_FOOT][units as usize] => {
                let fifties = (Unit::Metre.convert(length_m, units) / 50.0).round().max(1.0);
                written((50.0 * fifties).to_string(), Unit::Metre)
            }
            Self::About { length_m } => Unit::Kilometre.of(length_m / 1000.0, 1).text(units),
        }
    }
}

/// A duration as h:mm:ss.
pub fn clock(seconds: f64) -> String {
    let seconds = seconds.round() as u64;
    format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

/// A count with its noun, such as "1 row", "3 rows" or "2 stretches".
pub fn counted(count: usize, noun: &str) -> String {
    let plural = if noun.ends_with("ch") { "es" } else { "s" };
    format!("{count} {noun}{}", if count == 1 { "" } else { plural })
}
