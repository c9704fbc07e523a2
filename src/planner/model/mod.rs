//! A problem, and what its vehicle can do in one step. The full model's step is in `full`.

mod comfort;
pub mod dynamics;
pub mod extras;
pub mod force_curve;
pub mod motion;
pub mod problem;
mod shedding;
pub mod spacing;
