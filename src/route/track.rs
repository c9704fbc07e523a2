//! The points of a route as its file gives them.

use super::law::SpeedRules;
use super::rules::Posted;
use super::station::Passing;
use crate::message::{Error, Notice, Result};
use crate::options::{Charger, Control, ControlKind, Signal, SpeedLimit, Stop};

/// The most points that a file may hold: twice a 2,000 km road with one at every metre.
pub(super) const MAX_POINTS: usize = 4_000_000;
pub(super) const SHORTEST_ROAD_M: f64 = 0.1;

/// One point of a track.
///
/// ```
/// let text = "lat,lon,elevation_m\n47,11,500\n47.001,11,502\n";
/// let track = ecopace::route::Track::parse(text.into(), "two.csv", Default::default())?;
/// assert_eq!(track.points()[1].elevation_m, Some(502.0));
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct TrackPoint {
    /// Latitude on WGS 84. It is 0 in a table of distances.
    pub lat_deg: f64,
    /// Longitude on WGS 84. It is 0 in a table of distances.
    pub lon_deg: f64,
    /// Height, if the file gives one.
    pub elevation_m: Option<f64>,
    /// Seconds since 1970, or on the file's own clock if it has no plain date.
    pub time_s: Option<f64>,
    /// The speed that the receiver measured, if the file gives it.
    pub speed_mps: Option<f64>,
    /// The speed limit from here to the next point, if the file gives one.
    pub limit_kmh: Option<f64>,
    /// What carries the road from here to the next point, if it is not the ground.
    pub structure: Option<Structure>,
    /// What stands on the road here, if a table says.
    pub control: Option<ControlKind>,
}

/// Where the road leaves the ground.
///
/// ```
/// assert_eq!(ecopace::route::Structure::Tunnel.to_string(), "tunnel");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, strum::Display, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Structure {
    /// Under it.
    Tunnel,
    /// Over it.
    Bridge,
    /// Carried, and not driven.
    Ferry,
}

impl Structure {
    /// By OpenStreetMap's tags.
    pub(super) fn tagged<'a>(tag: impl Fn(&str) -> Option<&'a str>) -> Option<Self> {
        let has = |key: &str| tag(key).is_some_and(|value| !matches!(value, "no" | "false" | "0"));
        let found = [
            (matches!(tag("route"), Some("ferry" | "shuttle_train")), Self::Ferry),
            (has("tunnel"), Self::Tunnel),
            (has("bridge"), Self::Bridge),
        ];
        found.into_iter().find_map(|(is_so, structure)| is_so.then_some(structure))
    }
}

/// What a map adds to a track whose points it has replaced. Places are indices of the new points, with fractions.
#[derive(Debug, Clone, Default)]
pub(crate) struct Matched {
    /// Each of these three holds between two places, which are in the order in which they are driven.
    pub rules: Vec<([f64; 2], SpeedRules)>,
    pub names: Vec<([f64; 2], Box<str>)>,
    /// The most that a poor surface allows, in km/h.
    pub surfaces: Vec<([f64; 2], f64)>,
    pub controls: Vec<(f64, ControlKind)>,
    pub stations: Vec<(f64, Passing)>,
    /// The file's own points, for their heights and times.
    pub readings: Vec<(f64, TrackPoint)>,
}

/// A node of a road that was laid out before.
#[derive(Debug, Clone, Copy)]
pub(crate) struct GridRow {
    pub distance_m: f64,
    pub elevation_m: f64,
    pub raw_elevation_m: f64,
    pub curvature_per_m: f64,
    pub position_deg: Option<[f64; 2]>,
    pub limit: Option<Posted>,
    pub structure: Option<Structure>,
    pub control: Option<ControlKind>,
    /// If the vehicle halts there.
    pub wait_s: Option<f64>,
    pub surface_kmh: Option<f64>,
    /// Its power in kW, and the seconds lost there.
    pub charger: Option<[f64; 2]>,
    /// Whether a map's data went into it.
    pub is_mapped: bool,
}

/// A route as read, before any cleaning.
///
/// ```
/// let text = "distance_m,elevation_m\n0,100\n500,110\n";
/// let track = ecopace::route::Track::parse(text.into(), "ramp.csv", Default::default())?;
/// assert_eq!(ecopace::route::Road::new(&track, &Default::default())?.name(), "ramp");
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Track {
    pub(crate) name: String,
    /// The file, for messages.
    pub(crate) source: String,
    /// Whether the file says that it was generated, not surveyed or recorded.
    pub(crate) modelled: bool,
    /// Whether it says that its times are those of a plan.
    pub(crate) planned: bool,
    /// Whether its points were given in metres on a plane, as a survey's are.
    pub(crate) is_on_plane: bool,
    /// That plan's step, of which a whole number lies between any two points.
    pub(crate) planned_step_m: Option<f64>,
    pub(crate) points: Vec<TrackPoint>,
    /// For a table that gives distances in place of positions.
    pub(crate) distances_m: Option<Vec<f64>>,
    /// From the scenario, like `stops`, `controls`, `signals` and `chargers`. A table can give stops too.
    pub(crate) limits: Vec<SpeedLimit>,
    pub(crate) stops: Vec<Stop>,
    pub(crate) controls: Vec<Control>,
    pub(crate) signals: Vec<Signal>,
    pub(crate) chargers: Vec<Charger>,
    /// For a `road.csv` of our own.
    pub(crate) grid: Option<std::sync::Arc<[GridRow]>>,
    pub(crate) matched: Option<Matched>,
    pub(crate) notices: Vec<Notice>,
}

impl Track {
    /// The name in the file, or else the file's own.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The points, in order, repeats included.
    pub fn points(&self) -> &[TrackPoint] {
        &self.points
    }
}

/// Along straight lines from each point to the next.
pub(crate) fn length_m(points: &[TrackPoint]) -> f64 {
    points.array_windows().map(|[from, to]| from.distance_m(to)).sum()
}

/// The median time from one timed point to the next.
pub(crate) fn interval_s(points: &[TrackPoint]) -> f64 {
    super::series::median(&mut Vec::from_iter(
        points.array_windows().filter_map(|[from, to]| Some(to.time_s? - from.time_s?)),
    ))
}

impl TrackPoint {
    /// Points with no time come first.
    pub(crate) fn cmp_time(&self, other: &Self) -> std::cmp::Ordering {
        self.time_s.unwrap_or(f64::MIN).total_cmp(&other.time_s.unwrap_or(f64::MIN))
    }

    pub(crate) fn at(lat_deg: f64, lon_deg: f64) -> Result<Self> {
        if lat_deg.abs() > 90.0 || lon_deg.abs() > 180.0 {
            return Err(Error::input(format!(
                "latitude {lat_deg:?}, longitude {lon_deg:?} is out of range: give degrees within ±90 and ±180, and check that the two are not swapped"
            )));
        }
        Ok(Self { lat_deg, lon_deg, ..Self::default() })
    }

    /// On the sphere, which is within 0.6 % of the ellipsoid.
    pub(crate) fn distance_m(&self, other: &Self) -> f64 {
        geo::Distance::distance(&geo::Haversine, self.position(), other.position())
    }

    pub(super) fn position_deg(&self) -> [f64; 2] {
        [self.lat_deg, self.lon_deg]
    }

    pub(super) fn position(&self) -> geo::Point {
        geo::Point::new(self.lon_deg, self.lat_deg)
    }
}

pub(super) fn too_many_points() -> Error {
    Error::input(format!("it has more than the limit of {MAX_POINTS} points: split it or thin it out"))
}
