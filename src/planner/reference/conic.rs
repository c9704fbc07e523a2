//! The relaxation as a second-order cone programme for Clarabel: the peer and the cross-check.
//!
//! Per node there is w, a speed s with s² ≤ 2w and a slowness t with s·t ≥ 1; per step, the
//! positive part of the work. Where the relaxation's optimum breaks a limit, the limits' tangents
//! are added and the programme is solved again until J stops falling.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};

use crate::message::{Error, Result, say};
use crate::planner::envelope::Envelope;
use crate::planner::model::dynamics::Affine;
use crate::planner::model::problem::Problem;
use crate::planner::parallel::lanes::clamp;
use crate::planner::proof::audit::audit;

/// Clarabel's gap and feasibility tolerance: the loosest that keeps J within 1e-8.
const TOLERANCE: f64 = 1e-9;
/// A repair that moves w by less than this share has only removed the solver's own noise.
const NOISE: f64 = 1e-4;
/// The tangents are renewed until J falls by less than this share.
const LEAST_GAIN: f64 = 1e-9;
const MAX_ROUNDS: usize = 40;
/// Clarabel takes about 4 kB a node.
const MAX_NODES: usize = 1_000_000;

pub fn solve(problem: &Problem, envelope: &Envelope, lambda: f64) -> Result<Vec<f64>> {
    if problem.nodes() > MAX_NODES {
        return Err(Error::input(format!(
            "{} nodes are more than the conic solver's limit of {MAX_NODES}: use a longer step or the exact solver",
            problem.nodes()
        )));
    }
    let relaxed = solve_programme(problem, envelope, lambda, None)?;
    let mut w = relaxed.clone();
    envelope.repair(problem, 0, &mut w);
    if w.iter().zip(&relaxed).all(|(repaired, w)| (repaired - w).abs() <= NOISE * w) {
        return Ok(w);
    }
    let objective = |w: &[f64]| audit(problem, w, lambda).map_or(f64::INFINITY, |totals| totals.objective_s);
    for _ in 0..MAX_ROUNDS {
        // A failed round still leaves a feasible plan, whose gap the certificate shows.
        let Ok(mut next) = solve_programme(problem, envelope, lambda, Some(&w)) else { break };
        envelope.repair(problem, 0, &mut next);
        let (before, after) = (objective(&w), objective(&next));
        if after < before {
            w = next;
        }
        if after >= before - LEAST_GAIN * after.abs() {
            break;
        }
    }
    Ok(w)
}

/// Constraints in Clarabel's form: each row is `constant + Σ weight·variable`, in some cone.
#[derive(Default)]
struct Rows {
    rows: Vec<usize>,
    columns: Vec<usize>,
    weights: Vec<f64>,
    constants: Vec<f64>,
}

impl Rows {
    fn push(&mut self, constant: f64, terms: &[(usize, f64)]) {
        for &(column, weight) in terms {
            self.rows.push(self.constants.len());
            self.columns.push(column);
            self.weights.push(-weight);
        }
        self.constants.push(constant);
    }

    /// Adds `sign·(line(w_step) − w_{step+1})`.
    fn push_step(&mut self, step: usize, line: Affine, sign: f64) {
        self.push(sign * line.offset, &[(step, sign * line.slope), (step + 1, -sign)]);
    }
}

/// The variable of w at a node has the node's own index.
fn solve_programme(problem: &Problem, envelope: &Envelope, lambda: f64, around: Option<&[f64]>) -> Result<Vec<f64>> {
    let Envelope { lower, upper, .. } = envelope;
    let (nodes, dynamics, prices) = (problem.nodes(), problem.dynamics, problem.prices(lambda));
    let is_fixed = |node: &usize| lower[*node] >= upper[*node];
    let mut costs = vec![0.0; nodes];
    let mut rows = Rows::default();

    for node in (0..nodes).filter(is_fixed) {
        rows.push(-upper[node], &[(node, 1.0)]);
    }
    let equalities = rows.constants.len();
    for node in (0..nodes).filter(|node| !is_fixed(node)) {
        rows.push(upper[node], &[(node, -1.0)]);
        // The cones already keep w positive.
        if lower[node] > 0.0 {
            rows.push(-lower[node], &[(node, 1.0)]);
        }
    }
    for index in 0..nodes - 1 {
        let step = problem.step(index);
        costs[index] -= prices.regen * dynamics.keep;
        costs[index + 1] += prices.regen;
        if prices.drive > prices.regen {
            let traction = costs.len();
            costs.push(prices.drive - prices.regen);
            rows.push(0.0, &[(traction, 1.0)]);
            rows.push(-step.drop, &[(traction, 1.0), (index, dynamics.keep), (index + 1, -1.0)]);
        }
        if let Some(w) = around {
            for line in dynamics.accelerate_tangents(w[index], step) {
                rows.push_step(index, line, 1.0);
            }
            rows.push_step(index, Affine { slope: dynamics.keep, offset: step.grip - step.drop }, 1.0);
            rows.push_step(index, dynamics.brake_tangent(w[index], step), -1.0);
        }
    }
    let mut cones = vec![
        SupportedConeT::ZeroConeT(equalities),
        SupportedConeT::NonnegativeConeT(rows.constants.len() - equalities),
    ];
    let [cruise, _] = prices.cruise_w(&dynamics);
    for node in (0..nodes).filter(|node| !is_fixed(node)) {
        // Speed and slowness are in units of a typical speed, which keeps the cones well scaled.
        let typical_w = around.map_or(clamp(cruise, lower[node], upper[node]), |w| w[node]);
        let (speed, slowness) = (costs.len(), costs.len() + 1);
        costs.extend([0.0, 1.0 / (2.0 * typical_w).sqrt()]);
        rows.push(1.0, &[(node, 1.0 / typical_w)]);
        rows.push(-1.0, &[(node, 1.0 / typical_w)]);
        rows.push(0.0, &[(speed, 2.0)]);
        rows.push(0.0, &[(slowness, 1.0), (speed, 1.0)]);
        rows.push(0.0, &[(slowness, 1.0), (speed, -1.0)]);
        rows.push(2.0, &[]);
        cones.extend([SupportedConeT::SecondOrderConeT(3), SupportedConeT::SecondOrderConeT(3)]);
    }

    let failure = |why: String| Error::Solver(say!("Clarabel gave no answer ({why}): use the exact solver"));
    let variables = costs.len();
    let matrix = CscMatrix::new_from_triplets(rows.constants.len(), variables, rows.rows, rows.columns, rows.weights);
    let settings = DefaultSettings {
        verbose: false,
        tol_gap_abs: TOLERANCE,
        tol_gap_rel: TOLERANCE,
        tol_feas: TOLERANCE,
        ..DefaultSettings::default()
    };
    let quadratic = CscMatrix::zeros((variables, variables));
    let mut solver = DefaultSolver::new(&quadratic, &costs, &matrix, &rows.constants, &cones, settings)
        .map_err(|error| failure(error.to_string()))?;
    solver.solve();
    // Around a profile, even an unfinished answer is worth a try: it is repaired, and kept only if it lowers J.
    if around.is_none() && !matches!(solver.solution.status, SolverStatus::Solved | SolverStatus::AlmostSolved) {
        return Err(failure(solver.solution.status.to_string()));
    }
    Ok((0..nodes).map(|node| clamp(solver.solution.x[node], lower[node], upper[node])).collect())
}
