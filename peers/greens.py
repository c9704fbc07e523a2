"""Sets plans through timed lights against IPOPT, which tries every choice of greens.

For each it first only has to cross on green. Where it then could not have stopped for the red, or waits on the move,
every way to take that light is tried in turn. A try that already uses more than the best plan goes no further.
"""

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
ACCELERATION_MPS2, BRAKING_MPS2 = 1.5, 2.5
MARGIN_S = 0.5
MUST_AGREE = 1e-3
Case = dict[str, Any]
# The green, and how many steps before the line the vehicle becomes unable to stop. With 0 it halts at the line.
# With `None` that is yet to be settled.
Way = tuple[tuple[float, float], int | None]


def draw_case(seed: int) -> Case:
    """A hilly street, and a deadline that leaves a choice of greens. It has two lights, and from seed 12 on four."""
    random, lights = np.random.default_rng(seed), 2 if seed < 12 else 4
    length_m = int(random.choice([600, 700, 800])) * lights // 2
    heights = np.round(100 + np.cumsum(random.uniform(-6, 6, 3)) * (seed % 2), 1)
    cycles_s = random.integers(40, 70, lights)
    first_m, last_m = 10 * random.integers(12, 26), length_m - 10 * random.integers(12, 26)
    places_m = np.linspace(first_m, last_m, lights).round(-1)
    vehicle = {"mass_kg": 1600, "max_power_w": 90e3, "drag_kg_per_m": 0.75, "rolling": 0.009, "regen": 0.8}
    vehicle |= {"drivetrain_efficiency": 0.9, "auxiliary_power_w": 400 * (seed % 3), "torque_loss_w_per_n2": 2e-4}
    return {
        "road": [[length_m * index / 2, float(height)] for index, height in enumerate(heights)],
        "limit_kmh": 50,
        "vehicle": vehicle,
        "signals": [
            [int(at_m) / 1000, int(cycle_s), int(cycle_s * random.uniform(0.3, 0.6)), int(random.integers(cycle_s))]
            for at_m, cycle_s in zip(places_m, cycles_s)
        ],
        "arrive_in_s": round(length_m / 13.9 + random.uniform(35, 75) * lights / 2),
        "step_m": 10,
    }


def greens_of(case: Case, signal: list[float]) -> list[tuple[float, float]]:
    at_km, cycle_s, green_s, offset_s = signal
    limit_mps, length_m = case["limit_kmh"] / 3.6, case["road"][-1][0]
    soonest_s, latest_s = 1000 * at_km / limit_mps, case["arrive_in_s"] - (length_m - 1000 * at_km) / limit_mps
    starts_s = np.arange(offset_s - cycle_s, latest_s, cycle_s)
    return [(start + MARGIN_S, start + green_s - MARGIN_S) for start in starts_s if start + green_s > soonest_s]


def is_in_reach(case: Case, greens: tuple[tuple[float, float], ...]) -> bool:
    """Whether a vehicle that is always at the limit could take these greens."""
    delay_s = 0.0
    for signal, (from_s, until_s) in zip(case["signals"], greens):
        undelayed_s = 3600 * signal[0] / case["limit_kmh"]
        delay_s = max(delay_s, from_s - undelayed_s)
        if undelayed_s + delay_s > until_s:
            return False
    return True


def least_energy_kwh(case: Case) -> tuple[float, int]:
    """That of the best plan, and how many solves it took."""
    most_steps = int(np.ceil((case["limit_kmh"] / 3.6) ** 2 / (2 * BRAKING_MPS2 * case["step_m"])))
    choices = itertools.product(*(greens_of(case, signal) for signal in case["signals"]))
    tries: list[list[Way]] = [[(green, None) for green in greens] for greens in choices if is_in_reach(case, greens)]
    solved = [(*solve_with_ipopt(case, ways), ways) for ways in tries]
    solves = len(solved)
    while solved:
        solved.sort(key=lambda outcome: outcome[0])
        energy_kwh, light, ways = solved.pop(0)
        if light is None:
            return energy_kwh, solves
        for before in range(most_steps + 1):
            settled = [*ways[:light], (ways[light][0], before), *ways[light + 1 :]]
            solved.append((*solve_with_ipopt(case, settled), settled))
            solves += 1
    return float("inf"), solves


