//! The figures of `plan`, `pareto` and `route`, and the panels that experiments share with them.

mod classes;
pub mod evaluation;
pub mod front;
pub mod lights;
pub mod map;
pub mod plan;
pub mod replay;
mod results;
pub mod road;
