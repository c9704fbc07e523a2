//! Cleans a track, and lays it on a grid with its limits and stops.

use std::borrow::Cow;
use std::sync::Arc;

use super::bends::Bends;
use super::clean::centreline::{Centreline, Reading};
use super::clean::tunnels::Repair;
use super::clean::{false_fixes, false_heights, heights};
use super::course::Course;
use super::furniture::Furniture;
use super::law::{Law, Traveller};
use super::limits::Limits;
use super::road::Road;
use super::series::{Grid, Interpolator};
use super::surroundings::Surroundings;
use super::track::Track;
use super::{curvature, grading, grid, size};
use crate::message::{Error, Notice, Result, Setting, say};
use crate::options::Options;
use crate::planner::{Solver, Spacing};
use crate::vehicle::Vehicle;

/// On an even grid, a node that is further than this from its timed light moves to it.
const ON_LINE_M: f64 = 0.01;

impl Road {
    /// Cleans and resamples `track`. On a map, it takes the ways that are open to the vehicle of `options`.
    pub fn new(track: &Track, options: &Options) -> Result<Self> {
        options.check()?;
        let surroundings = Surroundings::read(options.map.as_deref(), options.terrain.as_deref(), [track])?;
        let vehicle = if options.map.is_some() { options.chosen_vehicle()? } else { Vehicle::default() };
        Self::within(track, options, &surroundings, &vehicle)
    }

    /// The same with a map and terrain that are already read, and a vehicle, in place of those that `options` name.
    pub(crate) fn within(
        track: &Track,
        options: &Options,
        surroundings: &Surroundings,
        vehicle: &Vehicle,
    ) -> Result<Self> {
        options.check().and_then(|()| check_country(options))?;
        let mut road =
            Self::build(track, options, surroundings, vehicle, None).map_err(|error| error.within(&track.source))?;
        if options.speed_limit_kmh.is_none() {
            road.find_laws(options.country.as_deref().map(Law::named).transpose()?);
        }
        Ok(road)
    }

    /// `known_m` are the nodes of a road that was laid out before.
    fn build(
        track: &Track,
        options: &Options,
        surroundings: &Surroundings,
        vehicle: &Vehicle,
        known_m: Option<&[f64]>,
    ) -> Result<Self> {
        let is_made_anew =
            surroundings.network.is_some() || surroundings.terrain.is_some() || options.smoothing_m.is_some();
        if let Some(rows) = track.grid.as_ref().filter(|_| !is_made_anew) {
            let as_it_is = Options { clean: Some(false), ..options.clone() };
            let course = Course::new(rows[rows.len() - 1].distance_m - rows[0].distance_m, options)?;
            let mut road = Self::build(
                &track.as_table(rows),
                &as_it_is,
                surroundings,
                vehicle,
                Some(&grid::places_m(rows, course)),
            )?;
            road.restore(rows, course);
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
        let logged_speeds = track.points.iter().filter_map(|point| Some([point.time_s?, point.speed_mps?])).collect();
        if let Some(network) = &surroundings.network {
            let law = options.country.as_deref().map(Law::named).transpose()?;
            track =
                Cow::Owned(network.matched(&track, options.reverse(), law, &Traveller::of(vehicle), &mut notices)?);
        }
        let track = &*track;
        let line = Centreline::new(track, options.clean(), &mut notices)?;
        let course = Course::new(line.length_m(), options)?;
        let furniture = Furniture::new(track, &line, course, options)?;
        let given = match (options.even_step_m(), known_m.filter(|known_m| known_m.len() > 2)) {
            (Some(step_m), _) => Some(even(course.length_m, step_m, &furniture, options.solver())?),
            (None, known_m) => known_m.map(|known_m| grading::kept(known_m, &furniture)),
        };

        let ground =
            surroundings.terrain.as_ref().map(|terrain| terrain.along(&line, &mut notices)).transpose()?.flatten();
        let (curvature, heights) =
            rayon::join(|| curvature::along(&line), || heights::along(track, &line, ground, options, &mut notices));
        let raw_at = |places_m: &[f64]| {
            let mut samples = Interpolator::new(&heights.raw.at_m);
            Vec::from_iter(places_m.iter().map(|&at_m| samples.value(&heights.raw.height_m, course.on_track(at_m))))
        };
        let cleaned_at = |places_m: &[f64]| match &heights.cleaned {
            Some(grid) => places_m.iter().map(|&at_m| grid.at(course.on_track(at_m))).collect(),
            None => raw_at(places_m),
        };
        let (spacing, curvature_per_m) = match given {
            Some(spacing) => (spacing.clone(), peaks(&curvature, &spacing, course)),
            None => {
                let bends = bends(&curvature, course);
                grading::graded(&bends, &cleaned_at(&bends.at_m), &furniture)
            }
        };
        let places_m = Vec::from_iter(spacing.places_m());
        let (raw_elevation_m, elevation_m) = (raw_at(&places_m), cleaned_at(&places_m));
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
            limits: Arc::new(Limits::new(places_m.len(), spacing.clone(), furniture.everywhere_kmh)),
            spacing,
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
                positions_deg(&line, places_m.iter().map(|&at_m| course.on_track(at_m)))
            } else {
                Vec::new()
            }),
            stops: Vec::new(),
            repairs,
            fixes: if options.reverse() { Vec::new() } else { fixes(&line, course) },
            logged_speeds,
            planned: track.planned,
            notices,
        };
        road.furnish(furniture)?;
        Ok(road)
    }
}

/// Steps of at most `step_m`. The node nearest to a timed light moves to its line, unless `solver` cannot take that.
fn even(length_m: f64, step_m: f64, furniture: &Furniture, solver: Solver) -> Result<Spacing> {
    let steps = size::steps(length_m, step_m)?;
    let spacing = Spacing::even(length_m / steps, steps as usize);
    let is_off = |&(node, at_m): &(usize, f64)| {
        (1..steps as usize).contains(&node) && (spacing.at_m(node) - at_m).abs() > ON_LINE_M && solver == Solver::Exact
    };
    let moves = Vec::from_iter(furniture.timed_lights_m().map(|at_m| (spacing.nearest(at_m), at_m)).filter(is_off));
    if moves.is_empty() {
        return Ok(spacing);
    }
    let mut places_m = Vec::from_iter(spacing.places_m());
    moves.into_iter().for_each(|(node, at_m)| places_m[node] = at_m);
    Ok(Spacing::of(places_m))
}

/// The greatest curvature within half a step of each node, as in the paper.
fn peaks(curvature: &Grid, spacing: &Spacing, course: Course) -> Vec<f64> {
    let half_m = 0.5 * spacing.mean_m;
    spacing
        .places_m()
        .map(|at_m| course.on_track(at_m))
        .map(|at_m| curvature.peak(at_m - half_m, at_m + half_m))
        .collect()
}

/// The samples of `curvature` that are driven, and both ends of the drive.
fn bends(curvature: &Grid, course: Course) -> Bends {
    let cells_m = (0..curvature.values.len()).map(|cell| course.driven(cell as f64 * curvature.spacing_m));
    let mut at_m = Vec::from_iter(cells_m.filter(|at_m| (1e-3..course.length_m - 1e-3).contains(at_m)));
    if !at_m.is_sorted() {
        at_m.reverse();
    }
    let at_m = [&[0.0], &at_m[..], &[course.length_m]].concat();
    let values = Vec::from_iter(at_m.iter().map(|&at_m| curvature.at(course.on_track(at_m))));
    Bends::of_samples(at_m, &values)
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
