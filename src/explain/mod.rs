//! What can be said about a plan: advice, cues, and other drivers to set it against. Each is a function of a trip and its drive.

mod advice;
mod baseline;
mod cues;
mod phases;
mod reason;
mod shortcuts;

pub(crate) use self::advice::advice_of;
pub use self::advice::{Advice, Glide, advised_driver, habits};
pub use self::baseline::{Baseline, recorded_drive, steady_driver};
#[cfg(feature = "study")]
#[cfg_attr(not(feature = "cli"), allow(unused_imports))]
pub(crate) use self::baseline::{hurried_driver, profile_of};
pub(crate) use self::cues::cues_of;
pub use self::cues::{Cue, cues};
pub use self::phases::Action;
pub use self::reason::Reason;
#[cfg(feature = "export")]
pub(crate) use self::reason::holding_bends;
