//! Limits that hold at some hours. When a plan meets them is known only once it is made, so it may be made again.

use std::borrow::Cow;
use std::sync::Arc;

use super::drive::Drive;
use super::setup::Trip;
use crate::message::Result;
use crate::route::Schedule;
use crate::units::w_from_kmh;

impl Trip {
    /// This trip, if its limits hold for a drive that leaves each node by `latest_s`, and else one with lower limits.
    /// They only ever fall, so planning again comes to an end.
    pub(super) fn as_late_as(&self, latest_s: &dyn Fn(usize) -> f64) -> Cow<'_, Self> {
        let Some(departure_s) = self.clock.map(|clock| clock.departure_s()).filter(|_| self.road.has_timed_limits())
        else {
            return Cow::Borrowed(self);
        };
        let (later, notice) = self.road.limits(&self.vehicle, Some(&Schedule { departure_s, latest_s }));
        let mut trip = Cow::Borrowed(self);
        for node in (0..self.road.nodes()).filter(|&node| later.kmh[node] < self.limits.kmh[node]) {
            let lowered = trip.to_mut();
            let limits = Arc::make_mut(&mut lowered.limits);
            (limits.kmh[node], limits.source[node]) = (later.kmh[node], later.source[node]);
            let w_max = &mut lowered.changed().w_max[node];
            *w_max = w_max.min(w_from_kmh(later.kmh[node]));
        }
        if let Cow::Owned(lowered) = &mut trip {
            lowered.limits_notice = notice;
        }
        trip
    }

    /// This trip, with the limits that hold at the hours at which `drive` meets them.
    pub(crate) fn at_hours_of(&self, drive: &Drive) -> Result<Cow<'_, Self>> {
        if self.clock.is_none() || !self.road.has_timed_limits() {
            return Ok(Cow::Borrowed(self));
        }
        let profile = self.profile(drive)?;
        Ok(self.as_late_as(&|node| profile.time_s[node] + profile.wait_s(node)))
    }
}
