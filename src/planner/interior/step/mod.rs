//! The mathematics of one step of the road, on plain numbers: its share of Newton's system, and how it takes the step.

mod band;
mod centring;
pub mod circle;
pub mod element;
mod errors;
pub mod jerk;
pub mod limits;
pub mod linear;
pub mod share;
mod slack;
pub mod work;
