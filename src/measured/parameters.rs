//! The numbers of a vehicle that a fit may change, and how far.

use crate::vehicle::Vehicle;

/// Where a fit starts, for a base with no greatest force of regeneration.
const USUAL_REGEN_MPS2: f64 = 2.0;

pub struct Parameter {
    pub key: &'static str,
    pub value: fn(&mut Vehicle) -> &mut f64,
    /// How far from the base's value the truth is likely to be, as one standard deviation.
    pub doubt: f64,
    pub range: [f64; 2],
}

pub fn of(base: &Vehicle) -> Vec<Parameter> {
    let (mass_kg, drag) = (base.mass_kg, base.drag_kg_per_m.max(0.1));
    // Of a car's, so that the same doubts serve a lorry.
    let size = mass_kg / 1500.0;
    let new = |key, value, doubt, range| Parameter { key, value, doubt, range };
    let mut parameters = vec![
        new("mass_kg", |v| &mut v.mass_kg, 0.1 * mass_kg, [(0.6 * mass_kg).max(base.rotating_mass_kg), 2.0 * mass_kg]),
        new("rolling", |v| &mut v.rolling, 0.003, [0.003, 0.03]),
        new("linear_drag_kg_per_s", |v| &mut v.linear_drag_kg_per_s, 1.0 * size, [-4.0 * size, 10.0 * size]),
        new("drag_kg_per_m", |v| &mut v.drag_kg_per_m, 0.2 * drag, [0.4 * drag, (3.0 * drag).min(100.0)]),
    ];
    if base.fuel.is_some() {
        parameters.extend([
            new("drivetrain_efficiency", |v| &mut v.drivetrain_efficiency, 0.05, [0.2, 0.55]),
            // Hard driving takes low gears and a rich mixture.
            new("torque_loss_w_per_n2", |v| &mut v.torque_loss_w_per_n2, 2e-3 / size, [0.0, (2e-2 / size).min(1.0)]),
            new(
                "power_loss_per_w",
                |v| v.power_loss_per_w.get_or_insert(0.0),
                0.2 / base.max_power_w,
                [0.0, (3.0 / base.max_power_w).min(0.01)],
            ),
            new(
                "running_loss_w",
                |v| v.running_loss_w.get_or_insert(0.0),
                1e3 * size.sqrt(),
                [0.0, (2e4 * size).min(1e6)],
            ),
            new(
                "spin_loss_j_per_m",
                |v| v.spin_loss_j_per_m.get_or_insert(0.0),
                50.0 * size.sqrt(),
                [0.0, 1e3 * size.sqrt()],
            ),
            new("auxiliary_power_w", |v| &mut v.auxiliary_power_w, 3e3 * size.sqrt(), [100.0, (4e4 * size).min(1e6)]),
            new("overrun_fuel_share", |v| v.overrun_fuel_share.get_or_insert(0.0), 0.2, [0.0, 1.0]),
            new("cold_rolling_per_k", |v| &mut v.cold_rolling_per_k, 0.01, [0.0, 0.03]),
        ]);
        return parameters;
    }
    parameters.extend([
        // A base with no losses, such as the paper's cars, says little about them.
        new(
            "drivetrain_efficiency",
            |v| &mut v.drivetrain_efficiency,
            if base.has_drivetrain_loss() { 0.04 } else { 0.12 },
            [0.6, 0.98],
        ),
        new("regen", |v| &mut v.regen, 0.1, [0.0, 0.95]),
        new(
            "torque_loss_w_per_n2",
            |v| &mut v.torque_loss_w_per_n2,
            2e-4 / size,
            [1e-5 / size, (3e-3 / size).min(1.0)],
        ),
        new("force_loss_w_per_n", |v| v.force_loss_w_per_n.get_or_insert(0.0), 0.2, [0.0, 2.0]),
        new(
            "power_loss_per_w",
            |v| v.power_loss_per_w.get_or_insert(0.0),
            0.03 / base.max_power_w,
            [0.0, (0.5 / base.max_power_w).min(0.01)],
        ),
        new("running_loss_w", |v| v.running_loss_w.get_or_insert(0.0), 300.0 * size, [0.0, (3e3 * size).min(1e6)]),
        new(
            "windage_loss_kg_per_m",
            |v| v.windage_loss_kg_per_m.get_or_insert(0.0),
            0.03 * size,
            [0.0, (0.3 * size).min(100.0)],
        ),
        new("spin_loss_j_per_m", |v| v.spin_loss_j_per_m.get_or_insert(0.0), 40.0 * size, [0.0, 300.0 * size]),
        new(
            "max_regen_power_w",
            |v| v.max_regen_power_w.get_or_insert(v.max_power_w),
            0.15 * base.max_power_w,
            [0.02 * base.max_power_w, 1.5 * base.max_power_w],
        ),
        new(
            "max_regen_force_n",
            |v| v.max_regen_force_n.get_or_insert(USUAL_REGEN_MPS2 * v.mass_kg),
            0.6 * mass_kg,
            [0.3 * mass_kg, 6.0 * mass_kg],
        ),
        new("auxiliary_power_w", |v| &mut v.auxiliary_power_w, 500.0 * size, [0.0, 6e3 * size]),
        new("cold_rolling_per_k", |v| &mut v.cold_rolling_per_k, 0.01, [0.0, 0.03]),
        new("cold_power_w_per_k", |v| &mut v.cold_power_w_per_k, 50.0 * size, [0.0, (400.0 * size).min(5e3)]),
    ]);
    parameters
}
