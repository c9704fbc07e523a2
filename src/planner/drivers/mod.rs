//! Drivers who follow rules, under the same limits as a plan.

pub mod follower;
pub mod sight;
mod simple;
