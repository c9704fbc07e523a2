//! One self-contained page over every run in a results folder, laid out as a paper's results are.

use std::fs;
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use maud::{Markup, PreEscaped, html};

use super::kinds;
use super::record::{Machine, Record, stored_runs};
use super::remarks::{Remark, Remarks};
use super::report_tables::Stored;
use super::study::{Section, Shown, Study, shown};
use crate::message::{Result, Units, counted};
use crate::output::chart::NARROW_ENDING;
use crate::output::escape::plain;
use crate::output::folder::{self, Folder};
use crate::output::page;
use crate::study::distinct;

/// The names of a run's figures, one on each line, in the order to show them.
pub const FIGURE_LIST: &str = "figures.txt";
/// A large study's page shows only its first figures, routes and failures.
const MOST_FIGURES: usize = 40;
const MOST_ROUTES: usize = 40;
const MOST_FAILURES: usize = 10;

/// The page so far. Sections, tables and figures are each numbered through it.
#[derive(Default)]
struct StudyReport {
    /// Each study's conclusion, with its failures and notices.
    lead: Vec<Markup>,
    body: Vec<Markup>,
    sections: usize,
    tables: usize,
    figures: usize,
    cites_paper: bool,
}

pub fn write(results: &Path) -> Result<()> {
    let _lock = folder::lock(&results.join(".lock"))?;
    let mut report = StudyReport::default();
    for run in stored_runs(results)? {
        // One run that cannot be read should not cost the others their report.
        if let Err(error) = report.add(&run) {
            report.lead.push(html! { p.trouble { (plain(&error.to_string())) } });
        }
    }
    let body = html! {
        article {
            @for part in report.lead.iter().chain(&report.body) { (part) }
            @if report.cites_paper { (PreEscaped(include_str!("on_the_paper.html"))) }
        }
    };
    let folder = Folder::create(results)?;
    folder.write("report.html", page::document("ecopace results", include_str!("report.css"), body))?;
    folder.commit()
}

fn listed_figures(run: &Path) -> Vec<String> {
    let list = fs::read_to_string(run.join(FIGURE_LIST)).unwrap_or_default();
    list.lines().filter(|name| !name.contains(['/', '\\'])).map(str::to_owned).collect()
}

/// The figures that `run` lists and holds.
pub fn figure_names(run: &Path) -> Vec<String> {
    listed_figures(run).into_iter().filter(|name| run.join(format!("{name}.svg")).is_file()).collect()
}

/// Lets the listed figures go, unless they are drawn again.
pub fn retire_figures(folder: &Folder) {
    let names = listed_figures(folder.path());
    folder.retire(names.iter().flat_map(|name| ["svg", "png", NARROW_ENDING].map(|ending| format!("{name}.{ending}"))));
}

fn list(sentences: impl Iterator<Item = String>) -> Markup {
    html! { ul { @for sentence in sentences { li { (plain(&sentence)) } } } }
}

/// Failures and grave notices stand out, and the other notices fold away.
fn trouble(remarks: &Remarks) -> Markup {
    let (grave, others) = remarks.notices.split_at(remarks.notices.partition_point(Remark::is_grave));
    let failed = remarks.failures.len();
    let of_all = match remarks.jobs {
        0 => counted(failed, "job"),
        jobs => format!("{failed} of {}", counted(jobs, "job")),
    };
    let more = (failed > MOST_FAILURES).then(|| format!("and {} more", failed - MOST_FAILURES));
    html! {
        @if failed > 0 {
            div.trouble {
                p { b { (of_all) " gave no plan." } }
                (list(remarks.failures.iter().take(MOST_FAILURES).cloned().chain(more)))
            }
        }
        @if !grave.is_empty() {
            div.trouble { p { b { "Read these figures with care." } } (list(grave.iter().map(Remark::sentence))) }
        }
        @if !others.is_empty() {
            details.quiet { summary { (counted(others.len(), "lesser notice")) } (list(others.iter().map(Remark::sentence))) }
        }
    }
}

fn provenance(record: &Record) -> Markup {
    html! {
        details.quiet {
            summary { "How this was run" }
            @for Machine { date, version, compiler, cpu, threads, .. } in &record.machines {
                p { (plain(&format!("{date}: ecopace {version}, {compiler}, {cpu}, {threads} threads"))) }
            }
            pre { @for line in record.experiment.lines() { (plain(line)) "\n" } }
        }
    }
}

