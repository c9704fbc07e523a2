//! Follows the battery's charge along a plan.

use super::drive::Drive;
use super::setup::Trip;
use crate::error::{Error, Result, Setting};
use crate::units::place;

impl Trip<'_> {
    pub(crate) fn start_charge_kwh(&self) -> Option<f64> {
        self.vehicle.battery_kwh.map(|size_kwh| size_kwh * self.options.start_charge_percent / 100.0)
    }

    pub(super) fn check_battery(&self, drive: &mut Drive) -> Result<()> {
        let (Some(size_kwh), Some(held_kwh)) = (self.vehicle.battery_kwh, self.start_charge_kwh()) else {
            return Ok(());
        };
        let profile = self.profile(drive)?;
        if let Some(node) = profile.charge_percent.iter().position(|&charge| charge < 0.0) {
            let lowest = profile.charge_percent.iter().copied().fold(0.0, f64::min);
            return Err(Error::OutOfReach(format!(
                "the battery runs out at {}, and this plan needs {:.2} kWh more than its {held_kwh:.2}: drive slower with {} or {}, or raise {}",
                place(self.road.distance_at_m(node)),
                -lowest * size_kwh / 100.0,
                Setting::ENERGY_BUDGET,
                Setting::LAMBDA,
                Setting::BATTERY
            )));
        }
        let left_kwh = profile.charge_percent[profile.charge_percent.len() - 1] * size_kwh / 100.0;
        let spilt_kwh = held_kwh - drive.energy_kwh - left_kwh;
        if spilt_kwh > 0.005 {
            drive.notices.push(format!(
                "the battery is full on a descent and cannot take {spilt_kwh:.2} kWh that the energy figure counts as won back"
            ));
        }
        Ok(())
    }
}
