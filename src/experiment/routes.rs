//! The routes and vehicles that an experiment sweeps over.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::{Value, json};

use super::conditions::{Conditions, Sweep};
use super::geography;
use super::job::{check_job_count, sha256};
use super::record::{Input, entries, file_name};
use super::study::Context;
use crate::input;
use crate::message::{Error, Result, Units, Wording};
use crate::output::escape;
use crate::route::{ENDINGS, Road, RoadOptions, Surroundings};
use crate::trip::{Goal, Request, Scenario, Trip, TripOptions};
use crate::vehicle::{Style, Vehicle};

struct Route {
    /// Unique in the study, and safe in a file name.
    id: String,
    path: PathBuf,
    scenario: Scenario,
    hashes: Vec<String>,
    /// The experiment's options, but for the paths of the map and the terrain, which the hashes stand for.
    request: Arc<Request>,
    surroundings: Arc<Surroundings>,
}

/// One vehicle on one route.
#[derive(Clone)]
pub struct Case {
    route: Arc<Route>,
    pub vehicle: Arc<Vehicle>,
    /// Without the words for its conditions.
    pub vehicle_name: Arc<str>,
    pub conditions: Conditions,
    pub options: TripOptions,
    /// For its notices and its failure.
    pub wording: Wording,
}

impl Case {
    pub fn route_id(&self) -> &str {
        &self.route.id
    }

    /// All that its results depend on.
    pub fn fingerprint(&self) -> Value {
        json!([self.route.id, self.route.hashes, format!("{:?}", self.route.request), *self.vehicle, self.conditions])
    }

    pub fn road(&self, step_m: f64) -> Result<Road> {
        let Route { path, scenario, request, surroundings, .. } = &*self.route;
        let options = RoadOptions { step_m, ..request.road_options(scenario) };
        // Tables name the file alone, so that they are the same on every machine.
        let road = scenario
            .track_named(path, &file_name(path), request.choice())
            .and_then(|track| Road::within(&track, &options, surroundings));
        road.map(|mut road| {
            self.conditions.equip(&mut road);
            road
        })
    }

    pub fn trip<'a>(&self, road: &'a Road) -> Result<Trip<'a>> {
        Trip::new(road, &self.vehicle, self.options)
    }

    /// The one that the experiment or the route sets by the clock, or else the route's, or else the style's.
    pub fn usual_goal(&self, road: &Road) -> Result<Goal> {
        self.route.request.goal(&self.route.scenario, road)
    }

    /// The wind as tables give it.
    pub fn wind(&self) -> String {
        self.options.wind.map(|wind| wind.to_string()).unwrap_or_default()
    }

    /// Says which case an error belongs to.
    pub fn blame(&self, error: &Error) -> String {
        format!("{} with {}: {}", self.route.id, self.vehicle.name, self.reason(error))
    }

    pub fn reason(&self, error: &Error) -> String {
        self.wording.say(&error.message())
    }
}

