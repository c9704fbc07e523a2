//! The routes and vehicles that an experiment sweeps over.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::{Value, json};

use super::conditions::Conditions;
use super::geography;
use super::job::{check_job_count, sha256};
use super::record::{Input, entries, file_name};
use super::road_keys::RoadKeys;
use super::study::Context;
use crate::input;
use crate::message::{Error, Result, Wording};
use crate::options::{Options, VehicleChoice};
use crate::output::escape;
use crate::route::{ENDINGS, Road, Surroundings};
use crate::trip::{Journey, Leeway, Scenario, Trip, check_options};
use crate::vehicle::Vehicle;

struct StudyRoute {
    /// Unique in the study, and safe in a file name.
    id: String,
    path: PathBuf,
    scenario: Scenario,
    hashes: Vec<String>,

    surroundings: Arc<Surroundings>,
}

/// One vehicle on one route.
#[derive(Clone)]
pub struct Case {
    route: Arc<StudyRoute>,
    pub vehicle: Arc<Vehicle>,
    /// Without the words for its conditions.
    pub vehicle_name: Arc<str>,
    pub conditions: Conditions,
    /// The conditions, over the experiment's options, over the scenario's.
    pub options: Arc<Options>,
    leeway: Leeway,
    /// For its notices and its failure.
    pub wording: Wording,
}

impl Case {
    pub fn route_id(&self) -> &str {
        &self.route.id
    }

    /// All that its results depend on.
    pub fn fingerprint(&self) -> Value {
        json!([
            self.route.id,
            self.route.hashes,
            self.options.settled(),
            self.leeway.ignores_battery,
            *self.vehicle,
            self.conditions
        ])
    }

    pub fn road(&self, step_m: Option<f64>) -> Result<Road> {
        let StudyRoute { path, scenario, surroundings, .. } = &*self.route;
        let options = Options { step_m, ..Options::clone(&self.options) };
        // Tables name the file alone, so that they are the same on every machine.
        let road = scenario
            .track_named(path, &file_name(path), options.track_choice())
            .and_then(|track| Road::within(&track, &options, surroundings));
        road.map(|mut road| {
            self.conditions.equip(&mut road);
            road
        })
    }

    pub fn trip(&self, road: &Road) -> Result<Trip> {
        let (vehicle, options) = (Vehicle::clone(&self.vehicle), Options::clone(&self.options));
        Trip::of(Journey { road: road.clone(), vehicle, options, leeway: self.leeway })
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
pub fn cases(context: &mut Context, keys: &RoadKeys, default_vehicle: Option<&str>) -> Result<Vec<Vec<Case>>> {
    check_options(&keys.options)?;
    let combinations = keys.sweep.combinations()?;
    let vehicles = named_vehicles(context, keys)?;
    let default_vehicle = default_vehicle.map(|name| Vehicle::find(name, context.folder)).transpose()?;
    let given = Options { vehicle: None, ..keys.options.clone() }.in_file(&context.folder.join("experiment"));
    let places = match context.routes {
        [] => keys.routes.iter().map(|path| context.folder.join(path)).collect(),
        given => given.to_vec(),
    };
    let paths = places.iter().map(|place| files_in(place)).collect::<Result<Vec<_>>>()?.concat();
    context.route_paths.clone_from(&paths);
    let routes = paths.into_iter().map(|path| Ok((Scenario::of(&path, &given)?, path))).collect::<Result<Vec<_>>>()?;
    let geographies = geography::surroundings(context, &given, &routes)?;
    let (mut ids, mut cases) = (HashSet::new(), Vec::new());
    for ((scenario, path), (surroundings, map_hashes)) in routes.into_iter().zip(geographies) {
        let mut options = given.clone().or(scenario.trip_options());
        // Any vehicle of the experiment's counts as named.
        options.vehicle = vehicles.first().cloned().map(VehicleChoice::from).or(options.vehicle);
        options.vehicle = options.vehicle.or(default_vehicle.clone().map(VehicleChoice::from));
        let drivers: Vec<Vehicle> = match vehicles.is_empty() {
            true => vec![options.chosen_vehicle()?],
            false => vehicles.iter().map(|vehicle| options.changed(vehicle.clone())).collect::<Result<_>>()?,
        };
        context.note_settings(&escape::file_name(&file_name(&path)), settings(&options, &scenario, &drivers));
        check_job_count(&[cases.len() + 1, drivers.len(), combinations.len()])?;
        let inputs: Vec<Input> =
            [Some(path.as_path()), scenario.path()].into_iter().flatten().map(Input::of_file).collect();
        let hashes = inputs.iter().map(|input| input.sha256.clone()).chain(map_hashes).collect();
        context.inputs.extend(inputs);
        let id = escape::unique_name(&file_name(&path), &mut ids);
        let route = Arc::new(StudyRoute { id, path, scenario, hashes, surroundings });
        let case = |vehicle: &Vehicle, &conditions: &Conditions| {
            let options = conditions.over(options.clone());
            Ok(Case {
                route: route.clone(),
                vehicle: Arc::new(conditions.vehicle(vehicle)?),
                vehicle_name: vehicle.name.as_str().into(),
                conditions,
                leeway: Leeway::of(&options, route.scenario.has_chargers() || conditions.minds_battery()),
                options: Arc::new(Options { vehicle: None, ..options }),
                wording: Wording::file(keys.options.units()),
            })
        };
        let all = drivers.iter().flat_map(|vehicle| combinations.iter().map(|conditions| case(vehicle, conditions)));
        cases.push(all.collect::<Result<_>>()?);
    }
    Ok(cases)
}

/// Those of the keys `vehicles` and `vehicle`.
fn named_vehicles(context: &mut Context, keys: &RoadKeys) -> Result<Vec<Vehicle>> {
    let single = keys.options.vehicle.iter().map(|choice| match choice {
        VehicleChoice::Named { name, .. } => Vehicle::find(name, context.folder),
        given => given.find(),
    });
    let listed = keys.vehicles.iter().map(|name| Vehicle::find(name, context.folder));
    let vehicles: Vec<Vehicle> = listed.chain(single).collect::<Result<_>>()?;
    let mut names = HashSet::new();
    if let Some(twin) = vehicles.iter().find(|vehicle| !names.insert(&vehicle.name)) {
        return Err(Error::input(format!(
            "two vehicles are named {}: give each its own `name`",
            input::quoted(&twin.name)
        )));
    }
    let input =
        |vehicle: &Vehicle| Input { file: vehicle.name.clone(), sha256: sha256(json!(vehicle).to_string().as_bytes()) };
    context.inputs.extend(vehicles.iter().map(input));
    Ok(vehicles)
}

/// What the options come to on one route, before any sweep.
fn settings(options: &Options, scenario: &Scenario, vehicles: &[Vehicle]) -> Value {
    let mut settings = Options { vehicle: None, ..options.clone() }.settled();
    settings["vehicles"] = vehicles.iter().map(|vehicle| vehicle.name.as_str()).collect();
    settings["battery_bounds_plan"] = json!(!Leeway::of(options, scenario.has_chargers()).ignores_battery);
    settings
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
