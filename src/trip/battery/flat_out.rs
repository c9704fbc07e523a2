//! The drive that goes as fast as the limits allow, and charges where that is quickest.

use std::borrow::Cow;

use super::visits::departures_j;
use crate::message::Result;
use crate::planner::{Pack, Planner, Solver, Status};
use crate::trip::aim::{Aim, Candidate, Fit};
use crate::trip::drive::Drive;
use crate::trip::setup::Trip;

impl Trip {
    /// The drive that goes as fast as the limits allow, with the charging stops that are best for that.
    /// `None` if the battery does not last at that speed.
    pub fn flat_out(&self) -> Result<Option<Drive>> {
        let planner = self.planner()?;
        let free = self.unbounded(&planner, 0.0, Solver::Exact)?;
        let plan = match (self.pack(), self.fit(&free.w)) {
            (Some(pack), Fit::RunsShort { .. }) => self.flat_out_with_stops(&planner, pack, &free)?,
            _ => Some(Candidate { point: self.accounted_point(0.0, &free.w, &[], free.point.status), ..free }),
        };
        let Some(drive) = plan.map(|plan| Aim::Lambda(0.0).drive(plan, &self.noticed(Solver::Exact))) else {
            return Ok(None);
        };
        match self.at_hours_of(&drive)? {
            Cow::Owned(later) => later.flat_out(),
            Cow::Borrowed(_) => Ok(Some(drive)),
        }
    }

    fn flat_out_with_stops(&self, planner: &Planner, pack: Pack, free: &Candidate) -> Result<Option<Candidate>> {
        let Some(visits) = self.quickest_visits(planner, pack, planner.upper()) else { return Ok(None) };
        let trip = self.halting_at(visits.iter().map(|visit| visit.site.node));
        let halting = trip.planner()?;
        let plan = halting.certify(halting.upper().to_vec(), 0.0)?;
        let sites = Vec::from_iter(visits.iter().map(|visit| &visit.site));
        let departures_j = departures_j(pack, &visits, &self.planned_drains_j(&plan.w));
        let Some(stops) = self.settle(pack, &plan.w, &sites, &departures_j) else { return Ok(None) };
        let point = self.accounted_point(0.0, &plan.w, &stops, Status::Feasible);
        let objective_s = plan.objective_s + point.time_s - plan.time_s;
        Ok(Some(Candidate { w: plan.w, stops, point, objective_s, ..free.clone() }))
    }
}
