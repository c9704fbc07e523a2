"""Sets plans within a battery against IPOPT, with every bound written out and every subset of the chargers tried."""

import argparse
import itertools
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import casadi
import numpy as np

GRAVITY_MPS2 = 9.81
JOULES_PER_KWH = 3.6e6
MUST_AGREE = 1e-3
Case = dict[str, Any]


def draw_case(seed: int) -> Case:
    """In turn: a low battery before a pass, a full one before a descent, and two kinds of road with chargers."""
    random, kind = np.random.default_rng(seed), seed % 4
    km = np.arange(0, 17 + 2 * (seed % 5), 2.0)
    rises = random.uniform(-40, 40, len(km) - 1)
    if kind != 2:
        half = len(rises) // 2
        rises += random.uniform(70, 110) * (-1 if kind == 1 else 1) * np.where(np.arange(len(rises)) < half, 1, -1)
    heights = np.round(1000 + np.concatenate([[0], np.cumsum(rises)]))
    vehicle = {"mass_kg": 1600, "max_power_w": 90e3, "drag_kg_per_m": 0.75, "rolling": 0.009, "regen": 0.8}
    vehicle |= {"drivetrain_efficiency": 0.9, "auxiliary_power_w": 800 * (seed % 3)}
    if seed % 8 < 4:
        vehicle |= {"torque_loss_w_per_n2": 2e-4, "max_regen_power_w": 50e3, "rotating_mass_kg": 45}
    climb_kwh = 1600 * GRAVITY_MPS2 * (heights.max() - heights[0]) / 0.9 / JOULES_PER_KWH
    needed_kwh = climb_kwh + km[heights.argmax()] * random.uniform(0.09, 0.12)
    start_kwh, battery_kwh = [(needed_kwh + 1, 10), (10, 10), (1.2, 2), (1.6, 2.5)][kind]
    places = np.sort(random.choice(np.arange(1.0, km[-1]), 4, replace=False)) if kind > 1 else []
    return {
        "road": [
            [1000 * float(at), float(height), int(random.choice([80, 100, 130]))] for at, height in zip(km, heights)
        ],
        "vehicle": vehicle
        | {"battery_kwh": battery_kwh, "charging_curve": [[0, 80], [100, 20 + 60 * (seed % 3 == 0)]]},
        "chargers": [[float(at), int(random.choice([22, 50, 100])), int(random.choice([0, 30, 90]))] for at in places],
        "start_percent": round(100 * start_kwh / battery_kwh, 1),
        "reserve_percent": 10,
        "lambda": [0, 6e-5, 0, 1e-5][kind] if seed % 8 < 6 else 2e-5,
        "step_m": 40,
    }


def charging_s(charge_kwh: Any, power_kw: float, car: dict[str, Any]) -> Any:
    """From empty: a flat part at the charger's power, and then the straight taper of the curve."""
    (_, first_kw), (_, last_kw) = car["charging_curve"]
    auxiliary_kw, taper = car["auxiliary_power_w"] / 1000, (first_kw - last_kw) / car["battery_kwh"]
    flat_kw = min(power_kw, first_kw) - auxiliary_kw
    if taper == 0:
        return 3600 * charge_kwh / flat_kw
    tapered = casadi.fmax(charge_kwh - max(first_kw - power_kw, 0) / taper, 0)
    return 3600 * ((charge_kwh - tapered) / flat_kw - casadi.log(1 - taper * tapered / flat_kw) / taper)


