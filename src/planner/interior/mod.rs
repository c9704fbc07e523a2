//! The full model's solver: one primal-dual interior-point method, for any goal. `docs/method.md` derives it.
//!
//! ```text
//! minimise   Σ α/v + τ·t + p·e                              over the steps, in J/h
//! subject to w' − w + R(w) = Σ σ·θ·L(w)     balance of work, with the price y
//!            0 ≤ θ ≤ 1,   w ≤ U             limits of force and power, and of speed
//!            bounds on running totals       whose multipliers add to τ and p
//! ```
//!
//! | symbol | name in the code | |
//! |---|---|---|
//! | w, w' | `w`, `next_w` | v²/2 at a step's two nodes |
//! | U | `ceiling` | the bound on w |
//! | θ, L, σ | `share`, `limit`, `sign` | traction, the motor's braking and friction each do the work σ·θ·L |
//! | R | `resistance` | the work of the slope, the tyres and the air |
//! | t, e | `time`, `energy` | a step's 2/(v + v'), and what it takes from the battery |
//! | y | `price` | the multiplier of the balance of work |
//! | α, τ, p | `node_time`, `step_time`, `energy` | the weights |
//! | μ | `barrier` | what each product of a slack and its multiplier is drawn to |
//!
//! Newton's system is eliminated from the inside out: [`work`] for a kind of work, [`element`], [`circle`],
//! [`linear`] and [`jerk`] for a step, [`front`] or [`wide_front`] for a segment of road, and [`chain`] or [`totals`] for what joins the segments. [`expansion`] and
//! [`row`] run the steps of a [`block`] of segments side by side. [`iterate`] repeats all that at the [`pace`] that
//! all but the [`laggards`] can keep. [`weighted`] and [`demanded`] are the two ways in.

mod band;
mod barrier;
mod block;
mod centring;
mod chain;
mod circle;
mod clocks;
pub mod demanded;
pub mod demands;
mod element;
mod expansion;
mod front;
mod given;
pub mod iterate;
mod jerk;
mod joints;
mod laggards;
mod level;
mod limits;
mod linear;
mod optional;
mod pace;
mod reduced;
mod row;
mod share;
mod skyline;
mod slack;
pub mod start;
#[cfg(test)]
mod tests;
mod totals;
pub mod weighted;
mod wide_front;
pub mod windows;
mod work;

pub use self::block::Spare;
