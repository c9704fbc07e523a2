//! Plans that keep the charge within its bounds, by slowing down or by charging.
//!
//! For given stops that is one solve of the core. The stops are chosen by branch and bound: `table` bounds each stretch
//! of road at some prices of energy, `sweep` joins those into a bound for each choice, and `stopping` solves the choices
//! with the lowest bounds.

mod flat_out;
mod lattice;
pub(super) mod pack;
mod quickest;
mod refusal;
mod sale;
mod stopping;
mod sweep;
mod table;
mod visits;

pub(super) use self::stopping::{Itineraries, Stopping};
pub(super) use self::table::ChargeTable;
pub(crate) use self::visits::Visit;