def solve_with_ipopt(case: Case, stops: tuple[list[float], ...]) -> float:
    """The least of time + λ·energy when it halts at each of `stops`, or infinity if IPOPT finds no plan."""
    car, step_m, road = case["vehicle"], case["step_m"], np.array(case["road"])
    mass_kg, auxiliary_w, full_kwh = car["mass_kg"], car["auxiliary_power_w"], car["battery_kwh"]
    at_m = np.arange(0, road[-1, 0] + 1, step_m)
    steps, slope_rad = len(at_m) - 1, np.arctan(np.diff(np.interp(at_m, road[:, 0], road[:, 1])) / step_m)
    sides = [np.clip(np.searchsorted(road[:, 0], at_m + side) - 1, 0, len(road) - 2) for side in (-1, 1)]
    w_max = 0.5 * (np.minimum(road[sides[0], 2], road[sides[1], 2]) / 3.6) ** 2
    halts = [round(1000 * at_km / step_m) for at_km, _, _ in stops]
    moving = [node for node in range(1, steps) if node not in halts]

    unknown_w, left = casadi.SX.sym("w", len(moving)), casadi.SX.sym("left", len(stops))
    traction, motor, brakes, charge = (casadi.SX.sym(name, steps) for name in ("traction", "motor", "brakes", "charge"))
    w = casadi.SX.zeros(steps + 1)
    w[moving] = unknown_w
    speed = casadi.sqrt(2 * w)
    times_s = 2 * step_m / (speed[:-1] + speed[1:])
    gain = (w[1:] - w[:-1]) / step_m
    weight = GRAVITY_MPS2 * (np.sin(slope_rad) + car["rolling"] * np.cos(slope_rad))
    force = (1 + car.get("rotating_mass_kg", 0) / mass_kg) * gain + weight + car["drag_kg_per_m"] / mass_kg * w[:-1]
    loss = car.get("torque_loss_w_per_n2", 0) * mass_kg * (traction**2 + motor**2) / casadi.sqrt(2 * w[:-1] + 1)
    drawn_j = step_m * mass_kg * (traction / car["drivetrain_efficiency"] - car["regen"] * motor + loss)
    drains_kwh = (drawn_j + auxiliary_w * times_s) / JOULES_PER_KWH

    start_kwh = full_kwh * case["start_percent"] / 100
    before = casadi.vertcat(start_kwh, charge[:-1])
    standing_s, charged_kwh, at_most_zero = 0, 0, []
    for index, (node, (_, power_kw, wait_s)) in enumerate(zip(halts, stops)):
        waited = before[node] - auxiliary_w * wait_s / JOULES_PER_KWH
        standing_s += wait_s + charging_s(left[index], power_kw, car) - charging_s(waited, power_kw, car)
        charged_kwh += left[index] - before[node]
        at_most_zero.append(before[node] - left[index])
        before[node] = left[index]
    energy_j = JOULES_PER_KWH * (start_kwh + charged_kwh - charge[-1]) + auxiliary_w * standing_s
    at_most_zero += [
        100 * (charge - before + drains_kwh),
        traction * speed[:-1] - car["max_power_w"] / mass_kg,
        motor * speed[:-1] - car.get("max_regen_power_w", 1e7) / mass_kg,
        gain - 1.5,
        -gain - 2.5,
    ]
    constraints = casadi.vertcat(force - (traction - motor - brakes), *at_most_zero)
    unknowns = casadi.vertcat(unknown_w, traction, motor, brakes, charge, left)
    objective = casadi.sum1(times_s) + standing_s + case["lambda"] * energy_j
    settings = {"ipopt": {"print_level": 0, "sb": "yes", "bound_relax_factor": 0, "max_iter": 150}, "print_time": False}
    solver = casadi.nlpsol("peer", "ipopt", {"x": unknowns, "f": objective, "g": constraints}, settings)
    levels, reserve_kwh = np.ones(steps + len(stops)), full_kwh * case["reserve_percent"] / 100
    result = solver(
        x0=np.concatenate([0.3 * w_max[moving], np.full(3 * steps, 0.1), 0.5 * full_kwh * levels]),
        lbx=np.concatenate([np.full(len(moving), 1e-3), np.zeros(3 * steps), reserve_kwh * levels]),
        ubx=np.concatenate([w_max[moving], np.full(3 * steps, 6.0), full_kwh * levels]),
        lbg=np.concatenate([np.zeros(steps), np.full(constraints.numel() - steps, -np.inf)]),
        ubg=0,
    )
    return float(result["f"]) if solver.stats()["success"] else float("inf")


def plan_with_ecopace(binary: str, case: Case) -> dict[str, Any] | None:
    with tempfile.TemporaryDirectory() as folder:
        road, car = Path(folder, "road.csv"), Path(folder, "car.yaml")
        road.write_text("distance_m,elevation_m,limit_kmh\n" + "".join(f"{a},{b},{c}\n" for a, b, c in case["road"]))
        car.write_text(json.dumps(case["vehicle"]))
        options = [f"--charger={at_km}:{power_kw}:{wait_s}" for at_km, power_kw, wait_s in case["chargers"]]
        options += [f"--step={case['step_m']}", f"--lambda={case['lambda']}", f"--reserve={case['reserve_percent']}"]
        options += [f"--start-charge={case['start_percent']}", f"--vehicle={car}", "--style=road", "--no-clean"]
        options += ["--json"]
        run = subprocess.run([binary, "plan", road, *options], capture_output=True, check=False)
    return json.loads(run.stdout) if run.returncode == 0 else None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ecopace", default="ecopace", help="the command to compare with")
    parser.add_argument("--seeds", type=int, nargs=2, default=[0, 16], help="the first, and one past the last")
    parser.add_argument("--write", type=Path, help="store the cases and IPOPT's totals here, for the tests")
    options = parser.parse_args()

    cases, worst = [], 0.0
    print("seed  total by IPOPT (s)  ours above it  stops")
    for seed in range(*options.seeds):
        case = draw_case(seed)
        counts = range(len(case["chargers"]) + 1)
        subsets = (subset for count in counts for subset in itertools.combinations(case["chargers"], count))
        best_s = min(solve_with_ipopt(case, subset) for subset in subsets)
        cases.append(case | {"total_s": best_s if np.isfinite(best_s) else None})
        plan = plan_with_ecopace(options.ecopace, case)
        total_s = plan["objective_s"] if plan else float("inf")
        excess = 0.0 if total_s == best_s else total_s / best_s - 1
        worst = max(worst, abs(excess))
        print(f"{seed:4}{best_s:20.3f}{excess:15.1e}{len(plan['charging_stops']) if plan else '-':>7}", flush=True)
    if options.write:
        options.write.write_text("[\n" + ",\n".join(map(json.dumps, cases)) + "\n]\n")
    return int(worst > MUST_AGREE)


if __name__ == "__main__":
    sys.exit(main())
