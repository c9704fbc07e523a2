//! Cleans a track, and lays it on an even grid with its limits and stops.

use std::borrow::Cow;
use std::sync::Arc;

use super::clean::centreline::{Centreline, Reading};
use super::clean::tunnels::Repair;
use super::clean::{false_fixes, false_heights, heights};
use super::course::Course;
use super::law::Law;
use super::limits::Limits;
use super::road::Road;
use super::series::Interpolator;
use super::surroundings::Surroundings;
use super::track::Track;
use super::{curvature, size};
use crate::message::{Error, Notice, Result, Setting, say};
use crate::options::Options;

impl Road {
    /// Cleans and resamples `track`.
    pub fn new(track: &Track, options: &Options) -> Result<Self> {
        options.check()?;
        Self::within(track, options, &Surroundings::read(options.map.as_deref(), options.terrain.as_deref(), [track])?)
    }

    /// The same with a map and terrain that are already read, in place of those that `options` name.
    pub(crate) fn within(track: &Track, options: &Options, surroundings: &Surroundings) -> Result<Self> {
        options.check().and_then(|()| check_country(options))?;
        let mut road = Self::build(track, options, surroundings).map_err(|error| error.within(&track.source))?;
        if options.speed_limit_kmh.is_none() {
            road.find_laws(options.country.as_deref().map(Law::named).transpose()?);
        }
        Ok(road)
    }

    fn build(track: &Track, options: &Options, surroundings: &Surroundings) -> Result<Self> {
        let is_made_anew =
            surroundings.network.is_some() || surroundings.terrain.is_some() || options.smoothing_m.is_some();
        if let Some(rows) = track.grid.as_ref().filter(|_| !is_made_anew) {
            let as_it_is = Options { clean: Some(false), ..options.clone() };
            let mut road = Self::build(&track.as_table(rows), &as_it_is, surroundings)?;
            road.restore(rows, Course::new(rows[rows.len() - 1].distance_m - rows[0].distance_m, options)?);
            return Ok(road);
        }
        size::check_early(track, options)?;
        if track.distances_m.is_some() && (surroundings.network.is_some() || surroundings.terrain.is_some()) {
            return Err(Error::input(say!(
                "it has distances and no positions: leave out {} and {}",
                Setting("map"),
                Setting("terrain")
            )));
        }
        let mut track =
            if options.clean() { false_heights::mended(false_fixes::without(track)) } else { Cow::Borrowed(track) };
        let mut notices = track.notices.clone();
        if let Some(network) = &surroundings.network {
            let law = options.country.as_deref().map(Law::named).transpose()?;
            track = Cow::Owned(network.matched(&track, options.reverse(), law, &mut notices)?);
        }
        let track = &*track;
        let line = Centreline::new(track, options.clean(), &mut notices)?;
        let course = Course::new(line.length_m(), options)?;
        let steps = size::steps(course.length_m, options.step_m())?;
        let step_m = course.length_m / steps;
        let on_track = || (0..=steps as usize).map(|node| course.on_track(node as f64 * step_m));

        let ground =
            surroundings.terrain.as_ref().map(|terrain| terrain.along(&line, &mut notices)).transpose()?.flatten();
        let (curvature_per_m, heights) = rayon::join(
            || {
                let curvature = curvature::along(&line);
                on_track().map(|at_m| curvature.peak(at_m - 0.5 * step_m, at_m + 0.5 * step_m)).collect()
            },
            || heights::along(&line, ground, options, &mut notices),
        );
        let mut samples = Interpolator::new(&heights.raw.at_m);
        let raw_elevation_m: Vec<f64> = on_track().map(|at_m| samples.value(&heights.raw.height_m, at_m)).collect();
        let elevation_m = match &heights.cleaned {
            Some(grid) => on_track().map(|at_m| grid.at(at_m)).collect(),
            None => raw_elevation_m.clone(),
        };
        let driven_repair = |repair: &Repair| {
            course.stretch(repair.from_m, repair.to_m).map(|(from_m, to_m)| Repair { from_m, to_m, ..*repair })
        };
        let repairs: Vec<Repair> = heights.repairs.iter().filter_map(driven_repair).collect();
        notices.extend(heights::describe(&repairs));
        if let Some(to_km) = options.to_km.filter(|to_km| 1000.0 * to_km > line.length_m() + 1.0) {
            notices.push(Notice::RoadEndsEarly { distance_m: line.length_m(), to_km });
        }

        let mut road = Self {
            name: track.name.clone(),
            modelled: track.modelled,
            step_m,
            limits: Arc::new(Limits::new(
                elevation_m.len(),
                step_m,
                options.speed_limit_kmh.filter(|kmh| kmh.is_finite()),
            )),
            is_mapped: track.matched.is_some(),
            network: surroundings.network.clone(),
            rules: Vec::new(),
            laws: Vec::new(),
            surfaces: Vec::new(),
            controls: Vec::new(),
            signals: Vec::new(),
            stations: Vec::new(),
            structures: Vec::new(),
            names: Vec::new(),
            chargers: Vec::new(),
            elevation_m: Arc::new(elevation_m),
            raw_elevation_m: Arc::new(raw_elevation_m),
            curvature_per_m: Arc::new(curvature_per_m),
            positions_deg: Arc::new(if track.distances_m.is_none() {
                positions_deg(&line, on_track())
            } else {
                Vec::new()
            }),
            stops: Vec::new(),
            repairs,
            fixes: if options.reverse() { Vec::new() } else { fixes(&line, course) },
            planned: track.planned,
            notices,
        };
        road.furnish(track, &line, course, options)?;
        Ok(road)
    }
}

fn positions_deg(line: &Centreline, on_track_m: impl Iterator<Item = f64>) -> Vec<[f64; 2]> {
    let mut vertices = Interpolator::new(&line.distance_m);
    let position = |at_m: f64| {
        let (index, share) = vertices.locate(at_m);
        let (from, to) = (&line.vertices[index], &line.vertices[index + 1]);
        [from.lat_deg + share * (to.lat_deg - from.lat_deg), from.lon_deg + share * (to.lon_deg - from.lon_deg)]
    };
    on_track_m.map(position).collect()
}

fn fixes(line: &Centreline, course: Course) -> Vec<[f64; 2]> {
    let mut fixes: Vec<[f64; 2]> = Vec::new();
    for Reading { at_m, times_s, .. } in line.readings() {
        for time_s in times_s.into_iter().flatten() {
            if fixes.last().is_none_or(|&[before_s, _]| time_s > before_s) {
                fixes.push([time_s, course.driven(at_m)]);
            }
        }
    }
    fixes
}

pub fn check_country(options: &Options) -> Result<()> {
    options.country.as_deref().map(Law::named).transpose().map(drop)
}
