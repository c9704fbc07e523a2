//! Plans through traffic lights whose timing is known. `docs/lights.md` has the method.
//!
//! [`search`] ranks the choices of greens on a coarse grid, and [`through`] has the core solve one choice.

pub mod light;
pub mod reach;
pub mod search;
mod stages;
mod stopping;
pub mod through;
pub mod timing;
