//! Where and why a road cannot be driven, and what would help.

use std::fmt;

use crate::units::{place, speed_kmh};

/// A problem that has no feasible plan.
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
#[cfg_attr(not(feature = "route"), allow(dead_code))]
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

impl fmt::Display for Infeasible {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let at = place(self.distance_m);
        let obstacle = match self.obstacle {
            Obstacle::SpeedLimit => "the speed limit",
            Obstacle::TopSpeed => "the vehicle's top speed",
            Obstacle::Bend => "the bend",
            Obstacle::Stop => "the stop",
            Obstacle::End => "the end",
        };
        // Rounded down, so that the speed we suggest works.
        let kmh = |w: f64| (speed_kmh(w) * 10.0).floor() / 10.0;
        match self.cause {
            Cause::StartAboveLimit { limit_w } => {
                write!(
                    f,
                    "cannot start that fast: {obstacle} at {at} allows a start speed of {} km/h or less",
                    kmh(limit_w)
                )
            }
            Cause::CannotBrake { highest_start_w } => write!(
                f,
                "cannot brake for {obstacle} at {at}: lower the start speed to {} km/h or less",
                kmh(highest_start_w)
            ),
            Cause::RunsAway => write!(
                f,
                "cannot brake for {obstacle} at {at}: the descent before it is too steep for the tyres even from rest, and needs more friction"
            ),
            Cause::Stalls { capped_by_step: true } => write!(
                f,
                "stalls on the climb at {at}: this step caps traction below what the slope takes, so use a shorter step"
            ),
            Cause::Stalls { capped_by_step: false } => write!(
                f,
                "stalls on the climb at {at}: it is too steep for the tyres, and needs more friction or a faster run-up"
            ),
            Cause::CannotReach { highest_end_w } => {
                write!(f, "cannot reach the end speed at {at}: lower it to {} km/h or less", kmh(highest_end_w))
            }
            Cause::Jerks => write!(f, "cannot keep the limit on jerk at {at}: raise it, or smooth the heights"),
            Cause::NeighbouringStops => {
                write!(f, "at rest at two neighbouring nodes at {at}: move the stops apart or use a shorter step")
            }
        }
    }
}

impl std::error::Error for Infeasible {}
