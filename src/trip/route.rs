//! A route that is read once, with its scenario, its map and its terrain, for any number of trips.

use std::path::Path;

use super::journey::{Journey, Leeway, check_options};
use super::scenario::Scenario;
use super::setup::Trip;
use crate::message::{Error, Notice, Result, Setting, say};
use crate::options::Options;
use crate::route::{Road, Surroundings, Track, Traveller};
use crate::vehicle::Vehicle;

/// A route's files, and the road that they first gave.
///
/// ```
/// use ecopace::{Options, trip::Route};
///
/// let mut options = Options::default();
/// options.step_m = Some(10.0);
/// let route = Route::read("routes/monaco.gpx", options.clone())?;
/// options.reverse = Some(true);
/// let (there, back) = (route.trip(Options::default())?, route.trip(options)?);
/// assert!((there.road().climb_m() - back.road().descent_m()).abs() < 0.5);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug)]
pub struct Route {
    track: Track,
    scenario: Scenario,
    surroundings: Surroundings,
    /// Those that it was read with, before the scenario's.
    given: Options,
    road: Road,
    /// Whom that road was made for, which matters on a map.
    traveller: Traveller,
}

impl Route {
    /// Reads the route at `path`, and all that `options` or the scenario beside it name. The path `-` is standard input.
    pub fn read(path: impl AsRef<Path>, options: Options) -> Result<Self> {
        let scenario = Scenario::of(path.as_ref(), &options)?;
        let track = read_track(path.as_ref(), &scenario, &options)?;
        Self::with_scenario(track, scenario, options)
    }

    /// The same for a track that is already read.
    pub fn new(track: Track, options: Options) -> Result<Self> {
        Self::with_scenario(track, Scenario::default(), options)
    }

    pub(crate) fn with_scenario(track: Track, scenario: Scenario, given: Options) -> Result<Self> {
        let (options, vehicle) = layered(given.clone(), &scenario)?;
        let surroundings = Surroundings::read(options.map.as_deref(), options.terrain.as_deref(), [&track])?;
        let road = Road::within(&track, &options, &surroundings, &vehicle)?;
        Ok(Self { track, scenario, surroundings, given, road, traveller: Traveller::of(&vehicle) })
    }

    /// The trip for `options`, over those that the route was read with. No file of the route is read again.
    pub fn trip(&self, options: Options) -> Result<Trip> {
        let (first, given) = (self.given.clone().or(self.scenario.trip_options()), options.or(self.given.clone()));
        let (options, vehicle) = layered(given, &self.scenario)?;
        let sources = [
            (Setting("map"), options.map == first.map),
            (Setting("terrain"), options.terrain == first.terrain),
            (Setting("track"), options.track == first.track),
            (Setting("segment"), options.segment == first.segment),
            (Setting("scenario"), options.scenario() == first.scenario()),
        ];
        if let Some((setting, _)) = sources.into_iter().find(|(_, is_same)| !is_same) {
            return Err(Error::input(say!("{} is not that which the route was read with: read it again", setting)));
        }
        let has_same_ways = options.map.is_none() || Traveller::of(&vehicle) == self.traveller;
        let road = match has_same_ways && options.of_road() == first.of_road() {
            true => self.road.clone(),
            false => Road::within(&self.track, &options, &self.surroundings, &vehicle)?,
        };
        let leeway = Leeway::of(&options, self.scenario.has_chargers());
        Trip::of(Journey { road, vehicle, options, leeway })
    }
}

impl Trip {
    /// The trip on the route at `path`, with `options` over the scenario beside it.
    pub fn read(path: impl AsRef<Path>, options: Options) -> Result<Self> {
        Route::read(path, options)?.trip(Options::default())
    }
}

pub(crate) fn read_track(path: &Path, scenario: &Scenario, given: &Options) -> Result<Track> {
    // A bad option is refused before a large file is read.
    layered(given.clone(), scenario)?;
    let mut track = scenario.track(path, given.track_choice())?;
    if let Some(path) = scenario.path() {
        track.notices.insert(0, Notice::ScenarioUsed { path: path.display().to_string() });
    }
    Ok(track)
}

/// `given` over the scenario, and the vehicle that they come to.
fn layered(given: Options, scenario: &Scenario) -> Result<(Options, Vehicle)> {
    check_options(&given)?;
    let options = given.clone().or(scenario.trip_options());
    let vehicle = options.chosen_vehicle()?;
    // A scenario's bounds on the charge hold only for a vehicle that has a battery.
    given.check_battery_of(&vehicle)?;
    Ok((options, vehicle))
}
