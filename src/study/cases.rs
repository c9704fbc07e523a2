//! The routes and vehicles that an experiment sweeps over.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::{Value, json};

use super::context::{Context, check_job_count};
use super::geography;
use super::inputs::{Input, entries, file_name, sha256};
use super::key::{Cells, Key, words};
use super::road_keys::RoadKeys;
use super::setting::Setting;
use crate::input;
use crate::message::{Error, Notice, Result, Wording};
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
    /// That the study sets some of the scenario's options aside.
    notice: Option<Notice>,

    surroundings: Arc<Surroundings>,
}

/// One vehicle on one route.
#[derive(Clone)]
pub struct Case {
    route: Arc<StudyRoute>,
    pub vehicle: Arc<Vehicle>,
    pub setting: Arc<Setting>,
    keys: Arc<[Key]>,
    /// The setting's, over the experiment's, over the scenario's.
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
            self.cells(),
            self.setting.draw,
            self.setting.equipment,
            self.route.notice,
        ])
    }

    /// What tells its rows from those of the study's other cases, and its style.
    pub fn cells(&self) -> Cells {
        let own = [
            ("route", json!(self.route.id)),
            ("vehicle", json!(self.vehicle.name)),
            ("style", json!(self.options.style())),
        ];
        let mut cells = Cells::from_iter(own.map(|(name, cell)| (name.to_owned(), cell)));
        for key in self.keys.iter() {
            cells.entry(&key.name).or_insert(key.cell(self.setting.value(&key.name)));
        }
        cells
    }

    pub fn notice(&self) -> Option<Notice> {
        self.route.notice.clone()
    }

    pub fn road(&self, step_m: Option<f64>) -> Result<Road> {
        let StudyRoute { path, scenario, surroundings, .. } = &*self.route;
        let options = Options { step_m, ..Options::clone(&self.options) };
        // Tables name the file alone, so that they are the same on every machine.
        let road = scenario
            .track_named(path, &file_name(path), options.track_choice())
            .and_then(|track| Road::within(&track, &options, surroundings, &self.vehicle));
        road.map(|mut road| {
            self.setting.equip(&mut road);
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
        format!("{} with {}: {}", self.route.id, label(&self.vehicle, &self.setting), self.reason(error))
    }

    pub fn reason(&self, error: &Error) -> String {
        self.wording.say(&error.message())
    }
}

fn label(vehicle: &Vehicle, setting: &Setting) -> String {
    let values = setting.values.iter().filter(|(key, _)| *key != "vehicle").map(|(key, value)| words(key, value));
    Vec::from_iter([vehicle.name.clone()].into_iter().chain(values)).join(", ")
}

/// For each route, each vehicle in each of `settings`. What the study does not give is the route's own.
pub fn cases(context: &mut Context, keys: &RoadKeys, settings: Vec<Setting>) -> Result<Vec<Vec<Case>>> {
    check_options(&keys.options)?;
    let (vehicles, own_file) = (named_vehicles(context, keys)?, context.folder.join("experiment"));
    let find = |choice: &VehicleChoice| match choice {
        VehicleChoice::Named { name, .. } => Vehicle::find(name, context.folder),
        given => given.find(),
    };
    let default_vehicle = keys.defaults.vehicle.as_ref().map(find).transpose()?;
    let defaults = Options { vehicle: default_vehicle.map(VehicleChoice::from), ..keys.defaults.clone() };
    let found = |mut setting: Setting| {
        setting.options.vehicle = setting.options.vehicle.as_ref().map(find).transpose()?.map(VehicleChoice::from);
        Ok(Arc::new(setting))
    };
    let settings: Vec<Arc<Setting>> = settings.into_iter().map(found).collect::<Result<_>>()?;
    let columns = Arc::<[Key]>::from(keys.keys.clone());
    let given = Options { vehicle: None, ..keys.options.clone() }.in_file(&own_file);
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
        let options = options.or(defaults.clone());
        let drivers = if vehicles.is_empty() { vec![options.unchanged_vehicle()?] } else { vehicles.clone() };
        let notice = overridden(&scenario, &options, &drivers);
        context.note_settings(&escape::file_name(&file_name(&path)), settled(&options, &scenario, &drivers));
        check_job_count(&[cases.len() + 1, drivers.len(), settings.len()])?;
        let inputs: Vec<Input> =
            [Some(path.as_path()), scenario.path()].into_iter().flatten().map(Input::of_file).collect();
        let hashes = inputs.iter().map(|input| input.sha256.clone()).chain(map_hashes).collect();
        context.inputs.extend(inputs);
        let id = escape::unique_name(&file_name(&path), &mut ids);
        let route = Arc::new(StudyRoute { id, path, scenario, hashes, notice, surroundings });
        let case = |base: &Vehicle, setting: &Arc<Setting>| {
            let own = setting.options.vehicle.as_ref().map(VehicleChoice::find).transpose()?;
            let (base, options) = (own.as_ref().unwrap_or(base), setting.over(options.clone()));
            let vehicle = check_options(&options).and_then(|()| setting.vehicle(base, &options));
            Ok(Case {
                route: route.clone(),
                vehicle: Arc::new(vehicle.map_err(|error| error.within(label(base, setting)))?),
                setting: setting.clone(),
                keys: columns.clone(),
                leeway: Leeway::of(&options, route.scenario.has_chargers() || setting.charger_kw.is_some()),
                options: Arc::new(Options { vehicle: None, ..options }),
                wording: Wording::file(keys.options.units()),
            })
        };
        let all = drivers.iter().flat_map(|vehicle| settings.iter().map(|setting| case(vehicle, setting)));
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

/// Names the options of `scenario` that come to other values in the study.
fn overridden(scenario: &Scenario, options: &Options, vehicles: &[Vehicle]) -> Option<Notice> {
    let own = scenario.trip_options();
    let is_driven = |choice: &VehicleChoice| choice.find().is_ok_and(|vehicle| vehicles.contains(&vehicle));
    let vehicle = own.vehicle.as_ref().filter(|choice| !is_driven(choice)).map(|_| "vehicle");
    let keys = Vec::from_iter(
        Options { vehicle: None, ..own }.set_aside_by(options).into_iter().chain(vehicle).map(str::to_owned),
    );
    (!keys.is_empty()).then_some(Notice::ScenarioOverridden { keys })
}

/// What the options come to on one route, before any sweep.
fn settled(options: &Options, scenario: &Scenario, vehicles: &[Vehicle]) -> Value {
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
