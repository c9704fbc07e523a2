//! What stands on a road and slows or stops a vehicle.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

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
#[non_exhaustive]
pub enum ControlKind {
    /// A stop of 15 s.
    TollBooth,
    /// A stop of 30 s.
    Gate,
    /// A stop with no wait.
    StopSign,
    /// 10 km/h.
    BorderPost,
    /// 15 km/h.
    Bump,
    /// 20 km/h.
    GiveWay,
    /// Turning into or crossing a greater road, with no sign on the map: 20 km/h.
    GreaterRoad,
    /// 20 km/h.
    MiniRoundabout,
    /// 25 km/h.
    Hump,
    /// 30 km/h.
    Table,
    /// 30 km/h.
    Cushion,
    /// A chicane or a choker: 30 km/h.
    Narrowing,
    /// A traffic light. Unless its timing is known, the plan finds it green.
    Light,
    /// The plan finds it open.
    LevelCrossing,
}

impl ControlKind {
    /// Each kind, with its word in files and its name in a sentence.
    const ALL: [(Self, &'static str, &'static str); 14] = [
        (Self::TollBooth, "toll_booth", "toll booth"),
        (Self::Gate, "gate", "gate"),
        (Self::StopSign, "stop_sign", "stop sign"),
        (Self::BorderPost, "border_post", "border post"),
        (Self::Bump, "bump", "bump"),
        (Self::GiveWay, "give_way", "give-way sign"),
        (Self::GreaterRoad, "greater_road", "greater road"),
        (Self::MiniRoundabout, "mini_roundabout", "mini-roundabout"),
        (Self::Hump, "hump", "hump"),
        (Self::Table, "table", "speed table"),
        (Self::Cushion, "cushion", "speed cushion"),
        (Self::Narrowing, "narrowing", "narrowing"),
        (Self::Light, "light", "traffic light"),
        (Self::LevelCrossing, "level_crossing", "level crossing"),
    ];

    /// The word for it in files and tables.
    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    /// What a driver calls it.
    pub(crate) fn words(self) -> &'static str {
        Self::ALL[self as usize].2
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
        Self::ALL.iter().find(|(_, name, _)| *name == word).map(|&(kind, ..)| kind).ok_or_else(|| {
            let names = Self::ALL.map(|(_, name, _)| name).join(", ");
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
