//! A steady wind, and the part of it that blows along a road.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::input::quoted;
use crate::message::{Error, Result, Setting, in_range, say};
#[cfg(feature = "export")]
use crate::message::{Message, kmh};
use crate::units::{KM_PER_MILE, KMH_PER_MPS};

const COMPASS: [&str; 16] =
    ["n", "nne", "ne", "ene", "e", "ese", "se", "sse", "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw"];

/// A wind at the vehicle's own height, the same all along the road.
///
/// As text it is a speed and where it comes from: `20:NW`, `5m/s:270`, `30:head` or `30:tail`.
///
/// ```
/// let wind: ecopace::trip::Wind = "10m/s:E".parse()?;
/// assert_eq!(wind.to_string(), "36km/h:90");
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Wind {
    speed_kmh: f64,
    origin: Origin,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Origin {
    BearingDeg(f64),
    Ahead,
    Behind,
}

impl Wind {
    fn check(self) -> Result<Self> {
        in_range(say!("the speed of {}, in km/h,", Setting("wind")), self.speed_kmh, 0.0..=250.0)?;
        if let Origin::BearingDeg(bearing_deg) = self.origin {
            in_range(say!("the bearing of {}", Setting("wind")), bearing_deg, 0.0..=360.0)?;
        }
        Ok(self)
    }

    /// Such as "a head wind of 30 km/h".
    #[cfg(feature = "export")]
    pub(crate) fn described(self) -> Message {
        match self.origin {
            Origin::BearingDeg(bearing_deg) => say!("a wind of {} from {bearing_deg}°", kmh(self.speed_kmh)),
            Origin::Ahead => say!("a head wind of {}", kmh(self.speed_kmh)),
            Origin::Behind => say!("a tail wind of {}", kmh(self.speed_kmh)),
        }
    }

    /// The wind against the vehicle on each step.
    pub(crate) fn headwind_mps(self, positions_deg: &[[f64; 2]], steps: usize) -> Result<Vec<f64>> {
        let speed_mps = self.check()?.speed_kmh / KMH_PER_MPS;
        let (east, north) = match self.origin {
            Origin::BearingDeg(bearing_deg) if speed_mps > 0.0 => bearing_deg.to_radians().sin_cos(),
            Origin::Behind => return Ok(vec![-speed_mps; steps]),
            _ => return Ok(vec![speed_mps; steps]),
        };
        if positions_deg.is_empty() {
            return Err(Error::input(say!(
                "the route has no positions, and so no bearing: give {} or {}:tail",
                Setting("wind").at(format_args!("{}:head", self.speed_kmh)),
                self.speed_kmh
            )));
        }
        let along = |pair: &[[f64; 2]]| {
            let (to_north, to_east) =
                (pair[1][0] - pair[0][0], (pair[1][1] - pair[0][1]) * pair[0][0].to_radians().cos());
            speed_mps * (east * to_east + north * to_north)
                / (to_east * to_east + to_north * to_north).sqrt().max(1e-30)
        };
        Ok(positions_deg.windows(2).map(along).collect())
    }
}

impl FromStr for Wind {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parse = || {
            let lower = text.trim().to_lowercase();
            let (speed, origin) = lower.split_once([':', '@']).or((lower == "0").then_some(("0", "head")))?;
            let units = [("km/h", 1.0), ("m/s", KMH_PER_MPS), ("mph", KM_PER_MILE), ("kn", 1.852), ("", 1.0)];
            let (number, kmh) = units.iter().find_map(|(unit, kmh)| Some((speed.trim().strip_suffix(unit)?, kmh)))?;
            let origin = match origin.trim() {
                "head" => Origin::Ahead,
                "tail" => Origin::Behind,
                word => {
                    let point = COMPASS.iter().position(|point| *point == word).map(|index| 22.5 * index as f64);
                    Origin::BearingDeg(point.or(word.trim_end_matches('°').parse().ok())?)
                }
            };
            Some(Self { speed_kmh: kmh * number.trim().parse::<f64>().ok()?, origin })
        };
        let wrong = say!(
            "{} {} is not a speed and a direction: give it like 20:NW, 5m/s:270 or 30:head",
            Setting("wind"),
            quoted(text)
        );
        parse().ok_or(Error::input(wrong))?.check()
    }
}

impl fmt::Display for Wind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.origin {
            Origin::BearingDeg(bearing_deg) => write!(f, "{}km/h:{bearing_deg}", self.speed_kmh),
            Origin::Ahead => write!(f, "{}km/h:head", self.speed_kmh),
            Origin::Behind => write!(f, "{}km/h:tail", self.speed_kmh),
        }
    }
}

impl TryFrom<String> for Wind {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Wind> for String {
    fn from(wind: Wind) -> Self {
        wind.to_string()
    }
}
