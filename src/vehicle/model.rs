//! What describes a vehicle.

use std::ops::RangeInclusive;

use serde::Serialize;

use super::class::VehicleClass;
use super::fuel::Fuel;
use super::plug::Plug;
use super::ranges;
use crate::message::{Error, Notice, Result, in_range};

/// A heavier vehicle has a lorry's limits, and is driven as lorries are.
pub const HEAVIEST_CAR_KG: f64 = 3500.0;
pub const BRAKING_POWER_RANGE_W: RangeInclusive<f64> = 100.0..=1e8;

/// A road vehicle, as a point mass. Start from [`Vehicle::built_in`] and change what differs.
///
/// ```
/// let mut lorry = ecopace::Vehicle::built_in("truck-40t")?;
/// assert_eq!(lorry.mass_kg, 40_000.0);
///
/// // On snow.
/// lorry.friction = 0.2;
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Vehicle {
    /// What summaries and tables call it.
    pub name: String,
    /// Mass with its load, M.
    pub mass_kg: f64,
    /// With no load. A payload then takes the place of the load in `mass_kg`, where it would else be added to it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub empty_mass_kg: Option<f64>,
    /// The most that it may weigh with its load.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gross_mass_kg: Option<f64>,
    /// What payloads have added to `mass_kg`.
    #[serde(skip)]
    pub(crate) added_kg: f64,
    /// Greatest power at the wheels, P.
    pub max_power_w: f64,
    /// Γ = ρ·Cd·A, so that air drag is Γ·v²/2.
    pub drag_kg_per_m: f64,
    /// Rolling resistance coefficient, c.
    pub rolling: f64,
    /// Share of the braking work that is won back, η.
    pub regen: f64,
    /// Friction coefficient between tyres and road, μ.
    pub friction: f64,
    /// The speed that it never exceeds.
    pub top_speed_kmh: f64,
    /// Share of the battery's energy that reaches the wheels, e.
    pub drivetrain_efficiency: f64,
    /// Power for heating, lights and the like, drawn also while standing.
    pub auxiliary_power_w: f64,
    /// Usable battery size. Without one the range is not checked.
    pub battery_kwh: Option<f64>,
    /// The wheels and the rotor as extra inertia, M_r.
    pub rotating_mass_kg: f64,
    /// The resistance for each m/s, B. A coast-down fit can make it negative.
    pub linear_drag_kg_per_s: f64,
    /// k: at a force F the motor loses k·F² watts.
    pub torque_loss_w_per_n2: f64,
    /// What the motor draws for each metre whatever its force, also when it coasts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spin_loss_j_per_m: Option<f64>,
    /// What it draws whenever the vehicle moves, whatever its speed and its force.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub running_loss_w: Option<f64>,
    /// At a speed v it draws this times v³ watts, whatever its force.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub windage_loss_kg_per_m: Option<f64>,
    /// a: at a force F it loses a·|F| watts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub force_loss_w_per_n: Option<f64>,
    /// q: at a power P it loses q·P² watts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub power_loss_per_w: Option<f64>,
    /// The most newtons at the wheels at each speed in km/h, with straight lines between, and level beyond its ends.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub force_curve: Vec<[f64; 2]>,
    /// How well its losses fit the map that they were made from.
    #[serde(skip)]
    pub(crate) map_fit: Option<Notice>,
    /// The greatest braking power at the wheels that the motor can take, P_r.
    pub max_regen_power_w: Option<f64>,
    /// The greatest braking force at the wheels that the motor can take, F_r.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_regen_force_n: Option<f64>,
    /// What a heavy vehicle can brake with for good, on its retarder and its engine or motor. The calm style keeps to it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_braking_power_w: Option<f64>,
    /// With a fuel, energy is the fuel's: the efficiency is the engine's, and the auxiliary power its idle flow.
    /// The running and the spin loss are its drag in gear. If it has no regeneration, it cuts all three on overrun.
    pub fuel: Option<Fuel>,
    /// The share of that fuel that an engine still burns on overrun: 1 if it never cuts its fuel. Without it, 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub overrun_fuel_share: Option<f64>,
    /// The cabin's heating, for each degree below 20 °C.
    pub heating_w_per_k: f64,
    /// The cabin's cooling, for each degree above 20 °C.
    pub cooling_w_per_k: f64,
    /// What else the cold draws, as for the battery, for each degree below 20 °C.
    pub cold_power_w_per_k: f64,
    /// The share by which rolling resistance rises for each degree below 20 °C, and falls for each above.
    pub cold_rolling_per_k: f64,
    /// The most kW that the battery takes at each percent of charge, with straight lines between.
    /// If it is empty, the battery takes all that a charger gives.
    pub charging_curve: Vec<[f64; 2]>,
    /// What it is in law. Without one it is a car, or over 3.5 t a lorry.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub class: Option<VehicleClass>,
    /// For a map's low bridges. Without one, a heavy vehicle is 4 m high.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub height_m: Option<f64>,
    /// For a map's limits of length. Without one, a heavy vehicle is 12 m long, or 16.5 m over 26 t.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub length_m: Option<f64>,
    /// The plugs that it takes at a map's charging stations. With none, it takes any.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub plugs: Vec<Plug>,
    /// Those that it takes only through an adapter. A plan that needs one says so.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub adapters: Vec<Plug>,
    /// The most that its own charger takes from an AC post.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_ac_power_kw: Option<f64>,
}

