//! The losses of a typical engine, for a vehicle whose file gives none.

use super::fuel::Fuel;
use super::model::HEAVIEST_CAR_KG;
use crate::units::to_digits;

#[derive(Debug, Clone, Copy)]
pub struct TypicalEngine {
    pub efficiency: f64,
    pub torque_loss_w_per_n2: f64,
    pub power_loss_per_w: f64,
    /// Its idle flow in W: a constant, so much for each litre, and a share of its power.
    idle: [f64; 3],
    /// Its drag in gear for each watt of that flow: in W, and in J/m.
    drag: [f64; 2],
}

impl TypicalEngine {
    /// A heavy diesel is VECTO's generic one, scaled. Any other is fitted to every second car of the EPA's list for 2022, on
    /// its city, highway and US06 cycles. Those say little of the drag in gear and of the losses under load, which are near what a Camry's logs show.
    /// The list has few diesels, so theirs are the petrol engine's numbers, scaled.
    pub fn of(fuel: Fuel, mass_kg: f64, max_power_w: f64) -> Self {
        if fuel == Fuel::Diesel && mass_kg > HEAVIEST_CAR_KG {
            let (idle, drag) = ([0.0, 1925.0, 0.0], [0.75, 0.0236]);
            return Self {
                efficiency: 0.547,
                torque_loss_w_per_n2: 0.0,
                power_loss_per_w: rounded(0.447 / max_power_w),
                idle,
                drag,
            };
        }
        let (efficiency, share) = if fuel == Fuel::Diesel { (0.507, 0.988) } else { (0.431, 1.0) };
        Self {
            efficiency,
            torque_loss_w_per_n2: rounded(share * 7.0 / mass_kg),
            power_loss_per_w: rounded(share * 0.3 / max_power_w),
            idle: [469.0, 1418.0, 0.0274].map(|term| share * term),
            drag: [0.0, 0.01],
        }
    }

    pub fn idle_w(self, displacement_l: f64, max_power_w: f64) -> f64 {
        rounded(self.idle[0] + self.idle[1] * displacement_l + self.idle[2] * max_power_w)
    }

    /// Its running loss in W, and its spin loss in J/m.
    pub fn drag(self, idle_w: f64) -> [f64; 2] {
        self.drag.map(|share| rounded(share * idle_w))
    }
}

/// To four digits, so that a file written from it stays readable.
pub fn rounded(value: f64) -> f64 {
    to_digits(value, 4)
}
