//! `ecopace bench`.

use std::path::PathBuf;

use super::console;
use crate::bench::{self, history};
use crate::message::{Error, Result};
use crate::output::folder::Folder;
use crate::output::terminal::line;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  ecopace bench --out results/bench")]
pub struct Args {
    /// The folder of the history and its figure
    #[arg(long, value_name = "DIR", default_value = "results/bench")]
    out: PathBuf,
    /// Measure only what the history tracks, and leave out the peers
    #[arg(long)]
    quick: bool,
    /// Take this run as the new normal, after a slowdown that was meant
    #[arg(long)]
    accept: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let folder = Folder::create(&args.out)?;
    // Held while measuring too, since two runs at once would slow each other.
    let _lock = history::lock(&folder)?;
    let earlier = history::read(&folder)?;
    let mut entry = history::Entry::new(bench::tracked::measure()?, args.accept);
    let verdicts = history::judge(&earlier, &mut entry);
    let lines = Vec::from_iter(verdicts.iter().map(|verdict| line(&verdict.workload, verdict)));
    console::print_lines("Time as a multiple of the fixed baseline", &lines)?;
    if !args.quick {
        let targets = bench::targets::measure()?;
        console::print_lines("Targets", &targets.iter().map(|target| line(target.name, target)).collect::<Vec<_>>())?;
        entry.targets = targets.iter().map(|target| (target.name.to_owned(), target.value)).collect();
    }
    let regressions = entry.regressions.join(", ");
    history::append(folder, earlier, entry)?;
    if regressions.is_empty() {
        return Ok(());
    }
    Err(Error::input(format!(
        "slower than before: {regressions}: find the cause, or run with --accept if it was meant"
    )))
}