impl Vehicle {
    /// Refuses values that no road vehicle has.
    pub(crate) fn check(&self) -> Result<()> {
        let in_range_if_given = |key: &'static str, value: Option<f64>, range: RangeInclusive<f64>| {
            value.map(|value| in_range(key, value, range)).transpose()
        };
        in_range("mass_kg", self.mass_kg, 1.0..=1e6)?;
        in_range_if_given("empty_mass_kg", self.empty_mass_kg, 1.0..=1e6)?;
        in_range_if_given("gross_mass_kg", self.gross_mass_kg, 1.0..=1e6)?;
        in_range("max_power_w", self.max_power_w, 10.0..=1e8)?;
        in_range("drag_kg_per_m", self.drag_kg_per_m, 0.0..=100.0)?;
        in_range("rolling", self.rolling, 0.0..=0.5)?;
        in_range("regen", self.regen, 0.0..=1.0)?;
        in_range("friction", self.friction, ranges::FRICTION)?;
        in_range("top_speed_kmh", self.top_speed_kmh, 1.0..=1000.0)?;
        in_range("drivetrain_efficiency", self.drivetrain_efficiency, ranges::DRIVETRAIN_EFFICIENCY)?;
        in_range("auxiliary_power_w", self.auxiliary_power_w, ranges::AUXILIARY_POWER_W)?;
        in_range_if_given("battery_kwh", self.battery_kwh, ranges::BATTERY_KWH)?;
        in_range("rotating_mass_kg", self.rotating_mass_kg, 0.0..=self.mass_kg)?;
        let most_linear = 0.02 * self.mass_kg;
        in_range("linear_drag_kg_per_s", self.linear_drag_kg_per_s, -most_linear..=most_linear)?;
        in_range("torque_loss_w_per_n2", self.torque_loss_w_per_n2, 0.0..=1.0)?;
        in_range_if_given("max_regen_power_w", self.max_regen_power_w, 0.0..=1e8)?;
        in_range_if_given("spin_loss_j_per_m", self.spin_loss_j_per_m, 0.0..=1e5)?;
        in_range_if_given("running_loss_w", self.running_loss_w, 0.0..=1e6)?;
        in_range_if_given("windage_loss_kg_per_m", self.windage_loss_kg_per_m, 0.0..=100.0)?;
        in_range_if_given("force_loss_w_per_n", self.force_loss_w_per_n, 0.0..=10.0)?;
        in_range_if_given("power_loss_per_w", self.power_loss_per_w, 0.0..=0.01)?;
        if self.force_loss_w_per_n > Some(0.0) && self.torque_loss_w_per_n2 == 0.0 {
            return Err(Error::input(
                "force_loss_w_per_n needs a torque_loss_w_per_n2 above 0, as every motor has: give one",
            ));
        }
        self.check_force_curve()?;
        in_range_if_given("overrun_fuel_share", self.overrun_fuel_share, 0.0..=1.0)?;
        in_range_if_given("max_regen_force_n", self.max_regen_force_n, 0.0..=1e7)?;
        in_range_if_given("max_braking_power_w", self.max_braking_power_w, BRAKING_POWER_RANGE_W)?;
        in_range("heating_w_per_k", self.heating_w_per_k, 0.0..=5e3)?;
        in_range("cooling_w_per_k", self.cooling_w_per_k, 0.0..=5e3)?;
        in_range("cold_power_w_per_k", self.cold_power_w_per_k, 0.0..=5e3)?;
        in_range("cold_rolling_per_k", self.cold_rolling_per_k, 0.0..=0.05)?;
        for &[percent, power_kw] in &self.charging_curve {
            in_range("a percent in charging_curve", percent, 0.0..=100.0)?;
            in_range("a power in charging_curve, in kW,", power_kw, 0.0..=1e4)?;
        }
        in_range_if_given("height_m", self.height_m, 0.1..=10.0)?;
        in_range_if_given("length_m", self.length_m, 0.1..=100.0)?;
        in_range_if_given("max_ac_power_kw", self.max_ac_power_kw, 0.1..=1e3)?;
        if self.charging_curve.len() > 200 || !self.charging_curve.is_sorted_by(|a, b| a[0] < b[0]) {
            return Err(Error::input(
                "charging_curve is not in order: give up to 200 pairs of [percent, kW], by rising percent",
            ));
        }
        if self.fuel.is_some() && self.battery_kwh.is_some() {
            return Err(Error::input("a vehicle with a fuel has no battery to follow: give only one of the two"));
        }
        Ok(())
    }

    pub(super) fn check_force_curve(&self) -> Result<()> {
        for &[kmh, force_n] in &self.force_curve {
            in_range("a speed in force_curve, in km/h,", kmh, 0.0..=1000.0)?;
            in_range("a force in force_curve, in N,", force_n, 0.0..=1e7)?;
        }
        if self.force_curve.len() > 200 || !self.force_curve.is_sorted_by(|a, b| a[0] + 1e-3 <= b[0]) {
            return Err(Error::input(
                "force_curve is not in order: give up to 200 pairs of [km/h, N], by rising speed",
            ));
        }
        Ok(())
    }

    pub(crate) fn is_heavy(&self) -> bool {
        self.mass_kg > HEAVIEST_CAR_KG
    }

    /// A car or a van that is loaded to over 3.5 t is a lorry.
    pub(crate) fn class_in_law(&self) -> VehicleClass {
        match self.class {
            Some(class @ (VehicleClass::Bus | VehicleClass::Lorry)) => class,
            _ if self.is_heavy() => VehicleClass::Lorry,
            class => class.unwrap_or(VehicleClass::Car),
        }
    }
}
