//! The checks of a profile: that it keeps every limit, and how far from optimal it can be.

pub mod audit;
pub mod certificate;
