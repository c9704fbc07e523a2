"""Seeded problems with a curve of force, alone and with the richer losses of a motor or an engine."""

import json
from pathlib import Path
from typing import Any

import numpy as np

CAR = {"mass_kg": 1900, "max_power_w": 160e3, "drag_kg_per_m": 0.75, "rolling": 0.009, "regen": 0.8, "friction": 0.8}
LORRY = {"mass_kg": 30e3, "max_power_w": 340e3, "drag_kg_per_m": 7.0, "rolling": 0.006, "regen": 0, "friction": 0.7}
MOTOR = {
    "drivetrain_efficiency": 0.97,
    "torque_loss_w_per_n2": 6e-5,
    "force_loss_w_per_n": 0.35,
    "power_loss_per_w": 2e-7,
    "running_loss_w": 250,
    "spin_loss_j_per_m": 20,
    "windage_loss_kg_per_m": 0.04,
}
ENGINE = {"drivetrain_efficiency": 0.55, "power_loss_per_w": 1.4e-6, "running_loss_w": 18e3, "spin_loss_j_per_m": 580}
FLAT_START = [[0, 3500], [45, 3500], [130, 1100]]
FALLING_POWER = [[0, 5000], [30, 5000], [45, 3300], [60, 2350], [80, 1650], [105, 1150], [140, 750]]
# Each gear pulls best in the middle of its range.
DIPS = [[0, 45e3], [22, 45e3], [27, 33e3], [33, 35e3], [41, 22e3], [49, 23.5e3], [60, 15e3], [72, 16e3], [95, 11e3]]


def problem(seed: int, vehicle: dict[str, Any], top_kmh: float, lambda_s_per_j: float) -> dict[str, Any]:
    random, step_m, steps = np.random.default_rng(seed), 2.0, 600
    at_m = step_m * np.arange(steps)
    slope_rad = sum(0.025 * np.sin(at_m / random.uniform(60, 250) + random.uniform(0, 7)) for _ in range(2))
    w_max = np.full(steps + 1, 0.5 * (top_kmh / 3.6) ** 2)
    slow = int(random.integers(250, 400))
    w_max[slow : slow + 20] = 0.5 * (random.uniform(20, 40) / 3.6) ** 2
    road = {"slope_rad": np.round(slope_rad, 5).tolist(), "w_max": np.round(w_max, 2).tolist()}
    return {"step_m": step_m, "lambda": lambda_s_per_j, "vehicle": vehicle} | road


def write_curve_problems(folder: Path) -> list[Path]:
    problems = {
        "flat-start": problem(1, CAR | {"force_curve": FLAT_START}, 110, 3e-5),
        "falling-power": problem(2, CAR | {"force_curve": FALLING_POWER}, 120, 1e-5),
        "dips": problem(3, LORRY | {"force_curve": DIPS}, 85, 1e-6),
        "motor": problem(4, CAR | MOTOR, 110, 1e-4),
        "motor-falling-power": problem(5, CAR | MOTOR | {"force_curve": FALLING_POWER}, 120, 2e-5),
        "engine-dips": problem(6, LORRY | ENGINE | {"force_curve": DIPS}, 85, 1e-6),
    }
    for name, contents in problems.items():
        (folder / f"{name}.json").write_text(json.dumps(contents))
    return [folder / f"{name}.json" for name in problems]
