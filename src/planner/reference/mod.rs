//! The solvers that ours is compared with. They know only the basic model.

#[cfg(feature = "conic")]
pub mod conic;
pub mod dp;
