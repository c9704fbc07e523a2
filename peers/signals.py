"""Drives plans through SUMO's traffic lights, beside SUMO's own driver and its green-light advice (GLOSA)."""

import argparse
import json
import sys
import tempfile
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import ecopace
import numpy as np

from sumo_street import BRAKING_MPS2, TICK_S, Light, Outcome, Steering, Street, draw_street, drive

# SUMO's VW ID.3, fitted to the traces that its map of the motor gives.
CAR = {"mass_kg": 1794, "rotating_mass_kg": 97, "max_power_w": 107e3, "drag_coefficient": 0.26, "frontal_area_m2": 2.36}
CAR |= {"rolling": 0.007, "spin_loss_j_per_m": 112, "drivetrain_efficiency": 0.887, "torque_loss_w_per_n2": 9.2e-5}
CAR |= {"regen": 0.9, "max_regen_power_w": 42.8e3, "max_regen_force_n": 2773, "auxiliary_power_w": 154}
MOST_ABOVE_LATTICE = 0.03
MOST_TIME_ERROR, MOST_ENERGY_ERROR = 0.08, 0.10
UNTIMED_STREETS = 60
CARS_PER_HOUR = 400
# A light's timing is wrong by so much until the car is this near.
WRONG_BY_S, SIGHT_M = 10, 300


@dataclass(frozen=True)
class Case:
    street: Street
    deadline_s: float | None = None
    lattice_wh: float | None = None


def read_cases(path: Path) -> list[Case]:
    def case(row: dict[str, Any]) -> Case:
        street = Street(row["seed"], row["length_m"], row["limit_mps"], tuple(Light(**own) for own in row["signals"]))
        return Case(street, row["deadline_s"], row["lattice"]["energy_wh"])

    return [case(row) for row in json.loads(path.read_text())]


def timings(lights: Iterable[Light]) -> list[tuple[float, ...]]:
    return [(light.at_m / 1000, light.cycle_s, light.green_s, light.offset_s) for light in lights]


def planned(street: Street, signals: list[tuple[float, ...]], deadline_s: float | None) -> ecopace.Plan:
    """The fastest plan, if there is no deadline or it cannot be kept."""
    road = {"distance_m": [0, street.length_m], "elevation_m": [0, 0]}
    options: Any = {"vehicle": CAR, "speed_limit_kmh": 3.6 * street.limit_mps, "max_braking_mps2": BRAKING_MPS2}
    options["style"] = "road"
    if deadline_s is not None:
        try:
            return ecopace.plan(road, arrive_in_s=deadline_s, signals=signals, **options)
        except ecopace.NoPlanError:
            pass
    return ecopace.plan(road, lambda_=0, signals=signals, **options)


def by_timetable(plan: ecopace.Plan, street: Street, from_s: float = 0, from_m: float = 0) -> Steering:
    """Asks for the plan's speed at each time, and a little more or less to get back to its place."""
    arrives_s, waits_s = from_s + plan.profile["time_s"], plan.profile["wait_s"]
    times_s = np.column_stack([arrives_s, arrives_s + waits_s]).ravel()
    speeds_mps, places_m = (np.repeat(plan.profile[name], 2) for name in ("speed_mps", "distance_m"))

    def steering(time_s: float, at_m: float, _speed_mps: float) -> float:
        row = np.searchsorted(times_s, time_s + 1e-9) - 1
        mean_mps = (speeds_mps[row] + np.interp(time_s, times_s, speeds_mps)) / 2
        behind_m = from_m + places_m[row] + mean_mps * (time_s - times_s[row]) - at_m
        least_mps = 0.3 if time_s + TICK_S > times_s[-1] else 0
        return float(
            np.clip(np.interp(time_s + TICK_S, times_s, speeds_mps) + 0.3 * behind_m, least_mps, street.limit_mps)
        )

    return steering


def replanning(plan: ecopace.Plan, street: Street) -> Steering:
    """Plans again each second, with the true timing of each light that has come into sight."""
    follow = by_timetable(plan, street)

    def steering(time_s: float, at_m: float, speed_mps: float) -> float:
        nonlocal follow
        if round(time_s / TICK_S) % round(1 / TICK_S) == 0 and at_m < street.length_m - 10:
            seen = timings(light for light in street.lights if at_m <= light.at_m <= at_m + SIGHT_M)
            rest = plan.replan(at_m=at_m, speed_kmh=3.6 * speed_mps, elapsed_s=time_s, signals=seen)
            follow = by_timetable(rest, street, time_s, at_m)
        return follow(time_s, at_m, speed_mps)

    return steering


