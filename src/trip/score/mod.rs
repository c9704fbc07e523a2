//! Prices anyone's speeds on a trip's road, and holds them against its limits.

mod account;
mod breach;
mod forces;
mod given;
mod limits;

pub use self::account::Score;
pub use self::breach::{Breach, Limit};
pub use self::given::{GivenSpeeds, Sample};
