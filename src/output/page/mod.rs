//! Pages that are one file each, and need no network.

mod cards;
mod drawn;
mod front;
mod plan;
mod shell;

pub use self::front::front;
pub use self::plan::plan;
#[cfg(feature = "cli")]
pub use self::shell::document;
