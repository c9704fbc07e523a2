//! The exports and the page of a plan or a front, for the command and the library alike.

use std::path::Path;

use rayon::prelude::*;

use super::export::{cue_sheet, drive_cycle, geojson, timed_gpx};
use super::folder::Folder;
use super::summary::Detail;
use super::{node_tables, page};
use crate::message::{Result, Wording};
use crate::report::{Front, Planned, Summary, front_rows};
use crate::trip::Journey;

/// Stages all of a plan's files but its figures. Returns a notice for each that the plan cannot have.
pub fn stage_plan(folder: &Folder, summary: &Summary) -> Result<Vec<String>> {
    folder.retire(["plan.svg", "plan.png", "plan.gpx", "plan.geojson"]);
    folder.retire(
        ["", "steady-", "careful-"]
            .into_iter()
            .flat_map(|driver| drive_cycle::NAMES.map(|name| format!("{driver}{name}"))),
    );
    let is_on_map = !summary.trip.road.positions_deg.is_empty();
    let has_cycles = summary.drive.time_s <= drive_cycle::LONGEST_S;
    let tasks: [(bool, &(dyn Fn() -> Result<()> + Sync)); 7] = [
        (is_on_map, &|| folder.write_with("plan.gpx", |writer| timed_gpx::write(summary, writer))),
        (is_on_map, &|| folder.write_with("plan.geojson", |writer| geojson::write(summary, writer))),
        (true, &|| folder.write("plan.html", page::plan(summary, &folder.wording))),
        (true, &|| node_tables::write_profile(folder, summary.trip, &summary.profile)),
        (true, &|| folder.write_with("cues.csv", |writer| cue_sheet::write(&summary.cues, writer))),
        (true, &|| folder.write_json("summary.json", &summary.json(&folder.wording))),
        (has_cycles, &|| drive_cycle::write(folder, "", summary.trip, &summary.profile)),
    ];
    tasks.par_iter().with_max_len(1).filter(|(applies, _)| *applies).try_for_each(|(_, task)| task())?;
    let lacks = [
        (!is_on_map).then_some("the route has no positions, so plan.gpx and plan.geojson are not written"),
        (!has_cycles).then_some("the drive takes over 30 days, so no drive cycles are written"),
    ];
    Ok(lacks.into_iter().flatten().map(str::to_owned).collect())
}

impl Planned {
    /// What the command prints.
    pub fn text(&self, wording: impl Into<Wording>) -> Result<String> {
        let detail = Detail { has_all_advice: false, has_cues: false, rest_of_advice: "the page" };
        self.summarised(|summary| Ok(summary.text_with(detail, &wording.into())))
    }

    /// The text of `plan.html`.
    pub fn page(&self, wording: impl Into<Wording>) -> Result<String> {
        self.summarised(|summary| Ok(page::plan(&summary, &wording.into())))
    }

    /// Writes the command's tables, exports and page into `folder`. Returns a notice for each that is left out.
    pub fn write(&self, folder: impl AsRef<Path>, wording: impl Into<Wording>) -> Result<Vec<String>> {
        let folder = Folder::create(folder.as_ref())?.worded(wording);
        let notices = self.summarised(|summary| stage_plan(&folder, &summary))?;
        folder.commit().map(|()| notices)
    }
}

impl Front {
    /// The text of `pareto.html`.
    pub fn page(&self, wording: impl Into<Wording>) -> Result<String> {
        page::front(&self.journey.trip()?, &self.points, self.solver, &wording.into())
    }

    /// Writes `pareto.csv` and `pareto.html` into `folder`.
    pub fn write(&self, folder: impl AsRef<Path>, wording: impl Into<Wording>) -> Result<()> {
        let (folder, trip) = (Folder::create(folder.as_ref())?, self.journey.trip()?);
        folder.retire(["pareto.svg", "pareto.png", "pareto.parquet"]);
        folder.write("pareto.html", page::front(&trip, &self.points, self.solver, &wording.into())?)?;
        folder.write_with("pareto.csv", |writer| {
            let mut table = csv::Writer::from_writer(writer);
            front_rows(&trip, &self.points).iter().try_for_each(|row| table.serialize(row))?;
            table.flush()
        })?;
        folder.commit()
    }
}

impl Journey {
    /// Writes `road.csv` into `folder`.
    pub fn write_road(&self, folder: impl AsRef<Path>) -> Result<()> {
        let folder = Folder::create(folder.as_ref())?;
        node_tables::write_road(&folder, &self.trip()?)?;
        folder.commit()
    }
}
