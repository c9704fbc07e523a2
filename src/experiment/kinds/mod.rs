//! One file for each kind of experiment: its keys, its jobs, its tables and its figures.

mod accuracy;
mod max_slope;
mod plans;
mod registry;
mod savings;
mod savings_figures;
mod savings_rows;
mod savings_summary;
mod scaling;
mod scenario_figures;
mod scenario_rows;
mod scenarios;
mod shared;
mod signals;
mod sizing;

pub use self::registry::{parse, stored};
