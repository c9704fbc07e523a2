//! The optimisation problem and its solvers. Numbers only: no files, maps or tables.
//!
//! ```
//! use ecopace::Vehicle;
//! use ecopace::planner::{Planner, Problem, Solver};
//!
//! // 5 km of level road at 1 m, under a limit of 36 m/s, from rest to rest.
//! let problem = Problem::new(&Vehicle::default(), 1.0, &[0.0; 5000], vec![648.0; 5001])?;
//! let plan = Planner::new(&problem)?.solve(5e-4, Solver::Exact)?;
//!
//! // It cruises at (λΓ)^(−1/3), and is proven optimal.
//! let cruise_mps = (5e-4_f64 * 0.798).powf(-1.0 / 3.0);
//! assert!(((2.0 * plan.w[2000]).sqrt() - cruise_mps).abs() < 1e-6);
//! assert!(plan.gap() < 1e-8);
//! # Ok::<(), ecopace::Error>(())
//! ```

mod drivers;
mod envelope;
mod exact;
mod full;
mod halts;
mod interior;
mod lights;
mod meet;
mod model;
mod parallel;
mod plan;
mod proof;
mod random;
mod reference;
mod solve;
mod solver;
mod status;
mod workspace;

pub use self::model::problem::Problem;
pub use self::plan::Plan;
pub use self::random::RandomRoads;
pub use self::solve::Planner;
pub use self::solver::Solver;
pub use self::status::Status;
pub(crate) use self::{
    drivers::follower::{Cost, Rule, Slowing, Trial},
    envelope::Envelope,
    full::measure::drains_j,
    full::task::Weights,
    halts::Halt,
    interior::demands::{Cap, Demands, Pack, Total, Unknowns},
    interior::iterate::Ending,
    interior::start::Precedent,
    lights::light::{Light, leaves_s},
    lights::reach::Reach,
    lights::search::{Choice, Wish},
    lights::through::FEW_LIGHTS,
    lights::timed::Timed,
    lights::timing::{Green, Timing},
    meet::{Met, Stage},
    model::extras::Model,
    model::problem::{MAX_NODES, STEP_RANGE_M, check_lambda},
    model::spacing::Spacing,
    plan::Totals,
    random::uniform,
    workspace::Workspace,
};
pub use crate::message::{Cause, Infeasible};
