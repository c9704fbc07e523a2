//! Tables, exports, figures and pages. Polars' tables are the command's alone.

#[cfg(feature = "study")]
pub mod chart;
pub mod csv_file;
pub mod escape;
mod evaluation;
pub mod export;
#[cfg(feature = "study")]
pub mod figures;
pub mod files;
pub mod folder;
#[cfg(feature = "cli")]
pub mod groups;

pub mod number;
mod ownership;
pub mod page;
#[cfg(feature = "cli")]
pub mod parquet_file;
pub mod print;
pub mod projection;
pub mod proof;
pub mod summary;
#[cfg(feature = "cli")]
pub mod table;
pub mod terminal;
pub mod terms;

#[cfg(feature = "cli")]
pub mod vehicle_file;
