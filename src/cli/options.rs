//! The options that `plan`, `pareto` and `route` share, and the road and vehicle that they give.

use std::path::PathBuf;

use super::console::{self, Stopwatch};
use super::values;
use crate::error::{Error, Result, in_range};
use crate::output::folder::Folder;
use crate::route::{Road, RoadOptions, TrackChoice};
use crate::trip::{Goal, Scenario, Trip, TripOptions, Wind};
use crate::vehicle::drag_kg_per_m;
use crate::vehicle::{Style, Vehicle};

#[derive(clap::Args)]
pub struct TripArgs {
    /// A GPX or CSV file, gzipped or not, or - for standard input
    route: PathBuf,
    /// Also write tables and figures into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print one JSON object in place of the summary
    #[arg(long)]
    pub json: bool,
    /// Report how long each stage took
    #[arg(long)]
    timings: bool,
    /// Ignore the YAML file beside the route
    #[arg(long)]
    no_scenario: bool,
    #[command(flatten)]
    driving: DrivingArgs,
    #[command(flatten)]
    weather: WeatherArgs,
    #[command(flatten)]
    vehicle: VehicleArgs,
    #[command(flatten)]
    road: RoadArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Driving")]
struct DrivingArgs {
    /// How hard to accelerate, brake and corner [default: road]
    #[arg(long)]
    style: Option<Style>,
    /// A limit for the whole route [default: none]
    #[arg(long, value_name = "KMH")]
    speed_limit: Option<f64>,
    /// A limit between two distances in km, such as 2.5-4:50; may be repeated
    #[arg(long, value_name = "FROM-TO:KMH", allow_hyphen_values = true)]
    limit: Vec<String>,
    /// A stop and its waiting time, such as 3.2:45s; may be repeated
    #[arg(long, value_name = "KM[:WAIT]", allow_hyphen_values = true)]
    stop: Vec<String>,
    /// The speed at the start
    #[arg(long, value_name = "KMH", default_value_t = 0.0)]
    start_speed: f64,
    /// The speed at the end
    #[arg(long, value_name = "KMH", default_value_t = 0.0)]
    end_speed: f64,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Weather")]
pub struct WeatherArgs {
    /// The outside temperature, which sets the air's density, heating and cooling [default: standard air]
    #[arg(long, value_name = "C")]
    pub temperature: Option<f64>,
    /// The wind's speed and where it comes from, such as 20:NW, 5m/s:270, 30:head or 30:tail
    #[arg(long, value_name = "KMH:FROM", allow_hyphen_values = true)]
    wind: Option<String>,
}

impl WeatherArgs {
    pub fn wind(&self) -> Result<Option<Wind>> {
        self.wind.as_deref().map(str::parse).transpose()
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Vehicle")]
pub struct VehicleArgs {
    /// A name from `ecopace vehicles`, or a YAML file [default: fiat-500e]
    #[arg(long, value_name = "NAME|FILE.yaml")]
    vehicle: Option<String>,
    /// Mass added to the vehicle's
    #[arg(long, value_name = "KG", default_value_t = 0.0)]
    payload: f64,
    /// Tyre friction: about 0.7 dry, 0.4 wet and 0.1 to 0.2 on snow
    #[arg(long, value_name = "MU")]
    friction: Option<f64>,
    /// The share of the battery's energy that reaches the wheels, such as 0.9
    #[arg(long, value_name = "SHARE")]
    efficiency: Option<f64>,
    /// Power for heating, lights and the like
    #[arg(long, value_name = "WATTS")]
    aux_power: Option<f64>,
    /// Usable battery size; the plan then follows the state of charge
    #[arg(long, value_name = "KWH")]
    battery: Option<f64>,
    /// How full the battery is at the start
    #[arg(long, value_name = "PERCENT")]
    start_charge: Option<f64>,
    /// Drag coefficient, with --frontal-area
    #[arg(long, value_name = "CD", requires = "frontal_area")]
    drag_coefficient: Option<f64>,
    /// Frontal area, with --drag-coefficient
    #[arg(long, value_name = "M2", requires = "drag_coefficient")]
    frontal_area: Option<f64>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Road")]
struct RoadArgs {
    /// The distance between nodes
    #[arg(long, value_name = "METRES", default_value_t = RoadOptions::default().step_m)]
    step: f64,
    /// Which track of the file to use, from 1; routes count after tracks
    #[arg(long, value_name = "N")]
    track: Option<usize>,
    /// Which segment of the track to use, from 1
    #[arg(long, value_name = "N")]
    segment: Option<usize>,
    /// Drive from the last point to the first
    #[arg(long)]
    reverse: bool,
    /// Start here; --limit and --stop count from this point
    #[arg(long, value_name = "KM")]
    from_km: Option<f64>,
    /// End here
    #[arg(long, value_name = "KM")]
    to_km: Option<f64>,
    /// The length over which heights are smoothed [default: from their noise]
    #[arg(long, value_name = "METRES")]
    smoothing: Option<f64>,
    /// The steepest grade to believe, as rise over run
    #[arg(long, value_name = "GRADE", default_value_t = RoadOptions::default().max_grade)]
    max_grade: f64,
    /// Take positions and heights as they are
    #[arg(long, conflicts_with_all = ["smoothing", "max_grade"])]
    no_clean: bool,
}

/// What the options come to.
pub struct Setup {
    pub road: Road,
    vehicle: Vehicle,
    options: TripOptions,
    /// The scenario's, if it sets one.
    pub goal: Option<Goal>,
    pub folder: Option<Folder>,
    pub stopwatch: Stopwatch,
}

impl Setup {
    pub fn trip(&self) -> Result<Trip<'_>> {
        Trip::new(&self.road, &self.vehicle, self.options)
    }

    /// Gives the staged files their names.
    pub fn finish(self) -> Result<()> {
        let Some(folder) = self.folder else { return Ok(()) };
        let message = format!("wrote {}", folder.path().display());
        folder.commit()?;
        self.stopwatch.lap("writing");
        console::note(&message);
        Ok(())
    }
}

impl TripArgs {
    pub fn set_up(&self) -> Result<Setup> {
        let stopwatch = Stopwatch::new(self.timings);
        let scenario = if self.no_scenario { Scenario::default() } else { Scenario::beside(&self.route)? };
        let vehicle = self.vehicle.vehicle(&scenario)?;
        let wind = self.weather.wind()?;
        let road_options = self.road_options(&scenario)?;
        let mut track =
            scenario.track(&self.route, TrackChoice { track: self.road.track, segment: self.road.segment })?;
        if let Some(path) = scenario.path() {
            track.notices.insert(0, format!("using the settings in {}; --no-scenario ignores them", path.display()));
        }
        stopwatch.lap("reading");
        let road = Road::new(&track, &road_options)?;
        stopwatch.lap("road building");
        let folder = self.out.as_deref().map(Folder::create).transpose()?.map(|folder| folder.sparing(&self.route));
        let options = TripOptions {
            style: self.driving.style.unwrap_or(scenario.trip_options().style),
            start_speed_kmh: self.driving.start_speed,
            end_speed_kmh: self.driving.end_speed,
            start_charge_percent: self.vehicle.start_charge.unwrap_or(100.0),
            temperature_c: self.weather.temperature.or(scenario.trip_options().temperature_c),
            wind: wind.or(scenario.trip_options().wind),
        };
        Ok(Setup { road, vehicle, options, goal: scenario.goal(), folder, stopwatch })
    }

    fn road_options(&self, scenario: &Scenario) -> Result<RoadOptions> {
        let RoadArgs { step, reverse, from_km, to_km, smoothing, max_grade, no_clean, .. } = self.road;
        let options = RoadOptions {
            step_m: step,
            clean: !no_clean,
            smoothing_m: smoothing,
            max_grade,
            reverse,
            from_km,
            to_km,
            speed_limit_kmh: self.driving.speed_limit.or(scenario.road_options().speed_limit_kmh),
            limits: self.driving.limit.iter().map(|text| values::limit(text)).collect::<Result<_>>()?,
            stops: self.driving.stop.iter().map(|text| values::stop(text)).collect::<Result<_>>()?,
        };
        options.check().map(|()| options)
    }
}

impl VehicleArgs {
    pub fn vehicle(&self, scenario: &Scenario) -> Result<Vehicle> {
        let mut vehicle = match &self.vehicle {
            Some(name) => Vehicle::find(name, "")?,
            None => scenario.vehicle()?.unwrap_or_default(),
        };
        vehicle.mass_kg += in_range("--payload", self.payload, 0.0..=5e5)?;
        vehicle.check().map_err(|error| error.within("--payload"))?;
        let mut set = |option: &str, value: Option<f64>, change: fn(&mut Vehicle, f64)| {
            value.into_iter().for_each(|value| change(&mut vehicle, value));
            vehicle.check().map_err(|error| error.within(option))
        };
        set("--friction", self.friction, |vehicle, value| vehicle.friction = value)?;
        set("--efficiency", self.efficiency, |vehicle, value| vehicle.drivetrain_efficiency = value)?;
        set("--aux-power", self.aux_power, |vehicle, value| vehicle.auxiliary_power_w = value)?;
        set("--battery", self.battery, |vehicle, value| vehicle.battery_kwh = Some(value))?;
        if let (Some(coefficient), Some(area_m2)) = (self.drag_coefficient, self.frontal_area) {
            vehicle.drag_kg_per_m = drag_kg_per_m(coefficient, area_m2)?;
        }
        if self.start_charge.is_some() && vehicle.battery_kwh.is_none() {
            return Err(Error::input("--start-charge needs a battery size: add --battery"));
        }
        Ok(vehicle)
    }
}
