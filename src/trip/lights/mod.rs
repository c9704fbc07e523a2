//! Traffic lights: plans through those whose timing is known, and what the others cost on average.

mod crossing;
mod expected;
mod greens;
mod leads;

pub use self::expected::Expected;
pub(super) use self::greens::Greens;
