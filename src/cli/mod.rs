//! The command line. Each command's file parses, calls and prints.

mod bench;
mod calibrate;
mod console;
mod epa;
mod evaluate;
mod flags;
mod help;
mod init;
mod logs;

mod pareto;
mod plan;
mod print;
mod replay;
mod route;
mod solve;
mod solver;
mod study;
mod trip;
mod vehicles;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::message::{Result, Wording};

const FAILED: u8 = 1;
const NO_FEASIBLE_PLAN: u8 = 3;

/// Plans the speed along a road for the best trade between travel time and energy.
#[derive(Parser)]
#[command(
    name = "ecopace",
    version,
    after_help = "\
Examples:
  ecopace init study                       write sample routes and a starter study
  ecopace plan road.gpx                    the least energy with 5 % more time than the fastest
  ecopace plan road.gpx --out plan         a plan, with figures and exports
  ecopace plan road.gpx --arrive-in 25m    the least energy that gets there in time
  ecopace replay log.csv --vehicle bmw-i3-2014
  ecopace run study/experiments/starter.yaml

Exit status: 0 done, 1 bad input or failed run, 2 bad usage, 3 no feasible plan."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print each iteration of the solver: its barrier, step, residual and gap
    #[arg(long, global = true, hide_short_help = true, help_heading = "Output")]
    verbose: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Plan the speed along one route
    Plan(Box<plan::Args>),
    /// Show what each extra minute saves, over a grid of λ
    Pareto(Box<pareto::Args>),
    /// Score your own speeds on a route: energy, limits, and the distance from the optimum
    Evaluate(Box<evaluate::Args>),
    /// Show what was read, repaired and derived from a route
    Route(Box<route::Args>),
    /// Work out the energy of a logged drive or a drive cycle
    Replay(Box<replay::Args>),
    /// Fit a vehicle to logged drives
    Calibrate(calibrate::Args),
    /// Make a vehicle from the US EPA's list of test cars
    Epa(epa::Args),
    /// Solve a problem that is already on a grid
    Solve(solve::Args),
    /// Run experiments, and draw their figures
    Run(study::RunArgs),
    /// Join the shards of an experiment
    Merge(study::MergeArgs),
    /// Redraw figures and the report from stored tables
    Draw(study::DrawArgs),
    /// Measure speed, add it to a history, and fail on a regression
    Bench(bench::Args),
    /// List, search and show the built-in vehicles
    Vehicles(vehicles::Args),
    /// Write a starter study
    Init(init::Args),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  ecopace completions bash > ~/.local/share/bash-completion/completions/ecopace")]
    Completions { shell: clap_complete::Shell },
}

/// Runs the `ecopace` command on this process's arguments.
#[doc(hidden)]
pub fn run_command() -> ExitCode {
    let matches = Cli::command().get_matches();
    let Cli { command, verbose } = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    if verbose {
        let mut logger = env_logger::Builder::new();
        logger.filter_module("ecopace", log::LevelFilter::Debug);
        logger.format(|line, record| writeln!(line, "{}", record.args())).init();
    }
    console::set_wording(wording(&command, matches.subcommand_name().unwrap_or_default()));
    let Err(error) = dispatch(command) else { return ExitCode::SUCCESS };
    console::error(&error);
    ExitCode::from(if error.means_no_plan() { NO_FEASIBLE_PLAN } else { FAILED })
}

/// Messages name an option by the running command's flag for it. An argument's id is the option's key.
fn wording(command: &Command, name: &str) -> Wording {
    let all = Cli::command();
    let arguments = all.find_subcommand(name).into_iter().flat_map(|command| command.get_arguments());
    let flags = arguments.filter_map(|argument| Some((argument.get_id().to_string(), argument.get_long()?.to_owned())));
    Wording::command(flags.collect(), matches!(command, Command::Run(_) | Command::Merge(_) | Command::Draw(_)))
}

fn dispatch(command: Command) -> Result<()> {
    match command {
        Command::Plan(args) => plan::run(&args),
        Command::Pareto(args) => pareto::run(&args),
        Command::Evaluate(args) => evaluate::run(&args),
        Command::Route(args) => route::run(&args),
        Command::Replay(args) => replay::run(&args),
        Command::Calibrate(args) => calibrate::run(&args),
        Command::Epa(args) => epa::run(&args),
        Command::Solve(args) => solve::run(&args),
        Command::Run(args) => study::run(&args),
        Command::Merge(args) => study::merge(&args),
        Command::Draw(args) => study::draw(&args),
        Command::Bench(args) => bench::run(&args),
        Command::Vehicles(args) => vehicles::run(&args),
        Command::Init(args) => init::run(&args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "ecopace", &mut script);
            console::print(String::from_utf8_lossy(&script).trim_end())
        }
    }
}
