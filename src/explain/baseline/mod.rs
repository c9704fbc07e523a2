//! Other ways to drive the same road, to set a plan against.

mod drivers;
mod outcome;
mod race;
mod recorded;

pub use self::drivers::{careful_driver, steady_driver};
#[cfg(feature = "study")]
pub use self::drivers::{hurried_driver, profile_of};
pub use self::outcome::Baseline;
pub use self::recorded::recorded_drive;
