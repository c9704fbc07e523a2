//! Constraints on running totals of time and energy: caps, the battery, charging stops and the times at lights.

mod bound;
mod clocks;
mod level;
mod newton;
pub mod running;
mod setup;
