//! The exports and the page of a plan or a front, for the command and the library alike.

use std::path::Path;

use rayon::prelude::*;

use super::export::{cue_sheet, drive_cycle, geojson, timed_gpx};
use super::folder::Folder;
use super::summary::Detail;
use super::terms::trip_title;
use super::{csv_file, page};
use crate::message::{Result, Wording};
use crate::report::{Front, Planned, Report};
use crate::trip::Trip;

const BRIEF: Detail = Detail { has_all_advice: false, has_cues: false, rest_of_advice: "the page" };

/// Stages all of a plan's files but its figures. Returns a notice for each that the plan cannot have.
pub fn stage_plan(folder: &Folder, planned: &Planned) -> Result<Vec<String>> {
    folder.retire(["plan.svg", "plan.png", "plan.gpx", "plan.geojson", "problem.json"]);
    folder.retire(
        ["", "steady-", "careful-"]
            .into_iter()
            .flat_map(|driver| drive_cycle::NAMES.map(|name| format!("{driver}{name}"))),
    );
    let is_on_map = !planned.trip.road.positions_deg.is_empty();
    let has_cycles = planned.drive.time_s <= drive_cycle::LONGEST_S;
    let tasks: [(bool, &(dyn Fn() -> Result<()> + Sync)); 7] = [
        (is_on_map, &|| folder.write_with("plan.gpx", |writer| timed_gpx::write(planned, writer))),
        (is_on_map, &|| folder.write_with("plan.geojson", |writer| geojson::write(planned, writer))),
        (true, &|| folder.write("plan.html", page::plan(planned, &folder.wording))),
        (true, &|| csv_file::write(folder, "profile.csv", &planned.table())),
        (true, &|| folder.write_with("cues.csv", |writer| cue_sheet::write(&planned.cues, writer))),
        (true, &|| folder.write_json("summary.json", &planned.json(&folder.wording))),
        (has_cycles, &|| drive_cycle::write(folder, "", &planned.trip, &planned.profile)),
    ];
    tasks.par_iter().with_max_len(1).filter(|(applies, _)| *applies).try_for_each(|(_, task)| task())?;
    let lacks = [
        (!is_on_map).then_some("the route has no positions, so plan.gpx and plan.geojson are not written"),
        (!has_cycles).then_some("the drive takes over 30 days, so no drive cycles are written"),
    ];
    Ok(lacks.into_iter().flatten().map(str::to_owned).collect())
}

/// Stages all of a front's files but its figures and its Parquet table.
pub fn stage_front(folder: &Folder, front: &Front) -> Result<()> {
    folder.retire(["pareto.svg", "pareto.png", "pareto.parquet"]);
    folder.write("pareto.html", page::front(front, &folder.wording)?)?;
    csv_file::write(folder, "pareto.csv", &front.table())
}

pub fn stage_road(folder: &Folder, trip: &Trip) -> Result<()> {
    folder.retire(["elevation.svg", "elevation.png", "map.svg", "map.png"]);
    csv_file::write(folder, "road.csv", &trip.table())
}

impl Planned {
    /// What the command prints.
    pub fn text(&self, wording: impl Into<Wording>) -> String {
        self.text_with(BRIEF, &wording.into())
    }

    /// Its title, and the label and the text of each of its lines, with the figures before the advice.
    pub fn facts(&self, wording: impl Into<Wording>) -> (String, Vec<(String, String)>) {
        let (wording, lines) = (wording.into(), [self.lines(), self.advice_lines(BRIEF)].concat());
        (trip_title(&self.trip), lines.into_iter().map(|line| (line.label, wording.say(&line.text))).collect())
    }

    /// The text of `plan.html`.
    pub fn page(&self, wording: impl Into<Wording>) -> String {
        page::plan(self, &wording.into())
    }

    /// Writes the command's tables, exports and page into `folder`. Returns a notice for each that is left out.
    pub fn write(&self, folder: impl AsRef<Path>, wording: impl Into<Wording>) -> Result<Vec<String>> {
        let folder = Folder::create(folder.as_ref())?.worded(wording);
        let notices = stage_plan(&folder, self)?;
        folder.commit().map(|()| notices)
    }
}

impl Front {
    /// The text of `pareto.html`.
    pub fn page(&self, wording: impl Into<Wording>) -> Result<String> {
        page::front(self, &wording.into())
    }

    /// Writes `pareto.csv` and `pareto.html` into `folder`.
    pub fn write(&self, folder: impl AsRef<Path>, wording: impl Into<Wording>) -> Result<()> {
        let folder = Folder::create(folder.as_ref())?.worded(wording);
        stage_front(&folder, self)?;
        folder.commit()
    }
}

impl Trip {
    /// Writes `road.csv` into `folder`.
    pub fn write_road(&self, folder: impl AsRef<Path>) -> Result<()> {
        let folder = Folder::create(folder.as_ref())?;
        stage_road(&folder, self)?;
        folder.commit()
    }
}
