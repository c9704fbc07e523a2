//! All that a user can ask of a trip, laid over the route's scenario and the defaults.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::clock::WallClock;
use super::comfort::{ComfortOptions, comfort_options};
use super::goal::Goal;
use super::options::TripOptions;
use super::scenario::Scenario;
use super::setup::Trip;
use super::wind::Wind;
use crate::input::{quoted, yaml};
use crate::message::{Error, Notice, Result, Setting, in_range, say};
use crate::planner::Solver;
use crate::route::{Charger, Control, Road, RoadOptions, Signal, SpeedLimit, Stop, Track, TrackChoice};
use crate::vehicle::{Style, Vehicle, drag_kg_per_m};

/// The command's options for a trip. What is not set comes from the scenario, or else is the default.
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Request {
    /// A built-in name, or the path of a vehicle file.
    pub vehicle: Option<String>,
    /// In place of one that is named.
    #[serde(skip)]
    pub own_vehicle: Option<Vehicle>,
    /// In place of the load of a built-in lorry or bus, and else added to the vehicle's mass.
    pub payload_kg: Option<f64>,
    /// In place of the vehicle's.
    pub friction: Option<f64>,
    /// In place of the vehicle's.
    pub drivetrain_efficiency: Option<f64>,
    /// In place of the vehicle's.
    pub auxiliary_power_w: Option<f64>,
    /// In place of the vehicle's.
    pub battery_kwh: Option<f64>,
    /// With `frontal_area_m2`, in place of the vehicle's drag.
    pub drag_coefficient: Option<f64>,
    /// With `drag_coefficient`.
    pub frontal_area_m2: Option<f64>,
    /// See [`TripOptions::style`].
    pub style: Option<Style>,
    /// See [`ComfortOptions::max_acceleration_mps2`].
    pub max_acceleration_mps2: Option<f64>,
    /// See [`ComfortOptions::max_braking_mps2`].
    pub max_braking_mps2: Option<f64>,
    /// See [`ComfortOptions::max_sideways_mps2`].
    pub max_sideways_mps2: Option<f64>,
    /// See [`ComfortOptions::max_jerk_mps3`].
    pub max_jerk_mps3: Option<f64>,
    /// See [`ComfortOptions::max_braking_power_w`].
    pub max_braking_power_w: Option<f64>,
    /// See [`ComfortOptions::min_speed_percent`].
    pub min_speed_percent: Option<f64>,
    /// See [`TripOptions::start_speed_kmh`].
    #[serde(default, deserialize_with = "crate::input::speed::optional_kmh")]
    pub start_speed_kmh: Option<f64>,
    /// See [`TripOptions::end_speed_kmh`].
    #[serde(default, deserialize_with = "crate::input::speed::optional_kmh")]
    pub end_speed_kmh: Option<f64>,
    /// See [`TripOptions::start_charge_percent`].
    pub start_charge_percent: Option<f64>,
    /// See [`TripOptions::reserve_percent`].
    pub reserve_percent: Option<f64>,
    /// See [`TripOptions::arrival_charge_percent`].
    pub arrival_charge_percent: Option<f64>,
    /// See [`TripOptions::temperature_c`].
    pub temperature_c: Option<f64>,
    /// See [`TripOptions::wind`].
    pub wind: Option<Wind>,
    /// See [`Departure`](super::Departure).
    pub depart: Option<String>,
    /// A deadline by the departure's clock, such as `08:30`.
    pub arrive_at: Option<String>,
    /// The one that will plan. The paper's two take neither losses nor jerk, so they bring the basic car and the style `road`.
    pub solver: Solver,
    /// See [`TrackChoice::track`].
    pub track: Option<usize>,
    /// See [`TrackChoice::segment`].
    pub segment: Option<usize>,
    /// See [`RoadOptions::step_m`].
    pub step_m: Option<f64>,
    /// See [`RoadOptions::clean`].
    pub clean: Option<bool>,
    /// See [`RoadOptions::smoothing_m`].
    pub smoothing_m: Option<f64>,
    /// See [`RoadOptions::max_grade`].
    pub max_grade: Option<f64>,
    /// See [`RoadOptions::reverse`].
    pub reverse: bool,
    /// See [`RoadOptions::from_km`].
    pub from_km: Option<f64>,
    /// See [`RoadOptions::to_km`].
    pub to_km: Option<f64>,
    /// See [`RoadOptions::speed_limit_kmh`].
    #[serde(default, deserialize_with = "crate::input::speed::optional_kmh")]
    pub speed_limit_kmh: Option<f64>,
    /// See [`RoadOptions::limits`].
    pub limits: Vec<SpeedLimit>,
    /// See [`RoadOptions::stops`].
    pub stops: Vec<Stop>,
    /// See [`RoadOptions::controls`].
    pub controls: Vec<Control>,
    /// See [`RoadOptions::signals`].
    pub signals: Vec<Signal>,
    /// See [`TripOptions::signal_margin_s`].
    pub signal_margin_s: Option<f64>,
    /// See [`RoadOptions::chargers`].
    pub chargers: Vec<Charger>,
    /// See [`RoadOptions::map`].
    pub map: Option<PathBuf>,
    /// See [`RoadOptions::terrain`].
    pub terrain: Option<PathBuf>,
    /// See [`RoadOptions::country`].
    pub country: Option<String>,
    /// `false` ignores the scenario file beside the route.
    pub scenario: Option<bool>,
}

