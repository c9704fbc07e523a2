//! What the user should know about a result, as values. They get their words in one place, [`words`].

mod finding;
mod kinds;
mod list;
mod words;

pub use self::finding::Finding;
pub(crate) use self::kinds::Notice;
pub(crate) use self::list::Notices;
