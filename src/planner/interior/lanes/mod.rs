//! Runs [`step`](super::step)'s formulas for many segments side by side, in vector lanes, and eliminates their inner nodes.

pub mod block;
mod expansion;
mod front;
pub mod given;
mod optional;
mod row;
mod wide_front;
