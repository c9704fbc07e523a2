//! The full model: the paper's, with road load, wind, motor losses, a limit on regeneration and shared grip.
//!
//! [`link`] says what one step allows and costs. [`sweeps`] gives the envelope, [`measure`] audits a profile, and
//! [`bound`] proves it. The solver is [`super::interior`].

pub mod bound;
mod crawl;
pub mod features;
pub mod jerk;
pub mod link;
pub mod links;
pub mod measure;
pub mod prices;
pub mod sweeps;
pub mod task;
