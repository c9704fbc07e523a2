"""Drives calm plans and both baselines through FASTSim and SUMO's MMPEVEM, and holds our savings against theirs.

Our vehicle is first calibrated to the simulator's own traces of standard cycles, so that both mean the same car.
"""

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import fastsim
import numpy as np
import sumo

from command import ecopace

# Each cycle with its grade. On the level alone, none asks for the force that a pass does.
CYCLES = [(name, 0.0) for name in ("udds", "hwfet", "us06", "wltc_3b")]
CYCLES += [(name, grade) for name in ("udds", "hwfet") for grade in (-0.08, -0.04, 0.04, 0.08)]
DRIVERS = ["steady", "careful"]
# A saving is confirmed within so many points of the simulator's, or within this share of it.
MOST_POINTS, MOST_SHARE = 2.0, 0.25
# So that no simulator's battery runs empty or full on a pass.
BATTERY_KWH = 1000
PETROL_KWH_PER_L = 8.9

Array = Any
# The power drawn in each second, in kW, from the speed in m/s and the grade at each second.
Simulator = Callable[[Array, Array, Path], Array]


@dataclass
class Peer:
    name: str
    power_kw: Simulator
    base: str
    has_engine: bool = False
    # What a plan may ask for, where the simulator gives less than the catalogue's car.
    max_power_w: float | None = None


def in_fastsim(file: str) -> Simulator:
    def power_kw(speed_mps: Array, grade: Array, _folder: Path) -> Array:
        car = fastsim.vehicle.Vehicle.from_file(file).to_rust()
        is_electric = car.fc_max_kw == 0
        if is_electric:
            car.ess_max_kwh = BATTERY_KWH
        seconds = np.arange(len(speed_mps), dtype=float)
        cycle = fastsim.cycle.Cycle.from_dict({"time_s": seconds, "mps": speed_mps, "grade": grade})
        drive = fastsim.simdrive.RustSimDrive(cycle.to_rust(), car)
        drive.sim_drive(0.6 if is_electric else None)
        if is_electric:
            return -np.diff(np.array(drive.ess_cur_kwh), prepend=drive.ess_cur_kwh[0]) * 3600
        return np.array(drive.fs_kw_out_ach)

    return power_kw


def in_sumo(name: str) -> Simulator:
    def power_kw(speed_mps: Array, grade: Array, folder: Path) -> Array:
        home = Path(sumo.SUMO_HOME)
        columns = [np.arange(len(speed_mps)), speed_mps, np.diff(speed_mps, prepend=speed_mps[0])]
        np.savetxt(folder / "in.csv", np.column_stack([*columns, np.degrees(np.arctan(grade))]), "%.5f", ";")
        command: list[str | Path] = [
            home / "bin/emissionsDrivingCycle",
            "--timeline-file",
            folder / "in.csv",
            "--have-slope",
        ]
        command += ["--additional-files", home / f"data/emissions/MMPEVEM/{name}.xml", "--vtype", name]
        subprocess.run([*command, "--output", folder / "out.csv"], check=True, capture_output=True)
        watt_hours = np.loadtxt(folder / "out.csv", delimiter=";")[:, -1]
        return 3.6 * watt_hours

    return power_kw


PEERS = [
    Peer("FASTSim, Model 3", in_fastsim("2022_Tesla_Model_3_RWD.csv"), "tesla-model-3-2022"),
    Peer("FASTSim, Corolla", in_fastsim("2016_TOYOTA_Corolla_4cyl_2WD.csv"), "toyota-corolla-2022", has_engine=True),
    Peer("MMPEVEM, ID.4", in_sumo("VW_ID4"), "volkswagen-id4-2022", max_power_w=85e3),
]


def calibrated(binary: str, peer: Peer, folder: Path) -> Path:
    heading, per_kw = ("fuel_l_per_h", 1 / PETROL_KWH_PER_L) if peer.has_engine else ("battery_power_kw", 1)
    logs = []
    for name, grade in CYCLES:
        speed_mps = np.array(fastsim.cycle.Cycle.from_file(name).mps)
        power_kw = peer.power_kw(speed_mps, np.full_like(speed_mps, grade), folder)
        # A simulator's power is that of the second before a sample, and a log's is that of the instant.
        at_samples_kw = (power_kw + np.append(power_kw[1:], power_kw[-1])) / 2
        rows = np.column_stack(
            [np.arange(len(speed_mps)), speed_mps, np.full_like(speed_mps, 100 * grade), per_kw * at_samples_kw]
        )
        logs.append(folder / f"{name}{100 * grade:+.0f}.csv")
        np.savetxt(logs[-1], rows, "%.4f", ",", header=f"time_s,speed_mps,grade_percent,{heading}", comments="")
    power = "" if peer.max_power_w is None else f"max_power_w: {peer.max_power_w}\n"
    (folder / "base.yaml").write_text(f"base: {peer.base}\n{power}")
    ecopace(binary, "calibrate", *logs, "--vehicle", folder / "base.yaml", "--out", folder / "car.yaml")
    return folder / "car.yaml"


def simulated_kwh(peer: Peer, cycle: Path) -> float:
    _, speed_mps, grade, *_ = np.loadtxt(cycle, delimiter=",", skiprows=1, unpack=True)
    return float(peer.power_kw(speed_mps, grade, cycle.parent).sum() / 3600)


def compare(binary: str, peer: Peer, car: Path, route: str) -> bool:
    """Prints a row, and says whether no saving flatters us. One that is too low has a ?, and one that is too high a !."""
    out = car.parent / "plan"
    battery = [] if peer.has_engine else ["--battery", BATTERY_KWH, "--start-charge", 60]
    options = ["--vehicle", car, *battery, "--style", "calm", "--baseline-cycles", "--out", out]
    plan = ecopace(binary, "plan", route, *options)
    plan_kwh = simulated_kwh(peer, out / "fastsim.csv")
    row, is_confirmed = f"{peer.name:20}{Path(route).stem:10}{plan['energy_kwh']:8.2f}{plan_kwh:8.2f}", True
    for driver in DRIVERS:
        ours = plan[f"{driver}_driver"]["saving_percent"]
        theirs = 100 * (1 - plan_kwh / simulated_kwh(peer, out / f"{driver}-fastsim.csv"))
        agrees = abs(ours - theirs) <= max(MOST_POINTS, MOST_SHARE * abs(theirs))
        row += f"{ours:9.1f}{theirs:7.1f}{' ' if agrees else '?' if ours < theirs else '!'}"
        is_confirmed &= agrees or ours < theirs
    print(row, flush=True)
    return is_confirmed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("routes", nargs="+", help="routes whose limits are known")
    parser.add_argument("--ecopace", default="ecopace", help="the command to measure")
    options = parser.parse_args()
    print(f"{'':30}{'the plan, kWh':>16}{'% over steady':>16}{'% over careful':>17}")
    print(f"{'':30}{'ours':>8}{'theirs':>8}" + f"{'ours':>9}{'theirs':>7} " * 2)
    confirmed = []
    for peer in PEERS:
        with tempfile.TemporaryDirectory() as folder:
            car = calibrated(options.ecopace, peer, Path(folder))
            confirmed += [compare(options.ecopace, peer, car, route) for route in options.routes]
    return int(not all(confirmed))


if __name__ == "__main__":
    sys.exit(main())
