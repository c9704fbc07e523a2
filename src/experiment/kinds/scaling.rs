//! How each solver's time grows with the number of nodes.

use std::path::Path;
use std::time::Instant;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::shared::{solver_colour, solver_label};
use crate::experiment::job::{Job, Output};
use crate::experiment::statistics::{exponent, fastest_solve, spread};
use crate::experiment::study::{Section, Study, shown};
use crate::message::{Error, Result, in_range};
use crate::options::DEFAULT_LAMBDA;
use crate::output::chart::{Axis, Figure, GAP, Mark, Panel};
use crate::output::folder::Folder;
use crate::output::number::readable;
use crate::output::table::{self, Row, Schema};
use crate::planner::{MAX_NODES, RandomRoads, STEP_RANGE_M, Solver, check_lambda};
use crate::study::distinct;
use crate::study::{Context, check_job_count};

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Scaling {
    #[serde(rename = "format")]
    _format: IgnoredAny,
    #[serde(rename = "kind")]
    _kind: IgnoredAny,
    seed: u64,
    instances: usize,
    nodes: Vec<usize>,
    step_m: f64,
    lambda: f64,
    repeats: usize,
    solvers: Vec<Solver>,
    /// For one solver at one size. Past it, the solver goes no further.
    budget_s: f64,
}

impl Default for Scaling {
    fn default() -> Self {
        Self {
            _format: IgnoredAny,
            _kind: IgnoredAny,
            seed: 1,
            instances: 30,
            nodes: vec![100, 1000, 10_000, 100_000, 1_000_000],
            step_m: 0.2,
            lambda: DEFAULT_LAMBDA,
            repeats: 3,
            solvers: vec![Solver::Exact, Solver::Dp, Solver::Conic],
            budget_s: 90.0,
        }
    }
}

#[derive(Default, Serialize, Deserialize)]
struct TimeRow {
    solver: Solver,
    nodes: usize,
    instance: usize,
    objective_s: f64,
    solve_seconds: f64,
}

impl Row for TimeRow {
    const TABLE: &'static str = "times";
}

#[derive(Default, Serialize, Deserialize)]
struct SummaryRow {
    solver: Solver,
    nodes: usize,
    /// Fewer than were asked for where the solver passed its budget.
    instances: usize,
    least_seconds: f64,
    median_seconds: f64,
    greatest_seconds: f64,
    /// Fitted to the solver's medians over all sizes.
    exponent: Option<f64>,
}

impl Row for SummaryRow {
    const TABLE: &'static str = "summary";
}

impl Scaling {
    fn measure(&self, solver: Solver, nodes: usize, output: &mut Output) -> Result<()> {
        let started = Instant::now();
        for instance in 0..self.instances {
            let problem = RandomRoads::new(nodes, self.step_m).instance(self.seed, instance)?;
            let plan = fastest_solve(&problem, self.lambda, solver, self.repeats)?;
            output.push(&TimeRow {
                solver,
                nodes,
                instance,
                objective_s: plan.objective_s,
                solve_seconds: plan.solve_seconds,
            });
            if started.elapsed().as_secs_f64() > self.budget_s {
                output.ends_lane = true;
                break;
            }
        }
        Ok(())
    }
}

