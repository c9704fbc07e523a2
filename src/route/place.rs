//! Puts limits, stops, structures, names and chargers at the nodes of a road.

use super::clean::centreline::Centreline;
use super::course::Course;
use super::limits::Limits;
use super::options::RoadOptions;
use super::road::Road;
use super::rules::{Charger, LimitSource, Posted, SpeedLimit};
use super::track::{Matched, Structure, Track};
use crate::error::{Error, Result};
use crate::units::place;

impl Road {
    pub(super) fn furnish(
        &mut self,
        track: &Track,
        line: &Centreline,
        course: Course,
        options: &RoadOptions,
    ) -> Result<()> {
        let own = (&track.limits, &track.stops, &track.chargers, line.length_m());
        for (limits, stops, chargers, length_m) in
            [own, (&options.limits, &options.stops, &options.chargers, course.length_m)]
        {
            limits.iter().try_for_each(|limit| check_on_road("a limit", limit.from_km, length_m))?;
            stops.iter().try_for_each(|stop| check_on_road("a stop", stop.at_km, length_m))?;
            chargers.iter().try_for_each(|charger| check_on_road("a charger", charger.at_km, length_m))?;
        }
        let limits = |class: usize| posted(self.limits.clone(), class, track, line, course, &options.limits);
        (self.limits, self.heavy_limits) = (limits(0), track.matched.as_ref().map(|_| limits(1)));
        let driven = |&(from_m, to_m, what): &(f64, f64, Structure)| {
            course.stretch(from_m, to_m).map(|(from_m, to_m)| (from_m, to_m, what))
        };
        self.structures = line.structures.iter().filter_map(driven).collect();
        self.structures.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.place_names(track, line, course);
        self.place_stops(track, line, course, options);
        self.place_chargers(track, line, course, options);
        Ok(())
    }

    fn node_at(&self, at_m: f64) -> usize {
        ((at_m / self.step_m).round() as usize).min(self.nodes() - 1)
    }

    fn place_names(&mut self, track: &Track, line: &Centreline, course: Course) {
        let Some(Matched { names, .. }) = &track.matched else { return };
        let ends_m = names.iter().skip(1).map(|&(index, _)| line.at_point_m(index as f64)).chain([line.length_m()]);
        let driven = |((index, name), end_m): (&(usize, Option<Box<str>>), f64)| {
            let (from_m, to_m) = course.stretch(line.at_point_m(*index as f64), end_m)?;
            Some((from_m, to_m, name.clone()?))
        };
        self.names = names.iter().zip(ends_m).filter_map(driven).collect();
        self.names.sort_by(|a, b| a.0.total_cmp(&b.0));
    }

    fn place_stops(&mut self, track: &Track, line: &Centreline, course: Course, options: &RoadOptions) {
        let on_track = track
            .stops
            .iter()
            .filter_map(|stop| Some((course.place((1000.0 * stop.at_km).min(line.length_m()))?, stop.wait_s)));
        let given = on_track.chain(options.stops.iter().map(|stop| (1000.0 * stop.at_km, stop.wait_s)));
        let mut stops = std::collections::BTreeMap::new();
        given.for_each(|(at_m, wait_s)| *stops.entry(self.node_at(at_m)).or_insert(0.0) += wait_s);

        let ferries = self.structures.iter().filter(|(.., what)| *what == Structure::Ferry).map(|&(at_m, ..)| at_m);
        let signs = track
            .matched
            .iter()
            .flat_map(|matched| &matched.stop_signs)
            .filter_map(|&index| course.place(line.at_point_m(index)));
        for node in ferries.chain(signs).map(|at_m| self.node_at(at_m)) {
            // Two nodes at rest side by side cannot be driven, and one stop serves for both.
            if (2..self.nodes() - 2).contains(&node) && stops.range(node - 1..=node + 1).next().is_none() {
                stops.insert(node, 0.0);
            }
        }
        self.stops = stops.into_iter().collect();
    }

    fn place_chargers(&mut self, track: &Track, line: &Centreline, course: Course, options: &RoadOptions) {
        let mapped = track
            .matched
            .iter()
            .flat_map(|matched| &matched.chargers)
            .map(|&(index, charger)| (line.at_point_m(index), charger));
        let on_track = mapped
            .chain(track.chargers.iter().map(|&charger| ((1000.0 * charger.at_km).min(line.length_m()), charger)));
        let driven = on_track.filter_map(|(at_m, charger)| Some((course.place(at_m)?, charger)));
        let all = driven.chain(options.chargers.iter().map(|&charger| (1000.0 * charger.at_km, charger)));
        self.chargers =
            all.map(|(at_m, charger)| (self.node_at(at_m), Charger { at_km: at_m / 1000.0, ..charger })).collect();
        self.chargers.sort_by_key(|&(node, _)| node);
    }
}

/// `class` is 0 for a car and 1 for a heavy vehicle.
fn posted(
    mut limits: Limits,
    class: usize,
    track: &Track,
    line: &Centreline,
    course: Course,
    given: &[SpeedLimit],
) -> Limits {
    let mut post_on_track = |from_m: f64, to_m: f64, limit: Posted| {
        course.stretch(from_m, to_m).into_iter().for_each(|stretch| limits.post(stretch, limit));
    };
    for (vertex, pair) in line.vertices.iter().zip(line.distance_m.windows(2)) {
        vertex
            .limit_kmh
            .into_iter()
            .for_each(|kmh| post_on_track(pair[0], pair[1], Posted { kmh, source: LimitSource::File }));
    }
    let mut first = 0;
    for run in track.matched.iter().flat_map(|matched| matched.limits.chunk_by(|a, b| a == b)) {
        let [from_m, to_m] = [first, first + run.len()].map(|index| line.at_point_m(index as f64));
        run[0].into_iter().for_each(|limits| post_on_track(from_m, to_m, limits[class]));
        first += run.len();
    }
    let as_given = |limit: &SpeedLimit| Posted { kmh: limit.kmh, source: LimitSource::Given };
    track.limits.iter().for_each(|limit| post_on_track(1000.0 * limit.from_km, 1000.0 * limit.to_km, as_given(limit)));
    given.iter().for_each(|limit| limits.post((1000.0 * limit.from_km, 1000.0 * limit.to_km), as_given(limit)));
    limits
}

/// Summaries round a length to 10 m, so a place that far past the end still means the end.
fn check_on_road(what: &str, at_km: f64, length_m: f64) -> Result<()> {
    if 1000.0 * at_km > length_m + 10.0 {
        return Err(Error::input(format!(
            "{what} at {at_km} km is past the end of the road: put it within {}",
            place(length_m)
        )));
    }
    Ok(())
}
