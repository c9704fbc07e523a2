//! What is left of Newton's system where the segments meet.

pub mod chain;
pub mod joints;
pub mod laggards;
pub mod reduced;
pub mod skyline;
