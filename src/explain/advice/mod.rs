//! A plan as the few lines that a person can keep to. `docs/driving.md` says how well that works.
//!
//! [`stretches`] cuts the road at least a minute apart, [`fit`] tries the [`menu`]'s manners of driving on each stretch,
//! [`sequence`] picks among them, and [`words`] says the outcome. What holds all along is in [`habits`].

mod entry;
mod fit;
mod habits;
mod lights;
mod line;
mod menu;
mod reserve;
mod sequence;
mod stretches;
mod words;

pub use self::entry::{Advice, Glide};
pub use self::habits::habits;
pub use self::line::{advice_of, advised_driver};
