//! One line of advice, as users get it.

use serde::Serialize;

use crate::message::Message;
use crate::trip::reason::Reason;

/// What to do from one place until the next line. Bends and signs are taken on sight.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Advice {
    /// The node where it begins.
    #[serde(skip)]
    pub node: usize,
    /// That node's distance from the start.
    pub distance_m: f64,
    /// When the plan gets there.
    pub time_s: f64,
    /// Such as "between the next 14 bends, drive up to 45 km/h".
    pub text: String,
    /// The same for a reader of any units.
    #[serde(skip)]
    pub message: Message,
    /// What it is for.
    pub reason: Reason,
    /// The road's name or number, by the map.
    pub road: Option<String>,
    /// No power is used above this speed.
    pub speed_kmh: f64,
    /// Downhill, the vehicle may roll up to this.
    pub roll_kmh: f64,
    /// How long before a bend, a lower limit or a stop to lift off.
    pub lift_off_s: f64,
    /// If it begins by lifting off.
    pub glide: Option<Glide>,
}

/// A stretch with no power.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Glide {
    /// How far.
    pub length_m: f64,
    /// The speed that it may fall to.
    pub least_kmh: f64,
}
