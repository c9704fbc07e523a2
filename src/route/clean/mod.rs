//! One file for each kind of fault. `centreline` applies those of positions, and `heights` those of heights.

pub mod centreline;
mod glitches;
pub mod heights;
mod jitter;
mod smoothing;
pub mod tunnels;
mod vertex;
