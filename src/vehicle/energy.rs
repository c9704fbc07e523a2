//! What a stretch of driving costs, and where that energy goes.

use serde::Serialize;

use super::forces::{Air, Slope};
use super::model::Vehicle;
use super::motor::{LoadLoss, Motor, SpeedLoss};
use crate::units::JOULES_PER_KWH;

/// A stretch that is short enough for one force to hold over it. w is v²/2.
#[derive(Debug, Clone, Copy)]
pub struct Leg {
    pub length_m: f64,
    /// Any wait included.
    pub duration_s: f64,
    /// The part of that for which the vehicle is parked, and draws nothing.
    pub parked_s: f64,
    pub from_w: f64,
    pub to_w: f64,
    /// The speed at which the forces are taken.
    pub speed_mps: f64,
    pub slope: Slope,
    pub air: Air,
}

impl Leg {
    /// A stretch of a given drive, in still and standard air.
    pub fn driven(length_m: f64, duration_s: f64, [from_w, to_w]: [f64; 2], grade: f64) -> Self {
        let (speed_mps, air) = ((from_w + to_w).sqrt(), Air { density_share: 1.0, headwind_mps: 0.0 });
        Self { length_m, duration_s, parked_s: 0.0, from_w, to_w, speed_mps, slope: Slope::from_grade(grade), air }
    }
}

/// Where a vehicle's energy is counted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, strum::Display, strum::EnumString)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum EnergyBasis {
    Fuel,
    Battery,
    /// For one with no losses.
    Wheels,
}

/// Where energy goes. The parts add up to what the battery gives.
///
/// ```
/// # #[cfg(feature = "route")] {
/// let mut downhill = ecopace::trip::Breakdown::default();
/// downhill.air_kwh = 1.5;
/// downhill.climbing_kwh = -0.5;
/// assert_eq!(downhill.total_kwh(), 1.0);
/// # }
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Breakdown {
    /// Air drag.
    pub air_kwh: f64,
    /// Rolling resistance, with the part that grows with speed.
    pub rolling_kwh: f64,
    /// Net of the descents, so negative if the road ends lower.
    pub climbing_kwh: f64,
    /// The braking work that is not won back.
    pub braking_loss_kwh: f64,
    /// What is lost between the battery and the wheels under traction.
    pub drivetrain_loss_kwh: f64,
    /// Heating, lights and the like. For an engine it is the idle flow and the drag in gear, less what is cut on overrun.
    pub auxiliaries_kwh: f64,
    /// Kinetic energy at the end, less that at the start.
    pub speed_change_kwh: f64,
}

impl Breakdown {
    /// Each part in kWh, with what people call it.
    pub(crate) fn parts(&self) -> impl Iterator<Item = (&'static str, f64)> + use<> {
        [
            ("air", self.air_kwh),
            ("rolling", self.rolling_kwh),
            ("climbing", self.climbing_kwh),
            ("braking loss", self.braking_loss_kwh),
            ("drivetrain loss", self.drivetrain_loss_kwh),
            ("auxiliaries", self.auxiliaries_kwh),
            ("change of speed", self.speed_change_kwh),
        ]
        .into_iter()
    }

    /// The sum of the parts.
    pub fn total_kwh(&self) -> f64 {
        self.wheels_kwh() + self.braking_loss_kwh + self.drivetrain_loss_kwh + self.auxiliaries_kwh
    }

    /// Whether a saving can be given as a share of it. Where a descent pays for over half of the air and the tyres, it cannot.
    pub(crate) fn is_telling(&self) -> bool {
        self.total_kwh() > 0.5 * (self.air_kwh + self.rolling_kwh)
    }

    /// The wheels' net work, in which all braking counts as negative.
    pub(crate) fn wheels_kwh(&self) -> f64 {
        self.air_kwh + self.rolling_kwh + self.climbing_kwh + self.speed_change_kwh
    }
}

impl std::iter::Sum for Breakdown {
    fn sum<I: Iterator<Item = Self>>(legs: I) -> Self {
        legs.fold(Self::default(), |sum, leg| Self {
            air_kwh: sum.air_kwh + leg.air_kwh,
            rolling_kwh: sum.rolling_kwh + leg.rolling_kwh,
            climbing_kwh: sum.climbing_kwh + leg.climbing_kwh,
            braking_loss_kwh: sum.braking_loss_kwh + leg.braking_loss_kwh,
            drivetrain_loss_kwh: sum.drivetrain_loss_kwh + leg.drivetrain_loss_kwh,
            auxiliaries_kwh: sum.auxiliaries_kwh + leg.auxiliaries_kwh,
            speed_change_kwh: sum.speed_change_kwh + leg.speed_change_kwh,
        })
    }
}

