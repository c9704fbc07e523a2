//! The solvers against Clarabel on random instances: time, objective and speeds.

use std::path::Path;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::shared::{solver_colour, solver_label};
use crate::experiment::job::{Job, Output};
use crate::experiment::statistics::{fastest_solve, median, spread};
use crate::experiment::study::{Section, Study, shown};
use crate::message::{Result, in_range};
use crate::options::DEFAULT_LAMBDA;
use crate::output::chart::{Axis, Figure, Mark, Panel};
use crate::output::folder::Folder;
use crate::output::number::readable;
use crate::output::table::{self, Row, Schema};
use crate::output::terms::short_lambda;
use crate::planner::{RandomRoads, STEP_RANGE_M, Solver, check_lambda};
use crate::study::{Context, check_job_count};
use crate::units::speed_mps;

const SOLVERS: [Solver; 3] = [Solver::Conic, Solver::Dp, Solver::Exact];
/// Where a difference of zero is drawn on a log axis.
const LEAST_DIFFERENCE: f64 = 1e-14;

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Accuracy {
    #[serde(rename = "format")]
    _format: IgnoredAny,
    #[serde(rename = "kind")]
    _kind: IgnoredAny,
    seed: u64,
    instances: usize,
    nodes: usize,
    step_m: f64,
    lambda: f64,
    repeats: usize,
}

impl Default for Accuracy {
    fn default() -> Self {
        Self {
            _format: IgnoredAny,
            _kind: IgnoredAny,
            seed: 1,
            instances: 100,
            nodes: 2000,
            step_m: 0.2,
            lambda: DEFAULT_LAMBDA,
            repeats: 3,
        }
    }
}

#[derive(Default, Serialize, Deserialize)]
struct InstanceRow {
    instance: usize,
    solver: Solver,
    solve_seconds: f64,
    objective_s: f64,
    /// Relative to `conic`, and positive where this solver is worse.
    objective_difference: f64,
    speed_difference_mps: f64,
    certified_gap: f64,
}

impl Row for InstanceRow {
    const TABLE: &'static str = "instances";
}

#[derive(Default, Serialize, Deserialize)]
struct SummaryRow {
    solver: Solver,
    median_seconds: f64,
    median_speedup_over_conic: f64,
    median_objective_difference: f64,
    largest_objective_difference: f64,
    median_speed_difference_mps: f64,
    largest_speed_difference_mps: f64,
    largest_certified_gap: f64,
}

impl Row for SummaryRow {
    const TABLE: &'static str = "summary";
}

impl Accuracy {
    fn measure(&self, instance: usize, output: &mut Output) -> Result<()> {
        let problem = RandomRoads::new(self.nodes, self.step_m).instance(self.seed, instance)?;
        let plans = SOLVERS
            .iter()
            .map(|&solver| fastest_solve(&problem, self.lambda, solver, self.repeats))
            .collect::<Result<Vec<_>>>()?;
        let conic = &plans[0];
        for (&solver, plan) in SOLVERS.iter().zip(&plans) {
            let differences = plan.w.iter().zip(&conic.w).map(|(&w, &other)| (speed_mps(w) - speed_mps(other)).abs());
            output.push(&InstanceRow {
                instance,
                solver,
                solve_seconds: plan.solve_seconds,
                objective_s: plan.objective_s,
                objective_difference: (plan.objective_s - conic.objective_s) / conic.objective_s.abs(),
                speed_difference_mps: differences.fold(0.0, f64::max),
                certified_gap: plan.gap(),
            });
        }
        Ok(())
    }
}

