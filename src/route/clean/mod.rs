//! One file for each kind of fault. `centreline` applies those of positions, and `heights` those of heights.

pub mod centreline;
pub mod false_fixes;
pub mod false_heights;
mod gaps;
mod glitches;
pub mod heights;
mod jitter;
pub mod motion;
mod noise;
mod relief;
mod smoothing;
mod structures;
pub mod tunnels;
mod vertex;
