//! A route that is read once, with its map and its terrain, for any number of journeys.

use std::path::Path;

use super::request::{Journey, Request};
use super::scenario::Scenario;
use crate::message::{Error, Result, Setting, say};
use crate::route::{Road, RoadOptions, Surroundings, Track};

/// A route's file, scenario, map and terrain, and the road that they first gave.
#[derive(Debug)]
pub struct LoadedRoute {
    request: Request,
    track: Track,
    scenario: Scenario,
    surroundings: Surroundings,
    options: RoadOptions,
    road: Road,
}

impl LoadedRoute {
    /// Reads the route at `path`, and all that `request` or the scenario beside it names.
    pub fn read(path: impl AsRef<Path>, request: &Request) -> Result<Self> {
        let (track, scenario) = request.read(path.as_ref())?;
        Self::new(track, scenario, request)
    }

    /// The same for a track that is already read.
    pub fn new(track: Track, scenario: Scenario, request: &Request) -> Result<Self> {
        let options = request.road_options(&scenario);
        options.check()?;
        let surroundings = Surroundings::read(options.map.as_deref(), options.terrain.as_deref(), [&track])?;
        let road = Road::within(&track, &options, &surroundings)?;
        Ok(Self { request: request.clone(), track, scenario, surroundings, options, road })
    }

    /// What `request` comes to, with no file of the route read again. It must name the same files as the first.
    pub fn journey(&self, request: &Request) -> Result<Journey> {
        let (first, options) = (&self.request, request.road_options(&self.scenario));
        let sources = [
            (Setting("map"), options.map == self.options.map),
            (Setting("terrain"), options.terrain == self.options.terrain),
            (Setting("track"), request.track == first.track),
            (Setting("segment"), request.segment == first.segment),
            (Setting("scenario"), request.scenario.unwrap_or(true) == first.scenario.unwrap_or(true)),
        ];
        if let Some((setting, _)) = sources.into_iter().find(|(_, is_same)| !is_same) {
            return Err(Error::input(say!("{} is not that which the route was read with: read it again", setting)));
        }
        request.on_road(&self.scenario, || match options == self.options {
            true => Ok(self.road.clone()),
            false => Road::within(&self.track, &options, &self.surroundings),
        })
    }
}
