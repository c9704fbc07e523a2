//! A limit that given speeds break.

use std::collections::BTreeMap;

use serde::Serialize;

/// Two breaches of one limit that are this near to each other are one.
const SAME_BREACH_M: f64 = 30.0;

/// What a profile can break.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, strum::Display)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Limit {
    /// By a sign or the law.
    SpeedLimit,
    /// The speed for a bend's radius.
    Bend,
    /// The speed for a hump, a rough surface or the like.
    Control,
    /// The vehicle's own.
    TopSpeed,
    /// The style's least speed.
    MinSpeed,
    /// The lowest speed at a stop.
    Stop,
    /// How long it stands there.
    Wait,
    /// How long before the next green it crosses the line.
    RedLight,
    /// By the style.
    Acceleration,
    /// By the style.
    Braking,
    /// What the tyres allow of either.
    Grip,
    /// At the wheels.
    Power,
    /// That of a heavy vehicle's brakes.
    BrakingPower,
    /// By the style.
    Jerk,
    /// The battery's reserve, or its charge on arrival.
    Charge,
}

impl Limit {
    fn unit(self) -> &'static str {
        match self {
            Self::SpeedLimit | Self::Bend | Self::Control | Self::TopSpeed | Self::MinSpeed | Self::Stop => "km/h",
            Self::Wait | Self::RedLight => "s",
            Self::Acceleration | Self::Braking | Self::Grip => "m/s²",
            Self::Power | Self::BrakingPower => "kW",
            Self::Jerk => "m/s³",
            Self::Charge => "%",
        }
    }
}

/// A stretch on which a profile breaks a limit. Its numbers are those of the worst place.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Breach {
    /// Which.
    pub limit: Limit,
    /// The worst place.
    pub distance_m: f64,
    /// Where it begins.
    pub from_m: f64,
    /// Where it ends.
    pub to_m: f64,
    /// What the profile does.
    pub value: f64,
    /// What it may do.
    pub allowed: f64,
    /// How far those two are apart.
    pub excess: f64,
    /// That of the three.
    pub unit: &'static str,
}

/// Those of each limit have to come in the order of the road.
#[derive(Default)]
pub struct Breaches(BTreeMap<Limit, Vec<Breach>>);

impl Breaches {
    pub fn add(&mut self, limit: Limit, at_m: f64, value: f64, allowed: f64) {
        let (excess, unit, known) = ((value - allowed).abs(), limit.unit(), self.0.entry(limit).or_default());
        let breach = Breach { limit, distance_m: at_m, from_m: at_m, to_m: at_m, value, allowed, excess, unit };
        match known.last_mut().filter(|last| at_m - last.to_m <= SAME_BREACH_M) {
            Some(last) => {
                *last = Breach { from_m: last.from_m, to_m: at_m, ..if excess > last.excess { breach } else { *last } }
            }
            None => known.push(breach),
        }
    }

    pub fn in_order(self) -> Vec<Breach> {
        let mut all = Vec::from_iter(self.0.into_values().flatten());
        all.sort_by(|a, b| a.from_m.total_cmp(&b.from_m));
        all
    }
}