/// What a [`Request`] comes to.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Journey {
    /// The road.
    pub road: Road,
    /// The vehicle.
    pub vehicle: Vehicle,
    /// How it is driven.
    pub options: TripOptions,
    /// The time of arrival that is asked for, or else the scenario's goal, or else the style's.
    pub goal: Goal,
}

impl Journey {
    /// The vehicle on the road.
    pub fn trip(&self) -> Result<Trip<'_>> {
        Trip::new(&self.road, &self.vehicle, self.options)
    }
}

impl Request {
    /// From a JSON object whose keys are the names of the fields.
    pub fn from_json(object: serde_json::Value) -> Result<Self> {
        let read = |object| serde_json::from_value::<Self>(object).map_err(|error| yaml::explain(&error.to_string()));
        // Each key by itself first, since serde's message would not name the one with a wrong value.
        for (key, value) in object.as_object().into_iter().flatten() {
            read(serde_json::json!({ key: value }))
                .map_err(|message| Error::input(format!("option {}: {message}", quoted(key))))?;
        }
        read(object).map_err(Error::input)
    }

    /// Reads the route at `path`, with the scenario beside it.
    pub fn on_file(&self, path: impl AsRef<Path>) -> Result<Journey> {
        let (track, scenario) = self.read(path.as_ref())?;
        self.on_track(&track, &scenario)
    }

    pub(crate) fn read(&self, path: &Path) -> Result<(Track, Scenario)> {
        let scenario = self.scenario_of(path)?;
        // A bad option is refused before a large file is read.
        self.check(&scenario).and(self.vehicle(&scenario))?;
        let mut track = scenario.track(path, self.choice())?;
        if let Some(path) = scenario.path() {
            let used = Notice::ScenarioUsed { path: path.display().to_string() };
            track.notices = [used].into_iter().chain(track.notices.iter().cloned()).collect();
        }
        Ok((track, scenario))
    }

    /// All that needs neither the road nor the vehicle.
    pub(crate) fn check(&self, scenario: &Scenario) -> Result<()> {
        self.trip_options(scenario)?.check().and(self.road_options(scenario).check())
    }

    pub(crate) fn scenario_of(&self, path: &Path) -> Result<Scenario> {
        if self.scenario == Some(false) { Ok(Scenario::default()) } else { Scenario::beside(path) }
    }

    pub(crate) fn choice(&self) -> TrackChoice {
        TrackChoice { track: self.track, segment: self.segment }
    }

    /// The same for a track that is already read.
    pub fn on_track(&self, track: &Track, scenario: &Scenario) -> Result<Journey> {
        self.on_road(scenario, || Road::new(track, &self.road_options(scenario)))
    }

    /// The road is made last, since that takes longest.
    pub(super) fn on_road(&self, scenario: &Scenario, road: impl FnOnce() -> Result<Road>) -> Result<Journey> {
        let (vehicle, options) = (self.vehicle(scenario)?, self.trip_options(scenario)?);
        let road = road()?;
        Ok(Journey { goal: self.goal(scenario, &road)?, road, vehicle, options })
    }

    pub(crate) fn goal(&self, scenario: &Scenario, road: &Road) -> Result<Goal> {
        let options = self.trip_options(scenario)?;
        let Some(arrival) = self.arrive_at.as_deref().or(scenario.arrive_at()) else {
            return Ok(scenario.goal().unwrap_or(Goal::usual(options.style)));
        };
        let departure = options.depart.ok_or_else(|| {
            Error::input(say!("{} needs the time of departure: add {}", Setting("arrive_at"), Setting("depart")))
        })?;
        WallClock::new(departure, road)?.seconds_until(arrival.parse()?).map(Goal::ArriveInSeconds)
    }

    pub(crate) fn usual_vehicle(&self) -> Result<Vehicle> {
        if self.solver == Solver::Exact { Vehicle::built_in(Vehicle::USUAL) } else { Ok(Vehicle::default()) }
    }

