//! Tables, exports, figures and pages.

pub mod chart;
pub mod escape;
pub mod export;
pub mod figures;
pub mod folder;
pub mod node_tables;
pub mod number;
pub mod page;
pub mod summary;
pub mod table;
