//! The files that users write: how they are read, decoded and kept within limits.

pub mod number;
pub mod problem_file;
pub mod scenario;
pub mod text;
pub mod vehicle_file;
pub mod yaml;
