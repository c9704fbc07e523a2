//! Prices a profile step by step, with the vehicle's own account of its energy.

use super::drive::Drive;
use super::setup::Trip;
use crate::error::{Error, Result};
use crate::units::speed_mps;
use crate::vehicle::{Breakdown, Leg, Slope};

impl Trip<'_> {
    /// Where the energy of `drive` goes.
    pub fn breakdown(&self, drive: &Drive) -> Result<Breakdown> {
        Ok(self.spent_on(self.own(drive)?))
    }

    pub(super) fn spent_on(&self, w: &[f64]) -> Breakdown {
        self.legs(w).map(|leg| self.vehicle.spend(leg)).sum()
    }

    /// Each step of `w`, with any wait at its start. The last also has the wait at its end.
    pub(super) fn legs(&self, w: &[f64]) -> impl Iterator<Item = Leg> {
        let mut stops = self.road.stops.iter().peekable();
        let (length_m, mut from_mps) = (self.road.step_m, speed_mps(w[0]));
        self.road.grades().enumerate().map(move |(step, grade)| {
            let (from_w, to_w) = (w[step], w[step + 1]);
            let to_mps = speed_mps(to_w);
            let speed_mps = std::mem::replace(&mut from_mps, to_mps);
            let mut duration_s = 2.0 * length_m / (speed_mps + to_mps);
            while let Some((_, wait_s)) = stops.next_if(|(node, _)| *node == step || step + 2 == w.len()) {
                duration_s += wait_s;
            }
            Leg {
                length_m,
                duration_s,
                from_w,
                to_w,
                speed_mps,
                slope: Slope::from_grade(grade),
                air: self.problem.air(step),
            }
        })
    }

    /// The profile of `drive`, unless it is plainly from another road.
    pub(super) fn own<'d>(&self, drive: &'d Drive) -> Result<&'d [f64]> {
        let (given, nodes) = (drive.w.len(), self.road.nodes());
        if given != nodes {
            return Err(Error::input(format!(
                "the drive has {given} nodes and the road {nodes}: give a plan of this trip"
            )));
        }
        Ok(&drive.w)
    }
}
