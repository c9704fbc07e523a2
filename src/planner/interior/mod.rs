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
//! | α, τ, p | `node_time`, `step_time`, `energy_weight` | the weights |
//! | μ | `barrier` | what each product of a slack and its multiplier is drawn to |
//!
//! [`weighted`] and [`demanded`] are the two ways in. [`iterate`] has the main loop, [`pace`] the rule for the barrier
//! and the test of convergence, and [`constants`] every tuned number. Newton's system is eliminated from the inside
//! out: a [`step`], then segments of road in vector [`lanes`], then the [`system`] that joins them, with any [`totals`].

mod barrier;
mod constants;
pub mod demanded;
pub mod demands;
pub mod iterate;
mod lanes;
mod pace;
pub mod start;
mod step;
mod system;
#[cfg(test)]
mod tests;
mod totals;
pub mod weighted;
pub mod windows;

pub use self::lanes::block::Spare;
