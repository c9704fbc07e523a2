//! The full model: the paper's, with road load, wind, motor losses, a limit on regeneration and shared grip.
//!
//! [`link`] says what one step allows and costs. [`sweeps`] gives the envelope, [`interior`] solves one
//! stretch of road, [`march`] goes from stretch to stretch, and [`bound`] proves the result.

mod barrier;
mod block;
pub mod bound;
pub mod interior;
pub mod link;
mod links;
pub mod march;
pub mod measure;
mod newton;
pub mod prices;
pub mod sweeps;
