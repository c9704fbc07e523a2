//! What is said and written of an evaluated profile.

use std::path::Path;

use super::csv_file;
use super::folder::Folder;
use super::terminal::{labelled, line, titled};
use super::terms::{amount, describe_parts, energy_lines, road_lines, trip_title};
use crate::message::{Message, Result, Unit, Wording, clock, counted, place, say};
use crate::planner::Status;
use crate::report::{Evaluated, Report};
use crate::trip::Breach;

impl Evaluated {
    /// What the command prints.
    pub fn text(&self, wording: impl Into<Wording>) -> String {
        let (trip, km) = (&self.trip, self.trip.road.distance_m() / 1000.0);
        let mut lines =
            vec![line("Profile", say!("{}: {} in {}", self.source, Unit::Kilometre.of(km, 2), clock(self.time_s())))];
        lines.extend(energy_lines(&trip.vehicle, self.energy_kwh(), km));
        lines.extend([line("Spent on", describe_parts(&self.score.breakdown)), line("Best plan", self.verdict())]);
        lines.extend(labelled("Breaches", self.breach_lines()).into_iter().chain(road_lines(trip)));
        titled(&trip_title(trip), &lines, &wording.into())
    }

    pub(crate) fn verdict(&self) -> Message {
        let Some(best) = &self.best else { return say!("none within the limits is as fast") };
        let (vehicle, excess_kwh) = (&self.trip.vehicle, self.energy_kwh() - best.drive.energy_kwh);
        let excess = match self.excess_percent() {
            Some(percent) if percent.abs() < 0.005 => say!("the same"),
            Some(percent) => say!("{:.2} % {}", percent.abs(), if percent < 0.0 { "less" } else { "more" }),
            None => say!("{} {}", amount(vehicle, excess_kwh.abs()), if excess_kwh < 0.0 { "less" } else { "more" }),
        };
        let doubt = if best.drive.status == Status::Optimal { "" } else { " (not proven optimal)" };
        say!(
            "{} in {}{doubt}; the profile uses {}",
            amount(vehicle, best.drive.energy_kwh),
            clock(best.drive.time_s),
            excess
        )
    }

    /// One for each limit that is broken, with its worst breach.
    fn breach_lines(&self) -> Vec<Message> {
        let mut breaches = self.breaches().to_vec();
        breaches.sort_by(|a, b| a.limit.cmp(&b.limit).then(b.excess.total_cmp(&a.excess)));
        let describe = |same: &[Breach]| {
            let Breach { limit, distance_m, value, allowed, unit, .. } = same[0];
            let shown = |value: f64| {
                if unit == "km/h" { say!("{}", Unit::KmPerHour.of(value, 1)) } else { say!("{value:.2} {unit}") }
            };
            let (limit, times) = (limit.to_string().replace('_', " "), counted(same.len(), "place"));
            say!("{limit} in {times}, the worst at {}: {} against {}", place(distance_m), shown(value), shown(allowed))
        };
        let lines = breaches.chunk_by(|a, b| a.limit == b.limit).map(describe);
        lines.chain(breaches.is_empty().then(|| say!("none"))).collect()
    }

    pub(crate) fn stage(&self, folder: &Folder) -> Result<()> {
        folder.retire(["evaluation.svg", "evaluation.png"]);
        csv_file::write(folder, "evaluation.csv", &self.table())?;
        folder.write_json("evaluation.json", &self.json(&folder.wording))
    }

    /// Writes `evaluation.csv` and `evaluation.json` into `folder`.
    pub fn write(&self, folder: impl AsRef<Path>, wording: impl Into<Wording>) -> Result<()> {
        let folder = Folder::create(folder.as_ref())?.worded(wording);
        self.stage(&folder)?;
        folder.commit()
    }
}
