//! What went wrong in a run, and what its plans had to assume, gathered from its first table.

use std::path::Path;

use serde::Deserialize;

use super::kinds;
use super::labels::Labels;
use super::record::Record;
use crate::message::{Result, counted};
use crate::study::BETWEEN_NOTICES;

use crate::vehicle::Vehicle;

/// The kinds of notice that can make a saving or a time mean something else than it seems to.
const GRAVE: [&str; 14] = [
    "scenario_overridden",
    "solver_left_out",
    "general_limit_assumed",
    "over_gross_weight",
    "battery_would_not_last",
    "no_speed_limit",
    "partly_no_speed_limit",
    "no_heights",
    "not_converged",
    "file_cut_short",
    "sparse_points",
    "gap_in_points",
    "off_the_map",
    "tiles_missing",
];
const ROUTES_NAMED: usize = 3;

#[derive(Default, Deserialize)]
#[serde(default)]
struct JobRow {
    route: String,
    vehicle: String,
    reason: String,
    notice_kinds: String,
    notices: String,
}

/// All the notices of one kind.
pub struct Remark {
    kind: String,
    /// The words of the first, which differ from those of the others only in their numbers.
    words: String,
    jobs: usize,
    routes: Vec<String>,
}

#[derive(Default)]
pub struct Remarks {
    pub jobs: usize,
    /// For each job that has no result: whose it is, and why.
    pub failures: Vec<String>,
    /// The grave ones first.
    pub notices: Vec<Remark>,
}

impl Remark {
    pub fn is_grave(&self) -> bool {
        GRAVE.contains(&self.kind.as_str())
    }

    pub fn sentence(&self) -> String {
        let named = self.routes[..self.routes.len().min(ROUTES_NAMED)].join(", ");
        let others = match self.routes.len().saturating_sub(ROUTES_NAMED) {
            0 => String::new(),
            count => format!(" and {}", counted(count, "other route")),
        };
        let has_numbers = self.jobs > 1 && self.words.contains(|letter: char| letter.is_ascii_digit());
        let example = if has_numbers { ", such as" } else { "" };
        format!("in {}, on {named}{others}{example}: {}", counted(self.jobs, "job"), self.words)
    }
}

impl Remarks {
    pub fn read(run: &Path) -> Result<Self> {
        let (record, mut remarks) = (Record::read(run)?, Self::default());
        let study = kinds::stored(&record)?;
        let rows = Labels::of(study.keys()).stream_of::<JobRow>(run, study.tables()[0].table).into_iter().flatten();
        rows.flatten().filter(|row| !row.route.is_empty()).for_each(|row| remarks.add(&row));
        if remarks.jobs == 0 {
            remarks.failures = record.failures;
        }
        remarks.notices.sort_by_key(|remark| !remark.is_grave());
        Ok(remarks)
    }

    fn add(&mut self, row: &JobRow) {
        let (route, vehicle) = (row.route.as_str(), row.vehicle.as_str());
        self.jobs += 1;
        if !row.reason.is_empty() {
            self.failures.push(format!("{route} with {}: {}", Vehicle::title_of(vehicle), row.reason));
        }
        let mut words = row.notices.split(BETWEEN_NOTICES).filter(|words| !words.is_empty());
        for kind in row.notice_kinds.split_whitespace() {
            let words = words.next().map_or_else(|| kind.replace('_', " "), str::to_owned);
            let index = self.notices.iter().position(|known| known.kind == kind).unwrap_or_else(|| {
                self.notices.push(Remark { kind: kind.to_owned(), words, jobs: 0, routes: Vec::new() });
                self.notices.len() - 1
            });
            let remark = &mut self.notices[index];
            remark.jobs += 1;
            if remark.routes.last().is_none_or(|last| last != route) {
                remark.routes.push(route.to_owned());
            }
        }
    }
}
