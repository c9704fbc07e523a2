//! The terms that a loop over the limits on work is compiled with.

/// Which terms the limits are compiled with.
pub trait Features: Copy {
    const MOTOR_BRAKE: bool;
    const COMFORT: bool;
    const BRAKING_POWER: bool;
    /// The motor's losses by force and by power, in what it pays to brake with.
    const RICH_LOSS: bool;
    /// The corners where one limit takes over from another are rounded.
    const ROUNDED: bool;
}

#[derive(Clone, Copy)]
pub struct With<
    const MOTOR_BRAKE: bool,
    const COMFORT: bool,
    const BRAKING_POWER: bool,
    const RICH_LOSS: bool,
    const ROUNDED: bool,
>;

impl<const M: bool, const C: bool, const B: bool, const L: bool, const R: bool> Features for With<M, C, B, L, R> {
    const MOTOR_BRAKE: bool = M;
    const COMFORT: bool = C;
    const BRAKING_POWER: bool = B;
    const RICH_LOSS: bool = L;
    const ROUNDED: bool = R;
}

/// Every term, with sharp corners.
pub type Exact = With<true, true, true, true, false>;
