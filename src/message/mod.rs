//! All that is said to people, as values: errors, notices, and the quantities and settings in them.
//!
//! A [`Message`] is made where its facts are known, with [`say!`]. A [`Wording`] turns it into text at the very edge, for
//! the command, a file, Python or Rust, in metric or imperial units. Nothing reads finished text.

mod error;
mod infeasible;
mod notice;
mod quantity;
mod range;
pub(crate) mod sentence;
mod wording;

pub use self::error::{Error, Result};
pub use self::infeasible::{Cause, Infeasible, Obstacle};
pub use self::notice::Notice;
#[cfg(feature = "route")]
pub use self::notice::{Finding, findings};
pub use self::quantity::{Quantity, Unit, Units, about, clock, counted, kmh, metres, place};
pub use self::range::in_range;
pub(crate) use self::sentence::say;
pub use self::sentence::{Message, Setting};
pub use self::wording::Wording;