impl Vehicle {
    pub(crate) fn has_drivetrain_loss(&self) -> bool {
        self.drivetrain_efficiency < 1.0
            || self.torque_loss_w_per_n2 > 0.0
            || self.spin_loss_j_per_m > Some(0.0)
            || self.load_loss().force_and_power.is_some()
            || self.speed_loss() != SpeedLoss::default()
    }

    /// For each metre, with the work in newtons.
    pub(crate) fn load_loss(&self) -> LoadLoss {
        let both = [self.force_loss_w_per_n, self.power_loss_per_w].map(|loss| loss.unwrap_or(0.0));
        LoadLoss { torque: self.torque_loss_w_per_n2, force_and_power: (both != [0.0; 2]).then_some(both) }
    }

    /// In J/m.
    pub(crate) fn speed_loss(&self) -> SpeedLoss {
        SpeedLoss { running: self.running_loss_w.unwrap_or(0.0), windage: self.windage_loss_kg_per_m.unwrap_or(0.0) }
    }

    pub(crate) fn energy_basis(&self) -> EnergyBasis {
        if self.fuel.is_some() {
            EnergyBasis::Fuel
        } else if self.has_drivetrain_loss() || self.auxiliary_power_w > 0.0 {
            EnergyBasis::Battery
        } else {
            EnergyBasis::Wheels
        }
    }

    #[inline]
    pub(crate) fn spend(&self, leg: Leg) -> Breakdown {
        const KWH_PER_JOULE: f64 = 1.0 / JOULES_PER_KWH;
        let kwh_per_newton = leg.length_m * KWH_PER_JOULE;
        let mut spent = Breakdown {
            air_kwh: kwh_per_newton * self.air_n(leg.speed_mps, leg.air),
            rolling_kwh: kwh_per_newton * (self.rolling_n(leg.slope) + self.linear_drag_kg_per_s * leg.speed_mps),
            climbing_kwh: kwh_per_newton * self.climbing_n(leg.slope),
            speed_change_kwh: KWH_PER_JOULE * self.inertia_kg() * (leg.to_w - leg.from_w),
            auxiliaries_kwh: KWH_PER_JOULE * self.auxiliary_power_w * (leg.duration_s - leg.parked_s),
            ..Breakdown::default()
        };
        let (wheels_kwh, recovery) = (spent.wheels_kwh(), self.recovery());
        // Standing, the motor does no work, and so loses nothing.
        let load = if leg.length_m > 0.0 { self.load_loss().scaled(kwh_per_newton, 1.0) } else { LoadLoss::default() };
        let w = 0.5 * leg.speed_mps.powi(2);
        let motor = Motor::at(load, w);
        if wheels_kwh > 0.0 {
            spent.drivetrain_loss_kwh =
                (1.0 / self.drivetrain_efficiency - 1.0) * wheels_kwh + motor.loss(wheels_kwh).value;
        } else {
            // An engine that is driven burns nothing, and so loses nothing.
            let motor = if recovery.is_overrun { motor.with(LoadLoss::default()) } else { motor };
            // `min` passes over 0·∞.
            let able_kwh = kwh_per_newton * recovery.most_n(leg.speed_mps);
            let motor_kwh = (-wheels_kwh).min(able_kwh).min(motor.worthwhile_work(recovery.rate));
            let won_kwh = recovery.rate * motor_kwh - motor.loss(motor_kwh).value;
            spent.braking_loss_kwh = -wheels_kwh;
            *(if recovery.is_overrun { &mut spent.auxiliaries_kwh } else { &mut spent.braking_loss_kwh }) -= won_kwh;
        }
        let unloaded_kwh = kwh_per_newton * (self.spin_loss_j_per_m.unwrap_or(0.0) + self.speed_loss().at(w).value);
        *(if self.fuel.is_some() { &mut spent.auxiliaries_kwh } else { &mut spent.drivetrain_loss_kwh }) +=
            unloaded_kwh;
        spent
    }
}
