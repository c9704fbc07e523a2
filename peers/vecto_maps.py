"""Fuel on the maps of VECTO's generic 40 t lorry, in the best gear, and always in gear while moving."""

from pathlib import Path
from typing import Any

import numpy as np
from scipy.interpolate import LinearNDInterpolator

Array = Any
GEARS = [14.93, 11.64, 9.02, 7.04, 5.64, 4.4, 3.39, 2.65, 2.05, 1.6, 1.28, 1.0]
FINAL_DRIVE, WHEEL_RADIUS_M, AUXILIARIES_W = 2.59, 0.4882675, 4893.0
WATTS_PER_G_PER_H = 42.7e3 / 3600
IDLE_W = 2065.8 * WATTS_PER_G_PER_H
ROLLING, DRAG_AREA_M2, ROTATING_KG = 0.0059, 7.3, 750.0
FUEL_MAP, FULL_LOAD = "40t_Long_Haul_Truck.vmap", "40t_Long_Haul_Truck.vfld"


def numbers(path: Path) -> Array:
    return np.loadtxt(path, delimiter=",", skiprows=1, usecols=(0, 1, 2), encoding="utf-8-sig")


def input_torque(path: Path) -> Any:
    """From a map of losses: the torque that goes in, by the speed and the torque that comes out."""
    rpm, torque, loss = numbers(path).T
    return LinearNDInterpolator(np.c_[rpm, torque - loss], torque)


class Maps:
    def __init__(self, folder: Path) -> None:
        fuel_map = numbers(folder / FUEL_MAP)
        self.flow = LinearNDInterpolator(fuel_map[:, :2], fuel_map[:, 2])
        self.full_load = numbers(folder / FULL_LOAD)
        self.axle, self.direct, self.indirect = (
            input_torque(folder / f"{name}.vtlm") for name in ("Axle 40t Truck", "Direct Gear", "Indirect Gear")
        )

    def in_gear_w(self, speed: Array, force: Array, ratio: float) -> Array:
        """Infinite where this gear cannot be used. The two lowest may slip the clutch."""
        wanted_rpm = speed / WHEEL_RADIUS_M * FINAL_DRIVE * ratio * 30 / np.pi
        rpm = wanted_rpm.clip(600, 2099)
        shaft = self.axle(wanted_rpm / ratio, (force * WHEEL_RADIUS_M / FINAL_DRIVE).clip(-4000))
        gearbox = self.direct if ratio == 1 else self.indirect
        torque = gearbox(rpm, (shaft / ratio).clip(-340)) + AUXILIARIES_W / (rpm * np.pi / 30)
        most, drag = (np.interp(rpm, self.full_load[:, 0], self.full_load[:, column]) for column in (1, 2))
        flow = np.where(torque <= drag + 0.5, 0, self.flow(rpm, torque.clip(drag + 0.5, most - 1)))
        is_usable = (wanted_rpm <= 2000) & ((wanted_rpm >= 900) | (ratio > 10)) & (torque <= 1.001 * most)
        return np.where(is_usable & np.isfinite(flow), flow * WATTS_PER_G_PER_H, np.inf)

    def fuel_w(self, speed: Array, force: Array) -> Array:
        best = np.min([self.in_gear_w(speed, force, ratio) for ratio in GEARS], axis=0)
        best = np.where((speed < 2) & (force <= 0), IDLE_W, best)
        # A second that no gear can serve, just past full load, is priced by a fit to the rest of the map.
        power = speed * force
        fitted = np.maximum(IDLE_W, 46e3 + 490 * speed + 1.81 * power + 1.395e-6 * power.clip(0) ** 2)
        return np.where(np.isfinite(best), best, fitted)

    def cycle_kwh(self, cycle: Path, mass_kg: float) -> float:
        """Of a cycle at 1 Hz in FASTSim 2's form."""
        _, ends, grade, *_ = np.loadtxt(cycle, delimiter=",", skiprows=1, unpack=True)
        speed, slope = (ends[1:] + ends[:-1]) / 2, np.arctan(grade[1:])
        road = mass_kg * 9.81 * (np.sin(slope) + ROLLING * np.cos(slope)) + 0.6 * DRAG_AREA_M2 * speed**2
        force = np.where(speed > 0, (mass_kg + ROTATING_KG) * np.diff(ends) + road, 0)
        return float(self.fuel_w(speed, force).sum() / 3.6e6)
