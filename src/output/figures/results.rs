//! Which figures each result has, for the command and the library alike.

use std::path::{Path, PathBuf};

use super::front::Curve;
use super::{evaluation, front, plan, replay, road};
use crate::message::{Result, Wording, place, say};
use crate::output::chart::{BLUE, Figure, draw_all};
use crate::output::print::Print;
use crate::output::terms::{describe_limits, energy_source, trip_title};
use crate::report::{Evaluated, Front, Planned, Replayed};
use crate::trip::{Trip, knee};

impl Planned {
    /// Writes the command's figure, `plan`, into `folder`, and gives the files.
    pub fn draw(&self, folder: impl AsRef<Path>, print: Print, wording: impl Into<Wording>) -> Result<Vec<PathBuf>> {
        let wording = wording.into();
        draw_all(vec![("plan".to_owned(), plan::figure(self, &wording))], folder.as_ref(), print, wording)
    }
}

impl Front {
    pub(crate) fn figure(&self, wording: &Wording) -> Figure {
        let (trip, count) = (&self.trip, self.points.len());
        let curve = Curve {
            label: trip.options.solver().to_string(),
            colour: BLUE,
            is_overlay: false,
            points: self.points.iter().map(|point| [point.lambda, point.time_s, point.energy_kwh]).collect(),
            knee: knee(&self.points),
            for_goal: None,
        };
        let subtitle =
            say!("{}, {count} values of λ. Limits: {}", place(trip.road.distance_m()), describe_limits(trip));
        let label = format!("Energy {} (kWh)", energy_source(trip.vehicle.energy_basis()));
        front::figure(trip_title(trip), wording.say(&subtitle), &label, &[curve]).crediting(trip.road.credit())
    }

    /// Writes the command's figure, `pareto`, into `folder`, and gives the files.
    pub fn draw(&self, folder: impl AsRef<Path>, print: Print, wording: impl Into<Wording>) -> Result<Vec<PathBuf>> {
        let wording = wording.into();
        draw_all(vec![("pareto".to_owned(), self.figure(&wording))], folder.as_ref(), print, wording)
    }
}

impl Trip {
    pub(crate) fn road_figures(&self, wording: &Wording) -> Vec<(String, Figure)> {
        let map = road::map(&self.road, wording).map(|figure| ("map".to_owned(), figure));
        [("elevation".to_owned(), road::elevation(self, wording))].into_iter().chain(map).collect()
    }

    /// Writes the command's figures of the road, `elevation` and `map`, into `folder`, and gives the files.
    pub fn draw_road(
        &self,
        folder: impl AsRef<Path>,
        print: Print,
        wording: impl Into<Wording>,
    ) -> Result<Vec<PathBuf>> {
        let wording = wording.into();
        draw_all(self.road_figures(&wording), folder.as_ref(), print, wording)
    }
}

impl Replayed {
    /// Writes the command's figure, as `replay`, into `folder`, and gives the files.
    pub fn draw(&self, folder: impl AsRef<Path>, print: Print, wording: impl Into<Wording>) -> Result<Vec<PathBuf>> {
        let wording = wording.into();
        let figure = replay::drive(&self.replay, &self.vehicle.name, &wording);
        draw_all(vec![("replay".to_owned(), figure)], folder.as_ref(), print, wording)
    }
}

impl Evaluated {
    /// Writes the command's figure, `evaluation`, into `folder`, and gives the files.
    pub fn draw(&self, folder: impl AsRef<Path>, print: Print, wording: impl Into<Wording>) -> Result<Vec<PathBuf>> {
        let wording = wording.into();
        draw_all(vec![("evaluation".to_owned(), evaluation::figure(self, &wording))], folder.as_ref(), print, wording)
    }
}
