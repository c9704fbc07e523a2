//! Any sweep or sample, as a stored experiment.

use std::path::Path;

use rayon::prelude::*;
use serde_json::json;

use crate::experiment::job::{Job, Output};
use crate::experiment::study::{Section, Shown, Study, shown};
use crate::message::{Result, Units};
use crate::output::folder::Folder;
use crate::output::table::Schema;
use crate::study::{Case, Context, Key, PlanTable, Plans};

impl Plans {
    fn schema(&self) -> Schema {
        Schema::new("plans", self.example())
    }

    fn stored(&self, run: &Path) -> Result<PlanTable> {
        self.schema().read(run).map(|rows| self.table(rows))
    }
}

impl Study for Plans {
    fn jobs(&self, context: &mut Context) -> Result<Vec<Job<'_>>> {
        let columns = json!(self.example());
        let job = |(lane, case): (usize, Case)| {
            let depends_on = json!(["plans", case.fingerprint(), self.prices, columns]);
            Job::new(lane, depends_on, move |_| Output::of_plan(&self.schema(), &case, self.row(&case)))
        };
        Ok(self.cases(context)?.into_iter().enumerate().map(job).collect())
    }

    fn tables(&self) -> Vec<Schema> {
        vec![self.schema()]
    }

    fn draw(&self, folder: &Folder) -> Result<Vec<String>> {
        let table = self.stored(folder.path())?;
        let (example, rows) = table.summary();
        Schema::new("summary", example).write(folder, rows)?;
        table.figures().into_par_iter().map(|(name, figure)| figure.save(folder, &name).map(|()| name)).collect()
    }

    fn section(&self) -> Section {
        let counts = [shown("plans", "Plans"), shown("failed", "Failed"), shown("not_optimal", "Not proven optimal")];
        let table = self.table(Vec::new());
        let is_sampled = table.is_sampled();
        let spread = |column: &str| {
            let bound = |ending: &str, words: &str| Shown {
                heading: words.to_owned(),
                ..Shown::named(&format!("{column}_{ending}"), column)
            };
            let bounds = [bound("p05", "5 % point"), bound("p95", "95 % point")].into_iter().filter(|_| is_sampled);
            Vec::from_iter([Shown::named(&format!("{column}_median"), column)].into_iter().chain(bounds))
        };
        let names = [shown("route", "Route"), shown("vehicle", "Vehicle"), shown("goal", "Goal")];
        Section {
            title: "Plans",
            method: "Each route is planned for each vehicle, each combination of the swept keys, and each draw of the sampled ones.",
            table_caption: if is_sampled { "Medians over the draws." } else { "One row for each plan." },
            columns: names
                .into_iter()
                .chain(table.summarised().into_iter().flat_map(spread))
                .chain(counts.into_iter().skip(usize::from(!is_sampled)))
                .collect(),
            route_columns: Vec::new(),
            is_of_the_paper: false,
            captions: &[("sensitivity", "The share of the variance that each key explains alone. ")],
        }
    }

    fn conclusions(&self, run: &Path) -> Result<Vec<String>> {
        Ok(self.stored(run)?.findings())
    }

    fn keys(&self) -> &[Key] {
        Plans::keys(self)
    }

    fn units(&self) -> Units {
        Plans::units(self)
    }

    fn seed(&self) -> Option<u64> {
        Plans::keys(self).iter().any(|key| key.is_sampled).then(|| Plans::seed(self))
    }
}
