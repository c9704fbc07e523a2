//! `ecopace run`, `merge` and `draw`.

use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};

use super::console;
use super::print::PrintArgs;
use crate::experiment::{self, Experiment, Finished, Remarks, Shard};
use crate::message::{Error, Result, counted, in_range};

/// Every failure is in its table, so the first few are enough here.
const FAILURES_SHOWN: usize = 10;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ecopace run experiments/scenarios.yaml
  ecopace run experiments/savings.yaml --routes my-routes --out elsewhere
  ecopace run experiments/scenarios.yaml --shard 2/8 --out shards/2")]
pub struct RunArgs {
    /// Experiment files
    #[arg(value_name = "EXPERIMENT.yaml", required = true)]
    experiments: Vec<PathBuf>,
    /// Each experiment writes to a folder of its name in here
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,
    /// A route or a folder of them, in place of the experiment's; may be repeated
    #[arg(long, value_name = "PATH")]
    routes: Vec<PathBuf>,
    /// Run only part K of N, for `ecopace merge` to join
    #[arg(long, value_name = "K/N")]
    shard: Option<String>,
    /// Redo the jobs that an earlier run finished
    #[arg(long)]
    fresh: bool,
    /// Write the tables only; `ecopace draw` adds the figures
    #[arg(long)]
    no_figures: bool,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  ecopace merge shards/* --out results")]
pub struct MergeArgs {
    /// The --out folders of the shards
    #[arg(value_name = "DIR", required = true)]
    shards: Vec<PathBuf>,
    /// Where the joined results go
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,
}

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ecopace draw results/scaling
  ecopace draw results/scenarios --format pdf --width 85mm --no-title --split")]
pub struct DrawArgs {
    /// One experiment's results, or a folder of them
    #[arg(value_name = "DIR", default_value = "results")]
    results: Vec<PathBuf>,
    #[command(flatten)]
    print: PrintArgs,
}

pub fn run(args: &RunArgs) -> Result<()> {
    let shard = args.shard.as_deref().map(Shard::parse).transpose()?;
    if let Some(shard) = shard {
        args.experiments.iter().try_for_each(|path| shard.withdraw(&args.out.join(Experiment::name_of(path))))?;
    }
    if let Some(threads) = args.threads {
        in_range("--threads", threads as f64, 1.0..=1024.0)?;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
        pool.map_err(|error| Error::input(format!("cannot start {threads} threads ({error}): give fewer --threads")))?;
    }
    // Every file is checked before any work begins.
    let experiments = Experiment::read_all(&args.experiments)?;
    let batches = experiments.iter().map(|experiment| experiment.expand(&args.routes)).collect::<Result<Vec<_>>>()?;
    let mut failures = Vec::new();
    for batch in &batches {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len} jobs, {eta} left");
        let progress = ProgressBar::new(0).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        let finished = experiment::run(batch, &args.out, shard, args.fresh, &progress)?;
        progress.finish_and_clear();
        failures.extend(conclude(finished, shard.is_none(), !args.no_figures)?);
    }
    fail_on(&failures)
}

pub fn merge(args: &MergeArgs) -> Result<()> {
    let merged = experiment::merge(&args.shards, &args.out)?;
    let failures = merged.into_iter().map(|finished| conclude(finished, true, true)).collect::<Result<Vec<_>>>()?;
    fail_on(&failures.concat())
}

pub fn draw(args: &DrawArgs) -> Result<()> {
    let print = args.print.print()?;
    for path in &args.results {
        for folder in experiment::stored_runs(path)? {
            let done = print.map_or("redrawn".to_owned(), |print| format!("drawn as {}", print.format));
            let line = match experiment::draw(&folder, print)?.join(" and ") {
                missing if missing.is_empty() => done,
                missing => format!(
                    "{done} without {missing}, whose figures stay as stored; `ecopace run` makes the missing tables"
                ),
            };
            console::print(&format!("{}: {line}", folder.display()))?;
        }
    }
    Ok(())
}

/// A shard is not whole, and has no tables yet.
fn conclude(finished: Finished, is_whole: bool, with_figures: bool) -> Result<Vec<String>> {
    let Finished { folder, jobs, reused, failures } = finished;
    if is_whole {
        if with_figures {
            experiment::draw(&folder, None)?;
        }
        Remarks::read(&folder)?.notices.iter().for_each(|remark| console::notice(remark.sentence()));
    }
    console::print(&format!(
        "{}: {}, {reused} reused, {} failed",
        folder.display(),
        counted(jobs, "job"),
        failures.len()
    ))?;
    Ok(failures)
}

fn fail_on(failures: &[String]) -> Result<()> {
    if failures.is_empty() {
        return Ok(());
    }
    failures.iter().take(FAILURES_SHOWN).for_each(|failure| console::note(format!("failed: {failure}")));
    Err(Error::input(format!(
        "{} failed and the rest finished: mend or remove their inputs, and run again",
        counted(failures.len(), "job")
    )))
}
