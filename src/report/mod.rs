//! What each command gives, as a JSON object and as columns. The command and the Python package both build on it.

mod columns;
mod objects;
mod planned;
mod summary;

pub use self::columns::{Column, Report};
#[cfg(feature = "export")]
pub(crate) use self::objects::front_rows;
#[cfg(feature = "cli")]
pub(crate) use self::objects::{ParetoRow, front_object, replay_object, road_object, solution_object};
pub use self::planned::{Front, Planned};
#[cfg(feature = "export")]
pub(crate) use self::summary::Summary;
