//! Batch experiments: a YAML file becomes jobs, their rows become tables, and tables become figures.

mod definition;
mod draw;
mod job;
mod kinds;
mod labels;
mod merge;
mod record;
mod remarks;
mod report;
mod report_tables;
mod runner;
mod shard;
pub mod statistics;
pub mod streets;
mod study;

pub use self::definition::Experiment;
pub use self::draw::draw;
pub use self::merge::merge;
pub use self::record::{Machine, stored_runs};
pub use self::remarks::Remarks;
pub use self::runner::{Finished, run};
pub use self::shard::Shard;
