//! Where the energy of a plan goes.

use serde::Serialize;

use super::{Drive, Trip};
use crate::units::JOULES_PER_KWH;

/// The parts add up to the plan's energy.
#[derive(Debug, Clone, Copy, Default, Serialize)]
pub struct Breakdown {
    pub air_kwh: f64,
    pub rolling_kwh: f64,
    /// Net of the descents, so negative if the road ends lower.
    pub climbing_kwh: f64,
    /// The braking work that is not won back.
    pub braking_loss_kwh: f64,
    pub drivetrain_loss_kwh: f64,
    pub auxiliaries_kwh: f64,
    /// Kinetic energy at the end, less that at the start.
    pub speed_change_kwh: f64,
}

impl Breakdown {
    pub fn parts(&self) -> [(&'static str, f64); 7] {
        [
            ("air", self.air_kwh),
            ("rolling", self.rolling_kwh),
            ("climbing", self.climbing_kwh),
            ("braking loss", self.braking_loss_kwh),
            ("drivetrain loss", self.drivetrain_loss_kwh),
            ("auxiliaries", self.auxiliaries_kwh),
            ("change of speed", self.speed_change_kwh),
        ]
    }
}

impl Trip<'_> {
    pub(crate) fn breakdown(&self, drive: &Drive) -> Breakdown {
        let (w, vehicle, step_m) = (&drive.w, &self.vehicle, self.road.step_m);
        let kwh_per_work = vehicle.mass_kg / JOULES_PER_KWH;
        let mut parts = Breakdown {
            auxiliaries_kwh: vehicle.auxiliary_power_w * drive.time_s / JOULES_PER_KWH,
            speed_change_kwh: kwh_per_work * (w[w.len() - 1] - w[0]),
            ..Breakdown::default()
        };
        for (step, grade) in self.road.grades().enumerate() {
            let (slope_mps2, rolling_mps2) = self.road_load_mps2(grade);
            parts.air_kwh += step_m * vehicle.drag_kg_per_m * w[step] / JOULES_PER_KWH;
            parts.rolling_kwh += kwh_per_work * step_m * rolling_mps2;
            parts.climbing_kwh += kwh_per_work * step_m * slope_mps2;
            let work = self.problem.work(w, step);
            let loss = if work > 0.0 { &mut parts.drivetrain_loss_kwh } else { &mut parts.braking_loss_kwh };
            *loss += kwh_per_work * (self.drawn(work) - work);
        }
        parts
    }
}
