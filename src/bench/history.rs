//! The stored runs, one JSON line each, and the verdict on a new one.

use std::collections::BTreeMap;
use std::fmt;
use std::fs::{self, File};
use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use crate::experiment::Machine;
use crate::experiment::statistics::median;
use crate::input::yaml::FORMAT;
use crate::message::{Error, Result};
use crate::output::chart::{Axis, Figure, INK, Mark, Panel, palette};
use crate::output::folder::{self, Folder};

const FILE: &str = "history.jsonl";
/// A run is judged against the median of this many earlier ones.
const RECENT_RUNS: usize = 7;
/// How much slower counts as a regression: on the same CPU, and where only others are on record.
const SAME_CPU_LIMIT: f64 = 1.25;
const OTHER_CPU_LIMIT: f64 = 1.7;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Entry {
    format: u32,
    machine: Machine,
    /// Each workload's time as a multiple of the baseline's.
    ratios: BTreeMap<String, f64>,
    pub targets: BTreeMap<String, f64>,
    /// The workloads that were too slow. Such a time never becomes the norm.
    pub regressions: Vec<String>,
    /// Whether earlier runs no longer count.
    accepted: bool,
}

pub struct History {
    /// Kept as it is, so that nothing in it is lost by rewriting.
    text: String,
    entries: Vec<Entry>,
}

pub struct Verdict {
    pub workload: String,
    ratio: f64,
    /// The median ratio of earlier runs, if there are any.
    usual: Option<f64>,
    /// The most that is allowed, as a multiple of that.
    limit: f64,
}

impl Verdict {
    fn is_regression(&self) -> bool {
        self.usual.is_some_and(|usual| self.ratio > self.limit * usual)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(usual) = self.usual else { return write!(f, "{:7.3}  no earlier run to judge by", self.ratio) };
        let word = if self.is_regression() { ": REGRESSION" } else { "" };
        write!(f, "{:7.3}  {:+.0} % against the usual {usual:.3}{word}", self.ratio, 100.0 * (self.ratio / usual - 1.0))
    }
}

impl Entry {
    pub fn new(ratios: BTreeMap<String, f64>, accepted: bool) -> Self {
        Self { format: FORMAT, machine: Machine::this_one(), ratios, accepted, ..Self::default() }
    }
}

pub fn lock(folder: &Folder) -> Result<File> {
    folder::lock(&folder.path().join(".lock"))
}

pub fn read(folder: &Folder) -> Result<History> {
    let path = folder.path().join(FILE);
    let text = match fs::read_to_string(&path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => String::new(),
        text => text.map_err(|error| {
            Error::input(format!("{}: cannot be read ({error}): mend it or move it away", path.display()))
        })?,
    };
    let parse = |(index, line): (usize, &str)| {
        let entry = match serde_json::from_str::<Entry>(line) {
            Ok(entry) if entry.format <= FORMAT => Ok(entry),
            Ok(entry) => Err(format!("format {} is newer than {FORMAT}: upgrade ecopace", entry.format)),
            Err(_) => Err("this is not a run that ecopace can read: upgrade ecopace, or delete the line".to_owned()),
        };
        entry.map_err(|message| Error::input(format!("{}: line {}: {message}", path.display(), index + 1)))
    };
    let entries =
        text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()).map(parse).collect::<Result<_>>()?;
    Ok(History { text, entries })
}

/// Judges each workload of `entry`, and notes its regressions in it.
pub fn judge(history: &History, entry: &mut Entry) -> Vec<Verdict> {
    let since = history.entries.iter().rposition(|earlier| earlier.accepted).unwrap_or(0);
    let earlier = if entry.accepted { &[] } else { &history.entries[since..] };
    let verdict = |(workload, &ratio): (&String, &f64)| {
        let usual = |same_cpu: bool| {
            let sound = earlier.iter().rev().filter(|run| {
                !run.regressions.contains(workload) && (run.machine.cpu == entry.machine.cpu) == same_cpu
            });
            Some(median(sound.filter_map(|run| run.ratios.get(workload).copied()).take(RECENT_RUNS)))
                .filter(|usual| usual.is_finite())
        };
        let limit = if usual(true).is_some() { SAME_CPU_LIMIT } else { OTHER_CPU_LIMIT };
        Verdict { workload: workload.clone(), ratio, usual: usual(true).or_else(|| usual(false)), limit }
    };
    let verdicts: Vec<Verdict> = entry.ratios.iter().map(verdict).collect();
    entry.regressions =
        verdicts.iter().filter(|verdict| verdict.is_regression()).map(|verdict| verdict.workload.clone()).collect();
    verdicts
}