def saving_percent(own: list[Outcome], others: list[Outcome]) -> float:
    return 100 * (1 - sum(one.energy_wh for one in own) / sum(one.energy_wh for one in others))


def check_timed(cases: list[Case], folder: Path) -> bool:
    print("Timed lights\nstreet   driver: s, Wh    GLOSA: s, Wh     plan: s, Wh  overruled (s)  above the lattice")
    rows, is_sound = [], True
    for case in cases:
        street = case.street
        driver, glosa = drive(street, folder), drive(street, folder, glosa=True)
        plan = planned(street, timings(street.lights), case.deadline_s or driver.time_s + 2)
        own = drive(street, folder, by_timetable(plan, street))
        excess = own.energy_wh / case.lattice_wh - 1 if case.lattice_wh else 0
        is_sound &= own.overruled_s == 0 and excess <= MOST_ABOVE_LATTICE
        rows.append([driver, glosa, own])
        figures = "".join(f"{one.time_s:8.1f}{one.energy_wh:8.1f}" for one in rows[-1])
        print(f"{street.seed:6}{figures}{own.overruled_s:15.1f}" + (f"{excess:19.1%}" if case.lattice_wh else ""))
    drivers, glosas, plans = map(list, zip(*rows))
    print(f"The plan saves {saving_percent(plans, drivers):.1f} % over the driver,", end=" ")
    print(f"and {saving_percent(plans, glosas):.1f} % over GLOSA.")
    return is_sound


def check_untimed(folder: Path) -> bool:
    """The fastest plan keeps to the limit, as SUMO's driver does."""
    expected, measured = np.zeros(2), np.zeros(2)
    for street in map(draw_street, range(1000, 1000 + UNTIMED_STREETS)):
        plan, driver = planned(street, [(light.at_m / 1000,) for light in street.lights], None), drive(street, folder)
        expected += [plan.expected_time_s, 1000 * plan.expected_energy_kwh]
        measured += [driver.time_s, driver.energy_wh]
    time_error, energy_error = expected / measured - 1
    print(f"\nUntimed lights, over {UNTIMED_STREETS} streets: the expected time is off by {time_error:+.1%},", end=" ")
    print(f"and the expected energy by {energy_error:+.1%}.")
    return bool(abs(time_error) <= MOST_TIME_ERROR and abs(energy_error) <= MOST_ENERGY_ERROR)


def report_replanning(streets: list[Street], folder: Path) -> None:
    print(f"\n{'Against SUMO’s driver in the same traffic':44}{'one plan':>24}{'a new plan each second':>26}")
    for label, cars_per_hour, wrong_s in [
        (f"{CARS_PER_HOUR} cars an hour ahead", CARS_PER_HOUR, 0),
        (f"timings off by {WRONG_BY_S} s until {SIGHT_M} m", 0, WRONG_BY_S),
        ("both", CARS_PER_HOUR, WRONG_BY_S),
    ]:
        rows = []
        for street in streets:
            signs = np.random.default_rng(street.seed).choice([-1, 1], len(street.lights))
            believed = [
                replace(own, offset_s=own.offset_s + wrong_s * int(sign)) for own, sign in zip(street.lights, signs)
            ]
            driver = drive(street, folder, cars_per_hour=cars_per_hour)
            plan = planned(street, timings(believed), driver.time_s + 2)
            steerings = [by_timetable(plan, street), replanning(plan, street)]
            rows.append([driver, *(drive(street, folder, own, cars_per_hour=cars_per_hour) for own in steerings)])
        drivers, *others = map(list, zip(*rows))
        print(f"{label:42}", end="")
        for own in others:
            late_s = np.mean([one.time_s - driver.time_s for one, driver in zip(own, drivers)])
            print(f"{saving_percent(own, drivers):6.1f} % less, {late_s:4.0f} s late", end="")
        print(flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs=2, default=[100, 112], help="the first, and one past the last")
    parser.add_argument("--streets", type=Path, help="a JSON file of streets, with a lattice's energy for each")
    parser.add_argument("--no-replanning", action="store_true", help="leave out the slow part")
    options = parser.parse_args()
    warnings.simplefilter("ignore", ecopace.EcopaceWarning)
    cases = (
        read_cases(options.streets) if options.streets else [Case(draw_street(own)) for own in range(*options.seeds)]
    )
    with tempfile.TemporaryDirectory() as folder:
        passed = [check_timed(cases, Path(folder)), check_untimed(Path(folder))]
        if not options.no_replanning:
            report_replanning([case.street for case in cases], Path(folder))
    return int(not all(passed))


if __name__ == "__main__":
    sys.exit(main())
