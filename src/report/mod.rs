//! What each command gives: a JSON object and a table. The command and the Python package both build on it.

mod evaluated;
mod front;
mod planned;
mod problem;
mod replayed;
mod road;
mod solved;
mod table;

pub use self::evaluated::Evaluated;
pub use self::front::Front;
pub use self::planned::Planned;
pub use self::replayed::Replayed;
#[cfg(feature = "cli")]
pub(crate) use self::replayed::trace_table;
pub use self::solved::Solved;
#[cfg(feature = "export")]
pub(crate) use self::table::Cells;
pub use self::table::{Column, Report, Table};
