//! The audit of a drive against the timed lights, by the vehicle's own account of its time.

use std::borrow::Cow;

use crate::planner::Light;
use crate::trip::aim::Candidate;
use crate::trip::drive::{ChargingStop, Crossing, Drive};
use crate::trip::setup::Trip;
use crate::units::speed_kmh;

impl Trip {
    /// How `w` passes each light, if it waits for them as `waits` say. `None` if it crosses one outside a green and its
    /// margin, or is unable to stop for one that is red.
    pub(crate) fn crossings(&self, w: &[f64], stops: &[ChargingStop], waits: &[(usize, f64)]) -> Option<Vec<Crossing>> {
        let profile = self.waiting_at(waits).traced(w, stops);
        let leaves_s = |node: usize| profile.time_s[node] + if node + 1 < w.len() { profile.wait_s(node) } else { 0.0 };
        let leaves_s = Vec::from_iter((0..w.len()).map(leaves_s));
        let crossing = |light: &Light| {
            let passage = light.passage(&self.road.spacing, w, &leaves_s);
            let [from_s, until_s] = light.green_of(passage)?;
            Some(Crossing {
                node: light.node,
                distance_m: self.road.distance_at_m(light.node),
                time_s: passage.crosses_s,
                speed_kmh: speed_kmh(w[light.node]),
                wait_s: waits.iter().filter(|wait| wait.0 == light.node).fold(0.0, |sum, wait| sum + wait.1),
                green_from_s: from_s - self.options.signal_margin_s(),
                green_until_s: until_s + self.options.signal_margin_s(),
            })
        };
        self.lights.iter().map(crossing).collect()
    }

    /// `plan`, which knows no lights, if it finds each of them green.
    pub(crate) fn on_green(&self, plan: &Candidate) -> Option<Candidate> {
        self.crossings(&plan.w, &plan.stops, &[]).map(|crossings| Candidate { crossings, ..plan.clone() })
    }

    /// This trip, with the halts and the waits that `drive` makes at lights.
    pub(crate) fn as_driven(&self, drive: &Drive) -> Cow<'_, Self> {
        let halts =
            drive.crossings.iter().filter(|crossing| crossing.speed_kmh == 0.0 && crossing.node < self.road.nodes());
        self.waiting_at(&Vec::from_iter(halts.map(|crossing| (crossing.node, crossing.wait_s))))
    }
}
