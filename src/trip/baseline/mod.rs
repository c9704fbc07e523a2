//! Other ways to drive the same road, to set a plan against.

mod drivers;
mod outcome;
mod race;
mod recorded;

pub use self::outcome::Baseline;