    pub(crate) fn trip_options(&self, scenario: &Scenario) -> Result<TripOptions> {
        let own =
            scenario.trip_options_in(self.style, if self.solver == Solver::Exact { Style::Calm } else { Style::Road });
        let is_vehicle_assumed = self.vehicle.is_none() && self.own_vehicle.is_none() && !scenario.names_vehicle();
        let of_battery =
            [self.battery_kwh, self.start_charge_percent, self.reserve_percent, self.arrival_charge_percent];
        let minds_battery =
            of_battery.iter().any(Option::is_some) || !self.chargers.is_empty() || scenario.minds_battery();
        Ok(TripOptions {
            comfort: comfort_options!(self).or(own.comfort),
            start_speed_kmh: self.start_speed_kmh.unwrap_or(own.start_speed_kmh),
            end_speed_kmh: self.end_speed_kmh.unwrap_or(own.end_speed_kmh),
            start_charge_percent: self.start_charge_percent.unwrap_or(own.start_charge_percent),
            reserve_percent: self.reserve_percent.unwrap_or(own.reserve_percent),
            arrival_charge_percent: self.arrival_charge_percent.unwrap_or(own.arrival_charge_percent),
            temperature_c: self.temperature_c.or(own.temperature_c),
            wind: self.wind.or(own.wind),
            signal_margin_s: self.signal_margin_s.unwrap_or(own.signal_margin_s),
            depart: self.depart.as_deref().map(str::parse).transpose()?.or(own.depart),
            is_vehicle_assumed,
            ignores_battery: is_vehicle_assumed && !minds_battery,
            ..own
        })
    }

    /// The vehicle that it or else `scenario` names, with its changes.
    pub fn vehicle(&self, scenario: &Scenario) -> Result<Vehicle> {
        let vehicle = self.changed(match (&self.own_vehicle, &self.vehicle) {
            (Some(own), _) => own.clone(),
            (_, Some(name)) => Vehicle::find(name, "")?,
            _ => scenario.vehicle()?.map_or_else(|| self.usual_vehicle(), Ok)?,
        })?;
        let of_battery = [
            (Setting("start_charge_percent"), self.start_charge_percent.is_some()),
            (Setting("reserve_percent"), self.reserve_percent.is_some_and(|percent| percent != 0.0)),
            (Setting("arrival_charge_percent"), self.arrival_charge_percent.is_some()),
            (Setting("chargers"), !self.chargers.is_empty()),
        ];
        match of_battery.into_iter().find(|&(_, is_given)| is_given && vehicle.battery_kwh.is_none()) {
            Some((setting, _)) => {
                Err(Error::input(say!("{} needs a battery size: add {}", setting, Setting("battery_kwh"))))
            }
            None => Ok(vehicle),
        }
    }

    /// `vehicle`, with the load and the changes that are asked for.
    pub(crate) fn changed(&self, mut vehicle: Vehicle) -> Result<Vehicle> {
        let mut set = |setting: Setting, value: Option<f64>, change: fn(&mut Vehicle, f64)| {
            value.into_iter().for_each(|value| change(&mut vehicle, value));
            vehicle.check().map_err(|error| error.within(setting))
        };
        let payload_kg =
            self.payload_kg.map(|payload_kg| in_range(Setting("payload_kg"), payload_kg, 0.0..=5e5)).transpose()?;
        set(Setting("payload_kg"), payload_kg, Vehicle::load)?;
        set(Setting("friction"), self.friction, |vehicle, value| vehicle.friction = value)?;
        set(Setting("drivetrain_efficiency"), self.drivetrain_efficiency, |vehicle, value| {
            vehicle.drivetrain_efficiency = value
        })?;
        set(Setting("auxiliary_power_w"), self.auxiliary_power_w, |vehicle, value| vehicle.auxiliary_power_w = value)?;
        set(Setting("battery_kwh"), self.battery_kwh, |vehicle, value| vehicle.battery_kwh = Some(value))?;
        match (self.drag_coefficient, self.frontal_area_m2) {
            (Some(coefficient), Some(area_m2)) => vehicle.drag_kg_per_m = drag_kg_per_m(coefficient, area_m2)?,
            (None, None) => {}
            _ => return Err(Error::input("the drag needs both a coefficient and a frontal area: give the other too")),
        }
        Ok(vehicle)
    }

    pub(crate) fn road_options(&self, scenario: &Scenario) -> RoadOptions {
        let own = scenario.road_options();
        RoadOptions {
            step_m: self.step_m.unwrap_or(own.step_m),
            clean: self.clean.unwrap_or(own.clean),
            smoothing_m: self.smoothing_m,
            max_grade: self.max_grade.unwrap_or(own.max_grade),
            reverse: self.reverse,
            from_km: self.from_km,
            to_km: self.to_km,
            speed_limit_kmh: self.speed_limit_kmh.or(own.speed_limit_kmh),
            limits: self.limits.clone(),
            stops: self.stops.clone(),
            controls: self.controls.clone(),
            signals: self.signals.clone(),
            chargers: self.chargers.clone(),
            map: self.map.clone().or(own.map),
            terrain: self.terrain.clone().or(own.terrain),
            country: self.country.clone().or(own.country),
        }
    }
}
