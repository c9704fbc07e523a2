//! Plans through traffic lights whose timing is known. `docs/lights.md` has the method.
//!
//! [`search`] ranks the choices of greens on a coarse grid, [`through`] solves one choice, and [`relaxed`] bounds many.

pub mod light;
pub mod reach;
mod relaxed;
pub mod search;
mod stages;
mod stopping;
pub mod through;
pub mod timed;
pub mod timing;
