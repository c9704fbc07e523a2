//! Plans the rest of a drive from where the vehicle really is, for the same goal.

mod recovery;
mod rest;
mod state;

pub use self::state::{Rest, State};
