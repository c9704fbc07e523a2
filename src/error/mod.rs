//! What can go wrong, and how it is put to the user.

mod infeasible;
mod kinds;
mod range;
#[cfg(feature = "route")]
mod setting;

pub(crate) use self::infeasible::Obstacle;
pub use self::infeasible::{Cause, Infeasible};
pub use self::kinds::{Error, Result};
pub(crate) use self::range::in_range;
#[cfg(feature = "route")]
pub(crate) use self::setting::Setting;
