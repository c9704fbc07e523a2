"""Measures how much of a calm plan's saving is kept by a modelled driver who follows only its advice."""

import argparse
import json
import shlex
import subprocess
import sys
from typing import Any

VEHICLES = ["tesla-model-3-2022 --battery 1000 --start-charge 80", "toyota-corolla-2022", "generic-diesel-lorry-2024"]
MOST_OFF_TIME = 0.02
LEAST_KEPT = 0.7


def plan(binary: str, arguments: str) -> dict[str, Any]:
    command = [binary, "plan", *shlex.split(arguments), "--style", "calm", "--json"]
    summary: dict[str, Any] = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return summary


def measure(binary: str, trip: str, vehicle: str) -> bool:
    """Prints a row, and says whether it is good enough.

    The follower is set against a steady driver who arrives when the follower does, so that being late is no saving.
    """
    arguments = f"{trip} --vehicle {vehicle}"
    own = plan(binary, arguments)
    follower = own["advised_driver"]
    alike = plan(binary, f"{arguments} --arrive-in {follower['time_s']}")["steady_driver"]
    kept: float = (alike["energy_kwh"] - follower["energy_kwh"]) / (
        own["steady_driver"]["energy_kwh"] - own["energy_kwh"]
    )
    late: float = follower["time_s"] / own["time_s"] - 1
    print(
        f"{own['name'][:30]:32}{own['vehicle']:27}{own['steady_driver']['saving_percent']:6.1f} %"
        f"{60 * len(own['advice']) / own['time_s']:10.2f}{100 * late:+8.1f} %{100 * kept:6.0f} %",
        flush=True,
    )
    return abs(late) <= MOST_OFF_TIME and kept >= LEAST_KEPT


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trips", nargs="+", help="a route with its options, such as 'pass.gpx --speed-limit 90'")
    parser.add_argument("--ecopace", default="ecopace", help="the command to measure")
    options = parser.parse_args()
    print(f"{'road':32}{'vehicle':27}{'saving':>8}{'lines/min':>10}{'late':>10}{'kept':>8}")
    rows = [measure(options.ecopace, trip, vehicle) for trip in options.trips for vehicle in VEHICLES]
    return int(not all(rows))


if __name__ == "__main__":
    sys.exit(main())
