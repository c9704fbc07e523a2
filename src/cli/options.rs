//! The options that `plan`, `pareto` and `route` share, and the road and vehicle that they give.

use std::path::PathBuf;

use super::console::{self, Stopwatch};
use super::values;
use crate::message::{Result, Units};
use crate::output::folder::Folder;
use crate::planner::Solver;
use crate::route::RoadOptions;
use crate::trip::{Journey, Request, Wind};
use crate::vehicle::Style;

#[derive(clap::Args)]
pub struct TripArgs {
    /// A GPX, KML, TCX, FIT, GeoJSON, NMEA or CSV file, or - for standard input
    route: PathBuf,
    /// Also write tables and figures into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print one JSON object in place of the summary
    #[arg(long)]
    pub json: bool,
    /// metric or imperial, for the summary, the page and the figures; tables and JSON keep their units [default: metric]
    #[arg(long, value_enum, default_value_t)]
    units: Units,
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
    battery: BatteryArgs,
    #[command(flatten)]
    map: MapArgs,
    #[command(flatten)]
    road: RoadArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Battery")]
struct BatteryArgs {
    /// How full the battery is at the start [default: 100]
    #[arg(long, value_name = "PERCENT", value_parser = values::percent)]
    start_charge: Option<f64>,
    /// The least charge at any point [default: 10]
    #[arg(long, value_name = "PERCENT", value_parser = values::percent)]
    reserve: Option<f64>,
    /// The least charge at the end
    #[arg(long, value_name = "PERCENT", value_parser = values::percent)]
    arrival_charge: Option<f64>,
    /// A charger that the plan may use, and the time lost there, such as 120:150:5m; may be repeated
    #[arg(long, value_name = "KM:KW[:WAIT]", allow_hyphen_values = true)]
    charger: Vec<String>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Map")]
struct MapArgs {
    /// An OpenStreetMap extract, for the road's shape, limits, tunnels and chargers
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// A folder of SRTM or GeoTIFF tiles, for the heights
    #[arg(long, value_name = "DIR")]
    terrain: Option<PathBuf>,
    /// Whose limits hold where none is known, such as DE or US-PA [default: by position]
    #[arg(long, value_name = "CODE")]
    country: Option<String>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Driving")]
struct DrivingArgs {
    /// How hard to accelerate, brake and corner: calm as people do, road briskly, or at the limit of the tyres [default: calm]
    #[arg(long)]
    style: Option<Style>,
    /// The most by which the speed rises, in place of the style's
    #[arg(long = "max-acceleration", value_name = "M/S2")]
    max_acceleration_mps2: Option<f64>,
    /// The most by which the speed falls
    #[arg(long = "max-braking", value_name = "M/S2")]
    max_braking_mps2: Option<f64>,
    /// The most sideways acceleration in a bend
    #[arg(long = "max-sideways", value_name = "M/S2")]
    max_sideways_mps2: Option<f64>,
    /// The most by which the acceleration changes
    #[arg(long = "max-jerk", value_name = "M/S3")]
    max_jerk_mps3: Option<f64>,
    /// The most braking power at the wheels
    #[arg(long = "max-braking-power", value_name = "WATTS")]
    max_braking_power_w: Option<f64>,
    /// The least speed, as a share of the fastest plan's at each place, such as 70%
    #[arg(long = "min-speed", value_name = "PERCENT", value_parser = values::percent)]
    min_speed_percent: Option<f64>,
    /// A limit for the whole route, such as 100, 65mph or none [default: where none is known, the general one out of town]
    #[arg(long, value_name = "KMH", value_parser = values::typed_limit)]
    speed_limit: Option<String>,
    /// A limit between two distances in km, such as 2.5-4:50; may be repeated
    #[arg(long, value_name = "FROM-TO:KMH", allow_hyphen_values = true)]
    limit: Vec<String>,
    /// A stop and its waiting time, such as 3.2:45s; may be repeated
    #[arg(long, value_name = "KM[:WAIT]", allow_hyphen_values = true)]
    stop: Vec<String>,
    /// What stands on the road, such as 3.2:hump, 5:give_way or 8:toll_booth:40s; may be repeated
    #[arg(long, value_name = "KM:KIND[:WAIT]", allow_hyphen_values = true)]
    control: Vec<String>,
    /// A traffic light, such as 1.2:90:40:15: a green of 40 s begins 15 s after the departure, and again each 90 s. With KM alone, its timing is not known; may be repeated
    #[arg(long, value_name = "KM[:CYCLE:GREEN:OFFSET]", allow_hyphen_values = true)]
    signal: Vec<String>,
    /// The time at both ends of each green that counts as red [default: 0.5]
    #[arg(long, value_name = "SECONDS")]
    signal_margin: Option<f64>,
    /// When the drive starts, such as 2027-05-01T08:00 on the clock of that place, for clock times, limits by the hour and the timed GPX export
    #[arg(long, value_name = "TIME")]
    depart: Option<String>,
    /// The speed at the start
    #[arg(long, value_name = "KMH", value_parser = values::typed_speed, default_value = "0")]
    start_speed: String,
    /// The speed at the end
    #[arg(long, value_name = "KMH", value_parser = values::typed_speed, default_value = "0")]
    end_speed: String,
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
        let parsed =
            |text: &str| values::refuse_bare("--wind", text.split([':', '@']).next().unwrap_or(text)).and(text.parse());
        self.wind.as_deref().map(parsed).transpose()
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Vehicle")]
pub struct VehicleArgs {
    /// A name from `ecopace vehicles`, or a YAML file [default: fiat-500e-2021]
    #[arg(long, value_name = "NAME|FILE.yaml")]
    vehicle: Option<String>,
    /// The load: in place of a built-in lorry's or bus's, and else added to the vehicle's mass
    #[arg(long, value_name = "KG")]
    payload: Option<f64>,
    /// Tyre friction: about 0.7 dry, 0.4 wet and 0.1 to 0.2 on snow
    #[arg(long, value_name = "MU")]
    friction: Option<f64>,
    /// The share of the battery's energy that reaches the wheels, such as 0.9
    #[arg(long, value_name = "SHARE")]
    efficiency: Option<f64>,
    /// Power for heating, lights and the like
    #[arg(long, value_name = "WATTS")]
    aux_power: Option<f64>,
    /// Usable battery size
    #[arg(long, value_name = "KWH")]
    battery: Option<f64>,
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
    pub journey: Journey,
    pub folder: Option<Folder>,
    pub stopwatch: Stopwatch,
}

impl Setup {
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
    pub fn speak(&self) {
        console::speak_in(self.units);
    }
    pub fn set_up(&self, solver: Solver, arrive_at: Option<String>) -> Result<Setup> {
        self.speak();
        let (stopwatch, request) = (Stopwatch::new(self.timings), Request { solver, arrive_at, ..self.request()? });
        let (track, scenario) = request.read(&self.route)?;
        stopwatch.lap("reading");
        let journey = request.on_track(&track, &scenario)?;
        stopwatch.lap("road building");
        let folder = self.out.as_deref().map(Folder::create).transpose()?;
        let folder = folder.map(|folder| folder.sparing(&self.route).worded(console::wording()));
        Ok(Setup { journey, folder, stopwatch })
    }

