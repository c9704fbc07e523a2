"""Measures how the whole command's time and memory grow with ten times the lights or the chargers, on one thread."""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

MUST_REACH = 15.0
SEEDS = range(3)
# A road's length in km, and its scenario.
Trip = tuple[float, dict[str, Any]]


def street(count: int, draw: random.Random) -> Trip:
    """A light every 400 m, green for about half of its cycle."""
    cycles_s = [draw.choice([60, 80, 90]) for _ in range(count)]
    signals = [
        {"at_km": round(0.4 * index, 1), "cycle_s": cycle_s, "green_s": cycle_s / 2, "offset_s": draw.randrange(60)}
        for index, cycle_s in enumerate(cycles_s, 1)
    ]
    return 0.4 * (count + 1), {"signals": signals, "speed_limit_kmh": 50, "step_m": 5}


def motorway(count: int, length_km: float, draw: random.Random) -> Trip:
    """The soonest arrival from a low charge, with chargers at random places."""
    places_km = [0.1, *sorted(round(draw.uniform(0.2, length_km - 0.1), 2) for _ in range(count - 1))]
    chargers = [{"at_km": at_km, "power_kw": draw.choice([50, 150, 250]), "wait_s": 180} for at_km in places_km]
    options = {"start_charge_percent": 20, "lambda": 0, "style": "road", "speed_limit_kmh": 120, "step_m": 10}
    return length_km, {"chargers": chargers} | options


# Each kind of trip, with the greater of the two counts that it is measured at.
TRIPS: dict[str, tuple[int, Callable[[int, random.Random], Trip]]] = {
    "lights, on a street that grows with them": (300, street),
    "chargers, on a road that grows with them": (1000, lambda count, draw: motorway(count, 3.0 * count, draw)),
    "chargers, on the same 600 km": (1000, lambda count, draw: motorway(count, 600.0, draw)),
}


def measure(binary: str, trip: Trip, draw: random.Random) -> tuple[float, float]:
    """The seconds that the plan takes, and the most MB that it holds."""
    length_km, scenario = trip
    with tempfile.TemporaryDirectory() as folder:
        road, knots = Path(folder, "road.csv"), int(length_km / 2) + 1
        rows = (f"{length_km * knot / knots},{draw.uniform(100, 140):.1f}\n" for knot in range(knots + 1))
        road.write_text("distance_km,elevation_m\n" + "".join(rows))
        road.with_suffix(".yaml").write_text(json.dumps(scenario | {"vehicle": "tesla-model-3-2022"}))
        started = time.perf_counter()
        command = [binary, "plan", str(road), "--json"]
        one_thread = os.environ | {"RAYON_NUM_THREADS": "1"}
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=one_thread)
        _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit("ecopace gave no plan")
    return time.perf_counter() - started, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ecopace", default="ecopace", help="the command to measure")
    binary, worst = parser.parse_args().ecopace, 0.0
    for name, (most, trip_of) in TRIPS.items():
        means = []
        for count in (most // 10, most):
            runs = [measure(binary, trip_of(count, draw), draw) for draw in map(random.Random, SEEDS)]
            means.append([sum(values) / len(runs) for values in zip(*runs)])
        (few_s, few_mb), (many_s, many_mb) = means
        worst = max(worst, many_s / few_s, many_mb / few_mb)
        print(f"{most // 10} and {most} {name}")
        print(f"  {few_s:.2f} and {many_s:.2f} s: {many_s / few_s:.1f}×")
        print(f"  {few_mb:.0f} and {many_mb:.0f} MB: {many_mb / few_mb:.1f}×", flush=True)
    print(f"worst {worst:.1f}×, {'met' if worst <= MUST_REACH else 'MISSED'}: at most {MUST_REACH:.0f}")
    return int(worst > MUST_REACH)


if __name__ == "__main__":
    sys.exit(main())
