//! The optional YAML file beside a route, which gives its title, vehicle, limits, stops and goal.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::clock::{Arrival, Departure};
use super::comfort::{ComfortOptions, comfort_options};
use super::goal::Goal;
use super::options::TripOptions;
use super::wind::Wind;
use crate::input;
use crate::input::yaml::{self, Format};
use crate::message::{Result, in_range};
use crate::route::{Charger, Control, RoadOptions, Signal, SpeedLimit, Stop, Track, TrackChoice};
use crate::vehicle::climate::TEMPERATURE_RANGE_C;
use crate::vehicle::{Style, Vehicle};

/// The settings that go with a route. The default one sets nothing.
#[derive(Debug, Clone, Default)]
pub struct Scenario {
    keys: Keys,
    path: Option<PathBuf>,
}

/// Distances are from the start of the route's file, in its own direction.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "keys such as title")]
struct Keys {
    #[serde(rename = "format")]
    _format: Format,
    title: Option<String>,
    vehicle: Option<String>,
    style: Option<Style>,
    max_acceleration_mps2: Option<f64>,
    max_braking_mps2: Option<f64>,
    max_sideways_mps2: Option<f64>,
    max_jerk_mps3: Option<f64>,
    max_braking_power_w: Option<f64>,
    min_speed_percent: Option<f64>,
    #[serde(default, deserialize_with = "crate::input::speed::optional_kmh")]
    speed_limit_kmh: Option<f64>,
    limits: Vec<SpeedLimit>,
    stops: Vec<Stop>,
    controls: Vec<Control>,
    signals: Vec<Signal>,
    signal_margin_s: Option<f64>,
    depart: Option<String>,
    arrive_at: Option<String>,
    track: Option<usize>,
    segment: Option<usize>,
    extra_time_percent: Option<f64>,
    temperature_c: Option<f64>,
    wind: Option<Wind>,
    map: Option<PathBuf>,
    terrain: Option<PathBuf>,
    country: Option<String>,
    chargers: Vec<Charger>,
    start_charge_percent: Option<f64>,
    reserve_percent: Option<f64>,
    arrival_charge_percent: Option<f64>,
}

