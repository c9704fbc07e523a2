//! The conditions of OpenStreetMap's `:conditional` tags, such as `weight>7.5 AND 22:00-06:00`.

#[cfg(feature = "hours")]
use super::hours::Hours;

use super::traveller::{PassageTimes, Traveller};
use crate::input::number::decimal;

const TONNES_PER_POUND: f64 = 0.000_453_592;
const TONNES_PER_SHORT_TON: f64 = 0.907_185;

/// Terms that must all hold. With none, it always holds.
#[derive(Debug, Clone, Default)]
pub struct Condition(Vec<Term>);

#[derive(Debug, Clone)]
enum Term {
    /// A mode of transport, such as `hgv`.
    Mode(Box<str>),
    /// `is_rating` tells what it may weigh from what it does weigh.
    Weight {
        is_rating: bool,
        is_above: bool,
        is_strict: bool,
        tonnes: f64,
    },
    /// Over some length, height or number of axles, as no car is.
    Large,
    Wet,
    Snow,
    #[cfg(feature = "hours")]
    Hours(Box<Hours>),
    /// Flashing lights, children at play, or whatever else cannot be known beforehand.
    Unknown,
}

impl Condition {
    /// `position_deg` gives hours their clock.
    pub fn read(text: &str, position_deg: [f64; 2]) -> Self {
        let text = text.replace(" and ", " AND ");
        let terms = text.split(" AND ").map(|term| term.trim_matches([' ', '(', ')']));
        Self(terms.map(|term| Term::read(term, position_deg)).collect())
    }

    pub fn is_timed(&self) -> bool {
        #[cfg(feature = "hours")]
        return self.0.iter().any(|term| matches!(term, Term::Hours(_)));
        #[cfg(not(feature = "hours"))]
        false
    }

    /// `None` if it may or may not.
    pub fn holds(&self, traveller: &Traveller, passage: Option<PassageTimes>) -> Option<bool> {
        let verdicts = Vec::from_iter(self.0.iter().map(|term| term.holds(traveller, passage)));
        if verdicts.contains(&Some(false)) { Some(false) } else { (!verdicts.contains(&None)).then_some(true) }
    }
}

impl Term {
    #[cfg_attr(not(feature = "hours"), allow(unused_variables))]
    fn read(text: &str, position_deg: [f64; 2]) -> Self {
        match text {
            "wet" | "rain" => return Self::Wet,
            "snow" | "ice" => return Self::Snow,
            // Its dates are set each year, so this takes in any month that it may.
            "winter" => return Self::read(if position_deg[0] > 0.0 { "Oct-Apr" } else { "Apr-Oct" }, position_deg),
            _ if Traveller::CAR.is_of_mode(text).is_some() => return Self::Mode(text.into()),
            _ if text.contains(['<', '>']) => return Self::comparison(text).unwrap_or(Self::Unknown),
            _ => {}
        }
        #[cfg(feature = "hours")]
        if let Some(hours) = Hours::read(text, position_deg) {
            return Self::Hours(Box::new(hours));
        }
        Self::Unknown
    }

    fn comparison(text: &str) -> Option<Self> {
        let (name, amount) = text.split_once(['<', '>'])?;
        let (is_above, is_strict, amount) =
            (text.contains('>'), !amount.starts_with('='), amount.trim_start_matches('='));
        let (number, unit) = amount.split_at(amount.find(char::is_alphabetic).unwrap_or(amount.len()));
        if !name.contains("weight") {
            return (is_above && ["length", "height", "width", "axles", "axleload"].contains(&name.trim()))
                .then_some(Self::Large);
        }
        let tonnes_per_unit = match unit.trim() {
            "" | "t" => 1.0,
            "kg" => 1e-3,
            "lb" | "lbs" => TONNES_PER_POUND,
            "st" => TONNES_PER_SHORT_TON,
            _ => return None,
        };
        let (is_rating, tonnes) = (name.contains("rating"), decimal(number)? * tonnes_per_unit);
        Some(Self::Weight { is_rating, is_above, is_strict, tonnes })
    }

    #[cfg_attr(not(feature = "hours"), allow(unused_variables))]
    fn holds(&self, traveller: &Traveller, passage: Option<PassageTimes>) -> Option<bool> {
        match *self {
            Self::Mode(ref mode) => traveller.is_of_mode(mode),
            Self::Weight { is_rating, is_above, is_strict, tonnes } => {
                let holds =
                    |vehicle_t: f64| if vehicle_t == tonnes { !is_strict } else { (vehicle_t > tonnes) == is_above };
                let [least, most] = if is_rating { traveller.rating_t() } else { [traveller.weight_t; 2] }.map(holds);
                (least == most).then_some(least)
            }
            Self::Large => (!traveller.is_heavy()).then_some(false),
            Self::Wet => Some(traveller.is_wet),
            Self::Snow => Some(traveller.is_snowy),
            #[cfg(feature = "hours")]
            Self::Hours(ref hours) => hours.hold(passage?),
            Self::Unknown => None,
        }
    }
}
