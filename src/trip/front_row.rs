//! A point of a front, with enough of its plan to show it.

use super::aim::{Aim, Candidate};
use super::drive::{ChargingStop, Crossing, Drive, FrontPoint};

#[derive(Debug, Clone)]
pub struct FrontRow {
    pub point: FrontPoint,
    /// Empty unless the plan is kept. Half of the digits are enough to draw it and to advise by it.
    w: Vec<f32>,
    stops: Vec<ChargingStop>,
    crossings: Vec<Crossing>,
}

impl FrontRow {
    pub(super) fn new(point: FrontPoint, w: &[f64], keeps_plan: bool) -> Self {
        let w = if keeps_plan { w.iter().map(|&w| w as f32).collect() } else { Vec::new() };
        Self { point, w, stops: Vec::new(), crossings: Vec::new() }
    }

    pub(super) fn of(drive: Drive, keeps_plan: bool) -> Self {
        let Drive { lambda, time_s, energy_j_per_kg, energy_kwh, status, .. } = drive;
        let point = FrontPoint { lambda, time_s, energy_j_per_kg, energy_kwh, status };
        Self { stops: drive.charging_stops, crossings: drive.crossings, ..Self::new(point, &drive.w, keeps_plan) }
    }

    /// With the point's own numbers, and no proof.
    #[cfg_attr(not(feature = "export"), allow(dead_code))]
    pub fn drive(&self) -> Drive {
        let (aim, w) = (Aim::Lambda(self.point.lambda), self.w.iter().copied().map(f64::from).collect());
        let objective_s = aim.value_of(self.point.time_s, crate::units::JOULES_PER_KWH * self.point.energy_kwh);
        let plan = Candidate::new(w, self.point, objective_s, f64::NEG_INFINITY);
        aim.drive(Candidate { stops: self.stops.clone(), crossings: self.crossings.clone(), ..plan }, &[])
    }
}