impl Study for Scaling {
    fn jobs(&self, _: &mut Context) -> Result<Vec<Job<'_>>> {
        check_job_count(&[self.instances, self.nodes.len(), self.solvers.len()])?;
        in_range("step_m", self.step_m, STEP_RANGE_M)?;
        in_range("repeats", self.repeats as f64, 1.0..=1000.0)?;
        in_range("budget_s", self.budget_s, 0.0..=1e7)?;
        check_lambda(self.lambda)?;
        if !self.nodes.is_sorted_by(|a, b| a < b) {
            return Err(Error::input("the sizes in `nodes` are out of order: list them from small to large"));
        }
        let mut jobs = Vec::new();
        for (lane, &solver) in self.solvers.iter().enumerate() {
            for (index, &nodes) in self.nodes.iter().enumerate() {
                in_range("nodes", nodes as f64, 3.0..=MAX_NODES as f64)?;
                let settings =
                    json!([self.seed, self.instances, self.step_m, self.lambda, self.repeats, self.budget_s]);
                jobs.push(Job::new(lane, json!(["scaling", solver, self.nodes[..=index], settings]), move |before| {
                    if before.is_some_and(|before| before.ends_lane) {
                        return Output { ends_lane: true, ..Output::default() };
                    }
                    Output::of(|output| self.measure(solver, nodes, output))
                }));
            }
        }
        Ok(jobs)
    }

    fn tables(&self) -> Vec<Schema> {
        vec![TimeRow::schema()]
    }

    fn draw(&self, folder: &Folder) -> Result<Vec<String>> {
        let rows: Vec<TimeRow> = table::read(folder.path())?;
        let mut panel = Panel::new(Axis::log("Nodes, n"), Axis::log("Time (s)"));
        let mut subtitle =
            format!("Median and range over {} instances at each size, h = {} m", self.instances, self.step_m);
        let mut summary = Vec::new();
        for solver in distinct(rows.iter().map(|row| row.solver)) {
            let size = |rows: &[TimeRow]| {
                let seconds = spread(rows.iter().map(|row| row.solve_seconds));
                SummaryRow {
                    solver,
                    nodes: rows[0].nodes,
                    instances: rows.len(),
                    least_seconds: seconds.least,
                    median_seconds: seconds.median,
                    greatest_seconds: seconds.greatest,
                    exponent: None,
                }
            };
            let groups = rows.chunk_by(|a, b| (a.solver, a.nodes) == (b.solver, b.nodes));
            let sizes: Vec<SummaryRow> = groups.filter(|rows| rows[0].solver == solver).map(size).collect();
            let medians: Vec<[f64; 2]> = sizes.iter().map(|size| [size.nodes as f64, size.median_seconds]).collect();
            let ranges = sizes.iter().flat_map(|size| {
                [[size.nodes as f64, size.least_seconds], [size.nodes as f64, size.greatest_seconds], GAP]
            });
            let (colour, name, exponent) = (solver_colour(solver), solver_label(solver), exponent(&medians));
            let label = exponent.map_or(name.to_owned(), |exponent| format!("{name}, exponent {exponent:.2}"));
            panel = panel.with("", colour, Mark::ThinLine, ranges).with_dotted(label, colour, medians.clone());
            let last = &sizes[sizes.len() - 1];
            if last.instances < self.instances || Some(&last.nodes) != self.nodes.last() {
                subtitle += &format!(
                    "\n× {name} passed its budget of {} s at n = {}, after {}, and stopped",
                    self.budget_s,
                    last.nodes,
                    crate::message::counted(last.instances, "instance")
                );
                panel = panel.with("", colour, Mark::Cross, medians.last().copied());
            }
            summary.extend(sizes.into_iter().map(|size| SummaryRow { exponent, ..size }));
        }
        table::write(folder, summary)?;
        Figure::new("Time to solve against problem size", subtitle, [820.0, 600.0])
            .panel(panel)
            .save(folder, "scaling")?;
        Ok(vec!["scaling".to_owned()])
    }

    fn section(&self) -> Section {
        Section {
            title: "Time against problem size",
            method: "Seeded random roads at a fixed step, so that a larger problem is a longer road. Each solve is timed alone.",
            table_caption: "Time to solve at each size. A solver that passed its budget has fewer instances.",
            columns: vec![
                shown("solver", "Solver"),
                shown("nodes", "Nodes"),
                shown("instances", "Instances"),
                shown("least_seconds", "Least time (ms)").times(1e3),
                shown("median_seconds", "Median time (ms)").times(1e3),
                shown("greatest_seconds", "Greatest time (ms)").times(1e3),
            ],
            route_columns: vec![],
            is_of_the_paper: true,
            captions: &[("scaling", "Median time against the number of nodes. Bars give the range.")],
        }
    }

    fn conclusions(&self, run: &Path) -> Result<Vec<String>> {
        let finding = |sizes: &[SummaryRow]| {
            let largest = sizes.last()?;
            Some(format!(
                "The {} solver’s time grows as n to the power {:.2}, and is {} s at {} nodes.",
                largest.solver,
                largest.exponent?,
                readable(largest.median_seconds),
                readable(largest.nodes as f64)
            ))
        };
        Ok(table::read::<SummaryRow>(run)?.chunk_by(|a, b| a.solver == b.solver).filter_map(finding).collect())
    }

    fn is_timed(&self) -> bool {
        true
    }

    fn seed(&self) -> Option<u64> {
        Some(self.seed)
    }
}