def solve_with_ipopt(case: Case, ways: list[Way]) -> tuple[float, int | None]:
    """The least energy in kWh, or infinity if IPOPT finds no plan. Then the first light that the plan breaks, if any."""
    car, step_m, road = case["vehicle"], case["step_m"], np.array(case["road"])
    at_m = np.arange(0, road[-1, 0] + 1, step_m)
    steps, slope_rad = len(at_m) - 1, np.arctan(np.diff(np.interp(at_m, road[:, 0], road[:, 1])) / step_m)
    problem = casadi.Opti()
    speed, traction, motor = problem.variable(steps + 1), problem.variable(steps), problem.variable(steps)
    waits_s, shares = problem.variable(len(ways)), problem.variable(len(ways))
    w, steps_s = speed**2 / 2, 2 * step_m / (speed[:-1] + speed[1:])
    gain = (w[1:] - w[:-1]) / step_m
    weight = GRAVITY_MPS2 * (np.sin(slope_rad) + car["rolling"] * np.cos(slope_rad))
    force = gain + weight + car["drag_kg_per_m"] / car["mass_kg"] * w[:-1]
    problem.subject_to([force <= traction - motor, traction >= 0, motor >= 0, waits_s >= 0])
    problem.subject_to([problem.bounded(-BRAKING_MPS2, gain, ACCELERATION_MPS2), problem.bounded(0, shares, 1)])
    at_rest = [0, steps]

    for index, (signal, ((from_s, until_s), before)) in enumerate(zip(case["signals"], ways)):
        line = round(1000 * signal[0] / step_m)
        waited_s = sum(waits_s[earlier] for earlier in range(index + 1))
        crosses_s = casadi.sum1(steps_s[:line]) + waited_s
        problem.subject_to(problem.bounded(from_s, crosses_s, until_s))
        if before is None:
            continue
        if before == 0:
            at_rest.append(line)
            continue
        # Somewhere in that step, with the light already green, it can still stop.
        node, share = line - before, shares[index]
        there_w = w[node] + share * (w[node + 1] - w[node])
        there_s = casadi.sum1(steps_s[:node]) + 2 * share * step_m / (speed[node] + casadi.sqrt(2 * there_w))
        problem.subject_to([waits_s[index] == 0, there_s + waited_s >= from_s])
        problem.subject_to(there_w <= BRAKING_MPS2 * step_m * (before - share))

    moving = [node for node in range(steps + 1) if node not in at_rest]
    problem.subject_to([speed[at_rest] == 0, problem.bounded(1e-2, speed[moving], case["limit_kmh"] / 3.6)])
    time_s = casadi.sum1(steps_s) + casadi.sum1(waits_s)
    problem.subject_to(time_s <= case["arrive_in_s"])
    loss = car["torque_loss_w_per_n2"] * car["mass_kg"] * (traction**2 + motor**2) / casadi.sqrt(2 * w[:-1] + 1)
    drawn_j = step_m * car["mass_kg"] * (traction / car["drivetrain_efficiency"] - car["regen"] * motor + loss)
    energy_kj = (casadi.sum1(drawn_j) + car["auxiliary_power_w"] * time_s) / 1000
    problem.minimize(energy_kj)
    problem.set_initial(speed, at_m[-1] / case["arrive_in_s"])
    problem.set_initial(shares, 0.5)
    settings = {"print_level": 0, "sb": "yes", "max_iter": 200}
    problem.solver("ipopt", {"print_time": False, "expand": True, "detect_simple_bounds": True}, settings)
    try:
        found = problem.solve()
    except RuntimeError:
        return float("inf"), None

    def is_broken(light: int) -> bool:
        (from_s, _), before = ways[light]
        line, waited_s = round(1000 * case["signals"][light][0] / step_m), found.value(waits_s)
        # The first node that it reaches on green has to be one from which it can stop.
        times_s = np.cumsum([0, *found.value(steps_s)]) + sum(waited_s[:light])
        node = min(int(np.searchsorted(times_s, from_s)), line)
        cannot_stop = found.value(w)[node] > BRAKING_MPS2 * step_m * (line - node)
        return before is None and bool(cannot_stop or waited_s[light] > 1e-4)

    return 1000 * float(found.value(energy_kj)) / JOULES_PER_KWH, next(filter(is_broken, range(len(ways))), None)


def plan_with_ecopace(binary: str, case: Case) -> float:
    with tempfile.TemporaryDirectory() as folder:
        road, car = Path(folder, "road.csv"), Path(folder, "car.yaml")
        road.write_text("distance_m,elevation_m\n" + "".join(f"{at_m},{height}\n" for at_m, height in case["road"]))
        car.write_text(json.dumps(case["vehicle"]))
        options = ["--signal=" + ":".join(map(str, signal)) for signal in case["signals"]]
        options += [f"--step={case['step_m']}", f"--arrive-in={case['arrive_in_s']}", f"--vehicle={car}"]
        options += [f"--speed-limit={case['limit_kmh']}", "--style=road", "--no-clean", "--json"]
        run = subprocess.run([binary, "plan", road, *options], capture_output=True, check=False)
    return json.loads(run.stdout)["energy_kwh"] if run.returncode == 0 else float("inf")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ecopace", default="ecopace", help="the command to compare with")
    parser.add_argument("--seeds", type=int, nargs=2, default=[0, 24], help="the first, and one past the last")
    parser.add_argument("--write", type=Path, help="store the cases and IPOPT's energies here, for the tests")
    options = parser.parse_args()

    cases, worst = [], 0.0
    print("seed      solves  energy by IPOPT (Wh)  ours above it")
    for seed in range(*options.seeds):
        case = draw_case(seed)
        best_kwh, solves = least_energy_kwh(case)
        cases.append(case | {"energy_kwh": best_kwh if np.isfinite(best_kwh) else None})
        planned_kwh = plan_with_ecopace(options.ecopace, case)
        excess = 0.0 if planned_kwh == best_kwh else planned_kwh / best_kwh - 1
        worst = max(worst, abs(excess))
        print(f"{seed:4}{solves:12}{1000 * best_kwh:22.3f}{excess:15.1e}", flush=True)
    if options.write:
        options.write.write_text("[\n" + ",\n".join(map(json.dumps, cases)) + "\n]\n")
    return int(worst > MUST_AGREE)


if __name__ == "__main__":
    sys.exit(main())