/// For each route, its cases. Where the experiment gives no vehicles or style, the route's own apply, and
/// a route that names no vehicle gets `default_vehicle`.
pub fn cases(
    context: &mut Context,
    routes: &[PathBuf],
    vehicles: &[String],
    default_vehicle: Option<&str>,
    request: Request,
    sweep: &Sweep,
    units: Units,
) -> Result<Vec<Vec<Case>>> {
    request.check(&Scenario::default())?;
    let combinations = sweep.combinations()?;
    let named = |name: &String| request.changed(Vehicle::find(name, context.folder)?).map(Arc::new);
    let vehicles = vehicles.iter().chain(&request.vehicle).map(named).collect::<Result<Vec<_>>>()?;
    if let Some(twin) = vehicles
        .iter()
        .enumerate()
        .find(|(index, vehicle)| vehicles[..*index].iter().any(|other| other.name == vehicle.name))
    {
        return Err(Error::input(format!(
            "two vehicles are named {}: give each its own `name`",
            input::quoted(&twin.1.name)
        )));
    }
    context.inputs.extend(
        vehicles.iter().map(|vehicle| Input {
            file: vehicle.name.clone(),
            sha256: sha256(json!(**vehicle).to_string().as_bytes()),
        }),
    );
    let default_vehicle = default_vehicle.map(|name| Vehicle::find(name, context.folder)).transpose()?;
    let places = match context.routes {
        [] => routes.iter().map(|path| context.folder.join(path)).collect(),
        given => given.to_vec(),
    };
    let mut ids = HashSet::new();
    let mut cases = Vec::new();
    let paths = places.iter().map(|place| files_in(place)).collect::<Result<Vec<_>>>()?.concat();
    context.route_paths.clone_from(&paths);
    let routes = paths.into_iter().map(|path| Ok((request.scenario_of(&path)?, path))).collect::<Result<Vec<_>>>()?;
    let geographies = geography::surroundings(context, &request, &routes)?;
    let request = Arc::new(Request { map: None, terrain: None, ..request });
    for ((scenario, path), (surroundings, map_hashes)) in routes.into_iter().zip(geographies) {
        let own = if vehicles.is_empty() {
            vec![Arc::new(request.changed(
                scenario.vehicle()?.or_else(|| default_vehicle.clone()).map_or_else(|| request.usual_vehicle(), Ok)?,
            )?)]
        } else {
            vehicles.clone()
        };
        let mut options = request.trip_options(&scenario)?;
        if !vehicles.is_empty() || default_vehicle.is_some() {
            (options.is_vehicle_assumed, options.ignores_battery) = (false, false);
        }
        context.note_settings(&escape::file_name(&file_name(&path)), settings(&request, &scenario, options, &own));
        check_job_count(&[cases.len() + 1, own.len(), combinations.len()])?;
        let inputs: Vec<Input> =
            [Some(path.as_path()), scenario.path()].into_iter().flatten().map(Input::of_file).collect();
        let hashes = inputs.iter().map(|input| input.sha256.clone()).chain(map_hashes).collect();
        context.inputs.extend(inputs);
        let route = Arc::new(Route {
            id: escape::unique_name(&file_name(&path), &mut ids),
            path,
            scenario,
            hashes,
            request: request.clone(),
            surroundings,
        });
        let case = |vehicle: &Vehicle, &conditions: &Conditions| {
            Ok(Case {
                route: route.clone(),
                vehicle: Arc::new(conditions.vehicle(vehicle)?),
                vehicle_name: vehicle.name.as_str().into(),
                conditions,
                options: conditions.trip_options(options),
                wording: Wording::file(units),
            })
        };
        cases.push(
            own.iter()
                .flat_map(|vehicle| combinations.iter().map(|conditions| case(vehicle, conditions)))
                .collect::<Result<_>>()?,
        );
    }
    Ok(cases)
}

/// What the options come to on one route, before any sweep.
fn settings(request: &Request, scenario: &Scenario, options: TripOptions, vehicles: &[Arc<Vehicle>]) -> Value {
    let road = request.road_options(scenario);
    let speed_limit = match road.speed_limit_kmh {
        Some(kmh) if kmh.is_finite() => json!(kmh),
        None if options.style != Style::Limit => json!("assumed"),
        _ => json!("none"),
    };
    json!({
    "vehicles": Vec::from_iter(vehicles.iter().map(|vehicle| &vehicle.name)),
    "battery_bounds_plan": !options.ignores_battery,
    "style": options.style,
    "comfort": options.comfort,
    "speed_limit_kmh": speed_limit,
    "start_charge_percent": options.start_charge_percent,
    "reserve_percent": options.reserve_percent,
    "arrival_charge_percent": options.arrival_charge_percent,
    "temperature_c": options.temperature_c,
    "wind": options.wind,
    "clean": road.clean,
    "max_grade": road.max_grade,
    })
}

fn files_in(place: &Path) -> Result<Vec<PathBuf>> {
    if place.is_file() {
        return Ok(vec![place.to_owned()]);
    }
    let is_route = |path: &PathBuf| {
        let name = file_name(path).to_lowercase();
        // A bare .json is more often a result than a route.
        !name.starts_with('.')
            && ENDINGS.iter().any(|&ending| ending != ".json" && name.trim_end_matches(".gz").ends_with(ending))
    };
    let files: Vec<PathBuf> = entries(place).into_iter().filter(is_route).collect();
    if files.is_empty() {
        return Err(Error::input(format!(
            "no route is at {}: give a route file, or a folder that holds some",
            place.display()
        )));
    }
    Ok(files)
}
