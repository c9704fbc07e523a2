//! Work that is shared among vector lanes and threads.

pub mod lanes;
pub mod lanewise;
pub mod threads;
