//! One line of advice, as users get it.

use serde::Serialize;

use super::menu::Manner;
use crate::explain::reason::Reason;
use crate::message::Message;
use crate::planner::{Rule, Slowing};
use crate::route::Road;
use crate::units::w_from_kmh;

/// What to do from one place until the next line. Bends and signs are taken on sight.
///
/// ```
/// # use ecopace::trip::Trip;
/// # let mut options = ecopace::Options::default();
/// # options.step_m = Some(10.0);
/// # let trip = Trip::read("routes/monaco.gpx", options)?;
/// # let drive = trip.plan(trip.goal()?, Default::default())?;
/// let advice = trip.advice(&drive)?;
/// assert!(advice.len() as f64 <= 1.0 + drive.time_s / 60.0);
/// assert!(advice.iter().all(|line| line.text.len() < 90));
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Advice {
    /// The node where it begins.
    #[serde(skip)]
    pub node: usize,
    /// That node's distance from the start.
    pub distance_m: f64,
    /// When the plan gets there.
    pub time_s: f64,
    /// Such as "between the next 14 bends, drive up to 45 km/h".
    pub text: String,
    /// The same for a reader of any units.
    #[serde(skip)]
    pub message: Message,
    /// What it is for.
    pub reason: Reason,
    /// The road's name or number, by the map.
    pub road: Option<String>,
    /// No power is used above this speed.
    pub speed_kmh: f64,
    /// Downhill, the vehicle may roll up to this.
    pub roll_kmh: f64,
    /// How long before a bend, a lower limit or a stop to lift off.
    pub lift_off_s: f64,
    /// If it begins by lifting off, or by easing off.
    pub glide: Option<Glide>,
    /// At a charging stop, the charge to leave with. It is above the plan's if a driver needs that to keep the reserve.
    pub charge_to_percent: Option<f64>,
}

/// A stretch with no power, or with less and less.
///
/// ```
/// # let mut options = ecopace::Options::default();
/// # options.step_m = Some(10.0);
/// let plan = ecopace::report::Planned::new(ecopace::trip::Trip::read("routes/a1.gpx", options)?)?;
/// let lifts_off = plan.advice.iter().filter(|line| line.glide.is_some()).count();
/// assert!(lifts_off < plan.advice.len(), "a drive from rest cannot begin with one");
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Glide {
    /// How far.
    pub length_m: f64,
    /// The speed that it may fall to.
    pub least_kmh: f64,
    /// If the driver only eases off: the speed from which they slow down evenly over that length.
    pub eased_from_kmh: Option<f64>,
}

impl Glide {
    /// For a line that begins at `node`.
    pub(super) fn slowing(self, road: &Road, node: usize) -> Slowing {
        let least_w = w_from_kmh(self.least_kmh);
        let w_per_m = self.eased_from_kmh.map_or(0.0, |from_kmh| (w_from_kmh(from_kmh) - least_w) / self.length_m);
        Slowing { end: road.node_at(road.distance_at_m(node) + self.length_m), least_w, w_per_m }
    }
}

impl Advice {
    /// Whether it says to charge or to take a break, and not to slow down for that.
    pub(crate) fn is_a_stop(&self) -> bool {
        matches!(self.reason, Reason::Charger | Reason::Stop) && self.glide.is_none()
    }
    /// Whether it says how to drive from here on, and not how to slow, to stop or to meet a light.
    pub(super) fn names_a_speed(&self) -> bool {
        self.glide.is_none() && !self.is_a_stop() && self.reason != Reason::Light
    }

    /// What it asks of a modelled driver.
    pub(super) fn rule(&self, road: &Road) -> Rule {
        let manner = Manner { set_kmh: self.speed_kmh, most_kmh: self.roll_kmh, look_ahead_s: self.lift_off_s };
        manner.rule(self.glide.map_or(Slowing::default(), |glide| glide.slowing(road, self.node)))
    }
}
