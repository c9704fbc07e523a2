//! What holds over a stretch of a line or a road.

/// `what` holds from one distance to another.
#[derive(Debug, Clone, Copy)]
pub struct Span<T> {
    pub from_m: f64,
    pub to_m: f64,
    pub what: T,
}
