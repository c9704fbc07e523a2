//! Plans that keep the charge within its bounds, by slowing down or by charging.
//!
//! The bounds put a price on energy above the user's λ. `table` drives the road at many prices, `scheme` picks the
//! chargers from that, and `stage` finds the exact drive from each stop to the next.

mod pack;
mod refusal;
mod scheme;
mod stage;
mod table;
mod within;

pub(super) use self::within::{Bounded, Need, Within};
