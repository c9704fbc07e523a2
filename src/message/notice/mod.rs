//! What the user should know about a result, as values. They get their words in one place, [`words`].

#[cfg(feature = "route")]
mod finding;
mod kinds;
mod words;

#[cfg(feature = "route")]
pub use self::finding::{Finding, findings};
pub use self::kinds::Notice;