/// Replaces the history by a longer one in a single rename, so a killed run cannot damage it.
pub fn append(folder: Folder, mut history: History, entry: Entry) -> Result<()> {
    folder.write_with(FILE, |writer| {
        history.text.lines().try_for_each(|line| writeln!(writer, "{line}"))?;
        writeln!(writer, "{}", serde_json::to_string(&entry)?)?;
        writer.flush()?;
        writer.get_ref().sync_all()
    })?;
    history.entries.push(entry);
    trend(&history.entries).save(&folder, "trend")?;
    folder.commit()
}

fn trend(entries: &[Entry]) -> Figure {
    // Reaching this far keeps the ticks on whole runs.
    let run_axis = Axis::linear("Run").including_zero().reaching(10.0);
    let mut panel = Panel::new(run_axis, Axis::log("Time as a multiple of the baseline"));
    let (first, last) = (&entries[0], &entries[entries.len() - 1]);
    let mut regressions = Vec::new();
    for (index, workload) in last.ratios.keys().enumerate() {
        let runs = || {
            (1..).zip(entries).filter_map(|(run, entry)| Some(([f64::from(run), *entry.ratios.get(workload)?], entry)))
        };
        panel = panel.with_dotted(workload, palette(index), runs().map(|(point, _)| point).collect());
        regressions.extend(runs().filter(|(_, entry)| entry.regressions.contains(workload)).map(|(point, _)| point));
    }
    let panel = panel.with("regression", INK, Mark::Cross, regressions);
    Figure::new(
        "Benchmark history: lower is faster",
        format!("{} to {}", first.machine.date, last.machine.date),
        [900.0, 520.0],
    )
    .panel(panel)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(ratio: f64, cpu: &str) -> Entry {
        let machine = Machine { cpu: cpu.to_owned(), ..Machine::default() };
        Entry { format: FORMAT, machine, ratios: BTreeMap::from([("exact".to_owned(), ratio)]), ..Entry::default() }
    }

    /// Whether each run in turn is called a regression, going through the file each time.
    fn verdicts(runs: Vec<Entry>) -> Vec<bool> {
        let directory = tempfile::tempdir().unwrap();
        let judge_and_store = |mut entry: Entry| {
            let folder = Folder::create(directory.path()).unwrap();
            let history = read(&folder).unwrap();
            let is_regression = judge(&history, &mut entry)[0].is_regression();
            append(folder, history, entry).unwrap();
            is_regression
        };
        runs.into_iter().map(judge_and_store).collect()
    }

    #[test]
    fn a_slowdown_stays_a_regression_until_it_is_accepted() {
        let accepted = Entry { accepted: true, ..run(1.5, "a") };
        let runs = vec![run(1.0, "a"), run(1.5, "a"), run(1.5, "a"), run(1.1, "a"), accepted, run(1.5, "a")];
        assert_eq!(verdicts(runs), [false, true, true, false, false, false]);
    }

    #[test]
    fn a_new_cpu_gets_more_room_but_not_unlimited_room() {
        assert_eq!(verdicts(vec![run(1.0, "a"), run(2.0, "b"), run(1.5, "c")]), [false, true, false]);
    }

    #[test]
    fn a_history_in_format_1_opens() {
        for (stored, workloads) in [
            (include_str!("../../tests/data/format-1/history.jsonl"), 5),
            (include_str!("../../tests/data/format-1-e38d288/history.jsonl"), 5),
            (include_str!("../../tests/data/format-1-a322fda/history.jsonl"), 7),
        ] {
            let directory = tempfile::tempdir().unwrap();
            fs::write(directory.path().join(FILE), stored).unwrap();
            let history = read(&Folder::create(directory.path()).unwrap()).unwrap();
            assert_eq!(history.entries[0].ratios.len(), workloads);
        }
    }
}