/// Adds a column for each varied key after the vehicle's, and those that say what the numbers rest on.
fn add_setup(columns: &mut Vec<Shown>, study: &dyn Study) {
    let Some(vehicle) = columns.iter().position(|shown| shown.column == "vehicle") else { return };
    let is_new = |name: &&str| columns.iter().all(|shown| shown.column != *name);
    let keys = study.keys().iter().filter(|key| key.is_varied).map(|key| key.name.as_str());
    let added = Vec::from_iter(
        distinct(keys.chain(["style", "limits"])).into_iter().filter(is_new).map(|key| Shown::named(key, key)),
    );
    columns.splice(vehicle + 1..=vehicle, added);
    if let Some(energy) =
        columns.iter().rposition(|shown| shown.column.contains("kwh") && shown.column != "battery_kwh")
    {
        columns.insert(energy + 1, shown("energy_basis", "Energy counted"));
    }
    columns.push(shown("plan_status", "Plan"));
}

impl StudyReport {
    fn add(&mut self, run: &Path) -> Result<()> {
        let (record, remarks) = (Record::read(run)?, Remarks::read(run)?);
        let study = kinds::stored(&record)?;
        self.sections += 1;
        let (mut section, units, number) = (study.section(), study.units(), self.sections);
        [&mut section.columns, &mut section.route_columns].into_iter().for_each(|columns| add_setup(columns, &*study));
        let title = html! { (number) ". " (section.title) " " span.quiet { "(" (plain(&record.name)) ")" } };
        // A run with no summary has no conclusions, and still shows its figures.
        let conclusions = study.conclusions(run).unwrap_or_default().join(" ");
        self.lead.push(html! {
            h2 { a href={ "#section-" (number) } { (title) } }
            p.conclusion { (plain(&conclusions)) }
            (trouble(&remarks))
        });
        self.body.push(html! { h2.section id={ "section-" (number) } { (title) } p { (section.method) } });
        if let Some(summary) = Stored::read(run, "summary").filter(|_| !section.columns.is_empty()) {
            let caption = self.numbered(html! { (section.table_caption) });
            self.body.push(summary.table(&summary.rows, &section.columns, caption, units));
        }
        let by_route =
            (!section.route_columns.is_empty()).then(|| Stored::read(run, study.tables()[0].table)).flatten();
        self.add_figures(run, &*study, by_route.as_ref());
        by_route.iter().for_each(|stored| self.add_routes(stored, &section, units));
        self.body.push(provenance(&record));
        self.cites_paper |= section.is_of_the_paper;
        Ok(())
    }

    fn numbered(&mut self, caption: Markup) -> Markup {
        self.tables += 1;
        html! { b { "Table " (self.tables) "." } " " (caption) }
    }

    fn add_routes(&mut self, stored: &Stored, section: &Section, units: Units) {
        let about = if section.columns.is_empty() { section.table_caption } else { "" };
        let mut routes = stored.routes();
        for (id, title, rows) in routes.by_ref().take(MOST_ROUTES) {
            let caption = self.numbered(html! { (plain(&title)) " " span.quiet { "(" (plain(id)) ")" } ". " (about) });
            self.body.push(stored.table(rows, &section.route_columns, caption, units));
        }
        if let count @ 1.. = routes.count() {
            self.body.push(html! { p { "The experiment’s tables have " (counted(count, "more route")) "." } });
        }
    }

    fn add_figures(&mut self, run: &Path, study: &dyn Study, by_route: Option<&Stored>) {
        let (section, folder) = (study.section(), run.file_name().unwrap_or_default().to_string_lossy());
        let title = |route: &str| by_route?.routes().find(|(id, ..)| *id == route).map(|(_, title, _)| title);
        let names = figure_names(run);
        for name in names.iter().take(MOST_FIGURES) {
            let source = |ending: &str| {
                let svg = fs::read(run.join(format!("{name}.{ending}"))).ok()?;
                Some(format!("data:image/svg+xml;base64,{}", STANDARD.encode(svg)))
            };
            let Some(svg) = source("svg") else { continue };
            let captioned =
                section.captions.iter().find_map(|(end, caption)| Some((name.strip_suffix(end)?, *caption)));
            let caption = plain(&match captioned.unwrap_or((name, "")) {
                ("", caption) => caption.to_owned(),
                (route, caption) => format!("{}. {caption}", title(route).unwrap_or(route.to_owned())),
            });
            let table = format!("{}.csv", study.source_of(name));
            self.figures += 1;
            self.body.push(html! {
                figure {
                    picture {
                        @if let Some(narrow) = source(NARROW_ENDING) { source media="(max-width: 40rem)" srcset=(narrow); }
                        img alt=(caption) src=(svg);
                    }
                    figcaption {
                        b { "Figure " (self.figures) "." } " " (caption)
                        @if run.join(&table).is_file() { " " a href={ "./" (folder) "/" (table) } { (table) } }
                    }
                }
            });
        }
        if names.len() > MOST_FIGURES {
            self.body
                .push(html! { p { (names.len() - MOST_FIGURES) " more figures are in the experiment’s folder." } });
        }
    }
}
