//! What stands on a road and slows or stops a vehicle.

use std::str::FromStr;

use serde::{Deserialize, Serialize};
use strum::{EnumMessage, IntoStaticStr, VariantArray};

use crate::input::quoted;
use crate::message::{Error, Result, in_range};

/// A kind of control. Where two stand together, the earlier of this list counts.
///
/// ```
/// assert_eq!("toll booth".parse::<ecopace::route::ControlKind>()?.speed_kmh(), 0.0);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[derive(EnumMessage, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum ControlKind {
    /// A stop of 15 s.
    #[strum(message = "toll booth")]
    TollBooth,
    /// A stop of 30 s.
    Gate,
    /// A stop with no wait.
    #[strum(message = "stop sign")]
    StopSign,
    /// 10 km/h.
    #[strum(message = "border post")]
    BorderPost,
    /// 15 km/h.
    Bump,
    /// 20 km/h.
    #[strum(message = "give-way sign")]
    GiveWay,
    /// Turning into or crossing a greater road, with no sign on the map: 20 km/h.
    #[strum(message = "greater road")]
    GreaterRoad,
    /// 20 km/h.
    #[strum(message = "mini-roundabout")]
    MiniRoundabout,
    /// 25 km/h.
    Hump,
    /// 30 km/h.
    #[strum(message = "speed table")]
    Table,
    /// 30 km/h.
    #[strum(message = "speed cushion")]
    Cushion,
    /// A chicane or a choker: 30 km/h.
    Narrowing,
    /// A traffic light. Unless its timing is known, the plan finds it green.
    #[strum(message = "traffic light")]
    Light,
    /// The plan finds it open.
    #[strum(message = "level crossing")]
    LevelCrossing,
}

impl ControlKind {
    /// The word for it in files and tables.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// What a driver calls it.
    pub(crate) fn words(self) -> &'static str {
        self.get_message().unwrap_or(self.name())
    }

    /// The most at which it is passed. It is 0 for a stop, and infinite for what slows nobody while it is open.
    pub fn speed_kmh(self) -> f64 {
        match self {
            Self::TollBooth | Self::Gate | Self::StopSign => 0.0,
            Self::BorderPost => 10.0,
            Self::Bump => 15.0,
            Self::GiveWay | Self::GreaterRoad | Self::MiniRoundabout => 20.0,
            Self::Hump => 25.0,
            Self::Table | Self::Cushion | Self::Narrowing => 30.0,
            Self::Light | Self::LevelCrossing => f64::INFINITY,
        }
    }

    /// What the router Valhalla allows for it.
    fn usual_wait_s(self) -> f64 {
        match self {
            Self::TollBooth => 15.0,
            Self::Gate => 30.0,
            _ => 0.0,
        }
    }
}

impl FromStr for ControlKind {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let word = text.trim().to_lowercase().replace([' ', '-'], "_");
        Self::VARIANTS.iter().copied().find(|kind| kind.name() == word).ok_or_else(|| {
            let names = Vec::from_iter(Self::VARIANTS.iter().map(|kind| kind.name())).join(", ");
            Error::input(format!("{} is no kind of control: use one of {names}", quoted(text)))
        })
    }
}

/// A control at a place.
///
/// ```
/// # use ecopace::trip::Trip;
/// # let mut options = ecopace::Options::default();
/// # options.step_m = Some(10.0);
/// use ecopace::route::{Control, ControlKind};
///
/// options.controls.push(Control::new(1.0, ControlKind::Hump));
/// let trip = Trip::read("routes/monaco.gpx", options)?;
/// assert!(trip.road().controls().any(|control| control.kind == ControlKind::Hump));
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "at_km, kind and perhaps wait_s")]
#[non_exhaustive]
pub struct Control {
    /// Where. The nearest node is used.
    pub at_km: f64,
    /// What it is.
    pub kind: ControlKind,
    /// With this, the vehicle stops there and waits so long, whatever is usual for the kind.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wait_s: Option<f64>,
}

impl Control {
    /// One of `kind` at `at_km`, with what is usual for that kind.
    pub fn new(at_km: f64, kind: ControlKind) -> Self {
        Self { at_km, kind, wait_s: None }
    }

    /// How long the vehicle stands there, if it stops.
    pub(crate) fn stop_s(&self) -> Option<f64> {
        self.wait_s.or((self.kind.speed_kmh() == 0.0).then(|| self.kind.usual_wait_s()))
    }

    pub(crate) fn check(&self) -> Result<()> {
        in_range("a control's place in km", self.at_km, 0.0..=1e5)?;
        in_range("a control's wait in seconds", self.wait_s.unwrap_or(0.0), 0.0..=86_400.0).map(drop)
    }
}
