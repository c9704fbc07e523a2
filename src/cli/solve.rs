//! `ecopace solve`.

use std::path::PathBuf;

use super::console;
use crate::input;
use crate::message::Result;
use crate::output::proof::proof;
use crate::output::terminal::line;
use crate::output::terms::short_lambda;
use crate::planner::{Problem, Solver};
use crate::report::{Report, Solved};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  ecopace solve problem.json --solver dp --json")]
pub struct Args {
    /// A problem file, or - for standard input
    #[arg(value_name = "PROBLEM.json")]
    problem: PathBuf,
    /// The method that finds the plan
    #[arg(long, value_enum, default_value_t)]
    solver: Solver,
    /// Use this λ in place of the file's
    #[arg(long, value_name = "S_PER_J", allow_hyphen_values = true)]
    lambda: Option<f64>,
    /// Print one JSON object, with w at each node, in place of the summary
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let (problem, stored_lambda) = Problem::read(&args.problem)?;
    let lambda = args.lambda.unwrap_or(stored_lambda);
    let solved = Solved::new(&problem, lambda, args.solver)?;
    let plan = &solved.plan;
    console::notices(&solved.findings);
    let lines = [
        line("Objective", format!("{:.6} s at λ = {} s/J", plan.objective_s, short_lambda(lambda))),
        line("Time", format!("{:.3} s", plan.time_s)),
        line("Energy", format!("{:.3} J/kg, or {:.4} kWh", plan.energy_j_per_kg, plan.energy_kwh)),
        line("Proof", proof(plan.objective_s, plan.lower_bound_s)),
        line("Solved in", format!("{:.3} ms, by {}", 1000.0 * plan.solve_seconds, args.solver)),
    ];
    if args.json {
        let mut object = solved.json(&console::wording());
        object["w"] = serde_json::json!(plan.w);
        return console::print_json(&object);
    }
    let title = format!("{}: {} nodes", input::label(&args.problem), problem.nodes());
    console::print_lines(&title, &lines)
}
