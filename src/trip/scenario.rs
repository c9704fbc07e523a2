//! The optional YAML file beside a route, which gives its title and any option.

use super::journey::check_options;
use crate::input;
use crate::input::yaml::{self, Format};
use crate::message::{Error, Result, Units, Wording};
use crate::options::{Options, TrackChoice};
use crate::route::Track;
use serde::Deserialize;
use std::path::{Path, PathBuf};

/// The options that go with a route. The default one sets nothing.
///
/// ```
/// let scenario = ecopace::trip::Scenario::beside("routes/a1.gpx")?;
/// assert_eq!(scenario.road_options().speed_limit_kmh, Some(130.0));
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Scenario {
    title: Option<String>,
    /// The distances in its lists are from the start of the route's file, in that file's direction.
    options: Options,
    path: Option<PathBuf>,
}

#[derive(Default, Deserialize)]
#[serde(default, expecting = "keys such as title")]
struct ScenarioTitle {
    #[serde(rename = "format")]
    _format: Format,
    title: Option<String>,
}

impl Scenario {
    /// The scenario of the route at `route`: `pass.yaml` for `pass.gpx`. With no such file it sets nothing.
    pub fn beside(route: impl AsRef<Path>) -> Result<Self> {
        let route = route.as_ref();
        let plain =
            if route.extension().is_some_and(|end| end == "gz") { route.with_extension("") } else { route.into() };
        match ["yaml", "yml"].iter().map(|end| plain.with_extension(end)).find(|path| path.is_file()) {
            Some(path) => Self::read(&path).map_err(|error| error.within(path.display())),
            None => Ok(Self::default()),
        }
    }

    /// The same, unless `options` turn it off.
    pub(crate) fn of(route: &Path, options: &Options) -> Result<Self> {
        if options.scenario() { Self::beside(route) } else { Ok(Self::default()) }
    }

    fn read(path: &Path) -> Result<Self> {
        let text = input::read(path, input::MAX_SETTINGS_BYTES)?;
        let ScenarioTitle { title, .. } = yaml::parse(&text)?;
        let options = Options::from_yaml(&text, yaml::keys_of::<ScenarioTitle>())?.in_file(path);
        // Whoever reads this mends the file, so it names keys and not flags.
        check_options(&options).map_err(|error| Error::input(Wording::file(Units::Metric).say(&error.message())))?;
        Ok(if options.scenario() { Self { title, options, path: Some(path.to_owned()) } } else { Self::default() })
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Reads the route, and gives it the scenario's title and lists. `choice` overrides the scenario's.
    pub fn track(&self, route: impl AsRef<Path>, choice: TrackChoice) -> Result<Track> {
        self.track_named(route.as_ref(), &input::label(route.as_ref()), choice)
    }

    /// The same, with `label` for the file in messages.
    pub(crate) fn track_named(&self, route: &Path, label: &str, choice: TrackChoice) -> Result<Track> {
        let choice = if choice == TrackChoice::default() { self.options.track_choice() } else { choice };
        let mut track = Track::read(route, label, choice)?;
        if let Some(title) = &self.title {
            track.name.clone_from(title);
        }
        track.limits.clone_from(&self.options.limits);
        // Its stops take the place of a table's at the same metre.
        let metre = |at_km: f64| (1000.0 * at_km).round() as i64;
        let own = std::collections::BTreeSet::from_iter(self.options.stops.iter().map(|stop| metre(stop.at_km)));
        track.stops.retain(|stop| !own.contains(&metre(stop.at_km)));
        track.stops.extend(&self.options.stops);
        track.controls.clone_from(&self.options.controls);
        track.signals.clone_from(&self.options.signals);
        track.chargers.clone_from(&self.options.chargers);
        Ok(track)
    }

    /// Its options, for [`Road::new`](crate::route::Road::new). Its lists are not among them, since the track has those.
    pub fn road_options(&self) -> Options {
        self.options.clone().without_lists()
    }

    /// The same, for [`Trip::new`](super::Trip::new).
    pub fn trip_options(&self) -> Options {
        self.road_options()
    }

    pub(crate) fn has_chargers(&self) -> bool {
        !self.options.chargers.is_empty()
    }
}
