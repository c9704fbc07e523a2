//! What is left of Newton's system in a segment, once its inner speeds are eliminated.

/// The unknowns that a segment leaves, as indices of [`Reduced`].
pub const LEFT: usize = 0;
pub const RIGHT: usize = 1;
pub const ENERGY: usize = 2;
pub const TIME: usize = 3;
/// With a limit on jerk, also the node before each end.
pub const BEFORE_LEFT: usize = 4;
pub const BEFORE_RIGHT: usize = 5;
pub const UNKNOWNS: usize = 6;

/// A segment's share of Newton's system. Costs are in J/h, and work in J/kg.
#[derive(Debug, Clone, Copy, Default)]
pub struct Reduced {
    pub hessian: [[f64; UNKNOWNS]; UNKNOWNS],
    pub gradient: [f64; UNKNOWNS],
    /// The sums of e and of t, as they are now.
    pub energy: f64,
    pub time: f64,
    /// At its first node.
    pub w: f64,
}