impl Scenario {
    /// The scenario in a YAML file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let keys: Keys = yaml::read(path)?;
        keys.check().map_err(|error| error.within(path.display()))?;
        Ok(Self { keys, path: Some(path.to_owned()) })
    }

    /// The scenario of the route at `route`: `pass.yaml` for `pass.gpx`. With no such file it sets nothing.
    pub fn beside(route: impl AsRef<Path>) -> Result<Self> {
        let route = route.as_ref();
        let plain =
            if route.extension().is_some_and(|end| end == "gz") { route.with_extension("") } else { route.into() };
        let path = ["yaml", "yml"].iter().map(|end| plain.with_extension(end)).find(|path| path.is_file());
        path.map_or(Ok(Self::default()), Self::read)
    }

    /// Where it was read from.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The vehicle that it names.
    pub fn vehicle(&self) -> Result<Option<Vehicle>> {
        let (Some(name), Some(path)) = (&self.keys.vehicle, &self.path) else { return Ok(None) };
        let vehicle = Vehicle::find(name, path.parent().unwrap_or(Path::new("")));
        vehicle.map(Some).map_err(|error| error.within(path.display()))
    }

    /// Reads the route, and gives it the scenario's title, limits and stops. `choice` overrides the scenario's own.
    pub fn track(&self, route: impl AsRef<Path>, choice: TrackChoice) -> Result<Track> {
        self.track_named(route.as_ref(), &input::label(route.as_ref()), choice)
    }

    /// The same, with `label` for the file in messages.
    pub(crate) fn track_named(&self, route: &Path, label: &str, choice: TrackChoice) -> Result<Track> {
        let own = TrackChoice { track: self.keys.track, segment: self.keys.segment };
        let mut track = Track::read(route, label, if choice == TrackChoice::default() { own } else { choice })?;
        if let Some(title) = &self.keys.title {
            track.name.clone_from(title);
        }
        track.limits.clone_from(&self.keys.limits);
        track.stops.clone_from(&self.keys.stops);
        track.controls.clone_from(&self.keys.controls);
        track.signals.clone_from(&self.keys.signals);
        track.chargers.clone_from(&self.keys.chargers);
        Ok(track)
    }

    /// The defaults, with the scenario's limit for the whole road, its map and its terrain.
    pub fn road_options(&self) -> RoadOptions {
        let beside = |path: &Option<PathBuf>| Some(self.path.as_ref()?.parent()?.join(path.as_ref()?));
        let Keys { speed_limit_kmh, map, terrain, country, .. } = &self.keys;
        RoadOptions {
            speed_limit_kmh: *speed_limit_kmh,
            map: beside(map),
            terrain: beside(terrain),
            country: country.clone(),
            ..RoadOptions::default()
        }
    }

    /// The defaults, with the scenario's style, weather and bounds on the charge.
    pub fn trip_options(&self) -> TripOptions {
        self.trip_options_in(None, Style::default())
    }

    /// The same, with `style` in place of the scenario's, and `usual_style` if neither is given.
    pub(crate) fn trip_options_in(&self, style: Option<Style>, usual_style: Style) -> TripOptions {
        let (keys, usual) = (&self.keys, TripOptions::in_style(style.or(self.keys.style).unwrap_or(usual_style)));
        TripOptions {
            comfort: comfort_options!(keys),
            temperature_c: keys.temperature_c,
            wind: keys.wind,
            start_charge_percent: keys.start_charge_percent.unwrap_or(usual.start_charge_percent),
            reserve_percent: keys.reserve_percent.unwrap_or(usual.reserve_percent),
            signal_margin_s: keys.signal_margin_s.unwrap_or(usual.signal_margin_s),
            arrival_charge_percent: keys.arrival_charge_percent.unwrap_or(usual.arrival_charge_percent),
            depart: keys.depart.as_deref().and_then(|text| text.parse().ok()),
            ..usual
        }
    }

    pub(super) fn arrive_at(&self) -> Option<&str> {
        self.keys.arrive_at.as_deref()
    }

    pub(super) fn names_vehicle(&self) -> bool {
        self.keys.vehicle.is_some()
    }

    /// Whether it bounds the charge, or offers a charger.
    pub(super) fn minds_battery(&self) -> bool {
        let keys = &self.keys;
        keys.start_charge_percent.or(keys.reserve_percent).or(keys.arrival_charge_percent).is_some()
            || !keys.chargers.is_empty()
    }

    /// The goal that it sets.
    pub fn goal(&self) -> Option<Goal> {
        self.keys.extra_time_percent.map(Goal::ExtraTimePercent)
    }
}

impl Keys {
    fn check(&self) -> Result<()> {
        let optional = [
            ("speed_limit_kmh", self.speed_limit_kmh.filter(|&kmh| kmh != f64::INFINITY), SpeedLimit::RANGE_KMH),
            ("start_charge_percent", self.start_charge_percent, 0.0..=100.0),
            ("reserve_percent", self.reserve_percent, 0.0..=100.0),
            ("arrival_charge_percent", self.arrival_charge_percent, 0.0..=100.0),
            ("temperature_c", self.temperature_c, TEMPERATURE_RANGE_C),
            ("signal_margin_s", self.signal_margin_s, 0.0..=3600.0),
            ("extra_time_percent", self.extra_time_percent, Goal::EXTRA_TIME_RANGE_PERCENT),
        ];
        for (key, value, range) in optional {
            value.map(|value| in_range(key, value, range)).transpose()?;
        }
        comfort_options!(self).check(|setting| setting.0.into())?;
        RoadOptions { country: self.country.clone(), chargers: self.chargers.clone(), ..RoadOptions::default() }
            .check()?;
        self.depart.as_deref().map(str::parse::<Departure>).transpose()?;
        self.arrive_at.as_deref().map(str::parse::<Arrival>).transpose()?;
        self.controls.iter().try_for_each(Control::check)?;
        self.signals.iter().try_for_each(Signal::check)?;
        self.limits.iter().try_for_each(SpeedLimit::check)?;
        self.stops.iter().try_for_each(Stop::check)
    }
}
