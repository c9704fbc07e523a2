//! The `exact` solver: Newton's method, with each quadratic model solved in linear time.
//!
//! It first solves the relaxation ([`relaxed`]), starting from the solution of a coarser road
//! ([`coarse`]). If that optimum breaks a force limit it goes on with the limits in place
//! ([`limited`]). Either way a pass visits only the stretches that are not yet settled ([`window`]).

mod chain;
mod coarse;
mod frame;
mod glide;
mod limited;
mod newton;
mod relaxed;
mod window;

pub use self::chain::Chain;
pub use self::coarse::{CoarseLevel, levels};
pub use self::newton::NewtonWorkspace;
