//! Where and why a road cannot be driven, and what would help.

use super::quantity::{Unit, place};
use super::sentence::{Message, Setting, hint, say};
use crate::units::speed_kmh;

/// A problem that has no feasible plan. [`Error`](super::Error) shows how one is met.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Infeasible {
    /// The node where it fails.
    pub node: usize,
    /// That node's distance from the start.
    pub distance_m: f64,
    /// What cannot be done there.
    pub cause: Cause,
    /// What sets the limit at the node.
    pub(crate) obstacle: Obstacle,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]

pub enum Obstacle {
    SpeedLimit,
    TopSpeed,
    Bend,
    Stop,
    End,
}

/// What cannot be done. Speeds are w = v²/2.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Cause {
    /// The start speed is above the limit at the start.
    StartAboveLimit {
        /// That limit.
        limit_w: f64,
    },
    /// The start speed is too high to get down to a limit ahead.
    CannotBrake {
        /// The highest start that could.
        highest_start_w: f64,
    },
    /// A descent is so steep that the brakes cannot keep to a limit even from rest.
    RunsAway,
    /// The vehicle comes to a halt on a climb.
    Stalls {
        /// Whether the cap that the step puts on traction, and not the grip, holds it back.
        capped_by_step: bool,
    },
    /// The vehicle comes to a halt on a climb that takes more than its curve of force gives.
    LacksForce,
    /// The end speed is out of reach.
    CannotReach {
        /// The highest end that is not.
        highest_end_w: f64,
    },
    /// Two neighbouring nodes are both at rest, so the step between them takes for ever.
    NeighbouringStops,
    /// The slope changes so abruptly that no way was found to keep the limit on jerk.
    Jerks,
}

impl Infeasible {
    pub(super) fn message(&self) -> Message {
        let at = place(self.distance_m);
        let obstacle = match self.obstacle {
            Obstacle::SpeedLimit => "the speed limit",
            Obstacle::TopSpeed => "the vehicle's top speed",
            Obstacle::Bend => "the bend",
            Obstacle::Stop => "the stop",
            Obstacle::End => "the end",
        };
        // Rounded down, so that the speed we suggest works.
        let most = |w: f64| Unit::KmPerHour.at_most(speed_kmh(w), 1);
        let (fault, cure) = match self.cause {
            Cause::StartAboveLimit { limit_w } => (
                say!("cannot start that fast: {obstacle} at {} allows a start speed of {} or less", at, most(limit_w)),
                Setting("start_speed_kmh"),
            ),
            Cause::CannotBrake { highest_start_w } => (
                say!(
                    "cannot brake for {obstacle} at {}: lower the start speed to {} or less",
                    at,
                    most(highest_start_w)
                ),
                Setting("start_speed_kmh"),
            ),
            Cause::RunsAway => (
                say!(
                    "cannot brake for {obstacle} at {}: the descent before it is too steep for the tyres even from rest, \
                     and needs more friction",
                    at
                ),
                Setting("friction"),
            ),
            Cause::Stalls { capped_by_step: true } => (
                say!(
                    "stalls on the climb at {}: this step caps traction below what the slope takes, so use a shorter step",
                    at
                ),
                Setting("step_m"),
            ),
            Cause::Stalls { capped_by_step: false } => (
                say!(
                    "stalls on the climb at {}: it is too steep for the tyres, and needs more friction or a faster run-up",
                    at
                ),
                Setting("friction"),
            ),
            Cause::LacksForce => (
                say!(
                    "stalls on the climb at {}: it takes more than the vehicle's force_curve or full_load gives, so lighten the load or check that curve",
                    at
                ),
                Setting("payload_kg"),
            ),
            Cause::CannotReach { highest_end_w } => (
                say!("cannot reach the end speed at {}: lower it to {} or less", at, most(highest_end_w)),
                Setting("end_speed_kmh"),
            ),
            Cause::Jerks => (
                say!("cannot keep the limit on jerk at {}: raise it, or smooth the heights", at),
                Setting("max_jerk_mps3"),
            ),
            Cause::NeighbouringStops => (
                say!("at rest at two neighbouring nodes at {}: move the stops apart or use a shorter step", at),
                Setting("step_m"),
            ),
        };
        say!("{}{}", fault, hint!(" ({})", cure))
    }
}
