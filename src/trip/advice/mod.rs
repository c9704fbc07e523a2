//! A plan as the few lines that a person can keep to. `docs/driving.md` says how well that works.
//!
//! [`stretches`] cuts the road at least a minute apart, [`fit`] gives each stretch the rule that a modelled driver does
//! best with, and [`words`] says it.

mod fit;
mod line;
mod stretches;
mod words;

pub use self::line::{Advice, Glide};