impl Study for Accuracy {
    fn jobs(&self, _: &mut Context) -> Result<Vec<Job<'_>>> {
        check_job_count(&[self.instances])?;
        in_range("nodes", self.nodes as f64, 3.0..=1e6)?;
        in_range("step_m", self.step_m, STEP_RANGE_M)?;
        in_range("repeats", self.repeats as f64, 1.0..=1000.0)?;
        check_lambda(self.lambda)?;
        let job = |instance: usize| {
            let depends_on =
                json!(["accuracy", self.seed, instance, self.nodes, self.step_m, self.lambda, self.repeats]);
            Job::new(instance, depends_on, move |_| Output::of(|output| self.measure(instance, output)))
        };
        Ok((0..self.instances).map(job).collect())
    }

    fn tables(&self) -> Vec<Schema> {
        vec![InstanceRow::schema()]
    }

    fn draw(&self, folder: &Folder) -> Result<Vec<String>> {
        let rows: Vec<InstanceRow> = table::read(folder.path())?;
        let of = |solver: Solver| rows.iter().filter(move |row| row.solver == solver);
        let summarise = |solver: Solver| {
            let objective = spread(of(solver).map(|row| row.objective_difference.abs()));
            let speed_mps = spread(of(solver).map(|row| row.speed_difference_mps));
            let speedups =
                of(solver).zip(of(Solver::Conic)).map(|(row, conic)| conic.solve_seconds / row.solve_seconds);
            SummaryRow {
                solver,
                median_seconds: median(of(solver).map(|row| row.solve_seconds)),
                median_speedup_over_conic: median(speedups),
                median_objective_difference: objective.median,
                largest_objective_difference: objective.greatest,
                median_speed_difference_mps: speed_mps.median,
                largest_speed_difference_mps: speed_mps.greatest,
                largest_certified_gap: spread(of(solver).map(|row| row.certified_gap)).greatest,
            }
        };
        table::write(folder, SOLVERS.map(summarise))?;

        let subtitle = format!(
            "{} random instances, n = {}, h = {} m, λ = {} s/J",
            self.instances,
            self.nodes,
            self.step_m,
            short_lambda(self.lambda)
        );
        let figure = |name: &str, title: &str, label: &str, solvers: &[Solver], value: fn(&InstanceRow) -> f64| {
            let mut panel = Panel::new(Axis::linear("Instances, in order of each solver’s value"), Axis::log(label));
            for &solver in solvers {
                let mut values: Vec<f64> = of(solver).map(|row| value(row).abs().max(LEAST_DIFFERENCE)).collect();
                values.sort_by(f64::total_cmp);
                let legend = format!("{}, median {:.1e}", solver_label(solver), median(values.iter().copied()));
                let points = (1..).zip(values).map(|(rank, value)| [f64::from(rank), value]);
                panel = panel.with(legend, solver_colour(solver), Mark::Dots, points);
            }
            Figure::new(title, &subtitle, [800.0, 520.0]).panel(panel).save(folder, name).map(|()| name.to_owned())
        };
        Ok(vec![
            figure("times", "Time to solve", "Time (s)", &SOLVERS, |row| row.solve_seconds)?,
            figure(
                "objective",
                "Difference in the objective from Clarabel’s",
                "Size of the relative difference",
                &SOLVERS[1..],
                |row| row.objective_difference,
            )?,
            figure(
                "speed",
                "Largest difference in speed from Clarabel’s",
                "Difference (m/s)",
                &SOLVERS[1..],
                |row| row.speed_difference_mps,
            )?,
        ])
    }

    fn section(&self) -> Section {
        Section {
            title: "Accuracy and speed of the solvers",
            method: "Seeded random roads with piecewise constant limit and slope, and random start and end speeds, for the Fiat 500e as the paper computes it. \
                Each solve is timed alone, envelope included.",
            table_caption: "Each solver against Clarabel. Differences in the objective J are relative.",
            columns: vec![
                shown("solver", "Solver"),
                shown("median_seconds", "Median time (ms)").times(1e3),
                shown("median_speedup_over_conic", "Times as fast as Clarabel"),
                shown("median_objective_difference", "Median difference in J"),
                shown("largest_objective_difference", "Largest difference in J"),
                shown("largest_speed_difference_mps", "Largest difference in speed (m/s)"),
                shown("largest_certified_gap", "Largest proven gap"),
            ],
            route_columns: vec![],
            is_of_the_paper: true,
            captions: &[
                ("times", "The time that each solver takes on each instance, sorted."),
                ("objective", "How far each solver’s objective is from Clarabel’s, sorted."),
                ("speed", "The largest difference in speed from Clarabel’s profile on each instance, sorted."),
            ],
        }
    }

    fn conclusions(&self, run: &Path) -> Result<Vec<String>> {
        let finding = |row: &SummaryRow| {
            format!(
                "The {} solver is {} times as fast as Clarabel at the median, and its objective is within {} of Clarabel’s on every instance.",
                row.solver,
                readable(row.median_speedup_over_conic),
                readable(row.largest_objective_difference)
            )
        };
        Ok(table::read::<SummaryRow>(run)?.iter().filter(|row| row.solver != Solver::Conic).map(finding).collect())
    }

    fn is_timed(&self) -> bool {
        true
    }

    fn seed(&self) -> Option<u64> {
        Some(self.seed)
    }
}
