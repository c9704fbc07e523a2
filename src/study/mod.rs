//! Many plans: over routes, vehicles, and any options that are swept or sampled.

mod cases;
mod context;
mod declared;
mod figures;
mod findings;
mod geography;
mod inputs;
mod key;
mod lists;
mod outcome;
mod plan_table;
mod plans;
mod road_keys;
mod sample;
mod setting;
mod statistics;
mod sweep;

pub use self::plan_table::PlanTable;
pub use self::plans::Plans;
pub(crate) use self::{
    cases::{Case, cases},
    context::{Context, MAX_JOBS, check_each, check_job_count},
    inputs::{Input, entries, sha256},
    key::{Cells, Key, cells_of, heading, setup_words, words},
    outcome::{BETWEEN_NOTICES, Prices, against_drivers, extra_time_words, goal_words, kinds, notices},
    road_keys::RoadKeys,
    statistics::distinct,
};
