//! The optional YAML file beside a route, which gives its title, vehicle, limits and stops.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::yaml::{self, Format};
use crate::error::{Result, in_range};
use crate::route::{SpeedLimit, Stop, Track, TrackChoice};
use crate::vehicle::{Style, Vehicle};

/// Distances are from the start of the route's file, in its own direction.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "keys such as title")]
pub struct Scenario {
    #[serde(rename = "format")]
    _format: Format,
    title: Option<String>,
    vehicle: Option<String>,
    pub style: Option<Style>,
    pub speed_limit_kmh: Option<f64>,
    limits: Vec<SpeedLimit>,
    stops: Vec<Stop>,
    track: Option<usize>,
    segment: Option<usize>,
    /// Where it was read from, if there is a file.
    #[serde(skip)]
    pub path: Option<PathBuf>,
}

impl Scenario {
    /// The scenario of the route at `route`. With no file beside the route it sets nothing.
    pub fn beside(route: &Path) -> Result<Self> {
        let plain =
            if route.extension().is_some_and(|end| end == "gz") { route.with_extension("") } else { route.into() };
        let Some(path) = ["yaml", "yml"].iter().map(|end| plain.with_extension(end)).find(|path| path.is_file()) else {
            return Ok(Self::default());
        };
        let scenario: Self = yaml::read(&path)?;
        scenario.check().map_err(|error| error.within(path.display()))?;
        Ok(Self { path: Some(path), ..scenario })
    }

    pub fn vehicle(&self) -> Result<Option<Vehicle>> {
        let (Some(name), Some(path)) = (&self.vehicle, &self.path) else { return Ok(None) };
        let vehicle = Vehicle::find(name, path.parent().unwrap_or(Path::new("")));
        vehicle.map(Some).map_err(|error| error.within(path.display()))
    }

    /// Reads the route and lays the scenario over it. `choice` overrides the scenario's own.
    pub fn track(&self, route: &Path, choice: TrackChoice) -> Result<Track> {
        let own = TrackChoice { track: self.track, segment: self.segment };
        let mut track = Track::read_part(route, if choice == TrackChoice::default() { own } else { choice })?;
        if let Some(title) = &self.title {
            track.name.clone_from(title);
        }
        track.limits.clone_from(&self.limits);
        track.stops.clone_from(&self.stops);
        Ok(track)
    }

    fn check(&self) -> Result<()> {
        if let Some(limit) = self.speed_limit_kmh {
            in_range("speed_limit_kmh", limit, SpeedLimit::RANGE_KMH)?;
        }
        self.limits.iter().try_for_each(SpeedLimit::check)?;
        self.stops.iter().try_for_each(Stop::check)
    }
}
