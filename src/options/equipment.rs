//! What the options make of the vehicle.

use super::declared::Options;
use crate::message::{Error, Result, Setting, say};
use crate::planner::Solver;
use crate::vehicle::{Comfort, Vehicle, drag_kg_per_m};

impl Options {
    /// The vehicle that is named, or else the default, with the load and the changes that are asked for.
    pub fn chosen_vehicle(&self) -> Result<Vehicle> {
        self.check()?;
        self.changed(self.unchanged_vehicle()?)
    }

    pub(crate) fn unchanged_vehicle(&self) -> Result<Vehicle> {
        match &self.vehicle {
            Some(choice) => choice.find(),
            None if self.solver() == Solver::Exact => Vehicle::built_in(Vehicle::USUAL),
            None => Ok(Vehicle::default()),
        }
    }

    /// `vehicle`, with the load and the changes that are asked for.
    pub(crate) fn changed(&self, mut vehicle: Vehicle) -> Result<Vehicle> {
        if let Some(payload_kg) = self.payload_kg {
            vehicle.load(payload_kg);
            vehicle.check().map_err(|error| error.within(Setting("payload_kg")))?;
        }
        vehicle.friction = self.friction.unwrap_or(vehicle.friction);
        vehicle.drivetrain_efficiency = self.drivetrain_efficiency.unwrap_or(vehicle.drivetrain_efficiency);
        vehicle.auxiliary_power_w = self.auxiliary_power_w.unwrap_or(vehicle.auxiliary_power_w);
        if self.battery_kwh.is_some() {
            vehicle.battery_kwh = self.battery_kwh;
            vehicle.check().map_err(|error| error.within(Setting("battery_kwh")))?;
        }
        match (self.drag_coefficient, self.frontal_area_m2) {
            (Some(coefficient), Some(area_m2)) => vehicle.drag_kg_per_m = drag_kg_per_m(coefficient, area_m2)?,
            (None, None) => {}
            _ => {
                let [coefficient, area] = [Setting("drag_coefficient"), Setting("frontal_area_m2")];
                return Err(Error::input(say!("the drag needs both {} and {}: give the other too", coefficient, area)));
            }
        }
        Ok(vehicle)
    }

    /// Refuses a bound on the charge of a vehicle that has no battery.
    pub(crate) fn check_battery_of(&self, vehicle: &Vehicle) -> Result<()> {
        let of_battery = [
            (Setting("start_charge_percent"), self.start_charge_percent.is_some()),
            (Setting("reserve_percent"), self.reserve_percent.is_some_and(|percent| percent != 0.0)),
            (Setting("arrival_charge_percent"), self.arrival_charge_percent.is_some()),
            (Setting("chargers"), !self.chargers.is_empty()),
        ];
        match of_battery.into_iter().find(|&(_, is_given)| is_given && vehicle.battery_kwh.is_none()) {
            Some((setting, _)) => {
                Err(Error::input(say!("{} needs a battery size: add {}", setting, Setting("battery_kwh"))))
            }
            None => Ok(()),
        }
    }

    /// What the style and the limits of comfort come to for `vehicle`.
    pub(crate) fn comfort_of(&self, vehicle: &Vehicle) -> Comfort {
        let (given, usual) = (self.comfort, self.style().comfort(vehicle.mass_kg, vehicle.max_braking_power_w));
        Comfort {
            acceleration_mps2: given.max_acceleration_mps2.unwrap_or(usual.acceleration_mps2),
            braking_mps2: given.max_braking_mps2.unwrap_or(usual.braking_mps2),
            holds_when_coasting: usual.holds_when_coasting
                || given.max_acceleration_mps2.or(given.max_braking_mps2).is_some(),
            sideways_mps2: given.max_sideways_mps2.unwrap_or(usual.sideways_mps2),
            jerk_mps3: given.max_jerk_mps3.unwrap_or(usual.jerk_mps3),
            braking_power_w: given.max_braking_power_w.unwrap_or(usual.braking_power_w),
            least_speed_share: given.min_speed_percent.map_or(usual.least_speed_share, |percent| percent / 100.0),
        }
    }
}
