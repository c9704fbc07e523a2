//! Benchmarks. Machines are noisy, so every figure is a ratio of two times from the same moment.

pub mod history;
mod jobs;
pub mod targets;
pub mod tracked;
mod workloads;