    fn request(&self) -> Result<Request> {
        let Self { driving, weather, road, map, battery, .. } = self;
        Ok(Request {
            style: driving.style,
            max_acceleration_mps2: driving.max_acceleration_mps2,
            max_braking_mps2: driving.max_braking_mps2,
            max_sideways_mps2: driving.max_sideways_mps2,
            max_jerk_mps3: driving.max_jerk_mps3,
            max_braking_power_w: driving.max_braking_power_w,
            min_speed_percent: driving.min_speed_percent,
            start_speed_kmh: Some(values::speed_kmh("--start-speed", &driving.start_speed)?),
            end_speed_kmh: Some(values::speed_kmh("--end-speed", &driving.end_speed)?),
            speed_limit_kmh: driving
                .speed_limit
                .as_deref()
                .map(|text| values::speed_kmh("--speed-limit", text))
                .transpose()?,
            limits: driving.limit.iter().map(|text| values::limit(text)).collect::<Result<_>>()?,
            stops: driving.stop.iter().map(|text| values::stop(text)).collect::<Result<_>>()?,
            controls: driving.control.iter().map(|text| values::control(text)).collect::<Result<_>>()?,
            signals: driving.signal.iter().map(|text| values::signal(text)).collect::<Result<_>>()?,
            signal_margin_s: driving.signal_margin,
            depart: driving.depart.clone(),
            start_charge_percent: battery.start_charge,
            reserve_percent: battery.reserve,
            arrival_charge_percent: battery.arrival_charge,
            chargers: battery.charger.iter().map(|text| values::charger(text)).collect::<Result<_>>()?,
            temperature_c: weather.temperature,
            wind: weather.wind()?,
            track: road.track,
            segment: road.segment,
            step_m: Some(road.step),
            clean: Some(!road.no_clean),
            smoothing_m: road.smoothing,
            max_grade: Some(road.max_grade),
            reverse: road.reverse,
            from_km: road.from_km,
            to_km: road.to_km,
            map: map.map.clone(),
            terrain: map.terrain.clone(),
            country: map.country.clone(),
            scenario: Some(!self.no_scenario),
            ..self.vehicle.request()
        })
    }
}

impl VehicleArgs {
    pub fn request(&self) -> Request {
        Request {
            vehicle: self.vehicle.clone(),
            payload_kg: self.payload,
            friction: self.friction,
            drivetrain_efficiency: self.efficiency,
            auxiliary_power_w: self.aux_power,
            battery_kwh: self.battery,
            drag_coefficient: self.drag_coefficient,
            frontal_area_m2: self.frontal_area,
            ..Request::default()
        }
    }
}
